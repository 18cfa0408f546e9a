"""What a gear is besides its teeth."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import shapely

from kshd_cad.geometry.plane import TURN, Array, Outline, Points, xy
from kshd_cad.mechanics.materials import Material

_THINNEST = 0.02  # of the face width: what is left where pockets from both sides meet, so that no element is void
_SAME_PLACE = 0.03  # mm: more than the chords of a part's mesh stray
_CHORD = 0.005  # mm


class Layer(NamedTuple):
    """A region in which a gear is thicker than its teeth by `height` mm, as at a hub, or thinner, as in a pocket."""

    region: shapely.Geometry
    height: float


@dataclass(frozen=True, eq=False)
class Body:
    """A gear's body, in the frame of its teeth. All outlines run counter-clockwise, and lengths are in mm.

    A gear with no `held` hole is held by its `rim` if it is a ring, and else in its solid middle.
    """

    material: Material
    width: float  # of the teeth
    held: tuple[Outline, ...] = ()  # holes that a shaft, a key or a bolt fills
    free: tuple[Outline, ...] = ()  # empty holes
    rim: Outline | None = None  # the outside of a ring
    layers: tuple[Layer, ...] = ()

    def thickness(self, points: Points) -> Array:
        """The thickness in mm at each of the `points`. A hub counts up to one more face width, as load spreads no
        further along it."""
        total = np.full(points.shape, float(self.width))
        for region, height in self.layers:
            total += np.where(shapely.contains_xy(region, points.real, points.imag), height, 0)
        return np.clip(total, _THINNEST * self.width, 2 * self.width)

    def unlike_lobes(self, lobes: int) -> int:
        """After how many of the gear's `lobes` this body repeats. A keyway makes them all differ."""
        outlines = [*self.held, *self.free]
        if self.rim:
            outlines.append(self.rim)
        borders = [shapely.LinearRing(xy(outline.polyline(_CHORD))) for outline in outlines]
        drawing = shapely.GeometryCollection([*borders, *(layer.region.boundary for layer in self.layers)])
        shapely.prepare(drawing)
        points = shapely.get_coordinates(drawing) @ [1, 1j]
        for count in range(1, lobes):
            if lobes % count == 0:
                turned = shapely.points(xy(points * np.exp(1j * TURN * count / lobes)))
                if shapely.dwithin(drawing, turned, _SAME_PLACE).all():
                    return count
        return lobes
