"""The volume of a valid solid, as the space under its faces that look up less that under those that look down.

Upright faces, and faces in z = 0, have no space under them. They are most of a gear's, and the kernel's own measure
integrates over all.
"""

from __future__ import annotations

import cadquery as cq
from OCP.BRepAdaptor import BRepAdaptor_Surface
from OCP.BRepGProp import BRepGProp_Domain, BRepGProp_Face, BRepGProp_VinertGK
from OCP.GeomAbs import GeomAbs_SurfaceType
from OCP.gp import gp, gp_Pln
from OCP.TopoDS import TopoDS_Face

from kshd_cad.solids.topology import faces_of

_TOLERANCE = 1e-5  # of the space under each face
_TILT = 1e-9  # rad by which rounding may tilt a direction


def volume(solid: cq.Solid) -> float:
    """The volume in mm³."""
    return sum(_space_under(face) for face in faces_of(solid.wrapped) if not _is_left_out(face))


def _space_under(face: TopoDS_Face) -> float:
    """The volume between the face and z = 0, which is negative if the face looks toward that plane."""
    ground, by_spans = gp_Pln(gp.Origin_s(), gp.DZ_s()), BRepGProp_Face(face, IsUseSpan=True)
    return BRepGProp_VinertGK(by_spans, BRepGProp_Domain(face), ground, gp.Origin_s(), _TOLERANCE).Mass()


def _is_left_out(face: TopoDS_Face) -> bool:
    """Whether the face plainly has no space under it: it lies in z = 0, or is a curve or a circle raised along Z.

    Upright planes have none either, but they are quick to integrate over.
    """
    surface = BRepAdaptor_Surface(face, False)
    if surface.GetType() == GeomAbs_SurfaceType.GeomAbs_SurfaceOfExtrusion:
        return surface.Direction().IsParallel(gp.DZ_s(), _TILT)
    if surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Cylinder:
        return surface.Cylinder().Axis().Direction().IsParallel(gp.DZ_s(), _TILT)
    if surface.GetType() == GeomAbs_SurfaceType.GeomAbs_Plane:
        axis = surface.Plane().Axis()
        return axis.Location().Z() == 0 and axis.Direction().IsParallel(gp.DZ_s(), _TILT)
    return False
