"""The text that a spreadsheet shows for a number: 471 under the format 00000 is 00471."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import lru_cache

_PIECE = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|E[-+]0+|.', re.IGNORECASE | re.DOTALL)
_DIGITS = ("0", "#", "?")
_ROUNDING = Context(prec=1000, rounding=ROUND_HALF_UP)


def shown_as(number: float, number_format: str) -> str:
    """Fractions, and sections with conditions, are shown as the plain number."""
    sections = _sections(number_format)
    at = 1 if number < 0 and len(sections) > 1 else 2 if number == 0 and len(sections) > 2 else 0
    pieces, plain = list(sections[at]), str(number).removesuffix(".0")
    if ("/" in pieces and "?" in pieces) or re.search(r"\[[<>=]", number_format) or not pieces:
        return plain
    sign = "-" if number < 0 and at == 0 else ""
    value = abs(Decimal(f"{number:.15g}")) * 100 ** pieces.count("%")
    return sign + "".join(_literal(piece, plain.lstrip("-")) for piece in _filled(pieces, value)).strip()


def scales_by_100(number_format: str) -> bool:
    """A % in quotes is only shown."""
    return any("%" in section for section in _sections(number_format))


@lru_cache(maxsize=256)
def _sections(number_format: str) -> list[list[str]]:
    sections: list[list[str]] = [[]]
    for piece in _PIECE.findall(number_format):
        if piece == ";":
            sections.append([])
        else:
            sections[-1].append(piece)
    return sections


def _filled(pieces: list[str], value: Decimal) -> list[str]:
    """With the value's digits in place of the marks for them."""
    end = next((at for at, piece in enumerate(pieces) if piece[:2].upper() in ("E+", "E-")), len(pieces))
    point = pieces.index(".") if "." in pieces[:end] else end
    whole = [at for at in range(point) if pieces[at] in _DIGITS]
    fraction = [at for at in range(point, end) if pieces[at] in _DIGITS]
    if not (marks := whole + fraction):
        return pieces
    if end < len(pieces):
        exponent = value.adjusted() if value else 0
        value, pieces[end] = value.scaleb(-exponent), f'"E{exponent:+0{len(pieces[end]) - 1}}"'
    # A comma between digits groups them; one after the last divides by a thousand.
    commas = [at for at in range(marks[0], end) if pieces[at] == ","]
    value = value.scaleb(-3 * sum(at > marks[-1] for at in commas))
    before, _, after = f"{_ROUNDING.quantize(value, Decimal(1).scaleb(-len(fraction))):f}".partition(".")
    before = before.lstrip("0").zfill(sum(pieces[at] == "0" for at in whole))
    after = after.rstrip("0").ljust(sum(pieces[at] == "0" for at in fraction), "0")
    if any(at < marks[-1] for at in commas):
        before = re.sub(r"(?<=\d)(?=(\d{3})+$)", ",", before)
    for at in commas:
        pieces[at] = ""
    for at in reversed(whole[1:]):
        before, pieces[at] = before[:-1], before[-1:]
    first = whole[0] if whole else point
    pieces[first] = before if whole else f"{before}."
    for count, at in enumerate(fraction):
        pieces[at] = after[count : count + 1]
    return pieces


def _literal(piece: str, plain: str) -> str:
    if piece.casefold() in ("general", "@"):
        return plain
    if piece.startswith("["):
        # [$€-407] is a currency sign with its country; any other is a colour.
        return piece[2:-1].partition("-")[0] if piece.startswith("[$") else ""
    return {'"': piece[1:-1], "\\": piece[1:], "_": "", "*": ""}.get(piece[:1], piece)
