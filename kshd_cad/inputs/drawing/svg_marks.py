"""The fills and strokes that an SVG file paints, in their order, each cut to its clip paths and masks.

The usvg library works out styles, clones, units and transforms. Its Python binding hands the paths over as a PDF page,
which keeps them exact, where a picture would round them to pixels. The few operators of that page are read here.
"""

from __future__ import annotations

import io
from cmath import phase
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

import numpy as np
import shapely
import vl_convert
from pypdf import PdfReader

from kshd_cad.geometry.plane import Array, Points, cross, xy
from kshd_cad.inputs.drawing.paint import Mark, clipped, enclosed, flattened
from kshd_cad.inputs.drawing.sheet import CURVE_TOLERANCE, LUMINANCE, PALEST_TONE, DrawingError

_CHORD_RANGE = (4, 128)  # of one Bézier curve
_QUARTER_ARC = 0.551  # of the way to where its tangents meet, that a cubic's handles go; up to 2/3 on a shorter arc
_EQUAL_HANDLES = 1e-3
_WIDE = 0.05  # of a path's size: a wider stroke may be paint rather than a line
_PATTERN = np.full(3, 0.5)  # the colour that stands for a pattern
_CAPS, _JOINS = ("flat", "round", "square"), ("mitre", "round", "bevel")


@dataclass(frozen=True)
class _State:
    matrix: Array  # `(3, 3)`, which follows a row (x, y, 1)
    clip: shapely.Geometry | None = None
    mask_opacity: float = 1.0
    settings: dict[str, Any] = field(default_factory=dict)  # the last operands of each operator, and the opacities

    def place(self, points: Array) -> Array:
        return points @ self.matrix[:2, :2] + self.matrix[2, :2]

    def within(self, region: shapely.Geometry) -> _State:
        return replace(self, clip=region if self.clip is None else clipped(region, self.clip))

    def shown(self, mark: Mark, opacity: str) -> Mark:
        mark = replace(mark, opacity=mark.opacity * self.mask_opacity * self.settings.get(opacity, 1))
        return mark if self.clip is None else mark.within(self.clip)


def painted_marks(text: str, scale: float) -> tuple[list[Mark], shapely.Polygon]:
    """The marks and the page, in pixels times `scale`, with Y up from the page's top left corner."""
    try:
        page = PdfReader(io.BytesIO(vl_convert.svg_to_pdf(text))).pages[0]
    except (RuntimeError, ValueError) as error:
        raise DrawingError(f"is not valid SVG: {str(error).splitlines()[0][:100]}") from None
    width, height = scale * page.mediabox.width, scale * page.mediabox.height
    matrix = np.array([[scale, 0, 0], [0, scale, 0], [0, -height, 1]])
    return _marks(page["/Contents"], page["/Resources"], _State(matrix)), shapely.box(0, -height, width, 0)


def _marks(stream: Any, resources: Any, state: _State) -> list[Mark]:
    marks: list[Mark] = []
    saved: list[_State] = []
    steps: list[tuple[str, list[str]]] = []
    filled: tuple[object, Mark | None] = ((), None)  # the last fill, after its steps
    for line in stream.get_data().decode().splitlines():
        *operands, operator = line.split()
        match operator:
            case "m" | "l" | "c" | "h" | "re":
                steps.append((operator, operands))
            case "q":
                saved.append(state)
            case "Q":
                state = saved.pop()
            case "cm":
                matrix = np.column_stack([np.array(operands, float).reshape(3, 2), [0, 0, 1]])
                state = replace(state, matrix=matrix @ state.matrix)
            case "gs":
                state = _with_transparency(state, resources["/ExtGState"][operands[0]])
            case "W" | "W*":
                state, steps = state.within(_region(steps, state, operator)), []
            case "f" | "f*":
                fill = Mark(_region(steps, state, operator), _color(state.settings["scn"], resources), 1)
                marks.append(state.shown(fill, "/ca"))
                filled, steps = (steps, marks[-1] if marks[-1].geometry else None), []
            case "S":
                color = _color(state.settings["SCN"], resources)
                strokes = _strokes(_polylines(steps), state, color, filled[1] if filled[0] == steps else None)
                marks += [state.shown(each, "/CA") for each in strokes]
                steps = []
            case "sh":  # the opacities of a gradient, as a mask
                region = shapely.transform(shapely.box(-1e3, -1e3, 1e3, 1e3), state.place)
                marks.append(Mark(region, _mean_color(resources["/Shading"][operands[0]]["/Function"]), 1))
            case "Do":
                group = resources["/XObject"][operands[0]]
                inner = _marks(group, group["/Resources"], _State(state.matrix))
                if state.settings.get("/ca", 1) * state.mask_opacity < 1:  # it fades as a whole
                    inner = flattened(inner) + [each for each in inner if each.width]
                marks += [state.shown(each, "/ca") for each in inner]
            case _:
                state = replace(state, settings=state.settings | {operator: operands})
    return [mark for mark in marks if mark.opacity and not mark.geometry.is_empty]


def _with_transparency(state: _State, entries: Any) -> _State:
    """The state with these opacities. A mask clips where it is nearly clear, and dims the rest evenly."""
    if "/SMask" not in entries:
        return replace(state, settings=state.settings | dict(entries))
    mask = entries["/SMask"]
    faces = flattened([each.as_fill() for each in _marks(mask["/G"], mask["/G"]["/Resources"], _State(state.matrix))])
    shares = [face.opacity * (1 if mask["/S"] == "/Alpha" else face.color @ LUMINANCE) for face in faces]
    most = max(shares, default=0)
    kept = [face.geometry for face, share in zip(faces, shares, strict=True) if share > PALEST_TONE * most]
    return replace(state.within(shapely.union_all(kept)), mask_opacity=state.mask_opacity * round(most, 3))


def _color(operands: list[str], resources: Any) -> Array:
    if not operands[0].startswith("/"):
        return np.array(operands, float)
    pattern = resources["/Pattern"][operands[0]]
    return _mean_color(pattern["/Shading"]["/Function"]) if "/Shading" in pattern else _PATTERN


def _mean_color(gradient: Any) -> Array:
    if "/Functions" in gradient:
        return np.mean([_mean_color(each.get_object()) for each in gradient["/Functions"]], axis=0)
    return np.mean([gradient["/C0"], gradient["/C1"]], axis=0) * np.ones(3)


def _region(steps: list[tuple[str, list[str]]], state: _State, operator: str) -> shapely.Geometry:
    return enclosed([state.place(xy(path)) @ [1, 1j] for path in _polylines(steps)], operator.endswith("*"))


def _strokes(paths: list[Points], state: _State, color: Array, fill: Mark | None) -> list[Mark]:
    """The centre lines, and of a wide stroke also the bands."""
    if not paths:
        return []
    settings, lines = state.settings, [shapely.linestrings(xy(path)) for path in paths]
    width, pattern = float(settings["w"][0]), " ".join(settings.get("d", [])).partition("]")[0].strip("[").split()
    dashes = np.array(pattern, float)
    is_dashed = bool(dashes[1::2].any() and dashes[0] < shapely.length(lines).max())
    size = np.ptp(xy(np.concatenate(paths)), axis=0).max()
    placed_width = width * np.sqrt(abs(np.linalg.det(state.matrix)))
    marks = [Mark(shapely.transform(each, state.place), color, 1, placed_width, is_dashed, fill) for each in lines]
    if width < _WIDE * size or is_dashed:
        return marks
    style = {"cap_style": _CAPS[int(settings["J"][0])], "join_style": _JOINS[int(settings["j"][0])]}
    bands = shapely.transform(shapely.buffer(lines, width / 2, quad_segs=32, **style), state.place)
    return [replace(mark, band=band) for mark, band in zip(marks, bands, strict=True)]


def _polylines(steps: list[tuple[str, list[str]]]) -> list[Points]:
    paths: list[list[complex]] = []
    for operator, operands in steps:
        points = [complex(float(x), float(y)) for x, y in zip(operands[::2], operands[1::2], strict=True)]
        match operator:
            case "m":
                paths.append(points)
            case "l":
                paths[-1] += points
            case "c":
                paths[-1] += _chords(paths[-1][-1], *points)
            case "h":
                paths[-1] += paths[-1][:1]
            case "re":
                corner, size = points
                paths.append([corner, corner + size.real, corner + size, corner + 1j * size.imag])
    return [np.array(path) for path in paths if len(path) > 1]


def _chords(start: complex, first: complex, second: complex, end: complex) -> list[complex]:
    """Points along a cubic Bézier curve, after its start.

    The library writes an arc as cubics, which stray from it by 0.03 % of its radius, so those are taken as arcs again.
    """
    legs = [leg for leg in (first - start, second - first, end - second) if leg]
    turn = sum(abs(phase(after / before)) for before, after in pairwise(legs))
    count = min(max(int(turn / (8 * CURVE_TOLERANCE) ** 0.5), _CHORD_RANGE[0]), _CHORD_RANGE[1])
    t = np.arange(1, count) / count
    out, back, chord = first - start, end - second, end - start
    spans = cross(chord, back), cross(out, chord)
    handles = [cross(out, back) / span for span in spans if span]
    if len(handles) == 2 and abs(handles[0] - handles[1]) < _EQUAL_HANDLES and _QUARTER_ARC < handles[0] < 2 / 3:
        weight = 2 * t * (1 - t) * 3 * handles[0] / (4 - 3 * handles[0])
        points = start + (weight * out / handles[0] + t**2 * chord) / ((1 - t) ** 2 + weight + t**2)
    else:
        points = start + 3 * t * (1 - t) * ((1 - t) * out + t * (second - start)) + t**3 * chord
    return [*points.tolist(), end]
