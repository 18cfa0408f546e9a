"""Points on a solid's faces, at which a check measures how far the part's mesh strays from it."""

import cadquery as cq
import numpy as np
from OCP.BOPTools import BOPTools_AlgoTools3D
from OCP.BRepAdaptor import BRepAdaptor_Curve2d
from OCP.BRepGProp import BRepGProp_Face
from OCP.BRepTopAdaptor import BRepTopAdaptor_FClass2d
from OCP.gp import gp_Pnt, gp_Pnt2d, gp_Vec
from OCP.IntTools import IntTools_Context
from OCP.TopAbs import TopAbs_State

from kshd_cad.geometry.plane import Array

# Shares of a face's two parameter ranges. Those off the middle are uneven, so that they miss a mesh's own vertices.
_SHARES = ((0.5, 0.5), (0.21, 0.83), (0.87, 0.13))
_ON_EDGE = 1e-6  # in a face's parameters: a point this near its boundary does not count as inside


def probes(solid: cq.Solid) -> Array:
    """`(n, 2, 3)` float: one to three points on every face, each with the unit normal there."""
    found = []
    point, normal = gp_Pnt(), gp_Vec()
    for face in solid.Faces():
        surface = BRepGProp_Face(face.wrapped)
        for place in _usual_places(face) or [_any_place(face)]:
            surface.Normal(place.X(), place.Y(), point, normal)
            found.append((point.Coord(), normal.Normalized().Coord()))
    return np.array(found)


def _usual_places(face: cq.Face) -> list[gp_Pnt2d]:
    """The parameters of those `_SHARES` that lie on the face. All may miss a narrow one, such as a ring."""
    boundary = BRepTopAdaptor_FClass2d(face.wrapped, _ON_EDGE)
    first_u, last_u, first_v, last_v = face.uvBounds()
    places = (gp_Pnt2d(first_u + u * (last_u - first_u), first_v + v * (last_v - first_v)) for u, v in _SHARES)
    return [place for place in places if boundary.Perform(place) == TopAbs_State.TopAbs_IN]


def _any_place(face: cq.Face) -> gp_Pnt2d:
    """The parameters of a point inside the face or, if it is too thin to have one, of its longest edge's middle."""
    place = gp_Pnt2d()
    has_failed = BOPTools_AlgoTools3D.PointInFace_s(face.wrapped, gp_Pnt(), place, IntTools_Context())
    if not has_failed:
        return place
    edge = BRepAdaptor_Curve2d(max(face.Edges(), key=cq.Edge.Length).wrapped, face.wrapped)
    return edge.Value((edge.FirstParameter() + edge.LastParameter()) / 2)
