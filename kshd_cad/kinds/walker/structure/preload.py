"""The preload of the walker's screws: the force that each clamped place bears, and the torque for the nuts."""

import math
from typing import NamedTuple

from kshd_cad.kinds.walker.parts.materials import material_of, own_materials
from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.making.ridges import RIDGE_FLANK, RIDGES, Ridges
from kshd_cad.making.shaft import Shaft
from kshd_cad.making.standards import NUT_FACTOR, PRELOAD, Thread
from kshd_cad.mechanics.materials import MATERIALS, Material
from kshd_cad.mechanics.sections import Section, von_mises

CLAMP_SAFETY = 2  # unless a walker is sized, its nuts are tightened to half of what would crush a part


class Clamp(NamedTuple):
    """A force in N along a screw."""

    force: float
    thread: Thread

    @property
    def torque(self) -> float:
        """The torque on the nut that makes it, in N·m."""
        return NUT_FACTOR * self.force * self.thread.diameter / 1000


class Preloads(NamedTuple):
    clamps: dict[str, Clamp]  # by place, the force that crushes it
    torque: float  # N·m, for the usual nuts
    rated_torques: dict[str, float]  # by thread, if the walker is sized or machined
    clamps_plastic: bool


def _clamp_limits(mount: MountSizes, usual: Material) -> dict[str, Clamp]:
    """For each place that a nut squeezes, the force that crushes it. `usual` stands in for `print.material`."""
    sizes, stack, pin, pinion = mount.sizes, mount.stack, mount.sizes.pin, mount.sizes.pinion
    weakest = min(material.strength for material in (usual, *own_materials(sizes.design).values()))

    def strength(*keys: str) -> float:
        return min(material_of(sizes.design, key, usual).strength for key in keys)

    def under_washer(shaft: Shaft) -> float:
        return Section.tube(shaft.thread.washer().outside, shaft.hole).area

    def punched(diameter: float) -> float:
        return math.pi * diameter * stack.spacer / von_mises(shear=1)

    def flanks(ridges: Ridges) -> float:
        return RIDGES * 2 * (ridges.bearing_depth - ridges.shortfall) * math.tan(RIDGE_FLANK) * ridges.length

    forces = {
        "under_a_washer": weakest * under_washer(pin),
        "pin_head": strength("crank_pin") * punched(pin.diameter),
        "pin_spacers": usual.strength * Section.tube(pin.shoulder, pin.ring_bore).area,
        "axle_cap": usual.strength * punched(min(2 * sizes.washer_radius, pin.diameter)),
        "crank_ridges": strength("crank", "crank_gear") * flanks(stack.crank_ridges),
    }
    clamps = {place: Clamp(force, sizes.thread) for place, force in forces.items()}
    clamps["pinion_washer"] = Clamp(min(usual.strength, strength("drive_pinion")) * under_washer(pinion), pinion.thread)
    if ridges := stack.pinion_ridges:
        clamps["pinion_ridges"] = Clamp(strength("drive_pinion", "pinion_shaft") * flanks(ridges), pinion.thread)
    return clamps


def most_preloads(mount: MountSizes, usual: Material, margin: float) -> dict[Thread, float]:
    """The most force in N to which each size of screw can be tightened, with this safety factor on the parts."""
    preloads: dict[Thread, float] = {}
    for force, thread in _clamp_limits(mount, usual).values():
        preloads[thread] = min(preloads.get(thread, PRELOAD * thread.stress_area), force / margin)
    return preloads


def preloads_of(mount: MountSizes) -> Preloads:
    design, material = mount.sizes.design, MATERIALS[mount.sizes.design.print.material]
    clamps = _clamp_limits(mount, material)
    has_plastic = not all(each.is_metal for each in (material, *own_materials(design).values()))
    if not design.has_solid_parts:
        return Preloads(clamps, min(clamp.torque for clamp in clamps.values()) / CLAMP_SAFETY, {}, has_plastic)
    # A joint needs at most its limit over the safety factor, so no greater margin than that is taken off.
    preloads = most_preloads(mount, material, min(design.loads.safety_factor or CLAMP_SAFETY, CLAMP_SAFETY))
    rated = {thread.name: Clamp(force, thread).torque for thread, force in preloads.items()}
    return Preloads(clamps, rated[mount.sizes.thread.name], rated, has_plastic)
