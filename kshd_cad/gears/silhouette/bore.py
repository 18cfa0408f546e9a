"""Finds the axis that the holes in a silhouette mark."""

from collections.abc import Sequence

import numpy as np
import shapely

from kshd_cad.geometry.plane import Points

_RIM_POINTS = 120
_ROUND = 0.01  # of a hole's radius, by which most of its rim may miss a circle
_SAME = 0.03  # of their size, by which the holes of a bolt circle and their distances may differ
_FEWEST_BOLTS = 3
_LARGER = 1.5  # times the area of every other round hole, that a bore has among them


def marked_axis(holes: Sequence[shapely.Polygon], middle: complex) -> complex | None:
    """The centre of the only hole, of a bolt circle, or of a bore that stands out; else None.

    The holes come with the largest first. `middle` is the silhouette's centroid.
    """
    circles = [_circle(hole) for hole in holes]
    centers, areas = np.array([center for center, _ in circles]), shapely.area(holes)
    if len(holes) < 2:
        return complex(centers[0]) if holes else None
    for is_alike in (np.abs(areas - area) < 2 * _SAME * area for area in areas):
        for group in (is_alike, is_alike & (np.abs(centers - centers[is_alike].mean()) > np.sqrt(areas))):
            if (axis := _pattern_center(centers[group], centers[~group])) is not None:
                return axis
    rounds = [number for number, (_, miss) in enumerate(circles) if miss < 2 * _ROUND]
    if not rounds:
        return None
    bore, *others = rounds
    stands_out = all(
        areas[bore] > _LARGER * areas[other] and abs(centers[bore] - middle) < abs(centers[other] - middle)
        for other in others
    )
    return complex(centers[bore]) if stands_out else None


def _pattern_center(bolts: Points, others: Points) -> complex | None:
    """The centre of like holes that lie evenly round it. Two are enough if another hole lies there."""
    if len(bolts) < 2:
        return None
    center = complex(bolts.mean())
    radii = np.abs(bolts - center)
    if np.ptp(radii) > _SAME * radii.max():
        return None
    bores = others[np.abs(others - center) < _SAME * radii.max()]
    if bores.size:
        return complex(bores[0])
    return center if len(bolts) >= _FEWEST_BOLTS else None


def _circle(hole: shapely.Polygon) -> tuple[complex, float]:
    """The centre of the circle that most of the rim lies on, and by what share of its radius that misses it.

    A flat leaves the enclosing circle as it was, and a keyway the inscribed one. Both shift the centroid.
    """
    shares = np.arange(_RIM_POINTS) / _RIM_POINTS
    rim = shapely.get_coordinates(shapely.line_interpolate_point(hole.exterior, shares, normalized=True)) @ [1, 1j]
    places = [hole.centroid, shapely.minimum_bounding_circle(hole).centroid, shapely.maximum_inscribed_circle(hole)]
    centers = [complex(*place.coords[0]) for place in places]
    radii = np.abs(rim - np.array(centers)[:, None])
    misses = np.median(np.abs(radii / np.median(radii, axis=1, keepdims=True) - 1), axis=1)
    best = misses.argmin() if misses.min() < min(_ROUND, misses[0] / 2) else 0
    return centers[best], float(misses[best])
