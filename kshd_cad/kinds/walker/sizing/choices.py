"""What sizing may change in a walker, and which of those changes help each place that is too weak."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from kshd_cad.kinds.walker.parts.stack import Stack

# Each section by its key, and how to read it from a walker.
SECTIONS: dict[str, Callable[[Stack], float]] = {
    "drive.face_width": lambda stack: stack.wheel.height,
    "sizes.timing_face_width": lambda stack: stack.gears.height,
    "sizes.ring_rim": lambda stack: stack.sizes.ring_outer_radius - stack.sizes.timing.ring_root_radius,
    "sizes.post_diameter": lambda stack: 2 * stack.sizes.post_radius,
    "sizes.column_diameter": lambda stack: 2 * stack.sizes.column_radius,
    "sizes.mount_thickness": lambda stack: stack.mount.height,
    "sizes.pinion_boss": lambda stack: stack.pinion_boss.height,
    "sizes.hub_height": lambda stack: stack.hub.height,
    "sizes.hub_wall": lambda stack: stack.sizes.crank_boss_radius - stack.sizes.crank.seat_radius,
    "sizes.crank_arm": lambda stack: stack.arm,
    "sizes.leg_thickness": lambda stack: stack.bar,
    "shoe.width": lambda stack: stack.sizes.shoe_width,
    "shoe.rim": lambda stack: stack.sizes.rim,
}
FACE, TIMING, RING, POST, COLUMN, MOUNT, BOSS, HUB, WALL, ARM, LEG, WIDTH, RIM = SECTIONS
# Each journal by its key, and the field of `Sizes` that holds it.
JOURNALS = {f"sizes.{role}_bearing": role for role in ("pin", "crank", "axle", "pinion")}
PIN, CRANK, AXLE, PINION = JOURNALS
SCREW = "sizes.screw"


class Place(NamedTuple):
    """What strengthens one place of the rating."""

    parts: tuple[str, ...]  # keys of the table `materials`; none for what is bought
    keys: tuple[str, ...]  # the sizes that help it, in the order in which they are tried


BEARING_PLACES = {
    "pinion_bearings": Place((), (PINION, BOSS)),
    "wheel_bearing": Place((), (AXLE,)),
    "axle_tip_bearing": Place((), (PIN,)),
    "crank_bearings": Place((), (CRANK, HUB)),
    "leg_bearings": Place((), (PIN,)),
}
PLACES = BEARING_PLACES | {
    "drive_teeth_contact": Place(("drive_pinion", "carrier_wheel"), (FACE,)),
    "drive_pinion_root": Place(("drive_pinion",), (FACE,)),
    "carrier_wheel_root": Place(("carrier_wheel",), (FACE,)),
    "drive_pinion_body": Place(("drive_pinion",), (FACE,)),
    "carrier_wheel_body": Place(("carrier_wheel",), (FACE,)),
    "pinion_hex": Place(("pinion_shaft",), (PINION,)),
    "pinion_ridges": Place(("pinion_shaft",), (PINION,)),
    "pinion_clamp": Place(("drive_pinion",), (PINION, SCREW)),
    "pinion_shaft": Place(("pinion_shaft",), (PINION,)),
    "pinion_neck": Place(("drive_pinion",), (PINION,)),
    "pinion_studding": Place((), (PINION, SCREW)),
    "hand_crank_neck": Place((), (PINION, ARM)),
    "wheel_columns": Place(("carrier_wheel",), (COLUMN, SCREW)),
    "axle": Place(("mount",), (AXLE,)),
    "axle_tip": Place(("mount",), (PIN,)),
    "mount_spine": Place(("mount",), (MOUNT,)),
    "hub_ribs": Place(("hub",), (HUB,)),
    "hub_bosses": Place(("hub",), (WALL, HUB)),
    "pinion_seats": Place(("mount",), (BOSS, PINION)),
    "crank_seats": Place(("hub",), (WALL, HUB)),
    "leg_eyes": Place(("leg",), (PIN,)),
    "timing_teeth_contact": Place(("crank_gear", "ring_gear"), (TIMING,)),
    "timing_teeth_root": Place(("crank_gear", "ring_gear"), (TIMING,)),
    "ring_rim": Place(("ring_gear",), (RING, TIMING)),
    "ring_posts": Place(("mount",), (POST, SCREW)),
    "crank_shaft": Place(("crank",), (CRANK, HUB)),
    "crank_ridges": Place(("crank",), (CRANK, TIMING)),
    "crank_clamp": Place(("crank_gear",), (CRANK, SCREW)),
    "crank_studding": Place((), (CRANK, SCREW)),
    "crank_arm": Place(("crank",), (ARM,)),
    "crank_pin": Place(("crank_pin",), (PIN,)),
    "pin_screw": Place((), (PIN, SCREW)),
    "leg_joint": Place(("leg",), (LEG, PIN)),
    "shoe_pegs": Place(("leg",), (SCREW,)),
    "shoe_rim": Place(("shoe",), (RIM, WIDTH)),
    "shoe_spokes": Place(("shoe",), (RIM,)),
    "sole_contact": Place(("shoe",), (WIDTH,)),
}
