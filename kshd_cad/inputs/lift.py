"""A follower's lift from a table."""

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline, PPoly, make_interp_spline, splrep
from scipy.sparse.linalg import spsolve

from kshd_cad.geometry.plane import TURN, Array
from kshd_cad.geometry.tables.curve import TableCurve, curve_of
from kshd_cad.geometry.tables.monotone import through_rows
from kshd_cad.geometry.tables.rows import Rows
from kshd_cad.geometry.tables.smoothing import pieces_of
from kshd_cad.inputs.table import COARSEST_ROUNDING, AngleTable
from kshd_cad.inputs.turn import rows_of

_DWELL_STEP = np.radians(0.5)  # between the rows that are added to hold a dwell level
_NEGLIGIBLE_SCATTER = 1e-4  # mm, as a standard deviation: rows of four decimals have less, and count as exact
_FINEST_ROUNDING = 1e-5  # mm: further digits cannot be made, and chasing them would only add knots
_HARMLESS_MISS = 1e-3  # mm by which the spline may miss a row, however many decimals that has
_HARMLESS_OVERSHOOT = 2e-3  # mm
_TIGHTENINGS = (1, 0.5, 0.25, 0.1)  # of the mean square by which the spline misses the rows
_CLEAR_ROUNDING = 5e-6  # of the whole lift: with no more, steps of a degree show a jump of the acceleration
_LONGEST_STEP = 5  # degrees, over which a jump is still told from a short stroke
_PROMINENCE = 5  # times the change two or three steps away; a steep ramp has less
_WORSE_FIT = 1.15  # the most by which a jump may raise the root mean square of the misses
_NEGLIGIBLE_MISS = 3e-5  # mm, as a root mean square: that of four decimals
_ROUNDING_SPIKE = 4  # last digits: the most that rounding adds to a third difference
_SCATTER_SPIKE = 12  # standard deviations: the most that scatter adds to a second difference
_MOST_JUMPS = 24  # a table that seems to have more is only noisy
_JUMP_WINDOW = 4  # steps to each side, from which a jump's place is worked out
_CLEARED_STEPS = (6, 4, 2.5, 1.5)  # to each side of a jump, where the knots that only imitated it are taken out
_AT_START = 5e-4  # rad: a jump that seems so near to t = 0 lies there
_RIDGE = 1e-12  # keeps a fit solvable where a knot has no row near it


def rounding_of(rows: Rows) -> float:
    """The last digit, in mm, to which the table's lifts are taken to be rounded."""
    return float(np.clip(rows.resolution, _FINEST_ROUNDING, COARSEST_ROUNDING))


def lift_through(table: AngleTable) -> TableCurve:
    """The lift in mm against radians, from a table over a whole turn."""
    return curve_of(rows_of(table, periodic=True), _HARMLESS_OVERSHOOT, _NEGLIGIBLE_SCATTER, _exact_lift)


def _exact_lift(rows: Rows) -> PPoly:
    """The lift as a periodic cubic spline, if its rows have three decimals or more.

    Curvature is a second derivative, which magnifies the table's rounding. So the spline does not pass through
    the rows, but misses them by as much as rounding does. A smooth spline would overshoot a jump of the
    acceleration by a sixth, so each jump gets a double knot, if the rows bear that out.
    """
    rounding, allowed = rounding_of(rows), _HARMLESS_MISS
    if rounding > allowed:
        return through_rows(rows)
    angles, lifts = _with_level_dwells(rows)
    spline = _smooth_spline(angles, lifts, rounding, allowed)

    # Coarser rounding needs longer steps, for a jump to stand out from it.
    coarseness = rounding / max(np.ptp(lifts), COARSEST_ROUNDING) / _CLEAR_ROUNDING
    step = max(np.median(np.diff(rows.angles)), np.radians(np.clip(np.cbrt(coarseness), 1, _LONGEST_STEP)))
    grid = np.linspace(angles[0], angles[0] + TURN, round(TURN / step), endpoint=False)
    knots, jumps = np.sort(spline.t[3:-4] % TURN), list[float]()
    for jump in _suspected_jumps(grid, spline(grid), rounding):
        steps_away = np.abs((knots - jump + np.pi) % TURN - np.pi) / step
        for cleared in _CLEARED_STEPS:
            tried = np.sort([*knots[(steps_away > cleared) | np.isin(knots, jumps)], jump, jump])
            if len(tried) < 4:  # too few for a periodic cubic
                continue
            sharper = _spline_on(tried, angles, lifts)
            before, after = spline(angles) - lifts, sharper(angles) - lifts
            if after.std() <= _WORSE_FIT * max(before.std(), _NEGLIGIBLE_MISS) and np.abs(after).max() <= allowed:
                spline, knots, jumps = sharper, tried, [*jumps, jump]
                break
    return pieces_of(spline)


def corners_of(curve: TableCurve) -> Array:
    """The degrees of the rows at which the velocity jumps: it changes there far more than at the rows near them."""
    steps, slopes = np.diff(curve.rows.angles), curve.rows.slopes
    # One long step between two dwells gives a stroke by its ends, and does not ask for a constant velocity.
    slopes[(np.roll(slopes, 1) == 0) & (np.roll(slopes, -1) == 0) & (steps > np.radians(_LONGEST_STEP))] = 0
    bends = np.abs(slopes - np.roll(slopes, 1)) / ((steps + np.roll(steps, 1)) / 2)
    noise = np.maximum(_ROUNDING_SPIKE * rounding_of(curve.rows), _SCATTER_SPIKE * curve.scatter[:-1])
    return np.degrees(curve.rows.angles[_spikes(bends, noise / (steps * np.roll(steps, 1)))])


def _spikes(values: Array, noise: Array | float) -> Array:
    """The indices of the periodic `values` that stand far above the `noise`, and above those two or three away."""
    around = np.max([np.roll(values, shift) for shift in (-3, -2, 2, 3)], axis=0)
    is_peak = (values > np.roll(values, 1)) & (values >= np.roll(values, -1))
    return np.flatnonzero(is_peak & (values > _PROMINENCE * around + noise))


def _with_level_dwells(rows: Rows) -> tuple[Array, Array]:
    """The angles and lifts with more rows in the dwells, since a spline would bulge between sparse ones."""
    angles, lifts = rows.angles, rows.values
    counts = np.where(rows.in_dwell, np.ceil((np.diff(angles) / _DWELL_STEP).round(6)), 1).astype(int)
    spans = [np.linspace(angles[row], angles[row + 1], count, endpoint=False) for row, count in enumerate(counts)]
    filled = np.concatenate([*spans, angles[-1:]])
    return filled, np.interp(filled, angles, lifts)


def _smooth_spline(angles: Array, lifts: Array, rounding: float, allowed: float) -> BSpline:
    """The spline with the fewest knots that follows the rows as closely as they are rounded, and `allowed` at worst."""
    # Rounding errors are spread evenly over a last digit, so their mean square is a twelfth of its square.
    # Rows in a dwell have none.
    squares = np.count_nonzero(np.diff(lifts)) * rounding**2 / 12
    for share in _TIGHTENINGS:
        fitted, _, failure, _ = splrep(angles, lifts, s=share * squares, per=True, full_output=True)
        if failure > 0:
            break
        spline = BSpline(*fitted, extrapolate="periodic")
        if np.abs(spline(angles) - lifts).max() <= allowed:
            return spline
    return make_interp_spline(angles, lifts, bc_type="periodic")


def _suspected_jumps(grid: Array, lifts: Array, rounding: float) -> list[float]:
    """The angles at which the acceleration changes far more in one step of the even `grid` than in those near it."""
    changes = np.abs(np.diff(np.pad(lifts, (1, 2), mode="wrap"), 3))  # each belongs to the step after its angle
    rows = _spikes(changes, _ROUNDING_SPIKE * rounding)
    if len(rows) > _MOST_JUMPS:
        return []
    steps, places = np.arange(1 - _JUMP_WINDOW, _JUMP_WINDOW + 1), np.linspace(-0.5, 1.5, 401)
    # For each place that is tried, the terms of two cubics that meet there with the same slope.
    offsets = steps - places[:, None]
    terms = np.concatenate([offsets[..., None] ** np.arange(4), np.maximum(offsets, 0)[..., None] ** [2, 3]], axis=-1)
    misses = np.eye(len(steps)) - terms @ np.linalg.pinv(terms)
    best = [places[np.linalg.norm(misses @ lifts.take(row + steps, mode="wrap"), axis=1).argmin()] for row in rows]
    angles = (grid[rows] + np.array(best) * (grid[1] - grid[0])) % TURN
    return np.where(np.minimum(angles, TURN - angles) < _AT_START, 0, angles).tolist()


def _spline_on(knots: Array, angles: Array, lifts: Array) -> BSpline:
    """The periodic cubic spline with these rising `knots` of one turn that is nearest to the rows."""
    count, extended = len(knots), np.concatenate([knots[-3:] - TURN, knots, knots[:4] + TURN])
    owners = np.arange(count + 3) % count  # the last three coefficients repeat the first
    terms = BSpline.design_matrix(angles, extended, 3, "periodic") @ sparse.eye_array(count, format="csr")[owners]
    level = lifts.mean()
    weights = spsolve(terms.T @ terms + _RIDGE * sparse.eye_array(count), terms.T @ (lifts - level))
    return BSpline(extended, weights[owners] + level, 3, extrapolate="periodic")
