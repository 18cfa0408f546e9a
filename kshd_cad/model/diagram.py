"""A circuit as plain data. Places are `(x, y)` in pixels from the top left."""

from typing import NamedTuple

Point = tuple[float, float]


class Box(NamedTuple):
    """A component. The first of its lines of text is its name."""

    corner: Point
    size: Point
    lines: tuple[str, ...]


class Wire(NamedTuple):
    """A lead from box to box. `terminals` are the names that are written at its two ends, inside the boxes."""

    points: tuple[Point, ...]
    color: str
    terminals: tuple[str, str] = ("", "")


class Diagram(NamedTuple):
    name: str  # of its picture's file
    size: tuple[int, int]
    boxes: tuple[Box, ...]
    wires: tuple[Wire, ...]
