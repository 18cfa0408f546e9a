"""What happens when one shoe takes over from another that stands a little higher or lower.

The higher shoe then carries the hub beyond its own step, on the very end of its sole. That end moves
more slowly than the other sole would, so the walker also loses some travel.
"""

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER, Sole, step_angles

_FINE = 91  # angles over the half step after a hand-over, in which the two shoes are compared


def hand_over(sole: Sole, heights: Array, landings: Array) -> tuple[Array, Array, Array]:
    """The hub's real heights; and for each step's start `(rows, steps)`, the travel that is lost, in mm, and the
    radians on each side of it for which both shoes are on the ground.

    `heights` is `(rows, steps, angles)`, as if each shoe were the only one. `landings` is `(rows, steps)`: the
    hub's height at which a new shoe just touches. For a moment both shoes then stick to the ground, on
    legs that lean at 45°, so the new one lifts the hub halfway to its landing.
    """
    on_end = _on_end(sole, step_angles(heights.shape[-1]) + HAND_OVER)[0]
    fall = on_end[0] - on_end
    last, first = np.roll(heights[..., -1], 1, axis=1), heights[..., 0]
    lifted = np.maximum(first, (last + landings) / 2)
    on_next = np.roll(first, -1, axis=1)[..., None] - fall[::-1]
    real = np.maximum(heights, np.maximum(last[..., None] - fall, on_next))
    real[..., 0] = np.maximum(real[..., 0], lifted)

    beyond = np.linspace(0, HAND_OVER, _FINE)
    end_heights, end_rates = _on_end(sole, beyond)
    shortfall = sole.travel_rate(beyond - HAND_OVER) - end_rates
    lost = (np.cumsum(shortfall) - shortfall / 2) * beyond[1]
    # The new shoe sticks where it first touches, so its whole head start counts, although it lifts the hub by half.
    head_start = np.abs(np.maximum(first, landings) - last)
    falls = sole.hub_height(beyond - HAND_OVER) - end_heights
    return real, np.interp(head_start, falls, lost), np.interp(head_start, falls, beyond)


def _on_end(sole: Sole, beyond: Array) -> tuple[Array, Array]:
    """The hub's height, and its travel for each radian, on the end of a sole at these angles beyond its step."""
    a, b, angles = sole.linkage.crank_offset, sole.linkage.crank_length, HAND_OVER + beyond
    height, slope, _ = sole.support(np.array([HAND_OVER]))
    crank_axis = a * np.cos(angles) + height * np.cos(beyond) + slope * np.sin(beyond)
    return crank_axis - b * np.cos(2 * angles), crank_axis + 2 * b * np.cos(2 * angles)
