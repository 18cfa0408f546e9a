"""The sections on a part's sheet: where they are taken, and how each is dimensioned."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import combinations

import numpy as np
import shapely

from kshd_cad.geometry.layers import INSET
from kshd_cad.geometry.plane import Points
from kshd_cad.geometry.region import Region
from kshd_cad.geometry.shape import Drilling
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh
from kshd_cad.model.part import Part
from kshd_cad.output.sheets import marks, wording
from kshd_cad.output.sheets.marks import GAP, OVERRUN, ROW, mm
from kshd_cad.output.sheets.sketch import Sketch, corners
from kshd_cad.output.sheets.survey import Axis, Wall
from kshd_cad.output.sheets.views import Plane, loops_of, polylines

_ON_PLANE = 1e-3  # mm from the section's plane, within which an axis counts as lying in it
_TRIED_AXES = 3  # of each feature, in the search for the best section
_MOST_SECTIONS = 3

_Features = Sequence[Sequence[Axis]]


def sections_of(part: Part, mesh: Mesh, features: _Features, middle: complex) -> list[Section]:
    """The best section, and then more until each feature with a fit or a stepped bore lies in one."""
    waiting = [axes for axes in features if wording.has_axis(axes[0]) and not wording.is_mark(axes[0])]
    drillings = [np.exp(1j * each.direction) for each in part.shape.removed if isinstance(each, Drilling)]
    found = [Section(part, mesh, _best_plane(waiting, drillings, middle), features, features)]
    while len(found) < _MOST_SECTIONS:
        waiting = [axes for axes in waiting if _needs_section(part, axes[0]) and not _in_plane(found[-1].plane, axes)]
        if not waiting:
            break
        found.append(Section(part, mesh, _best_plane(waiting, [], middle), features, waiting))
    return found


def _needs_section(part: Part, axis: Axis) -> bool:
    bores = sum(wall.is_inside and wall.is_cylinder for wall in axis.walls)
    return bores > 1 or any(wording.fit_of(part, wall) for wall in axis.walls)


def _in_plane(plane: Plane, axes: Sequence[Axis]) -> list[Axis]:
    return [axis for axis in axes if abs(plane.offset(axis.center)) < _ON_PLANE]


def _best_plane(features: _Features, drillings: Sequence[complex], middle: complex) -> Plane:
    """The plane through the axes of the most walls, and along level holes. Of equals, it is the nearest to X."""
    centers = [axis.center for axes in features for axis in axes[:_TRIED_AXES]]
    planes = [Plane(center, along) for center in [*centers, middle] for along in (1, 1j)]
    planes += [Plane(0j, along) for along in drillings]
    planes += [Plane(first, (second - first) / abs(second - first)) for first, second in combinations(centers, 2)]

    def worth(plane: Plane) -> tuple[int, float, float]:
        shown = [axes[0] for axes in features if _in_plane(plane, axes)]
        walls = sum(wall.is_inside if wall.outline else wall.is_cylinder for axis in shown for wall in axis.walls)
        walls += any(abs(plane.offset(0j)) + abs(plane.offset(along)) < _ON_PLANE for along in drillings)
        # A plane through the middle shows the whole part, and is worth one wall more than another.
        is_central = abs(plane.offset(middle)) < _ON_PLANE
        return walls + bool(walls and is_central), round(abs(plane.along.real), 3), -round(abs(plane.offset(middle)), 3)

    through, along = max(planes, key=worth)
    return Plane(through, -along if round(along.real, 6) < 0 else complex(along))


class Section:
    """A part as one `plane` cuts it. It is found once, and then drawn at whatever scale fits."""

    def __init__(self, part: Part, mesh: Mesh, plane: Plane, features: _Features, dimensioned: _Features) -> None:
        self.part, self.plane, self._features, self._dimensioned = part, plane, features, dimensioned
        cut = plane.cut(mesh.manifold)
        self._material, self._cut = Region.of(cut).geometry, loops_of(cut)
        self._behind = loops_of(plane.behind(mesh.manifold))
        heights = np.concatenate(self._behind).imag
        self.bottom, self.top = heights.min(), heights.max()

    def drawn(self, letter: str, scale: float) -> Sketch:
        sketch = Sketch()
        sketch.area((scale * loop for loop in self._behind), "white")
        axes = self._axes(self._features)
        walls = [wall for axis in axes for wall in axis.walls if wall.is_inside and wall.is_whole]
        sketch.lines((scale * line for wall in walls for line in self._far_edges(wall)), "outline")
        sketch.area((scale * loop for loop in self._cut), "white", hatch=marks.HATCHES[0])
        for axis in axes:
            x = scale * self.plane.place(axis.center)
            bottom, top = min(wall.bottom for wall in axis.walls), max(wall.top for wall in axis.walls)
            if any(wall.is_round for wall in axis.walls):
                sketch.line(complex(x, scale * bottom - OVERRUN), complex(x, scale * top + OVERRUN), pen="center")
        points = scale * np.concatenate(self._behind)
        low, high = corners(points)
        self._diameters(sketch, self._axes(self._dimensioned), scale)
        drawn_low, drawn_high = sketch.bounds
        foot, head = [_outermost(points, height, -1) for height in (scale * self.bottom, scale * self.top)]
        marks.dimension(sketch, foot, head, drawn_low.real - ROW, mm(self.top - self.bottom), True)
        heights = {mm(z): z for z in (self.bottom, self.top, *self._steps())}
        if len(heights) > 2:
            cut = scale * np.concatenate(self._cut + self._behind)
            levels = sorted(heights.values())
            starts = [_outermost(cut, scale * height, 1) for height in levels]
            marks.ordinates(sketch, starts, [f"Z {mm(height)}" for height in levels], drawn_high.real + 2 * GAP)
        marks.caption(sketch, f"{letter}–{letter}", (low + high).real / 2)
        return sketch

    def _axes(self, features: _Features) -> list[Axis]:
        return [axis for each in features if wording.has_axis(each[0]) for axis in _in_plane(self.plane, each)]

    def _steps(self) -> list[float]:
        """The heights at which a wall ends that this section shows."""
        steps = []
        for axis in (axis for each in self._dimensioned if not wording.is_mark(each[0]) for axis in each):
            for wall in axis.walls:
                if np.ptp(np.sign(self.plane.offset(wall.points))):
                    steps += [wall.bottom, wall.top]
        return steps

    def _ends(self, wall: Wall) -> list[tuple[float, float]]:
        """Where a wall's lower and upper edge begin and end in the section."""
        x = self.plane.place(wall.center)
        if not wall.outline:
            return [(x - each / 2, x + each / 2) for each in wall.diameters]
        points = wall.outline.polyline(MESH_TOLERANCE) / self.plane.along
        is_behind = points.imag > (wall.center / self.plane.along).imag
        near = points[is_behind != np.roll(is_behind, 1)].real
        return [(near.min(), near.max())] * 2 if len(near) else [(x, x)] * 2

    def _far_edges(self, wall: Wall) -> Iterator[Points]:
        """The lower and upper edge of a bore's far side, from each end up to whatever stands inside the bore."""
        heights = (wall.bottom, wall.bottom + INSET), (wall.top, wall.top - INSET)
        for (height, within), (left, right) in zip(heights, self._ends(wall), strict=True):
            for gap in polylines(shapely.LineString([(left, within), (right, within)]) - self._material):
                if min(gap.real.min() - left, right - gap.real.max()) < 2 * MESH_TOLERANCE:
                    yield gap.real + 1j * height

    def _opens_upward(self, wall: Wall) -> bool:
        """Whether a cylinder's extension lines cross less material on the way up than down, or else are shorter."""
        x = self._ends(wall)[0][1] + (-2 if wall.is_inside else 2) * MESH_TOLERANCE
        ways = [(wall.top, self.top), (wall.bottom, self.bottom)]
        lines = [shapely.LineString([(x, start), (x, end)]) for start, end in ways]
        up, down = ((round((line & self._material).length, 1), round(line.length, 1)) for line in lines)
        return up <= down

    def _diameters(self, sketch: Sketch, axes: Sequence[Axis], scale: float) -> None:
        """Dimension the cylinders of the main axis, and any other with a fit, each from its open end."""
        chosen: dict[tuple[str, bool], Wall] = {}
        for number, axis in enumerate(axes):
            for wall in axis.walls:
                if wall.is_cylinder and wall.is_whole and (number == 0 or wording.fit_of(self.part, wall)):
                    is_above = self._opens_upward(wall)
                    chosen.setdefault((wording.diameter_text(self.part, wall), is_above), wall)
        levels = {True: scale * self.top + GAP, False: scale * self.bottom - 3 * GAP}
        for (words, is_above), wall in sorted(chosen.items(), key=lambda item: item[1].diameters):
            levels[is_above] += ROW if is_above else -ROW
            left, right = (scale * complex(x, wall.top if is_above else wall.bottom) for x in self._ends(wall)[0])
            marks.dimension(sketch, left, right, levels[is_above], words, False)


def _outermost(points: Points, height: float, side: int) -> complex:
    """The corner at this height that lies furthest to the right for the `side` 1, or to the left for -1."""
    level = points[np.abs(points.imag - height) < MESH_TOLERANCE * 2]
    return complex(side * (side * (level if len(level) else points).real).max(), height)
