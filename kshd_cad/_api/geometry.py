"""The curves that the public objects give, and the way from them and their parts into CadQuery."""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING

import numpy as np
from scipy.interpolate import BSpline

from kshd_cad._api.value import Value
from kshd_cad._errors import DesignError
from kshd_cad.geometry.plane import Array, Edge, Outline, xy
from kshd_cad.model.part import Part
from kshd_cad.output.sketch import Stroke, sketch
from kshd_cad.solids.kernel import require_cadquery

if TYPE_CHECKING:
    import cadquery as cq

_DEGREE = 3
_CLOSING_GAP = 1e-6  # mm: ends that are nearer than this are one point


class Curve(Value):
    """A plane curve, in millimetres. A closed one runs counter-clockwise."""

    def __init__(self, edges: tuple[Edge, ...]) -> None:
        self._edges = edges

    def _identity(self) -> Hashable:
        return b"".join(edge.points.tobytes() for edge in self._edges)

    @property
    def length(self) -> float:
        """The length in millimetres."""
        return float(self._poles_and_knots[1][-1])

    @property
    def is_closed(self) -> bool:
        """Whether the curve ends where it starts."""
        return abs(self._edges[-1].end - self._edges[0].start) < _CLOSING_GAP

    def points(self, count: int) -> Array:
        """`(count, 2)` float: x and y at even steps along the curve.

        An open curve's points include both ends. A closed curve's first point is not repeated.
        """
        if not isinstance(count, Integral) or count < 2:
            raise DesignError("count", f"must be a whole number of 2 or more, not {count!r}")
        return self.spline()(np.linspace(0, self.length, int(count), endpoint=not self.is_closed))

    def spline(self) -> BSpline:
        """A cubic spline from the distance along the curve, 0 to `length`, to x and y.

        Its repeated knots keep every corner sharp. A closed curve's spline is periodic, and an open
        curve's gives NaN beyond its ends.
        """
        poles, knots = self._poles_and_knots
        return BSpline(knots.copy(), xy(poles), _DEGREE, "periodic" if self.is_closed else False)

    @cached_property
    def _poles_and_knots(self) -> tuple[Array, Array]:
        """All edges are taken as one, in which each joint is a span of no length."""
        points = np.concatenate([edge.points for edge in self._edges])
        tangents = np.concatenate([edge.tangents for edge in self._edges])
        joints = np.cumsum([len(edge.points) for edge in self._edges])[:-1] - 1
        points[joints + 1] = points[joints]
        poles, knots = Edge(points, tangents).bspline()
        # Such a span has two poles in one place, and four equal knots. One pole and three knots make a corner.
        return np.delete(poles, 2 * joints + 1), np.delete(knots, 2 * joints + 2)

    def wire(self) -> cq.Wire:
        """The curve at z = 0, with true lines and arcs, and one edge for each flank. This loads CadQuery."""
        require_cadquery()
        from kshd_cad.solids.wires import make_wire

        return make_wire(Outline(self._edges))

    def _stroke(self, color: str, is_dashed: bool = False) -> Stroke:
        return Stroke((self._edges,), color, is_dashed=is_dashed)

    def _repr_svg_(self) -> str:
        return sketch([self._stroke("#333")])

    def __repr__(self) -> str:
        return f"<{type(self).__name__}, {'closed' if self.is_closed else 'open'}, {self.length:.6g} mm long>"


class PitchCurve(Curve):
    """The curve on which a gear rolls without slipping, with the places of its teeth."""

    def __init__(self, edges: tuple[Edge, ...], stations: Array, normals: Array, corners: Array) -> None:
        self._edges, self._stations, self._normals, self._corners = edges, stations, normals, corners

    def _identity(self) -> Hashable:
        return super()._identity(), self._stations.tobytes()

    @property
    def tooth_stations(self) -> Array:
        """`(teeth, 2)` float: the point on which each tooth is centred, counter-clockwise.

        A driven sector's first and last teeth stand half a pitch beyond the ends of its curve.
        """
        return xy(self._stations)

    @property
    def normals(self) -> Array:
        """`(teeth, 2)` float: the unit normal at each station, toward the tooth's tip. It halves a corner."""
        return xy(self._normals)

    @property
    def corners(self) -> Array:
        """`(corners, 2)` float: the points at which the tangent jumps."""
        return xy(self._corners)

    def _repr_svg_(self) -> str:
        return sketch([self._stroke("#333")], dots=self._stations.tolist())


def solid_of(part: Part) -> cq.Solid:
    """A new solid of the part, by the route that a build takes."""
    require_cadquery()
    from kshd_cad.solids.build import make_solid

    return make_solid(part)
