"""Whether the parts that a kit declares as pressed together really meet, on their walls or their crush ribs."""

from collections import defaultdict
from itertools import product
from math import inf

import shapely

from kshd_cad.checks.body import Body, Encounter
from kshd_cad.checks.scene import AT_REST, Scene
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE
from kshd_cad.mechanics.limits import Check, none_of

_SLACK = 3 * MESH_TOLERANCE  # mm: for the facets of both parts, and as a gap of zero is drawn a little wider
_LOOSEST_SEAT = 1.0  # mm beyond a press fit's gap: a wider hole only lets a part through


def press_check(scene: Scene, widest_gap: float) -> Check:
    """`widest_gap` is the most, in millimetres on each side, that may be drawn between a pressed part and its ribs.

    A fit is declared between parts, and not between their instances. So each such pair must meet somewhere, each
    instance must meet one of its mates, and none may lie loose in a mate's hole. Parts that are declared as a whole
    group, and so each with itself too, need not all meet each other.
    """
    apart, reach = [], widest_gap + _SLACK
    for prefix, own in scene.family():
        bodies: dict[str, dict[str, Body]] = defaultdict(dict)  # by the names of part and instance
        for each in own.instances:  # as they are exported, with their ribs
            bodies[each.part.name][each.name] = Body(each.name, own.meshes[each.part.name], each.matrix(), each.link)
        declared = own.assembly.interferences
        in_groups = {name for pair in declared if len(pair) == 1 for name in pair}
        expected, held = set[str](), set[str]()
        for first, second in sorted(sorted(pair) for pair in declared if not pair <= in_groups):
            pairs = list(product(bodies[first], bodies[second]))  # there are none of a part that is only offered
            gaps = {
                (one, other): _sideways_gap(bodies[first][one], bodies[second][other], reach) for one, other in pairs
            }
            met = [pair for pair in pairs if gaps[pair] <= reach]
            if pairs and not met:
                apart.append(f"{prefix}{first} and {second}")
                continue
            loose = [pair for pair in pairs if reach < gaps[pair] <= reach + _LOOSEST_SEAT]
            apart += [f"{prefix}{one} and {other}" for one, other in loose]
            held.update(*met, *loose)
            expected.update(*(bodies[name] for name in (first, second) if pairs and name not in in_groups))
        apart += [f"{prefix}{name} and its mates" for name in sorted(expected - held)]
    return none_of("press_fits_apart", apart, "pairs")


def _sideways_gap(first: Body, second: Body, reach: float) -> float:
    """Zero if their walls come within `reach`; else the gap round the one in a hole of the other, or infinity."""
    if (first.box[0] > second.box[1] + reach).any() or (second.box[0] > first.box[1] + reach).any():
        return inf
    encounter, gap = Encounter(first, second, AT_REST), inf
    for own_layer, other_layer, *_ in encounter.facing_layers():
        ours, theirs = own_layer.shadow.geometry, encounter.track.placed(other_layer.shadow.geometry, 0)
        if shapely.dwithin(ours, theirs, reach):
            return 0
        if _lies_in_hole(ours, theirs) or _lies_in_hole(theirs, ours):
            gap = min(gap, ours.distance(theirs))
    return gap


def _lies_in_hole(inner: shapely.Geometry, outer: shapely.Geometry) -> bool:
    return any(shapely.Polygon(hole).contains(inner) for piece in shapely.get_parts(outer) for hole in piece.interiors)
