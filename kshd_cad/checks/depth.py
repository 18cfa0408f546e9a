"""How deep two bodies lie in each other: the furthest that a point of one lies below the other's surface."""

import numpy as np
from manifold3d import Manifold, OpType

from kshd_cad.checks.body import Body
from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh

_RESOLUTION = 1e-3  # mm
_NUDGE = 1e-4  # mm: more than any film is thick, and too little to hide a sharp point that is 0.01 mm deep
_RELATIVE_RESOLUTION = 0.02  # a deep overlap need not be known to a micrometre
_MOST_TRIANGLES = 60  # that the search goes on with, the most promising first
_MOST_HALVINGS = 20  # each narrows a triangle by about 0.7
_CHUNK = 200  # points that are held against all nearby faces at once


def overlap_depth(first: Body, second: Body) -> float:
    """In millimetres, with both bodies where their matrices put them."""
    relative = np.linalg.solve(first.matrix, second.matrix)
    shared = first.mesh.manifold ^ second.mesh.manifold.transform(np.ascontiguousarray(relative[:3]))
    pieces = [piece for piece in shared.decompose() if not _is_film(piece)]
    if not pieces:
        return 0.0
    # Bodies that coincide have no surface inside each other, so the mean thickness of what they share counts too.
    depth = max(2 * piece.volume() / piece.surface_area() for piece in pieces)
    triangles = np.concatenate([Mesh.of(piece).triangles for piece in pieces])
    for surface in (first.mesh.triangles, second.mesh.moved(relative).triangles):
        depth = _furthest(triangles, surface, depth)
    return depth


def _is_film(piece: Manifold) -> bool:
    """Faces that touch leave films as thick as the rounding of an STL file. A film misses itself if it is nudged."""
    if np.ptp(np.reshape(piece.bounding_box(), (2, 3)), axis=0).min() <= _RESOLUTION:
        return True
    nudged = [piece.translate(tuple(_NUDGE * way)) for way in np.eye(3)]
    return bool(Manifold.batch_boolean([piece, *nudged], OpType.Intersect).is_empty())


def _furthest(triangles: Array, surface: Array, least: float) -> float:
    """The greatest distance of any point of `triangles` from `surface`, or `least` if that is more.

    Both are `(n, 3, 3)`. Every corner is measured, and that is where the answer lies unless two edges cross.
    For that case, the triangles that may hold a point further off are halved.
    """
    for _ in range(_MOST_HALVINGS):
        probes = np.concatenate([triangles, triangles.mean(axis=1, keepdims=True)], axis=1)
        distances, faces = nearest_faces(probes.reshape(-1, 3), surface)
        least = max(least, float(distances.max()))
        # The distance from one face is convex, so over a triangle it is greatest at a corner.
        facing = surface[faces.reshape(-1, 4)]
        bounds = _distances(triangles[:, None], facing[:, :, None]).max(axis=2).min(axis=1)
        order = np.argsort(-bounds)[:_MOST_TRIANGLES]
        kept = order[bounds[order] > least + max(_RESOLUTION, _RELATIVE_RESOLUTION * least)]
        if not len(kept):
            break
        triangles = _halved(triangles[kept])
    return least


def _halved(triangles: Array) -> Array:
    """Each triangle cut in two across its longest side."""
    longest = np.linalg.norm(np.roll(triangles, -1, axis=1) - triangles, axis=2).argmax(axis=1)
    start, end, apex = (triangles[np.arange(len(triangles)), (longest + k) % 3] for k in range(3))
    middle = (start + end) / 2
    return np.concatenate([np.stack([start, middle, apex], axis=1), np.stack([middle, end, apex], axis=1)])


def nearest_faces(points: Array, surface: Array) -> tuple[Array, Array]:
    """For `(n, 3)` points, the distance to the nearest of `(m, 3, 3)` triangles, and that triangle's index."""
    from scipy.spatial import cKDTree

    points, copies = np.unique(points, axis=0, return_inverse=True)
    lows, highs = surface.min(axis=1), surface.max(axis=1)
    # Any vertex gives a first distance, and only faces whose boxes are nearer than that need a look.
    reaches = cKDTree(surface.reshape(-1, 3)).query(points)[0] + _RESOLUTION
    distances, faces = np.empty(len(points)), np.empty(len(points), int)
    for start in range(0, len(points), _CHUNK):
        own, reach = points[start : start + _CHUNK], reaches[start : start + _CHUNK]
        near = np.flatnonzero(((lows < own.max(axis=0) + reach.max()) & (highs > own.min(axis=0) - reach.max())).all(1))
        outside = np.maximum(np.maximum(lows[near] - own[:, None], own[:, None] - highs[near]), 0)
        rows, columns = np.nonzero((outside**2).sum(axis=2) < reach[:, None] ** 2)
        table = np.full((len(own), len(near)), np.inf)
        table[rows, columns] = _distances(own[rows], surface[near[columns]])
        distances[start : start + _CHUNK], faces[start : start + _CHUNK] = table.min(1), near[table.argmin(1)]
    return distances[copies.ravel()], faces[copies.ravel()]


def _distances(points: Array, triangles: Array) -> Array:
    """From `(..., 3)` points to `(..., 3, 3)` triangles, broadcast against each other."""
    from trimesh.triangles import closest_point  # slow to import, and a sound machine seldom gets here

    shape = np.broadcast_shapes(points.shape[:-1], triangles.shape[:-2])
    points = np.broadcast_to(points, (*shape, 3)).reshape(-1, 3)
    with np.errstate(invalid="ignore", divide="ignore"):
        closest = closest_point(np.broadcast_to(triangles, (*shape, 3, 3)).reshape(-1, 3, 3), points)
    # A triangle without area has no closest point, and its neighbours answer for it.
    return np.nan_to_num(np.linalg.norm(closest - points, axis=1), nan=np.inf).reshape(shape)
