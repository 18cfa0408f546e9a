"""Runs jobs on this machine's cores, or on a Dask cluster. Either way a crash costs only its own job."""

import multiprocessing
import threading
from collections.abc import Callable, Generator, Mapping
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from typing import TypeVar

from loky import BrokenProcessPool

from kshd_cad._errors import KshdError
from kshd_cad.pipeline.sweep.variants import Outcome
from kshd_cad.solids.worker import Worker

Key = TypeVar("Key")
Job = Callable[[], Outcome]

_CONNECT_WAIT = 10  # seconds after which a scheduler that does not answer counts as unreachable
_IDLE_WAIT = 30  # seconds after which a Dask worker's own process ends

_DIED = Outcome("crashed", "its process died; it may have run out of memory")
_on_this_thread = threading.local()


def _outcome(future: Future[Outcome]) -> Outcome:
    try:
        return future.result()
    except BrokenProcessPool:
        return _DIED
    except Exception as error:
        return Outcome.of_crash(error)


def run_locally(jobs: Mapping[Key, Job], count: int) -> Generator[tuple[Key, Outcome], None, None]:
    """Run the jobs in `count` processes, and yield each as it finishes. Closing the generator ends the processes."""
    waiting = list(jobs.items())[::-1]
    workers = [Worker() for _ in range(min(count, len(jobs)))]
    idle = list(workers)
    running: dict[Future[Outcome], tuple[Key, Worker]] = {}
    try:
        while waiting or running:
            while waiting and idle:
                (key, job), worker = waiting.pop(), idle.pop()
                running[worker.submit(job)] = key, worker
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                key, worker = running.pop(future)
                idle.append(worker)
                yield key, _outcome(future)
    finally:
        for worker in workers:
            worker.stop(at_once=worker not in idle)


def _apart(job: Job) -> Outcome:
    """Run a job on a Dask worker. Its threads would share one GIL and one CAD kernel, so each gets a process."""
    if not hasattr(_on_this_thread, "worker"):
        # A daemon may have no children, lest they outlive it. These watch their parent, and end with it.
        multiprocessing.current_process().daemon = False
        _on_this_thread.worker = Worker(_IDLE_WAIT)
    return _outcome(_on_this_thread.worker.submit(job))


def run_on_dask(
    jobs: Mapping[Key, Job], address: str, tell: Callable[[str], None]
) -> Generator[tuple[Key, Outcome], None, None]:
    """Run the jobs on a cluster, and yield each as it finishes. Closing the generator cancels the rest."""
    from distributed import Client, as_completed

    try:
        client = Client(address, timeout=_CONNECT_WAIT, set_as_default=False)
    except (OSError, ValueError, TypeError) as error:
        raise KshdError(f"cannot reach a Dask scheduler at {address!r}: {error}") from None
    with client:
        try:
            if not client.nthreads():
                tell("Waiting for a worker to join the scheduler")
            keys = {client.submit(_apart, job, pure=False): key for key, job in jobs.items()}
            for future in as_completed(keys, loop=client.loop):
                outcome = Outcome.of_crash(future.exception()) if future.status == "error" else future.result()
                yield keys.pop(future), outcome
                future.release()  # frees the worker's copy of a build's files
        except (OSError, CancelledError) as error:
            raise KshdError(f"lost the Dask scheduler at {address} ({error}); run the sweep again to resume") from None
