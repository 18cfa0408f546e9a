"""A quick estimate of how a unit torque on the driver stresses finished teeth, each taken as a beam.

Teeth are rigid and frictionless, and the pairs in contact share the torque equally. `stress` is the full rating.
"""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from kshd_cad.gears.pair import GearPair
from kshd_cad.gears.tips import split_at_roots
from kshd_cad.geometry.plane import Array, Edge, Outline, Points, cross, dot, spread, xy

NOTCH_FACTOR = 2.05  # on a beam's stress: the finite elements of the walkers' finished gears ask for 1.5 to 2.03
_CONTACT_GAP = 5e-4  # modules: flanks this close share the load
_CONTACT_REACH = 6  # modules from the pitch point, beyond which no flanks touch
_MOST_MISS = 0.5  # modules by which the normal of a sample near a contact may miss the pitch point
_SAMPLE_REACH = 0.05  # modules: more than the distance between two samples of a flank
_SPANS = 96  # between the samples of each flank
_BEAM_SPANS = 12  # on each edge of a tooth that is cut into sections
_SECTIONS = 24


@dataclass(frozen=True, eq=False)
class Contacts:
    """One entry for each pair of teeth in contact at each pose, for 1 N·mm on the driver and 1 mm of width."""

    poses: Array  # (contacts,): the number of the pose
    teeth: Array  # (contacts,): the driver's tooth, counted along its outline
    forces: Array  # (contacts,) in N, normal to the flanks
    curvatures: Array  # (contacts,) in 1/mm, of both flanks together
    bending: Array  # (contacts, 2) in MPa: the root stress of the driver's tooth and of the driven one


class _SampledFlanks:
    """All the flanks of a gear as samples. Each array is `(samples,)`, and `owners` gives each sample's tooth."""

    def __init__(self, outline: Outline) -> None:
        self.teeth = split_at_roots(outline)
        owners = [number for number, tooth in enumerate(self.teeth) for edge in tooth if edge.role == "flank"]
        flanks = [edge.resampled(_SPANS) for tooth in self.teeth for edge in tooth if edge.role == "flank"]
        self.owners = np.repeat(owners, _SPANS + 1)
        self.points = np.concatenate([edge.points for edge in flanks])
        self.normals = -1j * np.concatenate([edge.tangents for edge in flanks])
        self.curvatures = np.concatenate(
            [np.gradient(np.unwrap(np.angle(edge.tangents)), edge.stations) for edge in flanks]
        )

    def bending(self, samples: Array) -> Array:
        """The greatest stress in any section of the tooth, taken as a beam, under a unit force on each sample."""
        stresses = np.zeros(len(samples))
        for number in np.unique(self.owners[samples]):
            own = self.owners[samples] == number
            centers, widths, axis = _beam(self.teeth[number])
            arms, normals = self.points[samples[own], None] - centers, self.normals[samples[own], None]
            # A rectangle's section modulus is a sixth of its width squared. Only sections below the force are bent.
            by_section = 6 * np.abs(cross(arms, normals)) / widths**2
            stresses[own] = np.where(dot(axis, arms) > 0, by_section, 0).max(axis=1)
        return NOTCH_FACTOR * stresses


def _beam(tooth: list[Edge]) -> tuple[Points, Array, complex]:
    """The centres and widths `(sections,)` of the sections in a tooth's lower half, and the direction to its tip."""
    top = next(index for index, edge in enumerate(tooth) if edge.role == "tip")
    rising = np.concatenate([edge.resampled(_BEAM_SPANS).points for edge in tooth[:top]])
    falling = np.concatenate([edge.resampled(_BEAM_SPANS).points for edge in tooth[top + 1 :]])[::-1]
    axis = tooth[top].middle - (rising[0] + falling[0]) / 2
    axis /= abs(axis)
    heights = [np.maximum.accumulate(dot(axis, side)) for side in (rising, falling)]
    base, tip = max(each[0] for each in heights), min(each[-1] for each in heights)
    levels = np.linspace(base, (base + tip) / 2, _SECTIONS)
    one, other = (np.interp(levels, each, side) for each, side in zip(heights, (rising, falling), strict=True))
    return (one + other) / 2, np.abs(one - other), axis


def contacts(pair: GearPair) -> Contacts:
    """Finds the contacts of a pair whose driver pushes, at each of its rolled poses."""
    pose, distance, module = pair.poses, pair.curves.center_distance, pair.curves.module
    outline, lag = pair.driven, pair.rolled.free_turn[:, 1]
    if pair.curves.law.internal:  # a ring has its material outside its outline, and turns the driver's way
        outline, lag = outline.reversed(), -pair.rolled.free_turn[:, 0]
    driver, driven = _SampledFlanks(pair.driver), _SampledFlanks(outline)
    driver_turns = np.exp(1j * pose.driver_angle)
    driven_turns = np.exp(1j * (pose.driven_angle + lag))
    pitch_points = pose.pitch_point / driver_turns

    # `ours` and `theirs` number the samples of the driver and of the driven gear that face each other.
    poses, ours = _aimed_samples(driver, pitch_points, module)
    placed = (driver.points[ours] * driver_turns[poses] - distance) / driven_turns[poses]
    reaches, theirs = cKDTree(xy(driven.points)).query(xy(placed), distance_upper_bound=_SAMPLE_REACH * module)
    poses, ours, placed, theirs = (values[np.isfinite(reaches)] for values in (poses, ours, placed, theirs))
    gaps = dot(driven.normals[theirs], placed - driven.points[theirs])
    loaded = _loaded(poses, driver.owners[ours], gaps, _CONTACT_GAP * module)
    poses, ours, theirs = poses[loaded], ours[loaded], theirs[loaded]

    forces = 1 / (np.bincount(poses)[poses] * cross(pitch_points[poses], driver.normals[ours]))
    bending = forces[:, None] * np.column_stack([driver.bending(ours), driven.bending(theirs)])
    return Contacts(poses, driver.owners[ours], forces, driver.curvatures[ours] + driven.curvatures[theirs], bending)


def _aimed_samples(driver: _SampledFlanks, pitch_points: Points, module: float) -> tuple[Array, Array]:
    """The poses and the samples at which a pushing flank may touch, because its normal passes near the pitch point."""
    pushing = np.flatnonzero(cross(driver.points, driver.normals) > 0)
    found = cKDTree(xy(driver.points[pushing])).query_ball_point(xy(pitch_points), _CONTACT_REACH * module)
    poses = spread(np.array([len(each) for each in found]))[0]
    samples = pushing[np.concatenate(found).astype(int)]
    misses = np.abs(cross(driver.normals[samples], pitch_points[poses] - driver.points[samples]))
    is_aimed = misses < _MOST_MISS * module
    return poses[is_aimed], samples[is_aimed]


def _loaded(poses: Array, teeth: Array, gaps: Array, contact_gap: float) -> Array:
    """Which candidates carry load: the closest of each tooth in each pose, if it is within `contact_gap` mm.

    The closest tooth of a pose always does, even across a gap that rounding has left.
    """
    order = np.lexsort((gaps, teeth, poses))
    closest = order[np.unique(np.column_stack([poses, teeth])[order], axis=0, return_index=True)[1]]
    least = np.full(poses.max() + 1, np.inf)
    np.minimum.at(least, poses[closest], gaps[closest])
    return closest[gaps[closest] <= np.maximum(least[poses[closest]], contact_gap)]
