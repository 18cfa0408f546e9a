"""Work that runs in a process of its own, so that it never holds up the page and can be dropped at any moment.

Each process is forked from one that has the libraries loaded already. Where there is no fork, it loads them itself.
"""

import asyncio
import json
import multiprocessing
import signal
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from typing import Any

import psutil

from kshd_cad._errors import DesignError, KshdError

Message = dict[str, Any]
"""Plain data for the page, whose "type" says what it holds."""

_GRACE = 3.0  # seconds in which a build may tidy its folder before it is killed

_context: Any = multiprocessing.get_context("spawn")
if "forkserver" in multiprocessing.get_all_start_methods():
    _context = multiprocessing.get_context("forkserver")
    _context.set_forkserver_preload(["kshd_cad.designer.preload"])


class Job:
    """Runs the named function of `stages`, and hands its messages to `receive` in the event loop.

    The last message is of the type "done", "refusal" or "failure". None arrives after `stop`.
    """

    def __init__(self, name: str, arguments: tuple[Any, ...], receive: Callable[[Message], None]) -> None:
        self._receive, self._loop, self._is_stopped = receive, asyncio.get_running_loop(), False
        self._reader, self._writer = _context.Pipe(duplex=False)
        self._process = _context.Process(target=_work, args=(name, arguments, self._writer))
        threading.Thread(target=self._listen, daemon=True).start()

    def stop(self, wait: bool = False) -> None:
        self._is_stopped = True
        if self._process.is_alive():  # the id of one that has ended may by now be another program's
            self._process.terminate()
            if wait:
                self._process.join(_GRACE)

    def _listen(self) -> None:
        last: Message = {"type": "failure", "reason": "The worker process ended unexpectedly."}
        with suppress(EOFError, OSError), self._reader:
            with self._writer:
                self._process.start()
            if self._is_stopped:
                self.stop()
            while (message := json.loads(self._reader.recv_bytes()))["type"] not in ("done", "refusal", "failure"):
                self._post(message)
            last = message
        self._post(last)

    def _post(self, message: Message) -> None:
        with suppress(RuntimeError):  # the loop has closed
            self._loop.call_soon_threadsafe(self._deliver, message)

    def _deliver(self, message: Message) -> None:
        if not self._is_stopped:
            self._receive(message)


def end_all_processes() -> None:
    """Kill the process that the jobs are forked from, and all that came from it. A browser that we opened stays."""
    for child in psutil.Process().children():
        with suppress(psutil.Error):
            if any(word.startswith("from multiprocessing.") for word in child.cmdline()):
                for process in (*child.children(recursive=True), child):
                    with suppress(psutil.NoSuchProcess):
                        process.kill()


def _work(name: str, arguments: tuple[Any, ...], writer: Any) -> None:
    def send(message: Message) -> None:
        writer.send_bytes(json.dumps(message).encode())

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then stops its jobs
    with suppress(BrokenPipeError):
        try:
            getattr(import_module("kshd_cad.designer.stages"), name)(send, *arguments)
            send({"type": "done"})
        except DesignError as error:
            send({"type": "refusal", "key": error.key, "reason": error.reason, "remedy": error.remedy})
        except KshdError as error:
            send({"type": "failure", "reason": str(error)})
        except BrokenPipeError:
            raise
        except Exception as error:
            traceback.print_exc()
            send({"type": "failure", "reason": f"{type(error).__name__}: {error}. The terminal has the traceback."})
