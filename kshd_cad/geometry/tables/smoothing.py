"""The simplest curve that meets a table's rows within their scatter.

Simplest is meant by the Bayesian information criterion: a further coefficient must lower the sum of the squared
misses, each in its row's standard deviations, by the logarithm of the number of rows.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, pairwise, product
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.polynomial.chebyshev import chebvander
from scipy.interpolate import BSpline, PPoly, make_interp_spline, splrep

from kshd_cad.geometry.plane import TURN, Array
from kshd_cad.geometry.sampled import Function
from kshd_cad.geometry.tables.monotone import overshoots, through_rows
from kshd_cad.geometry.tables.rows import Rows

WORST_MISS = 5  # standard deviations by which a curve may miss a row
_STRAY = 3  # standard deviations of a sixth difference, above which a row may be a stray reading
_MOST_STRAYS = 0.03  # of the rows
_DEGREE = 5
_MOST_HARMONICS = 64
_ROWS_PER_HARMONIC = 4
_SAMPLES = 720  # of a series, to make a spline of it
_GRID = 360  # steps in the search for dwells
_SHORTEST_DWELL = 8  # such steps
_BLURS = (4, 2, 1, 0.5)  # times the scatter, within which dwells are sought; a series ripples beside a jump
_LOOSER = 4  # times the scatter: a smooth peak is level within this over twice the width, and a dwell over little more
_SHARPNESS = 1.4  # the most by which a dwell's width grows with that
_INNER = 0.2  # of a dwell, that is left out at each end in taking its level
_SPANS = (1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 32, 48)  # of the splines that are tried for a stroke
_NOSE = 0.995  # of a lobe's height, above which its rows count as the nose
_FLANK = 0.1  # of a lobe, the least on either side of its nose
_PATIENCE = 2  # further splines that are tried after the best
_DWELL_BONUS = 10.0  # in the criterion, as dwells are common
_HARSHNESS_COST = 10  # in the criterion, times the logarithm of the peak acceleration
_OVERSHOOT_COST = 100  # in the criterion, of passing an exact dwell by a standard deviation
_LONGEST_TREAD = np.radians(5)  # over which rounded rows share one error
_SHARED_ROUNDING = 3  # rows that count as one even on a slope, since rounding errors run in patterns
_TIGHTENINGS = (1.3, 1, 0.7, 0.4)  # of the variance; the first does not chase a scatter that was underrated


class _Fit(NamedTuple):
    cost: float  # by the criterion
    curve: PPoly


class _Hold(NamedTuple):
    """A dwell, or a stretch at a constant ratio."""

    start: float
    end: float
    line: Array  # its slope, and its value at the angle 0

    @property
    def middle(self) -> float:
        return (self.start + self.end) / 2

    def between(self, low: float, high: float) -> PPoly:
        return PPoly(np.pad([self.line[0], np.polyval(self.line, low)], (_DEGREE - 1, 0))[:, None], [low, high])


def smoothed(rows: Rows, scatter: Array) -> PPoly:
    """The curve over one period, which may start at any angle. `scatter` is that of each row."""
    weights = _weights(rows, scatter)
    series = _series(rows, weights)
    blur = max(np.sqrt(np.mean(scatter**2)), np.std(series.curve(rows.angles) - rows.values))
    found = {len(holds): holds for share in _BLURS for holds in [_holds(rows, series.curve, share * blur)]}
    fits = [series, *(_with_holds(rows, weights, holds) for holds in found.values() if holds)]
    ranked = [fit.curve for fit in sorted(fits, key=lambda fit: fit.cost)]
    for curve in chain(ranked, _adaptive_splines(rows, scatter)):
        function = repeated(curve, rows)
        misses = np.abs(function(rows.angles) - rows.values) / scatter
        # A few stray readings may miss by more, but only between rows that are met.
        strays = np.flatnonzero(misses > WORST_MISS)
        beside = misses.take([strays - 1, strays + 1], mode="wrap")
        is_near = (
            len(strays) <= _MOST_STRAYS * len(misses) * (scatter.max() > rows.resolution / 2)
            and (beside < WORST_MISS).all()
        )
        mended = (
            replace(rows, values=np.where(misses > _STRAY, function(rows.angles), rows.values)) if len(strays) else rows
        )
        if is_near and not overshoots(function, mended, WORST_MISS * scatter.max()):
            return curve
    return through_rows(rows)


def _weights(rows: Rows, scatter: Array) -> Array:
    """What each row's miss is multiplied by. Rows that share a rounding error count for less, and so do strays."""
    counts = np.bincount(np.cumsum(np.append(0, rows.slopes != 0)))
    treads = np.minimum(np.repeat(counts, counts), max(_LONGEST_TREAD / np.median(np.diff(rows.angles)), 1))
    if scatter.max() < rows.resolution / 2:
        return 1 / (scatter * np.sqrt(np.maximum(treads, _SHARED_ROUNDING)))
    spikes = rows.differences(6) / scatter
    is_stray = spikes >= np.max([np.roll(spikes, 1), np.roll(spikes, -1), np.full(len(spikes), _STRAY)], axis=0)
    return 1 / (scatter * np.sqrt(treads) * np.where(is_stray, 2 * spikes, 1))


def _adaptive_splines(rows: Rows, scatter: Array) -> Iterator[PPoly]:
    """Ever closer splines that put their knots where they are needed, as at a corner."""
    trend = rows.periodic * rows.rise / rows.period
    level = rows.values - trend * rows.angles
    for share in _TIGHTENINGS:
        spline = splrep(rows.angles, level, 1 / scatter, s=share * len(level), per=rows.periodic, full_output=True)[0]
        yield pieces_of(BSpline(*spline), trend)


def repeated(curve: PPoly, rows: Rows) -> Function:
    """The curve of one period for all angles, if the rows are periodic."""

    def function(angles: Array) -> Array:
        periods = np.floor((angles - curve.x[0]) / rows.period) * rows.periodic
        return curve(angles - periods * rows.period) + periods * rows.rise

    return function


def pieces_of(spline: BSpline, trend: float = 0.0) -> PPoly:
    """The spline, plus a line of this slope through the origin, as quintic polynomials."""
    breaks = np.unique(spline.t[spline.k : -spline.k])
    terms = [spline(breaks[:-1], order) / np.prod(np.arange(1, order + 1)) for order in range(_DEGREE, -1, -1)]
    return PPoly(np.array([*terms[:-2], terms[-2] + trend, terms[-1] + trend * breaks[:-1]]), breaks)


def _series(rows: Rows, weights: Array) -> _Fit:
    """The best Fourier series, or Chebyshev series if the rows are not periodic."""
    most, trend = min(len(weights) // _ROWS_PER_HARMONIC, _MOST_HARMONICS), rows.periodic * rows.rise / rows.period

    def terms(angles: Array) -> Array:
        shares = (angles - rows.angles[0]) / rows.period
        if not rows.periodic:
            return chebvander(2 * shares - 1, most)
        return np.exp(1j * np.outer(TURN * shares, np.arange(most + 1))).view(float)[:, np.r_[0, 2 : 2 * most + 2]]

    basis, level = terms(rows.angles) * weights[:, None], (rows.values - trend * rows.angles) * weights
    triangle = np.asarray(np.linalg.qr(np.column_stack([basis, level]), "r"))
    misses = np.cumsum(triangle[::-1, -1] ** 2)[::-1]  # with 0, 1, 2 and more terms
    counts = np.arange(1, len(misses), 2 if rows.periodic else 1)
    costs = misses[counts] + np.log(len(weights)) * counts
    count, angles = counts[costs.argmin()], np.linspace(rows.angles[0], rows.angles[-1], _SAMPLES + 1)
    values = terms(angles)[:, :count] @ np.linalg.lstsq(triangle[:count, :count], triangle[:count, -1])[0]
    spline = make_interp_spline(angles, values + trend * angles, _DEGREE)
    return _Fit(costs.min() + _excess(spline, rows.angles[[0, -1]], rows, weights), pieces_of(spline))


def _excess(curve: Function, ends: Array, rows: Rows, weights: Array) -> float:
    """The cost of passing the highest or the lowest row between these `ends`, as a curve may beside an exact dwell."""
    if rows.is_motion or not rows.in_dwell.any():
        return 0.0
    values = curve(np.linspace(ends[0], ends[1], _SAMPLES))
    levels = rows.values[:-1][rows.in_dwell]
    under = (levels.min() - values.min()) * (levels.min() == rows.values.min())
    over = (values.max() - levels.max()) * (levels.max() == rows.values.max())
    return float(_OVERSHOOT_COST * (max(under, over, 0) * weights.max()) ** 2)


def _holds(rows: Rows, series: PPoly, blur: float) -> list[_Hold]:
    """The stretches over which the series is level, or straight, within the `blur`, and which end abruptly."""
    step = rows.period / _GRID
    grid = rows.angles[0] + step * np.arange(2 * _GRID)
    values = np.where(rows.periodic | (np.arange(2 * _GRID) <= _GRID), repeated(series, rows)(grid), np.nan)
    # The scatter about a level or a line, of the stretch from each place over each count of samples.
    windows, counts = sliding_window_view(values, _GRID)[:_GRID] - values[:_GRID, None], np.arange(1, _GRID + 1)
    means = windows.cumsum(axis=1) / counts
    variances = (windows**2).cumsum(axis=1) / counts - means**2
    if rows.is_motion:
        leans = (windows * counts).cumsum(axis=1) / counts - means * (counts + 1) / 2
        variances -= 12 * leans**2 / np.maximum(counts**2 - 1, 1)
    tight, loose = (np.cumprod(variances < (blur * each) ** 2, axis=1).sum(axis=1) for each in (1, _LOOSER))
    holds, places, lengths = [], np.arange(_GRID), tight.copy()
    while (length := lengths.max()) >= _SHORTEST_DWELL and length < _GRID:
        start = lengths.argmax()
        ahead = (start - places) % _GRID
        if loose[ahead + length // 2 <= loose].max() < _SHARPNESS * length:
            first, last = grid[start], grid[start + length - 1]
            margin = _INNER * (last - first)
            holds.append(_Hold(first, last, _line(rows, first + margin, last - margin)))
        lengths = np.where((ahead < tight) | (-ahead % _GRID < length), 0, lengths)
    return sorted(holds, key=lambda hold: hold.start)


def _line(rows: Rows, start: float, end: float) -> Array:
    """The slope, and the value at the angle 0, of a hold that has the rows between these angles."""
    around = rows.padded(len(rows.angles))
    inside = slice(np.searchsorted(around.angles, start, "right") - 1, np.searchsorted(around.angles, end) + 1)
    angles, values = around.angles[inside], around.values[inside]
    return np.polyfit(angles, values, 1) if rows.is_motion else np.array([0, values.mean()])


def _with_holds(rows: Rows, weights: Array, holds: list[_Hold]) -> _Fit:
    """The best curve of these holds and a stroke between each two."""
    first, around = holds[0], rows
    sides: list[_Hold | None] = [None, *holds, None]
    if rows.periodic:
        line = first.line + np.array([0, rows.rise - first.line[0] * rows.period])
        sides = [*holds, _Hold(first.start + rows.period, first.end + rows.period, line)]
        around, weights = (
            rows.padded(2 * len(weights)),
            np.pad(weights[:-1], (2 * len(weights), 2 * len(weights) + 1), "wrap"),
        )
    cost, parts = -_DWELL_BONUS, list[PPoly]()
    for before, after in pairwise(sides):
        low, high = before.middle if before else rows.angles[0], after.middle if after else rows.angles[-1]
        used = (around.angles >= low) & (around.angles <= high)
        stretch = replace(rows, angles=around.angles[used], values=around.values[used])
        fit = _stroke(stretch, weights[used], (low, high), before, after, np.log(len(rows.angles)))
        cost, parts = cost + fit.cost, [*parts, fit.curve]
    return _Fit(cost, _joined(parts))


def _stroke(
    rows: Rows, weights: Array, limits: tuple[float, float], before: _Hold | None, after: _Hold | None, penalty: float
) -> _Fit:
    """The best curve between the `limits`: a spline that leaves one hold and joins the next, each where it fits best.

    It shares two coefficients with a hold, so that its acceleration may jump there, or three, so that it cannot.
    A lobe may also be split at its nose, where the acceleration may then jump in the same way.
    """
    from scipy.optimize import least_squares  # slow to import

    (low, high), angles = limits, rows.angles

    def solved(ends: Array, spans: int, shared: int) -> tuple[BSpline, Array]:
        start, end = ends[0] if before else low, ends[1] if after else high
        nose = np.repeat(start + ends[2:] * (end - start), _DEGREE - shared)
        corners = [start, *nose[:1], end]
        knots = np.interp(np.arange(spans * (len(corners) - 1) + 1) / spans, np.arange(len(corners)), corners)
        knots = np.pad(np.sort([*knots, *nose]), _DEGREE, "edge")
        places, inside = sliding_window_view(knots[1:-1], _DEGREE).mean(axis=1), np.clip(angles, start, end)
        terms, is_free, values = np.zeros(len(places)), np.ones(len(places), bool), rows.values
        for hold, own, past in ((before, slice(shared), np.minimum), (after, slice(-shared, None), np.maximum)):
            if hold:
                terms[own], is_free[own] = np.polyval(hold.line, places[own]), False
                values = values - hold.line[0] * past(angles - inside, 0)
        basis = BSpline.design_matrix(inside, knots, _DEGREE).toarray() * weights[:, None]
        terms[is_free] = np.linalg.lstsq(basis[:, is_free], values * weights - basis @ terms)[0]
        return BSpline(knots, terms, _DEGREE), values * weights - basis @ terms

    def misses(ends: Array, spans: int, shared: int) -> Array:
        return solved(ends, spans, shared)[1]

    start, end = before.end if before else low, after.start if after else high
    margin = (high - low) / _GRID
    middle = np.clip((start + end) / 2, low + margin, high - margin)
    bounds = np.array(
        [[low + margin / 2, middle + margin / 4, _FLANK], [middle - margin / 4, high - margin / 2, 1 - _FLANK]]
    )
    heights = np.abs(rows.values - rows.values[[0, -1]].mean())
    nose = (angles[heights >= _NOSE * heights.max()].mean() - start) / max(end - start, margin)
    guess, fits = np.clip([start, end, nose], *bounds), []
    for shared, free in product((3, 2), (2, 3) if _FLANK < nose < 1 - _FLANK and not rows.is_motion else (2,)):
        ends, costs = guess[:free], list[float]()
        for spans in _SPANS:
            if costs and (len(costs) - np.argmin(costs) > _PATIENCE or 2 * spans * (free - 1) > len(angles)):
                break
            ends = np.append(ends[:2], guess[2:free])  # a spline that is too stiff drags the nose away
            ends = least_squares(misses, ends, bounds=bounds[:, :free], args=(spans, shared), ftol=1e-3, max_nfev=20).x
            spline, left = solved(ends, spans, shared)
            count = len(spline.c) + (1 - shared) * (bool(before) + bool(after)) + free
            costs.append(left @ left + penalty * count + _excess(spline, spline.t[[0, -1]], rows, weights))
            fits.append(_Fit(costs[-1], pieces_of(spline)))

    def harshness(curve: PPoly) -> float:
        return float(np.log1p(np.abs(curve(np.linspace(curve.x[0], curve.x[-1], _GRID), 2)).max()))

    # Of curves that the rows cannot tell apart, the one with the lower peak of acceleration is the likelier.
    cost, curve = min(fits, key=lambda fit: fit.cost + _HARSHNESS_COST * harshness(fit.curve))
    parts = [curve]
    if before:
        parts.insert(0, before.between(low, curve.x[0]))
    if after:
        parts.append(after.between(curve.x[-1], high))
    return _Fit(cost, _joined(parts))


def _joined(parts: list[PPoly]) -> PPoly:
    breaks = np.concatenate([parts[0].x[:1], *(part.x[1:] for part in parts)])
    return PPoly(np.hstack([part.c for part in parts]), breaks)
