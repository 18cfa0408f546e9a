"""How sharply a pair's pitch curves bend, and where teeth are best put on them."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import gaussian_filter1d

from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.gears.teeth import mean_bends

_BEND_STEPS = 16  # to a pitch, at which the curves are sampled
_QUICK_TEETH = 30  # in a period: so few take little time to cut again
_BEND_DIGITS = 6  # bends that agree to so many digits are equally sharp, and the first of them counts


def sharpest_turn(curves: PitchCurves, pitches: float) -> float:
    """The most radians through which either pitch curve bends, this way and that, within so many pitches."""
    arcs = np.linspace(0, curves.length, _BEND_STEPS * curves.teeth + 1)
    tangents = np.array([centrode.at_arc(arcs)[1] for centrode in (curves.driver, curves.driven)])
    turns = np.abs(np.angle(tangents[:, 1:] / tangents[:, :-1]))
    return max(np.convolve(each, np.ones(round(pitches * _BEND_STEPS))).max() for each in turns)


def spacings(curves: PitchCurves) -> Iterator[PitchCurves]:
    """The curves with a tooth on the driver's sharpest point, and then with a gap there if that is quick to try.

    So the result does not depend on which way the drawing is turned.
    """
    if curves.law.is_constant:
        yield curves
        return
    arcs = np.linspace(0, curves.length, _BEND_STEPS * curves.teeth, endpoint=False)
    bends = gaussian_filter1d(mean_bends(curves, arcs)[0], _BEND_STEPS / 2, mode="wrap")
    point = float(arcs[bends.round(_BEND_DIGITS).argmax()])
    for pitches in (0, 0.5) if curves.teeth <= _QUICK_TEETH else (0,):
        yield PitchCurves(curves.law, curves.center_distance, curves.teeth, point + pitches * curves.pitch)
