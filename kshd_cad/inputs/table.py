"""Two columns of numbers against an angle in degrees, from CSV as people and spreadsheets save it."""

import csv
import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import reduce
from itertools import pairwise
from statistics import mode

import numpy as np

from kshd_cad._errors import DesignError, Refusal, Remedy
from kshd_cad.geometry.plane import Array
from kshd_cad.inputs.header import Quantity, angle_column, is_unit, quantity_of
from kshd_cad.inputs.schema import TableFile
from kshd_cad.inputs.units import ANGLES, ANY_ANGLE, ANY_LENGTH, LENGTHS, size_of, title_unit

MOST_ROWS = 50_000
COARSEST_ROUNDING = 0.01  # mm or degrees: values with fewer decimals are taken to be meant exactly
_FEWEST_ROWS = 4
_NUMBER = re.compile(r"[+-]?(\d{1,30}[.,]?\d{0,30}|[.,]\d{1,30})([eE][+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(
    r"[+-]?[1-9]\d{0,2}([ ']\d{3})+([.,]\d+)?|[+-]?[1-9]\d{0,2}(,\d{3})+\.\d+|[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+"
)
_SEPARATORS = ";\t| ,"  # commas may be decimal, so they come last
_LONGEST_HEADER = 200  # characters
_MOST_LISTED = 20  # headings in a message
_SAMPLED_LINES = 25  # enough to tell the separator
_NO_CONTENT = " \t;,|\"'-:+="  # all that an empty row holds, or the rule under a Markdown table's header
_UNIT = re.compile(rf"(?<=[\d.]) ?({ANY_ANGLE}|(1?/)?({ANY_LENGTH}))[.,]?$", re.IGNORECASE)  # after a cell's number
_LOOSE_UNIT = re.compile(rf"(?<=\d) +(?=({ANY_ANGLE}|{ANY_LENGTH})(\W|$))", re.IGNORECASE)
_INCH_MARK = re.compile(r'^([^"]*[,;\t] *)" *$')  # as a cell of its own, where it would open a quotation
_COMMENT = re.compile(r"\s*#(?!N/A|Н/Д|[^\W_][\w/]*[!?])")  # but not a spreadsheet's error, such as #REF!
_DAMAGED = re.compile(r"^(nan|-?inf\w*|n/?a|#.*|\W+)$|\d", re.IGNORECASE)  # a cell that was meant to be a number
_DASHES = str.maketrans("‐‑‒–—", "-----")
_NEARLY_A_TURN = 10  # degrees
_Line = tuple[int, str]  # with its number in the file
_Row = tuple[int, list[str]]  # the same, as cells


@dataclass(frozen=True, eq=False)
class AngleTable:
    """A value at each of some angles."""

    degrees: Array  # `(n,) float`, strictly rising
    values: Array  # `(n,) float`
    resolution: float  # one unit of the last decimal that the values were written with, in the same unit as they
    angle_heading: str = ""
    has_unit: bool = False  # whether the file states the unit of the values
    notes: tuple[str, ...] = ()  # on how it was read
    title: str = ""  # the lines above it


class TooManyColumnsError(DesignError):
    """A table has more than two columns of numbers, and none were picked."""


class _UnclearColumnError(DesignError):
    """No column, or more than one, is the one that was asked for."""


def parse_table(key: str, text: str, expected: Quantity, columns: Sequence[str | int] | None = None) -> AngleTable:
    """Read the `expected` quantity against an angle. `key` names the table in messages.

    `columns` picks two of many, each by its heading or by its number from 1.
    """
    if columns:
        text = _two_of(key, text, columns)
    filled = [(number, line.strip(" ")) for number, line in enumerate(text.split("\n"), 1) if line.strip(_NO_CONTENT)]
    lines = [(number, line) for number, line in filled if not _COMMENT.match(line)]
    if len(lines) > MOST_ROWS:
        raise DesignError(key, f"has {len(lines)} rows; the limit is {MOST_ROWS}")
    separator = separator_of([line for _, line in lines])
    rows = _rows(lines, separator)
    first = next((index for index, (_, cells) in enumerate(rows) if cells and _number(cells[0])), len(rows))
    if first > 1 and len(cells := rows[first - 1][1]) > 1 and _number(cells[1]) and _DAMAGED.search(cells[0]):
        first -= 1  # a row, and no heading
    rows = rows[first:]
    try:
        numbers = _numbers(key, rows)
    except TooManyColumnsError:
        with suppress(_UnclearColumnError):  # the header may say which two are meant
            return parse_table(key, text, expected, (Quantity.ANGLE, expected))
        raise
    if len(numbers) < _FEWEST_ROWS:
        raise DesignError(key, f"has {len(numbers)} rows of two numbers; it needs at least {_FEWEST_ROWS}")
    # NumPy and others write the header as a comment, so comments count where there is no other.
    title = [line.lstrip("# \t") for number, line in filled if number < rows[0][0]]
    names = _headings([line for _, line in lines[:first]] or title, lines[first][1], separator)
    units = [{unit[1] for _, cells in rows if (unit := _UNIT.search(cells[column]))} for column in (0, 1)]
    headings = [reduce(_with_unit, sorted(own), name) for name, own in zip(names, units, strict=True)]
    if angle_column(key, (headings[0], headings[1]), expected) == 1:
        numbers, headings = [(angle, value) for value, angle in numbers], headings[::-1]
    degrees, values = _rising(key, np.array(numbers, float), [line for line, _ in rows]).T
    last_digit = min(int(Decimal(value).normalize().as_tuple().exponent) for _, value in numbers)
    table = AngleTable(degrees, values, 10.0 ** min(last_digit, 0), headings[0])
    return _converted(key, table, headings[1], "\n".join(title), expected)


def _rising(key: str, rows: Array, lines: list[int]) -> Array:
    """The `rows` `(n, 2)` of these `lines` with rising angles. A row that repeats the one before is left out."""
    order = np.flatnonzero(np.diff(rows, axis=0, prepend=np.nan).any(axis=1))[:: 1 if rows[0, 0] <= rows[-1, 0] else -1]
    for before, row in pairwise(order):
        if rows[row, 0] <= rows[before, 0]:
            fault = "is out of order"
            if rows[row, 0] == rows[before, 0]:
                fault = f"repeats, which makes a step of {abs(rows[row, 1] - rows[before, 1]):g}"
            raise DesignError(key, f"line {lines[row]}: the angle {rows[row, 0]:g} {fault}")
    if len(order) < _FEWEST_ROWS:
        raise DesignError(key, f"has {len(order)} different rows; it needs at least {_FEWEST_ROWS}")
    return rows[order]


def _converted(key: str, table: AngleTable, heading: str, title: str, expected: Quantity) -> AngleTable:
    """The table in degrees and millimetres, by the units that its headings name, or failing them its title."""
    is_turn = abs(np.ptp(table.degrees) - 360) < _NEARLY_A_TURN  # and so in degrees, whatever else the heading says
    degrees = 1.0 if is_turn else size_of(key, table.angle_heading, ANGLES) or 1.0
    if expected is Quantity.DRIVEN_ANGLE:
        size = size_of(key, heading, ANGLES) or degrees
    else:
        size = size_of(key, heading, LENGTHS) or size_of(key, title_unit(title), LENGTHS) or 0.0
    scale = (size or 1.0) ** (-1 if expected is Quantity.CURVATURE else 1)
    notes = [
        f"The table's {column} were multiplied by {factor:.6g}, for the unit that it names."
        for column, factor in (("angles", degrees), ("values", scale))
        if factor != 1
    ]
    return AngleTable(
        degrees * table.degrees,
        scale * table.values,
        scale * table.resolution,
        table.angle_heading,
        size > 0,
        tuple(notes),
        title,
    )


def separator_of(lines: Sequence[str]) -> str:
    """What most of these lines have between their columns."""
    sniffer, found = csv.Sniffer(), []
    sniffer.preferred = list(_SEPARATORS)
    for line in lines[:: len(lines) // _SAMPLED_LINES + 1]:
        line = re.sub(r" *(,)\s*| *([;|\t]) *", r"\1\2", line[:_LONGEST_HEADER].strip(" \t;|"))
        if len(_numeric(_cells(line, " "))) < 2:  # then its spaces only pad the cells, or stand in a remark
            line = line.replace(" ", "")
        with suppress(csv.Error):
            found += [sniffer.sniff(line, _SEPARATORS).delimiter] * any(map(str.isdigit, line))
    return mode(found or ",")


def parse_keyed_table(
    label: str,
    file: TableFile,
    expected: Quantity,
    keys: Mapping[Quantity, str],
    columns: Sequence[str | int] | None = None,
) -> AngleTable:
    """Read a design's table. If it holds another quantity that has one of the design's `keys`, name that key."""
    try:
        return parse_table(label, file.text, expected, columns)
    except Refusal as error:
        found = Quantity(error.cause)
        if found not in keys:
            raise
        moved: Remedy = {keys[found]: file, keys[expected]: None}
        raise Refusal(label, f"{error.reason}; the key for {found} is {keys[found]}", proposals=[moved]) from None


def _two_of(key: str, text: str, columns: Sequence[str | int]) -> str:
    """The table with only these two columns, separated by tabs. Every row stays on its line."""
    lines = {number: line for number, line in enumerate(text.split("\n")) if line.strip(_NO_CONTENT)}
    content = [(number, line) for number, line in lines.items() if not _COMMENT.match(line)]
    separator = separator_of([line for _, line in content])
    rows = {number: _wide_cells(line, separator) for number, line in content}
    # The rows begin where the columns of numbers do. A header may hold numbers too, but not in all of them.
    patterns = Counter(_numeric(cells) for cells in rows.values())
    usual = max(patterns, key=lambda pattern: patterns[pattern] * len(pattern), default=())
    if len(usual) < 2:
        raise _UnclearColumnError(key, "has no two columns of numbers")
    first = next(number for number, cells in rows.items() if _is_row(cells, usual))
    earlier = [number for number in rows if number < first]
    header = max((number for number in earlier if not _numeric(rows[number])), default=None)
    if header is not None and sum(map(bool, rows[header])) >= len(usual):  # under it is a row, even with a bad cell
        first = next(number for number in rows if number > header)
    above = [line for number, line in content if number < first]
    above = above or [line.lstrip("# \t") for number, line in lines.items() if number < first]
    names = _wide_headings(above, separator, len(rows[first]), usual)
    picked = [_column_index(key, column, names) for column in columns]
    if picked[0] == picked[1]:
        raise DesignError(key, f"the angle and the value cannot both be column {picked[0] + 1}")

    def two(cells: list[str]) -> str:
        return "\t".join(cells[index] if index < len(cells) else "" for index in picked)

    for index, cell in zip(picked, two(rows[first]).split("\t"), strict=False):
        if not _number(cell):
            raise DesignError(key, f"line {first + 1} has no number in column {index + 1}, but {cell[:40]!r}")
    kept = [two(rows[number]) if number >= first and number in rows else "" for number in range(max(rows) + 1)]
    kept[:first] = [f"# {line}" for line in text.split("\n")[:first]]  # a title may give the unit
    if first:
        kept[first - 1] = two([name or "unnamed" for name in names])
    return "\n".join(kept)


def _wide_cells(line: str, separator: str) -> list[str]:
    """The cells of a line, with the empty ones, so that they count as in a spreadsheet."""
    return _cells(line.strip(" \r").removeprefix("|").removesuffix("|").strip(" "), separator)


def _numeric(cells: list[str]) -> tuple[int, ...]:
    """The indices of the cells that are numbers. One that ends in a comma was split at the wrong separator."""
    return tuple(index for index, cell in enumerate(cells) if _number(cell) and not cell.endswith(","))


def _is_row(cells: list[str], usual: tuple[int, ...]) -> bool:
    """Whether the `usual` columns of numbers hold at least two, and nothing else."""
    filled = [cells[index] for index in usual if index < len(cells) and cells[index].strip("-–—")]
    return len(filled) >= 2 and all(map(_number, filled))


def _wide_headings(above: list[str], separator: str, width: int, usual: tuple[int, ...]) -> list[str]:
    """What stands over each of `width` columns in the last of the lines `above` them, and over a line of units."""
    names = [""] * width
    for line in reversed(above[-2:]):
        cells = _wide_cells(line, separator)
        if separator == " " and len(cells) != width:  # spaces also stand inside the headings
            spaced = re.split(r"\s{2,}|\t", line.strip())
            cells = spaced if len(spaced) == width else re.split(r"\s+(?![(\[])", line.strip())
            if len(cells) != width:
                break
        if len(cells) <= usual[-1] or (sum(map(bool, cells)) < 2 and not any(map(is_unit, cells))):  # a title
            break
        names = [_with_unit(cell, name) for cell, name in zip([*cells, *[""] * width], names, strict=False)]
        if not any(map(is_unit, cells)):
            break
    return names


def _column_index(key: str, column: str | int, names: list[str]) -> int:
    """Which column is meant by a number from 1, by what it holds, by a whole heading, or by its first words."""

    def words(text: str) -> list[str]:
        return re.findall(r"[^\W_]+", unicodedata.normalize("NFKC", text).casefold())

    if isinstance(column, int):
        found = [column - 1] if column <= len(names) else []
    elif isinstance(column, Quantity):
        found = [index for index, name in enumerate(names) if quantity_of(name) is column]
    else:
        asked = words(column)
        found = [index for index, name in enumerate(names) if asked and words(name) == asked]
        found = found or [index for index, name in enumerate(names) if asked and words(name)[: len(asked)] == asked]
    if len(found) == 1:
        return found[0]
    listed = ", ".join(f"{index + 1} {name[:40]!r}" for index, name in enumerate(names[:_MOST_LISTED]) if name)
    known = f"its {len(names)} columns are {listed}" if listed else f"its {len(names)} columns have no headings"
    raise _UnclearColumnError(key, f"has {'more than one' if found else 'no'} column {column!r}; {known}")


def _cells(line: str, separator: str) -> list[str]:
    line = _INCH_MARK.sub(r"\1in", line.replace(",\t", ", ") if separator == "," else line)
    if separator == " ":
        line = _LOOSE_UNIT.sub("", line)
    try:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    except csv.Error:
        return [line]


def _rows(lines: list[_Line], separator: str) -> list[_Row]:
    """The lines as cells, without the empty ones."""
    return [(number, [cell for cell in _cells(line, separator) if cell]) for number, line in lines]


def _headings(above: list[str], first_row: str, separator: str) -> tuple[str, str]:
    """What stands over the two columns of numbers, in the last two of the lines `above` them: names, and units."""
    used = [index for index, cell in enumerate(_cells(first_row, separator)) if cell][:2]
    names = "", ""
    for line in reversed(above[-2:]):
        cells = _cells(line, separator)
        if separator == " " or len(cells) == 1:
            cells = _loose_headings(line)
        elif len(cells) > used[1] and any(cells[index] for index in used):
            cells = [cells[index] for index in used]
        else:
            cells = [cell for cell in cells if cell]
        if len(cells) < 2:
            break
        names = _with_unit(cells[0], names[0]), _with_unit(cells[1], names[1])
        if not any(map(is_unit, cells[:2])):
            break
    return names


def _with_unit(heading: str, unit: str) -> str:
    """The heading with its unit in brackets, which mark even an unknown one as a unit."""
    return f"{heading} ({unit})".strip() if unit else heading


def _loose_headings(line: str) -> list[str]:
    """Two headings from a line whose spaces may also stand inside a name. A title gives none."""
    line = re.sub(r'"(\w[^"]*)"', r"\1", line)
    for gap in (r"\s*[;|\t]\s*|\s{2,}", r"\s*,\s*", r"\s+"):
        cells: list[str] = []
        for cell in filter(None, re.split(gap, line)):
            if cells and is_unit(cell) and not is_unit(cells[-1]):
                cells[-1] += f" {cell}"
            else:
                cells.append(cell)
        if len(cells) == 2 and (is_unit(cells[0]) or Quantity.ANGLE in map(quantity_of, cells)):
            return cells
    # In "cam angle follower lift" the first heading ends with the word that says "angle".
    halves = re.fullmatch(r"(.*?(?:angle|угол)\S*)\s+(.+)", line[:_LONGEST_HEADER], re.IGNORECASE)
    if halves:
        return list(halves.groups())
    return cells if len(cells) == 2 and "_" in line else []


def _number(cell: str) -> str | None:
    """The cell as Python writes numbers, or None if it is no number."""
    cell = _UNIT.sub("", unicodedata.normalize("NFKC", cell).translate(_DASHES).lstrip("'")).strip(" '")
    if len(cell) < 40 and _GROUPED.fullmatch(cell):
        cell = re.sub(r"[ ']|[.,](?=.*[.,])", "", cell)
    return cell.replace(",", ".") if _NUMBER.fullmatch(cell) else None


def _numbers(key: str, rows: list[_Row]) -> list[tuple[str, str]]:
    numbers = []
    for line, cells in rows:
        if len(cells) < 2:
            raise DesignError(key, f"line {line} has only one column with something in it, and needs two")
        if any(map(_number, cells[2:])):  # a column of remarks does no harm
            advice = "; with decimal commas, separate the columns by semicolons"
            if any("." in cell or "," in cell for cell in cells):  # the numbers have kept their decimals
                advice = ""
            raise TooManyColumnsError(key, f"line {line} has {len(cells)} columns, not 2{advice}")
        angle, value = map(_number, cells[:2])
        if angle is None or value is None:
            wrong = cells[0] if angle is None else cells[1]
            raise DesignError(key, f"line {line}: {wrong[:40]!r} is not a number")
        numbers.append((angle, value))
    return numbers
