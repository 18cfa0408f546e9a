"""Whether anything can slide off along its axis, at any pose.

Each instance is nudged up and down to see what stops it. If some group is stopped by nothing
outside itself, it can leave; so the graph of who stops whom must be strongly connected.
A nested assembly is checked on its own, and counts as one part in its parent.
"""

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from kshd_cad.checks.body import Encounter
from kshd_cad.checks.scene import AT_REST, Scene, likeness, neighbours
from kshd_cad.checks.swept_distance import meet
from kshd_cad.checks.track import Track
from kshd_cad.geometry.region import Region, points_of
from kshd_cad.mechanics.limits import Check, none_of
from kshd_cad.model.flat import owner
from kshd_cad.model.instance import placement_matrix

LEAST_LEDGE = 0.1  # mm: a narrower one is within a printer's error, and holds nothing


def retention_checks(scene: Scene, end_play: float) -> list[Check]:
    """`end_play` is how far a part may move along its axis and still count as held."""
    floating, loose = [], []
    for prefix, own in scene.family():
        if own.assembly.steps:  # without them it is no kit, only parts in their places
            names, stops = _stops(own.flat, end_play)
            floating += [prefix + names[k] for k in _strays(stops, "weak")]
            loose += [prefix + names[k] for k in _strays(stops, "strong")]
    return [none_of("floating_parts", floating, "parts"), none_of("parts_free_to_slide_off", loose, "parts")]


def _strays(stops: np.ndarray, connection: str) -> np.ndarray:
    """The indices of the instances outside the graph's largest group."""
    labels = connected_components(stops, connection=connection)[1]
    return np.flatnonzero(labels != np.bincount(labels).argmax())


def _stops(scene: Scene, end_play: float) -> tuple[list[str], np.ndarray]:
    """The names of a flat scene's own instances and of its children; and at [i, j], whether j stops i from rising."""
    names = list(dict.fromkeys(owner(body.name) or body.name for body in scene.bodies))
    index = {body.name: names.index(owner(body.name) or body.name) for body in scene.bodies}
    stops = np.eye(len(names), dtype=bool)
    for screw, holder in scene.assembly.threads:
        stops[index[screw], index[holder]] = stops[index[holder], index[screw]] = True
    bodies = [body for body in scene.bodies if not owner(body.link)]  # a child is held only by what stands still in it
    nudge = placement_matrix(0, end_play)
    nudged, pairs = [body.moved(nudge) for body in bodies], neighbours(bodies, end_play)
    on_one_link: dict[tuple, bool] = {}
    for lower, upper in (*pairs, *pairs[:, ::-1]):
        first, second = bodies[upper], nudged[lower]
        pair = index[second.name], index[first.name]
        if stops[pair]:
            continue
        if first.link != second.link:
            if Encounter(first, second, AT_REST).shadows_meet():
                stops[pair] = _always_meet(scene.encounter(first, second))
            continue
        if (key := likeness(first, second)) not in on_one_link:
            on_one_link[key] = _always_meet(Encounter(first, second, AT_REST))
        stops[pair] = on_one_link[key]
    return names, stops


def _always_meet(encounter: Encounter) -> bool:
    """Whether two bodies overlap by a ledge at every pose."""
    track, pose = encounter.track, 0
    best = None
    while pose <= track.steps:
        # Twisted teeth have a hundred sections. The one that held longest last time most likely holds again.
        lasts = _poses_held(*best, track, pose) if best else 0
        for section in [] if lasts else encounter.sections(pose):
            if meet(*section, track, pose) and (held := _poses_held(*section, track, pose)) > lasts:
                lasts, best = held, section
            if pose + lasts > track.steps:
                break
        if not lasts:
            return False
        pose += lasts
    return True


def _poses_held(fixed: Region, moving: Region, track: Track, pose: int) -> int:
    """For how many poses from this one the regions overlap by a ledge. A point of it is followed while it is one."""
    fixed, moving = fixed.shrunk(LEAST_LEDGE / 2), moving.shrunk(LEAST_LEDGE / 2)
    if not meet(fixed, moving, track, pose):
        return 0
    if pose == track.steps:
        return 1
    shared = shapely.get_parts(shapely.intersection(fixed.geometry, track.placed(moving.geometry, pose)))
    points = points_of(shapely.point_on_surface(shared))
    later, lasts = slice(pose + 1, None), 0
    for point in points:
        for region, path in (
            (fixed, track.place(track.inverse.place(point, pose), later)),
            (moving, track.inverse.place(point, later)),
        ):
            inside = shapely.contains_xy(region.geometry, path.real, path.imag)
            if inside.all():
                return len(inside) + 1
            lasts = max(lasts, int(inside.argmin()))
    return lasts + 1
