"""A program as the lines of an LP or an MPS file, in the plain forms that CBC, GLPK and HiGHS all read.

HiGHS's own files are not so: CBC takes their `bin` and `gen` for variables, and the others do not know that
an MPS file can maximise. Readers also differ on a constant in the objective, so it is a column fixed at 1.
"""

import math
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple

from scipy import sparse

from greenprofit_moo.exact._highs import Program

_TERMS_A_LINE = 3
_SIGNS = {"E": "=", "G": ">=", "L": "<="}


class _Row(NamedTuple):
    name: str
    number: int
    kind: Literal["E", "G", "L"]
    limit: float


def lp_lines(program: Program) -> Iterator[str]:
    program = _with_constant(program)
    names, matrix = program.column_names, program.matrix().tocsr()
    yield from ("Maximize", " profit:")
    yield from _sum(zip(names, program.cost.tolist(), strict=True))
    yield "Subject To"
    for name, number, kind, limit in _rows(program):
        entries = slice(*matrix.indptr[number : number + 2])
        terms = [
            (names[column], factor)
            for column, factor in zip(matrix.indices[entries], matrix.data[entries].tolist(), strict=True)
        ]
        yield f" {name}:"
        yield from _sum(terms or [(names[-1], 0.0)])
        yield f"  {_SIGNS[kind]} {limit!r}"
    yield "Bounds"
    for name, lower, upper in zip(names, program.lower.tolist(), program.upper.tolist(), strict=True):
        yield f" {lower!r} <= {name} <= {upper!r}" if upper < math.inf else f" {name} >= {lower!r}"
    yield "Generals"
    yield from (f" {name}" for name, whole in zip(names, program.whole, strict=True) if whole)
    yield "End"


def mps_lines(program: Program) -> Iterator[str]:
    """It minimises minus the profit."""
    program = _with_constant(program)
    rows = list(_rows(program))
    matrix = sparse.csc_array(program.matrix().tocsr()[[row.number for row in rows]])
    yield from ("NAME greenprofit FREE", "ROWS", " N minus_profit")
    yield from (f" {row.kind} {row.name}" for row in rows)
    yield "COLUMNS"
    for whole in (True, False):
        yield from [" begin 'MARKER' 'INTORG'"] * whole
        for column in (program.whole == whole).nonzero()[0].tolist():
            name, entries = program.column_names[column], slice(*matrix.indptr[column : column + 2])
            yield f" {name} minus_profit {0.0 - float(program.cost[column])!r}"
            for row, factor in zip(matrix.indices[entries], matrix.data[entries].tolist(), strict=True):
                yield f" {name} {rows[row].name} {factor!r}"
        yield from [" end 'MARKER' 'INTEND'"] * whole
    yield "RHS"
    yield from (f" limit {row.name} {row.limit!r}" for row in rows if row.limit)
    yield "BOUNDS"
    for name, lower, upper in zip(
        program.column_names, program.lower.tolist(), program.upper.tolist(), strict=True
    ):
        yield from [f" LO bound {name} {lower!r}"] * (lower != 0)
        yield f" UP bound {name} {upper!r}" if upper < math.inf else f" PL bound {name}"
    yield "ENDATA"


def _with_constant(program: Program) -> Program:
    program = program.changed()
    program.add_columns(["constant"], program.offset, 1, 1, whole=False)
    return program


def _rows(program: Program) -> Iterator[_Row]:
    """A row with two limits becomes two rows."""
    limits = zip(program.row_names, program.row_lower.tolist(), program.row_upper.tolist(), strict=True)
    for number, (name, lower, upper) in enumerate(limits):
        if lower == upper:
            yield _Row(name, number, "E", lower + 0.0)
            continue
        if lower > -math.inf:
            yield _Row(name, number, "G", lower + 0.0)
        if upper < math.inf:
            yield _Row(name if lower == -math.inf else f"{name}_most", number, "L", upper + 0.0)


def _sum(terms: Iterable[tuple[str, float]]) -> Iterator[str]:
    written = [f"{'-' if factor < 0 else '+'} {abs(factor)!r} {name}" for name, factor in terms]
    for first in range(0, len(written), _TERMS_A_LINE):
        yield "  " + " ".join(written[first : first + _TERMS_A_LINE])
