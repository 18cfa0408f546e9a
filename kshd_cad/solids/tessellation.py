"""A user's own CadQuery solids as meshes, so that they can be held against a machine."""

import cadquery as cq
import numpy as np
from OCP.BRepMesh import BRepMesh_IncrementalMesh

from kshd_cad._errors import DesignError
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh

_ANGLE = 0.3  # rad that the surface may turn within a triangle
_WELD_DIGITS = 6  # faces repeat the points of the edges that they share, to within rounding


def meshes_of(thing: cq.Shape | cq.Workplane | cq.Assembly, sag: float = MESH_TOLERANCE / 2) -> list[Mesh]:
    """One for each solid, where the solid lies. Its triangles stray from the surface by `sag` millimetres at most."""
    if isinstance(thing, cq.Assembly):
        thing = thing.toCompound()
    if not isinstance(thing, cq.Shape | cq.Workplane):
        raise DesignError("solid", f"should be a CadQuery solid, Workplane or Assembly, not {type(thing).__name__}")
    shapes = thing.vals() if isinstance(thing, cq.Workplane) else [thing]
    solids = [solid for shape in shapes if isinstance(shape, cq.Shape) for solid in shape.Solids()]
    if not solids:
        raise DesignError("solid", "holds no solid; a Workplane that has faces or edges selected needs .end()")
    return [_mesh(solid, sag) for solid in solids]


def _mesh(solid: cq.Solid, sag: float) -> Mesh:
    solid = solid.copy()  # a mesh stays attached to its shape, and would change the user's later exports
    BRepMesh_IncrementalMesh(solid.wrapped, sag, False, _ANGLE)
    points, triangles = solid.tessellate(np.inf)  # a finite tolerance might make it mesh again
    rounded = np.round([point.toTuple() for point in points], _WELD_DIGITS) + 0
    vertices, welded = np.unique(rounded.reshape(-1, 3), axis=0, return_inverse=True)
    faces = welded.ravel()[np.array(triangles, int).reshape(-1, 3)]
    # At a sphere's pole or a cone's point, a triangle has two corners in one place.
    mesh = Mesh(vertices, faces[(faces != np.roll(faces, 1, axis=1)).all(axis=1)])
    if not mesh.is_solid:
        raise DesignError("solid", "has a surface that is not closed, so it has no inside; check it with isValid()")
    if np.ptp(mesh.z_range) < MESH_TOLERANCE:  # no level slice would find it
        raise DesignError("solid", f"is less than {MESH_TOLERANCE} mm thick along Z, which is too thin to be measured")
    return mesh
