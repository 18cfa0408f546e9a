"""The walker's sizes in the plane, which follow from its linkage and its hardware. All are in millimetres."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from kshd_cad._errors import Refusal
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.geometry.plane import polar
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.linkage import Sole, step_angles
from kshd_cad.kinds.walker.kinematics.mechanism import STATIONS, TIMING_RATIO
from kshd_cad.kinds.walker.kinematics.timing import TimingTrain
from kshd_cad.kinds.walker.parts.journals import Journal
from kshd_cad.kinds.walker.parts.pegs import Peg
from kshd_cad.making.joints import LEAD_IN, Fits
from kshd_cad.making.standards import Thread

# How far the drive's teeth reach from their pitch curves, in modules, with the engine's profile shift.
PINION_DEEPEST_ROOT, TALLEST_TIP, WHEEL_DEEPEST_ROOT = 1.3, 1.5, 1.75
# Two posts stand low, beside the crank that carries the walker. None stands near the pinion's drive.
_POST_ANGLES = np.radians([10, 170, 235, 305])
_LEAST_JOINT_ANGLE = np.radians(12)  # of a split ring's upper joints, which keeps its top segment short
_SHORT_LAP = 2 / 3  # of the usual distance between a shoe's screws: it shrinks so far before both move inward
_LEAST_FILLET = 0.05  # mm
_ROUNDING = 1e-5  # mm


@dataclass(frozen=True, eq=False)
class Sizes:
    """One choice of journals. All screws but the pinion's share the pins' thread."""

    design: Design
    sole: Sole
    curves: PitchCurves
    pin: Journal  # of the legs, and of the axle's tip
    crank: Journal
    axle: Journal
    pinion: Journal
    is_tight: bool = False  # whether the crank is so short that its shaft must do without a chamfer
    # The forms that `beds` chooses for parts that are too large for the bed.
    leg_shortening: float = 0.0  # at each end; `hardware` also shortens a leg that would reach its own soles
    has_ring_arms: bool = False  # the ring's posts stand on four arms, which are screwed to the mount
    is_ring_split: bool = False  # the ring is four segments, and each arm has two posts
    crank_stub: float = 0.0  # a long crank ends so far from its outer face, and an extension completes its shaft
    grown: Mapping[str, float] = field(default_factory=dict)  # by key, the sections that sizing has made thicker

    @property
    def fits(self) -> Fits:
        return self.pin.fits

    @property
    def thread(self) -> Thread:
        return self.pin.thread

    @cached_property
    def peg(self) -> Peg:
        return Peg(self.thread, self.fits)

    @cached_property
    def timing(self) -> TimingTrain:
        return TimingTrain(self.design)

    def scaled(self, share: float) -> float:
        """This share of the crank offset, but no less than two walls."""
        return round(max(share * self.sole.linkage.crank_offset, 2 * self.fits.wall), 1)

    def section(self, key: str, usual: float, least: float = 0.0, most: float = np.inf) -> float:
        """The length that the design gives for a dotted key, or else the usual or the sized one within the bounds."""
        given: float | None = self.design.value(key)
        if given is None:
            return min(max(usual, least, self.grown.get(key, 0.0)), most)
        if given < least - _ROUNDING:
            least = float(np.ceil(10 * least - _ROUNDING) / 10)
            raise Refusal.proposing(key, f"must be at least {least:g} mm for the hardware in it", least)
        if given > most + _ROUNDING:
            most = float(np.floor(10 * most + _ROUNDING) / 10)
            raise Refusal.proposing(key, f"must be at most {most:g} mm with these bearings", most)
        return given

    @cached_property
    def gap(self) -> float:
        """The gap between parts that pass each other. It is generous if they are printed, as they then flex."""
        share = 0.2 if self.fits.is_machined else 0.3
        return max(share * self.thread.diameter, 1.0, 2 * self.fits.settings.sliding_gap)

    @cached_property
    def wall(self) -> float:
        """The wall round a loaded hole, with room for its lead-in."""
        share = 0.4 if self.fits.is_machined else 0.55
        return max(share * self.thread.diameter, self.fits.wall + LEAD_IN / 2 + 0.1)

    @property
    def fillet(self) -> float:
        """The size of the chamfer at the foot of a shaft or a post."""
        return 0.3 * self.thread.diameter

    @property
    def crank_fillet(self) -> float:
        """The size of the chamfer at the foot of a crank's shaft, beside which lies the washer of its pin."""
        return _LEAST_FILLET if self.is_tight else self.fillet

    @property
    def washer_radius(self) -> float:
        return self.thread.washer().outside / 2

    def boss_radius(self, journal: Journal) -> float:
        """The radius of the material round this journal's bearing."""
        return journal.seat_radius + self.wall

    @cached_property
    def crank_boss_radius(self) -> float:
        """The radius of the hub's boss round a crank's bearings."""
        return self.crank.seat_radius + self.section("sizes.hub_wall", self.wall, self.wall)

    @property
    def arm_radii(self) -> tuple[float, float]:
        """The radius of a crank's arm round its shaft, and round its pin."""
        return self.crank.shoulder / 2 + self.fillet + 0.3, self.pin.ring_bore / 2 + self.wall + 0.5

    @property
    def do_pins_pass_bosses(self) -> bool:
        """Whether the washer under a crank's pin passes beside the boss of its own crank, and those of the next."""
        a, b = self.sole.linkage.crank_offset, self.sole.linkage.crank_length
        return bool(min(b, np.sqrt(2) * a - b) >= self.crank_boss_radius + self.washer_radius + self.gap)

    @property
    def do_arms_pass_bosses(self) -> bool:
        """Whether a crank's arm passes beside the bosses of the next cranks."""
        a, b = self.sole.linkage.crank_offset, self.sole.linkage.crank_length
        reach = max(self.arm_radii[0], b + max(self.arm_radii[1], self.pin.shoulder / 2, self.washer_radius))
        return bool(np.sqrt(2) * a - reach >= self.crank_boss_radius + self.gap)

    @property
    def hub_radius(self) -> float:
        return self.sole.linkage.crank_offset + self.crank_boss_radius

    @property
    def pinion_root_radius(self) -> float:
        return self.curves.driver.smallest_radius - PINION_DEEPEST_ROOT * self.curves.module

    @property
    def pinion_tip_radius(self) -> float:
        return self.curves.center_distance - self.curves.driven.smallest_radius + TALLEST_TIP * self.curves.module

    @property
    def pinion_neck(self) -> float:
        """The diameter of a machined pinion's shaft beside its teeth, where it lies inside their roots."""
        return min(float(np.floor(2 * self.pinion_root_radius)), self.pinion.diameter)

    @property
    def pinion_pocket(self) -> float:
        """The diameter of the pocket for the pinion's nut, which takes its washer and a socket."""
        thread = self.pinion.thread
        return max(thread.nut_of().socket + 0.2, self.fits.sliding(thread.washer().outside))

    @property
    def wheel_root_radius(self) -> float:
        return self.curves.driven.smallest_radius - WHEEL_DEEPEST_ROOT * self.curves.module

    @property
    def wheel_rim(self) -> float:
        """The least thickness under the carrier wheel's teeth."""
        return max(1.5 * self.curves.module, self.wall)

    @property
    def wheel_tip_radius(self) -> float:
        return self.curves.center_distance - self.curves.driver.smallest_radius + TALLEST_TIP * self.curves.module

    @cached_property
    def column_radius(self) -> float:
        usual = 2 * (self.peg.pad_radius - 0.5)
        return self.section("sizes.column_diameter", usual, usual) / 2

    @cached_property
    def column_circle(self) -> float:
        """The radius at which four columns join the carrier wheel to the hub, midway between the crank gears."""
        between, column = self.sole.linkage.crank_offset / np.sqrt(2), self.column_radius
        from_crank = self.timing.gear_tip_radius + self.gap + column
        past_gears = between - np.sqrt(max(from_crank**2 - between**2, 0))
        past_pinion = self.curves.center_distance - self.boss_radius(self.pinion) - self.gap - self.washer_radius
        return float(min(past_gears, past_pinion, self.wheel_root_radius - column - 0.5))

    @property
    def columns(self) -> list[complex]:
        return [polar(self.column_circle, np.pi / 4) * station for station in STATIONS]

    @property
    def well_radius(self) -> float:
        """The radius of the wells in a closed hub, each of which takes a column's washer and a socket for its nut."""
        return max(self.thread.nut_of().socket / 2 + 0.1, self.washer_radius + self.fits.settings.sliding_gap)

    @cached_property
    def post_radius(self) -> float:
        """The radius of each post that carries the ring gear."""
        return self.section("sizes.post_diameter", 2 * self.scaled(0.13), 2 * self.peg.pad_radius) / 2

    @cached_property
    def ring_outer_radius(self) -> float:
        return self.timing.ring_root_radius + self.section("sizes.ring_rim", self.scaled(0.11), 2 * self.fits.wall)

    @property
    def post_circle(self) -> float:
        outside_ring = self.timing.ring_root_radius + self.fits.wall
        return max(outside_ring, self.wheel_tip_radius + self.gap + self.fillet) + self.post_radius

    @property
    def post_spread(self) -> list[float]:
        """The angles from a spoke to its posts. A split ring has a post on each side of every joint."""
        if not self.is_ring_split:
            return [0.0]
        half = float(np.arcsin((self.post_radius + self.fillet / 2 + 0.5) / self.post_circle))
        return [-half, half]

    @property
    def spoke_angles(self) -> list[float]:
        """A split ring's joints lie over the spokes, so these point between two teeth. No post is then any lower."""
        if not self.is_ring_split:
            return list(_POST_ANGLES)
        pitch = 2 * np.pi / (TIMING_RATIO * self.timing.teeth)
        upper, lower = (
            pitch * np.ceil(round(angle / pitch, 6))
            for angle in (_LEAST_JOINT_ANGLE, _POST_ANGLES[3] + self.post_spread[1])
        )
        return [upper, np.pi - upper, 3 * np.pi - lower, lower]

    @property
    def posts(self) -> list[complex]:
        """They run counter-clockwise from +X."""
        return [polar(self.post_circle, angle + aside) for angle in self.spoke_angles for aside in self.post_spread]

    @property
    def leg_half_width(self) -> float:
        return min(self.scaled(0.22), self.boss_radius(self.pin) - 0.5)

    @property
    def waist_half_width(self) -> float:
        """The outer leg's crank shafts pass the inner leg at a − b from its centre line."""
        linkage = self.sole.linkage
        room = linkage.crank_offset - linkage.crank_length - self.crank.shoulder / 2 - self.gap
        return min(room, self.leg_half_width)

    @property
    def stem_half_width(self) -> float:
        """Half the width of a shoe's stem, where it lies on the leg."""
        return max(self.peg.pad_radius + 0.3, 0.65 * self.leg_half_width)

    @property
    def lug_radius(self) -> float:
        """The radius of the lugs by which a tread is screwed on."""
        return max(self.washer_radius, self.pin.hole / 2 + self.fits.wall) + 0.5

    @property
    def usual_lap_bolts(self) -> tuple[float, float]:
        """The distances from a pin to a shoe's two screws. The stem starts beyond the sweep of the crank."""
        linkage, half = self.sole.linkage, self.stem_half_width
        first = linkage.crank_length + self.arm_radii[0] + self.gap + half
        spacing = min(0.6 * linkage.crank_offset, 0.3 * (linkage.leg_length - first))
        return first, first + max(spacing, 2 * self.peg.pad_radius)

    @property
    def innermost_lap_bolts(self) -> tuple[float, float]:
        """The same distances if the stem starts at the leg's eye, and the screws are as close as they can be."""
        first = min(self.boss_radius(self.pin) + self.stem_half_width + 0.5, self.usual_lap_bolts[0])
        return first, first + 2 * self.peg.pad_radius

    @property
    def most_leg_shortening(self) -> float:
        return self.usual_lap_bolts[1] - self.innermost_lap_bolts[1]

    @property
    def lap_bolts(self) -> tuple[float, float]:
        """The same distances on this leg, which may have been shortened."""
        first, last = self.usual_lap_bolts
        if not self.leg_shortening:
            return first, last
        spacing, last = max(_SHORT_LAP * (last - first), 2 * self.peg.pad_radius), last - self.leg_shortening
        return float(np.clip(last - spacing, self.innermost_lap_bolts[0], first)), last

    @property
    def is_lap_over_crank(self) -> bool:
        """Whether a shoe's stem reaches into the sweep of the crank."""
        return self.lap_bolts[0] < self.usual_lap_bolts[0]

    @cached_property
    def rim(self) -> float:
        """The thickness of a shoe's rim, under any tread."""
        tightest = self.sole.curvature_radius(step_angles(91)).min() - self.design.shoe.tread
        usual = max(1.5 * self.thread.diameter, 0.033 * self.sole.linkage.height, 2.5 * self.fits.wall)
        return float(min(self.section("shoe.rim", usual), 0.8 * tightest))

    @cached_property
    def shoe_width(self) -> float:
        return self.section("shoe.width", 4 * self.thread.diameter)
