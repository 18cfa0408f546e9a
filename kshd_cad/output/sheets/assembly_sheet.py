"""The assembly's sheet: a view from above, enough sections to cut every item, and the parts list."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import CrossSection, Manifold, OpType
from scipy.optimize import linear_sum_assignment

from kshd_cad.geometry.plane import Points, xy
from kshd_cad.geometry.region import convex_hull
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.part import Part
from kshd_cad.output.callouts import spaced
from kshd_cad.output.sheets import marks
from kshd_cad.output.sheets.marks import ROW, mm, tag
from kshd_cad.output.sheets.page import Row, Sheet, laid_out, notes_table, table
from kshd_cad.output.sheets.sketch import Sketch, corners
from kshd_cad.output.sheets.views import Plane, inner_point, loops_of

_HEADINGS, _SHARES = ("Item", "Qty", "Part", "Material", "Source"), (11, 10, 83, 38, 28)
_BALLOON = 3.6  # mm of paper: the radius of the circle round an item's number
_ON_PLANE = 0.05  # mm from a plane, within which a member counts as cut through its middle
_LEAST_SCALE = 1  # with less, a washer can hardly be seen
_BEHIND = "#f2f2f2"
_BOUGHT = "#b0b0b0"  # bought parts are shaded in a section, since screws and balls are not hatched


class _Body(NamedTuple):
    item: int
    part: Part
    solid: Manifold  # in its place
    anchor: complex  # every upright plane through this point cuts it


class _Section(NamedTuple):
    plane: Plane
    behind: list[Points]  # the shadow of all that lies beyond the plane
    faces: list[tuple[_Body, list[Points]]]
    targets: dict[int, complex]  # a point on each item that is numbered here


def assembly_sheet(assembly: Assembly, meshes: Mapping[str, Mesh], title: str, fields: Mapping[str, str]) -> Sheet:
    """The assembly as `assembly.step` has it. Each part that is fitted has one balloon."""
    items = item_numbers(assembly)
    bodies = []
    for _, part, _, matrix in assembly.posed(assembly.pose).members:
        solid = meshes[part.name].manifold.transform(matrix[:3])
        bodies.append(_Body(items[part.name], part, solid, _anchor(solid, complex(*matrix[:2, 3]))))
    sections = _sections(bodies)
    boxes = np.array([body.solid.bounding_box() for body in bodies])
    size = boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0)
    shadows = [loops_of(bodies[number].solid.project()) for number in np.argsort(boxes[:, 5].round(3), kind="stable")]

    def views(scale: float) -> list[Sketch]:
        cuts = [_section_view(each, tag(number), scale) for number, each in enumerate(sections)]
        return [_plan(shadows, [each.plane for each in sections], scale), *cuts]

    notes = [
        f"Overall size: {' × '.join(mm(each, 1) for each in size)} along X, Y and Z.",
        "In a section, made parts are hatched and bought parts dark; what lies behind is pale.",
    ]
    if assembly.steps:
        notes.append("assembly.md gives the order of assembly.")
    tables = table("Parts list", _SHARES, [_HEADINGS, *_parts_list(assembly, items)]) + notes_table(notes)
    return laid_out(title, fields, tables, views, size.max(), _LEAST_SCALE)


def _parts_list(assembly: Assembly, items: Mapping[str, int]) -> Iterator[Row]:
    quantities = assembly.quantities
    for part in (each for each in assembly.parts if each.name in items):
        words = (part.name, part.material.designation) if part.is_made else (part.description, part.material.name)
        source = "Its own sheet" if part.is_made or part.profile else "Bought"
        yield [str(items[part.name]), str(quantities[part.name]), *words, source]
    for number, (supply, count) in enumerate(assembly.supplies.items(), len(items) + 1):
        yield [str(number), str(count), supply.description, supply.material, "Bought; not drawn"]


def item_numbers(assembly: Assembly) -> dict[str, int]:
    """The number of each part that is fitted, by its name."""
    fitted = [name for name, count in assembly.quantities.items() if count]
    return {name: number for number, name in enumerate(fitted, 1)}


def _anchor(solid: Manifold, origin: complex) -> complex:
    """The member's own origin if the member lies all round it, and otherwise a point in its material."""
    loops = loops_of(solid.project())
    hull = shapely.Polygon(xy(convex_hull(np.concatenate(loops))))
    if shapely.contains_xy(hull.buffer(-2 * _ON_PLANE), origin.real, origin.imag):
        return complex(np.round(origin, 3))
    return inner_point(loops)


def _sections(bodies: Sequence[_Body]) -> list[_Section]:
    """Take the plane through the most items that have no number yet, until all have one."""
    sections, waiting = [], list(bodies)
    while waiting:
        anchors, items = np.array([body.anchor for body in waiting]), np.array([body.item for body in waiting])
        places = list(dict.fromkeys(anchors.tolist()))
        planes = [Plane(place, along) for along in (1 + 0j, 1j) for place in places]
        for first, second in combinations(places, 2):
            along = (second - first) / abs(second - first)
            planes.append(Plane(first, along if along.real > 0 else -along))
        plane = max(planes, key=lambda each: len(set(items[np.abs(each.offset(anchors)) < _ON_PLANE].tolist())))
        faces = [(body, loops) for body in bodies if (loops := _cut(body, plane))]
        # A made part is known by any cut, but a screw only by one along its axis.
        through = [face for face in faces if abs(plane.offset(face[0].anchor)) < _ON_PLANE]
        targets: dict[int, complex] = {}
        for body, loops in through + [face for face in faces if face[0].part.is_made]:
            if body.item in items and body.item not in targets:
                targets[body.item] = inner_point(loops)
        assert targets, "a plane through a member's anchor cuts it"
        behind = CrossSection.batch_boolean([plane.behind(body.solid) for body in bodies], OpType.Add)
        sections.append(_Section(plane, loops_of(behind), faces, targets))
        waiting = [body for body in waiting if body.item not in targets]
    return sections


def _cut(body: _Body, plane: Plane) -> list[Points]:
    left, bottom, _, right, top, _ = body.solid.bounding_box()
    offsets = [plane.offset(complex(x, y)) for x in (left, right) for y in (bottom, top)]
    return loops_of(plane.cut(body.solid)) if min(offsets) < 0 < max(offsets) else []


def _plan(shadows: Sequence[list[Points]], planes: Sequence[Plane], scale: float) -> Sketch:
    """Each member's shadow covers those of the members that end lower."""
    sketch = Sketch()
    for loops in shadows:
        sketch.area((scale * loop for loop in loops), "white", "thin")
    hull = convex_hull(np.concatenate([loop for loops in shadows for loop in loops]))
    low, high = corners(hull)
    marks.plan_marks(sketch, hull, planes, high - low, scale, decimals=1)
    marks.caption(sketch, "From above", scale * (low + high).real / 2)
    return _centered(sketch)


def _section_view(section: _Section, letter: str, scale: float) -> Sketch:
    sketch = Sketch()
    sketch.area((scale * loop for loop in section.behind), _BEHIND, "thin")
    for body, loops in section.faces:
        fill, hatch = ("white", marks.HATCHES[1 - body.item % 2]) if body.part.is_made else (_BOUGHT, None)
        sketch.area((scale * loop for loop in loops), fill, "thin", hatch)
    low, high = sketch.bounds
    # The balloons stand along the view's two longer sides, each with the half of the items that is nearer to it.
    along = 1j if (high - low).imag > (high - low).real else 1
    targets = {item: scale * point / along for item, point in section.targets.items()}
    rising, sides = sorted(targets, key=lambda item: targets[item].imag), sorted((np.array([low, high]) / along).imag)
    half = len(rising) // 2
    for items, level in ((rising[:half], sides[0] - 2 * ROW), (rising[half:], sides[1] + 2 * ROW)):
        _balloons(sketch, {item: targets[item] for item in items}, level, along)
    marks.caption(sketch, f"{letter}–{letter}", (low + high).real / 2)
    return _centered(sketch)


def _balloons(sketch: Sketch, targets: Mapping[int, complex], level: float, along: complex) -> None:
    """A row of numbered circles at y = `level`, whose leaders do not cross. All is drawn with its X turned `along`."""
    if not targets:
        return
    items, points = list(targets), np.array(list(targets.values()))
    places = spaced(np.sort(points.real), 2 * _BALLOON + 1) + 1j * level
    # The matching of the least total length has no crossing.
    places = along * places[linear_sum_assignment(np.abs(points[:, None] - places))[1]]
    for point, place in zip(along * points, places, strict=True):
        sketch.line(point, place)
        marks.dot(sketch, point)
    for item, place in zip(items, places, strict=True):
        sketch.area([marks.ring(place, _BALLOON)], "white", "thin")
        sketch.text(str(item), place, 0.5)


def _centered(sketch: Sketch) -> Sketch:
    moved = Sketch()
    moved.add(sketch, -sum(sketch.bounds) / 2)
    return moved
