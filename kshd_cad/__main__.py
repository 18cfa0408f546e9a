"""The `kshd` program: the commands of `cli`, in a process that is theirs alone."""

from __future__ import annotations

import atexit
import gc
import os
import sys

from kshd_cad import cli
from kshd_cad.solids.worker import SELDOM


def main() -> None:
    """Run the command, and end the process. Exit handlers that were registered before this call do not run."""
    status = None

    def end_at_once() -> None:
        """Python would go on to free its objects one by one, which takes a twentieth of a build's time."""
        if isinstance(status, int):
            sys.stdout.flush()
            sys.stderr.flush()
            os._exit(status)

    _fill_closed_streams()
    atexit.register(end_at_once)  # before any library registers its own tidying up, so that this runs after them
    gc.set_threshold(SELDOM)  # or a build would end by restoring Python's own rate, and with a long collection
    try:
        cli.main()
    except SystemExit as stop:
        status = stop.code
        raise


def _fill_closed_streams() -> None:
    """Put the null device in place of each standard stream that the caller closed. A worker needs all three."""
    for name, mode in (("stdin", "r"), ("stdout", "w"), ("stderr", "w")):  # in this order, each gets its own number
        if getattr(sys, name) is None:
            descriptor = os.open(os.devnull, os.O_RDWR)
            os.set_inheritable(descriptor, True)
            setattr(sys, name, os.fdopen(descriptor, mode))


if __name__ == "__main__":
    main()
