"""The stresses in the walker's parts and joints, in MPa, under any loads and in any material."""

from __future__ import annotations

from copy import copy
from functools import cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from kshd_cad.gears.pair import GearPair
from kshd_cad.gears.stress_estimate import contacts
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER, step_angles
from kshd_cad.kinds.walker.parts.faces import MountSizes
from kshd_cad.kinds.walker.parts.materials import material_of, shaft_key
from kshd_cad.kinds.walker.parts.shoe import SPOKE_FLARE, SPOKES, spoke_height, spoke_width
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.structure.allowables import Allowables
from kshd_cad.kinds.walker.structure.forces import Forces
from kshd_cad.kinds.walker.structure.frame_compliance import ShoeFrame
from kshd_cad.kinds.walker.structure.frame_stresses import (
    Places,
    bar_stress,
    frame_places,
    post_modulus,
    screw_places,
    seat_places,
    tube_modulus,
)
from kshd_cad.kinds.walker.structure.statics import Loads, crank_moments, hub_torque, pin_forces, shoe_moment
from kshd_cad.making.ridges import RIDGE_FLANK, RIDGES, Ridges
from kshd_cad.making.shaft import Shaft
from kshd_cad.mechanics.hertz import line_contact_stress
from kshd_cad.mechanics.materials import CONCRETE, MATERIALS, Material
from kshd_cad.model.assembly import Assembly

if TYPE_CHECKING:
    from kshd_cad.gears.stress.rating import Rating

LEAST_STRESS = 1e-9  # MPa: keeps the safety factor of an unloaded place finite
_BUCKLING_LENGTH = 0.6  # of a spoke's own: the stem and the much stiffer rim all but clamp its ends (0.5)
_HELD_BEAM = 6  # force times span over the moment, for ends that are between pinned (4) and built in (8)
_PINNED_BEAM = 4
_ANGLES = step_angles(91)


class ToothLoads(NamedTuple):
    """The peaks on each tooth of the pinion, in the order in which the teeth come into mesh."""

    hub_angle: Array  # at which the force is greatest
    force: Array
    contact: Array
    pinion_root: Array
    wheel_root: Array


class Stresses:
    """The stresses in one walker's parts, in MPa, under any loads and in any material.

    That material stands in for `print.material`, so a part with a material of its own keeps it.
    """

    def __init__(self, sizes: Sizes, stack: Stack, drive: GearPair) -> None:
        self.drive, self.contacts = drive, contacts(drive)
        self._corrections = np.ones(3)  # of the drive's contact stress and its two root stresses
        self._body_shares: dict[str, float] = {}  # by gear: the stress at its holes over that in its roots
        pinion_angles = (drive.poses.driver_angle[self.contacts.poses] + np.pi) % (2 * np.pi) - np.pi
        law = drive.curves.law
        self.hub_angles, self._ratios = law.driven_angle(pinion_angles), law.speed_ratio(pinion_angles)
        # Several stresses need these, under each of many loads and for each of many sizes.
        self.pinion_torques, self.forces = cache(self._pinion_torques), cache(self._forces)
        self._fit(sizes, stack)

    def _fit(self, sizes: Sizes, stack: Stack) -> None:
        self.sizes, self.stack, self.mount = sizes, stack, MountSizes(sizes, stack)
        self._shoe = ShoeFrame(sizes, stack, material_of(sizes.design, "shoe"), step_angles(31))

    def resized(self, sizes: Sizes) -> Stresses:
        """The stresses of a walker with the same sole and teeth, which need not be measured again."""
        other = copy(self)
        other._fit(sizes, Stack(sizes))
        return other

    def rate_teeth(self, assembly: Assembly, loads: Loads) -> Rating | None:
        """If the design asks for it, rate the drive pair by finite elements, and scale its stresses to those peaks."""
        design = self.sizes.design
        if design.drive.rating != "finite-element":
            return None
        from kshd_cad.kinds.walker.structure.drive_rating import rate_drive  # slow to import

        parts = {part.name: part for part in assembly.parts}
        gears = parts["drive_pinion"], parts["carrier_wheel"]
        rating = rate_drive(self.drive, *gears, self.stack.wheel.height, self.sizes.sole, loads)
        contact, bending = self.drive_stresses(loads, MATERIALS[design.print.material])
        solved = np.array([rating.contact_stress, rating.driver.root_stress, rating.driven.root_stress])
        self._corrections = self._corrections * solved / np.maximum([contact.max(), *bending.max(axis=0)], LEAST_STRESS)
        solved_gears = {"drive_pinion": rating.driver, "carrier_wheel": rating.driven}
        self._body_shares = {name: gear.body_stress / gear.root_stress for name, gear in solved_gears.items()}
        return rating

    def _pinion_torques(self, loads: Loads) -> Array:
        """The pinion's torque in N·mm at each contact of the drive pair."""
        if self.drive.curves.law.is_constant:  # one tooth stands for all, so it gets the worst
            return np.abs(hub_torque(self.sizes.sole, loads, step_angles(91))).max() * self._ratios
        return np.abs(hub_torque(self.sizes.sole, loads, self.hub_angles)) * self._ratios

    def peak_torque(self, loads: Loads) -> float:
        """The pinion's greatest torque in N·m."""
        return float(self.pinion_torques(loads).max()) / 1000

    def _drive_forces(self, loads: Loads) -> Array:
        """At each contact of the drive pair, the force in N of all the teeth that bear just then."""
        sharing = np.bincount(self.contacts.poses)[self.contacts.poses]
        return self.pinion_torques(loads) * self.contacts.forces * sharing

    def _forces(self, loads: Loads) -> Forces:
        sole, at_contacts = self.sizes.sole, self._drive_forces(loads)
        drive = np.full(len(_ANGLES), at_contacts.max())
        if not self.drive.curves.law.is_constant:
            order = self.hub_angles.argsort()
            drive = np.interp(_ANGLES, self.hub_angles[order], at_contacts[order])
            np.maximum.at(drive, np.abs(self.hub_angles[:, None] - _ANGLES).argmin(axis=1), at_contacts)
        ground, pins = np.hypot(loads.ground_reaction, loads.drawbar_pull), np.hypot(*pin_forces(sole, loads, _ANGLES))
        return Forces(ground, crank_moments(sole, loads, _ANGLES), pins, drive)

    def drive_stresses(self, loads: Loads, material: Material) -> tuple[Array, Array]:
        """Contact stress, and `(contacts, 2)` root stress."""
        per_width, found = self.pinion_torques(loads) / self.stack.wheel.height, self.contacts
        pinion, wheel = (material_of(self.sizes.design, key, material) for key in ("drive_pinion", "carrier_wheel"))
        contact = line_contact_stress(per_width * found.forces, found.curvatures, pinion, wheel)
        return contact * self._corrections[0], per_width[:, None] * found.bending * self._corrections[1:]

    def tooth_loads(self, loads: Loads, material: Material) -> ToothLoads:
        forces = self.pinion_torques(loads) * self.contacts.forces
        contact, bending = self.drive_stresses(loads, material)
        rows = []
        for tooth in np.unique(self.contacts.teeth):
            own = self.contacts.teeth == tooth
            angle = self.hub_angles[own][forces[own].argmax()]
            rows.append((angle, forces[own].max(), contact[own].max(), *bending[own].max(axis=0)))
        return ToothLoads(*np.transpose(sorted(rows, key=lambda row: row[0])))

    def stresses(self, loads: Loads, material: Material) -> Places:
        """For each place, its peak stress and the stress at which the material gives there."""
        allowed, forces = Allowables(self.sizes.design, material), self.forces(loads)
        places = self._drive(loads, allowed) | self._timing_train(loads, allowed) | self._legs(loads, allowed)
        places |= frame_places(self.mount, forces, allowed) | seat_places(self.mount, forces, allowed)
        return places | screw_places(self.mount, forces, self.pinion_torques(loads).max(), allowed)

    def _drive(self, loads: Loads, allowed: Allowables) -> Places:
        sizes, stack = self.sizes, self.stack
        contact, bending = self.drive_stresses(loads, allowed.usual)
        hub = np.abs(hub_torque(sizes.sole, loads, _ANGLES))
        across = self.forces(loads).across_columns(sizes, stack)
        on_column = (hub / sizes.hub.column_circle + across).max() / len(sizes.hub.columns)
        column = on_column * (stack.hub.bottom - stack.wheel.bottom - stack.wheel_web)
        column /= post_modulus(2 * sizes.hub.column_radius, sizes.pin.hole, allowed.has_infill("carrier_wheel"))
        return {
            "drive_teeth_contact": (contact.max(), allowed.flanks("drive_pinion", "carrier_wheel")),
            "drive_pinion_root": (bending[:, 0].max(), allowed.root("drive_pinion")),
            "carrier_wheel_root": (bending[:, 1].max(), allowed.root("carrier_wheel")),
            **self._gear_bodies(bending, allowed),
            **self._pinion(loads, allowed),
            "wheel_columns": (max(column, _peg_stress(sizes, on_column)), allowed.upright("carrier_wheel")),
        }

    def _gear_bodies(self, bending: Array, allowed: Allowables) -> Places:
        """The holes in both gears, if they were solved. They are taken to keep their share of the roots' `bending`."""
        return {
            f"{gear}_body": (share * root, allowed.material(gear).body_limit)
            for (gear, share), root in zip(self._body_shares.items(), bending.max(axis=0), strict=False)
        }

    def _pinion(self, loads: Loads, allowed: Allowables) -> Places:
        sizes, stack, limit = self.sizes, self.stack, allowed.upright(shaft_key(self.sizes.design))
        torques, forces = self.pinion_torques(loads), self._drive_forces(loads)
        places = _pinion_places(sizes, stack, torques.max(), allowed)
        on_journal = forces * (stack.wheel.middle - stack.pinion_boss.top)
        places["pinion_shaft"] = _shaft_stress(_modulus(sizes.pinion), on_journal, torques), limit
        if diameter := sizes.pinion_joint.neck:
            on_neck, neck = forces * (stack.wheel.height / 2 + stack.spacer), (diameter, sizes.pinion.hole)
            places["pinion_neck"] = _shaft_stress(tube_modulus(*neck), on_neck, torques), limit
        return places

    def _timing_train(self, loads: Loads, allowed: Allowables) -> Places:
        sizes, stack, timing, gears = self.sizes, self.stack, self.sizes.timing, ("crank_gear", "ring_gear")
        moments, forces = crank_moments(sizes.sole, loads, _ANGLES), np.hypot(*pin_forces(sizes.sole, loads, _ANGLES))
        crank, width = np.abs(moments).max(), stack.gears.height
        gear, mate = map(allowed.material, gears)
        contact = float(line_contact_stress(crank / width / timing.base_radius, timing.curvature, gear, mate))
        overhang = max(
            leg.middle - outer.middle for leg, (_, outer) in zip(stack.legs, stack.crank_bearings, strict=True)
        )
        # The teeth push the ring outward, at worst midway between two posts, and one post may take their whole force.
        tooth = crank / timing.gear_radius
        spread = tooth * np.tan(timing.pair.form.pressure_angle)
        rim = sizes.ring.outer_radius - timing.ring_root_radius
        span, held = abs(sizes.ring.posts[0] - sizes.ring.posts[-1]), _HELD_BEAM
        if sizes.is_ring_split:  # the lowest segment bears the load, and may turn on its pegs
            span, held = abs(sizes.ring.posts[-2] - sizes.ring.posts[-3]), _PINNED_BEAM
        ring = bar_stress(rim, width, allowed.has_infill("ring_gear"), spread * span / held) + tooth / (width * rim)
        post = (
            tooth
            * stack.post_length
            / post_modulus(2 * sizes.ring.post_radius, sizes.pin.hole, allowed.has_infill("mount"))
        )
        on_peg = tooth
        if sizes.has_ring_arms:  # an arm is a lever on its two pegs
            first, last = self.mount.ring_arm_screws
            on_peg *= (sizes.ring.post_circle - first) / (last - first)
        on_pin = forces.max() * (stack.legs[0].height / 2 + stack.standoff)
        roots = [(crank / width * unit, allowed.root(gear, reversal=1)) for gear, unit in timing.root_stresses.items()]
        return {
            "timing_teeth_contact": (contact, allowed.flanks(*gears)),
            "timing_teeth_root": max(roots, key=lambda root: root[0] / root[1]),
            "ring_rim": (ring, allowed.plain("ring_gear")),
            "ring_posts": (max(post, _peg_stress(sizes, on_peg)), allowed.upright("mount")),
            "crank_shaft": (_shaft_stress(_modulus(sizes.crank), forces * overhang, moments), allowed.upright("crank")),
            **_ridge_places("crank", stack.crank_ridges, crank, allowed.upright("crank"), allowed.static("crank_gear")),
            "crank_pin": (on_pin / _modulus(sizes.pin), allowed.upright("crank_pin")),
        }

    def _legs(self, loads: Loads, allowed: Allowables) -> Places:
        sizes, stack, sole = self.sizes, self.stack, self.sizes.sole
        moment, (first, last) = np.abs(shoe_moment(sole, loads, _ANGLES)).max(), sizes.leg.lap_bolts
        ground = np.hypot(loads.ground_reaction, loads.drawbar_pull)
        *spans, toe = np.abs(np.diff(sole.profile(np.append(SPOKES, HAND_OVER))))
        lever = max(max(spans) / _HELD_BEAM, toe - SPOKE_FLARE * spoke_width(sizes) / 2)  # of the ground on the rim
        narrowest = 2 * min(
            sizes.leg.waist_half_width * np.sqrt(2), sizes.leg.half_width
        )  # the waist has half the moment
        at_screws = ground * (sole.linkage.leg_length - first) * np.sin(HAND_OVER)
        in_leg = bar_stress(narrowest, stack.bar, allowed.has_infill("leg"), max(moment, at_screws))
        in_rim = bar_stress(sizes.shoe.rim, sizes.shoe.width, allowed.has_infill("shoe"), ground * lever)
        found = {
            "leg_joint": (in_leg, allowed.plain("leg")),
            "shoe_pegs": (_peg_stress(sizes, max(moment, at_screws) / (last - first)), allowed.upright("leg")),
            "shoe_rim": (in_rim, allowed.plain("shoe")),
            "shoe_spokes": self._worst_spoke(loads, allowed),
        }
        if not sizes.design.shoe.tread:  # a thin soft layer is beyond Hertz's theory
            bend = 1 / sole.curvature_radius(_ANGLES).min()
            material = allowed.material("shoe")
            pressure = line_contact_stress(loads.ground_reaction / sizes.shoe.width, bend, material, CONCRETE)
            found["sole_contact"] = (float(pressure), allowed.flanks("shoe"))
        return found

    def _worst_spoke(self, loads: Loads, allowed: Allowables) -> tuple[float, float]:
        """A spoke that is pushed gives by crushing, or sooner by buckling, after Euler."""
        lengths = self._shoe.spoke_lengths
        sides = spoke_width(self.sizes), spoke_height(self.sizes, self.stack)
        thrusts = self._shoe.spoke_thrusts(loads).max(axis=1)
        buckling = allowed.material("shoe").modulus * (np.pi * min(sides) / (_BUCKLING_LENGTH * lengths)) ** 2 / 12
        bearable = np.minimum(buckling, allowed.plain("shoe"))
        worst = (thrusts / bearable).argmax()
        return float(thrusts[worst] / np.prod(sides)), float(bearable[worst])


def _pinion_places(sizes: Sizes, stack: Stack, torque: float, allowed: Allowables) -> Places:
    """The places that feel only the pinion's `torque`, in N·mm. A machined pinion has a neck instead of ridges."""
    journal, twist, limit = sizes.pinion, np.sqrt(0.75) * torque, allowed.upright(shaft_key(sizes.design))
    places = {"pinion_hex": (twist / tube_modulus(journal.hex, journal.hole), limit)}
    if neck := sizes.pinion_joint.neck:
        places["pinion_neck"] = twist / tube_modulus(neck, journal.hole), limit
    if stack.pinion_ridges:
        places |= _ridge_places("pinion", stack.pinion_ridges, torque, limit, allowed.static("drive_pinion"))
    return places


def pinion_limit(sizes: Sizes, material: Material) -> float:
    """The torque in N·m at which the pinion's shaft or one of its joints gives at once."""
    places = _pinion_places(sizes, Stack(sizes), 1000, Allowables(sizes.design, material, is_repeated=False))
    return min(limit / stress for stress, limit in places.values())


def _ridge_places(name: str, ridges: Ridges, torque: float, shaft_limit: float, gear_limit: float) -> Places:
    """Three ridges fix a gear, so one may be idle. Their thrust presses the washer into the gear."""
    force = torque / ridges.lever
    clamp = (
        force * np.tan(RIDGE_FLANK) / (np.pi / 4 * (ridges.shaft.thread.washer().outside ** 2 - ridges.shaft.hole**2))
    )
    return {
        f"{name}_ridges": (np.sqrt(3) * force / (RIDGES - 1) / ridges.root_area, shaft_limit),
        f"{name}_clamp": (clamp, gear_limit),
    }


def _modulus(journal: Shaft) -> float:
    return tube_modulus(journal.diameter, journal.hole)


def _peg_stress(sizes: Sizes, force: float) -> float:
    """The von Mises stress in a peg that is sheared by this force, without help from its screw or from friction."""
    return np.sqrt(3) * force / (np.pi / 4 * (sizes.peg.diameter**2 - sizes.pin.hole**2))


def _shaft_stress(modulus: float, bending: Array | float, torsion: Array) -> float:
    """The peak von Mises stress in a round shaft of this section modulus, under these moments in N·mm."""
    return float(np.sqrt(np.square(bending) + 0.75 * np.square(torsion)).max() / modulus)
