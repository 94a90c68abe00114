"""What each column of an exported bill of materials is, by its header, its place and what it holds."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import NamedTuple

from greenprofit_moo.formats._grid import Row, cell_text
from greenprofit_moo.formats._numbers import BadValueError, Notation, Percentage, parse_yes_no
from greenprofit_moo.formats._text import fold_key
from greenprofit_moo.scenario._fields import Declared, fields_of
from greenprofit_moo.scenario._schema import Part

_Spellings = Mapping[str, Sequence[str]]
"""For each role, the patterns of its folded header, in falling order of preference."""

_QUANTITY = "(qty|qnty|quant|quantity)"
_NUMBER = "(number|no|num|nr|id|code)"
_THING = "(part|component|comp|child|material|article|object|item)"
_WORDS = "(name|description|desc|text)"
_UNIT = "(uom|uofm|um|unit|unitofmeasure(ment)?|unitofmeas)"
_ALTERNATE = "(alt|alternate|alternative|substitute|substitution)"
_WHOLE = "(product|assembly|assy|finished(goods?|product|item)|fg|header|top(level)?|end|production)"
_CHILD = "(bom)?(component|comp|child|member)"
_COMPONENT = f"{_CHILD}{_THING}?{_NUMBER}?|komponente|idnrk"

_OF_A_LINE: _Spellings = {
    "name": ("name",),
    "parent": (
        "parent",
        f"parent({_THING}|assembly|product)?{_NUMBER}?",
        f"parent({_THING}|assembly|product)?name",
        "next(higher)?(assembly|assy)|usedin",
    ),
    "level": (
        "(bom|explosion|expl|indent|structure|hierarchy)?(level|lvl|lev|lv)|indent(ation)?|stufe|ebene",
        "depth",
    ),
    "quantity per": (
        f"{_QUANTITY}(per(parent|assembly|assy|unit|board|pcb)?|assy|assembly|parent|each)",
        f"({_CHILD}|line){_QUANTITY}",
        "quantity",
        f"(bom|required|product)?{_QUANTITY}(required|req|reqd|used)?",
        f"(item|unit){_QUANTITY}|(komponenten)?menge|mngko|anzahl|stückzahl|usage|count|pieces|pcs",
    ),
    "total quantity": (f"(total|ext|extended|cumulative|rolledup){_QUANTITY}|{_QUANTITY}total|gesamtmenge",),
    "part_number": (
        f"part{_NUMBER}|pn",
        f"{_CHILD}{_THING}?{_NUMBER}|idnrk|(component)?(internalreference|defaultcode)",
        f"(material|article){_THING}?{_NUMBER}|item(id|code)|sku",
        "(teile|artikel|material|sach|komponenten)(nummer|nr)",
    ),
    "description": (
        f"{_CHILD}{_THING}?(display)?{_WORDS}",
        f"{_THING}name",
        f"{_THING}?(description|desc)",
        "bezeichnung|benennung|(objekt|material)kurztext|ojtxp|maktx",
    ),
    "item": (
        f"{_CHILD}(item|part|product)?|komponente|part|product(id)*",
        "bomlines|components|displayname",
        f"item{_NUMBER}?",
        "pos|position|outline|no",
    ),
    "unit": (
        f"{_CHILD}{_UNIT}",
        f"(product|bom)?{_UNIT}(code|id)?|c?un|meins|b?me|(mengen)?einheit",
        f"(base|stock){_UNIT}|units",
    ),
    "scrap": (
        "(component|comp|line)?(scrap|wastage|waste|attrition)(factor|rate)?(in)?(%|pct|percent(age)?)?",
        "(komponenten)?ausschuss(in)?%?|ausch",
    ),
    "group": (f"{_ALTERNATE}(item|part)?(group|grp){_NUMBER}?|alpgr",),
    "priority": (f"{_ALTERNATE}?(priority|rank|rankingorder)|alprf",),
    "probability": ("usage(prob(ability)?|%)(in)?%?|ewahr",),
    "designators": ("(reference|ref)?designators?|refdes|references?|refs?|parts",),
}
_OF_SEVERAL_COLUMNS: _Spellings = {
    "not fitted": (
        "dn[pfim]|(donot|not?|un)(pop(ulated?)?|placed?|fit(ted)?|install(ed)?|mount(ed)?|stuff(ed)?)",
        "excluded?(from(bom|board))?|suppressed|deleted|deletion(flag|indicator)",
    ),
    "fitted": ("(is)?(fit(ted)?|populated?|installed|mounted|stuff(ed)?|bestückt)|included?(inbom)?|inbom",),
    "alternate": (f"is{_ALTERNATE}|{_ALTERNATE}(for|of|flag|item|part)?",),
    "type": ("(line|item|component)?type",),
    "structure": ("bomstructure",),
    "category": ("itemcat(egory)?|ict|postp",),
}
_DETAILS = (
    "val(ue)?|designation|wert",
    f"(manufacturer|mfr|mfg)(part{_NUMBER}?|pn|{_NUMBER})1?|mpn",
    "footprint|package|device|libref|voltage|tolerance|rating|power|dielectric",
    "size|dimensions?|(cut)?length|width|thickness|diameter|material|colou?r|finish|spec(ification)?",
    "variant(code)?|configuration(name)?|filename",
)
"""What tells two parts of one description apart. The first may serve as the description."""

# Where each line says which bill it belongs to, some columns are about that bill and not about the line.
_OF_A_BILL: _Spellings = {
    "head name": (f"(parent|{_WHOLE}){_THING}?{_WORDS}|bomdescription|ojtxb",),
    "batch": (f"(base|batch|output|yield|parent|{_WHOLE})({_QUANTITY}|size)|bmeng|basismenge",),
    "batch unit": (f"(batch|output|parent|header){_UNIT}|bmein",),
    "version": (f"bomversion{_NUMBER}?|version{_NUMBER}|{_ALTERNATE}bom|altbom|bom{_ALTERNATE}|stlal",),
    "active": ("(is)?active",),
    "default": ("(is)?default",),
}
_FLAGS = ("active", "default")
_HEAD = f"{_WHOLE}({_THING}|assembly|bom)?{_NUMBER}?|bom{_NUMBER}?|baugruppe"
_HEAD_OR_PART = f"(item|material|article){_NUMBER}?|matnr"
_BESIDE_A_TABLE_OF_LINES: _Spellings = {
    "head": (
        "product(internalreference|defaultcode)",
        f"item(code)?|product(tmplid(id)?|template|displayname)?|{_HEAD_OR_PART}",
        f"product(variant|id|name)|itemname|{_HEAD}",
    ),
    "head name": (f"(item|product){_WORDS}|product",),
    "batch": (f"(product)?{_QUANTITY}", *_OF_A_BILL["batch"]),
    "batch unit": (f"(item|product)?{_UNIT}(id)?",),
    "version": ("id|externalid|name", "reference|code|version"),
    **{role: _OF_A_BILL[role] for role in _FLAGS},
}
_NAMING = {"name", "description", "part_number", "item"}
_AS_OF_A_BILL = {"description": "head name", "quantity per": "batch", "unit": "batch unit"}
_LINES = r"(?:bom[ _]?)?(?:items?|lines?|line_ids)|components|(?:raw )?materials"
_IN_A_TABLE_OF_LINES = re.compile(rf"(?:{_LINES})\s*[/.:]\s*(.+)|(.+)\((?:{_LINES})\)", re.IGNORECASE)
_IN_ANOTHER_TABLE = re.compile(
    r".*\(.*(items?|operations?)\)|(by-?products?|operations?)(_ids)?/.*", re.IGNORECASE
)

OUTLINE = re.compile(r"\d+([.,]\d+)*\.?")
"""A position such as 1.2.1."""
NOT_FITTED = re.compile(
    r"\b(dn[pfi]|no[- ]?(pop|fit|stuff)|unfitted|unpopulated|nicht bestückt"
    r"|(do ?not|don't|not)[- ](populated?|placed?|fit(ted)?|install(ed)?|mount(ed)?|stuff(ed)?|assembled?))\b"
    r"|^(alternate|alternative|substitute)( (part|item))?($| (for|to) )",
    re.IGNORECASE,
)
_BEARING = re.compile(
    "valid|effectiv|(start|end)(ing)?date|variant|option|^alt|subst|scrap|wast|yield|loss|fixed|formula"
    "|obsolete|status|version|^bomno|^bomid|lotsize|probab|^per$|qty|quant|menge"
)
_DESIGNATORS = re.compile(r"([A-Z]{1,5}\$?\d+[A-Z]?([,;\s]+|\s*[-–]\s*\d*[,;\s]*|$))+", re.IGNORECASE)
_FIELDS = fields_of(Part)
ROLES = {
    **{name: _FIELDS[name] for name in ("name", "parent", "quantity", "part_number")},
    **{name: _FIELDS["quantity"]._replace(name=name) for name in ("quantity per", "total quantity")},
    **{name: Declared(name, "text", "") for name in ("level", "position", "description", "head")},
}
"""The roles that make the tree. A row has the cell of any other role under 'role: header'."""


class _Column(NamedTuple):
    at: int
    title: str
    word: str
    """The header, folded."""
    texts: list[str]
    """One for each row."""
    is_in_percent: bool

    @property
    def filled(self) -> list[str]:
        return [text for text in self.texts if text]


def _folded(header: str) -> str:
    header = unicodedata.normalize("NFKC", header)
    if of_lines := _IN_A_TABLE_OF_LINES.fullmatch(header[:100]):
        header = of_lines[1] or of_lines[2]
    bare = re.sub(r"(?i)\((?!total\)).*\)|\[.*\]|[/*:()?]", "", header[:100])
    return fold_key(bare.replace("#", "no"))


def is_export_header(header: str) -> bool:
    word = _folded(header)
    return any(re.fullmatch(pattern, word) for patterns in _OF_A_LINE.values() for pattern in patterns)


def may_be_quantity(header: str) -> bool:
    return bool(
        re.search(r"qty|quant|menge|amount|^(units|number|noof.*|numberof.*|per.*)$", _folded(header))
    )


def may_change_the_bill(header: str, texts: Sequence[str]) -> bool:
    """For a column that is not read: whether it could say which rows count, or how much of them."""
    filled = [text for text in texts if text]
    is_switch = len(set(filled)) > 1 and _are_flags(filled)
    return is_switch or bool(_BEARING.search(_folded(header))) or "optional" in " ".join(filled).casefold()


def observe_three_decimals(quantities: Sequence[object], notation: Notation) -> None:
    """SAP writes each quantity as 1,000 or 2,000. No product holds all of its parts by the thousand."""
    texts = [text for text in map(cell_text, quantities) if text]
    for mark in ".," if len(texts) > 2 else "":
        if all(re.fullmatch(rf"\d+[{mark}]\d{{3}}", text) for text in texts):
            notation.observe(f"0{mark}5")


def export_columns(header: Row, rows: Sequence[Row]) -> dict[int, Declared]:
    """By the column's index. Our own headers win, so that a table of ours is read as it stands."""
    columns = []
    for at, title in enumerate(map(cell_text, header.cells)):
        texts = [cell_text(row.cell(at)) for row in rows]
        is_in_percent = "%" in "".join(texts) or any(isinstance(row.cell(at), Percentage) for row in rows)
        if title and not title.casefold().startswith("note:") and not _is_of_another_table(title):
            columns.append(_Column(at, title, _folded(title), texts, is_in_percent))
    are_ours = _are_ours(columns)
    of_bills, of_lines = ({}, columns) if are_ours else _bill_columns(columns)
    roles = _line_columns(of_lines, has_head="head" in of_bills) | of_bills
    if "quantity per" in roles and fold_key(roles["quantity per"].title) == "quantity":
        roles["quantity"] = roles.pop("quantity per")
    rest = [column for column in of_lines if column not in roles.values()]
    pairs = [(column, role) for role, column in roles.items()]
    pairs += [
        (column, role)
        for role in _OF_SEVERAL_COLUMNS
        for column in _matching(rest, _OF_SEVERAL_COLUMNS[role])
        if _can_be(role, column)
    ]
    if not are_ours:
        pairs = _remarks(rest, "designators" in roles) + pairs
    return {
        column.at: ROLES.get(role) or Declared(f"{role}: {column.title}", "text", "")
        for column, role in pairs
    }


def _is_of_another_table(title: str) -> bool:
    """ERPNext and Odoo put a bill's operations and by-products beside its lines."""
    return bool(_IN_ANOTHER_TABLE.fullmatch(title[:100])) and not _is_of_the_lines(title)


def _is_of_the_lines(title: str) -> bool:
    """As in Qty (Items), or BoM Lines/Quantity."""
    return bool(_IN_A_TABLE_OF_LINES.fullmatch(unicodedata.normalize("NFKC", title[:100])))


def _are_ours(columns: list[_Column]) -> bool:
    """A table that was written for us names each part once and for all, whatever else it notes."""
    words = {fold_key(column.title.partition(":")[0]) for column in columns}
    return {"name", "parent"} <= words and any(fold_key(name) in words for name in _FIELDS.keys() - ROLES)


def _matching(columns: Sequence[_Column], patterns: Sequence[str]) -> list[_Column]:
    return [column for pattern in patterns for column in columns if re.fullmatch(pattern, column.word)]


def _choose(columns: Sequence[_Column], spellings: _Spellings) -> dict[str, _Column]:
    """The best column for each role, and one role for each column."""
    roles: dict[str, _Column] = {}
    for role, patterns in spellings.items():
        for column in _matching(columns, patterns):
            if column not in roles.values() and _can_be(role, column):
                roles.setdefault(role, column)
    return roles


def _can_be(role: str, column: _Column) -> bool:
    """For the roles whose headers other columns have too."""
    if role in _FLAGS:
        return _are_flags(column.filled)
    if role == "unit":
        return not any(map(OUTLINE.fullmatch, column.filled))
    if role == "scrap":
        # Without a sign of percent, 0.5 may be half or a two-hundredth. SAP's always is in percent.
        says_so = re.search("%|pct|percent", column.title.casefold())
        return bool(column.is_in_percent or says_so or column.word in ("componentscrap", "ausch"))
    if role == "designators":
        return sum(bool(_DESIGNATORS.match(text)) for text in column.filled) > len(column.filled) / 2
    if role == "alternate" and re.fullmatch(f"{_ALTERNATE}(item|part)?", column.word):
        # Otherwise it names a part that could stand in for this one.
        return _are_flags(column.filled)
    if role == "level" and column.word == "depth":
        # Business Central's is a length.
        return len(set(column.filled)) > 1
    return role != "head" or bool(column.filled)


def _are_flags(texts: list[str]) -> bool:
    try:
        return bool(list(map(parse_yes_no, texts)))
    except BadValueError:
        return False


def _bill_columns(columns: list[_Column]) -> tuple[dict[str, _Column], list[_Column]]:
    """The roles of the columns that describe a whole bill, and the columns that are left for its lines."""
    of_lines = [column for column in columns if _is_of_the_lines(column.title)]
    if _choose(of_lines, _OF_A_LINE).keys() & {*_NAMING, "quantity per"}:
        of_lines += _matching(columns, ["bomlines|components"])
        others = [column for column in columns if column not in of_lines]
        return _choose(others, _BESIDE_A_TABLE_OF_LINES), of_lines
    parent = next(iter(_matching(columns, _OF_A_LINE["parent"])), None)
    head = parent or next((column for column in columns if _is_head(column, columns)), None)
    if head is None:
        return _choose(columns, {"batch": _OF_A_BILL["batch"]}), columns
    others = [column for column in columns if column is not head]
    roles = _choose(others, _OF_A_BILL) | ({} if parent else {"head": head})
    others = [column for column in others if column not in roles.values()]
    # Of two descriptions, quantities or units, that which stands between the head and the part is the head's.
    part_at = min((one.at for one in _matching(others, [_COMPONENT, f"part{_NUMBER}?"])), default=0)
    before = _choose([one for one in others if head.at < one.at < part_at], _OF_A_LINE)
    after = _choose([one for one in others if one.at >= part_at], _OF_A_LINE)
    for role, of_a_bill in _AS_OF_A_BILL.items():
        if role in before and (role in after or role == "description"):
            roles.setdefault(of_a_bill, before[role])
    return roles, [column for column in columns if column not in roles.values()]


def _is_head(column: _Column, columns: list[_Column]) -> bool:
    """Product, Item and Material may be the bill's or the line's. The bill's repeats from line to line."""
    others = [one for one in columns if one is not column]
    components = _matching(others, [_COMPONENT])
    runs = sum(1 for _ in groupby(column.filled))
    repeats = 0 < runs <= len(column.texts) * 2 / 3
    if re.fullmatch(_HEAD_OR_PART, column.word):
        is_first = any(one.at > column.at for one in components)
        return is_first and repeats and not _are_line_numbers(column.filled)
    if not re.fullmatch(f"{_HEAD}|{_WHOLE}name", column.word) or not any(column.texts[:1]):
        return False
    beside = _choose(others, _OF_A_LINE)
    # Behind a name of ours it is a user's note, in a table that amends another.
    is_named = beside["name"].at > column.at if "name" in beside else beside.keys() & _NAMING
    is_plain = components or repeats or column.word.startswith("productionbom")
    return bool(is_named and is_plain) and "quantity per" in beside and not _are_flags(column.filled)


def _line_columns(columns: list[_Column], has_head: bool) -> dict[str, _Column]:
    roles = _choose(columns, {role: patterns for role, patterns in _OF_A_LINE.items() if role != "item"})
    values = _matching(columns, (_DETAILS[0], *["comment"] * ("designators" in roles), _DETAILS[1]))
    for column in _matching(columns, _OF_A_LINE["item"]):
        if not column.filled or column in roles.values() or (values and _are_row_numbers(column.filled)):
            continue
        if role := _role_of_item(column, {*roles, *["parent"] * has_head}):
            roles[role] = column
    for better, worse in (("quantity per", "total quantity"), ("name", "description")):
        if better in roles:
            roles.pop(worse, None)
    for role in () if "group" in roles else ("priority", "probability"):
        roles.pop(role, None)
    if values and values[0].filled and roles.keys().isdisjoint(("name", "description")):
        roles["description"] = values[0]
    return roles


def _are_row_numbers(texts: list[str]) -> bool:
    return texts == [str(number) for number in range(1, len(texts) + 1)]


def _are_line_numbers(texts: list[str]) -> bool:
    """They may start again in each assembly."""
    return all(map(OUTLINE.fullmatch, texts)) and texts[0].lstrip("0") in ("", "1", "10")


def _role_of_item(column: _Column, taken: set[str]) -> str | None:
    """A column headed Item holds names in one system, part numbers in another and 1.2.1 in a third."""
    texts, is_named = column.filled, bool(taken & {"name", "description"})
    are_numbers = all(map(OUTLINE.fullmatch, texts))
    if are_numbers and (is_named or "part_number" in taken):
        is_counted = texts[0] in ("0", "1") or any(not text.isdigit() for text in texts)
        if not taken & {"level", "parent", "position"} and (is_counted or "part_number" in taken):
            return "position"
        if _are_line_numbers(texts):
            return None
    if "name" in taken or (column.word.startswith("pos") and is_named):
        return None
    if "part_number" in taken:
        return None if is_named or are_numbers else "description"
    has_digits = sum(any(map(str.isdigit, text)) for text in texts) > len(texts) / 2
    if column.word.startswith("product") and is_named:
        return "part_number" if has_digits and len(set(texts)) > 1 else None
    return "part_number" if is_named and has_digits else "name"


def _remarks(columns: list[_Column], is_electronic: bool) -> list[tuple[_Column, str]]:
    """Columns that tell parts apart, or in which some row is marked as not fitted."""
    # In a list of electronic parts, the comment is the part's value.
    details = _matching(columns, (*["comment"] * is_electronic, *_DETAILS, *_OF_A_LINE["description"]))
    marked = [column for column in columns if any(NOT_FITTED.search(text) for text in column.filled)]
    return [*((column, "remark") for column in marked), *((column, "detail") for column in details)]
