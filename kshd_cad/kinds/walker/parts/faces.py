"""The sizes of the walker's mount and of the shaft behind it, and the two faces by which other things join them."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kshd_cad.geometry.plane import polar
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import RING_SHORTFALL, Span, Stack
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.standards import MOTORS, NEMA_17, Motor
from kshd_cad.model.assembly import placement_matrix
from kshd_cad.model.face import HexDrive, MountingFace

_BESIDE_WASHER = 0.3  # mm from a washer to the foot of the axle or of a post
_SPINE = 0.9  # of the width of the pinion's boss, so that their sides do not meet at a tangent


@dataclass(frozen=True, eq=False)
class MountSizes:
    sizes: Sizes
    stack: Stack

    @property
    def pinion_axis(self) -> complex:
        return 1j * self.sizes.curves.center_distance

    @property
    def bar_half_width(self) -> float:
        """Half the width of the bars of which the mount is made."""
        return self.sizes.ring.post_radius + 0.6

    @property
    def spine_half_width(self) -> float:
        """Half the width of the bar from the axle to the pinion. Where it is rated, it is about as wide as the boss."""
        usual = max(self.bar_half_width, 0.75 * (self.core_radius + 1))
        if not self.sizes.design.has_solid_parts:
            return usual
        return max(usual, round(_SPINE * self.sizes.boss_radius(self.sizes.pinion), 1))

    @property
    def driver(self) -> Span:
        """The hand crank's arm, or the motor's hex. It lies behind the nuts on the mount's back."""
        top = self.stack.mount.bottom - round(self.stack.behind + self.sizes.gap, 1)
        return Span(top - self.stack.arm, top)

    @property
    def shaft_end(self) -> float:
        """The height of the pinion shaft's rear end. The cap bears on it, and so leaves the driver unclamped."""
        return self.driver.bottom - RING_SHORTFALL

    @property
    def pinion_stud(self) -> Fastening:
        grip = self.stack.wheel.bottom + self.stack.pinion_floor - self.shaft_end + self.stack.spacer
        return Fastening.through(self.sizes.pinion.thread, grip).as_studding()

    @property
    def tail(self) -> float:
        """How far the cap, the nut and the studding stand out behind the driver."""
        return RING_SHORTFALL + self.stack.spacer + self.pinion_stud.tail_room

    @property
    def throw(self) -> float:
        """The length of the hand crank's arm."""
        return 2.5 * self.sizes.pinion.shoulder

    @property
    def crank_radius(self) -> float:
        """Half the width of the hand crank's arm."""
        return self.sizes.pinion.diameter / 2 + 1.5 * self.sizes.wall

    @property
    def grip(self) -> tuple[float, float]:
        """The diameter and the length of the hand crank's grip."""
        diameter = 2 * (self.crank_radius - self.sizes.fillet) - 1
        return diameter, 1.8 * diameter

    @property
    def hex(self) -> float:
        """The width across flats of the hexagon that a motor drives."""
        pinion, fits = self.sizes.pinion, self.sizes.fits
        round_hole = fits.pressed(pinion.hex, printed_mate=True) + 2 * fits.wall
        return float(np.ceil(max(round_hole, pinion.shoulder + 0.2)))

    @property
    def motor(self) -> Motor:
        return MOTORS[self.sizes.design.drive.motor]

    @property
    def coupling_diameter(self) -> float:
        """It has a wall round its socket, and is too wide to slip into the hole for the motor's pilot."""
        fits = self.sizes.fits
        return max(fits.snug(self.hex) * 2 / np.sqrt(3) + 2 * self.sizes.wall, fits.sliding(self.motor.pilot) + 2)

    @property
    def motor_pillars(self) -> list[complex]:
        """The two bolts of a motor's mount, from the pinion's axis. They are the same for every motor."""
        sizes = self.sizes
        inside = max(NEMA_17.side / 2, self.coupling_diameter / 2, sizes.drive.pinion_tip_radius)
        reach = max(inside, sizes.boss_radius(sizes.pinion)) + sizes.peg.pad_radius + sizes.gap + 0.2
        return [reach + 0j, -reach + 0j]

    @property
    def core_radius(self) -> float:
        """The radius of the axle's foot."""
        return self.sizes.axle.shoulder / 2 + self.sizes.fillet

    @property
    def chassis_circles(self) -> list[float]:
        """The distances from the axle to the chassis bolts in each spoke, the inner first.

        The ground loads the mount only at the axle and at the posts. A bolt stands as close to each as its washer
        may, so that the spokes between them carry almost nothing.
        """
        sizes, washer = self.sizes, self.sizes.washer_radius + _BESIDE_WASHER
        inner, outer = (
            self.core_radius + washer,
            sizes.ring.post_circle - sizes.ring.post_radius - sizes.fillet - washer,
        )
        if sizes.has_ring_arms:  # it passes through spoke and arm, if there is room between their two screws
            first, last = self.ring_arm_screws
            room = max(sizes.peg.pad_radius + sizes.pin.hole / 2, 2 * washer)
            return [(first + last) / 2, outer] if last - first >= 2 * room else [outer]
        if inner + 2 * sizes.washer_radius + sizes.gap > sizes.hub.column_circle:  # the wheel's screws would strike it
            inner = self._past_columns
        return [inner, outer]

    @property
    def chassis_holes(self) -> list[complex]:
        """The holes from the axle: the inner ones counter-clockwise from +X, and then the outer ones."""
        return [polar(radius, angle) for radius in self.chassis_circles for angle in self.sizes.ring.spoke_angles]

    @property
    def foot_holes(self) -> list[complex]:
        """The two holes for the table foot, in the lower spokes."""
        if self.sizes.has_ring_arms:  # the foot shares the outer screws of the lower arms
            return [polar(self.ring_arm_screws[1], angle) for angle in self.sizes.ring.spoke_angles[2:]]
        return self.chassis_holes[2:4]

    @property
    def _past_columns(self) -> float:
        return self.sizes.hub.column_circle + 2 * self.sizes.washer_radius + self.sizes.gap

    @property
    def ring_arm_half_width(self) -> float:
        return self.sizes.ring.post_radius + self.sizes.fillet / 2 + 0.4

    @property
    def ring_arm_screws(self) -> tuple[float, float]:
        """The distances from the axle to the two screws of an arm that carries the ring."""
        sizes, angles = self.sizes, self.sizes.ring.spoke_angles
        past_axle = self.core_radius + sizes.peg.pad_radius + 0.5
        apart = (self.ring_arm_half_width + sizes.gap / 2) / np.sin(np.diff(angles).min() / 2)
        first = float(max(past_axle, apart))
        past_foot = (2 * sizes.peg.pad_radius + sizes.gap) / abs(np.sin(angles[3]))  # the foot clears the inner nuts
        return first, float(max(self._past_columns, first + past_foot))

    @property
    def faces(self) -> dict[str, MountingFace]:
        """Both lie behind the mount, about the pinion's axis: one for a chassis, and one for what drives it."""
        sizes, back, grip, axis = self.sizes, self.stack.mount.bottom, self.stack.mount.height, self.pinion_axis
        shaft = HexDrive(self.hex, back - self.driver.top, self.driver.height, sizes.pinion.shoulder, self.tail)
        thread = sizes.thread.diameter
        chassis = tuple(-(at - axis).conjugate() for at in self.chassis_holes)  # as they are seen from behind
        return {
            "chassis": MountingFace(
                placement_matrix(axis, self.stack.back, flipped=True), chassis, thread, -self.stack.back
            ),
            "motor": MountingFace(
                placement_matrix(axis, back, flipped=True), tuple(self.motor_pillars), thread, grip, shaft
            ),
        }
