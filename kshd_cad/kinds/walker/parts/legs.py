"""The legs, and the pins on which they hang from the cranks."""

import numpy as np

from kshd_cad.geometry.outlines import rounded
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.kinds.walker.kinematics.mechanism import LEGS
from kshd_cad.kinds.walker.parts.shoe import lugs, shoe, tread
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.kit import MOVER, STRUCTURE, Kit
from kshd_cad.making.shaft import SWINGING_SEAT, SWINGING_SHAFT
from kshd_cad.model.part import Part


def leg_part(kit: Kit, sizes: Sizes, stack: Stack) -> Part:
    """It prints on its outer face, and lies along Y."""
    a, eye, bar = sizes.sole.linkage.crank_offset, stack.legs[0].height, stack.bar
    half, tip = max(sizes.leg.half_width, sizes.leg.stem_half_width), sizes.leg.stem_half_width
    first, last = (a + reach for reach in sizes.leg.lap_bolts)
    side = [complex(tip, -last - tip), complex(half, -first), complex(half, first), complex(tip, last + tip)]
    added: list[Feature] = [Prism(rounded([*side, *(-corner for corner in side)], tip / 2), 0, bar)]
    removed: list[Feature] = []
    for way in (1j, -1j):
        added.append(cylinder(2 * sizes.boss_radius(sizes.pin), 0, eye, way * a))
        removed.append(sizes.pin.seat.twin(eye, way * a))
        for reach in (first, last):
            added.append(turned(*sizes.peg.on(bar), center=way * reach))
            removed.append(sizes.pin.bore_through(bar + sizes.peg.height, way * reach))
        if sizes.leg.waist_half_width < sizes.leg.half_width - 0.1:
            removed.append(cylinder(2 * (a - sizes.leg.waist_half_width), -OVERCUT, eye + OVERCUT, way * 1j * a))
    seats = [sizes.pin.seat.fit(SWINGING_SEAT, way * a) for way in (1j, -1j)]
    pegs = sizes.peg.peg_fits(way * reach for way in (1j, -1j) for reach in (first, last))
    return kit.part("leg", "Leg", STRUCTURE, added, removed, fits=(*seats, *pegs))


def _pin(kit: Kit, sizes: Sizes, stack: Stack) -> Part:
    """It prints on its head."""
    pin, head = sizes.pin, stack.spacer
    end = head + stack.legs[0].height + stack.standoff + stack.pin_depth
    body = turned((pin.shoulder, 0), (pin.shoulder, head), (pin.diameter, head), *pin.tip(end))
    details = {"solid": True, "fits": (pin.fit(SWINGING_SHAFT),)}
    return kit.part("crank_pin", "Pin on which a leg turns", MOVER, [body], [pin.bore_through(end)], **details)


def fit_legs(kit: Kit, sizes: Sizes, stack: Stack, cranks: list[Part], pin_screws: dict[str, str]) -> None:
    """Build each leg on a bench of its own, and put it on its cranks' screws, which are given by link."""
    leg, foot, pin = leg_part(kit, sizes, stack), shoe(kit, sizes, stack), _pin(kit, sizes, stack)
    bearing, lap = sizes.pin.bearing, sizes.leg
    soft = tread(kit, sizes, stack) if sizes.design.shoe.tread else None
    between, standoff = (kit.spacer(sizes.pin, each) for each in (sizes.pin.seat.lip_height, stack.standoff))
    kit.presses(leg, foot)
    kit.presses(pin, *cranks)
    for index, (which, span) in enumerate(zip(("inner", "outer"), stack.legs, strict=True)):
        link, own = LEGS[index], [crank for crank in sizes.hub.cranks if crank.leg == index]
        text = (
            "Push a pin through a bearing, and press that into an eye from the leg's flat side. From the other side "
            "put on a spacer, the second bearing and another spacer. Press the shoes on the pegs and screw them tight"
            + (" with the nuts on the leg's flat side" if lap.is_lap_over_crank else "")
            + (", and screw on the treads." if soft else ".")
        )
        kit.step(link, f"Build the {which} leg", text)
        kit.place(leg, link, (own[0].pin + own[1].pin) / 2, span.top, 1, index * np.pi / 2, flipped=True)
        for crank, _, axis, at in own:
            way = axis / abs(axis)
            kit.bearing(bearing, crank, link, at, span.top - bearing.width, 1, leg, pin)
            kit.place(pin, crank, at, span.top + stack.spacer, 1, flipped=True)
            kit.place(between, crank, at, span.bottom + bearing.width, -1)
            kit.bearing(bearing, crank, link, at, span.bottom, -1, leg, pin)
            kit.place(standoff, crank, at, span.bottom - stack.standoff, -1)
            face, turn = span.top - stack.bar, float(np.angle(way / 1j))
            kit.place(foot, link, at, face, -1, turn, flipped=True)
            for reach in lap.lap_bolts:
                if lap.is_lap_over_crank:
                    kit.fasten(stack.lap_bolt, link, at + way * reach, face - stack.shoe_web, -1)
                else:
                    kit.fasten(stack.lap_bolt, link, at + way * reach, span.top, 1)
            if soft:
                kit.place(soft, link, at, face - sizes.shoe.width, -1, turn)
                for screw, _ in lugs(sizes):
                    kit.fasten(stack.tread_bolt, link, at + screw * way / 1j, face - sizes.shoe.width, -1)
        text = (
            f"Take the tape off the screws of the {('short', 'long')[index]} cranks, and slide the leg's pins over "
            "them into their sockets. Tighten a nut on each. Meanwhile point the crank away from the hub, and hold "
            "the screw's head with pliers if a key has no room."
        )
        kit.step("walker", f"Fit the {which} leg", text)
        kit.bring(link, 1)
        for crank, _, _, at in own:
            kit.tighten(stack.pin_bolt, pin_screws[crank], crank, at, stack.arm_tops[index] - stack.arm, -1)
