"""A sheet's frame, title block and tables, and the choice of its paper and scale."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import dot
from kshd_cad.output.sheets.marks import GAP, mm, ring
from kshd_cad.output.sheets.sketch import LINE_HEIGHT, TEXT, Sketch, box, wrapped

COLUMN = 170.0  # mm: the width of the title block, and of the tables over it
_PAPERS = {"A3": 420 + 297j, "A2": 594 + 420j, "A1": 841 + 594j, "A0": 1189 + 841j}
_SCALES = (10, 5, 2, 1, 1 / 2, 1 / 5, 1 / 10, 1 / 20, 1 / 50, 1 / 100, 1 / 200, 1 / 500, 1 / 1000)  # after ISO 5455
_MARGIN, _FILING_MARGIN = 10.0, 20.0  # mm outside the frame; the wider is on the left
_SPACE = 6.0  # mm round each view and table
_SMALL, _TITLE = 2.0, 1.8 * TEXT  # mm: the size of the font of a field's name, and of the title
_FIELDS = 3  # in a row of the title block

Row = Sequence[str]
"""A table's cells. A row of one cell runs across all the columns."""


class Sheet(NamedTuple):
    sketch: Sketch
    paper: complex  # its width and height in mm


def table(heading: str, shares: Sequence[float], rows: Sequence[Row]) -> list[Sketch]:
    """A table as one sketch for each row, so that it can run on in another column. `shares` divide its width."""
    edges = COLUMN * np.append(0, np.cumsum(shares)) / sum(shares)
    sketches = [_row(row, edges if len(row) > 1 else edges[[0, -1]]) for row in rows]
    sketches[0].text(heading, GAP + 1j * TEXT, size=1.2 * TEXT)
    sketches[0].lines([np.full(2, 3j * TEXT)], "thin")  # keeps room over the heading
    return sketches


def notes_table(notes: Sequence[str]) -> list[Sketch]:
    return table("Notes", (1,), [[f"{number}. {note}"] for number, note in enumerate(notes, 1)])


def _row(cells: Row, edges: Sequence[float], names: Row = (), size: float = TEXT) -> Sketch:
    """Boxes of wrapped text that hang from y = 0. Each may have a small name over its text."""
    sketch, pitch, top = Sketch(), LINE_HEIGHT * size, GAP / 2 + bool(names) * LINE_HEIGHT * _SMALL
    texts = [wrapped(cell, width - 3 * GAP, size) for cell, width in zip(cells, np.diff(edges), strict=True)]
    height = top + pitch * max(map(len, texts)) + GAP / 2
    for name, left in zip(names, edges, strict=False):
        sketch.text(name, complex(left + 1.5 * GAP, -_SMALL), size=_SMALL)
    for lines, left, right in zip(texts, edges, edges[1:], strict=False):
        sketch.lines([box(left - 1j * height, right)], "thin")
        for number, line in enumerate(lines):
            sketch.text(line, complex(left + 1.5 * GAP, -top - pitch * (number + 0.5)), size=size)
    return sketch


def _title_block(title: str, fields: Mapping[str, str]) -> Sketch:
    """The title across the top, and the fields in rows of three. The last cell holds the projection's symbol."""
    block, edges = _row([title], (0, COLUMN), size=_TITLE), np.linspace(0, COLUMN, _FIELDS + 1).tolist()
    cells = [*fields.items(), ("First angle", "")]
    for first in range(0, len(cells), _FIELDS):
        names, values = zip(*cells[first : first + _FIELDS], strict=True)
        top = block.bounds[0].imag
        block.add(_row(values, edges[: len(names) + 1], names), 1j * top)
    bottom = block.bounds[0].imag
    _first_angle_symbol(block, complex((len(names) - 0.4) * edges[1], (top + bottom) / 2))
    block.lines([box(1j * bottom, COLUMN)], "outline")
    return block


def _first_angle_symbol(sketch: Sketch, at: complex) -> None:
    """A cone from the side, and on its right the view from its narrow end."""
    small, large = 1.5, 3.0
    cone = np.array([-8 - 1j * small, -2 - 1j * large, -2 + 1j * large, -8 + 1j * small, -8 - 1j * small])
    sketch.lines([at + cone, ring(at + 4, small), ring(at + 4, large)], "outline")
    sketch.line(at - 9, at + 8, pen="center")


def _scale_text(scale: float) -> str:
    return f"{mm(scale)}:1" if scale >= 1 else f"1:{mm(1 / scale)}"


def laid_out(
    title: str,
    fields: Mapping[str, str],
    rows: Sequence[Sketch],
    views: Callable[[float], Sequence[Sketch]],
    extent: float,
    least_scale: float,
) -> Sheet:
    """The smallest sheet that holds the tables' `rows` and the `views`, at the greatest scale that fits.

    `extent` is the least size in mm of the largest view's subject. Only A0 takes a scale under `least_scale`.
    """
    drawn: dict[float, Sequence[Sketch]] = {}
    for name, paper, scale in _choices(extent, least_scale):
        sheet = Sketch()
        low, high = complex(_FILING_MARGIN, _MARGIN), paper - complex(_MARGIN, _MARGIN)
        sheet.lines([box(low, high)], "outline")
        block = _title_block(title, {**fields, "Scale": _scale_text(scale), "Sheet": f"{name}, sizes in mm"})
        height = -block.bounds[0].imag
        sheet.add(block, complex(high.real - COLUMN, low.imag + height))
        right = _add_rows(sheet, rows, low, high, height)
        if scale not in drawn:
            drawn[scale] = views(scale)
        if _add_views(sheet, drawn[scale], low, complex(right, high.imag)):
            return Sheet(sheet, paper)
    raise AssertionError("every design's sizes and counts are bounded far below what fills the largest sheet")


def _choices(extent: float, least_scale: float) -> Iterator[tuple[str, complex, float]]:
    for name, paper in _PAPERS.items():
        for scale in _SCALES:
            if scale * extent < paper.real - COLUMN and (scale >= least_scale or name == "A0"):
                yield name, paper, scale


def _add_rows(sheet: Sketch, rows: Sequence[Sketch], low: complex, high: complex, block_height: float) -> float:
    """Fill columns from the right, each from the top down. Returns the left edge of the last."""
    left, top, floor = high.real - COLUMN, high.imag, low.imag + block_height + _SPACE
    for row in rows:
        bottom_left, top_right = row.bounds
        height = (top_right - bottom_left).imag
        if top - height < floor:
            left, top, floor = left - COLUMN - _SPACE, high.imag, low.imag
        sheet.add(row, complex(left, top - top_right.imag))
        top -= height
    return left


def _add_views(sheet: Sketch, views: Sequence[Sketch], low: complex, high: complex) -> bool:
    """Lay the views in columns within a rectangle, and say whether they fit. In a column they share the line x = 0."""
    room, column_views = high - low, [list[Sketch]()]
    for view in views:
        if column_views[-1] and _gap(room.imag, [*column_views[-1], view], 1j) < _SPACE:
            column_views.append([])
        column_views[-1].append(view)
    gaps = [_gap(room.imag, each, 1j) for each in column_views]
    columns = [_in_line(each, gap, -1j) for each, gap in zip(column_views, gaps, strict=True)]
    across = _gap(room.real, columns, 1)
    if min(across, *gaps) < _SPACE / 2:
        return False
    sheet.add(_in_line(columns, across, 1), complex(low.real, high.imag))
    return True


def _gap(length: float, sketches: Sequence[Sketch], way: complex) -> float:
    """The equal gaps between and round sketches that stand in a line of this length."""
    return (length - sum(np.ptp(dot(way, np.array(each.bounds))) for each in sketches)) / (len(sketches) + 1)


def _in_line(sketches: Sequence[Sketch], gap: float, way: complex) -> Sketch:
    """The sketches one after another from the origin, each after a gap."""
    line, reached = Sketch(), 0.0
    for sketch in sketches:
        start, end = sorted(dot(way, np.array(sketch.bounds)))
        line.add(sketch, way * (reached + gap - start))
        reached += gap + end - start
    return line
