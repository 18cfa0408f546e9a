"""The swept distance: how close two plane regions come while one moves past the other. No pose is stepped over.

Two regions that are apart at first can only meet where a corner of one reaches the other. So each
corner is followed along its path, as seen from the other region. A stretch of that path is a chord,
from which it deviates by a known sagitta, here its *stray*. Stretches that cannot come near are dropped,
and the rest are halved until the stray no longer matters.
"""

from typing import NamedTuple

import numpy as np
import shapely

from kshd_cad.checks.track import Track
from kshd_cad.geometry.plane import Array, dot, spread, xy
from kshd_cad.geometry.region import Region, points_of

RESOLUTION = 2e-3  # mm: a distance is found to within this, and errs on the small side
LEAST_DEPTH = 8e-3  # mm: the facets of flanks that only touch cut into each other by up to this
_GROUP = 12  # corners in a row that are first followed together, as one disc
_MEASURED = 40  # chords whose distance is taken in each round but the last
_FIRST_STRAY = 1.0  # mm: the search starts with the longest stretches that stray less than this
_DEPTH_GROWTH = (4, 2, 1.3, 1.1, 1.03)  # each factor is tried for as long as the regions still meet
_SHORTEST_CHORD = 1e-6  # mm: Shapely finds nothing near a line that has no length
_IN_STEP = 1e-3  # mm by which two gears may leave their ratio and still repeat with every tooth


class Approach(NamedTuple):
    distance: float  # mm; 0 where two things touch or overlap
    pose: float  # where on the track they are nearest, counted in steps


def meet(fixed: Region, moving: Region, track: Track, pose: int) -> bool:
    """Whether the regions touch or overlap at one pose."""
    if fixed.is_empty or moving.is_empty:
        return False
    if moving.circle[1] > fixed.circle[1]:  # it is the smaller one that is worth moving
        return meet(moving, fixed, track.inverse, pose)
    center, radius = moving.circle
    center = complex(track.place(center, pose))
    if abs(center - fixed.circle[0]) > fixed.circle[1] + radius or fixed.is_beyond(center, radius):
        return False
    return bool(fixed.geometry.intersects(track.placed(moving.geometry, pose)))


def nearest(fixed: Region, moving: Region, track: Track, reach: float) -> Approach | None:
    """The closest that `moving` comes to `fixed` on its track; None if that is not under `reach`."""
    if fixed.is_empty or moving.is_empty:
        return None
    if track.pivot is not None:
        # A body that spins stays within rings about its pivot, and if it turns right round it fills them.
        ours, theirs = fixed.radial_spans(complex(track.place(track.pivot, 0))), moving.radial_spans(track.pivot)
        gap = float(np.maximum(ours[:, None, 0] - theirs[:, 1], theirs[:, 0] - ours[:, None, 1]).min())
        if gap >= reach:
            return None
        if gap > RESOLUTION and track.turns_right_round:
            return Approach(gap, _facing_pose(fixed, moving, track))
    center, radius = moving.circle
    if np.abs(track.place(center) - fixed.circle[0]).min() > fixed.circle[1] + radius + reach + _FIRST_STRAY:
        return None
    if meet(fixed, moving, track, 0):
        return Approach(0.0, 0)
    found = None
    for region, corners, way in ((fixed, moving.corners, track), (moving, fixed.corners, track.inverse)):
        if reach > 0 and (closer := _nearest_corner(region, corners, way, reach)):
            found, reach = closer, closer.distance
    return found


def deepest(fixed: Region, moving: Region, track: Track, beyond: float) -> float | None:
    """The pose at which one region reaches furthest into the other; None if never by more than `beyond`."""
    track = one_pitch(fixed, moving, track)

    def meeting(depth: float) -> Approach | None:
        return nearest(fixed.shrunk(depth), moving, track, RESOLUTION) or nearest(
            fixed, moving.shrunk(depth), track, RESOLUTION
        )

    depth = max(beyond, LEAST_DEPTH)
    if not (found := meeting(depth)):
        return None
    for factor in _DEPTH_GROWTH:
        while deeper := meeting(depth * factor):
            found, depth = deeper, depth * factor
    return found.pose


def one_pitch(fixed: Region, moving: Region, track: Track) -> Track:
    """For round gears that keep their ratio, the first pitch of the track, which the rest repeats. Else all of it."""
    if fixed.is_empty or moving.is_empty or np.ptp(np.abs(track.shifts)) > _IN_STEP or abs(track.shifts[0]) < _IN_STEP:
        return track
    teeth = (
        fixed.symmetry(complex(track.place(moving.corners[0], 0))),
        moving.symmetry(complex(track.inverse.place(fixed.corners[0], 0))),
    )
    # The number of teeth that have passed the line of centres, on each gear.
    ours, theirs = (
        count * np.cumsum(np.angle(way.shifts[1:] / way.shifts[:-1])) / (2 * np.pi)
        for count, way in zip(teeth, (track, track.inverse), strict=True)
    )
    pitch = 2 * np.pi * np.abs(fixed.corners).max() / teeth[0]
    slip = min(np.abs(ours - theirs).max(), np.abs(ours + theirs).max()) * pitch
    if slip > _IN_STEP or np.abs(ours).max() < 1:
        return track
    return track.first(int(np.argmax(np.abs(ours) >= 1)) + 1)


def _facing_pose(fixed: Region, moving: Region, track: Track) -> int:
    """For a body that spins, a pose at which it is about as near as it comes; only for the report."""
    poses = np.arange(0, track.steps, max(track.steps // 32, 1))
    corners = moving.corners[:: len(moving.corners) // 16 + 1]
    points = shapely.points(xy(track.place(corners, poses[:, None])))
    return int(poses[_distances(fixed, points).min(axis=1).round(2).argmin()])


def _nearest_corner(region: Region, corners: Array, track: Track, reach: float) -> Approach | None:
    radius = np.abs(corners).max()
    span = track.steps
    while span > 1 and track.stray(radius, slice(None), span).max() > _FIRST_STRAY:
        span //= 2
    points, stretches = _first_candidates(region, corners, track, span, reach)
    found, best = None, reach + RESOLUTION  # they are known to come as close as `best`
    while len(points):
        strays = track.stray(np.abs(points), stretches, span)
        kept, chords = _near_chords(region, points, track, stretches, span, best - RESOLUTION + strays)
        points, stretches, strays = points[kept], stretches[kept], strays[kept]
        if not len(points):
            break
        starts = track.place(points, stretches * span)
        if (inside := shapely.contains_xy(region.geometry, starts.real, starts.imag)).any():
            return Approach(0.0, float(stretches[inside.argmax()] * span))
        # Distances cost more than the test for nearness, so a few serve to narrow the search until its last round.
        is_last = span == 1 or strays.max() <= RESOLUTION / 2
        measured = np.arange(0, len(chords), 1 if is_last else len(chords) // _MEASURED + 1)
        distances = _distances(region, chords[measured])
        # In the last round the chords are all that is known, so their stray counts against them.
        bounds = distances - strays + RESOLUTION if is_last else distances + strays[measured]
        if bounds.min() < best:
            best, which = float(bounds.min()), measured[bounds.argmin()]
            pose = (stretches[which] + _nearest_share(region, chords[which])) * span
            found = Approach(max(best - RESOLUTION, 0.0), pose)
        if is_last or best <= RESOLUTION:
            break
        points, stretches = np.repeat(points, 2), (2 * stretches[:, None] + [0, 1]).ravel()
        span //= 2
    return found


def _first_candidates(region: Region, corners: Array, track: Track, span: int, reach: float) -> tuple[Array, Array]:
    """Corners, each with a stretch of `span` steps on which its group may come within `reach`."""
    firsts = np.arange(0, len(corners), _GROUP)
    sizes = np.diff(np.append(firsts, len(corners)))
    centers = np.add.reduceat(corners, firsts) / sizes
    radii = np.maximum.reduceat(np.abs(corners - np.repeat(centers, sizes)), firsts)
    groups, stretches = np.indices((len(firsts), track.steps // span)).reshape(2, -1)
    reaches = reach + radii[groups] + track.stray(np.abs(centers[groups]), stretches, span)
    kept = _near_chords(region, centers[groups], track, stretches, span, reaches)[0]
    owners, ranks = spread(sizes[groups[kept]])
    return corners[firsts[groups[kept]][owners] + ranks], stretches[kept][owners]


def _near_chords(
    region: Region, points: Array, track: Track, stretches: Array, span: int, reaches: Array
) -> tuple[Array, Array]:
    """The indices of the points whose chords come within their reaches of the region, and those chords."""
    starts, ends = track.place(points, stretches * span), track.place(points, (stretches + 1) * span)
    ends = np.where(np.abs(ends - starts) < _SHORTEST_CHORD, starts + _SHORTEST_CHORD, ends)
    center, radius = region.circle
    ways = ends - starts
    shares = np.clip(dot(ways, center - starts) / np.abs(ways) ** 2, 0, 1)
    kept = np.flatnonzero(np.abs(starts + shares * ways - center) < radius + reaches)
    chords = shapely.linestrings(xy(np.column_stack([starts[kept], ends[kept]])))
    near = shapely.dwithin(region.geometry, chords, reaches[kept])
    return kept[near], chords[near]


def _nearest_share(region: Region, chord: shapely.LineString) -> float:
    """How far along a chord it comes nearest to the region, from 0 to 1."""
    start, end = points_of(chord)
    nearest_point = points_of(shapely.shortest_line(region.geometry, chord))[1]
    return float(abs(nearest_point - start) / abs(end - start))


def _distances(region: Region, geometries: Array) -> Array:
    # Unlike `shapely.distance`, this uses the region's prepared index.
    return shapely.length(shapely.shortest_line(region.geometry, geometries))
