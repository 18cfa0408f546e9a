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
from kshd_cad.kinds.walker.kinematics.mechanism import STATIONS, TIMING_RATIO, cranks
from kshd_cad.kinds.walker.kinematics.timing import TimingTrain
from kshd_cad.making.pegs import Peg
from kshd_cad.making.pinion_joints import PinionJoint
from kshd_cad.making.process import Process
from kshd_cad.making.shaft import Shaft
from kshd_cad.making.standards import Thread

ROLES = ("pin", "crank", "axle", "pinion")  # the shafts among the fields of `Sizes`
LARGEST_DOT = 2.5  # mm: of a timing mark
# How far the drive's teeth reach from their pitch curves, in modules, with the engine's profile shift.
_PINION_DEEPEST_ROOT, _TALLEST_TIP, _WHEEL_DEEPEST_ROOT = 1.3, 1.5, 1.75
# Two posts stand low, beside the crank that carries the walker. None stands near the pinion's drive.
_POST_ANGLES = np.radians([10, 170, 235, 305])
_LEAST_JOINT_ANGLE = np.radians(12)  # of a split ring's upper joints, which keeps its top segment short
_SHORT_LAP = 2 / 3  # of the usual distance between a shoe's screws: it shrinks so far before both move inward
_LEAST_FILLET = 0.05  # mm
ROUNDING = 1e-5  # mm by which a size may differ from the one that a manifest records


@dataclass(frozen=True, eq=False)
class Sizes:
    """One choice of shafts, and the sizes that all parts share. All screws but the pinion's have the pins' thread."""

    design: Design
    sole: Sole
    curves: PitchCurves
    pin: Shaft  # of the legs, and of the axle's tip
    crank: Shaft
    axle: Shaft
    pinion: Shaft
    is_tight: bool = False  # whether the crank is so short that its shaft must do without a chamfer
    # The forms that `beds` chooses for parts that are too large for the bed.
    leg_shortening: float = 0.0  # at each end; `hardware` also shortens a leg that would reach its own soles
    has_ring_arms: bool = False  # the ring's posts stand on four arms, which are screwed to the mount
    is_ring_split: bool = False  # the ring is four segments, and each arm has two posts
    crank_stub: float = 0.0  # a long crank ends so far from its outer face, and an extension completes its shaft
    grown: Mapping[str, float] = field(default_factory=dict)  # by key, the sections that sizing has made thicker

    @property
    def process(self) -> Process:
        return self.pin.process

    @property
    def thread(self) -> Thread:
        return self.pin.thread

    @cached_property
    def peg(self) -> Peg:
        return self.process.peg(self.thread)

    @cached_property
    def pinion_joint(self) -> PinionJoint:
        return self.process.pinion_joint(self.pinion, self.drive.pinion_root_radius)

    @cached_property
    def timing(self) -> TimingTrain:
        return TimingTrain(self.design)

    @cached_property
    def drive(self) -> DriveSizes:
        return DriveSizes(self)

    @cached_property
    def hub(self) -> HubSizes:
        return HubSizes(self)

    @cached_property
    def ring(self) -> RingSizes:
        return RingSizes(self)

    @cached_property
    def leg(self) -> LegSizes:
        return LegSizes(self)

    @cached_property
    def shoe(self) -> ShoeSizes:
        return ShoeSizes(self)

    def scaled(self, share: float) -> float:
        """This share of the crank offset, but no less than two walls."""
        return round(max(share * self.sole.linkage.crank_offset, 2 * self.process.wall), 1)

    def section(self, key: str, usual: float, least: float = 0.0, most: float = np.inf) -> float:
        """The length that the design gives for a dotted key, or else the usual or the sized one within the bounds."""
        given: float | None = self.design.value(key)
        if given is None:
            return min(max(usual, least, self.grown.get(key, 0.0)), most)
        if given < least - ROUNDING:
            least = float(np.ceil(10 * least - ROUNDING) / 10)
            raise Refusal.proposing(key, f"must be at least {least:g} mm for the hardware in it", least)
        if given > most + ROUNDING:
            most = float(np.floor(10 * most + ROUNDING) / 10)
            raise Refusal.proposing(key, f"must be at most {most:g} mm with these bearings", most)
        return given

    @cached_property
    def gap(self) -> float:
        """The running clearance between parts that pass each other."""
        return self.process.running_clearance(self.thread)

    @cached_property
    def wall(self) -> float:
        """The wall thickness round a loaded hole."""
        return self.process.loaded_wall(self.thread)

    @property
    def fillet(self) -> float:
        """The size of the chamfer at the foot of a shaft or a post."""
        return 0.3 * self.thread.diameter

    @property
    def washer_radius(self) -> float:
        return self.thread.washer().outside / 2

    @property
    def socket_radius(self) -> float:
        """The room that a socket on a nut needs."""
        return self.thread.nut_of().socket / 2 + 0.1

    def boss_radius(self, shaft: Shaft) -> float:
        """The radius of the material round this shaft's bearing."""
        return shaft.seat.radius + self.wall


class DriveSizes:
    """The circles that bound the teeth of the drive pair, which are known before they are cut."""

    def __init__(self, sizes: Sizes) -> None:
        curves, module = sizes.curves, sizes.curves.module
        self.pinion_root_radius = pinion_root_radius(curves)
        self.pinion_tip_radius = curves.center_distance - curves.driven.smallest_radius + _TALLEST_TIP * module
        self.wheel_root_radius = curves.driven.smallest_radius - _WHEEL_DEEPEST_ROOT * module
        self.wheel_tip_radius = curves.center_distance - curves.driver.smallest_radius + _TALLEST_TIP * module
        self.wheel_rim = max(1.5 * module, sizes.wall)  # the least thickness under the carrier wheel's teeth


def pinion_root_radius(curves: PitchCurves) -> float:
    return curves.driver.smallest_radius - _PINION_DEEPEST_ROOT * curves.module


def pinion_core_radius(joint: PinionJoint) -> float:
    """The least root radius of the pinion, which leaves a wall round its joint and round its washer."""
    return max(joint.core, joint.shaft.thread.washer().outside) / 2 + joint.shaft.process.wall


class HubSizes:
    """The hub, its cranks, and the four columns by which the carrier wheel turns it."""

    def __init__(self, sizes: Sizes) -> None:
        wall, gap, washer = sizes.wall, sizes.gap, sizes.washer_radius
        self.cranks = cranks(sizes.sole.linkage)
        self.dot_circle = sizes.timing.gear_radius - sizes.timing.module / 2  # the radius of a crank gear's dots
        self.crank_boss_radius = sizes.crank.seat.radius + sizes.section("sizes.hub_wall", wall, wall)
        self.crank_fillet = _LEAST_FILLET if sizes.is_tight else sizes.fillet  # at the foot of a crank's shaft
        # Of a crank's arm round its shaft, and round its pin.
        self.arm_radii = sizes.crank.shoulder / 2 + sizes.fillet + 0.3, sizes.pin.ring_bore / 2 + wall + 0.5

        least = 2 * (sizes.peg.pad_radius - 0.5)
        self.column_radius = column = sizes.section("sizes.column_diameter", least, least) / 2
        # The columns stand midway between the crank gears, as far out as they can.
        between, from_crank = sizes.sole.linkage.crank_offset / np.sqrt(2), sizes.timing.gear_tip_radius + gap + column
        past_gears = between - np.sqrt(max(from_crank**2 - between**2, 0))
        past_pinion = sizes.curves.center_distance - sizes.boss_radius(sizes.pinion) - gap - washer
        self.column_circle = float(min(past_gears, past_pinion, sizes.drive.wheel_root_radius - column - 0.5))
        self.columns = [polar(self.column_circle, np.pi / 4) * station for station in STATIONS]
        # A closed hub has a well over each column, for its washer and a socket on its nut.
        self.well_radius = max(sizes.socket_radius, washer + sizes.process.settings.sliding_gap)


class RingSizes:
    """The ring gear, and the posts on the mount's spokes that carry it. Both run counter-clockwise from +X."""

    def __init__(self, sizes: Sizes) -> None:
        root, wall = sizes.timing.ring_root_radius, sizes.process.wall
        self.outer_radius = root + sizes.section("sizes.ring_rim", sizes.scaled(0.11), 2 * wall)
        self.dot_circle = (root + self.outer_radius) / 2  # the radius of its four timing dots
        self.post_radius = sizes.section("sizes.post_diameter", 2 * sizes.scaled(0.13), 2 * sizes.peg.pad_radius) / 2
        self.post_circle = max(root + wall, sizes.drive.wheel_tip_radius + sizes.gap + sizes.fillet) + self.post_radius
        self.spoke_angles = list(_POST_ANGLES)
        self.post_spread = [0.0]  # the angles from a spoke to its posts
        if sizes.is_ring_split:
            # Each joint lies over a spoke, in a tooth space, and has a post on each side. No post is then any lower.
            half = float(np.arcsin((self.post_radius + sizes.fillet / 2 + 0.5) / self.post_circle))
            pitch = 2 * np.pi / (TIMING_RATIO * sizes.timing.teeth)
            upper, lower = pitch * np.ceil(np.round(np.array([_LEAST_JOINT_ANGLE, _POST_ANGLES[3] + half]) / pitch, 6))
            self.spoke_angles, self.post_spread = [upper, np.pi - upper, 3 * np.pi - lower, lower], [-half, half]
        self.posts = [polar(self.post_circle, each + aside) for each in self.spoke_angles for aside in self.post_spread]


class LegSizes:
    """A leg, and the lap joint in which a shoe's stem is screwed to it."""

    def __init__(self, sizes: Sizes) -> None:
        linkage, eye, closest = sizes.sole.linkage, sizes.boss_radius(sizes.pin), 2 * sizes.peg.pad_radius
        self.half_width = min(sizes.scaled(0.22), eye - 0.5)
        # The outer leg's crank shafts pass the inner leg at a − b from its centre line.
        room = linkage.crank_offset - linkage.crank_length - sizes.crank.shoulder / 2 - sizes.gap
        self.waist_half_width = min(room, self.half_width)
        self.stem_half_width = max(sizes.peg.pad_radius + 0.3, 0.65 * self.half_width)

        # The lap's bolts are given by their distances from the pin. Usually the stem starts beyond the crank's sweep.
        first = linkage.crank_length + sizes.hub.arm_radii[0] + sizes.gap + self.stem_half_width
        spacing = max(min(0.6 * linkage.crank_offset, 0.3 * (linkage.leg_length - first)), closest)
        self.usual_lap_bolts = self.lap_bolts = first, first + spacing
        innermost = min(eye + self.stem_half_width + 0.5, first)  # the stem then starts at the leg's eye
        self.most_shortening = first + spacing - (innermost + closest)
        if sizes.leg_shortening:
            last = first + spacing - sizes.leg_shortening
            self.lap_bolts = float(np.clip(last - max(_SHORT_LAP * spacing, closest), innermost, first)), last
        self.is_lap_over_crank = self.lap_bolts[0] < first


class ShoeSizes:
    """A shoe's rim under any tread, and the lugs by which a tread is screwed on."""

    def __init__(self, sizes: Sizes) -> None:
        screw, wall = sizes.thread.diameter, sizes.process.wall
        tightest = sizes.sole.curvature_radius(step_angles(91)).min() - sizes.design.shoe.tread
        usual = max(1.5 * screw, 0.033 * sizes.sole.linkage.height, 2.5 * wall)
        self.rim = float(min(sizes.section("shoe.rim", usual), 0.8 * tightest))  # its thickness
        self.width = sizes.section("shoe.width", 4 * screw)
        self.lug_radius = max(sizes.washer_radius, sizes.pin.hole / 2 + wall) + 0.5
