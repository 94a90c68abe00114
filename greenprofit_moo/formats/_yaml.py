"""YAML, read from the parser's events: that gives each value's line, and stops at a limit at once."""

from pathlib import Path
from typing import Any

import yaml

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats import _limits
from greenprofit_moo.formats._entry import Entry
from greenprofit_moo.formats._files import whole_file
from greenprofit_moo.formats._numbers import PLAIN_NUMBER, Notation
from greenprofit_moo.formats._text import read_text

_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_Dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
_NULLS = ("", "~", "null", "Null", "NULL")


def read_yaml(path: Path | str) -> Any:
    """The file's data. 1e3 is a number, true and false are booleans; NO, 007 and every key stay text."""
    faults: list[Fault] = []
    data = parse_yaml(read_text(Path(path)), str(path), faults, typed=True)
    if faults:
        raise InputError(*faults)
    return data


def parse_yaml(text: str, source: str, faults: list[Fault], *, typed: bool = False) -> Any:
    """Mappings are Entries. Unless `typed`, scalars stay text, for their fields to interpret.

    Faults after which reading can go on are added to `faults`; the others are raised.
    """
    try:
        # A no-break space, as pasted from a web page, looks like a space but is none to YAML.
        return _Reader(text.replace("\xa0", " "), source, faults, typed).document()
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        start = f" {error.context} from line {error.context_mark.line + 1}" if error.context_mark else ""
        mend = "Indent with spaces, close each bracket, and put text that holds : # [ ] { } or , in quotes."
        fault = Fault(f"{source}, line {line}", f"is not valid YAML: {error.problem}{start}.", mend)
    except yaml.YAMLError as error:
        fault = Fault(source, f"is not valid YAML: {str(error).splitlines()[0]}.", "Save it as plain UTF-8.")
    raise InputError(*faults, fault)


def write_yaml(path: Path, data: Any) -> None:
    text = yaml.dump(
        data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, default_flow_style=None, width=110
    )
    with whole_file(path) as scratch:
        scratch.write_text(text, encoding="utf-8", newline="\n")


def _typed(text: str) -> Any:
    if text.lower() in ("true", "false"):
        return text.lower() == "true"
    digits = text.lstrip("+-")
    if not PLAIN_NUMBER.fullmatch(text) or len(text) > 100 or (digits[0] == "0" and digits[1:2].isdigit()):
        return text
    return int(text) if digits.isdigit() else float(text)


class _Reader:
    def __init__(self, text: str, source: str, faults: list[Fault], typed: bool) -> None:
        self.next_event = _Loader(text).get_event
        self.source, self.faults, self.typed = source, faults, typed
        self.notation = Notation()
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.values = 0

    def place(self, event: Any) -> str:
        return f"{self.source}, line {event.start_mark.line + 1}"

    def refuse(self, event: Any, problem: str, mend: str = "Is it the right file?") -> InputError:
        return InputError(*self.faults, Fault(self.place(event), problem, mend))

    def document(self) -> Any:
        self.next_event()
        data = None
        while isinstance(start := self.next_event(), yaml.DocumentStartEvent):
            following = self.value(self.next_event(), 0)
            if data is not None and following is not None:
                raise self.refuse(start, "begins a second YAML document.", "Keep one to a file.")
            data = following if data is None else data
            self.next_event()
        return data

    def value(self, event: Any, depth: int) -> Any:
        before = self.values
        self.values += 1
        if isinstance(event, yaml.AliasEvent):
            return self.alias(event)
        if event.tag and event.tag.rpartition(":")[2] not in ("str", "int", "float", "bool", "map", "seq"):
            raise self.refuse(event, f"has the tag {event.tag}.", "Put text that starts with ! in quotes.")
        if depth > _limits.YAML_DEPTH:
            raise self.refuse(event, f"is nested deeper than the limit of {_limits.YAML_DEPTH} levels.")
        if self.values > _limits.YAML_VALUES:
            raise self.refuse(event, f"is past the limit of {_limits.YAML_VALUES:,} values.")
        data: Any
        if isinstance(event, yaml.ScalarEvent):
            data = event.value
            if not event.style and not event.tag:
                data = None if data in _NULLS else _typed(data) if self.typed else data
        elif isinstance(event, yaml.SequenceStartEvent):
            data = self.sequence(event, depth + 1)
        else:
            data = self.mapping(event, depth + 1)
        if event.anchor:
            self.anchors[event.anchor] = (data, self.values - before)
        return data

    def alias(self, event: Any) -> Any:
        if event.anchor not in self.anchors:
            mend = "Define the anchor first, or put text that starts with * in quotes."
            raise self.refuse(event, f"*{event.anchor} refers to no finished anchor.", mend)
        data, size = self.anchors[event.anchor]
        self.values += size
        if self.values > _limits.YAML_VALUES:
            raise self.refuse(event, f"its aliases expand past the limit of {_limits.YAML_VALUES:,} values.")
        return data

    def sequence(self, start: Any, depth: int) -> list[Any]:
        members = []
        while not isinstance(event := self.next_event(), yaml.SequenceEndEvent):
            members.append(self.value(event, depth))
            if len(members) > _limits.ROWS:
                raise self.refuse(start, f"begins a list past the limit of {_limits.ROWS:,} entries.")
        return members

    def mapping(self, start: Any, depth: int) -> Entry:
        entry, bases, blank = Entry(self.place(start), self.notation), [], set()
        while not isinstance(event := self.next_event(), yaml.MappingEndEvent):
            key = self.value(event, depth)
            key = event.value if isinstance(event, yaml.ScalarEvent) else key
            if not isinstance(key, str):
                raise self.refuse(event, "has a key that is not text.", "Put the key in quotes.")
            following = self.next_event()
            value, place = self.value(following, depth), self.place(event)
            if key == "<<" and not event.style:
                bases += value if isinstance(value, list) else [value]
            elif value is None and start.flow_style and following.start_mark.column == event.end_mark.column:
                mend = "Inside { } a comma ends a value: write 1500 or 0.5, or put the value in quotes."
                self.faults.append(Fault(place, f"'{key}' stands alone after a comma.", mend))
            elif key in entry:
                problem = f"the key '{key}' is repeated (first at {entry.places[key].rpartition(', ')[2]})."
                self.faults.append(Fault(place, problem, "Keep one of them."))
            else:
                entry.put(key, value, place)
                if value is None and getattr(following, "value", None) == "":
                    blank.add(key)
            if len(entry) > _limits.ROWS:
                raise self.refuse(start, f"begins a mapping past the limit of {_limits.ROWS:,} keys.")
        entry.left_blank = blank
        for base in bases:
            if not isinstance(base, Entry):
                raise self.refuse(
                    start, "merges (<<) something that is not a mapping.", "Refer to a mapping."
                )
            for key in (key for key in base if key not in entry):
                entry.put(key, base[key], base.places[key])
                if key in base.left_blank:
                    blank.add(key)
        return entry
