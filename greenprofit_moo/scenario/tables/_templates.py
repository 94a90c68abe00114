"""Templates with nothing filled in."""

from collections.abc import Iterator
from typing import Any

from greenprofit_moo.scenario._fields import DERIVED_FROM_PARTS, fields_of
from greenprofit_moo.scenario._schema import Part, Record, Scenario
from greenprofit_moo.scenario.tables._writing import default_of

_GRADES = ("good", "poor")


def blank_document(matrix: bool) -> dict[str, Any]:
    """Two grades are named, so that the columns which depend on them are there."""
    production: dict[str, Any] = {"items": [], "operations": []} if matrix else {"parts": []}
    return {"format": 1, "grades": [{"name": name} for name in _GRADES], "observed": [], **production}


def blank_yaml(matrix: bool, full: bool = False) -> str:
    heading = (
        "# Fill in the values, and repeat each '- name:' block as needed. A blank value means not given."
    )
    if full:
        heading += "\n# Delete the blocks that you do not need."
    return "\n".join([heading, *_lines(Scenario, matrix, full)]) + "\n"


def _lines(record: type[Record], matrix: bool, full: bool) -> Iterator[str]:
    # With parts, a product may still give its own new_cost and new_impact.
    skipped = {"parts"} if matrix else set(DERIVED_FROM_PARTS.get(record, ())) - {"new_cost", "new_impact"}
    if not (matrix or full):
        skipped.add("resources")
    for name, field in fields_of(record).items():
        if name in skipped or (field.format > 1 and not full):
            continue
        if field.kind in ("section", "list"):
            first, *rest = _lines(field.record, matrix, full)
            yield from (
                "",
                f"# {field.meaning}",
                f"{name}:",
                ("- " if field.kind == "list" else "  ") + first,
            )
            yield from (f"  {line}" for line in rest)
        else:
            example = (
                f"As {{{_GRADES[0] if record is Part else 'NAME'}: 1}}." if field.kind == "amounts" else ""
            )
            notes = (field.meaning, field.unit and f"[{field.unit}]", default_of(field, not matrix), example)
            yield f"{name + ':':<24} {'1' if name == 'format' else ' '}  # {' '.join(filter(None, notes))}"
