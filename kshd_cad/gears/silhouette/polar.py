"""A silhouette as seen from an axis: one radius for each direction."""

import numpy as np

from kshd_cad.geometry.plane import TURN, Array, Points, cross, spread

_RAYS_PER_SAMPLE = 8  # whose mean is taken, so that a picture's pixels and a thin limb count by their area
_SMALLEST_RADIUS = 1e-3  # of the largest: stands in where a ray meets nothing, so that it has a logarithm


def polar_radii(silhouette: Points, axis: complex, count: int) -> Array:
    """The radii `(count,)` at even steps of the polar angle, counter-clockwise from +X.

    Each is that of a wedge with as much area as the silhouette has in that direction. So a ray that leaves the
    silhouette once gives just that point, and one that also crosses a limb gives a little more.
    """
    rays = count * _RAYS_PER_SAMPLE
    starts = silhouette - axis
    ends = np.roll(starts, -1)
    offset = (_RAYS_PER_SAMPLE - 1) / 2  # so that each sample lies in the middle of its rays
    # Both edges at a corner take its ray's number from one rounding, so no ray slips between them.
    firsts = np.ceil(np.angle(starts) / TURN * rays + offset).astype(int)
    passed = (np.roll(firsts, -1) - firsts + rays // 2) % rays - rays // 2
    edges, ranks = spread(np.abs(passed))
    numbers = (np.minimum(firsts, firsts + passed)[edges] + ranks) % rays
    directions = np.exp(1j * TURN * (numbers - offset) / rays)
    across = cross(directions, (ends - starts)[edges])
    distances = np.divide(cross(starts, ends)[edges], across, out=np.zeros(len(edges)), where=across != 0)
    # A ray gains the area up to each point where it leaves, and loses that up to each point where it enters.
    squares = np.bincount(numbers, np.sign(passed[edges]) * distances**2, rays).reshape(count, -1).mean(axis=1)
    return np.sqrt(np.maximum(squares, _SMALLEST_RADIUS**2 * squares.max()))


def asymmetry(silhouette: Points, axis: complex, lobes: int, samples: int = 360) -> float:
    """The share of the silhouette's area by which it differs from the mean of its `lobes` turned copies."""
    areas = polar_radii(silhouette, axis, lobes * -(-samples // lobes)).reshape(lobes, -1) ** 2
    return float(np.abs(areas - areas.mean(axis=0)).sum() / areas.sum())
