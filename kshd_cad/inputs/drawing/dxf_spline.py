"""Points along a DXF spline. The library's own paths misread one that is periodic, and round one of degree 1."""

import numpy as np
from ezdxf.entities.spline import Spline
from scipy.interpolate import BSpline, make_interp_spline

from kshd_cad.geometry.plane import Array

_CHORDS, _CHORDS_PER_SPAN = 2000, (4, 64)  # of a whole spline, as far as the range for each span lets
_SAME_POINT = 1e-4  # of a spline's size: points that are nearer are one, written with rounding


def spline_points(spline: Spline) -> Array:
    """A polyline `(n, 3)` along the spline."""
    if spline.closed and not len(spline.control_points):
        return _sampled(_loop_through(np.array(spline.fit_points)))
    tool = spline.construction_tool()
    weights = np.array(tool.weights() or np.ones(tool.count))[:, None]
    controls = np.hstack([np.array(tool.control_points) * weights, weights])
    points = _sampled(BSpline(tool.knots(), controls, tool.degree))
    if spline.closed and not _coincide(points[0], points[-1], points):
        # LibreCAD writes a closed spline with the knots of an open one, and means an even loop round its controls.
        if not _coincide(controls[: tool.degree], controls[-tool.degree :], points):
            controls = np.vstack([controls, controls[: tool.degree]])
        return _sampled(BSpline(np.arange(len(controls) + tool.order), controls, tool.degree))
    return points


def _loop_through(points: Array) -> BSpline:
    """The smooth closed cubic through these points `(n, 3)`, with weights of 1 as its fourth coordinate."""
    steps = np.linalg.norm(np.roll(points, -1, axis=0) - points, axis=1)
    is_apart = steps > _SAME_POINT * steps.max()
    controls = np.column_stack([points, np.ones(len(points))])[is_apart]
    stations = np.append(0, np.cumsum(steps[is_apart]))
    return make_interp_spline(stations, np.vstack([controls, controls[:1]]), bc_type="periodic")


def _sampled(curve: BSpline) -> Array:
    """Points `(n, 3)` on a curve of weighted points and their weights, at each knot and evenly between those."""
    knots = np.unique(curve.t[curve.k : -curve.k])
    spans = len(knots) - 1
    chords = int(np.clip(_CHORDS // spans, *_CHORDS_PER_SPAN))
    weighted = curve(np.interp(np.arange(spans * chords + 1) / chords, np.arange(len(knots)), knots))
    return weighted[:, :3] / weighted[:, 3:]


def _coincide(one: Array, other: Array, points: Array) -> bool:
    return bool(np.abs(one - other).max() <= _SAME_POINT * np.ptp(points, axis=0).max())
