"""The preload of the walker's screws: the force that each clamped place bears, and the torque for the nuts."""

from __future__ import annotations

import math
from typing import NamedTuple

from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.parts.faces import MountSizes
from kshd_cad.kinds.walker.parts.materials import material_of, own_materials
from kshd_cad.making.ridges import RIDGE_FLANK, RIDGES, Ridges
from kshd_cad.making.standards import NUT_FACTOR, PRELOAD, Thread
from kshd_cad.mechanics.materials import MATERIALS, Material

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


def clamp_limits(mount: MountSizes) -> dict[str, Clamp]:
    """For each place that a nut squeezes, the force that crushes it."""
    sizes, stack, pin, design = mount.sizes, mount.stack, mount.sizes.pin, mount.sizes.design
    usual, weakest = MATERIALS[design.print.material].strength, min(each.strength for each in _materials(design))

    def strength(*keys: str) -> float:
        return min(material_of(design, key).strength for key in keys)

    def ring(outside: float, inside: float) -> float:
        return math.pi / 4 * (outside**2 - inside**2)

    def punched(diameter: float) -> float:
        return math.pi * diameter * stack.spacer / math.sqrt(3)

    def flanks(ridges: Ridges) -> float:
        depth = ridges.bearing_depth - ridges.shortfall
        return RIDGES * 2 * depth * math.tan(RIDGE_FLANK) * ridges.length

    washer = sizes.thread.washer().outside
    of_most = {
        "under_a_washer": weakest * ring(washer, pin.hole),
        "pin_head": strength("crank_pin") * punched(pin.diameter),
        "pin_spacers": usual * ring(pin.shoulder, pin.ring_bore),
        "axle_cap": usual * punched(min(washer, pin.diameter)),
        "crank_ridges": strength("crank", "crank_gear") * flanks(stack.crank_ridges),
    }
    under_washer = ring(sizes.pinion.thread.washer().outside, sizes.pinion.hole)
    of_pinion = {"pinion_washer": min(usual, strength("drive_pinion")) * under_washer}
    if stack.pinion_ridges:
        of_pinion["pinion_ridges"] = strength("drive_pinion", "pinion_shaft") * flanks(stack.pinion_ridges)
    groups = (of_most, sizes.thread), (of_pinion, sizes.pinion.thread)
    return {place: Clamp(force, thread) for forces, thread in groups for place, force in forces.items()}


def _materials(design: Design) -> list[Material]:
    return [MATERIALS[design.print.material], *own_materials(design).values()]


def preloads_of(mount: MountSizes) -> Preloads:
    sizes, design, clamps = mount.sizes, mount.sizes.design, clamp_limits(mount)
    has_plastic = not all(material.is_metal for material in _materials(design))
    if not design.has_solid_parts:
        return Preloads(clamps, min(clamp.torque for clamp in clamps.values()) / CLAMP_SAFETY, {}, has_plastic)
    # A joint needs at most its limit over the safety factor, so no greater margin than that is taken off.
    margin = min(design.loads.safety_factor or CLAMP_SAFETY, CLAMP_SAFETY)
    threads = sizes.thread, sizes.pinion.thread
    rated = {thread.name: Clamp(most_preload(mount, thread, margin), thread).torque for thread in threads}
    return Preloads(clamps, rated[sizes.thread.name], rated, has_plastic)


def most_preload(mount: MountSizes, thread: Thread, margin: float = 1.0) -> float:
    """The most force in N to which a screw can be tightened, with this safety factor on the parts under it."""
    parts = min(force for force, own in clamp_limits(mount).values() if own == thread)
    return min(PRELOAD * thread.stress_area, parts / margin)
