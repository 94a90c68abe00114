"""A user's algorithm, packed so that a worker without the user's files can run it."""

import ast
import hashlib
import importlib.abc
import importlib.machinery
import importlib.util
import inspect
import pickle
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from greenprofit_moo.errors import InputError
from greenprofit_moo.formats._numbers import BadValueError

_NEVER_SENT = sys.stdlib_module_names | {"greenprofit_moo", "__main__"}
_INSTALLED = {"site-packages", "dist-packages"}


class Source(NamedTuple):
    path: str
    text: bytes


class Code(NamedTuple):
    name: str
    sources: Mapping[str, Source]
    """By module: the user's own that it imports, however indirectly."""
    pickled: bytes | None
    """None if it is found by its name."""
    file: str
    """Where it is defined."""
    digest: str
    """It changes with the code, so that runs of an earlier draft are not taken for this one's."""


def code_named(name: str, folder: Path) -> Code:
    """`module:function`, from a module in the folder or else an installed one. It is imported, as a check."""
    from greenprofit_moo.evolve.nsga2._plugged import search_named

    if has_importer():
        raise BadValueError("starts a study on import.", 'Put that under if __name__ == "__main__":')
    sources: dict[str, Source] = {}
    _collect(name.partition(":")[0], folder.resolve(), sources)
    try:
        with importable(sources):
            return _code(name, search_named(name), sources, None)
    except InputError as error:
        mend = f"Write module:function, for a file module.py in {folder.resolve()}."
        raise BadValueError(error.faults[0].problem, mend) from None


def code_of(search: Callable[..., Any], taken: Mapping[str, Code]) -> Code:
    """Of the function itself, under a name that is not taken."""
    import cloudpickle  # type: ignore[import-untyped, unused-ignore]

    defined = _unwrapped(search)
    name = f"{defined.__module__}:{defined.__name__}"
    name += f" {twins + 1}" if (twins := sum(one.split()[0] == name for one in taken)) else ""
    sources: dict[str, Source] = {}
    file = getattr(sys.modules.get(defined.__module__), "__file__", None)
    if file and not _INSTALLED & set((path := Path(file).resolve()).parts):
        depth = defined.__module__.count(".") + (path.stem == "__init__")
        _collect(defined.__module__, path.parents[min(depth, len(path.parents) - 1)], sources)
    try:
        return _code(name, search, sources, cloudpickle.dumps(search))
    except (pickle.PicklingError, TypeError, AttributeError) as error:
        mend = "Make what it needs inside the function, or put it in a module."
        raise BadValueError(f"'{name}' cannot be sent to the workers ({error}).", mend) from None


@contextmanager
def importable(sources: Mapping[str, Source]) -> Iterator[None]:
    """Meanwhile these modules are imported afresh, from their texts."""
    hidden = {name: sys.modules.pop(name) for name in sources if name in sys.modules}
    sys.meta_path.insert(0, importer := Importer(sources))
    try:
        yield
    finally:
        sys.meta_path.remove(importer)
        for name in sources:
            sys.modules.pop(name, None)
        sys.modules.update(hidden)


class Importer(importlib.abc.MetaPathFinder, importlib.abc.SourceLoader):  # type: ignore[misc, unused-ignore]
    def __init__(self, sources: Mapping[str, Source]) -> None:
        self._sources = sources

    def find_spec(self, name: str, *where: object) -> importlib.machinery.ModuleSpec | None:
        return importlib.util.spec_from_loader(name, self) if name in self._sources else None

    def get_filename(self, name: str) -> str:
        return self._sources[name].path

    def get_data(self, path: str) -> bytes:
        return dict(self._sources.values()).get(path) or b""


def has_importer() -> bool:
    return any(isinstance(finder, Importer) for finder in sys.meta_path)


def _unwrapped(search: Any) -> Any:
    """The function or class that has the code."""
    while isinstance(search, partial):
        search = search.func
    return search if hasattr(search, "__name__") else type(search)


def _code(name: str, search: Any, sources: dict[str, Source], pickled: bytes | None) -> Code:
    file, texts = "", [source.text for _, source in sorted(sources.items())]
    with suppress(TypeError, OSError):
        file = inspect.getfile(_unwrapped(search))
        if not sources and _unwrapped(search).__module__ != "__main__":
            texts = [Path(file).read_bytes()]
    # Git changes line ends from one system to another.
    content = b"\0".join([*(text.replace(b"\r\n", b"\n") for text in texts), pickled or b""])
    return Code(name, sources, pickled, file, hashlib.sha256(content).hexdigest())


def _collect(module: str, folder: Path, sources: dict[str, Source]) -> None:
    """Add the module if it lies in the folder, with its packages and whatever there it imports."""
    parts = module.split(".")
    if module in sources or parts[0] in _NEVER_SENT or not all(map(str.isidentifier, parts)):
        return
    place = folder.joinpath(*parts)
    path = next((one for one in (place / "__init__.py", place.with_suffix(".py")) if one.is_file()), None)
    if path is None:
        return
    sources[module] = Source(str(path), path.read_bytes())
    for count in range(1, len(parts)):
        _collect(package := ".".join(parts[:count]), folder, sources)
        sources.setdefault(package, Source(str(folder.joinpath(*parts[:count], "__init__.py")), b""))
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    with suppress(SyntaxError, ValueError, ImportError):  # Importing it will say what is wrong.
        for imported in _imports(sources[module].text, package):
            _collect(imported, folder, sources)


def _imports(text: bytes, package: str) -> Iterator[str]:
    for node in ast.walk(ast.parse(text)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (base := importlib.util.resolve_name("." * node.level + (node.module or ""), package))
            yield from (f"{base}.{alias.name}" for alias in node.names)
