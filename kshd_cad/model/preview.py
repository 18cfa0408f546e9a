"""A moving plane drawing as plain data. A kind can make some from its plan, long before it has parts."""

from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple

import numpy as np

from kshd_cad.geometry.plane import TURN, Array, Points
from kshd_cad.mechanics.mechanism import STILL, Mechanism

SAG = 0.005  # mm by which a chord may miss its curve
BLUE, ORANGE, GREEN, RED, INK = "#4f86c6", "#e8973a", "#55a86b", "#d1495b", "#39424e"


class Trace(NamedTuple):
    """Polylines that move with one link, where they lie at input angle 0."""

    link: str
    lines: Sequence[Points]
    style: Literal["part", "link", "curve", "guide"]  # closed and filled, bold, plain, or dashed
    color: str


class Preview(NamedTuple):
    title: str
    traces: Sequence[Trace]
    mechanism: Mechanism = STILL
    height: Callable[[Array], Array] | None = None  # of the origin above the ground at each input angle, if it walks


def loop(cycle: float, shares: Array) -> Array:
    """The input angles at these shares of one loop. A machine that does not turn right round goes there and back."""
    return cycle * (shares if cycle > TURN or np.isclose(cycle, TURN) else np.sin(np.pi * shares) ** 2)
