"""The height of every plane along the axle, and the screws that clamp them.

From the mount's front face, z = 0, outward lie the drive pair, the crank gears in their ring, the hub, the short
cranks, the inner leg, the long cranks and the outer leg. The axle ends in the hub, because a leg sweeps over it.
"""

import math
from dataclasses import replace

from kshd_cad.kinds.walker.kinematics.gears import face_width
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.ridges import Ridges
from kshd_cad.making.stack import AxialStack, Span
from kshd_cad.making.standards import Thread

RING_SHORTFALL = 0.15  # mm by which a spacer behind a gear is short, so that the gear seats on its ridges
LEAST_POCKET = 4.0  # mm: a narrower pocket saves less than its walls cost
_UNDER_CHAMFER = 0.6  # mm of straight shoulder between a short crank's chamfer and its bearing


class Stack:
    """Heights are in the machine. A thickness is a single number, and a place along the axle is a `Span`."""

    def __init__(self, sizes: Sizes) -> None:
        self.sizes = sizes
        # The height of a spacer, a cap or a lip.
        self.spacer = round(max(0.45 * sizes.thread.diameter, sizes.gap, sizes.process.wall + 0.3), 1)
        self.stud_room = _stud_room(sizes.thread)
        self._stack_mount()
        self._size_gears()
        self._stack_hub()
        self._size_legs()
        self._stack_legs()
        self._stack_shafts()

    def _stack_mount(self) -> None:
        sizes, process, thread = self.sizes, self.sizes.process, self.sizes.thread
        self.mount = Span(-sizes.section("sizes.mount_thickness", sizes.scaled(0.15), sizes.peg.pad_height), 0)
        self.foot = sizes.scaled(0.07)
        self.back = self.mount.bottom  # the face on which the foot and the nuts of the ring's studding lie
        self.ring_arm_bolt = process.fastening(thread, 2 * self.mount.height)
        self.behind = self.stud_room  # how far parts stand out behind the mount
        if sizes.has_ring_arms:
            self.back -= self.mount.height
            self.behind = self.mount.height + max(self.stud_room, self.ring_arm_bolt.tail_room)
        self.foot_bolt = process.fastening(thread, self.foot - self.back)

    def _size_gears(self) -> None:
        """The nuts on the pinion and on the crank gears lie in pockets, and what stands out of them must pass."""
        sizes, process, screw = self.sizes, self.sizes.process, self.sizes.thread.diameter
        width = sizes.section("drive.face_width", face_width(sizes.design))
        gear_width = sizes.section("sizes.timing_face_width", sizes.scaled(0.12), sizes.peg.pad_height)
        self.pinion_ridges, self.crank_ridges = sizes.pinion_joint.ridges(width), Ridges(sizes.crank, gear_width)
        pinion, pinion_nut = sizes.pinion, _stud_room(sizes.pinion.thread)
        # The diameter of the pinion's pocket, which takes its washer and a socket.
        self.pinion_pocket = max(pinion.thread.nut_of().socket + 0.2, process.sliding(pinion.thread.washer().outside))
        grooves = self.pinion_ridges.depth if self.pinion_ridges else 0
        recess = sizes.pinion_joint.nut_recess(self.pinion_pocket, pinion_nut)
        self.pinion_floor = max(grooves + sizes.wall, width - recess)
        self.gear_web = round(self.crank_ridges.depth + process.wall + 0.1, 1)
        if sizes.design.has_solid_parts:  # the studding's whole force bends what is left under the grooves
            self.gear_web = max(self.gear_web, round(min(self.crank_ridges.depth + screw, gear_width - 1), 1))
        nuts = self.pinion_floor + pinion_nut - width + max(self.gear_web + self.stud_room - gear_width, 0)
        self._face_widths, self._between_gears = (width, gear_width), round(nuts + sizes.gap, 1)
        web = sizes.scaled(0.09)
        self.wheel_web = web if width - web >= LEAST_POCKET else width

    def _stack_hub(self) -> None:
        sizes, gap, (width, gear_width) = self.sizes, self.sizes.gap, self._face_widths
        to_hub = width + self._between_gears + gear_width + self.spacer
        self.wheel_bolt = sizes.process.fastening(sizes.thread, to_hub + sizes.peg.pad_height)
        heads = max(self.wheel_bolt.head_room, self.foot_bolt.head_room) + gap
        if sizes.has_ring_arms:  # the heads of the wheel's screws pass over those of the arms
            heads += self.ring_arm_bolt.head_room
        setback = sizes.pinion_joint.setback * self.spacer  # from the front bearing to the pinion
        past_bearings = self.mount.bottom + sizes.pinion.seat.twin_height + setback
        shortest = round(max(heads, past_bearings), 1) - setback - self.mount.bottom
        self.pinion_boss = Span.above(self.mount.bottom, sizes.section("sizes.pinion_boss", shortest, shortest))

        axle_end = round(2 * self.spacer + sizes.pin.bearing.width + self.stud_room, 1)
        height = sizes.section("sizes.hub_height", sizes.scaled(0.32), max(sizes.crank.seat.twin_height, axle_end))
        layers = AxialStack(round(self.pinion_boss.top + setback, 6))
        self.wheel = layers.add(width)
        self.gears = layers.add(gear_width, gap=self._between_gears)
        self.hub = layers.add(height, gap=self.spacer)
        self.post_length = self.gears.middle + (self.mount.bottom - self.back)  # from its root to the teeth

    @property
    def is_hub_closed(self) -> bool:
        """Whether the hub is one slab, which prints as a closed box, and not a cross of ribs.

        The legs' overhang twists the ribs, and one that is longer than it is tall would deflect too much.
        """
        sizes = self.sizes
        rib = sizes.sole.linkage.crank_offset - sizes.hub.crank_boss_radius - sizes.boss_radius(sizes.pin)
        return rib > self.hub.height or sizes.design.sizes.closed_hub or sizes.design.has_solid_parts

    def _size_legs(self) -> None:
        sizes, process, thread, pin = self.sizes, self.sizes.process, self.sizes.thread, self.sizes.pin
        eye = pin.seat.twin_height
        self.bar = sizes.section("sizes.leg_thickness", sizes.scaled(0.11), min(2 * process.wall, eye - 1), eye - 1)
        self.pin_depth = max(round(0.33 * pin.bearing.bore, 1), sizes.peg.least_depth)  # of a pin in its crank
        self.pin_socket = replace(sizes.peg, diameter=pin.diameter, height=self.pin_depth)
        self.arm = sizes.section("sizes.crank_arm", sizes.scaled(0.16), self.pin_socket.pad_height)

        self.lug = min(thread.diameter + process.wall, sizes.shoe.width / 2) if sizes.design.shoe.tread else 0
        self.shoe_web = max(min(sizes.scaled(0.1), sizes.shoe.width - self.lug), sizes.peg.pad_height)
        self.lap_bolt = process.fastening(thread, self.bar + self.shoe_web)
        self.tread_bolt = process.fastening(thread, sizes.shoe.width)

    def _stack_legs(self) -> None:
        sizes, linkage, pin, gap = self.sizes, self.sizes.sole.linkage, self.sizes.pin, self.sizes.gap
        eye = pin.seat.twin_height
        # A shoe reaches inward from its leg's outer face, and its screws stand out on both sides.
        outward, under_stem = self.lap_bolt.head_room, self.lap_bolt.tail_room
        if sizes.leg.is_lap_over_crank:  # the heads are lower than the nuts, so they face the crank
            outward, under_stem = under_stem, outward
        inward = max(sizes.shoe.width, self.shoe_web + under_stem)
        if sizes.design.shoe.tread:
            inward = max(inward, sizes.shoe.width + self.tread_bolt.head_room)
            outward = max(outward, self.tread_bolt.tail_room - self.bar)

        # The nut on a crank's shaft passes under the leg's bar, beside the eye if the crank is long enough.
        is_beside_eye = linkage.crank_length >= sizes.boss_radius(pin) + sizes.washer_radius + gap
        headroom = eye - self.bar if is_beside_eye else 0
        if sizes.leg.is_lap_over_crank:  # it also passes under the stem, and under any screw that lies in its path
            miss = min(abs(reach - linkage.crank_length) for reach in sizes.leg.lap_bolts)
            heads = under_stem if miss < 2 * sizes.washer_radius + gap else max(under_stem - self.stud_room, 0)
            headroom = min(headroom, eye - self.bar - self.shoe_web - heads)
        self.standoff = max(pin.seat.lip_height, round(self.stud_room + gap - headroom, 1))
        self.pin_bolt = sizes.process.fastening(sizes.thread, self.arm + self.standoff + eye + self.spacer)

        # The nuts of the inner pins stand up between the long cranks, unless the cranks are so long that they meet.
        between_pins = math.sqrt(2) * linkage.crank_offset - 2 * linkage.crank_length
        is_between = between_pins >= sizes.hub.arm_radii[1] + pin.shoulder / 2 + gap
        pin_nuts = 0 if is_between else max(self.spacer + self.pin_bolt.tail_room, outward)
        crank, shoe = self.pin_bolt.head_room + self.arm + self.standoff + eye, self.bar + inward
        inner = self.hub.top + gap + max(crank, shoe)
        outer = inner + gap + max(crank + pin_nuts, shoe + max(outward, pin_nuts))
        self.legs = (Span.below(inner, eye), Span.below(outer, eye))
        self.arm_tops = [leg.bottom - self.standoff for leg in self.legs]

        a, b, boss = linkage.crank_offset, linkage.crank_length, sizes.hub.crank_boss_radius
        short = self.hub.top
        # If the washer under a crank's pin passes beside the bosses, they rise past it and spread their bearings.
        if min(b, math.sqrt(2) * a - b) >= boss + sizes.washer_radius + gap:
            short += max(min(self.pin_bolt.head_room - _UNDER_CHAMFER, crank - shoe), 0)
        # A long crank's boss rises on to the inner leg, if the short cranks' arms pass beside it.
        reach = max(sizes.hub.arm_radii[0], b + max(sizes.hub.arm_radii[1], pin.shoulder / 2, sizes.washer_radius))
        is_beside_arms = math.sqrt(2) * a - reach >= boss + gap
        long = max(inner - eye - gap, short) if is_beside_arms and not sizes.crank_stub else short
        self.boss_tops = (short, long)

    def _stack_shafts(self) -> None:
        sizes, width = self.sizes, self.sizes.crank.bearing.width
        # A short crank's two, and a long crank's.
        self.crank_bearings = [(Span.above(self.hub.bottom, width), Span(top - width, top)) for top in self.boss_tops]
        boss, pinion = self.pinion_boss, sizes.pinion.bearing.width
        self.pinion_bearings = (Span.above(boss.bottom, pinion), Span(boss.top - pinion, boss.top))
        self.axle_bearings = (
            Span.above(self.wheel.bottom, sizes.axle.bearing.width),
            Span.above(self.hub.bottom + self.spacer, sizes.pin.bearing.width),
        )
        self.crank_studs = [self._studding(top - self.gears.top + self.gear_web) for top in self.arm_tops]
        self.axle_stud = self._studding(self.axle_bearings[1].top + self.spacer - self.mount.bottom)
        self.ring_stud = self._studding(self.gears.top - self.back)

    def _studding(self, grip: float) -> Fastening:
        """It is cut to length, so it needs no long screw and leaves no long tail."""
        return self.sizes.process.fastening(self.sizes.thread, grip).as_studding()


def _stud_room(thread: Thread) -> float:
    """The most that studding stands out on the head's side, whatever its grip. Its length is rounded up."""
    return thread.washer().thickness + thread.nut_of().height + 2 * thread.pitch + 0.5
