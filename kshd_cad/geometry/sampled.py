"""Functions that are known only by their values, and where they bend sharply."""

from collections.abc import Callable

import numpy as np

from kshd_cad.geometry.plane import Array

Function = Callable[[Array], Array]
"""Maps real numbers of any shape to real numbers of the same shape."""

_GRID = 4096  # steps in the first search for breaks
_SPIKE_ORDER = 6  # a difference of this order is next to nothing on a smooth stretch, and a spike across a jump
_LEAST_JUMP = 1e-3  # of the derivative, relative to the function's size
_NEIGHBOURHOOD = 12  # steps to each side, among which a spike must be the highest
_PROMINENCE = 100  # times the median there, so that a merely wavy stretch is no break
_CLOSEST_BREAKS = 8  # steps: two spikes that are closer come from one break
_ZOOM, _ZOOM_SAMPLES = 8, 49  # each closer look is so many times narrower, and takes so many samples
_ZOOM_NOISE = 1e-12  # the power of a step, by the derivative's order, at which a jump drowns in rounding
_NARROWEST_ZOOM = 10  # such steps to each side


def find_breaks(function: Function, start: float, end: float, order: int) -> list[float]:
    """The places between `start` and `end` where the derivative of this `order`, or a lower one, jumps."""
    grid = np.linspace(start, end, _GRID + 1)
    step, values = grid[1] - grid[0], function(grid)
    spikes = np.pad(np.abs(np.diff(values, _SPIKE_ORDER)), _SPIKE_ORDER // 2)
    size = np.abs(np.diff(values, order - 1) / step ** (order - 1)).mean()
    breaks: list[float] = []
    for index in np.flatnonzero(spikes > _LEAST_JUMP * step**order * size):
        around = spikes[max(index - _NEIGHBOURHOOD, 0) : index + _NEIGHBOURHOOD + 1]
        if spikes[index] < around.max() or spikes[index] < _PROMINENCE * np.median(around):
            continue
        place = _narrowed(function, grid[index], _SPIKE_ORDER // 2 * step, order)
        if min(abs(place - other) for other in (start, end, *breaks)) > _CLOSEST_BREAKS * step:
            breaks.append(place)
    return breaks


def _narrowed(function: Function, center: float, reach: float, order: int) -> float:
    """Closes in on a break that lies within `reach` of `center`, for as long as rounding allows."""
    while reach > _NARROWEST_ZOOM * _ZOOM_NOISE ** (1 / order):
        places = np.linspace(center - reach, center + reach, _ZOOM_SAMPLES)
        roughness = np.convolve(np.abs(np.diff(function(places), order + 2)), np.ones(order + 1))
        center, reach = places[1 + roughness.argmax()], reach / _ZOOM
    return float(center)
