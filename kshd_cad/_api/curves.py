"""Curves from a curvature law, whether or not they close."""

import os
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.polynomial import Polynomial
from numpy.typing import ArrayLike

from kshd_cad._errors import DesignError
from kshd_cad.cams.curvature import TOLERANCE, CurveError, PolarCurve, solve_curve, taylor_radius
from kshd_cad.geometry.plane import Array, xy
from kshd_cad.inputs.curvature import curvature_law, curvature_through
from kshd_cad.inputs.formula import function_of
from kshd_cad.inputs.header import Quantity
from kshd_cad.inputs.table import parse_table
from kshd_cad.inputs.text import read_text

_ROUNDING = 1e-9  # radians by which an angle may pass either end of a solved curve
_STEEPEST_START = 89  # degrees: at 90 the curve runs along its radius, and has no polar form
_LONGEST_SWEEP = 3600  # degrees: ten turns keep the solver's work bounded


class Profile:
    """A curve in polar form, as `curvature_profile` returns it. `t` is the polar angle in radians."""

    def __init__(self, curve: PolarCurve) -> None:
        self._curve = curve

    def _angles(self, t: ArrayLike) -> Array:
        angles, end = np.asarray(t, float), self._curve.breaks[-1]
        if not ((angles >= -_ROUNDING) & (angles <= end + _ROUNDING)).all():
            raise DesignError("t", f"must lie between 0 and {end:.6g}, over which the curve was solved")
        return angles

    def radius(self, t: ArrayLike) -> Array:
        """The distance from the origin in millimetres, in the shape of `t`."""
        return self._curve.state(self._angles(t))[0]

    def pressure_angle(self, t: ArrayLike) -> Array:
        """The angle in degrees between the normal and the radius, positive where the radius grows."""
        return np.degrees(self._curve.state(self._angles(t))[1])

    def points(self, t: ArrayLike) -> Array:
        """`(..., 2)` float: x and y in millimetres, for each of the angles `t`."""
        return xy(self._curve.offset(self._angles(t))[0])

    @property
    def gap(self) -> tuple[float, float]:
        """The radius in millimetres and the pressure angle in degrees at the end, less those at the start."""
        radius, angle = self._curve.miss
        return float(radius), float(np.degrees(angle))


def _require_start(start_radius: float, start_pressure_angle: float) -> None:
    if not 0 < start_radius < np.inf:
        raise DesignError("start_radius", "must be positive; 30 would work")
    if not abs(start_pressure_angle) <= _STEEPEST_START:
        raise DesignError(
            "start_pressure_angle", f"must lie between -{_STEEPEST_START}° and {_STEEPEST_START}°; 0 would work"
        )


def curvature_profile(
    curvature: str | float | Callable[..., Any] | os.PathLike[str],
    start_radius: float,
    start_pressure_angle: float = 0.0,
    *,
    sweep: float = 360.0,
    tolerance: float = TOLERANCE,
) -> Profile:
    """Solve for the curve with this curvature, in 1/mm, from t = 0 through `sweep` degrees.

    `curvature` is a formula or a function of `t`, or the `Path` of a table. `tolerance` is in millimetres.
    """
    _require_start(start_radius, start_pressure_angle)
    if not tolerance > 0:
        raise DesignError("tolerance", f"must be positive; {TOLERANCE:g} would work")
    if not 0 < sweep <= _LONGEST_SWEEP:
        raise DesignError("sweep", f"must be positive, and at most {_LONGEST_SWEEP}°; 360 would work")
    if isinstance(curvature, os.PathLike):
        table = parse_table(str(curvature), read_text(Path(curvature)), Quantity.CURVATURE)
        law = curvature_law(curvature_through(str(curvature), table, sweep))
    else:
        law = function_of("curvature", curvature)
    try:
        return Profile(solve_curve(law, start_radius, np.radians(start_pressure_angle), np.radians(sweep), tolerance))
    except CurveError as error:
        raise DesignError("curvature", str(error)) from None


def curvature_series(
    coefficients: Sequence[float], start_radius: float, start_pressure_angle: float = 0.0, *, order: int = 10
) -> Polynomial:
    """Zhukovets' Taylor series of the radius in `t`, to any `order`. It holds near t = 0.

    The curvature is `coefficients[0] + coefficients[1]*t + coefficients[2]*t**2 + ...`.
    """
    _require_start(start_radius, start_pressure_angle)
    if order < 0:
        raise DesignError("order", "must not be negative; 10 would work")
    return taylor_radius(coefficients, start_radius, np.radians(start_pressure_angle), order)
