"""The drive pair: the pinion with its shaft and its hand crank, and the carrier wheel."""

import numpy as np

from kshd_cad.gears.marks import mesh_dots
from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.outlines import bar, circle, hexagon
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.kinds.walker.kinematics.mechanism import HUB, PINION, STATIONS, pinion_axis
from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.kinds.walker.parts.sizes import LARGEST_DOT, Sizes
from kshd_cad.kinds.walker.parts.stack import LEAST_POCKET, RING_SHORTFALL, Stack
from kshd_cad.making import bought
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.kit import GEAR, MATE, MOVER, SMALL, Kit
from kshd_cad.making.labels import dot_mark
from kshd_cad.making.pinion_joints import Heights
from kshd_cad.making.shaft import TURNING_SEAT, TURNING_SHAFT, Shaft
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.part import Part

_PAIR_TURN = -np.pi / 2  # turns the drive pair's own frame so that the pinion is above the hub
_GRAZE = 0.6  # mm: a column that overlapped a rim or a boss by less would be joined to it by a sliver


def cap(kit: Kit, name: str, description: str, journal: Shaft, height: float) -> Part:
    """A disc between a journal's end and the washer of its screw."""
    body = Prism(circle(journal.shoulder), 0, height, (circle(journal.hole),))
    return kit.part(name, description, SMALL, [body], solid=True)


def _pinion(kit: Kit, sizes: Sizes, stack: Stack, pair: GearPair, heights: Heights) -> Part:
    joint, width, floor, module = sizes.pinion_joint, stack.wheel.height, stack.pinion_floor, pair.curves.module
    added, removed = joint.gear_features(heights, width, _PAIR_TURN)
    added.insert(0, kit.teeth(pair.driver, width))
    if floor < width:
        removed.append(cylinder(stack.pinion_pocket, floor, width + OVERCUT))
    elif floor > width:
        added.append(cylinder(sizes.pinion.shoulder - 0.5, width / 2, floor))
    removed += [dot_mark(dot, width, min(module, LARGEST_DOT)) for dot in mesh_dots(pair, 0)[0]]
    description, held = f"{joint.gear_words}; turns once for each step", (sizes.pinion.fit(TURNING_SHAFT),)
    details = {"profile": (pair.driver, circle(sizes.pinion.hole)), "module": module, "solid": True}
    return kit.part("drive_pinion", description, GEAR, added, removed, fits=held, **details)


def _hand_crank(kit: Kit, mount: MountSizes, fuse_width: float) -> Part:
    """Two notches midway along its arm leave the overload fuse between them."""
    arm, grip, fillet, radius = mount.driver.height, 1j * mount.throw, mount.sizes.fillet, mount.crank_radius
    thick, length = mount.grip
    added = [
        Prism(bar(0, grip, 2 * radius), 0, arm, (mount.sizes.pinion.hex_hole(),)),
        turned((thick + 2 * fillet, arm), (thick, arm + fillet), (thick, arm + length), center=grip),
    ]
    notches = [cylinder(2 * radius - fuse_width, -OVERCUT, arm + length, grip / 2 + side) for side in (radius, -radius)]
    description = 'Hand crank, for drive.input = "hand"; its notched arm is an overload fuse, and breaks first in a jam'
    return kit.part("hand_crank", description, MOVER, added, notches)


def _motor_hex(kit: Kit, mount: MountSizes) -> Part:
    journal = mount.sizes.pinion
    body = Prism(hexagon(mount.hex), 0, mount.driver.height, (journal.hex_hole(),))
    description = "Takes the hand crank's place, for a motor or the reducer"
    description += kit.process.fitting_words(f"the shaft's {journal.hex:.2f} mm flats")
    return kit.part("motor_hex", description, SMALL, [body], solid=True)


def fit_pinion(kit: Kit, mount: MountSizes, pair: GearPair, fuse_width: float | None) -> None:
    """The pinion in the mount's bearings, and behind them the hand crank or the hex. The kit offers the other."""
    stack, journal, axis, top = mount.stack, mount.sizes.pinion, mount.pinion_axis, mount.driver.top
    joint, by_hand, face = mount.sizes.pinion_joint, mount.sizes.design.drive.input == "hand", stack.wheel.bottom
    front = face + max(stack.wheel.height, stack.pinion_floor)
    heights = Heights(mount.shaft_end, top + RING_SHORTFALL, stack.pinion_boss.top, face, front)
    crank, hexagonal = _hand_crank(kit, mount, fuse_width or mount.crank_radius), _motor_hex(kit, mount)
    driver, offered = (crank, hexagonal) if by_hand else (hexagonal, crank)
    shaft = pinion = _pinion(kit, mount.sizes, stack, pair, heights)
    behind = f"Behind go the long spacer, the {'hand crank' if by_hand else 'hex'} and the cap."
    kit.step("walker", "Fit the pinion", joint.instructions(behind))
    if features := joint.shaft_features(heights, stack.wheel.height):
        shaft = kit.part("pinion_shaft", "Pinion shaft", MOVER, *features, solid=True)
        kit.place(shaft, PINION, axis, mount.shaft_end, 1)
        kit.place(kit.spacer(journal, stack.spacer - RING_SHORTFALL), PINION, axis, stack.pinion_boss.top, 1)
    kit.place(pinion, PINION, axis, face, 1, _PAIR_TURN)
    kit.place(kit.spacer(journal, stack.mount.bottom - top), PINION, axis, top, -1)
    kit.place(driver, PINION, axis, top, -1, np.pi, flipped=True)
    kit.presses(shaft, driver, bought.bearing(journal.bearing))
    kit.would_press(offered, shaft)
    end = cap(kit, "pinion_cap", "Cap behind the hand crank or the hex", journal, stack.spacer)
    kit.place(end, PINION, axis, mount.shaft_end - stack.spacer, -1)
    kit.fasten(mount.pinion_stud, PINION, axis, face + stack.pinion_floor, 1)


def carrier_wheel(kit: Kit, sizes: Sizes, stack: Stack, pair: GearPair) -> Part:
    """A toothed rim on a web, with a boss for the axle's bearing and four columns to the hub."""
    hub, axle, peg, module = sizes.hub, sizes.axle, sizes.peg, pair.curves.module
    width, top, column = stack.wheel.height, stack.hub.bottom - stack.wheel.bottom, 2 * hub.column_radius
    seat = min(axle.bearing.width + axle.seat.lip_height, stack.gears.bottom - stack.wheel.bottom - 1)
    inside, boss = sizes.drive.wheel_root_radius - sizes.drive.wheel_rim, sizes.boss_radius(axle)
    near, far = hub.column_circle - hub.column_radius, hub.column_circle + hub.column_radius
    if abs(far - inside) < _GRAZE:
        inside = far - _GRAZE
    if abs(near - boss) < _GRAZE:
        boss = near + _GRAZE
    added: list[Feature] = [kit.teeth(pair.driven, width)]
    if inside - boss >= LEAST_POCKET and stack.wheel_web < width:
        added = [kit.teeth(pair.driven, width, circle(2 * inside)), cylinder(2 * inside + 1, 0, stack.wheel_web)]
    added.append(cylinder(2 * boss, 0, seat))
    added += [turned((column, 0), (column, top), *peg.on(top), center=at) for at in hub.columns]
    removed = [axle.seat.lower(top), *(sizes.pin.bore_through(top + peg.height, at) for at in hub.columns)]
    dots = [dot * turn for dot in mesh_dots(pair, 0)[1] for turn in STATIONS]
    removed += [dot_mark(dot, width, min(module, LARGEST_DOT)) for dot in dots]
    profile = pair.driven, circle(2 * axle.seat.radius), *(circle(sizes.pin.hole, at) for at in hub.columns)
    held = axle.seat.fit(TURNING_SEAT), *peg.peg_fits(hub.columns)
    return kit.part("carrier_wheel", "Drives the hub", MATE, added, removed, profile=profile, module=module, fits=held)


def fit_wheel(kit: Kit, sizes: Sizes, stack: Stack, pair: GearPair, wheel: Part, mount: Part) -> list[str]:
    """Put the carrier wheel on the mount's axle. Returns the screws in its columns, which the hub goes on."""
    text = (
        f"Press the large bearing into the flat side, and push {stack.wheel_bolt.words} up through each column. "
        "Wind tape round each tip, so that the screws stay in until the hub goes on."
    )
    kit.step("wheel", "Prepare the carrier wheel", text)
    kit.place(wheel, HUB, 0, stack.wheel.bottom, 1, _PAIR_TURN)
    kit.bearing(sizes.axle.bearing, FRAME, HUB, 0, stack.wheel.bottom, -1, wheel, mount)
    screws = [kit.insert(stack.wheel_bolt, HUB, at, stack.wheel.bottom, -1) for at in sizes.hub.columns]
    text = (
        "Slide the wheel on the axle so that, where it meets the pinion, the single dot on one lies between two "
        "dots on the other. Any of the wheel's four sets of dots will do. Leave both gears so."
    )
    kit.step("walker", "Time the drive pair", text)
    kit.bring("wheel", 1)
    for name, axis, dots in zip(("pinion", "wheel"), (pinion_axis(pair.curves), 0), mesh_dots(pair, 0), strict=True):
        label = f"the {name}'s {'dot' if len(dots) == 1 else 'two dots'}"
        kit.mark(label, [axis + dot * np.exp(1j * _PAIR_TURN) for dot in dots], stack.wheel.top)
    return screws
