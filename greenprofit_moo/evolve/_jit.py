"""How kernels are compiled, and kept on disk.

numba's own cache misses an edit in another file, raises on a damaged file, and can hang on Windows in a
folder that it may not write to. Here a kernel's file is named by a digest of all that went into it, so a
kernel may use helpers and records from anywhere in `evolve`, and constants that are imported by name.
"""

import hashlib
import pickle
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from numbers import Number
from pathlib import Path
from types import ModuleType
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import caching, compiler, serialize
from numba.extending import is_jitted
from numba.misc.appdirs import user_cache_dir

_Function = TypeVar("_Function", bound=Callable[..., Any])

# No fastmath: infinities carry meaning here, and results must not depend on the order of vector lanes.
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}

COMPILING = threading.Event()
"""Set once a kernel was not found on disk."""


def kernel(function: _Function) -> _Function:
    """Compile a function that Python calls, and keep the result on disk where that is possible."""
    dispatcher = numba.njit(**_OPTIONS)(function)
    with suppress(OSError):  # There is no source to read, as in a zipped package.
        dispatcher._cache = _KernelCache(function)
    return cast(_Function, dispatcher)


def helper(function: _Function) -> _Function:
    """Compile a function that only kernels call, and that allocates nothing.

    Without Python wrappers it compiles sooner, and without reference counts it runs much faster.
    """
    options = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False, "forceinline": True}
    return cast(_Function, numba.njit(**options, **_OPTIONS)(function))


class _KernelCache(caching.NullCache):
    """One file for each signature: a line with a checksum, then the compiled code.

    Damaged machine code would crash the process. The checksum also makes a half-written file harmless,
    so no temporary file is needed.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = function.__name__
        # Now, since the files may have been edited by the time of the first call.
        self._origin = _digest(
            function.__module__,
            function.__code__.co_firstlineno,
            [_layout(cell.cell_contents) for cell in function.__closure__ or ()],
            _sources(sys.modules[function.__module__], {}),
            (sys.version, np.__version__, numba.__version__, numba.config.BOUNDSCHECK),
        )
        beside_source = Path(function.__code__.co_filename).parent / "__pycache__"
        chosen = numba.config.CACHE_DIR
        self._folders = [chosen] if chosen else [beside_source, user_cache_dir("greenprofit-moo", False)]

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        for path in self._paths(signature, context.codegen()):
            with suppress(Exception):  # Whatever is wrong with the file, compiling again mends it.
                checksum, _, code = path.read_bytes().partition(b"\n")
                if checksum == _checksum(code):
                    return compiler.CompileResult._rebuild(context, *pickle.loads(code))
        COMPILING.set()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # It holds addresses of this process.
            return
        code = serialize.dumps(compiled._reduce())
        for path in self._paths(signature, compiled.codegen):
            with suppress(OSError):
                path.parent.mkdir(parents=True, exist_ok=True)
                path.write_bytes(_checksum(code) + b"\n" + code)
                return

    def _paths(self, signature: Any, codegen: Any) -> list[Path]:
        key = _digest(self._origin, _layout(signature), codegen.magic_tuple())
        return [Path(folder, f"{self._name}.{key}.nbc") for folder in self._folders]


def _sources(module: ModuleType, found: dict[str, Any]) -> dict[str, Any]:
    """Add a module's text and constants to `found`, and those of the modules that it takes code from."""
    values = [value for name, value in vars(module).items() if not name.startswith("__")]
    text = Path(getattr(module, "__file__", None) or "").read_bytes()
    found[module.__name__] = _checksum(text), [layout for value in values if (layout := _layout(value))]
    for value in values:
        home = value.__name__ if isinstance(value, ModuleType) else str(getattr(value, "__module__", ""))
        if home not in found and (is_jitted(value) or home.startswith(str(__package__))):
            _sources(sys.modules[home], found)
    return found


def _layout(value: Any) -> Any:
    """What compiled code fixes of a constant, a record's class or an argument's type; else None."""
    if isinstance(value, numba.types.BaseNamedTuple):
        return [str(value), value.fields, *map(_layout, value)]
    if isinstance(value, tuple | numba.types.BaseTuple):
        return [getattr(value, "_fields", ()), *map(_layout, value)]
    if isinstance(value, np.ndarray):
        return str(value.dtype), value.shape, _checksum(value.tobytes())
    if isinstance(value, Number | str | np.generic | np.dtype | numba.types.Type):
        return str(value)
    return getattr(value, "_fields", None) if isinstance(value, type) else None


def _digest(*parts: Any) -> str:
    return _checksum(repr(parts).encode()).decode()


def _checksum(content: bytes) -> bytes:
    return hashlib.sha256(content).hexdigest()[:24].encode()
