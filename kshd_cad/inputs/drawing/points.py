"""A polygon from a table of x and y, saved in any of the ways that other tables are."""

import re
from statistics import median_high

import numpy as np

from kshd_cad._errors import Refusal
from kshd_cad.inputs import table, units
from kshd_cad.inputs.drawing.sheet import DrawingError, Sheet, require_few_points
from kshd_cad.inputs.header import Quantity, quantity_of

POLAR = "polar"  # the cause of a refusal of a table that holds angles
_FEWEST_POINTS = 3
_OPEN_STEPS = 4  # a path is open if its ends are so many times further apart than any two rows in turn


def read_points(key: str, text: str) -> Sheet:
    """The closed polygon through the rows in their order. It has a unit only if the header or the cells name one."""
    filled = [
        (number, line.strip(" ")) for number, line in enumerate(text.split("\n"), 1) if line.strip(table._NO_CONTENT)
    ]
    lines = [(number, line) for number, line in filled if not table._COMMENT.match(line)]
    require_few_points(len(lines))
    separator = table.separator_of([line for _, line in lines])
    rows = table._rows(lines, separator)
    # A row with a number in either column is data, so that a damaged first point is refused and not taken for a header.
    is_data = [
        any(map(table._number, cells[:2])) and separator in line
        for (_, cells), (_, line) in zip(rows, lines, strict=True)
    ]
    rows = rows[is_data.index(True) :] if any(is_data) else []
    rows = _x_and_y(rows)
    numbers = table._numbers(key, rows)
    if len(numbers) < _FEWEST_POINTS:
        raise DrawingError(f"has {len(numbers)} rows of two numbers; a shape needs at least {_FEWEST_POINTS}")
    header = "\n".join([line for number, line in filled if number < rows[0][0]][-2:]).lower()
    if quantity_of(re.sub("[,;\n]", " ", header)) is Quantity.RADIUS and not _has_word("x|х", header):
        raise Refusal(key, "its header says that it holds radii, not x and y", cause=POLAR)
    points = np.array(numbers, float) @ [1, 1j]
    if header and (np.diff(points.real) == 1).all() and not re.match(r"\W*[xyху]", header.rpartition("\n")[2]):
        raise DrawingError("has only one column beside the numbers of its rows, and needs x and y")
    if re.findall(r"(?<![^\W\d_])[xy](?![^\W\d_])", header)[-2:] == ["y", "x"]:
        points = 1j * points.conj()
    if abs(points[-1] - points[0]) > _OPEN_STEPS * np.abs(np.diff(points)).max():
        raise DrawingError("is an open path: its last row is far from its first; repeat the first row to close it")
    return Sheet([np.append(points, points[0])], _unit(key, header, separator, rows[0][1][0]))


def _x_and_y(rows: list[tuple[int, list[str]]]) -> list[tuple[int, list[str]]]:
    """The rows without a constant Z, as CAD programs add, and without a column that numbers or names the points."""
    if len(rows) > 1 and rows[0][1] == ["0", "1"] and len(rows[1][1]) > 2:  # how pandas heads unnamed columns
        rows = rows[1:]
    width = median_high(len(cells) for _, cells in rows) if rows else 0
    columns = list(zip(*(cells for _, cells in rows if len(cells) >= width), strict=False))
    while len(columns) > 2 and len(set(columns[-1])) == 1:
        columns.pop()
        rows = [(number, cells[: len(columns)]) for number, cells in rows]
    for index, kept in ((0, slice(1, None)), (-1, slice(len(columns) - 1))):
        if len(columns) > 2 and _are_labels(columns[index]):
            if table._number(columns[index][0]) and not table._number(last := columns[index][-1]):
                raise DrawingError(f"ends with a row that has {last[:40]!r} for its number; keep only the points")
            return [(number, cells[kept]) for number, cells in rows]
    return rows


def _are_labels(cells: tuple[str, ...]) -> bool:
    """Whether these are names, or whole numbers that rise. The last may repeat the first."""
    numbers = [table._number(cell) for cell in cells[:-1]]
    if not all(numbers):
        return not any(numbers)
    values = np.array(numbers, float)
    return bool((np.diff(values) > 0).all() and not (values % 1).any())


def _unit(key: str, header: str, separator: str, cell: str) -> float | None:
    """The unit in mm that the headings, the title or a cell name."""
    title, _, names = header.rpartition("\n")
    headings = [names] if separator == " " else table._cells(names, separator)
    of_x_or_y = [each for each in headings if _has_word("[xyху]", each)]
    sizes = {units.size_of(key, each, units.LENGTHS) for each in of_x_or_y} - {None}
    if len(sizes) > 1:
        raise DrawingError("has x and y in different units; convert one of them")
    for text in (cell, *headings, *table._cells(title, separator)[-1:], units.title_unit(header)):
        sizes = sizes or {*units.sizes_in(text, units.LENGTHS)}
    return sizes.pop() if sizes else None


def _has_word(pattern: str, text: str) -> bool:
    return bool(re.search(rf"(?<![^\W\d_])({pattern})(?![^\W\d_])", text))
