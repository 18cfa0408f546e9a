"""The whole walker, and how it moves. Its input angle is the hub angle."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.plane import Outline
from kshd_cad.geometry.shape import Prism
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.gears import face_width
from kshd_cad.kinds.walker.kinematics.mechanism import mechanism
from kshd_cad.kinds.walker.parts.hardware import fits_of
from kshd_cad.kinds.walker.parts.hub import Hub
from kshd_cad.kinds.walker.parts.legs import fit_legs
from kshd_cad.kinds.walker.parts.materials import own_materials
from kshd_cad.kinds.walker.parts.mount import Mount
from kshd_cad.kinds.walker.parts.pinion import Pinion
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.making.coupon import add_coupon
from kshd_cad.making.kit import GEAR, MATE, Kit
from kshd_cad.model.assembly import Assembly


def assemble(sizes: Sizes, stack: Stack, drive: GearPair, fuse_width: float | None = None) -> Assembly:
    """Everything is built up on the mount, so that each pair of gears is timed in full view.

    `fuse_width` is that of the overload fuse in the hand crank's arm.
    """
    kit = Kit(sizes.fits, own_materials(sizes.design), sizes.design.has_solid_parts, sizes.design.wanted_safety_factor)
    mount, pinion, hub = (
        Mount(sizes, stack, kit),
        Pinion(sizes, stack, kit, drive, fuse_width),
        Hub(kit, sizes, stack, drive),
    )
    mount.start()
    pinion.fit()
    hub.fit_wheel(mount.plate, pinion.gear)
    motor = pinion.fit_motor() if sizes.design.drive.input == "motor" else ()
    mount.fit_ring()
    hub.build()
    hub.fit(mount.plate, mount.ring)
    fit_legs(kit, sizes, stack, hub)
    if not sizes.design.is_machined:
        add_coupon(kit, sizes.pin)
    moving = mechanism(sizes.sole.linkage, sizes.curves, [part.name for part in mount.ring], motor)
    assembly = kit.assembly(moving, pose=np.radians(sizes.design.pose.hub_angle), faces=mount.faces)
    if sizes.design.is_machined:  # a shop is sent only what is needed
        needed = assembly.quantities
        assembly = replace(assembly, own_parts=tuple(part for part in assembly.parts if needed[part.name]))
    return assembly if sizes.design.side == "right" else assembly.turned_round()


def blanks(design: Design, outlines: tuple[Outline, Outline]) -> Assembly:
    """The pinion's and the wheel's pitch curves as solids, for a drive that has no teeth."""
    kit = Kit(fits_of(design))
    for name, outline, color in zip(("drive_pinion", "carrier_wheel"), outlines, (GEAR, MATE), strict=True):
        body = Prism(outline, 0, face_width(design))
        kit.part(f"{name}_blank", "The extruded pitch curve", color, [body], profile=(outline,))
    return kit.assembly()
