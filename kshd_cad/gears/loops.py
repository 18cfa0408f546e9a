"""Cuts the loops out of an envelope.

Where a gear is undercut, or its pitch curve has a corner, the envelope of the cutter stops, runs
backward and sets off again across its own track, in the shape of a swallow's tail. A *run* is a
stretch on which it moves forward. Only the runs, up to where they cross, are real surface.
"""

from functools import partial

import numpy as np

from kshd_cad.geometry.plane import Array, Curve, Curves, Points, cross, dot

_THINNEST_LOOP = 5e-4  # modules: a thinner loop is closed without finding its crossing
_ZOOMS = 3  # each narrows a crossing eightfold, and its error sixty-fourfold
_ZOOM_SAMPLES = 25  # over three spans, which is eight steps to a span


def forward_runs(curves: Curves, parameters: Array, module: float) -> list[list[tuple[float, float]]]:
    """For each curve, the ranges of its parameter that remain when its loops are cut out, in order.

    `parameters` is `(curves, samples)`, and rises along each row. A curve's ranges stop early at a
    cusp that nothing crosses.
    """
    points, tangents = curves(np.arange(len(parameters))[:, None], parameters)
    is_forward = dot(tangents[:, :-1] + tangents[:, 1:], np.diff(points)) > 0
    numbers, switches = np.nonzero(np.diff(is_forward, prepend=False, append=False))
    runs: list[list[Array]] = [[] for _ in parameters]
    for number, first, last in zip(numbers[::2], switches[::2], switches[1::2], strict=True):
        run = parameters[number, first : last + 1]
        runs[number] = _extended(partial(curves, number), runs[number], run, _THINNEST_LOOP * module)
    return [[(float(run[0]), float(run[-1])) for run in own] for own in runs]


def _extended(curve: Curve, runs: list[Array], new: Array, snap: float) -> list[Array]:
    """The runs so far, cut off where the `new` one first crosses them and continued along it."""
    if not runs:
        return [new]
    for index, run in enumerate(runs):
        if meeting := _meeting(curve, run, new, snap if run is runs[-1] else 0):
            leaving, joining = meeting
            return [*runs[:index], np.append(run[run < leaving], leaving), np.append(joining, new[new > joining])]
    return runs


def _meeting(curve: Curve, first: Array, second: Array, snap: float) -> tuple[float, float] | None:
    """The parameters at which two runs cross, or else come within `snap` mm of each other."""
    found = None
    for _ in range(_ZOOMS + 1):
        if len(first) < 2 or len(second) < 2:
            break
        points = curve(np.concatenate([first, second]))[0]
        ours, theirs = points[: len(first)], points[len(first) :]
        crossing = _crossing(ours, theirs)
        if crossing is None:
            return found or _near_miss(first, second, ours[-1], theirs, snap)
        (span, share), (other_span, other_share) = crossing
        found = _between(first, span, share), _between(second, other_span, other_share)
        first, second = _around(first, span), _around(second, other_span)
    return found


def _crossing(ours: Points, theirs: Points) -> tuple[tuple[int, float], tuple[int, float]] | None:
    """Where two polylines first cross: on each of them, the span and the share of the way along it."""
    steps, other_steps = np.diff(ours)[:, None], np.diff(theirs)
    offsets = theirs[:-1] - ours[:-1, None]
    with np.errstate(divide="ignore", invalid="ignore"):  # parallel spans give NaN or infinity, and no hit
        shares = cross(offsets, other_steps) / cross(steps, other_steps)
        other_shares = cross(offsets, steps) / cross(steps, other_steps)
    hits = np.argwhere((shares >= 0) & (shares <= 1) & (other_shares >= 0) & (other_shares <= 1))
    if not len(hits):
        return None
    span, other_span = hits[0]
    return (span, shares[span, other_span]), (other_span, other_shares[span, other_span])


def _near_miss(first: Array, second: Array, end: complex, theirs: Points, snap: float) -> tuple[float, float] | None:
    """The parameters of the first run's `end` and of where the second run passes it, if that is within `snap`."""
    steps = np.diff(theirs)
    shares = np.clip(((end - theirs[:-1]) / steps).real, 0, 1)
    misses = np.abs(theirs[:-1] + shares * steps - end)
    span = int(misses.argmin())
    if misses[span] > snap:
        return None
    return first[-1], _between(second, span, shares[span])


def _between(parameters: Array, span: int, share: float) -> float:
    return parameters[span] + share * (parameters[span + 1] - parameters[span])


def _around(parameters: Array, span: int) -> Array:
    """Finer parameters over a span and its two neighbours."""
    return np.linspace(parameters[max(span - 1, 0)], parameters[min(span + 2, len(parameters) - 1)], _ZOOM_SAMPLES)
