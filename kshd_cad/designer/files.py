"""A design file and the files beside it. This is the only writing that the designer does outside the output folder."""

import itertools
import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from kshd_cad._errors import OutputError


def stamps(paths: Iterable[Path]) -> dict[Path, tuple[int, ...]]:
    """The times and the size of each of these that is a file."""
    found: dict[Path, tuple[int, ...]] = {}
    for path in paths:
        with suppress(OSError, ValueError):  # a formula may be no path at all
            if path.is_file():
                status = path.stat()
                found[path] = (status.st_mtime_ns, status.st_ctime_ns, status.st_size)
    return found


def folders_of(paths: Iterable[Path]) -> set[Path]:
    """The nearest folder that exists above each path, and above the file that it leads to if it is a link."""
    folders: set[Path] = set()
    for path in paths:
        with suppress(OSError, ValueError):
            for each in (path, Path(os.path.realpath(path))):
                folders.update(itertools.islice(filter(os.path.isdir, each.parents), 1))
    return folders


def _numbered(wanted: Path) -> Iterator[Path]:
    yield wanted
    yield from (wanted.with_stem(f"{wanted.stem}-{number}") for number in itertools.count(2))


def free_path(wanted: Path) -> Path:
    """The path, or the first with a number in its name that no file has."""
    return next(path for path in _numbered(wanted) if not os.path.lexists(path))


def create(wanted: Path, content: bytes) -> Path:
    """Write a new file, never over another: if the name is taken, it gets a number. Returns the path."""
    for path in _numbered(wanted):
        if path.is_file() and path.suffix != ".toml" and path.read_bytes() == content:
            break  # the same drawing was dropped before
        if not os.path.lexists(path):
            with _writing(path), path.open("xb") as stream:
                stream.write(content)
            break
    return path


def replace(path: Path, content: bytes) -> None:
    """Replace a file's content all at once, so that a failure leaves the old. A link keeps leading to it."""
    path = path.resolve()
    if path.exists() and not os.access(path, os.W_OK):
        raise OutputError(f"cannot write {path}: it is read-only")
    draft = path.with_name(f".kshd-draft-{os.getpid()}")
    with _writing(path):
        try:
            draft.write_bytes(content)
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path)
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}") from None
