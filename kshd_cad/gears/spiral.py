"""The law of the nautilus: two equal logarithmic spirals, each closed by a step.

The driver's radius at the mesh shrinks all through a turn, so the driven gear slows down. At the step both radii
jump back, and so does the speed. The driver pushes all the way: its step has a flank at the foot, which works until
the jump, and one at the head, which takes over then.
"""

import numpy as np
from scipy.interpolate import make_interp_spline

from kshd_cad.gears.law import DEGREE, MotionLaw
from kshd_cad.geometry.plane import TURN, Array

# Each of those two flanks works this many pitches beyond its station, times a power of the number of teeth, so that
# the neighbouring teeth have left each other's way by the jump. Both were found by rolling pairs of 10 to 120 teeth.
_HAND_OVER, _HAND_OVER_POWER = 0.11, 0.665
_RUN_OUT = 8  # pitches by which the law is continued at each end, so that the end teeth can be cut
_LEVELLING = 0.4  # of the smallest radius: the most by which the radii go on changing there
_SAMPLES = 1024  # on each piece


def nautilus_law(radius_ratio: float, teeth: int) -> MotionLaw:
    """The law of spirals whose largest radius is `radius_ratio` times their smallest, with so many teeth on each.

    The driver's outermost tooth is on the line of centres at the angle 0, just after the step has passed.
    """
    growth = np.log(radius_ratio) / TURN
    largest, smallest = radius_ratio / (1 + radius_ratio), 1 / (1 + radius_ratio)  # of the centre distance
    # Along a logarithmic spiral the radius changes evenly with the arc, so by the same amount from tooth to tooth.
    hand_over = _HAND_OVER * teeth**_HAND_OVER_POWER
    drop = (largest - smallest) / (teeth - 1 + 2 * hand_over)
    first = largest - (hand_over + 1 / 4) * drop  # a tooth's middle is a quarter of a pitch behind its flank
    sweep = float(np.log(first / (first - (teeth - 1) * drop)) / growth)

    def speed_ratio(angles: Array) -> Array:
        radii = first * np.exp(-growth * angles)
        within, leeway = np.clip(radii, smallest, largest), _LEVELLING * smallest
        radii = within + leeway * np.tanh((radii - within) / leeway)
        return radii / (1 - radii)

    run_in, run_out = (_RUN_OUT * drop / (growth * radius) for radius in (largest, smallest))
    pieces: list[tuple[Array, Array]] = []
    for start, end in ((-run_in, 0), (0, sweep), (sweep, sweep + run_out)):
        angles = np.linspace(start, end, _SAMPLES)
        turned = make_interp_spline(angles, speed_ratio(angles), k=DEGREE).antiderivative()(angles)
        pieces.append((angles, turned - turned[0] + (pieces[-1][1][-1] if pieces else turned[0] - turned[-1])))
    splines = MotionLaw.from_samples(pieces, 1, 1).pieces
    return MotionLaw(splines, 1, 1, sector=sweep, step=float(np.log(first / smallest) / growth))
