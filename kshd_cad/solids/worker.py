"""What every worker process does first, whether it runs the CAD kernel or a sweep's variants."""

from __future__ import annotations

import atexit
import os
import signal
import threading
import time
from contextlib import suppress

EXIT_FIRST = 100  # a priority at exit that stops a worker before the queues that it needs are closed
# A worker's environment. Each core has a process already, so the libraries' own threads would only compete.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
# New objects between two garbage collections. A build makes few cycles, and Python's own rate costs it 5 %.
SELDOM = 500_000

_ORPHAN_POLL = 0.3  # seconds between looks at the parent: an orphan ends soon, and the looks cost nothing


def start_worker(parent: int) -> None:
    """Leave Ctrl-C to the process with the id `parent`, and end this one if that one is killed."""
    atexit.register(os._exit, 0)  # unloading the kernel would keep the parent waiting for a second
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """`os.getppid` would not do: on Windows it goes on naming a parent that has died."""
    import psutil  # every command imports this module, and only a worker needs that one

    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_ORPHAN_POLL)
    os._exit(1)
