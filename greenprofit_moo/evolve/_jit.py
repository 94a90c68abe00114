"""How kernels are compiled.

numba's cache does not notice an edit in another file, so a kernel calls only functions of its own module.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

_Function = TypeVar("_Function", bound=Callable[..., Any])

# No fastmath: infinities carry meaning here, and results must not depend on the order of vector lanes.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the result on disk where that is possible."""
    try:
        return cast(_Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # numba found no writable cache folder
        return cast(_Function, numba.njit(**_OPTIONS)(function))


def helper(function: _Function) -> _Function:
    """Compile a function that only kernels call, and that allocates nothing.

    Without Python wrappers it compiles sooner, and without reference counts it runs much faster.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False, "forceinline": True}
    return cast(_Function, numba.njit(**options, **_OPTIONS)(function))
