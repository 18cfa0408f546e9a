"""What assembling does to the walker's parts: the force that each clamp bears."""

from __future__ import annotations

import math

from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.parts.faces import MountSizes
from kshd_cad.kinds.walker.parts.journals import RIDGE_FLANK, RIDGES, Ridges
from kshd_cad.kinds.walker.parts.materials import material_of, own_materials
from kshd_cad.making.standards import NUT_FACTOR, PRELOAD, Thread
from kshd_cad.mechanics.materials import MATERIALS, Material
from kshd_cad.model.findings import Model
from kshd_cad.model.wording import number

_CLAMP_SAFETY = 2


def clamp_limits(mount: MountSizes) -> dict[str, tuple[float, Thread]]:
    """For each place that a nut squeezes, the force in N at which it gives, and that nut's thread."""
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
    if not design.is_machined:
        of_pinion["pinion_ridges"] = strength("drive_pinion", "pinion_shaft") * flanks(stack.pinion_ridges)
    groups = (of_most, sizes.thread), (of_pinion, sizes.pinion.thread)
    return {place: (force, thread) for forces, thread in groups for place, force in forces.items()}


def _materials(design: Design) -> list[Material]:
    return [MATERIALS[design.print.material], *own_materials(design).values()]


def describe_tightness(model: Model, mount: MountSizes) -> None:
    """Add the table of clamps and a torque for the nuts."""
    sizes, clamps = mount.sizes, clamp_limits(mount)
    torques = [NUT_FACTOR * force * thread.diameter / 1000 for force, thread in clamps.values()]
    model.tables["clamps"] = {
        "place": list(clamps),
        "force_limit_n": [force for force, _ in clamps.values()],
        "nut_torque_limit_nm": torques,
    }
    torque = min(torques) / _CLAMP_SAFETY
    if sizes.design.has_solid_parts:
        # A joint needs at most its limit over the safety factor, so no greater margin than that is taken off.
        margin, by_name = min(sizes.design.loads.safety_factor or _CLAMP_SAFETY, _CLAMP_SAFETY), {}
        for thread in (sizes.thread, sizes.pinion.thread):
            force = most_preload(mount, thread, margin)
            by_name[thread.name] = NUT_FACTOR * force * thread.diameter / 1000
        torque = by_name[sizes.thread.name]
        model.figures.add("estimated", {f"nut_torque_{name.lower()}_nm": each for name, each in by_name.items()})
        words = " and ".join(f"each {name} nut to {number(each, 'estimated')} N·m" for name, each in by_name.items())
        model.notes.append(
            f"Use screws and studding of class 8.8, and tighten {words}, beyond the drag of the nylon ring. "
            "The joints' rating counts on that."
        )
    elif not all(material.is_metal for material in _materials(sizes.design)):  # in metal the screw gives first
        model.notes.append(
            f"Tighten each nut to about {number(torque, 'estimated')} N·m beyond the drag of its nylon ring. "
            "Twice that would crush a part; see tables/clamps.csv."
        )
    model.figures.add("estimated", {"nut_torque_nm": torque})


def most_preload(mount: MountSizes, thread: Thread, margin: float = 1.0) -> float:
    """The most force in N to which a screw can be tightened, with this safety factor on the parts under it."""
    parts = min(force for force, own in clamp_limits(mount).values() if own == thread)
    return min(PRELOAD * thread.stress_area, parts / margin)
