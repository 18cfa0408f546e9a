"""Cuts helical teeth finely enough that they also mesh between their sections."""

from __future__ import annotations

from itertools import pairwise

from kshd_cad.gears.choosing import require_sound
from kshd_cad.gears.errors import MeshError, MeshFault
from kshd_cad.gears.helix import Helix, cut_helix
from kshd_cad.gears.pair import GearPair

# The sections' flanks share one number of spans, and stray from the true ones by up to 0.5 µm for each millimetre
# of module. Backlash usually hides that. Four times as many spans stray a fourteenth as far.
_FINER = 4
_FROM_COARSE_FLANKS = (MeshFault.OVERLAP, MeshFault.PLAY_ERROR, MeshFault.TRANSMISSION_ERROR)


def sound_helix(pair: GearPair, angle: float, start: float, end: float) -> tuple[Helix, tuple[GearPair, ...]]:
    """A helix of `angle` radians between two heights, and the sound pairs halfway between its sections."""
    helix = cut_helix(pair, angle, start, end)
    try:
        return helix, _rolled_between(helix)
    except MeshError as error:
        if error.cause not in _FROM_COARSE_FLANKS:
            raise
    helix = cut_helix(pair, angle, start, end, _FINER)
    return helix, _rolled_between(helix)


def _rolled_between(helix: Helix) -> tuple[GearPair, ...]:
    pairs = []
    for low, high in pairwise(helix.heights):
        pairs.append(require_sound(helix.between((low + high) / 2)))
    return tuple(pairs)
