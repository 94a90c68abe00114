"""What a study's job gives. Its failure is a record too, so that the other jobs go on."""

from collections.abc import Callable
from typing import Any

Record = dict[str, Any]
"""In JSON's types. A job that failed holds its cause under "error"."""

Job = Callable[[], Record]


def attempt(job: Job) -> Record:
    try:
        return job()
    except Exception as error:
        return failure(error)


def failure(error: BaseException, place: str = "") -> Record:
    return {"error": " ".join(f"{type(error).__name__}{place}: {error}".split())}
