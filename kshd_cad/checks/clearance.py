"""How close a machine's moving parts come to something that stands still beside it.

Two slices of height are never nearer than their shadows and the gap between their heights allow. So the search
keeps a lower bound for every pair of slices, and always works on the least: it measures that pair's shadows over
the whole cycle, or halves one of its slices. The first pair that is too thin to halve is the nearest.
"""

from collections.abc import Callable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import accumulate, chain, count

import numpy as np

from kshd_cad.checks.body import THINNEST_SLICE, Body, Encounter
from kshd_cad.checks.nested import Level, Member, box_gap, meeting_of, members_of
from kshd_cad.checks.scene import Scene
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh
from kshd_cad.mechanics.mechanism import FRAME

_FIRST_SAG = 0.05  # mm by which the coarse meshes may stray
_SAG_SHARE = 0.002  # of the distance: how far the meshes may stray that give the result
_THIN_SHARE = 0.004  # of the distance: no slice is halved below this, as its bound is off by its thickness at most
_LOOK_AHEAD, _LOOK_AHEAD_SHARE = 1.0, 0.2  # mm, and of the bound: measuring costs more the further it looks


class Surroundings:
    """The space round a machine's moving parts, in which other things can be measured."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._moving = [member for member in members_of(scene) if member.moves]

    def clearance(self, meshes_within: Callable[[float], Sequence[Mesh]]) -> float:
        """The least distance in millimetres over every pose of every input: 0 if a solid is touched or struck.

        `meshes_within(sag)` gives the solids in the machine's frame, as meshes that stray by so many millimetres.
        Fine meshes of curved solids are slow to make, so a coarse one first shows how fine they must be.
        If nothing moves, the distance is infinite.
        """
        distance = self._search(meshes_within(_FIRST_SAG))
        sag = max(MESH_TOLERANCE / 2, _SAG_SHARE * (distance - _FIRST_SAG))
        return distance if sag >= _FIRST_SAG else self._search(meshes_within(sag))

    def _search(self, meshes: Sequence[Mesh]) -> float:
        here = (Level(self._scene, FRAME, np.eye(4)),)
        stills = [Member(Body("", mesh, np.eye(4), FRAME), here) for mesh in meshes]
        searches = [_pair_bounds(still, moving) for still in stills for moving in self._moving]
        waiting = [(next(search), number) for number, search in enumerate(searches)]
        heapify(waiting)
        while waiting:
            bound, number = heappop(waiting)
            if (better := next(searches[number], None)) is None:
                return bound
            heappush(waiting, (better, number))
        return np.inf


def _pair_bounds(still: Member, moving: Member) -> Iterator[float]:
    """Rising lower bounds of the distance between two pieces. The last one is the distance."""
    gap = box_gap(still.box, moving.box)
    yield gap
    ways = (_slice_bounds(Encounter(*way), gap) for way in meeting_of(still, moving).ways)
    yield from accumulate(chain.from_iterable(ways), max)


def _slice_bounds(encounter: Encounter, gap: float) -> Iterator[float]:
    """The same for two bodies on one track, which are known to be `gap` apart."""
    ours, theirs = (body.layer(*body.box[:, 2]) for body in (encounter.first, encounter.second))
    # Of equal bounds the newest comes first, so that a strike is followed down without a look at its neighbours.
    waiting, serial = [(gap, 0, False, (ours, theirs))] if ours and theirs else [], count(1)
    while waiting:
        bound, _, is_measured, slices = heappop(waiting)
        yield bound
        if any(layer.shadow.is_empty for layer in slices):
            continue
        if not is_measured:
            reach = bound * (1 + _LOOK_AHEAD_SHARE) + _LOOK_AHEAD
            found = encounter.approach(*slices, reach)
            heappush(waiting, (max(bound, found.distance) if found else reach, -next(serial), bool(found), slices))
        elif halves := encounter.halves(*slices, max(THINNEST_SLICE, _THIN_SHARE * bound)):
            for pair in halves:
                heappush(waiting, (bound, -next(serial), False, pair))
        else:
            return
    yield np.inf
