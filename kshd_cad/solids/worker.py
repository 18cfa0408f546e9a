"""A worker process, whether it runs the CAD kernel or a sweep's variants."""

import os
import shutil
import signal
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from multiprocessing.util import Finalize
from tempfile import mkdtemp
from typing import Any

import psutil
from loky import BrokenProcessPool, ProcessPoolExecutor

# A worker's environment. Each core has a process already, so the libraries' own threads would only compete.
ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_EXIT_FIRST = 100  # a priority at exit that stops a worker before the queues that it needs are closed
_ORPHAN_POLL = 0.3  # seconds between looks at the parent


class Worker:
    """One process, which is started again if it has died. In a shared pool a crash would take other jobs with it."""

    def __init__(self, idle_wait: float | None = None) -> None:
        """The process ends after `idle_wait` seconds without a job, or else with this one."""
        self._idle_wait = idle_wait
        # A process that is killed cannot remove its temporary files, so they go into a folder that this one owns.
        self._scratch = mkdtemp(prefix="kshd-")
        self._pool = self._new_pool()
        # Within a worker of another pool, atexit does not run, and its exit would wait for this process for ever.
        self._at_exit = Finalize(None, self.stop, exitpriority=_EXIT_FIRST)

    def _new_pool(self) -> ProcessPoolExecutor:
        environment = ONE_THREAD | {"TMPDIR": self._scratch}
        return ProcessPoolExecutor(
            1, timeout=self._idle_wait, initializer=start_worker, initargs=(os.getpid(),), env=environment
        )

    def submit(self, *call: Any) -> Future:
        """Queue a function with its arguments."""
        try:
            return self._pool.submit(*call)
        except BrokenProcessPool:
            self._pool = self._new_pool()
            return self._pool.submit(*call)

    def stop(self, at_once: bool = True) -> None:
        self._at_exit.cancel()
        self._pool.shutdown(kill_workers=at_once)
        shutil.rmtree(self._scratch, ignore_errors=True)


def start_worker(parent: int) -> None:
    """Leave Ctrl-C to the process with the id `parent`, and end this one if that one is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with, args=(parent,), daemon=True).start()


def _end_with(parent: int) -> None:
    """`os.getppid` would not do: on Windows it goes on naming a parent that has died."""
    with suppress(psutil.NoSuchProcess):
        process = psutil.Process(parent)
        while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
            time.sleep(_ORPHAN_POLL)
    psutil.Process().kill()
