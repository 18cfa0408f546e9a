"""A table's rows, and what their differences show: scatter, steps, and whether they resolve a peak."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from kshd_cad.geometry.plane import Array

_ORDER = 6  # a difference of this order is next to nothing on a smooth stretch, so what is left of it is scatter
_QUARTILE = 0.3186  # of the size of a normal error, in standard deviations
_OUTLIER = 3.5  # standard deviations: a larger difference comes from a corner or a jump
_FEWEST_ROWS = 24  # with fewer, scatter cannot be told from shape
_DENSE_ROWS = 60  # with fewer, only a small scatter is believed
_SMALL_SCATTER = 0.005  # of the values' range
_LONGEST_STRIDE = 0.1  # of that range from row to row, if exact dwells suggest that the table was computed
_WHITENESS = 0.6  # scatter is alike in differences of every order, while those of a shape fall off
_LEAST_SHARE = 0.2  # of the mean scatter, that even the quietest row is given
_DWELL_STRIDE = 1.5  # times the steps beside it: a longer level step is a dwell, and not two rows astride a peak
_WIDEST_STEP = np.radians(5.01)
_PROMINENCE = 5  # times the change of slope two rows away
_STEP_SCATTERS = 10  # standard deviations of a row, which no scatter between two rows reaches
_RESOLVED = 0.02  # of the second difference: with a smaller sixth one, the rows show what lies between them
_DENSELY_RESOLVED = 0.2  # the same between close rows, where only a corner has more
_CLOSE_ROWS = np.radians(2.5)
_FEWEST_TO_RESOLVE = 12
_STRIDES = (2, 3, 4, 6, 8, 12, 16, 24)
_SHARED_SCATTER = 1.5  # times the scatter between neighbours, which further rows must show
_PLATEAU = 1.3  # the most by which the scatter may differ from one stride to the next


@dataclass(frozen=True, eq=False)
class Rows:
    """Values against rising angles in radians. If `periodic`, the last row is the first one, a period later."""

    angles: Array
    values: Array
    resolution: float  # one unit of the values' last decimal
    periodic: bool = True
    is_motion: bool = False  # the values rise for ever, and what a stretch may hold is their slope, not their level

    @property
    def period(self) -> float:
        return float(self.angles[-1] - self.angles[0])

    @property
    def rise(self) -> float:
        return float(self.values[-1] - self.values[0])

    @property
    def slopes(self) -> Array:
        """From each row to the next."""
        return np.diff(self.values) / np.diff(self.angles)

    @property
    def in_dwell(self) -> Array:
        """For each step, whether it is level, and either long or beside another that is."""
        steps, is_level = np.diff(self.angles), self.slopes == 0
        is_long = steps > _DWELL_STRIDE * np.maximum(np.roll(steps, 1), np.roll(steps, -1))
        return is_level & (is_long | np.roll(is_level, 1) | np.roll(is_level, -1))

    def padded(self, count: int) -> Rows:
        """With so many more rows at each end: those of the periods beside it, or else its own, turned about the end."""
        if not self.periodic:
            angles, values = (np.pad(each, count, "reflect", reflect_type="odd") for each in (self.angles, self.values))
            return replace(self, angles=angles, values=values)
        periods, rows = np.divmod(np.arange(-count, len(self.angles) + count), len(self.angles) - 1)
        return replace(
            self, angles=self.angles[rows] + periods * self.period, values=self.values[rows] + periods * self.rise
        )

    def thinned(self, most: int) -> Rows:
        """With at most one row in each of `most` equal parts of its angles, and the last."""
        if len(self.angles) <= most + 1:
            return self
        used = np.unique(np.searchsorted(self.angles, np.linspace(self.angles[0], self.angles[-1], most + 1)))
        used = np.union1d(used, np.flatnonzero(np.diff(self.angles) > 2 * self.period / most))  # the row before a gap
        return replace(self, angles=self.angles[used], values=self.values[used])

    def differences(self, order: int) -> Array:
        """The size of the divided difference of this even order at each row, scaled so that it equals white noise's."""
        padded = self.padded(order // 2)
        angles, values = (sliding_window_view(each, order + 1) for each in (padded.angles, padded.values))
        weights = 1 / (angles[:, :, None] - angles[:, None] + np.eye(order + 1)).prod(axis=2)
        return np.abs((weights * (values - values[:, :1])).sum(axis=1)) / np.linalg.norm(weights, axis=1)


def scatter_of(rows: Rows) -> Array:
    """Each row's standard deviation about the smooth curve that it stands for; 0 if the rows show none.

    An error of the angle counts as one of the value, which grows with the slope.
    """
    size, sizes = np.ptp(rows.values), rows.differences(_ORDER)
    is_moving = np.ptp(sliding_window_view(rows.padded(_ORDER // 2).values, _ORDER + 1), axis=1) > 0
    none = np.zeros(len(sizes))
    if is_moving.sum() < _FEWEST_ROWS:
        return none
    scatter = _typical(sizes[is_moving])
    if rows.in_dwell.any() and np.quantile(np.abs(np.diff(rows.values))[is_moving[1:]], 0.9) > _LONGEST_STRIDE * size:
        scatter = 0.0
    # Slow stretches round to even treads, whose differences are zero but at their edges.
    if np.count_nonzero((sizes > rows.resolution / 100) & (sizes < rows.resolution)) >= _FEWEST_ROWS:
        scatter = max(scatter, rows.resolution / np.sqrt(12))
    most = size * (1 if len(sizes) >= _DENSE_ROWS else _SMALL_SCATTER)
    lower, higher = (_typical(rows.differences(_ORDER + more)[is_moving]) for more in (-2, 2))
    is_white = higher > _WHITENESS * scatter if len(sizes) >= _DENSE_ROWS else scatter > _WHITENESS * lower
    if not (0 < scatter < most and (is_white or scatter <= rows.resolution)):
        return none
    wide = rows.padded(_ORDER)
    slopes = (wide.values[2 * _ORDER :] - wide.values[: -2 * _ORDER]) / (
        wide.angles[2 * _ORDER :] - wide.angles[: -2 * _ORDER]
    )
    # The variance is a constant plus a multiple of the slope's square, if the steeper rows scatter twice as much.
    squares, is_steep = slopes**2, slopes**2 > np.mean(slopes**2)
    groups = [is_moving & is_steep, is_moving & ~is_steep]
    if min(group.sum() for group in groups) >= _FEWEST_ROWS / 2 and not rows.is_motion:
        steep, flat = (_typical(sizes[group]) for group in groups)
        if steep > max(2 * flat, scatter):
            lean = (steep**2 - flat**2) / (squares[groups[0]].mean() - squares[groups[1]].mean())
            level = max(flat**2 - lean * squares[groups[1]].mean(), flat**2 / 2, (_LEAST_SHARE * scatter) ** 2)
            return np.sqrt(level + lean * squares)
    return none + scatter


def independent(rows: Rows) -> Rows:
    """Only every so many rows, if they were filtered or resampled so that neighbours share their scatter.

    With the stride, their differences grow to the whole scatter and stay there. Those of a shape go on growing.
    """
    own, last = scatter_of(rows).mean(), len(rows.angles) - 1
    trials = [rows.thinned(last // stride) for stride in _STRIDES if last // stride >= _DENSE_ROWS]
    scatters = [scatter_of(each).mean() for each in trials]
    for trial, scatter, further in zip(trials, scatters, scatters[1:], strict=False):
        is_shared = _SHARED_SCATTER * max(own, rows.resolution / 2) < scatter < _SMALL_SCATTER * np.ptp(rows.values)
        if is_shared and scatter / _PLATEAU < further < _PLATEAU * scatter:
            return trial
    return rows


def _typical(sizes: Array) -> float:
    """The standard deviation of errors of these sizes, of which up to half may come from something else."""
    deviation = np.quantile(sizes, 0.25) / _QUARTILE
    for _ in range(10):
        deviation = np.sqrt(np.mean(sizes[sizes <= _OUTLIER * deviation] ** 2))
    return float(deviation)


def steps_of(rows: Rows, scatter: Array, least: float) -> list[tuple[float, float]]:
    """The angle and the height of each step over `least`: a short stretch that is far steeper than those beside it."""
    slopes, widths = sliding_window_view(rows.padded(2).slopes, 5), np.diff(rows.angles)
    excess = slopes - np.median(slopes, axis=1, keepdims=True)
    heights, beside = excess[:, 2] * widths, np.abs(excess[:, [[0, 1], [3, 4]]]).max(axis=2).min(axis=1) * widths
    is_step = np.abs(heights) > np.maximum(_PROMINENCE * beside + _STEP_SCATTERS * scatter[1:], least)
    return [(rows.angles[row + 1], heights[row]) for row in np.flatnonzero(is_step & (widths < _WIDEST_STEP))]


def resolves(rows: Rows) -> Array:
    """Whether each row is beside a peak or a trough, and on so smooth a curve that the rows show its true height."""
    if len(rows.angles) <= _FEWEST_TO_RESOLVE:
        return np.zeros(len(rows.angles), bool)
    rough, bent = (
        sliding_window_view(np.pad(rows.differences(each), 1, "edge"), 3).max(axis=1) for each in (_ORDER, 2)
    )
    is_moving = ~(np.append(rows.in_dwell, False) | np.append(False, rows.in_dwell))
    slopes = sliding_window_view(rows.padded(2).slopes, 4)
    is_turning = slopes.min(axis=1) * slopes.max(axis=1) < 0
    shortest = sliding_window_view(np.diff(rows.padded(1).angles), 2).min(axis=1)
    is_dense = (shortest < _CLOSE_ROWS) & (len(rough) >= _DENSE_ROWS)
    return is_moving & is_turning & (rough < bent * np.where(is_dense, _DENSELY_RESOLVED, _RESOLVED))
