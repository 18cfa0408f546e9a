"""The sizes of the mount and of the input shaft behind it, and the two faces by which other things join them."""

import numpy as np

from kshd_cad.geometry.plane import polar
from kshd_cad.kinds.walker.kinematics.mechanism import pinion_axis
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import RING_SHORTFALL, Stack
from kshd_cad.making.stack import Span
from kshd_cad.making.standards import MOTORS, NEMA_17
from kshd_cad.model.face import HexDrive, MountingFace
from kshd_cad.model.instance import placement_matrix

_BESIDE_WASHER = 0.3  # mm from a washer to the foot of the axle or of a post
_SPINE = 0.9  # of the width of the pinion's boss, so that their sides do not meet at a tangent


class MountSizes:
    """The sizes that follow from both those in the plane and the axial stack."""

    def __init__(self, sizes: Sizes, stack: Stack) -> None:
        self.sizes, self.stack, self.pinion_axis = sizes, stack, pinion_axis(sizes.curves)
        self._size_frame()
        self._place_bolts()
        self._size_input()

    def _size_frame(self) -> None:
        sizes = self.sizes
        self.core_radius = sizes.axle.shoulder / 2 + sizes.fillet  # of the axle's foot
        self.bar_half_width = sizes.ring.post_radius + 0.6  # of the bars of which the mount is made
        self.ring_arm_half_width = sizes.ring.post_radius + sizes.fillet / 2 + 0.4
        # The spine is the bar from the axle to the pinion. Where it is rated, it is about as wide as the boss.
        self.spine_half_width = max(self.bar_half_width, 0.75 * (self.core_radius + 1))
        if sizes.design.has_solid_parts:
            self.spine_half_width = max(self.spine_half_width, round(_SPINE * sizes.boss_radius(sizes.pinion), 1))

    def _place_bolts(self) -> None:
        """The bolts in each spoke are given by their distances from the axle, the inner first."""
        sizes, ring, pad, angles = self.sizes, self.sizes.ring, self.sizes.peg.pad_radius, self.sizes.ring.spoke_angles
        past_columns = sizes.hub.column_circle + 2 * sizes.washer_radius + sizes.gap
        arms_apart = (self.ring_arm_half_width + sizes.gap / 2) / np.sin(np.diff(angles).min() / 2)
        first = float(max(self.core_radius + pad + 0.5, arms_apart))
        past_foot = (2 * pad + sizes.gap) / abs(np.sin(angles[3]))  # the table foot clears the inner nuts
        last = float(max(past_columns, first + past_foot))
        self.ring_arm_screws = first, last

        # The ground loads the mount only at the axle and at the posts. A chassis bolt stands as close to each as its
        # washer may, so that the spokes between them carry almost nothing.
        washer = sizes.washer_radius + _BESIDE_WASHER
        inner, outer = self.core_radius + washer, ring.post_circle - ring.post_radius - sizes.fillet - washer
        self.chassis_circles = [inner, outer]
        if sizes.has_ring_arms:  # the inner one passes through spoke and arm, if there is room between their screws
            has_room = last - first >= 2 * max(pad + sizes.pin.hole / 2, 2 * washer)
            self.chassis_circles = [(first + last) / 2, outer] if has_room else [outer]
        elif inner + 2 * sizes.washer_radius + sizes.gap > sizes.hub.column_circle:  # the wheel's screws would hit it
            self.chassis_circles = [past_columns, outer]
        self.chassis_holes = [polar(radius, angle) for radius in self.chassis_circles for angle in angles]
        # The table foot shares two bolts of the lower spokes.
        self.foot_holes = [polar(last if sizes.has_ring_arms else self.chassis_circles[0], each) for each in angles[2:]]

    def _size_input(self) -> None:
        sizes, stack, journal, process = self.sizes, self.stack, self.sizes.pinion, self.sizes.process
        top = stack.mount.bottom - round(stack.behind + sizes.gap, 1)
        self.driver = Span.below(top, stack.arm)  # the hand crank's arm or the motor's hex, behind the mount's nuts
        self.shaft_end = self.driver.bottom - RING_SHORTFALL  # the cap bears on it, and leaves the driver unclamped
        clamped = stack.wheel.bottom + stack.pinion_floor - self.shaft_end + stack.spacer
        self.pinion_stud = process.fastening(journal.thread, clamped).as_studding()
        self.tail = RING_SHORTFALL + stack.spacer + self.pinion_stud.tail_room  # cap, nut and stud behind the driver

        self.throw = 2.5 * journal.shoulder  # the length of the hand crank's arm
        self.crank_radius = journal.diameter / 2 + 1.5 * sizes.wall  # half its width
        diameter = 2 * (self.crank_radius - sizes.fillet) - 1
        self.grip = diameter, 1.8 * diameter  # the diameter and the length of its handle

        self.motor = MOTORS[sizes.design.drive.motor]
        round_hole = process.pressed(journal.hex, made_mate=True) + 2 * process.wall
        self.hex = float(np.ceil(max(round_hole, journal.shoulder + 0.2)))  # across the flats that a motor drives
        # The coupling has a wall round its socket, and is too wide to slip into the hole for the motor's pilot.
        round_socket = process.snug(self.hex) * 2 / np.sqrt(3) + 2 * sizes.wall
        self.coupling_diameter = max(round_socket, process.sliding(self.motor.pilot) + 2)
        inside = max(NEMA_17.side / 2, self.coupling_diameter / 2, sizes.drive.pinion_tip_radius)
        reach = max(inside, sizes.boss_radius(journal)) + sizes.peg.pad_radius + sizes.gap + 0.2
        self.motor_pillars = [reach + 0j, -reach + 0j]  # the bolts of any motor's mount, from the pinion's axis

    @property
    def faces(self) -> dict[str, MountingFace]:
        """Both lie behind the mount, about the pinion's axis: one for a chassis, and one for what drives it."""
        stack, axis, thread = self.stack, self.pinion_axis, self.sizes.thread.diameter
        start = stack.mount.bottom - self.driver.top
        shaft = HexDrive(self.hex, start, self.driver.height, self.sizes.pinion.shoulder, self.tail)
        holes = tuple(-(at - axis).conjugate() for at in self.chassis_holes)  # as they are seen from behind
        chassis, motor = (placement_matrix(axis, back, flipped=True) for back in (stack.back, stack.mount.bottom))
        return {
            "chassis": MountingFace(chassis, holes, thread, -stack.back),
            "motor": MountingFace(motor, tuple(self.motor_pillars), thread, stack.mount.height, shaft),
        }
