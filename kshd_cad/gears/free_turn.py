"""Tells how far a gear can turn until its outline meets a point.

A point keeps its radius when the gear turns. So the answer is the angle from the point to the
outline at that same radius, which needs no search along the outline. For this the outline is split
into *walls*: stretches on which the radius only rises or only falls. On a wall the angle is a
function of the radius.
"""

import numpy as np

from kshd_cad.geometry.plane import TURN, Array, Points, spread

RADIUS_DIGITS = 5  # radii in mm are rounded to so many digits, which makes round tips and roots exactly level
_BAND_STRIDE = 32.0  # keeps the keys of two bands apart: it is more than the three turns that a band's keys cover
_EQUALLY_NEAR = 1e-5  # relative: the two sides of a thin spike are as near as each other, but for rounding
_SENSES = np.array([[1], [-1]])  # rising walls, which a clockwise turn leads with, and then falling ones


class Walls:
    """The walls of a closed polygon `(n,)` that has its material on its left.

    Its radii are split into *bands*, at most `band_height` mm high, so that no wall starts or ends
    within a band. The walls of a band then stand in a fixed order round the axis, and the nearest one
    is found by bisection.
    """

    def __init__(self, points: Points, band_height: float) -> None:
        radii = np.round(np.abs(points), RADIUS_DIGITS)
        slopes = np.sign(np.roll(radii, -1) - radii).astype(int)
        # Start where the slope changes, so that no wall is split by the ends of the arrays.
        order = np.arange(len(points) + 1) + np.argmax(slopes != np.roll(slopes, 1))
        points, radii, slopes = (values.take(order, mode="wrap") for values in (points, radii, slopes))
        changes = np.concatenate([[0], np.flatnonzero(np.diff(slopes[:-1])) + 1, [len(points) - 1]])
        is_wall = slopes[changes[:-1]] != 0
        firsts, lasts = changes[:-1][is_wall], changes[1:][is_wall]
        senses = slopes[firsts]
        feet, heads = np.where(senses > 0, [firsts, lasts], [lasts, firsts])

        # All walls share one table of angle against radius, in which each has a range of keys to itself.
        walls, ranks = spread(lasts - firsts + 1)
        members = feet[walls] + senses[walls] * ranks
        self._wall_stride = radii.max() + 1
        self._keys = walls * self._wall_stride + radii[members]
        self._angles = np.unwrap(np.angle(points))[members]
        self._index_bands(radii[feet], radii[heads], senses, band_height)

    def _index_bands(self, lows: Array, highs: Array, senses: Array, band_height: float) -> None:
        """Divides every band into cells, in each of which one rising and one falling wall are the nearest."""
        self._levels = np.unique(np.concatenate([lows, highs, np.arange(lows.min(), highs.max(), band_height)]))
        bottoms, tops = np.searchsorted(self._levels, [lows, highs])
        walls, ranks = spread(tops - bottoms)
        bands = bottoms[walls] + ranks
        angles = self._angle(walls, (self._levels[bands] + self._levels[bands + 1]) / 2) % TURN
        # Every wall is listed a turn early and a turn late too, so that the nearest is found across the angle 0.
        keys = (_band_key(bands, angles) + TURN * np.arange(-1, 2)[:, None]).ravel()
        order = np.argsort(keys)
        keys, walls, bands = keys[order], np.tile(walls, 3)[order], np.tile(bands, 3)[order]
        by_sense = [np.flatnonzero(senses[walls] == sense) for sense in (1, -1)]
        midpoints = [(keys[own[1:]] + keys[own[:-1]]) / 2 for own in by_sense]
        self._cell_ends = np.sort(np.concatenate(midpoints))
        ends = np.append(self._cell_ends, np.inf)
        nearest = np.array([own[np.searchsorted(each, ends)] for own, each in zip(by_sense, midpoints, strict=True)])
        self._cell_walls, self._cell_bands = walls[nearest], bands[nearest]

    def _angle(self, walls: Array, radii: Array) -> Array:
        return np.interp(walls * self._wall_stride + radii, self._keys, self._angles)

    def gaps(self, radii: Array, angles: Array) -> tuple[Array, Array]:
        """How far the gear turns until it meets each of the points `(n,)`, and the number of the wall that meets it.

        Both results are `(2, n)`, for the gear turned clockwise and counter-clockwise. A gap is in
        radians. It is negative for a point inside the material, and infinite if no wall would meet it.
        """
        bands = np.searchsorted(self._levels, radii) - 1
        cells = np.searchsorted(self._cell_ends, _band_key(bands, np.where(angles < 0, angles + TURN, angles)))
        walls = self._cell_walls.take(cells, axis=1)
        gaps = _SENSES * (self._angle(walls, radii) - angles)
        gaps -= TURN * np.round(gaps / TURN)
        gaps[self._cell_bands.take(cells, axis=1) != bands] = np.inf
        # A point behind a wall, yet no nearer to it than to an opposite one, is merely on the far side of a tooth.
        return np.where(-gaps > np.abs(gaps[::-1]) * (1 - _EQUALLY_NEAR), np.inf, gaps), walls


def _band_key(bands: Array, angles: Array) -> Array:
    """One number that sorts by band first, and within a band by angle."""
    return bands * _BAND_STRIDE + angles
