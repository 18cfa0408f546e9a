"""A cam's profile under its roller, and the checks that the roller just touches it and has its lift."""

from itertools import pairwise

import numpy as np
import shapely

from kshd_cad.cams.curvature import ANGLES, PolarCurve
from kshd_cad.cams.lift import Lift
from kshd_cad.geometry.plane import TURN, Array, Outline, dot, fit, spread, xy
from kshd_cad.mechanics.limits import Check, at_most

_EDGES_PER_TURN = 12
_FOLLOWING_ERROR = 2.0  # µm
_CHORD_ERROR = 1e-4  # mm: the most by which the polygons of the path and of the outline stray from them
_FINER_FOR_LIFT = 4  # a slant magnifies the chords' error, by this much at a pressure angle of 75°


def profile(path: PolarCurve, roller_radius: float) -> Outline:
    """The outline on which a roller of this radius in mm keeps its centre on the closed `path`."""
    edges = []
    for low, high in pairwise(path.breaks):
        cuts = np.linspace(low, high, int(np.ceil((high - low) / TURN * _EDGES_PER_TURN)) + 1)
        edges += [fit(lambda angles: path.offset(angles, roller_radius), *span) for span in pairwise(cuts)]
    edges[-1] = edges[-1].sheared(0, edges[0].start - edges[-1].end)  # the gap that still counts as closed
    return Outline(tuple(edges))


def undercut_check(path: PolarCurve, outline: Outline, roller_radius: float) -> Check:
    """The most by which the distance between the path and the outline differs from the roller's radius.

    It is measured from every corner of each polygon to the whole of the other. A fault of the outline
    has corners of its own, however narrow it is, so none can hide between two places of the roller.
    """
    centers, surface = _path_polygon(path), outline.polyline(_CHORD_ERROR)
    from_path, from_surface = _shortest_lines(centers, surface), _shortest_lines(surface, centers)
    errors = 1e3 * np.abs(shapely.length(np.concatenate([from_path, from_surface])) - roller_radius)
    roller_places = np.concatenate([centers, shapely.get_coordinates(from_surface)[::2] @ [1, 1j]])
    where = f"at t = {np.degrees(np.angle(roller_places[errors.argmax()])) % 360:.1f}°"
    return at_most("undercut", errors.max(), _FOLLOWING_ERROR, "µm", where, resolution=2e3 * _CHORD_ERROR)


def lift_check(lift: Lift, start_radius: float, outline: Outline, roller_radius: float) -> Check:
    """The most by which a roller that is pushed against the outline misses the lift that the design states.

    The roller is put where it should be. What is then left between it and the outline, it must slide along its
    radius to close, and that way is the longer the more the outline slants.
    """
    angles, lifts = lift.stated
    rays = np.exp(1j * angles)
    lines = _shortest_lines((start_radius + lifts) * rays, outline.polyline(_CHORD_ERROR / _FINER_FOR_LIFT))
    normals = np.diff(shapely.get_coordinates(lines) @ [1, 1j])[::2]
    errors = 1e3 * np.abs((np.abs(normals) - roller_radius) * np.abs(normals) / dot(normals, rays))
    where = f"at t = {np.degrees(angles[errors.argmax()]) % 360:.1f}°"
    return at_most("lift_error", errors.max(), 1e3 * lift.allowed_error, "µm", where, resolution=1e3 * _CHORD_ERROR)


def _path_polygon(path: PolarCurve) -> Array:
    """`(n,)` complex points of the path, so close that no chord strays from it by more than `_CHORD_ERROR`."""
    points, tangents = path.offset(ANGLES)
    # A chord misses its arc by an eighth of its length times the arc's turn.
    sags = np.abs(np.diff(points) * np.angle(tangents[1:] / tangents[:-1])) / 8
    counts = np.floor(np.sqrt(sags / _CHORD_ERROR)).astype(int) + 1
    spans, ranks = spread(counts)
    return path.offset(ANGLES[spans] + np.diff(ANGLES)[spans] * ranks / counts[spans])[0]


def _shortest_lines(points: Array, polygon: Array) -> Array:
    """For each of the complex `points`, the Shapely line to it from the nearest place on the polygon's edge."""
    ring = shapely.LinearRing(xy(polygon))
    shapely.prepare(ring)
    return shapely.shortest_line(ring, shapely.points(xy(points)))
