"""The sheet of one part: its sections, the view from above, and tables of every wall's size and place."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from kshd_cad.geometry.plane import Points
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh
from kshd_cad.making.labels import DEPTH
from kshd_cad.model.blank import Blank
from kshd_cad.model.part import Part
from kshd_cad.output.sheets import marks, wording
from kshd_cad.output.sheets.marks import GAP, OVERRUN, ROW, mm
from kshd_cad.output.sheets.page import Row, Sheet, laid_out, table
from kshd_cad.output.sheets.section import sections_of
from kshd_cad.output.sheets.sketch import Sketch, corners
from kshd_cad.output.sheets.survey import Axis, is_lettering, levels_of, survey
from kshd_cad.output.sheets.views import from_above

_LEAST_SCALE = 1 / 2  # a part that would need less gets a larger sheet


class PartViews:
    """What the sheet shows of a part. It is found once, and then drawn at whatever scale fits."""

    def __init__(self, part: Part, mesh: Mesh) -> None:
        self.part, self.features = part, survey(part.shape, mesh)
        self.low, self.high = _extent(part, mesh)
        levels = levels_of(part.shape, mesh)
        self.bottom, self.top = levels[0], levels[-1]
        self._hull, self._edges = mesh.hull, from_above(mesh, levels)
        self._sections = sections_of(part, mesh, self.features, (self.low + self.high) / 2)

    def drawn(self, scale: float) -> list[Sketch]:
        """The first section, the view from above under it as first angle has it, and then any other sections."""
        first, *others = (each.drawn(wording.tag(number), scale) for number, each in enumerate(self._sections))
        return [first, self._plan(scale), *others]

    @property
    def tagged(self) -> list[tuple[str, list[Axis]]]:
        """Each feature with its letter. The first letters name the sections."""
        return [(wording.tag(number), axes) for number, axes in enumerate(self.features, len(self._sections))]

    def _plan(self, scale: float) -> Sketch:
        sketch, (seen, hidden) = Sketch(), self._edges
        sketch.lines((scale * line for line in hidden), "hidden")
        sketch.lines((scale * line for line in seen), "outline")
        low, high, targets = scale * self.low, scale * self.high, []
        for letter, axes in self.tagged:
            wall, words = wording.callout(self.part, axes)
            rank = axes[0].walls.index(wall)
            points = max(axes, key=lambda axis: round(axis.center.real + axis.center.imag / 2, 3)).walls[rank].points
            target = points[(points.real + points.imag / 2).argmax()]
            targets.append((scale * target, f"{letter}: {words}"))
            if wording.has_axis(axes[0]):
                _center_lines(sketch, axes, scale)
        for number, (through, along) in enumerate(each.plane for each in self._sections):
            marks.cutting_line(sketch, scale * through, along, scale * self._hull, wording.tag(number), ROW)
        drawn_low, drawn_high = sketch.bounds
        left, right, bottom, top = (scale * self._hull[way] for way in _furthest(self._hull))
        size = self.high - self.low
        ends = complex(low.real, left.imag), complex(high.real, right.imag)
        marks.dimension(sketch, *ends, drawn_low.imag - ROW, mm(size.real), False)
        ends = complex(bottom.real, low.imag), complex(top.real, high.imag)
        marks.dimension(sketch, *ends, drawn_low.real - ROW / 2, mm(size.imag), True)
        marks.leaders(sketch, targets, max(drawn_high.real, sketch.bounds[1].real))
        _axes_symbol(sketch, sketch.bounds[0] - ROW * (1 + 1j))
        marks.caption(sketch, "From above", (low + high).real / 2)
        return sketch


def part_sheet(part: Part, mesh: Mesh, fields: Mapping[str, str], gear_data: Sequence[Row], notes: list[str]) -> Sheet:
    """`fields` go into the title block. `gear_data` has rows of a name and a value, or none."""
    views = PartViews(part, mesh)
    low, high = views.low, views.high
    overall = f"Overall: X {mm(low.real)} to {mm(high.real)}, Y {mm(low.imag)} to {mm(high.imag)}, "
    rows: list[Row] = [wording.HEADINGS, [f"{overall}Z {mm(views.bottom)} to {mm(views.top)}"]]
    for letter, axes in views.tagged:
        rows += wording.feature_rows(part, letter, axes)
    rows += wording.level_rows(part, views.bottom)
    if any(map(is_lettering, part.shape.removed)):
        rows.append([f"The lettering is engraved {mm(DEPTH)} deep."])
    tables = table("Features", wording.SHARES, rows)
    if gear_data:
        tables += table("Gear data", (1, 1), gear_data)
    tables += table("Notes", (1,), [[f"{number}. {note}"] for number, note in enumerate(notes, 1)])
    extent = max((high - low).real, (high - low).imag, views.top - views.bottom)
    return laid_out(part.name, fields, tables, views.drawn, extent, _LEAST_SCALE)


def _extent(part: Part, mesh: Mesh) -> tuple[complex, complex]:
    """The corners of the part's plan. The true outlines give them exactly, unless twisted teeth or ribs stand out."""
    exact, meshed = corners(np.concatenate(Blank(part.shape).loops)), corners(mesh.hull)
    return exact if np.abs(np.subtract(exact, meshed)).max() < 2 * MESH_TOLERANCE else meshed


def _center_lines(sketch: Sketch, axes: Sequence[Axis], scale: float) -> None:
    # A circle through a gear's timing marks would be read as its pitch circle.
    if not wording.is_mark(axes[0]) and (circle := wording.pitch_circle(axes)):
        sketch.lines([scale * marks.ring(*circle)], "center")
    for axis in axes:
        diameters = [max(wall.diameters) for wall in axis.walls if wall.is_whole]
        reach = scale * max(diameters, default=0) / 2 + OVERRUN
        sketch.lines([scale * axis.center + way * np.array([-reach, reach]) for way in (1, 1j)], "center")


def _axes_symbol(sketch: Sketch, at: complex) -> None:
    """Shows which way X and Y run."""
    for way, name in ((1, "X"), (1j, "Y")):
        sketch.line(at, at + ROW * way)
        marks.arrow(sketch, at + ROW * way, way)
        sketch.text(name, at + (ROW + 2 * GAP) * way, 0.5)


def _furthest(points: Points) -> list[int]:
    """The numbers of the leftmost, rightmost, lowest and highest points. Of equals, the nearest to the bottom left."""
    x, y = points.real.round(2), points.imag.round(2)
    return [np.lexsort((y, x))[0], np.lexsort((y, -x))[0], np.lexsort((x, y))[0], np.lexsort((x, -y))[0]]
