"""Lines, areas and text on paper, and the PDF that shows them.

A point is a complex number, in millimetres of paper with Y up. Every sketch knows its bounds, text included, so
sketches that are laid side by side cannot overlap.
"""

from __future__ import annotations

import io
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any, Literal, NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Points, xy
from kshd_cad.output.callouts import FONT_FILE

TEXT = 2.8  # mm: the size of the font, unless another is asked for
LINE_HEIGHT = 1.5  # font sizes from one line of text to the next
_POINTS = 72 / 25.4  # in a millimetre
_FONT_UNITS = 1000  # points: the size at which letters are measured
_BASELINE = 0.35  # font sizes below the middle of a line
_HALF_HEIGHT = 0.65  # font sizes that a line of text takes on each side of its middle

Pen = Literal["outline", "thin", "hidden", "center", "cut"]
_PENS: dict[Pen, tuple[float, tuple[float, ...] | None]] = {  # the width and the dashes, in mm, after ISO 128
    "outline": (0.35, None),
    "thin": (0.15, None),
    "hidden": (0.18, (1.6, 0.8)),
    "center": (0.15, (5, 0.8, 0.6, 0.8)),
    "cut": (0.25, (8, 1, 1, 1)),
}


class Stroke(NamedTuple):
    """Polylines, drawn with a pen. With a `fill` they are the loops of an area, which hides what was drawn before."""

    lines: Sequence[Points]
    pen: Pen | None
    fill: str | None = None
    hatch: str | None = None  # a pattern of Matplotlib's


class Text(NamedTuple):
    words: str
    at: complex  # the middle of its start
    size: float
    is_upright: bool  # it reads from the bottom up

    @property
    def corners(self) -> Points:
        box = np.array([0, text_width(self.words, self.size)]) + np.array([-1j, 1j]) * _HALF_HEIGHT * self.size
        return self.at + box * (1j if self.is_upright else 1)


@dataclass
class Sketch:
    strokes: list[Stroke] = field(default_factory=list)
    texts: list[Text] = field(default_factory=list)

    def line(self, *points: complex, pen: Pen = "thin") -> None:
        self.strokes.append(Stroke([np.array(points, complex)], pen))

    def lines(self, lines: Iterable[Points], pen: Pen) -> None:
        if lines := list(lines):
            self.strokes.append(Stroke(lines, pen))

    def area(self, loops: Iterable[Points], fill: str, pen: Pen | None = "outline", hatch: str | None = None) -> None:
        """Holes run against the loop that holds them."""
        if loops := [np.append(loop, loop[0]) for loop in loops]:
            self.strokes.append(Stroke(loops, pen, fill, hatch))

    def text(self, words: str, at: complex, share: float = 0, size: float = TEXT, is_upright: bool = False) -> None:
        """`at` is level with the middle of the text, and `share` of the way along it."""
        words = "".join(letter if _advance(letter) is not None else "?" for letter in words)
        start = at - share * text_width(words, size) * (1j if is_upright else 1)
        if words:
            self.texts.append(Text(words, complex(start), size, is_upright))

    def add(self, other: Sketch, shift: complex = 0) -> None:
        self.strokes += [each._replace(lines=[line + shift for line in each.lines]) for each in other.strokes]
        self.texts += [each._replace(at=each.at + shift) for each in other.texts]

    @property
    def bounds(self) -> tuple[complex, complex]:
        """The bottom left and the top right corner."""
        lines = [line for stroke in self.strokes for line in stroke.lines]
        return corners(np.concatenate([*lines, *(text.corners for text in self.texts)]))


def corners(points: Points) -> tuple[complex, complex]:
    """The bottom left and the top right corner of the box round these points."""
    return complex(points.real.min(), points.imag.min()), complex(points.real.max(), points.imag.max())


@cache
def _font() -> Any:
    from matplotlib.ft2font import FT2Font

    font = FT2Font(FONT_FILE)
    font.set_size(_FONT_UNITS, 72)
    return font


@cache
def _advance(letter: str) -> float | None:
    """The width of a letter in font sizes, or None if the font lacks it."""
    if not _font().get_char_index(ord(letter)):
        return None
    return _font().load_char(ord(letter)).linearHoriAdvance / 2**16 / _FONT_UNITS


def text_width(words: str, size: float = TEXT) -> float:
    return size * sum(_advance(letter) or 1 for letter in words)


def wrapped(words: str, width: float, size: float = TEXT) -> list[str]:
    """Lines of at most `width` mm. A word that is too long for one is broken."""
    lines = [""]
    for word in words.split(" "):
        if text_width(joined := f"{lines[-1]} {word}".strip(), size) <= width:
            lines[-1] = joined
            continue
        if lines[-1]:
            lines.append("")
        for letter in word:
            if text_width(lines[-1] + letter, size) > width:
                lines.append("")
            lines[-1] += letter
    return lines


def to_pdf(sketch: Sketch, paper: complex, title: str) -> bytes:
    """One page of this size in mm. Its text can be searched, and it carries no date."""
    import matplotlib
    from matplotlib.backends.backend_pdf import PdfFile, RendererPdf
    from matplotlib.font_manager import FontProperties

    stream, inches = io.BytesIO(), paper * _POINTS / 72
    style: Any = {"pdf.fonttype": 42, "backend": "pdf", "hatch.linewidth": _PENS["thin"][0] * _POINTS}
    with matplotlib.rc_context(matplotlib.rcParamsDefault | style):
        document = PdfFile(stream, {"Title": title, "Creator": "kshd-cad", "CreationDate": None})
        document.newPage(inches.real, inches.imag)
        renderer = RendererPdf(document, 72, inches.imag, inches.real)
        # Each text stands on white, so that no line runs through it.
        for stroke in sketch.strokes + [Stroke([box(*corners(text.corners))], None, "white") for text in sketch.texts]:
            _draw(renderer, stroke)
        for text in sketch.texts:
            start = (text.at + _BASELINE * text.size * (1 if text.is_upright else -1j)) * _POINTS
            font = FontProperties(fname=FONT_FILE, size=text.size * _POINTS)
            renderer.draw_text(renderer.new_gc(), start.real, start.imag, text.words, font, 90 * text.is_upright)
        renderer.finalize()
        document.finalize()
        document.close()
    return stream.getvalue()


def box(low: complex, high: complex) -> Points:
    """The closed polyline round a rectangle."""
    return np.array([low, complex(high.real, low.imag), high, complex(low.real, high.imag), low])


def _draw(renderer: Any, stroke: Stroke) -> None:
    from matplotlib.colors import to_rgba
    from matplotlib.path import Path as Curve
    from matplotlib.transforms import Affine2D

    points = np.concatenate(stroke.lines)
    codes = np.full(len(points), Curve.LINETO)
    codes[np.cumsum([0, *map(len, stroke.lines[:-1])])] = Curve.MOVETO
    curve = Curve(xy(points), codes)
    curve.should_simplify = False
    width, dashes = _PENS[stroke.pen] if stroke.pen else (0, None)
    pen = renderer.new_gc()
    pen.set_linewidth(width * _POINTS)
    pen.set_hatch(stroke.hatch)
    pen.set_hatch_color(to_rgba("black"))
    pen.set_dashes(0, dashes and [dash * _POINTS for dash in dashes])
    renderer.draw_path(pen, curve, Affine2D().scale(_POINTS), to_rgba(stroke.fill) if stroke.fill else None)
