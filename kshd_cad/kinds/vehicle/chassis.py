"""The parts of chassis and tail. Each is a side view drawn out along Z. The long ones are bought, to save time."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil

import numpy as np
import shapely

from kshd_cad._errors import Refusal
from kshd_cad.geometry.frames import frame, hull
from kshd_cad.geometry.outlines import circle, rectangle
from kshd_cad.geometry.packing import best_fit
from kshd_cad.geometry.plane import Array, Outline
from kshd_cad.geometry.shape import Prism, Shape, Turned
from kshd_cad.kinds.vehicle.layout import Layout
from kshd_cad.making import bought
from kshd_cad.making.kit import BODY, MOVER, Kit
from kshd_cad.mechanics.materials import MATERIALS, STEEL
from kshd_cad.model.part import Part

_MOTOR_KEY = "walker.drive.center_distance"  # is blamed if the motor leaves the plate no room
_FURTHER_OUT = (1.15, 1.3, 1.5)  # times that distance are tried
_BAR_COLOR, _TUBE_COLOR = "#7d838c", "#c3c8cf"
_OCTAGON = np.exp(1j * np.pi * (np.arange(8) + 0.5) / 4) / np.cos(np.pi / 8)  # round a circle of radius 1
_ROUND_A_NUT = 0.5  # mm by which a window in a side plate is wider all round than what passes through it
_ROOT_FILLET, _PLATE_FILLET = 1.0, 3.0  # mm
_SAME_PLACE = 3  # decimals of a millimetre


@dataclass(frozen=True, eq=False)
class Chassis:
    layout: Layout
    kit: Kit

    @property
    def _bore(self) -> float:
        """The diameter of a screw's hole."""
        return self.kit.process.sliding(self.layout.thread.diameter)

    def _holes(self, *places: complex) -> list[Outline]:
        return [self.kit.process.screw_hole(self.layout.thread, place) for place in places]

    @cached_property
    def deck(self) -> Part:
        """One half of it, with its upper front edge on the Z axis. A closed tube keeps the two sides from twisting."""
        at = self.layout
        (long, short, wall), length = at.deck, (at.deck_width - at.root_width) / 2
        middle = complex(-long, -short) / 2
        body = Prism(rectangle(long, short, middle), 0, length, (rectangle(long - 2 * wall, short - 2 * wall, middle),))
        description = f"Aluminium rectangular tube {long:g} × {short:g} × {wall:g}, cut square to {length:g} mm"
        return _aluminium(f"deck_tube_{bought.size_name(long, short, length)}", body, description)

    @cached_property
    def strut(self) -> Part:
        (diameter, wall), length = self.layout.strut, self.layout.deck_width
        body = Prism(circle(diameter), 0, length, (circle(diameter - 2 * wall),))
        description = f"Aluminium tube {diameter:g} × {wall:g}, cut square to {length:g} mm"
        return _aluminium(f"strut_{bought.size_name(diameter, length)}", body, description)

    @cached_property
    def tail_root(self) -> Part:
        at, width = self.layout, self.layout.bar[0]
        first, second, _ = at.bar_holes
        start, end = first - at.hole_margin, second + at.hole_margin
        outline = hull([*at.deck_corners, at.on_tail(end), at.on_tail(end, width), at.on_tail(start, width)])
        outline -= shapely.box(at.back - _ROOT_FILLET, 0, 0, at.tail_length)  # wide bars must not raise the deck
        holes = self._holes(*at.deck_studs, at.on_tail(first, at.hole_line), at.on_tail(second, at.hole_line))
        body = frame([outline], _ROOT_FILLET, at.root_width, holes)
        description = "Lies between the halves of the deck, and carries the tail's bars"
        return self.kit.part("tail_root", description, BODY, [body])

    @cached_property
    def side_plate(self) -> Part:
        """Both sides take the same plate, so it has the right walker's holes and their mirror images."""
        at, process, thread = self.layout, self.kit.process, self.layout.thread
        studs = [*at.deck_studs, *at.struts]
        bolts = list(dict.fromkeys(_rounded(each) for hole in at.holes for each in (hole, -hole.conjugate())))
        least = self._bore / 2 + process.wall
        pad = max(thread.washer().outside / 2, least) + 1
        corners = [
            *(bolt + pad * _OCTAGON for bolt in bolts),
            *(stud + max(pad, at.strut[0] / 2 + 1) * _OCTAGON for stud in studs),
            (at.side.sizes.axle.shoulder / 2 + pad) * _OCTAGON,
            *(corner + _OCTAGON for corner in at.deck_corners),
        ]
        outline, windows = self._with_windows(hull(np.concatenate(corners).tolist()))
        if not all(_holds(outline, bolt, least) for bolt in bolts + studs):
            reason = "the motor lies so close to the axle that the side plate has no room for the walker's bolts"
            distances = (round(factor * at.side.sizes.curves.center_distance) for factor in _FURTHER_OUT)
            raise Refusal(_MOTOR_KEY, reason, proposals=[{_MOTOR_KEY: each} for each in distances])
        holes = [*windows, *self._holes(*studs, *bolts)]
        body = frame([outline], _PLATE_FILLET, at.plate, holes)
        description, profile = "Joins a walker to the deck", (body.outline, *body.holes)
        if not process.bed or best_fit(shapely.get_coordinates(outline) @ [1, 1j], complex(*process.bed[:2]))[1] >= 1:
            return self.kit.part("side_plate", description, BODY, [body], profile=profile)
        material = process.settings.material
        description += f"; too large for the bed, so cut it from {at.plate:g} mm {material} sheet by cut/side_plate.dxf"
        return self.kit.part("side_plate", description, BODY, [body], profile=profile, source="bought")

    def _with_windows(self, outline: shapely.Polygon) -> tuple[shapely.Polygon, list[Outline]]:
        """Make room for all that stands out of a walker's face: a round hole inside the plate, or else a notch."""
        by_axis: dict[complex, list[shapely.Geometry]] = {}
        for axis, shadow in self.layout.behind_face:
            mirrored = shapely.transform(shadow, lambda points: points * [-1, 1])
            by_axis.setdefault(_rounded(axis), []).append(shadow)
            by_axis.setdefault(_rounded(-axis.conjugate()), []).append(mirrored)
        corners = {axis: shapely.get_coordinates(shadows) @ [1, 1j] for axis, shadows in by_axis.items()}
        radii = {axis: np.abs(points - axis).max() + _ROUND_A_NUT for axis, points in corners.items()}
        wall = self.kit.process.wall + _ROUND_A_NUT
        # A notch can bring the edge near another window, which then becomes a notch too.
        while open_ones := [axis for axis in radii if not _holds(outline, axis, radii[axis] + wall)]:
            notched = outline - shapely.union_all([_octagon_round(corners[axis]) for axis in open_ones])
            for island in notched.interiors if isinstance(notched, shapely.Polygon) else ():
                notched -= shapely.shortest_line(island, outline.exterior).buffer(wall, cap_style="square")
            core = _largest(notched.buffer(-wall, join_style="mitre"))  # slivers beside a notch fall away
            outline = _largest(core.buffer(wall, join_style="mitre") & notched)
            radii = {axis: radius for axis, radius in radii.items() if axis not in open_ones}
        return outline, [circle(2 * radius, axis) for axis, radius in radii.items()]

    @cached_property
    def bar(self) -> Part:
        """The lower edge lies along X, and its front end is at the origin."""
        at = self.layout
        (width, thickness), margin = at.bar, at.hole_margin
        places = [round(along - at.bar_holes[0] + margin) for along in at.bar_holes]
        length = places[-1] + margin
        holes = tuple(self._holes(*(complex(-place, at.hole_line) for place in places)))
        outline = rectangle(length, width, complex(-length, width) / 2)
        description = (
            f"Steel flat bar {width:g} × {thickness:g}, cut to {length:g} mm; drill "
            f"{self._bore:.1f} mm at {places[0]}, {places[1]} and {places[2]} mm from "
            f"one end, {at.hole_line:g} mm from one edge"
        )
        name, shape = (
            f"flat_bar_{bought.size_name(width, thickness, length)}",
            Shape((Prism(outline, 0, thickness, holes),)),
        )
        return Part(name, shape, description, STEEL, _BAR_COLOR, "bought", profile=(outline, *holes))

    @cached_property
    def sleeve(self) -> Part:
        """The bars clamp it, and the wheel turns on it."""
        return self.kit.ring(self._bore, self._journal, self.layout.root_width)

    @property
    def _journal(self) -> float:
        return ceil(self._bore + 3 * self.kit.process.wall)

    @cached_property
    def wheel(self) -> Part:
        """Its edges are chamfered, as it skids sideways in every turn."""
        at = self.layout
        bore, rim, width = self.kit.process.sliding(self._journal) / 2, at.wheel_radius, at.wheel_width
        edge = width / 5
        profile = (bore, 0), (rim - edge, 0), (rim, edge), (rim, width - edge), (rim - edge, width), (bore, width)
        return self.kit.part("tail_wheel", "Tail wheel", MOVER, [Turned(profile)], solid=True)


def _aluminium(name: str, body: Prism, description: str) -> Part:
    return Part(name, Shape((body,)), description, MATERIALS["aluminium"], _TUBE_COLOR, "bought")


def block(name: str, description: str, size: list[float], kilograms: float, color: str) -> Part:
    """Something bought that is drawn as a box, with its lower rear edge on the Z axis."""
    across, along, upward = size
    shape = Shape((Prism(rectangle(along, upward, complex(along, upward) / 2), 0, across),))
    material = replace(STEEL, name="various", density=1e6 * kilograms / (across * along * upward))
    return Part(name, shape, description, material, color, "bought")


def _largest(pieces: shapely.Geometry) -> shapely.Polygon:
    return max(shapely.get_parts(pieces), key=lambda each: each.area)


def _holds(outline: shapely.Polygon, center: complex, radius: float) -> bool:
    return bool(outline.contains(shapely.Point(center.real, center.imag).buffer(radius)))


def _rounded(point: complex) -> complex:
    return complex(round(point.real, _SAME_PLACE), round(point.imag, _SAME_PLACE))


def _octagon_round(points: Array) -> shapely.Polygon:
    """The least octagon with level and upright sides that keeps clear of the points."""
    normals = np.exp(1j * np.pi * np.arange(8) / 4)
    reaches = (points[:, None] / normals).real.max(axis=0) + _ROUND_A_NUT
    return hull((normals * (reaches + 1j * (np.sqrt(2) * np.roll(reaches, -1) - reaches))).tolist())
