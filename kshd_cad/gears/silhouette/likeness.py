"""How near a pitch curve comes to the silhouette that it stands for. Both are polygons `(n,)`."""

import numpy as np
import shapely

from kshd_cad.geometry.plane import Points, xy

_DEPARTURE_STEPS = 2000  # round each polygon, at which its distance from the other is taken


def centroid(polygon: Points) -> complex:
    """The centre of the polygon's area."""
    return complex(*shapely.Polygon(xy(polygon)).centroid.coords[0])


def likeness(curve: Points, silhouette: Points) -> float:
    """The area that both cover over the area that either does, once they have the same area and centroid."""
    shapes = []
    for polygon in (curve, silhouette):
        size = np.sqrt(shapely.Polygon(xy(polygon)).area)
        shapes.append(shapely.make_valid(shapely.Polygon(xy((polygon - centroid(polygon)) / size))))
    shared = shapely.intersection(*shapes).area
    return float(shared / (2 - shared))


def largest_departure(curve: Points, silhouette: Points) -> tuple[float, complex]:
    """The furthest that a point of either lies from the other as they stand, and that point."""
    rings = [shapely.LinearRing(xy(polygon)) for polygon in (curve, silhouette)]
    departures = []
    for ring, other in (rings, rings[::-1]):
        points = shapely.get_coordinates(shapely.segmentize(ring, ring.length / _DEPARTURE_STEPS))
        corners = shapely.get_coordinates(other)
        tree = shapely.STRtree(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)))
        distances = tree.query_nearest(shapely.points(points), return_distance=True, all_matches=False)[1]
        departures.append((float(distances.max()), complex(*points[distances.argmax()])))
    return max(departures, key=lambda each: each[0])
