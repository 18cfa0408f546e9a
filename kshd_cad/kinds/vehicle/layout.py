"""Where everything on the chassis lies, and the refusals of layouts whose parts would collide.

The origin is on the walkers' axle, midway between them. X is forward, Y up and Z to the right. A point in the
side view is the complex number x + iy. The top of the deck is at the height of the axle.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from math import ceil, floor

import numpy as np
import shapely

from kshd_cad._errors import Refusal
from kshd_cad.geometry.region import Region
from kshd_cad.kinds.vehicle.design import Design
from kshd_cad.kinds.vehicle.side import Side
from kshd_cad.kinds.walker.kinematics.linkage import step_angles
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.process import Process
from kshd_cad.making.standards import THREADS, Thread
from kshd_cad.model.face import MountingFace

# Sizes in hub heights.
_TAIL_LENGTH, _DECK_LENGTH, _WHEEL, _PLATE = 4.0, 0.75, 0.3, 0.035
_LARGEST_USUAL_WHEEL = 60.0  # mm
_THINNEST_PLATE = 3.5  # mm
_BETWEEN_MOTORS = 16.0  # mm for both motors' terminals and leads
_FLUSH = 0.01  # mm by which a part may pass the mounting face and still count as flush with it
ROOM = 2.0  # mm round the battery and the controller, and between things that only must not touch
_WHEEL_PROUD = 0.14  # of its radius below the bars: an edge that slides along them meets the wheel at 31°
_WHEEL_WIDTH = 0.33  # of its diameter
_FLAT_BARS = {15: 2, 20: 2, 25: 3, 30: 3, 40: 4, 50: 5, 60: 5}  # common sizes of steel flat bar: width and thickness
# Common sizes of aluminium tube. A rectangular one has two sides and a wall, and a round one a diameter and a wall.
_DECKS = ((40, 20, 2), (50, 20, 2), (60, 20, 2), (80, 20, 2), (100, 20, 2), (120, 40, 3), (150, 50, 3), (200, 50, 4))
_STRUTS = ((5, 1), (6, 1), (8, 1.5), (10, 2), (12, 2), (16, 3), (20, 3), (25, 5))
_STRUT_AIMS = (0.7 * np.exp(0.9j), -0.7j)  # in crank offsets from the axle: between the spokes of a walker's mount
_STEEPEST_TAIL = np.radians(35)  # on a steeper one an edge would catch, not slide


@dataclass(frozen=True, eq=False)
class Layout:
    design: Design
    side: Side

    @property
    def process(self) -> Process:
        return self.side.sizes.process

    @cached_property
    def face(self) -> MountingFace:
        """A mount with arms leaves no room for nuts behind the carrier wheel, so only its outer four bolts are used."""
        face = self.side.assembly.faces["chassis"]
        return replace(face, holes=face.holes[-4:]) if self.side.sizes.has_ring_arms else face

    @property
    def face_z(self) -> float:
        """The height of the mounting face in the walker's own frame."""
        return float(self.face.matrix[2, 3])

    @cached_property
    def holes(self) -> list[complex]:
        """The right walker's bolts in the side view."""
        return [complex(*(self.face.matrix @ [at.real, at.imag, 0, 1])[:2]) for at in self.face.holes]

    @property
    def thread(self) -> Thread:
        return THREADS[self.face.thread]

    @cached_property
    def plate(self) -> float:
        """A side plate's thickness. It takes up the spare length of the walker's bolts, as their tips have no room."""
        least = max(_PLATE * self.side.height, _THINNEST_PLATE, 2 * self.process.wall)
        most = least + self.process.fastening(self.thread, least + self.face.grip).spare
        return floor(most) if floor(most) >= least else ceil(10 * least) / 10  # a whole number, as sheet is sold

    def shadows(self, start: float, end: float) -> list[tuple[complex, shapely.Geometry]]:
        """The axis and the side view of each walker's part, as far as it lies so far in front of the mounting face."""
        found, bottom, top = [], self.face_z + start, self.face_z + end
        for each in self.side.assembly.instances:
            if each.z_range[0] < top and each.z_range[1] > bottom:
                body = each.part.shape.manifold.transform(each.matrix()[:3])
                body = body.trim_by_plane((0, 0, 1), max(bottom, each.z_range[0] - 1)).trim_by_plane((0, 0, -1), -top)
                found.append((each.position, Region.of(body.project()).geometry))
        return found

    @cached_property
    def behind_face(self) -> list[tuple[complex, shapely.Geometry]]:
        """The `shadows` of all that passes through a side plate or over it."""
        return self.shadows(-np.inf, -_FLUSH)

    @cached_property
    def _beside_nuts(self) -> shapely.Geometry:
        """The side view of a walker, level with the nuts on the outside of a side plate."""
        return shapely.union_all([shadow for _, shadow in self.shadows(0, self.stud.head_room)])

    @cached_property
    def _least_widths(self) -> tuple[float, float]:
        """The chassis' width that the motors need, and that which battery and controller need."""
        behind = self.face_z - min(each.z_range[0] for each in self.side.assembly.instances)
        across = self.design.battery.size[0] + self.design.controller.size[0] + 3 * ROOM
        return 2 * behind + _BETWEEN_MOTORS, across + 2 * self.plate

    @property
    def width(self) -> float:
        """By default the tubes between the plates are then a whole number of millimetres long."""
        inside = ceil(max(self._least_widths) - 2 * self.plate)
        return self.design.chassis.width or round(inside + 2 * self.plate, 1)

    @property
    def overall_width(self) -> float:
        return self.width + 2 * (max(each.z_range[1] for each in self.side.assembly.instances) - self.face_z)

    @property
    def ground_clearance(self) -> float:
        """Under the ring gears, the walkers' mounts or the lowest strut, when the hubs are at their lowest."""
        mount = -min(shadow.bounds[1] for _, shadow in self.shadows(0, self.face.grip))
        lowest = max(self.side.sizes.ring.outer_radius, mount, self.strut[0] / 2 - self.struts[-1].imag)
        return float(self.side.sizes.sole.hub_height(step_angles(91)).min()) - lowest

    @property
    def track(self) -> float:
        """The distance between the inner shoes."""
        return self.width + 2 * (self.side.stack.legs[0].bottom - self.face_z)

    @property
    def deck_width(self) -> float:
        return round(self.width - 2 * self.plate, 6)

    @property
    def _least_deck(self) -> float:
        return max(self.design.battery.size[1], self.design.controller.size[1])

    @property
    def deck(self) -> tuple[float, float, float]:
        """The sides and the wall of the deck's tube: the next common size, or else the largest."""
        wanted = self.design.chassis.deck_length or max(_DECK_LENGTH * self.side.height, self._least_deck)
        inside = self.stud.head_diameter
        return next((size for size in _DECKS if size[0] >= wanted and size[1] >= inside), _DECKS[-1])

    @cached_property
    def stud(self) -> Fastening:
        return self.process.fastening(self.thread, self.width).as_studding()

    @property
    def _stud_inset(self) -> float:
        return self.deck[2] + self.process.sliding(self.thread.diameter) / 2

    @cached_property
    def front(self) -> float:
        """The x of the deck's front. The nuts of its front stud then lie just behind the walkers' mounts."""
        reach = np.abs(self._beside_nuts.bounds[::2]).max()
        return -ceil(reach + max(self.stud.head_diameter / 2 - self._stud_inset, 0) + ROOM)

    @property
    def back(self) -> float:
        return self.front - self.deck[0]

    @property
    def deck_corners(self) -> list[complex]:
        return [complex(x, y) for x in (self.front, self.back) for y in (0, -self.deck[1])]

    @property
    def deck_studs(self) -> tuple[complex, complex]:
        """They lie in two opposite corners inside the deck's tube, and so locate it."""
        inset = self._stud_inset * (1 + 1j)
        return self.front - inset, complex(self.back, -self.deck[1]) + inset

    @property
    def strut(self) -> tuple[float, float]:
        """The diameter and the wall of a strut's tube."""
        return next(size for size in _STRUTS if size[0] - 2 * size[1] >= self.thread.diameter + 1)

    @cached_property
    def struts(self) -> list[complex]:
        """Two above the axle and one below, as near as the walkers allow. They take the moment of their overhang."""
        offset, head = self.side.sizes.sole.linkage.crank_offset, self.stud.head_diameter / 2
        taken = [self._beside_nuts, *(shadow.convex_hull for _, shadow in self.behind_face)]
        taken += [shapely.Point(at.real, at.imag).buffer(self.thread.washer().outside / 2) for at in self.holes]
        steps = np.arange(-ceil(2 * offset), ceil(2 * offset))
        places, obstacle = (steps[:, None] + 1j * steps).ravel(), shapely.union_all(taken)
        obstacle = obstacle.buffer(max(head, self.strut[0] / 2) + ROOM)
        for way in (1, -1):  # the left walker is the right one's mirror image in the side view
            places = places[~shapely.contains_xy(obstacle, way * places.real, places.imag)]
        upper, lower = (complex(places[np.abs(places - offset * aim).argmin()]) for aim in _STRUT_AIMS)
        return [upper, -upper.conjugate(), lower]

    @property
    def tail_length(self) -> float:
        return self.design.tail.length or max(round(_TAIL_LENGTH * self.side.height), self._least_tail)

    @property
    def _least_wheel(self) -> float:
        """The bars' corners, beyond the wheel's screw, then stay inside its rim."""
        return 9 * self.thread.diameter

    @property
    def wheel_radius(self) -> float:
        usual = max(min(round(_WHEEL * self.side.height), _LARGEST_USUAL_WHEEL), self._least_wheel)
        return (self.design.tail.wheel_diameter or usual) / 2

    @property
    def root_width(self) -> float:
        """The thickness of the printed part between the bars, which also is the length of the wheel's sleeve."""
        return round(2 * _WHEEL_WIDTH * self.wheel_radius)

    @property
    def wheel_width(self) -> float:
        return self.root_width - 3 * self.process.settings.sliding_gap

    @property
    def wheel_center(self) -> complex:
        return complex(-self.tail_length, self.wheel_radius - self.side.height)

    @property
    def hole_line(self) -> float:
        """The distance of the bars' holes from their lower edges."""
        return round(2 * (1 - _WHEEL_PROUD) * self.wheel_radius) / 2

    @property
    def wheel_attack(self) -> float:
        """The angle between the bars' lower edges and the wheel's rim, where an edge passes from one to the other."""
        return float(np.arccos(self.hole_line / self.wheel_radius))

    @property
    def hole_margin(self) -> float:
        """The distance from a bar's end to its nearest hole."""
        return 2 * self.thread.diameter

    @property
    def bar(self) -> tuple[float, float]:
        """The width and the thickness of the tail's two bars."""
        least = self.hole_line + self.thread.washer().outside / 2 + self.process.wall
        return next((size for size in _FLAT_BARS.items() if size[0] >= least), max(_FLAT_BARS.items()))

    @property
    def nose(self) -> complex:
        """The deck's lower front edge. From here one straight slope runs under root and bars to the wheel."""
        return complex(self.front, -self.deck[1])

    @property
    def slope(self) -> float:
        span = self.nose - self.wheel_center
        return float(np.angle(span) + np.arcsin(min(self.hole_line / abs(span), 1)))

    def on_tail(self, along: float, above: float = 0.0) -> complex:
        """The point so far down the slope from the nose, and so far above it."""
        return complex(self.nose + complex(-along, above) * np.exp(1j * self.slope))

    @property
    def bar_holes(self) -> tuple[float, float, float]:
        """How far down the slope the bars are screwed to the root, twice, and where they carry the wheel."""
        wheel = float(((self.nose - self.wheel_center) * np.exp(-1j * self.slope)).real)
        first = wheel - floor(wheel - (self.front - self.back) / np.cos(self.slope) - ROOM - self.hole_margin)
        return first, first + 2 * self.bar[0], wheel

    @property
    def _least_tail(self) -> float:
        """The wheel then clears the root, and the slope is not too steep."""
        past_root = -self.back + 2 * self.bar[0] + 2 * self.hole_margin + 2 * self.wheel_radius + 3 * ROOM
        return ceil(max(past_root, -self.front + self.side.height / np.tan(_STEEPEST_TAIL)))

    @property
    def payload_center(self) -> complex:
        """Where a payload's centre of mass is taken to be: over the middle of the deck, as high as the battery."""
        return complex((self.front + self.back) / 2, self.design.battery.size[2])

    def refuse_collisions(self) -> None:
        """Raise a `Refusal` that proposes the least value with which the parts have room."""
        for_motors, for_deck = self._least_widths
        wheel = 2 * self.wheel_radius
        rooms = (
            ("chassis.width", self.width, for_motors, "the two motors would meet, or leave no room for their leads"),
            ("chassis.width", self.width, for_deck, "the battery and the controller would not fit side by side"),
            ("chassis.deck_length", self.deck[0], self._least_deck, "the battery or the controller would overhang"),
            ("tail.wheel_diameter", wheel, self._least_wheel, "the tail's bars would scrape the ground"),
            ("tail.length", self.tail_length, self._least_tail, "the tail wheel would strike the chassis"),
        )
        for key, value, least, reason in rooms:
            if value < least:
                enough = ceil(max(each[2] for each in rooms if each[0] == key))
                raise Refusal.proposing(key, f"{reason}, as it is under {enough} mm", enough)
