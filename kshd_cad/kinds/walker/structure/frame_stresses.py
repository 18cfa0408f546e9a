"""The stresses in the walker's frames and screws."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from kshd_cad.kinds.walker.parts.faces import MountSizes
from kshd_cad.kinds.walker.structure.allowables import Allowables
from kshd_cad.kinds.walker.structure.forces import Forces, bearing_loads
from kshd_cad.kinds.walker.structure.frame_compliance import SKIN, WALL
from kshd_cad.kinds.walker.structure.preload import most_preload
from kshd_cad.making.ridges import RIDGE_FLANK, Ridges
from kshd_cad.mechanics.beams import Section

_USUAL_CLAMP_MARGIN = 2  # unless a walker is sized, its nuts are tightened to half of what would crush a part

Places = dict[str, tuple[float, float]]
"""For each place by name, its peak stress and the stress at which the material gives there."""


def tube_modulus(outside: float, inside: float) -> float:
    """A tube's section modulus in bending, in mm³."""
    return np.pi * (outside**4 - inside**4) / (32 * outside)


def post_modulus(outside: float, hole: float, has_infill: bool) -> float:
    """The section modulus of a round post. With infill, only its outer wall counts."""
    return tube_modulus(outside, max(hole, outside - 2 * WALL) if has_infill else hole)


def frame_places(mount: MountSizes, forces: Forces, allowed: Allowables) -> Places:
    """The axle under all its forces, the mount's spine, the hub's ribs and bosses, and the cranks' arms."""
    sizes, stack, axle, tip = mount.sizes, mount.stack, mount.sizes.axle, mount.sizes.pin
    on_tip, end = forces.on_axle(sizes, stack)[1], stack.axle_bearings[1]
    acting, is_hollow = forces.on_hub(sizes, stack), allowed.has_infill("mount")
    on_axle = max(
        np.max(sum(force * (place.middle - height) for force, place in acting))
        / post_modulus(diameter, axle.hole, is_hollow)
        for diameter, height in ((axle.shoulder, 0), (axle.diameter, stack.wheel.bottom))
    )
    at_tip = on_tip.max() * (end.middle - stack.hub.bottom + sizes.gap)

    # The drive's force twists the spine and bends it in its plane. The part that spreads the gears bends it out.
    drive, angle = forces.drive.max(), np.radians(sizes.design.drive.pressure_angle)
    overhang, length = stack.wheel.middle - stack.mount.middle, sizes.curves.center_distance - mount.core_radius
    moments = drive * length, drive * overhang * np.sin(angle), drive * overhang * np.cos(angle)
    spine = bar_stress(2 * mount.spine_half_width, stack.mount.height, is_hollow, *moments)

    pin = forces.pins.max()
    # A long crank's boss is a tube that stands out of the slab, with the outer bearing in its end.
    inner, outer = (each.middle for each in stack.crank_bearings[1])
    on_boss = pin * (stack.legs[1].middle - inner) / (outer - inner) * max(outer - stack.hub.top, 0)
    boss = on_boss / tube_modulus(2 * sizes.hub.crank_boss_radius, sizes.crank.bearing.outer_ring)
    lever = stack.legs[0].height / 2 + stack.standoff + stack.arm / 2
    arm = bar_stress(
        2 * min(sizes.hub.arm_radii), stack.arm, False, np.abs(forces.moments).max(), pin * lever, pin * lever
    )
    return {
        "axle": (on_axle, allowed.upright("mount")),
        "axle_tip": (at_tip / post_modulus(tip.diameter, tip.hole, is_hollow), allowed.upright("mount")),
        "mount_spine": (spine, allowed.plain("mount")),
        "hub_ribs": (_rib_stress(mount, pin, allowed.has_infill("hub")), allowed.plain("hub")),
        "hub_bosses": (boss, allowed.plain("hub")),
        "crank_arm": (arm, allowed.plain("crank")),
    }


def _rib_stress(mount: MountSizes, pin: float, has_infill: bool) -> float:
    """The stress where the hub leaves a crank's boss, which the force on the `pin` bends or twists as the hub turns."""
    sizes, stack = mount.sizes, mount.stack
    rocking = pin * (stack.legs[1].middle - stack.hub.middle)
    reach = sizes.sole.linkage.crank_offset - sizes.boss_radius(sizes.pin)
    rib = (
        np.sqrt(2) * sizes.hub.crank_boss_radius if stack.is_hub_closed else 2 * sizes.wall,
        stack.hub.height,
        has_infill,
    )
    twisted = bar_stress(*rib, torsion=rocking)
    if not stack.is_hub_closed:  # the two bars of the low frame can take the twist instead, in bending
        bar = 2 * sizes.peg.pad_radius, sizes.peg.pad_height, has_infill
        twisted = min(twisted, bar_stress(*bar, out_of_plane=rocking / np.sqrt(2)))
    return max(bar_stress(*rib, pin * reach, rocking), twisted)


def seat_places(mount: MountSizes, forces: Forces, allowed: Allowables) -> Places:
    """The wall round each bearing, as a strap that bears its force on two sections as wide as the bearing."""
    sizes, bearings = mount.sizes, bearing_loads(mount.sizes, mount.stack, forces)
    walls = {
        "pinion_seats": (bearings["pinion_bearings"], sizes.wall, "mount"),
        "crank_seats": (bearings["crank_bearings"], sizes.hub.crank_boss_radius - sizes.crank.seat.radius, "hub"),
        "leg_eyes": (bearings["leg_bearings"], sizes.wall, "leg"),
    }
    return {
        place: (load.forces.max() / (2 * wall * load.bearing.width), allowed.plain(part))
        for place, (load, wall, part) in walls.items()
    }


def screw_places(mount: MountSizes, forces: Forces, pinion_torque: float, allowed: Allowables) -> Places:
    """The stress in each screw that just keeps its joint closed, against that to which it can be tightened."""
    sizes, stack, pin = mount.sizes, mount.stack, mount.sizes.pin
    crank = np.abs(forces.moments).max()
    on_gear = crank / sizes.timing.base_radius * stack.gears.height / 2
    # A pin stands on its spacer, whose edge lifts when the bending stress in it reaches the clamping pressure.
    bending = forces.pins.max() * (stack.legs[0].height / 2 + stack.standoff)
    spacer = np.pi / 4 * (pin.shoulder**2 - pin.ring_bore**2)
    clamps = {
        "crank_studding": (_ridges_clamp(stack.crank_ridges, crank, on_gear), sizes.thread),
        "pin_screw": (bending * spacer / tube_modulus(pin.shoulder, pin.ring_bore), sizes.thread),
    }
    if stack.pinion_ridges:
        on_pinion = forces.drive.max() * stack.wheel.height / 2
        clamps["pinion_studding"] = _ridges_clamp(stack.pinion_ridges, pinion_torque, on_pinion), sizes.pinion.thread
    if allowed.usual.name != sizes.design.print.material:  # what a nut may squeeze depends on it
        mount = MountSizes(replace(sizes, design=sizes.design.changed("print.material", allowed.usual.name)), stack)
    margin = 1 if sizes.design.loads.safety_factor else _USUAL_CLAMP_MARGIN
    return {
        place: (force / thread.stress_area, most_preload(mount, thread, margin) / thread.stress_area)
        for place, (force, thread) in clamps.items()
    }


def _ridges_clamp(ridges: Ridges, torque: float, bending: float) -> float:
    """The force that holds a gear on its ridges against their thrust, and keeps the bending from lifting one."""
    return (torque * np.tan(RIDGE_FLANK) + 2 * bending) / ridges.lever


def bar_stress(
    width: float, height: float, has_infill: bool, in_plane: float = 0, out_of_plane: float = 0, torsion: float = 0
) -> float:
    """The von Mises stress in a rectangular bar whose width lies in the plane, as if all its peaks met.

    A bar with infill is a box of walls and skins, whose shear is Bredt's.
    """
    section = Section.box(width, height, WALL, SKIN) if has_infill else Section.bar(width, height)
    thin, wide = sorted((width, height))
    shear = torsion * (3 + 1.8 * thin / wide) / (wide * thin**2)
    if section.area < width * height:
        shear = max(shear, torsion / (2 * (width - WALL) * (height - SKIN) * SKIN))
    bending = in_plane * width / 2 / section.flat + out_of_plane * height / 2 / section.upright
    return float(np.hypot(bending, np.sqrt(3) * shear))
