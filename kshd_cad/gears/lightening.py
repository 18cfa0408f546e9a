"""Lightening holes between a gear's hub and its rim."""

import numpy as np
import shapely

from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.plane import Outline, polar, xy

_SMALLEST_HOLE = 3.0  # mm: a smaller lightening hole saves nothing
_HOLE_PLACES = 80  # tried along each ray
_HOLE_TOLERANCE = 0.02  # mm to which the teeth are followed when holes are placed


def lightening_holes(count: int, sections: list[Outline], inner: float, web: float) -> list[Outline]:
    """On each of `count` rays, the largest hole outside the radius `inner` that leaves a `web` to the teeth.

    A ray whose hole would be tiny gets none.
    """
    rings = [shapely.LinearRing(xy(outline.polyline(_HOLE_TOLERANCE))) for outline in sections]
    walls, inside = shapely.MultiLineString(rings), shapely.Polygon(rings[0])
    shapely.prepare(inside)
    distances = np.linspace(inner, sections[0].radii()[1], _HOLE_PLACES)
    to_boss = distances - inner
    to_next_hole = distances * np.sin(np.pi / max(count, 2))  # as far as the line half way between their rays
    holes = []
    for angle in np.pi * (2 * np.arange(count) + 1) / count:
        points = shapely.points(xy(distances * np.exp(1j * angle)))
        to_teeth = np.where(shapely.contains(inside, points), shapely.distance(walls, points), 0)
        radii = np.minimum.reduce([to_teeth - web, to_boss - web / 2, to_next_hole - web / 2])
        if 2 * radii.max() >= _SMALLEST_HOLE:
            holes.append(circle(2 * radii.max(), polar(distances[radii.argmax()], angle)))
    return holes
