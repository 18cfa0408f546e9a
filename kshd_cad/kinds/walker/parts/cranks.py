"""The cranks with their shafts and their gears, and the extension that completes a long one on a low bed."""

import numpy as np

from kshd_cad.geometry.outlines import belt, circle
from kshd_cad.geometry.plane import TURN
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.kinds.walker.kinematics.mechanism import STATIONS
from kshd_cad.kinds.walker.parts.sizes import LARGEST_DOT, Sizes
from kshd_cad.kinds.walker.parts.stack import RING_SHORTFALL, Stack
from kshd_cad.making import bought
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.kit import GEAR, MOVER, Kit
from kshd_cad.making.pegs import SOCKET
from kshd_cad.making.shaft import SWINGING_SHAFT
from kshd_cad.model.part import Fit, Part


def crank_part(kit: Kit, sizes: Sizes, stack: Stack, leg: int) -> Part:
    """The crank of the inner leg, 0, or of the outer one, 1. It prints on its arm, with its pin's socket toward +Y."""
    shoulder, ridges, fillet = sizes.crank.shoulder, stack.crank_ridges, sizes.hub.crank_fillet
    top, pin, arm = stack.arm_tops[leg], 1j * sizes.sole.linkage.crank_length, stack.arm
    face, steps = top - stack.gears.top, _journal(sizes, stack, top, leg)
    if leg and sizes.crank_stub:
        face, steps = sizes.crank_stub, [(shoulder, sizes.crank_stub - ridges.shortfall)]
    outline = belt([(0, sizes.hub.arm_radii[0]), (pin, sizes.hub.arm_radii[1])])
    shaft = turned((shoulder + 2 * fillet, arm), (shoulder, arm + fillet), *steps)
    start, end = sizes.hub.arm_radii[0], pin.imag - sizes.washer_radius
    label = kit.process.label("SL"[leg], 0.5j * (start + end), arm, room=end - start)
    removed = [ridges.trimming(face), stack.pin_socket.socket(arm, pin), *label]
    added = [Prism(outline, 0, arm), shaft, *ridges.ridges(face)]
    name, which = (("crank_short", "inner"), ("crank_long", "outer"))[leg]
    held = sizes.crank.fit(SWINGING_SHAFT), Fit(sizes.pin.bearing.bore, SOCKET, "socket for the pin", pin)
    return kit.part(name, f"Crank with its shaft, for the {which} leg", MOVER, added, removed, solid=True, fits=held)


def _extension(kit: Kit, sizes: Sizes, stack: Stack) -> Part:
    """It prints on the grooves that take the long crank's ridges, and has the same ridges for the gear."""
    top, ridges = stack.arm_tops[1] - sizes.crank_stub, stack.crank_ridges
    face = top - stack.gears.top
    added = [turned((sizes.crank.shoulder, 0), *_journal(sizes, stack, top, 1)), *ridges.ridges(face)]
    removed = [ridges.trimming(face), *ridges.grooves()]
    return kit.part("crank_extension", "Completes a long crank's shaft", MOVER, added, removed, solid=True)


def _journal(sizes: Sizes, stack: Stack, top: float, leg: int) -> list[tuple[float, float]]:
    """The last steps for `turned` of a shaft whose printed bottom lies at the height `top` in the machine."""
    journal, shoulder = sizes.crank, top - stack.boss_tops[leg]
    end = top - stack.gears.top - stack.crank_ridges.shortfall
    return [(journal.shoulder, shoulder), (journal.diameter, shoulder), (journal.diameter, end)]


def _gear(kit: Kit, sizes: Sizes, stack: Stack) -> Part:
    """It prints on its grooves. Its four dots are on the same face, which looks out of the machine."""
    timing, width = sizes.timing, stack.gears.height
    outline, dot = timing.pair.driver, min(timing.module, LARGEST_DOT) / 2
    removed: list[Feature] = [*stack.crank_ridges.grooves(), sizes.crank.bore_through(width)]
    pocket = max(timing.gear_root_radius - sizes.wall, sizes.socket_radius)
    removed.append(cylinder(2 * pocket, stack.gear_web, width + OVERCUT))
    removed += [turned((2.2 * dot, -0.2 * dot), (0, 1.1 * dot), center=sizes.hub.dot_circle * way) for way in STATIONS]
    details = {"profile": (outline, circle(sizes.crank.hole)), "module": timing.module}
    return kit.part("crank_gear", "Crank gear", GEAR, [kit.teeth(outline, width)], removed, **details)


def fit_cranks(kit: Kit, sizes: Sizes, stack: Stack, parts: list[Part]) -> dict[str, str]:
    """Put the cranks, whose `parts` are by leg, into the bench "hub". Returns by link the screws for the legs."""
    text = (
        f"Push {stack.pin_bolt.words} through the small end of each crank, from the shaft's side. Wind tape "
        "round each tip, so that the screws stay in until the legs go on."
    )
    shafts, screws = list(parts), {}
    if sizes.crank_stub:
        shafts[1] = _extension(kit, sizes, stack)
        text += " Seat an extension's grooves on the ridges of each long crank; the studding will clamp it."
    kit.step("cranks", "Prepare the cranks", text)
    for link, leg, axis, pin in sizes.hub.cranks:
        top = stack.arm_tops[leg]
        kit.place(parts[leg], link, axis, top, 1, np.angle((pin - axis) / 1j) % TURN, flipped=True)
        screws[link] = kit.insert(stack.pin_bolt, link, pin, top - stack.arm, -1, tool=False)
        if leg and sizes.crank_stub:
            kit.place(shafts[1], link, axis, top - sizes.crank_stub, -1, flipped=True)
    where = "in the lower bosses" if stack.boss_tops[0] < stack.boss_tops[1] else "opposite each other"
    text = (
        f"Push the cranks through from the bosses' side, the two short ones {where}. Back the far "
        "bearing with its spacer, so that it stays in. Seat a gear's grooves on the ridges of each; all four of "
        "its positions are right. Clamp it with studding through the shaft."
    )
    kit.step("hub", "Fit the cranks and their gears", text)
    kit.bring("cranks", 1)
    kit.presses(bought.bearing(sizes.crank.bearing), *shafts)
    ring, gear = kit.spacer(sizes.crank, stack.spacer - RING_SHORTFALL), _gear(kit, sizes, stack)
    for link, leg, axis, _ in sizes.hub.cranks:
        kit.place(ring, link, axis, stack.gears.top, -1)
        kit.place(gear, link, axis, stack.gears.top, -1, flipped=True)
        kit.fasten(stack.crank_studs[leg], link, axis, stack.arm_tops[leg], 1)
    return screws
