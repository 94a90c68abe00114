"""Numbers that hold one value for each of a block of genomes, for use in kernels.

A `Lanes` value is one of LLVM's vectors, so code reads as if for one genome and runs as vector instructions.
Arithmetic and comparisons work lane by lane, also with plain numbers; `where` takes the place of `if`.
Loops over the lanes would do the same, at a third of the speed and several times the compile time.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from greenprofit_moo.evolve._jit import helper

LANES = 32

Lanes = Any
Mask = Any
"""The result of a comparison. Masks combine with &, | and ~."""
Table = Any
"""Rows of lanes in scratch space: `table[row]` is a `Lanes`, and `table[row, lane]` one number. It knows no
length and does not keep its memory alive, so the scratch array must be an argument of the kernel."""

_VECTOR, _BITS = ir.VectorType(ir.DoubleType(), LANES), ir.VectorType(ir.IntType(64), LANES)
_INDEX = ir.IntType(32)


def _new_type(name: str, layout: ir.Type) -> Any:
    kind = type(name, (types.Type,), {})
    register_model(kind)(lambda manager, instance: models.PrimitiveModel(manager, instance, layout))
    return kind(name)


_lanes, _mask = _new_type("Lanes", _VECTOR), _new_type("Mask", ir.VectorType(ir.IntType(1), LANES))
_table = _new_type("Table", ir.DoubleType().as_pointer())


def _define(function: Any, result: Any, signatures: list[tuple[Any, ...]], build: Callable[..., Any]) -> None:
    """Teach numba a function. `build` gets the builder and the arguments, with plain numbers spread out."""

    def matches(given: tuple[Any, ...]) -> bool:
        return any(
            len(given) == len(wanted)
            and all(
                isinstance(one, kind) if isinstance(kind, type) else one == kind
                for one, kind in zip(given, wanted, strict=True)
            )
            for wanted in signatures
        )

    typers = {
        1: lambda first: result if matches((first,)) else None,
        2: lambda first, second: result if matches((first, second)) else None,
        3: lambda first, second, third: result if matches((first, second, third)) else None,
    }
    type_callable(function)(lambda context: typers[len(signatures[0])])

    def lower(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = []
        for value, kind, wanted in zip(values, signature.args, signatures[0], strict=True):
            if wanted == _lanes and kind != _lanes:
                value = _spread(builder, context.cast(builder, value, kind, types.float64))
            elif wanted is types.Integer:
                value = context.cast(builder, value, kind, types.intp)
            elif wanted is types.Array:
                value = context.make_array(kind)(context, builder, value).data
            arguments.append(value)
        built = build(builder, *arguments)
        return context.get_dummy_value() if result == types.none else built

    for signature in signatures:
        lower_builtin(function, *signature)(lower)


def _compiled(
    result: Any, signatures: list[tuple[Any, ...]], build: Callable[..., Any]
) -> Callable[..., Any]:
    def function(*arguments: Any) -> Any:
        raise TypeError("This works only inside a kernel.")

    _define(function, result, signatures, build)
    return function


def _spread(builder: Any, number: Any) -> Any:
    first = builder.insert_element(_VECTOR(ir.Undefined), number, _INDEX(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INDEX, LANES)(None))


def _method(name: str) -> Callable[..., Any]:
    return lambda builder, *values: getattr(builder, name)(*values)


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, one, other: builder.fcmp_ordered(sign, one, other)


def _choice(sign: str) -> Callable[..., Any]:
    return lambda builder, one, other: builder.select(builder.fcmp_ordered(sign, one, other), one, other)


def _llvm(name: str) -> Callable[..., Any]:
    def build(builder: Any, value: Any) -> Any:
        kind = ir.FunctionType(_VECTOR, [_VECTOR])
        return builder.call(
            cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{LANES}f64"), [value]
        )

    return build


def _any(builder: Any, mask: Any) -> Any:
    return builder.icmp_unsigned("!=", builder.bitcast(mask, ir.IntType(LANES)), ir.IntType(LANES)(0))


def _as_exponent(builder: Any, value: Any) -> Any:
    return builder.bitcast(builder.shl(builder.bitcast(value, _BITS), _BITS([52] * LANES)), _VECTOR)


def _row(builder: Any, table: Any, row: Any) -> Any:
    return builder.gep(table, [builder.mul(row, row.type(LANES))])


def _whole_row(builder: Any, table: Any, row: Any) -> Any:
    return builder.bitcast(_row(builder, table, row), _VECTOR.as_pointer())


def _cell(builder: Any, table: Any, place: Any) -> Any:
    row, lane = cgutils.unpack_tuple(builder, place, 2)
    return builder.gep(_row(builder, table, row), [lane])


def _on_cache_line(builder: Any, data: Any) -> Any:
    address = builder.ptrtoint(data, ir.IntType(64))
    return builder.gep(
        data, [builder.lshr(builder.and_(builder.neg(address), address.type(63)), address.type(3))]
    )


_ONE, _PAIRS = [(_lanes,)], [(_lanes, _lanes), (_lanes, types.Number), (types.Number, _lanes)]
_ROW, _CELL = (_table, types.Integer), (_table, types.UniTuple(types.intp, 2))

for _name, _instruction in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    for _prefix in ("", "i"):
        _define(getattr(operator, _prefix + _name), _lanes, _PAIRS, _method(_instruction))
for _name, _sign in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _mask, _PAIRS, _comparison(_sign))
_define(operator.and_, _mask, [(_mask, _mask)], _method("and_"))
_define(operator.or_, _mask, [(_mask, _mask)], _method("or_"))
_define(operator.invert, _mask, [(_mask,)], _method("not_"))
_define(operator.neg, _lanes, _ONE, _method("fneg"))
_define(abs, _lanes, _ONE, _llvm("fabs"))
_define(operator.getitem, _lanes, [_ROW], lambda b, *place: b.load(_whole_row(b, *place), align=8))
_define(operator.getitem, types.float64, [_CELL], lambda b, *place: b.load(_cell(b, *place)))
_define(
    operator.setitem,
    types.none,
    [(*_ROW, _lanes), (*_ROW, types.Number)],
    lambda b, table, row, value: b.store(value, _whole_row(b, table, row), align=8),
)
_define(
    operator.setitem,
    types.none,
    [(*_CELL, types.float64)],
    lambda b, table, place, value: b.store(value, _cell(b, table, place)),
)

spread = _compiled(_lanes, [(_lanes,), (types.Number,)], lambda builder, value: value)
"""One number, in every lane."""
floor, ceil = _compiled(_lanes, _ONE, _llvm("floor")), _compiled(_lanes, _ONE, _llvm("ceil"))
lesser, greater = _compiled(_lanes, _PAIRS, _choice("<")), _compiled(_lanes, _PAIRS, _choice(">"))
"""Where either argument is NaN, these give the second."""
where = _compiled(
    _lanes, [(_mask, *pair) for pair in (*_PAIRS, (types.Number, types.Number))], _method("select")
)
anywhere = _compiled(types.boolean, [(_mask,)], _any)
table_in = _compiled(_table, [(types.Array,)], _on_cache_line)
"""The table in an array of `scratch_size`."""
rows_from = _compiled(_table, [_ROW], _row)
"""The part of a table that starts at a row."""
_low_bits_as_exponent = _compiled(_lanes, _ONE, _as_exponent)

_LOG_2_HEAD, _LOG_2_TAIL = 0.693147180369123816490, 1.90821492927058770002e-10
_SERIES = tuple(1 / math.factorial(power) for power in range(13, -1, -1))


def scratch_size(rows: int) -> int:
    """With room to start on a cache line, so that no vector straddles two."""
    return rows * LANES + 8


@helper
def nearest(value: Lanes) -> Lanes:
    return floor(value + 0.5)


@helper
def exp(value: Lanes) -> Lanes:
    """For values up to 700: a power of two, times a Taylor series of the remainder."""
    twos = floor(value * (1 / math.log(2)) + 0.5)
    rest, series = value - twos * _LOG_2_HEAD - twos * _LOG_2_TAIL, spread(0.0)
    for coefficient in _SERIES:
        series = series * rest + coefficient
    return where(value > -700.0, series * _low_bits_as_exponent(twos + (2.0**52 + 1023)), 0.0)
