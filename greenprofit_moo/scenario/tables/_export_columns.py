"""The columns of a bill of materials, under the headers that ERP and CAD systems give them."""

import re
from collections.abc import Sequence

from greenprofit_moo.formats._grid import Row, cell_text
from greenprofit_moo.formats._numbers import Notation
from greenprofit_moo.formats._text import fold_key
from greenprofit_moo.scenario._fields import Declared, fields_of
from greenprofit_moo.scenario._schema import Part

_QUANTITY = "(qty|qnty|quant|quantity)"
_NUMBER = "(number|no|num|nr|id|code)"
_THING = "(part|component|comp|child|material|article|object|item)"
# For each role, the spellings in falling order of preference.
_SPELLINGS = {
    "name": ("name",),
    "parent": ("parent", f"parent{_THING}?({_NUMBER}|name)?", "next(higher)?(assembly|assy)|usedin"),
    "level": ("(bom|explosion|expl|indent|structure|hierarchy)?(level|lvl|lev|lv)|depth|indent|stufe|ebene",),
    "quantity per": (
        f"{_QUANTITY}(per(parent|assembly|assy|unit)?|assy|assembly|parent|each)",
        "quantity",
        f"(comp|component|bom)?{_QUANTITY}(required|req|reqd|used)?",
        f"(item|unit){_QUANTITY}|(komponenten)?menge|anzahl|stückzahl|usage|count|pieces|pcs",
    ),
    "total quantity": (f"(total|ext|extended|cumulative|rolledup){_QUANTITY}|{_QUANTITY}total|gesamtmenge",),
    "part_number": (
        f"part{_NUMBER}|pn",
        f"(component|comp|child|material|article){_THING}?{_NUMBER}|item(id|code)|sku",
        "(teile|artikel|material|sach|komponenten)(nummer|nr)",
    ),
    "description": (f"{_THING}name", f"{_THING}?(description|desc)", "bezeichnung|benennung|objektkurztext"),
    "item": ("(component|child)(item|part)?|part", f"item{_NUMBER}?", "pos|position|outline|no"),
}
OUTLINE = re.compile(r"\d+([.,]\d+)*\.?")
"""A position such as 1.2.1."""
_FIELDS = fields_of(Part)
ROLES = {
    **{name: _FIELDS[name] for name in ("name", "parent", "quantity", "part_number")},
    **{name: _FIELDS["quantity"]._replace(name=name) for name in ("quantity per", "total quantity")},
    **{name: Declared(name, "text", "") for name in ("level", "position", "description")},
}
"""Those that are no fields of a part are turned into its name, parent and quantity once the rows are read."""


def _folded(header: str) -> str:
    bare = re.sub(r"(?i)\((?!total\)).*\)|\[.*\]|[/*:()]", "", header[:100])
    return fold_key(bare.replace("#", "no"))


def is_export_header(header: str) -> bool:
    word = _folded(header)
    return any(re.fullmatch(pattern, word) for patterns in _SPELLINGS.values() for pattern in patterns)


def may_be_quantity(header: str) -> bool:
    return bool(
        re.search(r"qty|quant|menge|amount|^(units|number|noof.*|numberof.*|per.*)$", _folded(header))
    )


def observe_three_decimals(quantities: Sequence[object], notation: Notation) -> None:
    """SAP writes each quantity as 1,000 or 2,000. No product holds all of its parts by the thousand."""
    texts = [text for text in map(cell_text, quantities) if text]
    for mark in ".," if len(texts) > 2 else "":
        if all(re.fullmatch(rf"\d+[{mark}]\d{{3}}", text) for text in texts):
            notation.observe(f"0{mark}5")


def export_columns(header: Row, rows: Sequence[Row]) -> dict[int, Declared]:
    """By the column's index. Our own headers win, so that a table of ours is read as it stands."""
    words = [_folded(cell_text(cell)) for cell in header.cells]
    matches = {
        role: [at for pattern in patterns for at, word in enumerate(words) if re.fullmatch(pattern, word)]
        for role, patterns in _SPELLINGS.items()
    }
    columns = {role: found[0] for role, found in matches.items() if found and role != "item"}
    for column in matches["item"]:
        texts = [text for row in rows if (text := cell_text(row.cell(column)))]
        if texts and (role := _role_of_item(texts, set(columns))):
            columns[role] = column
    for better, worse in (("quantity per", "total quantity"), ("name", "description")):
        if better in columns:
            columns.pop(worse, None)
    if "quantity per" in columns and words[columns["quantity per"]] == "quantity":
        columns["quantity"] = columns.pop("quantity per")
    return {column: ROLES[role] for role, column in columns.items()}


def _role_of_item(texts: list[str], taken: set[str]) -> str | None:
    """A column headed Item holds names in one system, part numbers in another and 1.2.1 in a third."""
    is_named = bool(taken & {"name", "description"})
    if all(map(OUTLINE.fullmatch, texts)) and (is_named or "part_number" in taken):
        is_counted = texts[0] in ("0", "1") or any(not text.isdigit() for text in texts)
        if not taken & {"level", "parent", "position"} and (is_counted or "part_number" in taken):
            return "position"
        if texts[0].lstrip("0") in ("", "1", "10"):
            # Line numbers, which may start again in each assembly.
            return None
    if "name" in taken:
        return None
    has_digits = sum(any(map(str.isdigit, text)) for text in texts) > len(texts) / 2
    if "part_number" in taken:
        return None if is_named or all(map(OUTLINE.fullmatch, texts)) else "description"
    return "part_number" if is_named and has_digits else "name"
