"""A job's way to a worker and back. Both travel as bytes, so a fault in either is that job's alone."""

import pickle
import threading
import traceback
from collections.abc import Callable, Sequence
from functools import cache, partial
from typing import Any

MOST_SHARED = 8
"""A worker keeps so many shared values, and forgets the one that was used longest ago."""

_shared: dict[str, Callable[[], Any]] = {}
_sharing = threading.Lock()
_serving = threading.local()


class _WorkerTracebackError(Exception):
    """The cause of an error that was raised in a worker: where it happened there."""


def request_for(job: Callable[..., Any]) -> bytes:
    return pickle.dumps(job, pickle.HIGHEST_PROTOCOL)


def perform(request: bytes, keys: Sequence[str], *pickled: bytes) -> bytes:
    """In a worker. A shared value that it still has need not come with its bytes."""
    _serving.now = True
    try:
        values = _recall(keys, pickled)
        return pickle.dumps((pickle.loads(request)(*values), None), pickle.HIGHEST_PROTOCOL)
    except (Exception, SystemExit) as error:
        return pickle.dumps((_portable(error), traceback.format_exc()))
    finally:
        _serving.now = False


def result_in(reply: bytes) -> Any:
    outcome, trace = pickle.loads(reply)
    if trace is None:
        return outcome
    raise outcome from _WorkerTracebackError(f"\n{trace}")


def is_worker() -> bool:
    return getattr(_serving, "now", False)


def keep_latest(kept: dict[str, Any], key: str, value: Any) -> None:
    """A worker and its sender follow this one rule, so that the sender knows what the worker has."""
    kept.pop(key, None)
    kept[key] = value
    if len(kept) > MOST_SHARED:
        del kept[next(iter(kept))]


def _recall(keys: Sequence[str], pickled: Sequence[bytes]) -> list[Any]:
    """All are kept before any is unpickled, which may fail: they will not be sent again."""
    with _sharing:
        for key, value in zip(keys, pickled, strict=True):
            keep_latest(_shared, key, _shared.get(key) or cache(partial(pickle.loads, value)))
        return [_shared[key]() for key in keys]


def _portable(error: BaseException) -> BaseException:
    """Some errors cannot be pickled or rebuilt. And a job's `sys.exit` must not end the caller."""
    if isinstance(error, Exception):
        try:
            pickle.loads(pickle.dumps(error))
            return error
        except Exception:
            pass
    return RuntimeError(f"{type(error).__name__}: {error}")
