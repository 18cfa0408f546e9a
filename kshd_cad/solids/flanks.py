"""Gives a solid its toothed wall after its booleans are done.

A boolean on hundreds of spline faces takes seconds, even if it touches none of them. So a toothed prism
is first made as its *stand-in*: the same prism with a plain circle for its outline. The hub, bore and
marks are joined to that and cut from it, which is quick. To *graft* is then to take the stand-in's one
round face out of the result, and put the real wall in its place. That takes no boolean at all.

It works only if no other feature reaches the wall, which `Prism.surrounds` tells.
"""

from collections.abc import Sequence
from typing import NamedTuple, TypeVar

import cadquery as cq
import numpy as np
from OCP.BRep import BRep_Builder
from OCP.BRepBuilderAPI import BRepBuilderAPI_MakeFace, BRepBuilderAPI_Sewing
from OCP.BRepFill import BRepFill
from OCP.BRepPrimAPI import BRepPrimAPI_MakePrism
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt, gp_Vec
from OCP.ShapeAnalysis import ShapeAnalysis_FreeBounds
from OCP.TopoDS import TopoDS_Shell, TopoDS_Solid

from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.plane import Outline
from kshd_cad.geometry.shape import Prism
from kshd_cad.solids.wires import make_surface, make_wire

_SEWING_TOLERANCE = 1e-5  # mm: neighbouring faces share their edges' poles, so meet far closer than this
_STAND_IN_MARGIN = 0.2  # of the radius: puts the stand-in's circle well beyond the tips of the teeth
_ON_CIRCLE = 1e-6  # mm: a vertex this near the stand-in's circle belongs to it
_Shape = TypeVar("_Shape", bound=cq.Shape)


class _Wall(NamedTuple):
    """Outward faces that share their edges, and the wires that bound them, with the material on their left."""

    faces: list[cq.Face]
    lowest: cq.Wire
    highest: cq.Wire


def flat_face(height: float, wires: Sequence[cq.Wire]) -> cq.Face:
    """A level face that looks up. The wires must keep the material on their left."""
    builder = BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(0, 0, height), gp_Dir(0, 0, 1)))
    for wire in wires:
        builder.Add(wire.wrapped)
    return cq.Face(builder.Face())


def stand_in(prism: Prism) -> Prism:
    """The prism with a circle for its outline: outside a gear's teeth, or inside a ring's."""
    return Prism(circle(2 * _stand_in_radius(prism)), prism.bottom, prism.top, prism.holes, rim=prism.rim)


def _stand_in_radius(prism: Prism) -> float:
    least, greatest = prism.outline.radii()
    return (1 + _STAND_IN_MARGIN) * greatest if prism.rim is None else (1 - _STAND_IN_MARGIN) * least


def graft(solid: cq.Solid, prism: Prism) -> cq.Solid:
    """The `solid`, which was made from the prism's stand-in, with the prism's own wall."""
    radius = _stand_in_radius(prism)

    def is_on_circle(wire: cq.Wire) -> bool:
        return all(abs(np.hypot(vertex.X, vertex.Y) - radius) < _ON_CIRCLE for vertex in wire.Vertices())

    wall = _twisted_wall(prism) if prism.bands else _straight_wall(prism)
    faces = []
    for face in solid.Faces():
        wires = face.Wires()
        kept = [wire for wire in wires if not is_on_circle(wire)]
        if len(kept) == len(wires):
            faces.append(face)
        elif not kept and face.geomType() != "PLANE":
            continue  # the stand-in's round face
        elif face.normalAt().z > 0:
            faces.append(flat_face(prism.top, [wall.highest, *kept]))
        else:
            # A face's wires run the other way round when it looks down.
            faces.append(_reversed(flat_face(prism.bottom, [wall.lowest, *map(_reversed, kept)])))
    return _enclosed([*faces, *wall.faces])


def _enclosed(faces: Sequence[cq.Face]) -> cq.Solid:
    """The solid within faces that share their edges already, and so need no sewing."""
    builder, shell, solid = BRep_Builder(), TopoDS_Shell(), TopoDS_Solid()
    builder.MakeShell(shell)
    for face in faces:
        builder.Add(shell, face.wrapped)
    shell.Closed(True)
    builder.MakeSolid(solid)
    builder.Add(solid, shell)
    return cq.Solid(solid)


def _reversed(shape: _Shape) -> _Shape:
    return type(shape)(shape.wrapped.Reversed())


def _material_on_left(prism: Prism, outline: Outline) -> Outline:
    return outline if prism.rim is None else outline.reversed()


def _straight_wall(prism: Prism) -> _Wall:
    """A vertical wall, above a ruled chamfer if there is one."""
    sections = [(height, _material_on_left(prism, outline)) for (height, outline), *_ in prism.wall]
    wires = [make_wire(outline, height, paced_as=sections[-1][1]) for height, outline in sections]
    faces = []
    if prism.chamfer:
        faces += cq.Shape.cast(BRepFill.Shell_s(wires[0].wrapped, wires[1].wrapped)).Faces()
    raised = BRepPrimAPI_MakePrism(wires[-1].wrapped, gp_Vec(0, 0, prism.top - prism.bottom - prism.chamfer))
    faces += cq.Shape.cast(raised.Shape().Reversed()).Faces()
    return _Wall(faces, wires[0], cq.Wire(raised.LastShape()))


def _twisted_wall(prism: Prism) -> _Wall:
    """A helical wall: in each band, one spline surface through the matching edges of its sections."""
    sewing = BRepBuilderAPI_Sewing(_SEWING_TOLERANCE)
    for band in prism.wall:
        heights = [height for height, _ in band]
        outlines = [_material_on_left(prism, outline) for _, outline in band]
        for edges in zip(*(outline.edges for outline in outlines), strict=True):
            sewing.Add(BRepBuilderAPI_MakeFace(make_surface(heights, edges), _SEWING_TOLERANCE).Face())
    sewing.Perform()
    shell = cq.Shape.cast(sewing.SewedShape())
    ends = cq.Shape.cast(ShapeAnalysis_FreeBounds(shell.wrapped, False, False).GetClosedWires()).Wires()
    ends.sort(key=lambda wire: wire.Vertices()[0].Z)
    is_ring = prism.rim is not None
    lowest, highest = (_reversed(wire) if _is_counter_clockwise(wire) == is_ring else wire for wire in ends)
    return _Wall(shell.Faces(), lowest, highest)


def _is_counter_clockwise(wire: cq.Wire) -> bool:
    return flat_face(wire.Vertices()[0].Z, [wire]).Area() > 0
