"""Rows that people add to a table, and that would be misread as entries: totals, units and footnotes."""

import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from greenprofit_moo.formats._dates import place_in_year, read_dates
from greenprofit_moo.formats._grid import Row, cell_text
from greenprofit_moo.formats._numbers import BadValueError, Notation, is_blank, is_dash, parse_number

NOT_A_TOTAL = "not a total"
"""In any cell of a row, this says that the row is an entry, whatever it looks like."""
_TOTAL = re.compile(
    r"(grand|sub|zwischen)?[- ]?(total[se]?|totaal|sum|summ[ae]|somm[ae]|suma|gesamt(summe|ergebnis)?"
    r"|total g[eé]n[eé]ral|razem|toplam|σ|∑|合计|合計|итого)"
)
_AVERAGE = re.compile(r"(weighted )?(average|avg|mean|median|mittelwert|durchschnitt|moyenne|promedio|ø)")
_HINT = re.compile(
    rf"\b({_TOTAL.pattern}|{_AVERAGE.pattern}|all|alle|overall|combined|both|whole|entire|everyone|market)\b"
    r"|^(full )?year$|^annual$"
)
_SUMMARY_WORD = re.compile(rf"{_TOTAL.pattern}|{_AVERAGE.pattern}|minimum|maximum")
_SHORT_LISTS = ("offers", "grades", "segments", "competitors", "resources", "periods")
_FOOTNOTE = re.compile(r"(sources?|notes?|comments?) ?:|[*#] ", re.IGNORECASE)
_OF_A_NOTE = re.compile(
    r"\b(is|are|was|were|will|ha(s|ve)|(in|ex)clud(es?|ed|ing)|assum(es?|ed|ing)|see|based|according|as of"
    r"|figures|numbers|values|amounts|sizes|data|estimates?|estimated|sources?|notes?|updated|subject to"
    r"|to be|prepared|preliminary|provisional|in (eur|usd|gbp|units|thousands)"
    r"|sind|ist|alle|werte|angaben|quelle)\b|[a-z]{4}\.$",
    re.IGNORECASE,
)
_NUMBERED = re.compile(r"(.*?)([0-9]{1,9})")
_ROUNDING = 0.01
_UNIT = re.compile(
    r"[(\[].*[)\]]|[-–%#$€£]|(in )?(name|text|units?|pcs|pieces|share|percent|usd|eur|gbp|kg|t|h|buyers)\b.*"
)


def total_rows(
    table: str, names: Sequence[str], columns: Sequence[Sequence[Any]], notation: Notation
) -> Iterator[int]:
    """The rows that sum up the others, by their names or their numbers. `columns` hold the number cells."""
    last = len(names) - 1
    # In observed, a name that nothing has is refused anyway.
    for index, name in enumerate(names if last > 0 and table != "observed" else ()):
        label = _label(name)
        has_hint = index in (0, last) and bool(_HINT.search(label))
        # For a grade, "average" is an ordinary name.
        if _TOTAL.fullmatch(label) or (_AVERAGE.fullmatch(label) and index == last > 1 and table != "grades"):
            yield index
        elif has_hint or (index == last > 1 and not _counts_on(names)):
            kinds = [_relation(column, index, notation, has_hint) for column in columns]
            if _sums_up([kind for kind in kinds if kind], has_hint):
                yield index


def possible_totals(
    table: str, names: Sequence[str], counts: Sequence[Sequence[Any]], notation: Notation
) -> Iterator[int]:
    """Rows with one sign of a total, which an entry may have too. `counts` are columns that people add up."""
    last, words = len(names) - 1, _TOTAL if table == "grades" else _SUMMARY_WORD
    for index, name in enumerate(names if last > 0 and table in _SHORT_LISTS else ()):
        is_named = any(map(words.fullmatch, re.findall(r"\w+", _label(name))))
        may_be_sum = index == last and not _counts_on(names)
        if is_named or (may_be_sum and any(_relation(one, last, notation, False) == "sum" for one in counts)):
            yield index


def _counts_on(names: Sequence[str]) -> bool:
    """Q3 after Q2 is an entry, though values that grow evenly make it the sum of Q1 and Q2."""
    before, last = (_NUMBERED.fullmatch(name) for name in names[-2:])
    return bool(before and last and before[1] == last[1] and int(last[2]) == int(before[2]) + 1)


def is_summary(name: str) -> bool:
    return any(words.fullmatch(_label(name)) for words in (_TOTAL, _AVERAGE))


def _label(name: str) -> str:
    """Without a remark in brackets, as in Total (2025)."""
    return name.casefold().partition(" (")[0].strip(" :.*=")


def _sums_up(kinds: list[str], has_hint: bool) -> bool:
    if has_hint:
        return "sum" in kinds or ("mean" in kinds and "other" not in kinds)
    # One number that happens to be a sum proves nothing.
    return "sum" in kinds and set(kinds) <= {"sum", "mean"} and len(kinds) >= (3 if "mean" in kinds else 2)


def _relation(column: Sequence[Any], index: int, notation: Notation, has_hint: bool) -> str:
    """What one cell is to the rest of its column: its sum, its mean, the same, other, or nothing."""
    own = _number(column[index], notation)
    if not own:
        return ""
    others = [_number(cell, notation) for at, cell in enumerate(column) if at != index]
    given = [number for number in others if number]
    tolerance = _ROUNDING if has_hint else 1e-9
    if len(given) > 1 and math.isclose(own, sum(given), rel_tol=tolerance):
        return "sum"
    if given and math.isclose(own, sum(given) / len(given), rel_tol=tolerance):
        return "mean" if len(set(given)) > 1 else "same"
    return "other"


def _number(cell: Any, notation: Notation) -> float:
    try:
        return 0.0 if is_blank(cell) else parse_number(cell, notation)
    except BadValueError:
        return 0.0


def footnotes(rows: Sequence[Row]) -> Iterator[tuple[Row, bool]]:
    """Rows of one cell that may be notes, and whether that is certain.

    It is if they begin like one, stand apart, or end the table in a note's words where the others have names.
    Length alone is no proof: a period may be called Rest of the year.
    """
    texts = [[text for text in map(cell_text, row.cells) if text] for row in rows]
    end = max((at for at, cells in enumerate(texts) if len(cells) > 1), default=0)
    gaps = [at for at in range(1, len(rows)) if rows[at].number > rows[at - 1].number + 1]
    apart = gaps[0] if gaps and gaps[0] > end > 0 else len(rows)
    names: list[str] = []
    for at, (row, cells) in enumerate(zip(rows, texts, strict=True)):
        is_alone, is_last = len(cells) == 1, at > end and len(names) > 1
        if is_alone and (at >= apart or _FOOTNOTE.match(cells[0])):
            yield row, True
        elif is_alone and is_last and _is_prose(cells[0], names):
            yield row, bool(_OF_A_NOTE.search(cells[0]))
        elif is_alone and is_last and _breaks_pattern(cells[0], names):
            yield row, False
        else:
            names += cells[:1]


def _is_prose(text: str, names: Sequence[str]) -> bool:
    words = len(text.split())
    return words > 2 and words > 1 + max(len(name.split()) for name in names) and not read_dates([text]).spans


def _breaks_pattern(text: str, names: Sequence[str]) -> bool:
    """As Draft does after Q1 and Q2, after May and June, or after A and B."""
    kinds = {_kind_of_name(name) for name in names}
    is_longer = len(text) > 2 * max(map(len, names))
    return is_longer or (len(kinds) == 1 and _kind_of_name(text) not in kinds)


@lru_cache(maxsize=2048)
def _kind_of_name(name: str) -> str:
    if place_in_year(name) or read_dates([name]).spans:
        return "date"
    return "numbered" if re.search(r"\d", name) else "word"


def is_units_row(name: str, number_cells: Sequence[Any]) -> bool:
    """For the row under the header: it has words such as EUR or [kg CO2e] wherever numbers belong."""
    cells = [cell for cell in number_cells if not is_blank(cell) and not is_dash(cell)]
    if not cells or not all(isinstance(cell, str) for cell in cells):
        return False
    words = [re.sub(r"co2|1?[,.' ]?000s?|0 ?(-|–|to|\.\.) ?1", "", cell.casefold()).strip() for cell in cells]
    if any(re.search(r"\d", word) for word in words):
        return False
    is_unnamed = not name or bool(_UNIT.fullmatch(name.casefold()))
    return (is_unnamed and any(words)) or any(map(_UNIT.fullmatch, words))
