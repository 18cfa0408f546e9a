"""How deep two bodies lie in each other."""

import numpy as np
import pytest
from manifold3d import Manifold

from kshd_cad.checks.body import Body
from kshd_cad.checks.depth import overlap_depth
from kshd_cad.geometry.triangle_mesh import Mesh


@pytest.mark.parametrize("depth", [0.01, 0.1])
def test_a_sharp_point_is_not_taken_for_a_film(depth):
    """The cone has a point of 10°, and the block lies askew, so that no box round them is thin."""
    cone = Manifold.cylinder(10, 0, 10 * np.tan(np.radians(5)), 32).translate((5, 5, 10 - depth))
    first, second = (
        Body("", Mesh.of(each.rotate((20, 30, 0))), np.eye(4)) for each in (Manifold.cube((10,) * 3), cone)
    )
    assert overlap_depth(first, second) == pytest.approx(depth, abs=1e-3)
