"""Chooses what a design leaves open of its drive pair, so that errors in the parts seldom spoil the mesh."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from itertools import product
from typing import Any, TypeVar

from kshd_cad._errors import DesignError, Remedy, rounded
from kshd_cad.checks.printing import MODULE_PER_NOZZLE
from kshd_cad.gears.as_built import MESH_CAUSES, BuiltMesh, MeshErrors
from kshd_cad.gears.choosing import usual_backlash
from kshd_cad.gears.pair import GearPair
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.gears import center_distance, free_backlash
from kshd_cad.mechanics.monte_carlo import BUILDS, Ensemble

_Made = TypeVar("_Made", bound=tuple[Any, GearPair])

_MOST_FAULTY = 0.03  # of the builds. A warning starts at 0.05, but it also counts the faults of the timing gears.
_TEETH = (15, 13, 11)
_DISTANCES = (1, 1.25, 1.5, 1.75)  # times the usual centre distance


def with_sound_mesh(design: Design, cut: Callable[[Design], _Made]) -> _Made:
    """What `cut` makes of the design, with the best choice for the keys that it leaves open."""
    if not design.drive.strengthen:
        return _best(design, cut)[1]
    choice, _ = _best(design.changed("drive.strengthen", False), cut)  # strengthening takes seconds, so it comes last
    return cut(design.revised(choice))


def _best(design: Design, cut: Callable[[Design], _Made]) -> tuple[Remedy, _Made]:
    """The first choice whose mesh is sound, or else the least spoiled, or else none; and what is made of it."""
    spoiled: list[tuple[float, Remedy, _Made]] = []
    for number, choice in enumerate(_choices(design)):
        try:
            made = cut(design.revised(choice))
        except DesignError as error:
            if number == 0 and error.key != "drive.center_distance":
                if not choice:
                    raise
                spoiled.append((1.0, {}, cut(design)))  # if the usual backlash fails too, the fault is another
            continue
        if (share := _spoiled_share(design, made[1])) <= _MOST_FAULTY:
            return choice, made
        spoiled.append((share, choice, made))
    return min(spoiled, key=lambda each: each[0])[1:] if spoiled else ({}, cut(design))


def _choices(design: Design) -> Iterator[Remedy]:
    """More backlash comes first, then fewer and so larger teeth, and last a larger pair."""
    drive, usual = design.drive, center_distance(design)
    backlash = free_backlash(drive.pressure_angle, design.print.tolerance)
    looser: Remedy = {"drive.backlash": backlash} if drive.backlash is None and backlash > usual_backlash(1) else {}
    distances = _DISTANCES[:1] if design.is_given("drive.center_distance") else _DISTANCES
    counts = [drive.pinion_teeth] if design.is_given("drive.pinion_teeth") else _TEETH
    for factor, teeth in product(distances, counts):
        fewer = {"drive.pinion_teeth": teeth} if teeth != drive.pinion_teeth else {}
        yield looser | fewer | ({"drive.center_distance": rounded(factor * usual)} if factor != 1 else {})


def _spoiled_share(design: Design, pair: GearPair) -> float:
    """The share of builds that bind or that lose contact, whichever is more; all, if the nozzle is too coarse."""
    if not design.is_machined and pair.curves.module < MODULE_PER_NOZZLE * (design.print.nozzle or 0):
        return 1.0
    errors = MeshErrors.drawn(Ensemble(design.print.tolerance, MESH_CAUSES, with_trials=False))
    binding, lost = (float(is_faulty[:BUILDS].mean()) for is_faulty in BuiltMesh.over_cycle(pair, errors).faults())
    return max(binding, lost) if design.drive.backlash is None else lost  # no other teeth make up for a given backlash
