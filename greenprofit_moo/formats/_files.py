"""Files that appear whole or not at all, also on Windows, where an open file cannot be replaced.

Nothing here uses `tempfile`. On Windows it tries almost for ever in a folder without write access, and what
is made in its folders stays hidden from other users after a move.
"""

import errno
import os
import shutil
import stat
import time
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

CLOSE_IT = "Close it in Excel or whatever has it open"
# A virus scanner or a sync client holds a new file for a moment.
_PAUSES = (0.02, 0.1, 0.4)


def scratch_name(folder: Path, suffix: str = "") -> Path:
    return folder / f".partial-{uuid.uuid4().hex[:8]}{suffix}"


@contextmanager
def whole_file(target: Path) -> Iterator[Path]:
    """Yield a scratch path with the target's suffix; it replaces the target if the block succeeds."""
    scratch = scratch_name(target.parent, target.suffix)
    try:
        yield scratch
        try:
            move(scratch, target)
        except PermissionError as error:
            raise PermissionError(error.errno, f"{error.strerror}. {CLOSE_IT}", str(target)) from error
    except OSError as error:
        # A full disk names no file, and the scratch name means nothing to the user.
        if error.errno and error.filename in (None, scratch, str(scratch)):
            error.filename, error.filename2 = str(target), None
        raise
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def scratch_folder(parent: Path) -> Iterator[Path]:
    folder = scratch_name(parent)
    folder.mkdir()
    try:
        yield folder
    finally:
        remove_folder(folder)


def remove_folder(folder: Path) -> None:
    """As far as it can be removed."""
    shutil.rmtree(folder, ignore_errors=True)
    if folder.exists():  # Windows does not delete a file that is marked read-only
        for path in folder.rglob("*"):
            with suppress(OSError):
                path.chmod(stat.S_IRWXU)
        shutil.rmtree(folder, ignore_errors=True)


def check_writable(folder: Path) -> None:
    """Raise an OSError if no file can be made in the folder."""
    probe = scratch_name(folder)
    probe.open("xb").close()
    with suppress(OSError):
        probe.unlink()


def is_locked(path: Path) -> bool:
    """Whether a file is there that cannot be replaced now. It is left as it is."""
    try:
        os.replace(path, path)
    except OSError as error:
        return isinstance(error, PermissionError)
    try:
        path.open("r+b").close()
    except OSError as error:
        # A file that merely lacks write permission can still be moved away.
        return error.errno == errno.EPERM or (error.errno == errno.EACCES and os.access(path, os.W_OK))
    return False


def move(source: Path, target: Path) -> None:
    for pause in _PAUSES:
        with suppress(PermissionError):
            return os.replace(source, target)
        time.sleep(pause)
    os.replace(source, target)


def move_together(moves: Sequence[tuple[Path, Path]]) -> None:
    """Make each move from a source to a free target. If one fails, undo the others as far as possible."""
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            move(source, target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            with suppress(OSError):
                if not source.exists():
                    move(target, source)
        raise
