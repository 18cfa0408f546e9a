"""Runs the CAD kernel in a process of its own, which later builds reuse.

The kernel holds the GIL and takes seconds to load, so this puts the second core to work. A crash
in it then also becomes a message that names the part.
"""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from typing import Any, TypeVar

from loky import BrokenProcessPool

from kshd_cad._errors import KernelError, KshdError
from kshd_cad.solids.worker import Worker

_Result = TypeVar("_Result")
Wait = Callable[[], _Result]
"""Waits for a job, and returns its result."""

_worker = cache(Worker)  # a second process would spend longer on loading the kernel than most builds could save


def require_cadquery() -> None:
    """Import CadQuery, or say which system libraries it lacks."""
    try:
        import cadquery  # noqa: F401
    except ImportError as error:
        if ".so" not in str(error):
            raise
        raise KshdError(
            f"CadQuery needs a system library, even without a display ({error}). "
            "On Debian or Ubuntu, install it with: sudo apt-get install libgl1 libx11-6"
        ) from None


class Kernel:
    """The kernel's process, as one run uses it. `running` gives one."""

    def __init__(self, scratch: str) -> None:
        self._scratch = scratch

    def start(self, job: str, *arguments: Any) -> Wait[Any]:
        """Queue a function of `jobs`. It goes by its name, since only the kernel's process imports that module.

        Arguments and results go by way of files. On a pipe, the kernel would wait for this process's GIL.
        """
        folder = Path(mkdtemp(dir=self._scratch))
        (folder / "arguments").write_bytes(pickle.dumps(arguments))
        (folder / "subject").write_text("its start")
        task = _worker().submit(_run, job, folder)

        def wait() -> Any:
            try:
                task.result()
            except BrokenProcessPool:
                subject = (folder / "subject").read_text(encoding="utf-8")
                raise KernelError(f"the CAD kernel crashed, or ran out of memory, at {subject}") from None
            return pickle.loads((folder / "result").read_bytes())

        return wait


def _run(job: str, folder: Path) -> None:
    at = partial((folder / "subject").write_text, encoding="utf-8")  # a file outlives a crash
    require_cadquery()
    function = getattr(import_module("kshd_cad.solids.jobs"), job)
    result = function(at, *pickle.loads((folder / "arguments").read_bytes()))
    (folder / "result").write_bytes(pickle.dumps(result))


@contextmanager
def running() -> Iterator[Kernel]:
    """Start loading the kernel at once. A run that fails takes its unfinished jobs with it."""
    _worker().submit(require_cadquery)
    with TemporaryDirectory(prefix="kshd-", ignore_cleanup_errors=True) as scratch:
        try:
            yield Kernel(scratch)
        except BaseException:
            _worker().stop()
            _worker.cache_clear()
            raise
