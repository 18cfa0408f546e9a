"""A design file and the files beside it. This is the only writing that the designer does outside the output folder."""

from __future__ import annotations

import itertools
import os
import re
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path, PureWindowsPath

from kshd_cad._errors import DesignError, OutputError
from kshd_cad.inputs.drawing.file import DRAWN_FORMATS

_LONGEST_STEM = 60  # characters, which any file system takes in any script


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


def is_copy_of(name: str, dropped: str) -> bool:
    """Whether a design's drawing of this `name` is what `keep_drawing` makes of a file named `dropped`."""
    wanted = _drawing_name(dropped)
    pattern = rf"{re.escape(wanted.stem)}(-\d+)?{re.escape(wanted.suffix)}"
    return bool(re.fullmatch(pattern, _drawing_name(name).name))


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


def keep_drawing(folder: Path, name: str, content: bytes) -> Path:
    """Write a dropped drawing into the folder, whatever path its name holds."""
    given = PureWindowsPath(name)  # it splits at either kind of slash
    if given.suffix.lower() not in (*DRAWN_FORMATS, ".csv"):
        raise DesignError(given.name, "is not a drawing; drop an SVG, DXF, PNG or JPEG file, or a CSV file of x and y")
    if not content:
        raise DesignError(given.name, "is empty")
    return create(folder / _drawing_name(name), content)


def _drawing_name(name: str) -> Path:
    given = PureWindowsPath(name)
    stem = re.sub(r"[^\w .-]", "_", given.stem)[:_LONGEST_STEM].strip(". ") or "drawing"
    return Path(f"{stem}{given.suffix.lower()}")


@contextmanager
def _writing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror}") from None
