"""Pares the crush ribs off exported meshes.

Ribs are meant to lie in their mates. Without them any overlap is a fault, and no rib passes for a ledge.
"""

from collections.abc import Iterable, Mapping
from dataclasses import replace

import numpy as np
from manifold3d import Manifold, OpType

from kshd_cad.geometry.shape import RIB_ROOT, Rib
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh
from kshd_cad.model.part import Part


def without_ribs(parts: Iterable[Part], meshes: Mapping[str, Mesh]) -> dict[str, Mesh]:
    """The parts' meshes by name. One that is no solid is left as it is, for its own check to fail."""
    pared = dict(meshes)
    for part in parts:
        if part.shape.ribs and (mesh := meshes[part.name]).is_solid:
            body = Manifold.batch_boolean([mesh.manifold, *map(_box_round, part.shape.ribs)], OpType.Subtract)
            pared[part.name] = replace(Mesh.of(body), levels=mesh.levels)
    return pared


def _box_round(rib: Rib) -> Manifold:
    base, way = rib.corners[0], np.array([rib.way.real, rib.way.imag, 0])
    return Manifold.hull_points(np.vstack([base + MESH_TOLERANCE * way, base + (rib.height + 2 * RIB_ROOT) * way]))
