"""The sheet of one part: its sections, the view from above, and tables of every wall's size and place."""

from collections.abc import Mapping, Sequence

import numpy as np

from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh
from kshd_cad.making.labels import DEPTH
from kshd_cad.model.blank import Blank
from kshd_cad.model.part import Part
from kshd_cad.output.sheets import marks, wording
from kshd_cad.output.sheets.marks import GAP, OVERRUN, ROW, mm, tag
from kshd_cad.output.sheets.page import Row, Sheet, laid_out, notes_table, table
from kshd_cad.output.sheets.section import sections_of
from kshd_cad.output.sheets.sketch import Sketch, corners
from kshd_cad.output.sheets.survey import Axis, is_lettering, levels_of, survey
from kshd_cad.output.sheets.views import from_above

_LEAST_SCALE = 1 / 2  # a part that would need less gets a larger sheet


def part_sheet(part: Part, mesh: Mesh, fields: Mapping[str, str], gear_data: Sequence[Row], notes: list[str]) -> Sheet:
    """`fields` go into the title block. `gear_data` has rows of a name and a value, or none."""
    found, levels, (low, high) = survey(part.shape, mesh), levels_of(part.shape, mesh), _extent(part, mesh)
    sections = sections_of(part, mesh, found, (low + high) / 2)
    features = {tag(number): axes for number, axes in enumerate(found, len(sections))}  # the sections come first
    seen, hidden = from_above(mesh, levels)

    def views(scale: float) -> list[Sketch]:
        """The first section, the view from above under it as first angle has it, and then any other sections."""
        plan = Sketch()
        plan.lines((scale * line for line in hidden), "hidden")
        plan.lines((scale * line for line in seen), "outline")
        for axes in found:
            _center_lines(plan, axes, scale)
        marks.plan_marks(plan, mesh.hull, [each.plane for each in sections], high - low, scale, decimals=2)
        marks.leaders(plan, [_target(part, *each, scale) for each in features.items()], plan.bounds[1].real)
        _axes_symbol(plan, plan.bounds[0] - ROW * (1 + 1j))
        marks.caption(plan, "From above", scale * (low + high).real / 2)
        first, *others = (each.drawn(tag(number), scale) for number, each in enumerate(sections))
        return [first, plan, *others]

    overall = f"Overall: X {mm(low.real)} to {mm(high.real)}, Y {mm(low.imag)} to {mm(high.imag)}, "
    rows: list[Row] = [wording.HEADINGS, [f"{overall}Z {mm(levels[0])} to {mm(levels[-1])}"]]
    for letter, axes in features.items():
        rows += wording.feature_rows(part, letter, axes)
    rows += wording.level_rows(part, levels[0])
    if any(map(is_lettering, part.shape.removed)):
        rows.append([f"The lettering is engraved {mm(DEPTH)} deep."])
    tables = table("Features", wording.SHARES, rows)
    if gear_data:
        tables += table("Gear data", (1, 1), gear_data)
    extent = max((high - low).real, (high - low).imag, levels[-1] - levels[0])
    return laid_out(part.name, fields, tables + notes_table(notes), views, extent, _LEAST_SCALE)


def _target(part: Part, letter: str, axes: Sequence[Axis], scale: float) -> tuple[complex, str]:
    """The point of a feature that is nearest to the labels at the upper right, and its label."""
    wall, words = wording.callout(part, axes)
    nearest = max(axes, key=lambda axis: round(axis.center.real + axis.center.imag / 2, 3))
    points = nearest.walls[axes[0].walls.index(wall)].points
    return scale * points[(points.real + points.imag / 2).argmax()], f"{letter}: {words}"


def _extent(part: Part, mesh: Mesh) -> tuple[complex, complex]:
    """The corners of the part's plan. The true outlines give them exactly, unless twisted teeth or ribs stand out."""
    exact, meshed = corners(np.concatenate(Blank(part.shape).loops)), corners(mesh.hull)
    return exact if np.abs(np.subtract(exact, meshed)).max() < 2 * MESH_TOLERANCE else meshed


def _center_lines(sketch: Sketch, axes: Sequence[Axis], scale: float) -> None:
    if not wording.has_axis(axes[0]):
        return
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
