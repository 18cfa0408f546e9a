"""What stands still: the mount with its axle and posts, and the foot for a table's edge."""

import numpy as np

from kshd_cad.geometry.frames import bars, frame, hull
from kshd_cad.geometry.plane import polar
from kshd_cad.geometry.shape import Drilling, Feature, Prism, Turned, cylinder, turned
from kshd_cad.kinds.walker.kinematics.mechanism import PINION
from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.making.allowances import SHAFT_SHORTFALL
from kshd_cad.making.kit import STRUCTURE, Kit
from kshd_cad.making.shaft import STILL_SEAT, STILL_SHAFT
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.part import Part, Supply

_SHELF_DEPTH = 28.0  # mm: room for the jaw of a small G-clamp, or for the heads of two wood screws
_WOOD_SCREW = Supply("wood_screw_3p5x16", "Pan head wood screw 3.5 × 16, to fix the foot to a batten", "steel")
_WOOD_SCREW_DIAMETER, _WOOD_SCREW_PLACES = 3.5, (0.25, 0.75)  # mm, and shares of the shelf's depth


def mount_plate(kit: Kit, mount: MountSizes) -> Part:
    """It prints on its back."""
    sizes, stack = mount.sizes, mount.stack
    face = stack.mount.height
    boss = stack.pinion_boss.height
    added: list[Feature] = [_frame(mount), _axle(mount)]
    added.append(cylinder(2 * sizes.boss_radius(sizes.pinion), 0, boss, mount.pinion_axis))
    removed = [sizes.axle.bore_through(face + stack.hub.top), sizes.pinion.seat.twin(boss, mount.pinion_axis)]
    if sizes.has_ring_arms:
        removed += [sizes.peg.socket(face, at) for at in _arm_screws(mount)]
    else:
        posts, bores = _posts(mount, sizes.ring.posts)
        added += posts
        removed += bores
    radii = " and ".join(f"{radius:.1f}" for radius in mount.chassis_circles)
    angles = ", ".join(f"{angle:.4g}°" for angle in np.degrees(sizes.ring.spoke_angles))
    description = f"Mount and axle; {sizes.thread.name} chassis bolts {radii} mm from the axle, at {angles}"
    journals = sizes.axle.fit(STILL_SHAFT), sizes.pin.fit(STILL_SHAFT)
    held = (*journals, sizes.pinion.seat.fit(STILL_SEAT, mount.pinion_axis), *sizes.peg.peg_fits(sizes.ring.posts))
    return kit.part("mount", description, STRUCTURE, added, removed, fits=held)


def _ring_arm(kit: Kit, mount: MountSizes) -> Part:
    """It lies along X behind a spoke of the mount, and prints on its back."""
    sizes, face, half = mount.sizes, mount.stack.mount.height, mount.ring_arm_half_width
    places = [polar(sizes.ring.post_circle, aside) for aside in sizes.ring.post_spread]
    pieces = [bars([mount.ring_arm_screws[0], places[0].real], half, "square")]
    if sizes.is_ring_split:
        pieces.append(bars(places, half, "square"))
    posts, bores = _posts(mount, places)
    pegs = [turned(*sizes.peg.on(face), center=at) for at in mount.ring_arm_screws]
    bores += [sizes.pin.bore_through(2 * face, at) for at in (*mount.ring_arm_screws, *mount.chassis_circles)]
    # This makes the outer chassis bolt's grip that of the inner one, which also passes through the mount.
    boss = cylinder(2 * sizes.peg.pad_radius, 0, 2 * face, mount.chassis_circles[-1])
    added: list[Feature] = [frame(pieces, half, face), *posts, *pegs, boss]
    return kit.part("ring_arm", "Carries the ring gear on the mount", STRUCTURE, added, bores)


def _arm_screws(mount: MountSizes) -> list[complex]:
    return [polar(radius, angle) for angle in mount.sizes.ring.spoke_angles for radius in mount.ring_arm_screws]


def _posts(mount: MountSizes, places: list[complex]) -> tuple[list[Turned], list[Turned]]:
    """The ring's posts on the mount or on an arm, and their holes."""
    sizes, stack, fillet, peg = mount.sizes, mount.stack, mount.sizes.fillet, mount.sizes.peg
    face, post, ring = stack.mount.height, 2 * sizes.ring.post_radius, stack.gears.bottom - stack.back
    foot = [(post + fillet, 0), (post + fillet, face), (post, face + fillet)]
    posts = [turned(*foot, (post, ring), *peg.on(ring), center=at) for at in places]
    return posts, [sizes.pin.bore_through(ring + peg.height, at) for at in places]


def _frame(mount: MountSizes) -> Prism:
    """Four spokes to the posts, and a spine up to the bar that carries the pinion and a motor."""
    sizes, half, axis = mount.sizes, mount.bar_half_width, mount.pinion_axis
    ends, chassis = sizes.ring.posts, mount.chassis_holes
    if sizes.has_ring_arms:  # the spokes end at the arms' outer screws, and the arms have the outer bolts
        ends, chassis = _arm_screws(mount)[1::2], chassis[: -len(sizes.ring.spoke_angles)]
    right, left, *lower = ends
    pillars, core = [axis + at for at in mount.motor_pillars], mount.core_radius + 1
    pieces = [
        bars([right, 0, left], half, "square"),
        bars([lower[0], 0, lower[1]], half, "square"),
        bars([0, axis], mount.spine_half_width),
        bars(pillars, half, "square"),
        hull([polar(core / np.cos(np.pi / 8), (k + 0.5) * np.pi / 4) for k in range(8)]),
    ]
    holes = [sizes.process.screw_hole(sizes.thread, at) for at in (*chassis, *pillars)]
    return frame(pieces, half, mount.stack.mount.height, holes)


def _axle(mount: MountSizes) -> Turned:
    sizes, stack, axle, tip = mount.sizes, mount.stack, mount.sizes.axle, mount.sizes.pin
    face, fillet = stack.mount.height, sizes.fillet
    shoulder, outer = face + stack.wheel.bottom, [face + height for height in stack.axle_bearings[1]]
    # It narrows just short of the hub, which also leads the wheel's bearing on.
    waist, narrow = face + stack.hub.bottom - sizes.gap, min(tip.shoulder, axle.diameter - 0.2)
    return turned(
        (axle.shoulder + 2 * fillet, 0),
        (axle.shoulder + 2 * fillet, face),
        (axle.shoulder, face + fillet),
        (axle.shoulder, shoulder),
        (axle.diameter, shoulder),
        (axle.diameter, waist - (axle.diameter - narrow) / 2),
        (narrow, waist),
        (narrow, outer[0]),
        (tip.diameter, outer[0]),
        *tip.tip(outer[1] - SHAFT_SHORTFALL),
    )


def _foot(kit: Kit, mount: MountSizes) -> Part:
    """A channel whose floor lies on the table. It prints on the face that meets the mount."""
    sizes, thickness, pad = mount.sizes, mount.stack.foot, mount.sizes.peg.pad_radius
    hole = mount.foot_holes[1]
    side, top = hole.real + pad + thickness / 2 + 0.5, hole.imag + pad
    floor = hole.imag - pad - thickness / 2 - 0.5
    corners = [complex(-side, top), complex(-side, floor), complex(side, floor), complex(side, top)]
    holes = [sizes.process.screw_hole(sizes.thread, at) for at in mount.foot_holes]
    plate = frame([hull(corners)], thickness / 2, thickness, holes)
    channel = frame([bars(corners, thickness / 2, "square")], thickness / 3, thickness + _SHELF_DEPTH)
    wide, reach = sizes.process.sliding(_WOOD_SCREW_DIAMETER), thickness - floor
    screws = [Drilling(wide, thickness + share * _SHELF_DEPTH, -np.pi / 2, reach) for share in _WOOD_SCREW_PLACES]
    description = "Foot to screw to a batten or to clamp to a table's corner, for stand = true"
    return kit.part("table_foot", description, STRUCTURE, [channel, plate], screws)


def prepare_mount(kit: Kit, mount: MountSizes) -> tuple[Part, Part]:
    """The first step of the bench "walker": the mount with its bearings, and its foot if it has one.

    Returns the mount, and the part that has the ring's posts.
    """
    sizes, stack, axis = mount.sizes, mount.stack, mount.pinion_axis
    text = "Press a bearing into each end of the pinion's bore."
    plate, foot = mount_plate(kit, mount), _foot(kit, mount)
    holder = _ring_arm(kit, mount) if sizes.has_ring_arms else plate
    if sizes.has_ring_arms:
        text += " Press the four arms into the back, and screw them on with the heads in front."
    if sizes.design.stand:
        widest = int(2 * min(abs(at.real) for at in sizes.ring.posts) - stack.ring_stud.nut.socket)
        text += (
            " Screw the foot to the back, with the screws' heads in front. Then screw it to the end of a batten "
            f"that runs straight back. One wider than {widest} mm would cover the ring's nuts."
        )
    else:
        text += " Unless a later step fits the chassis, bolt it on now, while its inner holes are in view."
    kit.step("walker", "Prepare the mount", text)
    kit.place(plate, FRAME, 0, stack.mount.bottom, 1)
    for span, side in zip(stack.pinion_bearings, (-1, 1), strict=True):
        kit.bearing(sizes.pinion.bearing, PINION, FRAME, axis, span.bottom, side, plate)
    if sizes.has_ring_arms:
        kit.presses(holder, plate)
        for angle in sizes.ring.spoke_angles:
            kit.place(holder, FRAME, 0, stack.back, -1, angle)
        for at in _arm_screws(mount):
            if not (sizes.design.stand and at in mount.foot_holes):
                kit.fasten(stack.ring_arm_bolt, FRAME, at, 0, 1)
    if sizes.design.stand:
        kit.place(foot, FRAME, 0, stack.back, -1, flipped=True)
        for at in mount.foot_holes:
            kit.fasten(stack.foot_bolt, FRAME, at, 0, 1)
        for _ in _WOOD_SCREW_PLACES:
            kit.supply(_WOOD_SCREW)
    return plate, holder
