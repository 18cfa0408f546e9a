"""The shadows of a mesh's layers, against those that manifold3d casts of the same piece."""

from itertools import combinations

import numpy as np
import pytest

from kshd_cad.geometry.shape import Shape, cylinder, turned
from kshd_cad.geometry.triangle_mesh import Mesh


@pytest.mark.parametrize("seed", range(4))
def test_the_shadow_of_several_layers_loses_none_of_them(seed):
    random = np.random.default_rng(seed)
    # Two heights that are equal make a ledge, and two that differ a cone.
    heights = np.array([0, 1, 1, 2, 3, 3, 4, 5, 5, 6], float)
    body = turned(*zip(random.uniform(6, 20, len(heights)), heights, strict=True))
    mesh = Mesh.of_shape(Shape((body, cylinder(12, 2.5, 3.5, 7)), (cylinder(2, -1, 4.5),)))
    for lowest, highest in combinations(mesh.layers.all, 2):
        above = mesh.manifold.trim_by_plane((0, 0, 1), lowest.bottom + 1e-3)
        cast = above.trim_by_plane((0, 0, -1), 1e-3 - highest.top).project()
        shadow = mesh.layers.between(lowest.bottom, highest.top).shadow
        assert shadow.geometry.area == pytest.approx(cast.area(), rel=3e-3)
