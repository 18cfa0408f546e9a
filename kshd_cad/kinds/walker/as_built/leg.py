"""Where a leg comes to rest on its two cranks, when each joint has play and compliance.

The frame turns with the hub, and has Y up along the leg. Two pins hold a leg with one constraint to
spare, so statics leaves open how they share the force along it. The share is that at which both pins
move equally far along the leg. This is how a leg ties its cranks together: one crank bears on its
teeth, while the other may float within its play.
"""

from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array

_HALVINGS = 13  # of the search for the share, which then is known to about a five-hundredth of the load
_SEARCH_RANGE = 8  # the inverse sinh of the largest force sought, in loads: pins that do not fit press on each other
_LEAST_FORCE = 1e-9  # of the load, which keeps the direction of a force defined


class Cranks(NamedTuple):
    """Both cranks of a leg, the lower first. The arrays broadcast to `(rows, steps, 2, angles)`."""

    length: float
    angles: Array  # counter-clockwise from +Y
    timing: Array  # radians by which the middle of a crank's play is ahead
    play: Array  # radians each way
    compliance: Array  # radians for each N·mm
    pin_across: Array  # mm by which a pin is out of place before any load
    pin_along: Array
    pin_play: Array  # mm in any direction
    pin_compliance: Array  # mm for each N


def settle(cranks: Cranks, across: Array, along: Array) -> tuple[Array, Array]:
    """How far the leg's two eyes move across it and along it, in mm, each `(rows, steps, 2, angles)`.

    `across` and `along` are `(2, angles)` forces on the pins that balance the leg, with any share.
    """
    load = float(np.hypot(across, along).max())
    across, along, sine, cosine = (
        values.astype(np.float32) for values in (across, along, np.sin(cranks.angles), np.cos(cranks.angles))
    )
    opposed = np.array([[load], [-load]], np.float32)

    def moved(shares: Array) -> tuple[Array, Array, Array]:
        """The cranks' turns, the pins' secant compliance, and their travel along the leg."""
        force = along + opposed * np.sinh(shares)
        moment = -cranks.length * (across * cosine + force * sine)
        turn = cranks.timing + cranks.play * np.sign(moment) + cranks.compliance * moment
        secant = cranks.pin_play / np.sqrt(across**2 + force**2 + (_LEAST_FORCE * load) ** 2) + cranks.pin_compliance
        return turn, secant, cranks.pin_along + secant * force - cranks.length * sine * turn

    def misfit(travel: Array) -> Array:
        return travel[..., :1, :] - travel[..., 1:, :]

    # The misfit jumps where a joint crosses its play, so the root is bisected, for all builds and poses at once.
    shares, reach = np.zeros_like(misfit(cranks.timing)), float(_SEARCH_RANGE)
    for _ in range(_HALVINGS):
        reach /= 2
        shares = shares - reach * np.sign(misfit(moved(shares)[2]))
    # A joint that floats in its play changes sides between these two. The blend that fits finds its place.
    low, high = moved(shares - reach), moved(shares + reach)
    below, above = misfit(low[2]), misfit(high[2])
    blend = np.clip(np.divide(below, below - above, out=np.zeros_like(below), where=above != below), 0, 1)
    turn, secant, travel = (first + blend * (second - first) for first, second in zip(low, high, strict=True))
    return cranks.pin_across + secant * across - cranks.length * cosine * turn, travel
