"""The program, run in this process."""

import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple
from unittest.mock import patch

import pytest

from greenprofit_moo.cli._app import main


class Printed(NamedTuple):
    """Each on one line, so that a test need not know where the lines break."""

    out: str
    err: str


def greenprofit(*arguments, status=0):
    out, err = io.StringIO(), io.StringIO()
    with (
        patch.object(sys, "argv", ["greenprofit", *map(str, arguments)]),
        # After Ctrl-C it leaves at once if other threads are alive, as earlier tests' may be.
        patch("os._exit", sys.exit),
        redirect_stdout(out),
        redirect_stderr(err),
        pytest.raises(SystemExit) as stop,
    ):
        main()
    printed = Printed(*(" ".join(stream.getvalue().split()) for stream in (out, err)))
    assert stop.value.code == status, printed
    return printed
