"""Which tables a scenario has in a workbook or a folder, and their columns."""

from functools import cache

from greenprofit_moo.formats._text import fold_key
from greenprofit_moo.scenario._fields import Declared, fields_of, keys_of, lists
from greenprofit_moo.scenario._schema import ResponsePoint, Scenario

Columns = dict[str, Declared]


def _columns(*fields: Declared) -> Columns:
    return {field.name: field for field in fields}


OTHER_TABLES: dict[str, tuple[str, Columns]] = {
    "settings": (
        "Single values, one a row.",
        _columns(
            Declared("setting", "text", "The value's name.", required=True),
            Declared("value", "text", "The value. Blank: the default.", required=True),
        ),
    ),
    "responses": (
        "Measured response curves, one point a row, for grades without a full_takeback_price.",
        _columns(Declared("grade", "text", "The grade whose curve it is.", required=True))
        | fields_of(ResponsePoint),
    ),
    "matrix": (
        "The transition matrix: an item a row, an operation a column. Inputs are negative, outputs positive.",
        _columns(Declared("item", "text", "The item that operations use up or make.", required=True)),
    ),
    "flows": (
        "In place of the matrix: a row for each item that an operation uses up or makes.",
        _columns(
            Declared("operation", "text", "The operation.", required=True),
            Declared("item", "text", "The item.", required=True),
            Declared("input", "number", "How many one run uses up.", "units/run", 0, limits={"ge": 0}),
            Declared(
                "output", "number", "How many one run yields on average.", "units/run", 0, limits={"ge": 0}
            ),
        ),
    ),
}
QUANTITIES = Declared(
    "quantities",
    "choice",
    "Whether the parts' quantities are per parent, or totals for one product.",
    default="per_parent",
    choices=("per_parent", "total"),
    format=2,
)
"""It steers the reading of the table of parts. What is saved is always per parent."""
TABLES = (*lists(), *OTHER_TABLES)
_TITLES = {
    **{spelling: name for name in TABLES for spelling in (name, name.removesuffix("s"))},
    **{"scenario": "settings", "transitionmatrix": "matrix", "bom": "parts", "billofmaterials": "parts"},
    **{"partslist": "parts", "partlist": "parts"},
}


def table_named(title: str) -> str | None:
    return _TITLES.get(fold_key(title))


def columns_of(table: str) -> Columns:
    return OTHER_TABLES[table][1] if table in OTHER_TABLES else keys_of(lists()[table].record)


def needed_columns(table: str) -> list[str]:
    """What a table cannot do without, unless it extends another."""
    if table == "parts":
        return ["name", "parent", "quantity", "works:GRADE"]
    needed = [name for name, field in columns_of(table).items() if field.required]
    return [name for name in needed if (table, name) != ("grades", "item")]


def meaning_of(table: str) -> str:
    return OTHER_TABLES[table][0] if table in OTHER_TABLES else lists()[table].meaning


@cache
def settings() -> Columns:
    """Every single value by its path, such as product.new_cost."""
    paths = {}
    for name, field in keys_of(Scenario).items():
        if field.kind == "section":
            paths.update({f"{name}.{key}": inner for key, inner in fields_of(field.record).items()})
        elif field.kind != "list":
            paths[name] = field
    return paths | {QUANTITIES.name: QUANTITIES}
