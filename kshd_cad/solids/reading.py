"""A part's STEP file, read back without the repairs by which the kernel's reader hides faults.

The file holds each edge as a curve in space. Before a solid can be judged, each edge of a curved face also needs its
*pcurve*: the same curve in the face's own two parameters. The test of validity holds every pcurve against its curve.
"""

import io

import cadquery as cq
from OCP.BRepCheck import BRepCheck_Analyzer
from OCP.Resource import Resource_DataMapOfAsciiStringAsciiString
from OCP.ShapeAnalysis import ShapeAnalysis_ShapeTolerance
from OCP.ShapeBuild import ShapeBuild_ReShape
from OCP.ShapeFix import ShapeFix_Face, ShapeFix_ShapeTolerance
from OCP.STEPControl import STEPControl_Reader
from OCP.TCollection import TCollection_AsciiString
from OCP.TopAbs import TopAbs_ShapeEnum

from kshd_cad.geometry.plane import SAME_POINT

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
    solid = _with_pcurves(cq.Solid(reader.OneShape()))
    # The kernel bridges any gap by widening an edge's tolerance, even past its limit, and the result counts as valid.
    if ShapeAnalysis_ShapeTolerance().Tolerance(solid.wrapped, 1) > _WIDEST_GAP:  # 1 asks for the greatest
        return None
    ShapeFix_ShapeTolerance().LimitTolerance(solid.wrapped, _ROUNDING)
    return solid if BRepCheck_Analyzer(solid.wrapped, theIsParallel=True).IsValid() else None


def _with_pcurves(solid: cq.Solid) -> cq.Solid:
    """Run the kernel's search for pcurves, without the repairs that it would make on the way."""
    changes = ShapeBuild_ReShape()  # the search also puts back the edge without length at a cone's point
    search = ShapeFix_Face()
    search.SetContext(changes)
    search.SetPrecision(SAME_POINT)
    search.SetMaxTolerance(_WIDEST_GAP)
    search.FixOrientationMode = search.FixIntersectingWiresMode = search.FixLoopWiresMode = 0
    search.FixSplitFaceMode = search.FixSmallAreaWireMode = 0
    wires = search.FixWireTool()
    wires.FixSelfIntersectionMode = wires.FixNotchedEdgesMode = wires.FixLackingMode = wires.FixReorderMode = 0
    for face in solid.Faces():
        if face.geomType() != "PLANE":
            search.Init(face.wrapped)
            search.Perform()
    return cq.Solid(changes.Apply(solid.wrapped))
