"""Masses with their centres."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.model.assembly import Instance


class Mass(NamedTuple):
    kilograms: float
    center: Array  # (3,), in millimetres

    def moved(self, matrix: Array) -> Mass:
        return Mass(self.kilograms, matrix[:3, :3] @ self.center + matrix[:3, 3])


def together(masses: Iterable[Mass]) -> Mass:
    kilograms, centers = zip(*masses, strict=True)
    return Mass(sum(kilograms), np.average(centers, axis=0, weights=kilograms))


def mass_of(instances: Sequence[Instance]) -> Mass:
    """The parts count as solid."""
    parts = dict.fromkeys(each.part for each in instances)
    own = {part: Mass(part.mass / 1000, Mesh.of(part.shape.manifold).centroid) for part in parts}
    return together(own[each.part].moved(each.matrix()) for each in instances)
