"""Flat frames of straight bars, with every corner rounded in the outline, where it costs the kernel no boolean."""

from collections.abc import Iterable, Sequence

import numpy as np
import shapely

from kshd_cad.geometry.outlines import rounded
from kshd_cad.geometry.plane import Outline, xy
from kshd_cad.geometry.shape import Prism

_LEAST_JOG = 0.2  # mm: a smaller step in an outline is smoothed away


def bars(points: Sequence[complex], half_width: float, ends: str = "flat") -> shapely.Polygon:
    """Bars from each point to the next. `square` ends run on past their points by half the width."""
    path = shapely.LineString(xy(np.array(points, complex)))
    return path.buffer(half_width, cap_style=ends, join_style="mitre")


def hull(points: Sequence[complex]) -> shapely.Polygon:
    return shapely.MultiPoint(xy(np.array(points, complex))).convex_hull


def flare(center: complex, way: complex, radius: float, half_width: float, size: float) -> shapely.Polygon:
    """The widening by `size`, on each side, of a bar that leaves a round boss this `way`. It ends inside the boss."""
    inside = radius - size / 2
    wide = min(half_width + 1.2 * size, 0.9 * inside)
    side = [complex(np.sqrt(radius**2 - half_width**2) + size, half_width), complex(np.sqrt(inside**2 - wide**2), wide)]
    return hull([center + way / abs(way) * point for point in (0, *side, *np.conj(side))])


def frame(pieces: Iterable[shapely.Polygon], fillet: float, height: float, holes: Sequence[Outline] = ()) -> Prism:
    """The union of the pieces, raised from z = 0. A window too small for its fillets is filled."""
    whole = shapely.union_all(list(pieces)).simplify(_LEAST_JOG)
    windows = [ring for ring in whole.interiors if not shapely.Polygon(ring).buffer(-fillet).is_empty]
    outside, *insides = (_rounded(ring, fillet) for ring in (whole.exterior, *windows))
    return Prism(outside, 0, height, (*insides, *holes))


def _rounded(ring: shapely.LinearRing, fillet: float) -> Outline:
    corners = shapely.get_coordinates(ring if ring.is_ccw else ring.reverse())[:-1] @ [1, 1j]
    return rounded(list(corners), fillet)
