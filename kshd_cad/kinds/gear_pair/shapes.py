"""The shape that a design wants its driver to have, and the first pitch curve that is fitted to it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import lru_cache
from math import gcd

import numpy as np
import shapely

from kshd_cad._errors import Refusal, Remedy
from kshd_cad.gears.errors import LawFault
from kshd_cad.gears.silhouette.axis import choose_axis
from kshd_cad.gears.silhouette.bore import marked_axis
from kshd_cad.gears.silhouette.fit import Fit, Pairing
from kshd_cad.gears.silhouette.likeness import centroid, likeness
from kshd_cad.gears.silhouette.polar import asymmetry, polar_radii
from kshd_cad.geometry.plane import TURN, Array, Points, xy
from kshd_cad.geometry.sampled import Function
from kshd_cad.inputs.drawing.file import DrawingFile
from kshd_cad.inputs.drawing.points import POLAR
from kshd_cad.inputs.drawing.read import Drawing, read_drawing
from kshd_cad.inputs.schema import FEWEST_TEETH, TableFile
from kshd_cad.kinds.gear_pair.design import OTHER_PRESSURE_ANGLE, POLYGONS, Design

_SAMPLES_PER_TOOTH, _SAMPLE_RANGE = 6, (192, 480)  # of a fit, round the whole gear
_RADIUS_SAMPLES = 5040  # of a pitch radius: with so many divisors, the corners of most polygons fall on them
_MOST_LOBES = 24  # that a shape is searched for
_SYMMETRIC = 0.002  # of its area: a shape that repeats this well is made to repeat exactly
_ALMOST_SYMMETRIC = 0.03  # the same, if the tooth counts need it to repeat
_COUNTS_PROPOSED = 3
_COMPARED_POINTS = 720


@dataclass(frozen=True, eq=False)
class Shape:
    """A silhouette and the pitch curve that stands for it, both about the driver's axis and in one unit."""

    rim: Points
    fit: Fit
    unit: float | None  # in mm, if the silhouette has a size
    drawing: Drawing | None = None
    axis: complex = 0j  # in the drawing

    @property
    def likeness(self) -> float:
        """How like the silhouette the pitch curve is, from 0 to 1."""
        return likeness(self.fit.points(_COMPARED_POINTS), self.rim)

    def mesh_radius(self, driver_angles: Array) -> Array:
        """The pitch radius at the mesh, in mm if it has a size."""
        return (self.unit or 1) * self.fit.radius(_polar_angles(driver_angles, self.fit.pairing.internal))

    def tightened(self, driver_angles: Array) -> Shape:
        """The shape with a gentler pitch curve where it meshes at these angles, or all round if there are none."""
        return replace(self, fit=self.fit.tightened(_polar_angles(driver_angles, self.fit.pairing.internal)))


def _polar_angles(driver_angles: Array, internal: bool) -> Array:
    """The driver turns counter-clockwise, so its polar angles pass the mesh in falling order. A ring's is on -X."""
    return (np.pi if internal else 0) - driver_angles


def drawn_shape(design: Design, axis: complex | None = None) -> Shape:
    """The shape of a design that has an outline or a polygon for its law, about `law.axis`, this or the best."""
    law = design.law
    if not law.outline:
        sides = POLYGONS[str(law.preset)]
        return _fitted(design, np.exp(1j * TURN * np.arange(sides) / sides), 0j, None)
    drawing = _drawing(law.outline)
    if law.axis:
        axis = complex(law.axis[0], -law.axis[1] if drawing.counts_down else law.axis[1])
        if not shapely.contains_xy(shapely.Polygon(xy(drawing.rim)), axis.real, axis.imag):
            reason = f"lies outside the shape, whose centroid is at {drawing.place(centroid(drawing.rim))}"
            raise Refusal.proposing("law.axis", reason, None)
    return replace(_fitted(design, drawing.rim, axis, drawing.unit), drawing=drawing)


def drawn_axis(design: Design) -> complex | None:
    """The axis that the holes in the design's drawing mark, if the design leaves it open."""
    if not design.law.outline or design.law.axis:
        return None
    drawing = _drawing(design.law.outline)
    return marked_axis(drawing.holes, centroid(drawing.rim))


def shape_of_radius(design: Design, radius: Function) -> Shape:
    """The shape that this pitch radius at the mesh, in mm, draws."""
    angles = -TURN * np.arange(_RADIUS_SAMPLES) / _RADIUS_SAMPLES % TURN
    return _fitted(design, radius(angles) * np.exp(1j * _polar_angles(angles, design.gears.internal)), 0j, 1.0)


def _drawing(file: DrawingFile) -> Drawing:
    try:
        return read_drawing(f"law.outline ({file.name})", file)
    except Refusal as error:
        if error.cause != POLAR:
            raise
        moved: Remedy = {"law.radius_table": TableFile(file.name, file.data.decode()), "law.outline": None}
        raise Refusal(error.key, f"{error.reason}; the key for radii is law.radius_table", proposals=[moved]) from None


def _fitted(design: Design, rim: Points, axis: complex | None, unit: float | None) -> Shape:
    gears = design.gears
    angle = np.arctan(np.tan(np.radians(gears.pressure_angle or OTHER_PRESSURE_ANGLE)) / gears.module_share)
    pairing = Pairing(gears.driver_teeth, gears.driven_teeth or gears.driver_teeth, gears.internal, float(angle))
    if pairing.internal and pairing.driven_teeth <= pairing.driver_teeth:
        raise Refusal(
            "gears.driven_teeth", "a ring needs more teeth than its pinion", cause=LawFault.RING_TOO_FEW_TEETH
        )
    center = centroid(rim) if axis is None else axis
    lobes = _lobes(rim, center, pairing)
    if axis is None:
        axis = center if lobes > 1 else _best_axis(rim.tobytes(), pairing)
    samples = int(np.clip(_SAMPLES_PER_TOOTH * pairing.driver_teeth, *_SAMPLE_RANGE))
    radii = polar_radii(rim, axis, lobes * -(-samples // lobes))
    return Shape(rim - axis, Fit.of(radii, lobes, pairing), unit, axis=axis)


@lru_cache(maxsize=1)  # the adviser asks for one design's pitch curves many times
def _best_axis(rim: bytes, pairing: Pairing) -> complex:
    return choose_axis(np.frombuffer(rim, complex), pairing)


def _lobes(rim: Points, axis: complex, pairing: Pairing) -> int:
    """How often the pitch curve is to repeat: as the shape does, and at least as the tooth counts need."""
    driver, driven = pairing.driver_teeth, pairing.driven_teeth
    needed = driver // gcd(driver, driven)
    own = [count for count in range(1, _MOST_LOBES + 1) if asymmetry(rim, axis, count) < _SYMMETRIC]
    if asymmetry(rim, axis, needed) > _ALMOST_SYMMETRIC:
        step = driver // gcd(driver, max(own))
        counts = [count for count in range(step, driven + driver + step, step) if count >= FEWEST_TEETH]
        counts.sort(key=lambda count: abs(count - driven))
        raise Refusal(
            "gears.driven_teeth",
            f"with {driver}:{driven} teeth the shape must repeat every {360 / needed:.4g}° about its axis, "
            "and it does not",
            proposals=[{"gears.driven_teeth": count} for count in counts[:_COUNTS_PROPOSED]],
        )
    return max([needed, *(count for count in own if count % needed == 0)])
