"""The marks of a technical drawing: dimensions, leaders, hatching and cutting lines. Sizes are mm of paper."""

from collections.abc import Sequence

import numpy as np

from kshd_cad.geometry.plane import TURN, Points
from kshd_cad.output.callouts import spaced
from kshd_cad.output.sheets.sketch import LINE_HEIGHT, TEXT, Sketch, text_width
from kshd_cad.output.sheets.views import Plane

ROW = 7.0  # between two dimension lines
GAP = 1.0  # between a line and its text, or an edge and its extension line
OVERRUN = 3.0  # by which a centre line runs past its feature
HATCHES = ("///", "\\" * 3)  # upward and downward, about 2 mm apart
_LETTERS = "ABCDEFGHJKLMNPRSTUVW"  # those left out read as digits or axes
_ARROW, _ARROW_WIDTH = 2.5, 0.4
_JOG = 6.0  # the room in which a leader steps aside to its label
_DOT = 0.45  # the radius of a leader's end
_CIRCLE = np.exp(1j * np.linspace(0, TURN, 121))


def mm(value: float, decimals: int = 2) -> str:
    """A size without trailing zeros."""
    return f"{round(float(value), 6):z.{decimals}f}".rstrip("0").rstrip(".")


def degrees(angle: float) -> str:
    return f"{mm(round(float(np.degrees(angle)), 2) % 360)}°"


def tag(number: int) -> str:
    """The letter of a section or a feature, which is doubled once the alphabet has run out."""
    rounds, letter = divmod(number, len(_LETTERS))
    return _LETTERS[letter] * (rounds + 1)


def ring(center: complex, radius: float) -> Points:
    return center + radius * _CIRCLE


def dot(sketch: Sketch, at: complex) -> None:
    sketch.area([ring(at, _DOT)[::10]], "black", None)


def arrow(sketch: Sketch, tip: complex, direction: complex, size: float = 1.0) -> None:
    head = np.array([0, -_ARROW + _ARROW_WIDTH * 1j, -_ARROW - _ARROW_WIDTH * 1j])
    sketch.area([tip + size * direction * head], "black", None)


def dimension(sketch: Sketch, first: complex, second: complex, level: float, words: str, is_upright: bool) -> None:
    """The distance between two points, along X on a line at y = `level`, or upright on one at x = `level`."""
    along = 1j if is_upright else 1
    ends = [complex(level, at.imag) if is_upright else complex(at.real, level) for at in (first, second)]
    for point, end in zip((first, second), ends, strict=True):
        outward = (end - point) / abs(end - point)
        sketch.line(point + GAP * outward, end + 2 * GAP * outward)
    length, middle = abs(ends[1] - ends[0]), (ends[0] + ends[1]) / 2
    is_roomy = length > 3 * _ARROW
    tail = 0 if is_roomy else 2 * _ARROW
    sketch.line(ends[0] - tail * along, ends[1] + tail * along)
    for end, sign in zip(ends, (-1, 1), strict=True):
        arrow(sketch, end, along * (sign if is_roomy else -sign))
    above = 1j * along * (GAP / 2 + LINE_HEIGHT * TEXT / 2)
    if text_width(words) < length - GAP:
        sketch.text(words, middle + above, 0.5, is_upright=is_upright)
    else:
        sketch.text(words, ends[1] + GAP * along + above, is_upright=is_upright)


def ordinates(sketch: Sketch, points: Sequence[complex], labels: Sequence[str], right: float) -> None:
    """Level lines from these rising points to labels in a column beyond x = `right`."""
    rows = spaced(np.imag(points), LINE_HEIGHT * TEXT)
    for point, row, label in zip(points, rows, labels, strict=True):
        end = complex(right + _JOG + 2 * GAP, row)
        sketch.line(point + GAP, complex(right, point.imag), end - 2 * GAP, end)
        sketch.text(label, end + GAP)


def leaders(sketch: Sketch, targets: Sequence[tuple[complex, str]], right: float) -> None:
    """Arrows to these points from their labels, which stand in a column beyond x = `right`."""
    targets = sorted(targets, key=lambda target: (round(target[0].imag, 3), -target[0].real))
    rows = spaced(np.array([point.imag for point, _ in targets]) + _JOG, 2 * TEXT)
    for (point, label), row in zip(targets, rows, strict=True):
        knee = complex(right + _JOG, row)
        sketch.line(point, knee, knee + 2 * GAP)
        arrow(sketch, point, (point - knee) / abs(point - knee))
        sketch.text(label, knee + 3 * GAP)


def plan_marks(
    sketch: Sketch, hull: Points, planes: Sequence[Plane], size: complex, scale: float, decimals: int
) -> None:
    """The traces of the sections across a view from above, and its overall `size`. These are in mm of the subject."""
    for number, (through, along) in enumerate(planes):
        _cutting_line(sketch, scale * through, along, scale * hull, tag(number))
    # Of the points that lie equally far out, each dimension starts from the nearest to its line.
    drawn_low, x, y = sketch.bounds[0], hull.real.round(2), hull.imag.round(2)
    left, right, bottom, top = (scale * hull[np.lexsort(keys)[0]] for keys in ((y, x), (y, -x), (x, y), (x, -y)))
    dimension(sketch, left, right, drawn_low.imag - ROW, mm(size.real, decimals), False)
    dimension(sketch, bottom, top, drawn_low.real - ROW / 2, mm(size.imag, decimals), True)


def _cutting_line(sketch: Sketch, through: complex, along: complex, body: Points, letter: str) -> None:
    """The trace of a section across a view of the points `body`. Its arrows show the way that one looks."""
    reaches = ((body - through) / along).real
    ends = through + along * np.array([reaches.min() - ROW, reaches.max() + ROW])
    sketch.line(*ends, pen="cut")
    for end, outward in zip(ends, (-along, along), strict=True):
        sketch.line(end, end - 3 * GAP * outward, pen="outline")
        sketch.line(end, end - ROW * 1j * along)
        arrow(sketch, end, 1j * along, 1.3)
        place = end + 3 * GAP * outward - 4j * GAP * along
        while any(abs(place - text.at) < 3 * TEXT for text in sketch.texts):  # another section ends here too
            place += TEXT * outward
        sketch.text(letter, place, 0.5, 1.4 * TEXT)


def caption(sketch: Sketch, words: str, middle: float) -> None:
    """A heading over all that the sketch holds."""
    sketch.text(words, complex(middle, sketch.bounds[1].imag + 2 * TEXT), 0.5, 1.4 * TEXT)
