"""A curvature law from a table."""

from dataclasses import replace

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator, PPoly

from kshd_cad.geometry.plane import TURN
from kshd_cad.geometry.sampled import Function
from kshd_cad.geometry.tables.curve import TableCurve, curve_of
from kshd_cad.geometry.tables.rows import Rows
from kshd_cad.inputs.table import AngleTable
from kshd_cad.inputs.turn import leeway_of, rows_of, spanning, with_last_row

_HARMLESS, _NEGLIGIBLE = 1e-5, 1e-6  # 1/mm, of overshoot and of scatter


def curvature_through(key: str, table: AngleTable, degrees: float = 360) -> TableCurve:
    """The curvature in 1/mm as a function of radians, from a table of it that spans `degrees`."""
    table = spanning(key, with_last_row(table) if degrees == 360 else table, degrees)
    returns = degrees == 360 and abs(table.values[-1] - table.values[0]) <= leeway_of(replace(table, resolution=0))
    return curve_of(rows_of(table, periodic=returns), _HARMLESS, _NEGLIGIBLE, _exact)


def _exact(rows: Rows) -> PPoly:
    # A cubic spline is the more exact, but would ripple on a dwell.
    has_dwell = ((rows.slopes[1:] == 0) & (rows.slopes[:-1] == 0)).any()
    return (PchipInterpolator if has_dwell else CubicSpline)(rows.angles, rows.values)


def curvature_law(curve: TableCurve) -> Function:
    """The curve, which repeats with each turn beyond its table's ends even if it jumps there."""
    first, last = curve.rows.angles[[0, -1]]
    return lambda angles: curve(np.where((angles < first) | (angles > last), (angles - first) % TURN + first, angles))
