"""A quick search for what lies near what, by bounding boxes."""

import numpy as np
import shapely

from kshd_cad.geometry.plane import Array, bounds


class Boxes:
    """Finds the edges or triangles whose boxes lie near those of others."""

    def __init__(self, corners: Array) -> None:
        """`corners` is `(n, k, 3)`: n things of k corners each."""
        self._lows, self._highs = bounds(corners)
        self._tree = shapely.STRtree(_diagonals(self._lows, self._highs))

    def near(self, corners: Array, reach: float) -> tuple[Array, Array]:
        """Pairs of indices: into `corners`, which is `(n, k, 3)`, and into this set."""
        lows, highs = bounds(corners)
        lows, highs = lows - reach, highs + reach
        theirs, ours = self._tree.query(_diagonals(lows, highs))
        level = (lows[:, 2][theirs] < self._highs[:, 2][ours]) & (highs[:, 2][theirs] > self._lows[:, 2][ours])
        return theirs[level], ours[level]


def _diagonals(lows: Array, highs: Array) -> Array:
    """A line across each box, seen along Z. The tree looks only at bounds, and lines are quicker to make than boxes."""
    return shapely.linestrings(np.stack([lows[:, :2], highs[:, :2]], axis=1))
