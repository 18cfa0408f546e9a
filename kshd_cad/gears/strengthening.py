"""Lowers a pair's peak root stress without touching its motion or its tips' height. It is slow to import.

Every trial is rated by finite elements. A gap hardly feels its neighbours' shapes, so one trial serves all gaps at
once, and each then keeps the shape that suited it best.
"""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kshd_cad.gears.checks import step_checks
from kshd_cad.gears.choosing import DRY_FRICTION, require_sound
from kshd_cad.gears.errors import MeshError
from kshd_cad.gears.pair import GearPair, recut
from kshd_cad.gears.stress.body import Body
from kshd_cad.gears.stress.contacts import find_contacts
from kshd_cad.gears.stress.rating import GearRating, Rating, Torque, rate
from kshd_cad.gears.stress.roots import Roots, RootShape
from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.materials import STEEL

# None is the root as it was cut. The others span the best shapes that were found on round and non-circular pairs.
_SHAPES = (None, RootShape(0, 0.6), RootShape(0.04, 0.5), RootShape(0.07, 0.55), RootShape(0.11, 0.5))
_MOST_THICKENING = 0.12  # modules: beyond it the thinner gear's tips must often be shortened
_THICKENINGS = np.linspace(-_MOST_THICKENING, _MOST_THICKENING, 13)
_SOLID = (Body(STEEL, 1.0), Body(STEEL, 1.0))  # neither the material nor the width bears on the best shape

_Choice = tuple[Sequence[RootShape | None], Sequence[RootShape | None]]
"""The shape of each gap in a lobe of the driver, and of the driven gear."""


class _Trial(NamedTuple):
    pair: GearPair
    rating: Rating


def strengthened(pair: GearPair, bodies: tuple[Body, Body] = _SOLID, torque: Torque | None = None) -> GearPair:
    """The sound pair with the least peak root stress that was found, which at worst has the teeth of `pair`.

    The `bodies` matter, as a root that suits a solid gear can be the worse one over a keyway or a thin rim.
    Without a `torque`, the gears are driven evenly, and both ways.
    """

    def tried(teeth: GearPair) -> _Trial:
        return _Trial(teeth, rate(teeth, bodies, torque or 1.0, both_ways=torque is None))

    roots, plain = _roots(pair), tried(pair)
    ratings = [plain.rating, *(tried(_shaped(pair, roots, _all(roots, each))).rating for each in _SHAPES[1:])]
    choice = (
        _best_shapes([each.driver for each in ratings], len(roots[0].gaps)),
        _best_shapes([each.driven for each in ratings], len(roots[1].gaps)),
    )
    trials = [plain, tried(_shaped(pair, roots, choice))]
    if not pair.curves.law.sector:  # its end teeth have no neighbours to share with
        trials += _thickened_trials(pair, choice, trials[-1], tried)
    trials.sort(key=lambda trial: trial.rating.root_stress)
    best = next(trial for trial in trials if trial is plain or _is_sound(trial.pair, pair))
    return replace(best.pair, root_relief=1 - best.rating.root_stress / plain.rating.root_stress)


def _roots(pair: GearPair) -> tuple[Roots, Roots]:
    contacts, curves = find_contacts(pair), pair.curves
    driver = Roots(pair, curves.driver, contacts.on_driver.ravel())
    return driver, Roots(pair, curves.driven, contacts.on_driven.ravel())


def _all(roots: tuple[Roots, Roots], shape: RootShape | None) -> _Choice:
    return [shape] * len(roots[0].gaps), [shape] * len(roots[1].gaps)


def _shaped(pair: GearPair, roots: tuple[Roots, Roots], choice: _Choice) -> GearPair:
    return replace(pair, driver=roots[0].outline(choice[0]), driven=roots[1].outline(choice[1]))


def _best_shapes(ratings: Sequence[GearRating], count: int) -> list[RootShape | None]:
    """For each of the `count` gaps in a lobe, the one of `_SHAPES` under which its rating was lowest."""
    sides = np.array([rating.side_stresses for rating in ratings])
    gaps = np.maximum(sides[..., 1], np.roll(sides[..., 0], -1, axis=1))
    return [_SHAPES[best] for best in gaps.reshape(len(ratings), -1, count).max(axis=1).argmin(axis=0)]


def _thickened_trials(
    pair: GearPair, choice: _Choice, even: _Trial, tried: Callable[[GearPair], _Trial]
) -> list[_Trial]:
    """The trials with all the driver's teeth thinner, with all thicker, and with each as these two suggest.

    A thicker tooth is not always stronger, as it narrows the gap beside it and so sharpens that root.
    """

    def thickened(amounts: Array) -> _Trial:
        recut_pair = require_sound(recut(pair, replace(pair.form, thickening=tuple(amounts.tolist()))))
        return tried(_shaped(recut_pair, _roots(recut_pair), choice))

    count, trials = pair.curves.teeth, {0.0: even}
    for amount in (-_MOST_THICKENING, _MOST_THICKENING):
        try:
            trials[amount] = thickened(np.full(count, amount))
        except MeshError:
            continue  # thickness cannot go that way
    amounts = sorted(trials)
    stresses = np.array([_round_each_tooth(trials[amount].rating, count) for amount in amounts]).T
    expected = np.array([[np.interp(_THICKENINGS, amounts, row, np.inf, np.inf) for row in gear] for gear in stresses])
    best = _THICKENINGS[expected.max(axis=1).argmin(axis=1)]
    found = [trial for trial in trials.values() if trial is not even]
    try:
        # A driven tooth loses thickness to the driver's teeth on both its sides, so neighbours must not differ much.
        return [*found, thickened((np.roll(best, 1) + 2 * best + np.roll(best, -1)) / 4)]
    except MeshError:
        return found


def _round_each_tooth(rating: Rating, count: int) -> Array:
    """The root stress `(2, count)` of each driver's tooth in a period, and of the worse driven tooth beside it."""
    driver, driven = (
        gear.root_stresses[gear.mesh_order].reshape(-1, count).max(axis=0) for gear in (rating.driver, rating.driven)
    )
    return np.array([driver, np.maximum(driven, np.roll(driven, 1))])


def _is_sound(pair: GearPair, plain: GearPair) -> bool:
    """Whether the pair passes every check, and is not made to jam where the `plain` one does not."""
    try:
        require_sound(pair)
    except MeshError:
        return False
    if pair.curves.law.step and not all(check.passed for check in step_checks(pair)):
        return False
    return bool(
        pair.rolled.jamming_friction.min() >= DRY_FRICTION or plain.rolled.jamming_friction.min() < DRY_FRICTION
    )
