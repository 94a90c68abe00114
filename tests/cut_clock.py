"""A clock for the exact method that stands still, and jumps when it has been read so many times."""

import itertools
import time
from contextlib import contextmanager
from types import SimpleNamespace
from unittest.mock import patch

from greenprofit_moo.exact import _clock

LIMIT = 60
"""As a time limit, each jump just passes it; and HiGHS's own clock never reaches it."""


@contextmanager
def cut_after(readings, jumps=None):
    counter = itertools.count()

    def now():
        passed = next(counter) // readings
        return (LIMIT + 1.0) * (passed if jumps is None else min(passed, jumps))

    with patch.object(_clock, "time", SimpleNamespace(**vars(time) | {"perf_counter": now})):
        yield
