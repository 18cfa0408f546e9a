"""The stresses in the walker's legs, shoes, mount and hub, and in the walls round its bearings."""

import numpy as np

from kshd_cad.kinds.walker.kinematics.gait import HUB_ANGLES
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER
from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.kinds.walker.parts.shoe import SPOKE_FLARE, SPOKES, spoke_width
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.structure.allowables import Allowables, PeakStresses
from kshd_cad.kinds.walker.structure.forces import Forces, bearing_loads
from kshd_cad.kinds.walker.structure.frame_compliance import ShoeFrame
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.mechanics.hertz import line_contact_stress
from kshd_cad.mechanics.materials import CONCRETE
from kshd_cad.mechanics.sections import Section

HELD_BEAM = 6  # force times span over the moment, for ends that are between pinned (4) and built in (8)
_BUCKLING_LENGTH = 0.6  # of a spoke's own: the stem and the much stiffer rim all but clamp its ends (0.5)


def peg_stress(sizes: Sizes, force: float) -> float:
    """A peg is sheared without help from its screw or from friction."""
    return Section.tube(sizes.peg.diameter, sizes.pin.hole).stress(shear=force)


def leg_places(mount: MountSizes, forces: Forces, allowed: Allowables) -> PeakStresses:
    """The leg, and the pegs of its lap joint with the shoe."""
    sizes, leg, (first, last) = mount.sizes, mount.sizes.leg, mount.sizes.leg.lap_bolts
    at_screws = forces.ground * (sizes.sole.linkage.leg_length - first) * np.sin(HAND_OVER)
    moment = max(np.abs(forces.shoe_moment).max(), at_screws)
    narrowest = 2 * min(leg.waist_half_width * np.sqrt(2), leg.half_width)  # the waist has half the moment
    return {
        "leg_joint": (allowed.bar("leg", narrowest, mount.stack.bar).stress(in_plane=moment), allowed.plain("leg")),
        "shoe_pegs": (peg_stress(sizes, moment / (last - first)), allowed.upright("leg")),
    }


def shoe_places(sizes: Sizes, frame: ShoeFrame, loads: Loads, allowed: Allowables) -> PeakStresses:
    """The rim bends between its spokes and at its toes. A spoke is crushed, or buckles sooner, after Euler."""
    shoe, material, limit = sizes.shoe, allowed.material("shoe"), allowed.plain("shoe")
    *spans, toe = np.abs(np.diff(sizes.sole.profile(np.append(SPOKES, HAND_OVER))))
    lever = max(max(spans) / HELD_BEAM, toe - SPOKE_FLARE * spoke_width(sizes) / 2)
    in_rim = allowed.bar("shoe", shoe.rim, shoe.width).stress(in_plane=abs(loads.ground_force) * lever)

    spoke, thrusts = frame.spoke, frame.spoke_thrusts(loads).max(axis=1)
    rigidity = material.modulus * min(spoke.flat, spoke.upright)
    buckling = rigidity * (np.pi / (_BUCKLING_LENGTH * frame.spoke_lengths)) ** 2
    limits = np.minimum(buckling / spoke.area, limit)
    worst = (thrusts / limits).argmax()
    places = {"shoe_rim": (in_rim, limit), "shoe_spokes": (thrusts[worst] / spoke.area, limits[worst])}
    if not sizes.design.shoe.tread:  # a thin soft layer is beyond Hertz's theory
        curvature = 1 / sizes.sole.curvature_radius(HUB_ANGLES).min()
        pressure = line_contact_stress(loads.ground_reaction / shoe.width, curvature, material, CONCRETE)
        places["sole_contact"] = float(pressure), allowed.flanks("shoe")
    return places


def mount_places(mount: MountSizes, forces: Forces, allowed: Allowables) -> PeakStresses:
    """The axle at its root, at the wheel's bearing and at its tip; and the spine that carries the pinion."""
    sizes, stack, axle, tip = mount.sizes, mount.stack, mount.sizes.axle, mount.sizes.pin
    acting = forces.on_hub(sizes, stack)

    def in_axle(diameter: float, height: float) -> float:
        moments = sum(force * (place.middle - height) for force, place in acting)
        return allowed.post("mount", diameter, axle.hole).stress(bending=np.max(moments))

    axle_stress = max(in_axle(axle.shoulder, 0), in_axle(axle.diameter, stack.wheel.bottom))
    at_tip = forces.on_axle(sizes, stack)[1].max() * (stack.axle_bearings[1].middle - stack.hub.bottom + sizes.gap)

    # The drive's force twists the spine and bends it in its plane. The part that spreads the gears bends it out.
    drive, angle = forces.drive.max(), np.radians(sizes.design.drive.pressure_angle)
    overturning, length = drive * (stack.wheel.middle - stack.mount.middle), sizes.curves.center_distance
    spine = allowed.bar("mount", 2 * mount.spine_half_width, stack.mount.height).stress(
        in_plane=drive * (length - mount.core_radius),
        bending=overturning * np.sin(angle),
        torque=overturning * np.cos(angle),
    )
    return {
        "axle": (axle_stress, allowed.upright("mount")),
        "axle_tip": (allowed.post("mount", tip.diameter, tip.hole).stress(bending=at_tip), allowed.upright("mount")),
        "mount_spine": (spine, allowed.plain("mount")),
    }


def hub_places(mount: MountSizes, forces: Forces, allowed: Allowables) -> PeakStresses:
    """The force on an outer pin bends or twists its rib as the hub turns, and bends its crank's boss."""
    sizes, stack, boss, pin = mount.sizes, mount.stack, mount.sizes.hub.crank_boss_radius, forces.pins.max()
    rocking = pin * (stack.legs[1].middle - stack.hub.middle)
    reach = sizes.sole.linkage.crank_offset - sizes.boss_radius(sizes.pin)
    rib = allowed.bar("hub", np.sqrt(2) * boss if stack.is_hub_closed else 2 * sizes.wall, stack.hub.height)
    bent, twisted = rib.stress(in_plane=pin * reach, bending=rocking), rib.stress(torque=rocking)
    if not stack.is_hub_closed:  # the two bars of the low frame can take the twist instead, in bending
        side = allowed.bar("hub", 2 * sizes.peg.pad_radius, sizes.peg.pad_height)
        twisted = min(twisted, side.stress(bending=rocking / np.sqrt(2)))

    # A long crank's boss is a tube that stands out of the slab, with the outer bearing in its end.
    inner, outer = (bearing.middle for bearing in stack.crank_bearings[1])
    on_boss = pin * (stack.legs[1].middle - inner) / (outer - inner) * max(outer - stack.hub.top, 0)
    in_boss = Section.tube(2 * boss, sizes.crank.bearing.outer_ring).stress(bending=on_boss)
    return {"hub_ribs": (max(bent, twisted), allowed.plain("hub")), "hub_bosses": (in_boss, allowed.plain("hub"))}


def seat_places(mount: MountSizes, forces: Forces, allowed: Allowables) -> PeakStresses:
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
