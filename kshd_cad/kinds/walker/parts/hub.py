"""What turns on the axle: the carrier wheel, the hub, and the four cranks with their gears."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from kshd_cad.gears.choosing import mesh_dots
from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.plane import closed, polar
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER
from kshd_cad.kinds.walker.kinematics.mechanism import STATIONS
from kshd_cad.kinds.walker.parts.cranks import crank, extension
from kshd_cad.kinds.walker.parts.frames import bars, flare, frame
from kshd_cad.kinds.walker.parts.journals import SWINGING_SEAT, TURNING_SEAT
from kshd_cad.kinds.walker.parts.pinion import PAIR_TURN, cap, spacer
from kshd_cad.kinds.walker.parts.ring import LARGEST_DOT, ring_dot_circle
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import LEAST_POCKET, RING_SHORTFALL, Stack
from kshd_cad.making import bought
from kshd_cad.making.joints import OVERCUT, dot_mark
from kshd_cad.making.kit import BODY, GEAR, MATE, Kit
from kshd_cad.model.assembly import FRAME, Part

_GRAZE = 0.6  # mm


def crank_turn(station: int) -> float:
    """At hub angle 0 the inner leg's cranks point up, and the outer leg's down."""
    return np.pi * (station % 2)


@dataclass(frozen=True, eq=False)
class Hub:
    kit: Kit
    sizes: Sizes
    stack: Stack
    drive: GearPair
    pin_screws: list[str] = field(default_factory=list)  # the screws that the legs go on, once they are fitted
    wheel_screws: list[str] = field(default_factory=list)

    @property
    def axes(self) -> list[complex]:
        """The cranks' axes at hub angle 0."""
        return [self.sizes.sole.linkage.crank_offset * station for station in STATIONS]

    def pin(self, station: int) -> complex:
        return self.axes[station] + 1j * self.sizes.sole.linkage.crank_length * (-1) ** station

    @cached_property
    def body(self) -> Part:
        """Five bosses, in a closed slab or on a cross of ribs, and four sockets for the wheel's pegs."""
        sizes, stack, fits, height = self.sizes, self.stack, self.kit.fits, self.stack.hub.height
        middle, boss, pad = sizes.boss_radius(sizes.pin), sizes.hub.crank_boss_radius, sizes.peg.pad_height
        bosses = [(stack.boss_tops[station % 2] - stack.hub.bottom, at) for station, at in enumerate(self.axes)]
        added = self._slab() if stack.is_hub_closed else self._ribs()
        added += [cylinder(2 * middle, 0, height), *(cylinder(2 * boss, 0, tall, at) for tall, at in bosses)]
        removed = [fits.seat(sizes.pin.bearing, stack.spacer, height)]
        removed += [sizes.crank.twin_seat(tall, at) for tall, at in bosses]
        removed += [sizes.peg.socket(pad, at) for at in sizes.hub.columns]
        if stack.is_hub_closed:
            removed += [cylinder(2 * sizes.hub.well_radius, pad, height + OVERCUT, at) for at in sizes.hub.columns]
        seats = [sizes.pin.seat_fit(TURNING_SEAT), *(sizes.crank.seat_fit(SWINGING_SEAT, at) for at in self.axes)]
        held = (*seats, *sizes.peg.socket_fits(sizes.hub.columns))
        return self.kit.part("hub_outer", "Hub, which carries the four cranks", BODY, added, removed, fits=held)

    def _slab(self) -> list[Feature]:
        """A square with a crank's boss at each corner, whose sides pass outside the columns' wells."""
        sizes = self.sizes
        between_axes = sizes.sole.linkage.crank_offset / np.sqrt(2)
        margin = max(sizes.hub.column_circle + sizes.hub.well_radius + sizes.wall - between_axes, sizes.wall)
        corners = [polar(margin, np.angle(axis) + side * np.pi / 4) + axis for axis in self.axes for side in (-1, 1)]
        return [Prism(closed(corners), 0, self.stack.hub.height)]

    def _ribs(self) -> list[Feature]:
        """A cross of ribs, and a low frame round it that reaches the columns."""
        sizes, wall, pad = self.sizes, self.sizes.wall, self.sizes.peg.pad_radius
        middle, boss = sizes.boss_radius(sizes.pin), sizes.hub.crank_boss_radius
        ribs = [bars([axis, -axis], wall) for axis in self.axes[:2]]
        corners = [point for pair in zip(self.axes, sizes.hub.columns, strict=True) for point in pair]
        low = [bars([*corners, *corners[:2]], pad)]
        for axis, *columns in zip(self.axes, sizes.hub.columns, np.roll(sizes.hub.columns, 1), strict=True):
            ribs += [flare(0, axis, middle, wall, wall), flare(axis, -axis, boss, wall, wall)]
            low += [flare(axis, column - axis, boss, pad, wall) for column in columns]
        return [frame(low, wall, sizes.peg.pad_height), frame(ribs, wall, self.stack.hub.height)]

    @cached_property
    def wheel(self) -> Part:
        """A toothed rim on a web, with a boss for the axle's bearing and four columns to the hub."""
        sizes, stack, module, peg = self.sizes, self.stack, self.drive.curves.module, self.sizes.peg
        width, top, axle = stack.wheel.height, stack.hub.bottom - stack.wheel.bottom, sizes.axle
        seat = min(
            axle.bearing.width + sizes.fits.lip_height(axle.bearing), stack.gears.bottom - stack.wheel.bottom - 1
        )
        inside, boss = sizes.drive.wheel_root_radius - sizes.drive.wheel_rim, sizes.boss_radius(axle)
        # A column that only grazed the rim or the boss would leave a thin neck, so they grow to take it in.
        near, far = sizes.hub.column_circle - sizes.hub.column_radius, sizes.hub.column_circle + sizes.hub.column_radius
        if abs(far - inside) < _GRAZE:
            inside = far - _GRAZE
        if abs(near - boss) < _GRAZE:
            boss = near + _GRAZE
        web, column = stack.wheel_web, 2 * sizes.hub.column_radius
        added: list[Feature] = [self.kit.teeth(self.drive.driven, width)]
        if inside - boss >= LEAST_POCKET and web < width:
            added = [self.kit.teeth(self.drive.driven, width, circle(2 * inside)), cylinder(2 * inside + 1, 0, web)]
        added.append(cylinder(2 * boss, 0, seat))
        added += [turned((column, 0), (column, top), *peg.on(top), center=at) for at in sizes.hub.columns]
        removed = [axle.lower_seat(top), *(sizes.pin.bore_through(top + peg.height, at) for at in sizes.hub.columns)]
        dots = [dot * turn for dot in mesh_dots(self.drive, 0)[1] for turn in STATIONS]
        removed += [dot_mark(dot, width, min(module, LARGEST_DOT)) for dot in dots]
        holes = [circle(2 * axle.seat_radius), *(circle(sizes.pin.hole, at) for at in sizes.hub.columns)]
        held = (axle.seat_fit(TURNING_SEAT), *peg.peg_fits(sizes.hub.columns))
        details = {"profile": (self.drive.driven, *holes), "module": module, "fits": held}
        return self.kit.part("carrier_wheel", "Drives the hub", MATE, added, removed, **details)

    @property
    def _dot_circle(self) -> float:
        """The radius of a crank gear's dots."""
        return self.sizes.timing.gear_radius - self.sizes.timing.module / 2

    @cached_property
    def gear(self) -> Part:
        """It prints on its grooves. Its four dots are on the same face, which looks out of the machine."""
        sizes, stack, timing = self.sizes, self.stack, self.sizes.timing
        width, outline, dot = stack.gears.height, timing.pair.driver, min(timing.module, LARGEST_DOT) / 2
        removed: list[Feature] = [*stack.crank_ridges.grooves(), sizes.crank.bore_through(width)]
        pocket = max(timing.gear_root_radius - sizes.wall, sizes.thread.nut_of().socket / 2 + 0.1)
        removed.append(cylinder(2 * pocket, stack.gear_web, width + OVERCUT))
        removed += [turned((2.2 * dot, -0.2 * dot), (0, 1.1 * dot), center=self._dot_circle * way) for way in STATIONS]
        details = {"profile": (outline, circle(sizes.crank.hole)), "module": timing.module}
        return self.kit.part("crank_gear", "Crank gear", GEAR, [self.kit.teeth(outline, width)], removed, **details)

    @cached_property
    def cranks(self) -> tuple[Part, Part]:
        """The inner leg's, and the outer leg's."""
        return crank(self.kit, self.sizes, self.stack, 0), crank(self.kit, self.sizes, self.stack, 1)

    def fit_wheel(self, mount: Part, pinion: Part) -> None:
        kit, sizes, stack = self.kit, self.sizes, self.stack
        text = (
            f"Press the large bearing into the flat side, and push {stack.wheel_bolt.words} up through each column. "
            "Wind tape round each tip, so that the screws stay in until the hub goes on."
        )
        kit.step("wheel", "Prepare the carrier wheel", text)
        kit.place(self.wheel, "hub", 0, stack.wheel.bottom, 1, PAIR_TURN)
        kit.bearing(sizes.axle.bearing, FRAME, "hub", 0, stack.wheel.bottom, -1, self.wheel, mount)
        for at in sizes.hub.columns:
            self.wheel_screws.append(kit.insert(stack.wheel_bolt, "hub", at, stack.wheel.bottom, -1))
        text = (
            "Slide the wheel on the axle so that, where it meets the pinion, the single dot on one lies between two "
            "dots on the other. Any of the wheel's four sets of dots will do. Leave both gears so."
        )
        kit.step("walker", "Time the drive pair", text)
        kit.bring("wheel", 1)
        turn, axes = np.exp(1j * PAIR_TURN), (1j * sizes.curves.center_distance, 0)
        for name, axis, dots in zip(("pinion", "wheel"), axes, mesh_dots(self.drive, 0), strict=True):
            label = f"the {name}'s {'dot' if len(dots) == 1 else 'two dots'}"
            kit.mark(label, [axis + dot * turn for dot in dots], stack.wheel.top)

    def build(self) -> None:
        """The hub with its cranks and their gears, on the bench "hub"."""
        kit, sizes, stack = self.kit, self.sizes, self.stack
        text = (
            "Press a bearing into each end of the four bosses, and back the very boss that you press. Push the small "
            "bearing to the bottom of the middle bore from the bosses' side, with a socket on its outer ring."
        )
        kit.step("hub", "Prepare the hub", text)
        kit.place(self.body, "hub", 0, stack.hub.bottom, 1)
        kit.presses(self.body, self.wheel)
        kit.bearing(sizes.pin.bearing, FRAME, "hub", 0, stack.axle_bearings[1].bottom, 1, self.body)
        for station, at in enumerate(self.axes):
            for span, side in zip(stack.crank_bearings[station % 2], (-1, 1), strict=True):
                kit.bearing(sizes.crank.bearing, f"crank_{station}", "hub", at, span.bottom, side, self.body)
        text = (
            f"Push {stack.pin_bolt.words} through the small end of each crank, from the shaft's side. Wind tape "
            "round each tip, so that the screws stay in until the legs go on."
        )
        shafts = list(self.cranks)
        if sizes.crank_stub:
            shafts[1] = extension(kit, sizes, stack)
            text += " Seat an extension's grooves on the ridges of each long crank; the studding will clamp it."
        kit.step("cranks", "Prepare the cranks", text)
        for station, at in enumerate(self.axes):
            link, top = f"crank_{station}", stack.arm_tops[station % 2]
            kit.place(self.cranks[station % 2], link, at, top, 1, crank_turn(station), flipped=True)
            screw = kit.insert(stack.pin_bolt, link, self.pin(station), top - stack.arm, -1, tool=False)
            self.pin_screws.append(screw)
            if station % 2 and sizes.crank_stub:
                kit.place(shafts[1], link, at, top - sizes.crank_stub, -1, flipped=True)
        where = "in the lower bosses" if stack.boss_tops[0] < stack.boss_tops[1] else "opposite each other"
        text = (
            f"Push the cranks through from the bosses' side, the two short ones {where}. Back the far "
            "bearing with its spacer, so that it stays in. Seat a gear's grooves on the ridges of each; all four of "
            "its positions are right. Clamp it with studding through the shaft."
        )
        kit.step("hub", "Fit the cranks and their gears", text)
        kit.bring("cranks", 1)
        kit.presses(bought.bearing(sizes.crank.bearing), *shafts)
        ring = spacer(kit, sizes.crank, stack.spacer - RING_SHORTFALL)
        for station, at in enumerate(self.axes):
            link, leg = f"crank_{station}", station % 2
            kit.place(ring, link, at, stack.gears.top, -1)
            kit.place(self.gear, link, at, stack.gears.top, -1, flipped=True)
            kit.fasten(stack.crank_studs[leg], link, at, stack.arm_tops[leg], 1)

    def fit(self, mount: Part, ring: list[Part]) -> None:
        kit, sizes, stack = self.kit, self.sizes, self.stack
        text = (
            "See that the drive pair's dots still meet, and take the tape off the wheel's screws. Hold the hub with "
            "its short cranks on the line from the axle to the pinion. Point both short cranks toward the pinion's "
            "end of that line, and both long ones the opposite way. Lower the hub on the axle and the wheel's screws, "
            "and nudge each crank until a dotted tooth of its gear enters the gap at the ring's dot. Then press the "
            "hub home on the pegs."
        )
        kit.step("walker", "Time the cranks", text)
        kit.bring("hub", 1)
        on_gear = sizes.sole.linkage.crank_offset + self._dot_circle
        kit.mark("a crank gear's dot", [on_gear * way for way in STATIONS], stack.gears.top)
        kit.mark("the ring's dot", [ring_dot_circle(sizes) * way for way in STATIONS], stack.gears.top)
        kit.mark(
            "a short crank's pin", [self.pin(0), self.pin(2)], stack.arm_tops[0] + stack.pin_bolt.length - stack.arm
        )
        kit.presses(mount, bought.bearing(sizes.pin.bearing))
        text = (
            "Put a washer on each of the wheel's screws, and tighten a nut on it with a socket, holding the head "
            "through the mount. Put the cap on the axle and clamp it with studding. Turn the drive to uncover each "
            "place; the cranks must turn freely."
        )
        kit.step("walker", "Fasten the hub", text)
        for at, screw in zip(sizes.hub.columns, self.wheel_screws, strict=True):
            with kit.turned_to(self._clearest_turn(at)):
                kit.tighten(stack.wheel_bolt, screw, "hub", at, stack.wheel.bottom, -1)
        top = stack.axle_bearings[1].top
        with kit.turned_to(HAND_OVER):  # no crank then points at the axle, nor the hand crank at its nut
            kit.place(cap(kit, "axle_cap", "Cap on the axle's end", sizes.pin, stack.spacer), FRAME, 0, top, 1)
            kit.fasten(stack.axle_stud, FRAME, 0, top + stack.spacer, 1)

    def _clearest_turn(self, point: complex) -> float:
        """The hub angle, of a few, at which the cranks' pins are furthest from this point of the hub."""
        angles = HAND_OVER * np.arange(8)
        throws = np.array([self.pin(station) - at for station, at in enumerate(self.axes)])
        pins = np.array(self.axes) + throws * np.exp(3j * angles[:, None])
        return float(angles[np.abs(pins - point).min(axis=1).round(6).argmax()])
