"""A silhouette with the pitch curve that is fitted to it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import shapely

from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.gears.silhouette.fit import Fit, Pairing
from kshd_cad.gears.silhouette.likeness import largest_departure, likeness
from kshd_cad.gears.silhouette.polar import polar_radii
from kshd_cad.geometry.plane import Array, Points, xy

CHORD_TOLERANCE = 1e-3  # modules, of the polygons that are compared with a finished gear
_SAMPLES_PER_TOOTH, _SAMPLE_RANGE = 6, (192, 480)  # of a fit, round the whole gear
_COMPARED_POINTS = 720


class Comparison(NamedTuple):
    """A finished driver's pitch curve against its silhouette. Both are polygons in mm."""

    pitch_curve: Points
    rim: Points
    likeness: float
    departure: float  # the greatest distance between them
    place: complex  # where that is


@dataclass(frozen=True, eq=False)
class Shape:
    """A silhouette and the pitch curve that stands for it, both about the driver's axis and in one unit."""

    rim: Points
    fit: Fit
    unit: float | None  # in mm, if the silhouette has a size
    axis: complex  # in the coordinates in which the silhouette was given

    @classmethod
    def fitted(cls, rim: Points, axis: complex, unit: float | None, lobes: int, pairing: Pairing) -> Shape:
        """The first fit of a pitch curve with so many equal lobes."""
        samples = int(np.clip(_SAMPLES_PER_TOOTH * pairing.driver_teeth, *_SAMPLE_RANGE))
        radii = polar_radii(rim, axis, lobes * int(np.ceil(samples / lobes)))
        return cls(rim - axis, Fit.of(radii, lobes, pairing), unit, axis)

    @property
    def room(self) -> float:
        """The distance from the axis to the silhouette, in modules."""
        rim = shapely.LinearRing(xy(self.rim))
        return rim.distance(shapely.Point(0, 0)) / (rim.length / (np.pi * self.fit.pairing.driver_teeth))

    @property
    def likeness(self) -> float:
        """How like the silhouette the pitch curve is, from 0 to 1."""
        return likeness(self.fit.points(_COMPARED_POINTS), self.rim)

    def mesh_radius(self, driver_angles: Array) -> Array:
        """The pitch radius at the mesh, in mm if it has a size."""
        return (self.unit or 1) * self.fit.radius(polar_angles(driver_angles, self.fit.pairing.internal))

    def tightened(self, driver_angles: Array) -> Shape:
        """The shape with a gentler pitch curve where it meshes at these angles, or all round if there are none."""
        return replace(self, fit=self.fit.tightened(polar_angles(driver_angles, self.fit.pairing.internal)))

    def compared(self, curves: PitchCurves) -> Comparison:
        """Holds the driver's pitch curve against the silhouette, scaled as that was."""
        ratio = curves.law.speed_ratio(np.zeros(1))[0]
        first_radius = curves.center_distance * ratio / (1 - curves.law.sense * ratio)
        rim = self.rim * (self.unit or 1) * first_radius / self.mesh_radius(np.zeros(1))[0]
        pitch_curve = curves.driver.outline().polyline(CHORD_TOLERANCE * curves.module)
        return Comparison(pitch_curve, rim, likeness(pitch_curve, rim), *largest_departure(pitch_curve, rim))


def polar_angles(driver_angles: Array, internal: bool) -> Array:
    """The driver turns counter-clockwise, so its polar angles pass the mesh in falling order. A ring's is on -X."""
    return (np.pi if internal else 0) - driver_angles
