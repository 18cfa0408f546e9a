"""The assembly's sheet: a view from above, enough sections to cut every item, and the parts list."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import combinations
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection, Manifold, OpType
from scipy.optimize import linear_sum_assignment

from kshd_cad.geometry.plane import Points
from kshd_cad.geometry.region import convex_hull
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.part import Part
from kshd_cad.output.sheets import marks
from kshd_cad.output.sheets.marks import ROW, mm
from kshd_cad.output.sheets.page import Row, Sheet, laid_out, table
from kshd_cad.output.sheets.sketch import Sketch, corners
from kshd_cad.output.sheets.views import Plane, inner_point, loops_of, placed

_HEADINGS, _SHARES = ("Item", "Qty", "Part", "Material", "Source"), (11, 10, 83, 38, 28)
_BALLOON = 3.6  # mm of paper: the radius of the circle round an item's number
_ON_PLANE = 0.05  # mm from a plane, within which a member counts as cut through its middle
_LEAST_SCALE = 1  # with less, a washer can hardly be seen
_BEHIND = "#f2f2f2"
_BOUGHT = "#b0b0b0"  # bought parts are shaded in a section, since screws and balls are not hatched
_LETTERS = [letter for letter in ascii_uppercase if letter not in "IOQXYZ"]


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
    for member in assembly.posed(assembly.pose).members:
        solid = placed(meshes[member.part.name], member.matrix)
        bodies.append(
            _Body(items[member.part.name], member.part, solid, _anchor(solid, complex(*member.matrix[:2, 3])))
        )
    sections = _sections(bodies)
    boxes = np.array([body.solid.bounding_box() for body in bodies])
    size = boxes[:, 3:].max(axis=0) - boxes[:, :3].min(axis=0)
    shadows = [loops_of(bodies[number].solid.project()) for number in np.argsort(boxes[:, 5].round(3), kind="stable")]

    def views(scale: float) -> list[Sketch]:
        cuts = [_section_view(each, _letter(number), scale) for number, each in enumerate(sections)]
        return [_plan(shadows, [each.plane for each in sections], scale), *cuts]

    rows: list[Row] = [_HEADINGS]
    for part in assembly.parts:
        if part.name in items:
            source = "Its own sheet" if part.printed or part.profile else "Bought"
            words = part.name if part.printed else part.description
            rows.append(
                [
                    str(items[part.name]),
                    str(assembly.quantities[part.name]),
                    words,
                    part.material.designation if part.printed else part.material.name,
                    source,
                ]
            )
    for number, (supply, count) in enumerate(assembly.supplies.items(), len(items) + 1):
        rows.append([str(number), str(count), supply.description, supply.material, "Bought; not drawn"])
    notes = [
        [f"1. Overall size: {' × '.join(mm(each, 1) for each in size)} along X, Y and Z."],
        ["2. In a section, made parts are hatched and bought parts dark; what lies behind is pale."],
    ]
    if assembly.steps:
        notes.append(["3. assembly.md gives the order of assembly."])
    tables = table("Parts list", _SHARES, rows) + table("Notes", (1,), notes)
    return laid_out(title, fields, tables, views, size.max(), _LEAST_SCALE)


def item_numbers(assembly: Assembly) -> dict[str, int]:
    """The number of each part that is fitted, by its name."""
    fitted = [name for name, count in assembly.quantities.items() if count]
    return {name: number for number, name in enumerate(fitted, 1)}


def _letter(number: int) -> str:
    rounds, letter = divmod(number, len(_LETTERS))
    return _LETTERS[letter] + (str(rounds) if rounds else "")


def _anchor(solid: Manifold, origin: complex) -> complex:
    """The member's own origin if the member lies all round it, and otherwise a point in its material."""
    loops = loops_of(solid.project())
    hull = convex_hull(np.concatenate(loops))
    if (((origin - hull) / (np.roll(hull, -1) - hull)).imag * np.abs(np.roll(hull, -1) - hull) > 2 * _ON_PLANE).all():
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
        wanted = {body.item for body in waiting}
        targets: dict[int, complex] = {}
        for body, loops in faces:
            if body.item in wanted and body.item not in targets and abs(plane.offset(body.anchor)) < _ON_PLANE:
                targets[body.item] = inner_point(loops)
        assert targets, "a plane through a member's anchor cuts it"
        for body, loops in faces:  # a made part is known by any cut, but a screw only by one along its axis
            if body.item in wanted and body.item not in targets and body.part.printed:
                targets[body.item] = inner_point(loops)
        sections.append(_Section(plane, _behind(bodies, plane), faces, targets))
        waiting = [body for body in waiting if body.item not in targets]
    return sections


def _behind(bodies: Sequence[_Body], plane: Plane) -> list[Points]:
    halves = [plane.facing(body.solid).trim_by_plane((0, 0, -1), 0).project() for body in bodies]
    return loops_of(CrossSection.batch_boolean(halves, OpType.Add))


def _cut(body: _Body, plane: Plane) -> list[Points]:
    left, bottom, _, right, top, _ = body.solid.bounding_box()
    offsets = [plane.offset(complex(x, y)) for x in (left, right) for y in (bottom, top)]
    return loops_of(plane.facing(body.solid).slice(0)) if min(offsets) < 0 < max(offsets) else []


def _plan(shadows: Sequence[list[Points]], planes: Sequence[Plane], scale: float) -> Sketch:
    """Each member's shadow covers those of the members that end lower."""
    sketch = Sketch()
    for loops in shadows:
        sketch.area((scale * loop for loop in loops), "white", "thin")
    points = np.concatenate([loop for loops in shadows for loop in loops])
    hull = scale * convex_hull(points)
    for number, plane in enumerate(planes):
        marks.cutting_line(sketch, scale * plane.through, plane.along, hull, _letter(number), ROW)
    (low, high), drawn_low = corners(points), sketch.bounds[0]
    ends = hull[hull.real.argmin()], hull[hull.real.argmax()]
    marks.dimension(sketch, *ends, drawn_low.imag - ROW, mm((high - low).real, 1), False)
    ends = hull[hull.imag.argmin()], hull[hull.imag.argmax()]
    marks.dimension(sketch, *ends, drawn_low.real - ROW / 2, mm((high - low).imag, 1), True)
    marks.caption(sketch, "From above", scale * (low + high).real / 2)
    return _centered(sketch)


def _section_view(section: _Section, letter: str, scale: float) -> Sketch:
    sketch = Sketch()
    sketch.area((scale * loop for loop in section.behind), _BEHIND, "thin")
    for body, loops in section.faces:
        if body.part.printed:
            marks.cut_face(sketch, [scale * loop for loop in loops], 1 if body.item % 2 else -1, "thin")
        else:
            sketch.area((scale * loop for loop in loops), _BOUGHT, "thin")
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
    places = marks.spaced(np.sort(points.real), 2 * _BALLOON + 1) + 1j * level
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
