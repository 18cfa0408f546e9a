"""The stresses in what carries the walker's torque: the pinion's shaft, the columns, the timing gears, the cranks."""

import numpy as np

from kshd_cad.kinds.walker.parts.materials import shaft_key
from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.kinds.walker.structure.allowables import Allowables, PeakStresses
from kshd_cad.kinds.walker.structure.forces import Forces
from kshd_cad.kinds.walker.structure.frame_stresses import HELD_BEAM, peg_stress
from kshd_cad.kinds.walker.structure.preload import CLAMP_SAFETY, most_preloads
from kshd_cad.making.ridges import RIDGE_FLANK, RIDGES, Ridges
from kshd_cad.mechanics.hertz import line_contact_stress
from kshd_cad.mechanics.materials import Material
from kshd_cad.mechanics.sections import Load, Section, von_mises

_PINNED_BEAM = 4  # force times span over the moment


def pinion_places(mount: MountSizes, torques: Load, tooth_forces: Load, allowed: Allowables) -> PeakStresses:
    """The pinion's shaft and its joints, under torques in N·mm and the forces on the teeth that go with them."""
    sizes, stack, shaft, peak = mount.sizes, mount.stack, mount.sizes.pinion, float(np.max(torques))
    limit = allowed.upright(shaft_key(sizes.design))

    def under_teeth(diameter: float, overhang: float) -> float:
        return Section.tube(diameter, shaft.hole).stress(bending=tooth_forces * overhang, torque=torques).max()

    places = {"pinion_hex": (Section.tube(shaft.hex, shaft.hole).stress(torque=peak), limit)}
    if neck := sizes.pinion_joint.neck:
        places["pinion_neck"] = under_teeth(neck, stack.wheel.height / 2 + stack.spacer), limit
    if ridges := stack.pinion_ridges:
        places |= _ridge_places("pinion", ridges, peak, limit, allowed.static("drive_pinion"))
    return places | {"pinion_shaft": (under_teeth(shaft.diameter, stack.wheel.middle - stack.pinion_boss.top), limit)}


def pinion_limit(mount: MountSizes, material: Material) -> float:
    """The torque in N·m at which the pinion's shaft or one of its joints fails at once."""
    places = pinion_places(mount, 1000, 0, Allowables(mount.sizes.design, material, is_repeated=False))
    return min(limit / stress for stress, limit in places.values())


def _ridge_places(name: str, ridges: Ridges, torque: float, shaft_limit: float, gear_limit: float) -> PeakStresses:
    """Three ridges fix a gear, so one may be idle. Their thrust presses the washer into the gear."""
    force, washer = torque / ridges.lever, Section.tube(ridges.shaft.thread.washer().outside, ridges.shaft.hole)
    return {
        f"{name}_ridges": (von_mises(shear=force / (RIDGES - 1) / ridges.root_area), shaft_limit),
        f"{name}_clamp": (force * np.tan(RIDGE_FLANK) / washer.area, gear_limit),
    }


def column_places(mount: MountSizes, forces: Forces, allowed: Allowables) -> PeakStresses:
    """Each column is a cantilever on the wheel's web, with a peg on its end."""
    sizes, stack, force = mount.sizes, mount.stack, forces.on_column(mount.sizes, mount.stack)
    column = allowed.post("carrier_wheel", 2 * sizes.hub.column_radius, sizes.pin.hole)
    bent = column.stress(bending=force * (stack.hub.bottom - stack.wheel.bottom - stack.wheel_web))
    return {"wheel_columns": (max(bent, peg_stress(sizes, force)), allowed.upright("carrier_wheel"))}


def timing_places(mount: MountSizes, forces: Forces, allowed: Allowables) -> PeakStresses:
    """The teeth push the ring outward, at worst midway between two posts, and one post may take their whole force."""
    sizes, stack, timing, ring = mount.sizes, mount.stack, mount.sizes.timing, mount.sizes.ring
    gears, moment, width = ("crank_gear", "ring_gear"), forces.peak_moment, stack.gears.height
    contact = line_contact_stress(moment / width / timing.base_radius, timing.curvature, *map(allowed.material, gears))
    roots = [(moment / width * unit, allowed.root(gear, reversal=1)) for gear, unit in timing.root_stresses.items()]

    tangential, rim = moment / timing.gear_radius, ring.outer_radius - timing.ring_root_radius
    lever = abs(ring.posts[0] - ring.posts[-1]) / HELD_BEAM
    if sizes.is_ring_split:  # the lowest segment bears the load, and may turn on its pegs
        lever = abs(ring.posts[-2] - ring.posts[-3]) / _PINNED_BEAM
    radial = tangential * np.tan(timing.pair.form.pressure_angle)
    in_rim = allowed.bar("ring_gear", rim, width).stress(in_plane=radial * lever) + tangential / (width * rim)
    in_post = allowed.post("mount", 2 * ring.post_radius, sizes.pin.hole).stress(bending=tangential * stack.post_length)
    in_peg = peg_stress(sizes, tangential * (ring_arm_leverage(mount) if sizes.has_ring_arms else 1))
    return {
        "timing_teeth_contact": (float(contact), allowed.flanks(*gears)),
        "timing_teeth_root": max(roots, key=lambda root: root[0] / root[1]),
        "ring_rim": (in_rim, allowed.plain("ring_gear")),
        "ring_posts": (max(in_post, in_peg), allowed.upright("mount")),
    }


def ring_arm_leverage(mount: MountSizes) -> float:
    """The force on the outer of a ring arm's two pegs, for each newton on its post."""
    inner, outer = mount.ring_arm_screws
    return (mount.sizes.ring.post_circle - inner) / (outer - inner)


def crank_places(mount: MountSizes, forces: Forces, allowed: Allowables) -> PeakStresses:
    sizes, stack, limit = mount.sizes, mount.stack, allowed.upright("crank")
    overhang = max(leg.middle - outer.middle for leg, (_, outer) in zip(stack.legs, stack.crank_bearings, strict=True))
    in_shaft = sizes.crank.journal_section.stress(bending=forces.pins * overhang, torque=forces.moments).max()
    on_pin = forces.pin_moment(stack)
    on_arm = on_pin + forces.pins.max() * stack.arm / 2  # it bends or twists the arm, and both are counted
    arm = Section.bar(2 * min(sizes.hub.arm_radii), stack.arm)
    return {
        "crank_shaft": (in_shaft, limit),
        **_ridge_places("crank", stack.crank_ridges, forces.peak_moment, limit, allowed.static("crank_gear")),
        "crank_pin": (sizes.pin.journal_section.stress(bending=on_pin), allowed.upright("crank_pin")),
        "crank_arm": (arm.stress(in_plane=forces.peak_moment, bending=on_arm, torque=on_arm), allowed.plain("crank")),
    }


def screw_places(mount: MountSizes, forces: Forces, pinion_torque: float, allowed: Allowables) -> PeakStresses:
    """The stress in each screw that just keeps its joint closed, against its preload."""
    sizes, stack, moment = mount.sizes, mount.stack, forces.peak_moment
    on_gear = moment / sizes.timing.base_radius * stack.gears.height / 2
    # A pin stands on its spacer, whose edge lifts when the bending stress in it reaches the clamping pressure.
    spacer = Section.tube(sizes.pin.shoulder, sizes.pin.ring_bore)
    needed = {
        "crank_studding": (_ridge_clamping(stack.crank_ridges, moment, on_gear), sizes.thread),
        "pin_screw": (spacer.stress(bending=forces.pin_moment(stack)) * spacer.area, sizes.thread),
    }
    if ridges := stack.pinion_ridges:
        on_pinion = forces.drive.max() * stack.wheel.height / 2
        needed["pinion_studding"] = _ridge_clamping(ridges, pinion_torque, on_pinion), sizes.pinion.thread
    preloads = most_preloads(mount, allowed.usual, 1 if sizes.design.loads.safety_factor else CLAMP_SAFETY)
    return {
        place: (force / thread.stress_area, preloads[thread] / thread.stress_area)
        for place, (force, thread) in needed.items()
    }


def _ridge_clamping(ridges: Ridges, torque: float, bending: float) -> float:
    """The force that holds a gear on its ridges against their thrust, and keeps the bending from lifting one."""
    return (torque * np.tan(RIDGE_FLANK) + 2 * bending) / ridges.lever
