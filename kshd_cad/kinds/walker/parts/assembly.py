"""The whole walker, and how it moves. Its input angle is the hub angle."""

import numpy as np

from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.plane import Outline
from kshd_cad.geometry.shape import Prism
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.gears import face_width
from kshd_cad.kinds.walker.kinematics.mechanism import LEGS, mechanism
from kshd_cad.kinds.walker.parts.cranks import crank_part, fit_cranks
from kshd_cad.kinds.walker.parts.drive import carrier_wheel, fit_pinion, fit_wheel
from kshd_cad.kinds.walker.parts.hub import fit_hub, prepare_hub
from kshd_cad.kinds.walker.parts.legs import fit_legs
from kshd_cad.kinds.walker.parts.materials import own_materials
from kshd_cad.kinds.walker.parts.motor import MotorDrive
from kshd_cad.kinds.walker.parts.mount import prepare_mount
from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.kinds.walker.parts.ring import fit_ring
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.making.kit import GEAR, MATE, Kit
from kshd_cad.making.processes import process_of
from kshd_cad.model.assembly import Assembly


def assemble(sizes: Sizes, stack: Stack, drive: GearPair, fuse_width: float | None = None) -> Assembly:
    """Everything is built up on the mount, so that each pair of gears is timed in full view.

    `fuse_width` is that of the overload fuse in the hand crank's arm. Without it, the arm is notched to half its width.
    """
    design = sizes.design
    kit = Kit(sizes.process, own_materials(design), design.has_solid_parts, design.wanted_safety_factor)
    mount = MountSizes(sizes, stack)
    plate, posts = prepare_mount(kit, mount)
    fit_pinion(kit, mount, drive, fuse_width)
    wheel = carrier_wheel(kit, sizes, stack, drive)
    wheel_screws = fit_wheel(kit, sizes, stack, drive, wheel, plate)
    motor = MotorDrive(kit, mount).fit()
    ring = fit_ring(kit, sizes, stack, posts)
    prepare_hub(kit, sizes, stack, wheel)
    cranks = [crank_part(kit, sizes, stack, leg) for leg in range(len(LEGS))]
    pin_screws = fit_cranks(kit, sizes, stack, cranks)
    fit_hub(kit, sizes, stack, plate, wheel_screws)
    fit_legs(kit, sizes, stack, cranks, pin_screws)
    kit.process.add_fit_tests(kit, sizes.pin.bearing, sizes.thread)
    moving = mechanism(sizes.sole.linkage, sizes.curves, ring, motor)
    assembly = kit.assembly(moving, pose=np.radians(design.pose.hub_angle), faces=mount.faces)
    assembly = kit.process.delivered(assembly)
    return assembly if design.side == "right" else assembly.turned_round()


def blanks(design: Design, outlines: tuple[Outline, Outline]) -> Assembly:
    """The pinion's and the wheel's pitch curves as solids, for a drive that has no teeth."""
    kit = Kit(process_of(design))
    for name, outline, color in zip(("drive_pinion", "carrier_wheel"), outlines, (GEAR, MATE), strict=True):
        body = Prism(outline, 0, face_width(design))
        kit.part(f"{name}_blank", "The extruded pitch curve", color, [body], profile=(outline,))
    return kit.assembly()
