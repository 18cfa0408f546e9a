"""A part's STEP file, read back without the repairs by which the kernel's reader hides faults.

The file holds each edge as a curve in space. Before a solid can be judged, each edge also needs its *trace* on
each of its faces: the same curve in the face's own two parameters. On flat faces and on a gear's flanks and chamfers
that is known at once. On the rest the kernel searches for it. Either way, the test of validity holds every trace
against its curve.
"""

from __future__ import annotations

import io
from itertools import product

import cadquery as cq
from OCP.BRep import BRep_Builder
from OCP.BRepAdaptor import BRepAdaptor_Curve, BRepAdaptor_Surface
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.BRepLib import BRepLib
from OCP.Geom2d import Geom2d_BSplineCurve, Geom2d_Curve, Geom2d_Line
from OCP.GeomAbs import GeomAbs_CurveType, GeomAbs_SurfaceType
from OCP.gp import gp_Dir2d, gp_Pnt, gp_Pnt2d, gp_Vec2d
from OCP.Resource import Resource_DataMapOfAsciiStringAsciiString
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.ShapeBuild import ShapeBuild_ReShape
from OCP.ShapeFix import ShapeFix_Face, ShapeFix_ShapeTolerance
from OCP.STEPControl import STEPControl_Reader
from OCP.TColgp import TColgp_Array1OfPnt2d
from OCP.TCollection import TCollection_AsciiString
from OCP.TopAbs import TopAbs_ShapeEnum
from OCP.TopoDS import TopoDS_Edge, TopoDS_Face, TopoDS_Shape

from kshd_cad.geometry.plane import SAME_POINT
from kshd_cad.solids.topology import edges_of, faces_of
from kshd_cad.solids.wires import knot_arrays

_ON_PATCH = 1e-6  # mm: a patch on an arc is a spline that follows the arc this closely
_OFF_MIDDLE = 0.3  # share of an edge: in its middle, even the unevenly paced spline of an arc would agree
_ROUNDING = 1e-5  # mm by which the kernel's booleans may leave an edge off a flat face
_WIDEST_GAP = 1e-3  # mm between a curved face and its edges: a tenth of the tolerance that meshes are checked to


def read_back(data: bytes) -> cq.Solid | None:
    """The solid in a STEP file, or None unless the file holds exactly one and that is valid."""
    reader = STEPControl_Reader()
    reader.ReadStream("part", io.BytesIO(data))
    settings = Resource_DataMapOfAsciiStringAsciiString()
    for repair in ("Solid", "SameParameter", "VertexTolerance"):
        settings.Bind(TCollection_AsciiString(f"FixShape.Fix{repair}Mode"), TCollection_AsciiString("0"))
    reader.SetShapeFixParameters(settings)
    if reader.TransferRoots() != 1 or reader.OneShape().ShapeType() != TopAbs_ShapeEnum.TopAbs_SOLID:
        return None
    solid = _with_traces(reader.OneShape())
    # The kernel bridges any gap by widening an edge's tolerance, even past its limit, and the result counts as valid.
    if ShapeAnalysis_ShapeTolerance().Tolerance(solid, 1) > _WIDEST_GAP:  # 1 asks for the greatest
        return None
    ShapeFix_ShapeTolerance().LimitTolerance(solid, _ROUNDING)
    return cq.Solid(solid) if BRepCheck_Analyzer(solid, theIsParallel=True).IsValid() else None


def _with_traces(solid: TopoDS_Shape) -> TopoDS_Shape:
    changes = ShapeBuild_ReShape()  # the search also puts back the edge without length at a cone's point
    search = _search(changes)
    for face in faces_of(solid):
        surface = BRepAdaptor_Surface(face, False)
        if surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Plane:
            for edge in edges_of(face):
                BRepLib.BuildPCurveForEdgeOnPlane_s(edge, face)
        elif not _add_known_traces(face, surface):
            search.Init(face)
            search.Perform()
    return changes.Apply(solid)


def _search(changes: ShapeBuild_ReShape) -> ShapeFix_Face:
    """The kernel's search for traces, without the repairs that it would make on the way."""
    search = ShapeFix_Face()
    search.SetContext(changes)
    search.SetPrecision(SAME_POINT)
    search.SetMaxTolerance(_WIDEST_GAP)
    search.FixOrientationMode = search.FixIntersectingWiresMode = search.FixLoopWiresMode = 0
    search.FixSplitFaceMode = search.FixSmallAreaWireMode = 0
    wires = search.FixWireTool()
    wires.FixSelfIntersectionMode = wires.FixNotchedEdgesMode = wires.FixLackingMode = wires.FixReorderMode = 0
    return search


def _add_known_traces(face: TopoDS_Face, surface: BRepAdaptor_Surface) -> bool:
    """Add the traces of a face that is a whole spline patch or a whole raised curve, and say whether it is one."""
    kind = surface.GetType()
    if kind not in (GeomAbs_SurfaceType.GeomAbs_SurfaceOfExtrusion, GeomAbs_SurfaceType.GeomAbs_BSplineSurface):
        return False
    if surface.IsUClosed() or surface.IsVClosed():  # its seam needs two traces, one at each end of the curve
        return False
    traces: list[tuple[TopoDS_Edge, Geom2d_Curve | None]]
    if kind == GeomAbs_SurfaceType.GeomAbs_SurfaceOfExtrusion:
        flank = _Flank(surface)
        traces = [(edge, flank.trace(edge)) for edge in edges_of(face)]
    else:
        ranges = (
            (surface.FirstUParameter(), surface.LastUParameter()),
            (surface.FirstVParameter(), surface.LastVParameter()),
        )
        corners = [(gp_Pnt2d(u, v), surface.Value(u, v)) for u, v in product(*ranges)]
        traces = [(edge, _patch_trace(edge, surface, corners)) for edge in edges_of(face)]
    if any(trace is None for _, trace in traces):
        return False
    for edge, trace in traces:
        BRep_Builder().UpdateEdge(edge, trace, face, SAME_POINT)
    return True


class _Flank:
    """A level curve, raised along Z. The surface's first parameter runs along the curve, and its second is the rise."""

    def __init__(self, surface: BRepAdaptor_Surface) -> None:
        self._at = surface.Value
        self._up = surface.Direction().Z()  # 1 or -1
        self._ends = surface.FirstUParameter(), surface.LastUParameter()
        self._floor = surface.Value(self._ends[0], 0).Z()

    def trace(self, edge: TopoDS_Edge) -> Geom2d_Line | None:
        """The trace of an edge that follows one of the two parameters."""
        curve = BRepAdaptor_Curve(edge)
        return self._upright(curve) if curve.GetType() == GeomAbs_CurveType.GeomAbs_Line else self._level(curve)

    def _upright(self, line: BRepAdaptor_Curve) -> Geom2d_Line | None:
        start, further = line.Value(0), line.Value(1)
        rise, way = (start.Z() - self._floor) * self._up, line.Line().Direction().Z() * self._up
        for end in self._ends:
            if self._holds(start, end, rise) and self._holds(further, end, rise + way):
                return Geom2d_Line(gp_Pnt2d(end, rise), gp_Dir2d(0, way))
        return None

    def _level(self, curve: BRepAdaptor_Curve) -> Geom2d_Line | None:
        rise = (curve.Value(self._ends[0]).Z() - self._floor) * self._up
        for place in (*self._ends, sum(self._ends) / 2):
            if not self._holds(curve.Value(place), place, rise):
                return None
        return Geom2d_Line(gp_Pnt2d(0, rise), gp_Dir2d(1, 0))

    def _holds(self, point: gp_Pnt, place: float, rise: float) -> bool:
        """Whether the surface has this point at these two parameters."""
        return point.IsEqual(self._at(place, rise), SAME_POINT)


def _patch_trace(
    edge: TopoDS_Edge, surface: BRepAdaptor_Surface, corners: list[tuple[gp_Pnt2d, gp_Pnt]]
) -> Geom2d_Curve | None:
    """The trace of an edge that runs at an even pace between two `corners`: their parameters, and their points."""
    curve = BRepAdaptor_Curve(edge)
    first, last = curve.FirstParameter(), curve.LastParameter()
    ends = [place for end in map(curve.Value, (first, last)) for place, at in corners if end.IsEqual(at, _ON_PATCH)]
    if len(ends) != 2:
        return None
    way = gp_Vec2d(*ends)
    inner = surface.Value(*ends[0].Translated(way * _OFF_MIDDLE).Coord())
    if not curve.Value(first + _OFF_MIDDLE * (last - first)).IsEqual(inner, _ON_PATCH):
        return None
    if first == 0 and way.Magnitude() == last:  # the checks are quicker on a line, which keeps a pace of 1
        return Geom2d_Line(ends[0], gp_Dir2d(way))
    poles = TColgp_Array1OfPnt2d(1, 2)
    for index, place in enumerate(ends, 1):
        poles.SetValue(index, place)
    return Geom2d_BSplineCurve(poles, *knot_arrays([first, first, last, last]), 1)
