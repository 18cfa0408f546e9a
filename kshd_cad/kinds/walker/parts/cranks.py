"""The cranks with their shafts, and the extension that completes a long one on a low bed."""

from __future__ import annotations

from kshd_cad.geometry.outlines import belt
from kshd_cad.geometry.shape import Feature, Prism, turned
from kshd_cad.kinds.walker.parts.journals import SOCKET, SWINGING_SHAFT
from kshd_cad.kinds.walker.parts.pegs import socket
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.making import labels
from kshd_cad.making.joints import LEAD_IN
from kshd_cad.making.kit import MOVER, Kit
from kshd_cad.model.assembly import Part
from kshd_cad.model.part import Fit


def crank(kit: Kit, sizes: Sizes, stack: Stack, leg: int) -> Part:
    """The crank of the inner leg, 0, or of the outer one, 1. It prints on its arm, with its pin's socket toward +Y."""
    fits, shoulder, ridges, fillet = kit.fits, sizes.crank.shoulder, stack.crank_ridges, sizes.hub.crank_fillet
    top, pin, arm = stack.arm_tops[leg], 1j * sizes.sole.linkage.crank_length, stack.arm
    face, steps = top - stack.gears.top, _journal(sizes, stack, top, leg)
    if leg and sizes.crank_stub:
        face, steps = sizes.crank_stub, [(shoulder, sizes.crank_stub - ridges.shortfall)]
    outline = belt([(0, sizes.hub.arm_radii[0]), (pin, sizes.hub.arm_radii[1])])
    shaft = turned((shoulder + 2 * fillet, arm), (shoulder, arm + fillet), *steps)
    removed: list[Feature] = [ridges.trimming(face)]
    removed.append(socket(fits, sizes.pin.diameter, stack.pin_depth, sizes.thread, arm, pin))
    start, end = sizes.hub.arm_radii[0], pin.imag - sizes.washer_radius
    if not fits.is_machined and end - start >= labels.label_size("S", fits).imag + LEAD_IN:
        removed += labels.engraved("SL"[leg], fits, 0.5j * (start + end), arm)
    added = [Prism(outline, 0, arm), shaft, *ridges.ridges(face)]
    name, which = (("crank_short", "inner"), ("crank_long", "outer"))[leg]
    held = sizes.crank.shaft_fit(SWINGING_SHAFT), Fit(sizes.pin.bearing.bore, SOCKET, "socket for the pin", pin)
    return kit.part(name, f"Crank with its shaft, for the {which} leg", MOVER, added, removed, solid=True, fits=held)


def extension(kit: Kit, sizes: Sizes, stack: Stack) -> Part:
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
