"""The hub, and how it goes on the axle with its cranks in time."""

import numpy as np

from kshd_cad.geometry.frames import bars, flare, frame
from kshd_cad.geometry.plane import closed, polar
from kshd_cad.geometry.shape import Feature, Prism, cylinder
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER
from kshd_cad.kinds.walker.kinematics.mechanism import HUB, STATIONS, TIMING_RATIO
from kshd_cad.kinds.walker.parts.drive import cap
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.making import bought
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.kit import BODY, Kit
from kshd_cad.making.shaft import SWINGING_SEAT, TURNING_SEAT
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.part import Part


def hub_body(kit: Kit, sizes: Sizes, stack: Stack) -> Part:
    """Five bosses, in a closed slab or on a cross of ribs, and four sockets for the wheel's pegs."""
    hub, height, pad = sizes.hub, stack.hub.height, sizes.peg.pad_height
    added = _slab(sizes, height) if stack.is_hub_closed else _ribs(sizes, height)
    added.append(cylinder(2 * sizes.boss_radius(sizes.pin), 0, height))
    removed = [sizes.pin.seat.pocket(stack.spacer, height)]
    held = [sizes.pin.seat.fit(TURNING_SEAT)]
    for crank in hub.cranks:
        tall = stack.boss_tops[crank.leg] - stack.hub.bottom
        added.append(cylinder(2 * hub.crank_boss_radius, 0, tall, crank.axis))
        removed.append(sizes.crank.seat.twin(tall, crank.axis))
        held.append(sizes.crank.seat.fit(SWINGING_SEAT, crank.axis))
    removed += [sizes.peg.socket(pad, at) for at in hub.columns]
    if stack.is_hub_closed:
        removed += [cylinder(2 * hub.well_radius, pad, height + OVERCUT, at) for at in hub.columns]
    held += sizes.peg.socket_fits(hub.columns)
    return kit.part("hub_outer", "Hub, which carries the four cranks", BODY, added, removed, fits=tuple(held))


def _slab(sizes: Sizes, height: float) -> list[Feature]:
    """A square with a crank's boss at each corner, whose sides pass outside the columns' wells."""
    hub, between_axes = sizes.hub, sizes.sole.linkage.crank_offset / np.sqrt(2)
    margin = max(hub.column_circle + hub.well_radius + sizes.wall - between_axes, sizes.wall)
    axes = [crank.axis for crank in hub.cranks]
    corners = [axis + polar(margin, np.angle(axis) + side * np.pi / 4) for axis in axes for side in (-1, 1)]
    return [Prism(closed(corners), 0, height)]


def _ribs(sizes: Sizes, height: float) -> list[Feature]:
    """A cross of ribs, and a low frame round it that reaches the columns."""
    wall, pad, columns = sizes.wall, sizes.peg.pad_radius, sizes.hub.columns
    middle, boss = sizes.boss_radius(sizes.pin), sizes.hub.crank_boss_radius
    axes = [crank.axis for crank in sizes.hub.cranks]
    ribs = [bars([axis, -axis], wall) for axis in axes[:2]]
    corners = [point for pair in zip(axes, columns, strict=True) for point in pair]
    low = [bars([*corners, *corners[:2]], pad)]
    for axis, *beside in zip(axes, columns, np.roll(columns, 1), strict=True):
        ribs += [flare(0, axis, middle, wall, wall), flare(axis, -axis, boss, wall, wall)]
        low += [flare(axis, column - axis, boss, pad, wall) for column in beside]
    return [frame(low, wall, sizes.peg.pad_height), frame(ribs, wall, height)]


def prepare_hub(kit: Kit, sizes: Sizes, stack: Stack, wheel: Part) -> None:
    """The hub with its bearings, on the bench "hub"."""
    body = hub_body(kit, sizes, stack)
    text = (
        "Press a bearing into each end of the four bosses, and back the very boss that you press. Push the small "
        "bearing to the bottom of the middle bore from the bosses' side, with a socket on its outer ring."
    )
    kit.step("hub", "Prepare the hub", text)
    kit.place(body, HUB, 0, stack.hub.bottom, 1)
    kit.presses(body, wheel)
    kit.bearing(sizes.pin.bearing, FRAME, HUB, 0, stack.axle_bearings[1].bottom, 1, body)
    for crank in sizes.hub.cranks:
        for span, side in zip(stack.crank_bearings[crank.leg], (-1, 1), strict=True):
            kit.bearing(sizes.crank.bearing, crank.link, HUB, crank.axis, span.bottom, side, body)


def fit_hub(kit: Kit, sizes: Sizes, stack: Stack, mount: Part, wheel_screws: list[str]) -> None:
    """Put the bench "hub" on the mount's axle and on the carrier wheel's screws."""
    text = (
        "See that the drive pair's dots still meet, and take the tape off the wheel's screws. Hold the hub with "
        "its short cranks on the line from the axle to the pinion. Point both short cranks toward the pinion's "
        "end of that line, and both long ones the opposite way. Lower the hub on the axle and the wheel's screws, "
        "and nudge each crank until a dotted tooth of its gear enters the gap at the ring's dot. Then press the "
        "hub home on the pegs."
    )
    kit.step("walker", "Time the cranks", text)
    kit.bring("hub", 1)
    on_gear = sizes.sole.linkage.crank_offset + sizes.hub.dot_circle
    kit.mark("a crank gear's dot", [on_gear * way for way in STATIONS], stack.gears.top)
    kit.mark("the ring's dot", [sizes.ring.dot_circle * way for way in STATIONS], stack.gears.top)
    pins = [crank.pin for crank in sizes.hub.cranks if crank.leg == 0]
    kit.mark("a short crank's pin", pins, stack.arm_tops[0] + stack.pin_bolt.length - stack.arm)
    kit.presses(mount, bought.bearing(sizes.pin.bearing))
    text = (
        "Put a washer on each of the wheel's screws, and tighten a nut on it with a socket, holding the head "
        "through the mount. Put the cap on the axle and clamp it with studding. Turn the drive to uncover each "
        "place; the cranks must turn freely."
    )
    kit.step("walker", "Fasten the hub", text)
    for at, screw in zip(sizes.hub.columns, wheel_screws, strict=True):
        with kit.turned_to(_clearest_turn(sizes, at)):
            kit.tighten(stack.wheel_bolt, screw, HUB, at, stack.wheel.bottom, -1)
    top = stack.axle_bearings[1].top
    with kit.turned_to(HAND_OVER):  # no crank then points at the axle, nor the hand crank at its nut
        kit.place(cap(kit, "axle_cap", "Cap on the axle's end", sizes.pin, stack.spacer), FRAME, 0, top, 1)
        kit.fasten(stack.axle_stud, FRAME, 0, top + stack.spacer, 1)


def _clearest_turn(sizes: Sizes, point: complex) -> float:
    """The hub angle, of a few, at which the cranks' pins are furthest from this point of the hub."""
    angles = HAND_OVER * np.arange(8)
    pins = [each.axis + (each.pin - each.axis) * np.exp(1j * TIMING_RATIO * angles) for each in sizes.hub.cranks]
    return float(angles[np.abs(np.subtract(pins, point)).min(axis=0).round(6).argmax()])
