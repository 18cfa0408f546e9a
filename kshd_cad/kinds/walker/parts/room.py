"""Whether a choice of hardware has room in a walker, and which key is to blame if it has not."""

from collections.abc import Iterator

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.kinds.walker.kinematics.linkage import step_angles
from kshd_cad.kinds.walker.parts.sizes import ROLES, ROUNDING, Sizes, pinion_core_radius
from kshd_cad.making.allowances import LEAD_IN

AXLE_STEP = 2  # mm by which the axle is at least thicker than its tip
_OFFSET, _CRANK, _LEG = "linkage.crank_offset", "linkage.crank_length", "linkage.leg_length"
_DISTANCE = "drive.center_distance"
_SMALL_HUB = _OFFSET, "the hub is too small for its timing gears, bearings and screws"

Rooms = Iterator[tuple[float, str, str]]
"""Each is a length that must not be negative, with the key to blame and the reason."""


def misfit(sizes: Sizes) -> DesignError | None:
    """The first lack of room, if there is one."""
    for role in ROLES:
        shaft = getattr(sizes, role)
        if not shaft.is_sound or (role == "pinion" and not shaft.has_hex):
            reason = f"its shaft is too thin for an {sizes.thread.name} screw, or its rings too close for a spacer"
            return DesignError(f"sizes.{role}_bearing", reason)
    for rooms in (_in_hub, _round_cranks, _in_shoe, _in_drive, _over_ground):
        for room, key, reason in rooms(sizes):
            if room < 0:
                return DesignError(key, reason)
    return None


def _in_hub(sizes: Sizes) -> Rooms:
    offset, timing = sizes.sole.linkage.crank_offset, sizes.timing
    reason = "the axle must be thicker than its tip, which runs in a bearing of the legs' size"
    yield sizes.axle.bearing.bore - sizes.pin.bearing.bore - AXLE_STEP, "sizes.axle_bearing", reason
    yield offset - sizes.crank.seat.radius - sizes.pin.seat.radius - sizes.wall, *_SMALL_HUB
    yield offset - timing.gear_tip_radius - sizes.gap - sizes.axle.diameter / 2, *_SMALL_HUB
    yield timing.gear_root_radius - sizes.crank.shoulder / 2 - sizes.process.wall, *_SMALL_HUB


def _round_cranks(sizes: Sizes) -> Rooms:
    linkage, shaft, fillet = sizes.sole.linkage, sizes.crank.shoulder / 2, sizes.hub.crank_fillet
    hit = "the cranks would hit the other leg or its cranks"
    yield sizes.leg.waist_half_width - 0.8 * sizes.thread.diameter, _CRANK, hit
    to_next_shaft = np.sqrt(2) * linkage.crank_offset - linkage.crank_length
    yield to_next_shaft - sizes.boss_radius(sizes.pin) - shaft - sizes.gap, _CRANK, hit
    least = sizes.washer_radius + max(shaft + fillet, sizes.pin.shoulder / 2 + min(fillet, 0.3))
    yield linkage.crank_length - least, _CRANK, "the crank is too short to hold its pin beside its shaft"


def _in_shoe(sizes: Sizes) -> Rooms:
    sole, shoe, given, wall = sizes.sole, sizes.shoe, sizes.design.shoe, sizes.process.wall
    least = max(sizes.thread.diameter, 2 * wall)
    yield shoe.width - least, "shoe.width", "the shoe is too narrow to make"
    yield (given.tread or wall) - wall, "shoe.tread", "the tread is thinner than print.min_wall"
    yield (given.rim or least) - least, "shoe.rim", "the rim is too thin for the walker's screws and walls"
    yield shoe.rim - least, _CRANK, "the sole bends too tightly for a rim"
    yield shoe.rim - (given.rim or 0) + ROUNDING, "shoe.rim", "the sole bends too tightly for so thick a rim"

    angles, depth = step_angles(91), shoe.rim + given.tread + (2 * shoe.lug_radius if given.tread else 0)
    stem, short = sizes.leg.stem_half_width, "the leg is too short to carry a shoe clear of the cranks"
    leg_end_to_ground = sole.support(angles)[0] - (sizes.leg.lap_bolts[1] + stem) * np.cos(angles)
    yield leg_end_to_ground.min() - depth - stem, _LEG, short
    crank_sweep = sole.linkage.crank_length + sizes.hub.arm_radii[0]
    yield np.abs(sole.profile(angles, depth)).min() - crank_sweep - sizes.gap, _LEG, short


def _in_drive(sizes: Sizes) -> Rooms:
    hub, offset, socket = sizes.hub, sizes.sole.linkage.crank_offset, sizes.socket_radius
    key = "drive.pinion_bore" if sizes.design.drive.pinion_bore else _DISTANCE
    reason = f"a bore of {sizes.pinion.bearing.bore:g} mm leaves no wall inside the pinion's root"
    yield sizes.drive.pinion_root_radius - pinion_core_radius(sizes.pinion_joint), key, reason

    # A column's washer bears beside the wheel's bearing, and its nut is tightened between the bosses of the hub.
    under_washer = max(sizes.washer_radius, sizes.pin.hole / 2 + sizes.process.wall)
    beside_bearing = sizes.axle.seat.radius + LEAD_IN / 2 + under_washer
    least = max(beside_bearing, sizes.boss_radius(sizes.pin) + socket, np.sqrt(2) * (sizes.wall + socket))
    small_wheel = _DISTANCE, "the carrier wheel is too small for its bearing and bolts"
    is_wheel_small = sizes.drive.wheel_root_radius - sizes.peg.pad_radius < offset / 2
    yield hub.column_circle - least, *(small_wheel if is_wheel_small else _SMALL_HUB)
    reason = "the columns would stand over the bore of the carrier wheel"
    yield hub.column_circle - hub.column_radius - sizes.axle.bearing.outer_ring / 2, "sizes.column_diameter", reason
    yield abs(hub.columns[0] - hub.cranks[0].axis) - hub.crank_boss_radius - socket, *_SMALL_HUB


def _over_ground(sizes: Sizes) -> Rooms:
    ring, height = sizes.ring, sizes.sole.hub_height(step_angles(91)).min() - sizes.gap
    yield height - sizes.drive.wheel_tip_radius, _DISTANCE, "the carrier wheel would touch the ground"
    yield height - ring.outer_radius, _LEG, "the ring gear would touch the ground"
    reason = "the mount, which reaches round the carrier wheel, would touch the ground"
    yield height + ring.posts[-1].imag - 1.5 * ring.post_radius, _DISTANCE, reason
