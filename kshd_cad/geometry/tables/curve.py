"""The curve that a table stands for: smoothed if its rows scatter, and else through them without overshoot."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import PPoly, make_interp_spline

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.tables.monotone import overshoots, through_rows
from kshd_cad.geometry.tables.rows import Rows, independent, scatter_of, steps_of
from kshd_cad.geometry.tables.smoothing import WORST_MISS, pieces_of, repeated, smoothed

MOST_ROWS = 1440  # of a denser table only so many are used, which is one to a quarter of a degree
_QUINTIC_TABLE = 12  # rows; with no more, a quintic spline would swing between them
_GAP = 8  # times the usual step: so long a step between two rows of one level is a dwell
_EVENER = 0.7  # of the rows' roughness: if evenly spaced angles leave less, they are the true ones


@dataclass(frozen=True, eq=False)
class TableCurve:
    """A function of radians, which repeats if its table does."""

    pieces: PPoly  # over one period, which may start at any angle
    rows: Rows  # that it was fitted to
    scatter: Array  # the standard deviation of each of them, or 0
    angle_error: float  # rad: the most by which a row's angle was moved, to space them evenly

    def __call__(self, angles: Array) -> Array:
        return repeated(self.pieces, self.rows)(angles)

    @property
    def is_met(self) -> Array:
        """For each row, False if it is a stray reading that the smoothing passed over."""
        return (np.abs(self(self.rows.angles) - self.rows.values) <= WORST_MISS * self.scatter) | (self.scatter == 0)

    def step(self, least: float, unit: str, size: float = 1.0) -> str:
        """The table's first step that is higher than `least`, as a clause; nothing if it has none."""
        for angle, height in steps_of(self.rows, self.scatter, least):
            return f"has a step of {abs(height) / size:.2g}{unit} at {np.degrees(angle):.4g}°"
        return ""

    def notes(self, unit: str, size: float = 1.0) -> list[str]:
        """What was smoothed, and by how much. The values are told in a `unit` of this `size`."""
        notes = []
        if self.angle_error:
            moved = np.degrees(self.angle_error)
            notes.append(f"The table's angles are rounded or scatter by up to {moved:.2g}°, and were spaced evenly.")
        if self.scatter.any():
            typical = np.sqrt(np.mean(self.scatter**2)) / size
            worst = np.abs(self(self.rows.angles) - self.rows.values).max() / size
            notes.append(
                f"The table's rows have {typical:.2g}{unit} of scatter or rounding, as a standard deviation. "
                f"The curve is smoothed, and misses no row by more than {worst:.2g}{unit}."
            )
        return notes


def spline_through(rows: Rows) -> PPoly:
    """The smoothest and most exact curve through the rows, which may overshoot them."""
    degree = 5 if len(rows.angles) > _QUINTIC_TABLE else 3
    if not rows.periodic:
        return pieces_of(make_interp_spline(rows.angles, rows.values, degree))
    trend = rows.rise / rows.period
    level = rows.values[:-1] - trend * rows.angles[:-1]
    return pieces_of(make_interp_spline(rows.angles, np.append(level, level[0]), degree, bc_type="periodic"), trend)


def curve_of(
    rows: Rows, harmless: float, negligible: float, exact: Callable[[Rows], PPoly] = spline_through
) -> TableCurve:
    """The table's curve. Rows with no more than a `negligible` scatter get the `exact` one, unless that overshoots
    them by more than is `harmless`."""
    even = replace(rows, angles=np.linspace(rows.angles[0], rows.angles[-1], len(rows.angles)))
    shift = float(np.abs(even.angles - rows.angles).max())
    is_even = 1e-12 < shift < rows.period / len(rows.angles) and len(rows.angles) > 2 * _QUINTIC_TABLE
    if is_even := is_even and even.differences(6).mean() < _EVENER * rows.differences(6).mean():
        rows = even
    rows = independent(rows.thinned(MOST_ROWS))
    scatter = scatter_of(rows)
    if scatter.max() > negligible:
        return TableCurve(smoothed(*_with_gaps_filled(rows, scatter)), rows, scatter, shift * is_even)
    pieces = exact(rows)
    if overshoots(repeated(pieces, rows), rows, max(harmless, WORST_MISS * scatter.max())):
        pieces = through_rows(rows)
    return TableCurve(pieces, rows, np.zeros(len(scatter)), shift * is_even)


def _with_gaps_filled(rows: Rows, scatter: Array) -> tuple[Rows, Array]:
    """The rows and their scatter, with more rows in each dwell that is given only by its ends."""
    steps = np.diff(rows.angles)
    counts = np.round(steps / max(np.median(steps), rows.period / MOST_ROWS))
    counts[(counts < _GAP) | (np.abs(np.diff(rows.values)) > WORST_MISS * scatter[1:])] = 1
    angles = np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), rows.angles)
    values, scatter = (np.interp(angles, rows.angles, each) for each in (rows.values, scatter))
    return replace(rows, angles=angles, values=values), scatter
