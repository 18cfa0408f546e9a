"""Outlines as CadQuery wires: one edge for each flank, and true lines and arcs."""

from collections import Counter
from collections.abc import Sequence

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeEdge, BRepBuilderAPI_MakeWire
from OCP.Geom import Geom_BSplineCurve, Geom_BSplineSurface
from OCP.gp import gp_Pnt
from OCP.TColgp import TColgp_Array1OfPnt, TColgp_Array2OfPnt
from OCP.TColStd import TColStd_Array1OfInteger, TColStd_Array1OfReal

from kshd_cad.geometry.plane import Edge, Outline

_CUBIC = 3


def make_wire(outline: Outline, height: float = 0.0, paced_as: Outline | None = None) -> cq.Wire:
    """The outline's edges as one wire, level at `height`.

    The splines of an inset can take their knots from the outline that it was made from. A ruled face between the
    two then joins node to node, as the mesh does, and has half as many poles.
    """
    builder = BRepBuilderAPI_MakeWire()
    for edge, pacer in zip(outline.edges, (paced_as or outline).edges, strict=True):
        builder.Add(_edge(edge, height, pacer).wrapped)
    return cq.Wire(builder.Wire())


def _edge(edge: Edge, height: float, pacer: Edge) -> cq.Edge:
    def lifted(point: complex) -> cq.Vector:
        return cq.Vector(point.real, point.imag, height)

    if edge.shape == "line":
        return cq.Edge.makeLine(lifted(edge.start), lifted(edge.end))
    if edge.is_circle:
        center, radius = edge.circle
        return cq.Edge.makeCircle(radius, lifted(center), (0, 0, np.sign(edge.turn)))
    if edge.shape == "arc":
        return cq.Edge.makeThreePointArc(lifted(edge.start), lifted(edge.middle), lifted(edge.end))
    # The kernel gets the very poles that the rolling check measured, not a fit of its own.
    points, knots = edge.bspline()
    if pacer is not edge and pacer.shape == "spline":
        knots = pacer.bspline()[1]
    poles = TColgp_Array1OfPnt(1, len(points))
    for index, point in enumerate(points.tolist(), 1):
        poles.SetValue(index, gp_Pnt(point.real, point.imag, height))
    return cq.Edge(BRepBuilderAPI_MakeEdge(Geom_BSplineCurve(poles, *_knot_arrays(knots.tolist()), _CUBIC)).Edge())


def make_surface(heights: Sequence[float], edges: Sequence[Edge]) -> Geom_BSplineSurface:
    """The surface through edges at rising heights. Each edge has the same number of spans, all equally long."""
    from scipy.interpolate import make_interp_spline  # slow to import, and only helical teeth need it

    spans = len(edges[0].points) - 1
    rows = []
    for edge in edges:
        handles = edge.length / spans / 3 * edge.tangents
        inner = np.column_stack([(edge.points + handles)[:-1], (edge.points - handles)[1:]]).ravel()
        rows.append([edge.start, *inner, edge.end])
    flat = np.array(rows)
    grid = np.stack([flat.real, flat.imag, np.broadcast_to(np.array(heights)[:, None], flat.shape)], axis=-1)
    upward = make_interp_spline(heights, grid, min(_CUBIC, len(heights) - 1))
    poles = TColgp_Array2OfPnt(1, flat.shape[1], 1, len(heights))
    for row, points in enumerate(upward.c.tolist(), 1):
        for column, point in enumerate(points, 1):
            poles.SetValue(column, row, gp_Pnt(*point))
    along = np.pad(np.repeat(np.linspace(0, edges[0].length, spans + 1), 2), 2, mode="edge")
    (u_knots, u_repeats), (v_knots, v_repeats) = _knot_arrays(along.tolist()), _knot_arrays(upward.t.tolist())
    return Geom_BSplineSurface(poles, u_knots, v_knots, u_repeats, v_repeats, _CUBIC, upward.k)


def _knot_arrays(repeated: Sequence[float]) -> tuple[TColStd_Array1OfReal, TColStd_Array1OfInteger]:
    """Rising knots with repeats, as the kernel takes them: each knot once, and how often it stands."""
    counts = Counter(repeated)
    knots, repeats = TColStd_Array1OfReal(1, len(counts)), TColStd_Array1OfInteger(1, len(counts))
    for index, (value, count) in enumerate(counts.items(), 1):
        knots.SetValue(index, value)
        repeats.SetValue(index, count)
    return knots, repeats
