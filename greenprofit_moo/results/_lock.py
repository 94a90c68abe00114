"""One command at a time in a folder. The system frees the lock when its process ends, however it ends."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from greenprofit_moo.errors import Fault, InputError
from greenprofit_moo.formats._files import check_writable, remove_folder

_LOCK = ".lock"
_SCRATCH = ".partial-" + "[0-9a-f]" * 8 + "*"
_HIDDEN_ON_WINDOWS = ("desktop.ini", "thumbs.db")


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Make the folder if need be, and keep other commands out. What a killed one left half written goes."""
    _make_writable(folder)
    with ExitStack() as stack:
        if _lock(folder, stack):
            for scratch in folder.glob(_SCRATCH):
                with suppress(OSError):
                    remove_folder(scratch) if scratch.is_dir() else scratch.unlink()
        yield


def looks_empty(folder: Path) -> bool:
    """To a user, who does not see hidden files. No result has the name of one."""
    return all(
        path.name.startswith(".") or path.name.lower() in _HIDDEN_ON_WINDOWS for path in folder.iterdir()
    )


def _make_writable(folder: Path) -> None:
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(Fault(str(folder), "is a file.", "Name a folder."))
        folder.mkdir(parents=True, exist_ok=True)
        check_writable(folder)
    except OSError as error:
        problem = f"cannot be written to ({error.strerror})."
        raise InputError(Fault(str(folder), problem, "Name another folder.")) from None


def _lock(folder: Path, stack: ExitStack) -> bool:
    """Until the stack is closed. False on a file system that has no locks, as some network drives."""
    from filelock import FileLock, Timeout

    lock = FileLock(path := folder / _LOCK, timeout=0)
    try:
        lock.acquire()
        while not path.exists():  # The last holder removed the file just as we had opened it.
            lock.release()
            lock.acquire()
    except Timeout:
        mend = "Wait for it, or name another folder."
        raise InputError(Fault(str(folder), "another command is at work in it.", mend)) from None
    except (NotImplementedError, OSError):
        _remove(path)
        return False
    stack.callback(lock.release)
    stack.callback(_remove, path)
    return True


def _remove(path: Path) -> None:
    with suppress(OSError):  # On Windows it cannot go while it is open, and the release removes it.
        path.unlink()
