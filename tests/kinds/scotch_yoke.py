"""The least that a kind needs: a Scotch yoke, whose crank pin runs in the slot of a sliding yoke.

In the package, `Design` would be in `design.py` and `KIND` in `kind.py`.
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from kshd_cad._errors import Refusal
from kshd_cad.advice.adviser import Remedies
from kshd_cad.geometry.outlines import bar
from kshd_cad.geometry.shape import Prism, cylinder
from kshd_cad.inputs.schema import BaseDesign, Length
from kshd_cad.kinds.kind import Kind, Results
from kshd_cad.making.kit import GEAR, MOVER, Kit
from kshd_cad.making.processes import process_of
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.mechanism import FRAME, Contact, Mechanism, Pin, Slider
from kshd_cad.model.findings import Headline, nominal

PIN, PLATE = 6.0, 4.0  # mm
FORCE = 20.0  # N on the yoke


class Design(BaseDesign):
    kind: Literal["scotch-yoke"]
    """A crank that moves a yoke to and fro."""
    crank: Length = 15.0
    """The crank's radius."""


@dataclass(frozen=True, eq=False, kw_only=True)
class YokeResults(Results):
    stroke: float


def plan(design):
    if design.crank < PIN:
        raise Refusal.proposing("crank", "is shorter than its pin is thick", PIN)
    contact = Contact("crank", "yoke", lambda turns: design.crank * (np.cos(turns) - 1), parts=("crank", "yoke"))
    return Mechanism((Pin(FRAME, "crank"), Slider(FRAME, "yoke", design.crank)), (contact,), input="crank")


def calculate(design, mechanism):
    process, radius = process_of(design), design.crank
    kit, slot, top = Kit(process), process.sliding(PIN), 2 * PLATE + process.thrust_play
    arm = Prism(bar(0, radius, 2 * PIN), 0, PLATE)
    crank = kit.part("crank", "Crank", GEAR, [arm, cylinder(PIN, PLATE, top, radius)])
    outside, hole = (bar(-1j * radius, 1j * radius, width) for width in (2 * slot, slot))
    yoke = kit.part("yoke", "Yoke", MOVER, [Prism(outside, 0, PLATE, (hole,))])
    kit.step("yoke", "Fit the yoke", "Lay the yoke's slot over the crank's pin.")
    kit.place(crank, "crank", 0, 0, 1)
    kit.place(yoke, "yoke", radius, top - PLATE, 1)
    stress = process.post_section(PIN).stress(bending=FORCE * PLATE / 2, shear=FORCE)
    pin = Place("the crank's pin", stress, process.upright_strength(process.material))
    return YokeResults(design=design, assembly=kit.assembly(mechanism), places=[pin], stroke=2 * radius)


def report(results):
    yield nominal({"stroke_mm": results.stroke})
    yield Headline(["stroke_mm"])


KIND = Kind(plan, Remedies(trials={}, adjustable=()), calculate, report)
