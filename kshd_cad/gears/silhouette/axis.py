"""Chooses the axis about which a pitch curve can follow a silhouette best."""

import numpy as np
import shapely

from kshd_cad.gears.silhouette.fit import Fit, Pairing
from kshd_cad.gears.silhouette.likeness import centroid, likeness
from kshd_cad.gears.silhouette.polar import polar_radii
from kshd_cad.geometry.plane import TURN, Points, xy

_SAMPLES, _PASSES = 96, 2  # of the rough fits by which axes are compared
_DETAIL = 0.004  # of the silhouette's size: what is finer does not bear on the choice
_FIRST_STEP = 0.15  # of that size
_ROUNDS, _DIRECTIONS = 5, 4
_WORTH_MOVING = 0.002  # of likeness: for less the axis stays where it is, since a gear runs best about its centroid


def choose_axis(silhouette: Points, pairing: Pairing) -> complex:
    """The centroid, or a point from which the fit is clearly more like the silhouette.

    The search starts there or in the middle of the thickest part. It steps to the best of a few points round it,
    and halves its step when none is better.
    """
    shape = shapely.Polygon(xy(silhouette))
    size = np.sqrt(shape.area)
    shape = shape.simplify(_DETAIL * size)
    rough = shapely.get_coordinates(shape.exterior)[:-1] @ [1, 1j]

    def score(axis: complex) -> float:
        if not shapely.contains_xy(shape, axis.real, axis.imag):
            return 0
        fit = Fit.of(polar_radii(rough, axis, _SAMPLES), 1, pairing, _PASSES)
        return likeness(fit.points(2 * _SAMPLES), rough)

    center = centroid(silhouette)
    at_center = score(center)
    if at_center > 1 - _WORTH_MOVING:
        return center
    thickest = complex(*shapely.maximum_inscribed_circle(shape).coords[0])
    scores = {center: at_center, thickest: score(thickest)}
    best, step = max(scores, key=scores.__getitem__), _FIRST_STEP * size
    for number in range(_ROUNDS):
        around = best + step * np.exp(1j * TURN * (np.arange(_DIRECTIONS) + number / 2) / _DIRECTIONS)
        scores |= {complex(axis): score(axis) for axis in around}
        if max(scores.values()) == scores[best]:
            step /= 2
        best = max(scores, key=scores.__getitem__)
    return best if scores[best] > at_center + _WORTH_MOVING else center
