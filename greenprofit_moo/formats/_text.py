"""Text as people save and type it: encodings, letter case and stray spaces."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats import _limits

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    ((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE), "utf-32"),
    ((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE), "utf-16"),
    ((codecs.BOM_UTF8,), "utf-8"),
)
# Read as Windows-1252, other scripts give long runs of accents, and damaged UTF-8 gives pairs such as Ã©.
_NOT_WESTERN = re.compile(r"[^\x00-\x7f\xa0]{4,}|Ã[\xa1-\xbf]")
_WHOLE_NUMBER = re.compile(r"([0-9]+)[.,]0")
_INVISIBLE = re.compile("[\u200b\u2060\ufeff]")


def read_bytes(path: Path, most: int = _limits.FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            # A pipe has no size, so the read itself is bounded too.
            data = None if path.stat().st_size > most else file.read(most + 1)
    except OSError as error:
        raise InputError(Fault(str(path), f"cannot be read: {error.strerror}.", "Check the path.")) from None
    if data is None or len(data) > most:
        raise InputError(
            Fault(str(path), f"is over the limit of {most // 10**6} MB.", "Is it the right file?")
        )
    return data


def read_text(path: Path, most_bytes: int = _limits.FILE_BYTES) -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32 or Windows-1252, with \\n for every line end."""
    data = read_bytes(path, most_bytes)
    for encoding in _encodings(data):
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "cp1252":
            _refuse_other_code_page(path, text)
        if "\0" not in text:
            return text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
        if encoding == "utf-8":
            line = text.count("\n", 0, text.index("\0")) + 1
            raise InputError(Fault(f"{path}, line {line}", "holds a NUL character.", "Is the file text?"))
    raise InputError(Fault(str(path), "is not text in UTF-8, UTF-16 or Windows-1252.", "Save it as UTF-8."))


def _refuse_other_code_page(path: Path, text: str) -> None:
    for match in _NOT_WESTERN.finditer(text):
        if len(set(match[0])) > 2 or len(match[0]) == 2:
            line = text.count("\n", 0, match.start()) + 1
            problem = f"is not all UTF-8, and as Windows-1252 it reads '{match[0][:12]}'."
            raise InputError(Fault(f"{path}, line {line}", problem, "Save the file as UTF-8."))


def _encodings(data: bytes) -> tuple[str, ...]:
    for marks, encoding in _MARKS:
        if data.startswith(marks):
            return (encoding,)
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if even + odd > len(data[:400]) / 20:
        return ("utf-16-le" if odd > even else "utf-16-be",)
    return ("utf-8", "cp1252")


def tidy_name(text: str) -> str:
    """Without stray or invisible spaces, and with accents in one spelling."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def fold_key(text: str) -> str:
    """What counts in a header or a field's name: "Purchase cost " is purchase_cost."""
    return re.sub(r"[\s_.\-]+", "", tidy_name(text)).casefold()


def fold_name(name: str) -> str:
    """What counts in a reference: not its case, nor the .0 that pandas adds to a number beside a blank."""
    return whole[1] if (whole := _WHOLE_NUMBER.fullmatch(name)) else name.casefold()


class Names:
    """Finds the name that a reference means: the same text, or else the only one that folds like it."""

    def __init__(self, names: Iterable[str]) -> None:
        self.known = dict.fromkeys(names)
        self._alike: dict[str, str | None] = {}
        for name in self.known:
            folded = fold_name(name)
            self._alike[folded] = None if folded in self._alike else name

    def find(self, reference: str) -> str | None:
        name = reference if reference in self.known else tidy_name(reference)
        return name if name in self.known else self._alike.get(fold_name(name))
