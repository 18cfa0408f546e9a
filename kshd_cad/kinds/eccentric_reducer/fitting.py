"""Finds the reducer that fits an outside diameter, or else the smallest diameter that one fits."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, product, takewhile
from typing import NamedTuple

import numpy as np

from kshd_cad._errors import DesignError, Refusal, Remedy, rounded
from kshd_cad.gears.eccentric.forces import Statics
from kshd_cad.gears.eccentric.orbit import Orbit
from kshd_cad.gears.eccentric.teeth import Teeth
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE
from kshd_cad.kinds.eccentric_reducer.assembly import stack_up
from kshd_cad.kinds.eccentric_reducer.counterweight import THINNEST
from kshd_cad.kinds.eccentric_reducer.design import Design, Loads, Reducer
from kshd_cad.kinds.eccentric_reducer.rating import Rating
from kshd_cad.kinds.eccentric_reducer.sizes import Shafts, Sizes
from kshd_cad.kinds.eccentric_reducer.stack import Stack
from kshd_cad.kinds.eccentric_reducer.statics import contact_stresses, quick_statics, statics_of
from kshd_cad.kinds.eccentric_reducer.teeth import gearing_of, rolled, roomy_teeth, with_each_count
from kshd_cad.mechanics.materials import GENERIC_MATERIALS, YIELD_PRESSURE

Plan = tuple[Sizes, Orbit, Statics]

# The throws that are tried, in mm, about 5 % apart. They do not depend on the diameter, so neither does what works.
_THROWS = np.unique(np.geomspace(0.2, 20, 95).round(2)).tolist()
WIDTHS = (14.0, 20.0)  # mm: those that are tried for a load that narrower gears do not bear
_PROPORTIONS = 11  # that are tried with each throw
_MOST_REACH = 3  # pitch radii: no good proportions put the wheel's roots further out
_UNEVENNESS = 5.0  # mm by which a larger throw may yet give a smaller reducer, as proportions and hardware go in steps
_FAILED_ROLLS = 6  # after which the teeth are taken to be at fault, whatever their size


class _Candidate(NamedTuple):
    diameter: float  # with the facets of its meshes
    rank: int  # of its proportions among those that its throw allows, 0 for the best
    sizes: Sizes
    search: _Search


def _bears(sizes: Sizes, load: Loads, test: Callable[[Rating], bool]) -> bool:
    """The first rating flatters, with few crank angles and the thinnest counterweight, but it is quick."""
    quick = Rating(sizes, Stack(sizes, THINNEST), load, quick_statics(sizes, load))
    return test(quick) and test(Rating(sizes, stack_up(sizes)[0], load, statics_of(sizes, load)))


def is_sound_at(sizes: Sizes, load: Loads, width: float) -> bool:
    """Whether the same reducer bears the load with gears of this width."""
    return _bears(replace(sizes, face_width=width), load, _is_sound)


def _is_sound(rating: Rating) -> bool:
    return rating.is_sound


def _has_sound_contacts(rating: Rating) -> bool:
    """Whether the generic material's contacts hold. Such a reducer is still made, and fails its safety factor."""
    material = GENERIC_MATERIALS[rating.sizes.fits.settings.material]
    return max(contact_stresses(rating.sizes, rating.statics, material).values()) <= YIELD_PRESSURE * material.strength


def _is_any(_: Rating) -> bool:
    return True


def fit_within(diameter: float, design: Design, shafts: Shafts, guide_counts: Sequence[int]) -> Plan:
    """The best sound reducer that fits the diameter.

    One that has the safety factor comes first. Then the fewest teeth win, the most guides, the best proportions and
    the most throw, in that order. A load that is not stated rules out none, as it can give way.
    """
    searches = [_Search(design, each, shafts, guide_counts) for each in with_each_count(design.reducer)]
    is_stated = design.is_given("loads.output_torque")
    for bears in (_is_sound, _has_sound_contacts if is_stated else _is_any):
        for search in searches:
            fitting = takewhile(lambda each: each.diameter <= diameter, search.by_size())
            for each in sorted(fitting, key=lambda each: (-each.sizes.guide_count, each.rank, -each.sizes.throw)):
                if plan := search.verified(each.sizes, bears):
                    return plan

    def bears_at(width: float) -> bool:
        fitting = (each for search in searches for each in search.overloaded if each.outside_diameter < diameter)
        return any(is_sound_at(each, design.loads, width) for each in fitting)

    torque, is_overloaded = design.loads.output_torque, False
    for each in heapq.merge(*(search.by_size() for search in searches), key=lambda each: each.diameter):
        if each.diameter > diameter and each.search.verified(each.sizes, _is_sound if is_stated else _is_any):
            least, need = math.ceil(each.diameter), "the teeth, the shafts and the guides"
            if is_overloaded:
                need += f" that bear an output torque of {torque:g} N·m"
            reason = f"{diameter:g} mm has no room for {need}; the smallest diameter that has is {least} mm"
            wider = [{"reducer.face_width": width} for width in WIDTHS if is_overloaded and bears_at(width)]
            proposals: list[Remedy] = [*wider, {"reducer.outside_diameter": least}]
            raise Refusal("reducer.outside_diameter", reason, proposals=proposals)
        is_overloaded = is_overloaded or each.sizes in each.search.overloaded
    if is_overloaded and not searches[0].is_hopeless:
        lighter = min(torque / 3, Loads().output_torque)
        proposals = [{"loads.output_torque": rounded(each)} for each in (lighter, lighter / 3, lighter / 30)]
        raise Refusal("loads.output_torque", f"no such reducer bears {torque:g} N·m", proposals=proposals)
    # The smallest and the largest throws always fail, so any other fault says more.
    errors = searches[0].errors
    raise next((each for each in errors[::-1] if each.key != "reducer.eccentricity"), errors[-1])


@dataclass(eq=False)
class _Search:
    """Draws up reducers with one pair of tooth counts and tries them, and remembers why they fail."""

    design: Design
    reducer: Reducer
    shafts: Shafts
    guide_counts: Sequence[int]
    errors: list[DesignError] = field(default_factory=list)
    overloaded: set[Sizes] = field(default_factory=set)  # those that did not bear the load when they were last tried
    _faulty: set[Teeth] = field(default_factory=set)  # those that do not roll
    _drawn: dict[float, list[_Candidate]] = field(default_factory=dict)  # by their throw

    @property
    def is_hopeless(self) -> bool:
        return len(self._faulty) >= _FAILED_ROLLS

    def by_size(self) -> Iterator[_Candidate]:
        """All candidates, the smallest first. They are drawn up only as far as they are asked for."""
        gearing, given = gearing_of(self.reducer, self.design.print.tolerance), self.reducer.eccentricity
        least = self.shafts.least_wheel_root / _MOST_REACH * gearing.eccentricity / gearing.wheel_radius
        waiting: list[_Candidate] = []
        for throw in [given] if given else [each for each in _THROWS if each > least]:
            if self.is_hopeless:
                return
            if throw not in self._drawn:
                self._drawn[throw] = list(self._with_throw(throw))
            drawn = self._drawn[throw]
            waiting = sorted(waiting + drawn, key=lambda each: each.diameter)
            settled = min((each.diameter for each in drawn), default=0) - _UNEVENNESS
            while waiting and waiting[0].diameter < settled:
                yield waiting.pop(0)
        yield from waiting

    def _with_throw(self, throw: float) -> Iterator[_Candidate]:
        reducer = self.reducer.changed("eccentricity", throw)
        try:
            roomy = roomy_teeth(
                gearing_of(reducer, self.design.print.tolerance), reducer.tooth_form, self.shafts.least_wheel_root
            )
        except DesignError as error:
            self.errors.append(error)
            return
        for (rank, teeth), count in product(enumerate(islice(roomy, _PROPORTIONS)), self.guide_counts):
            sizes = Sizes(self.shafts, teeth, count, reducer.face_width, reducer.guides, is_compact=True)
            try:
                sizes.refuse_misfits()
                yield _Candidate(sizes.outside_diameter + 2 * MESH_TOLERANCE, rank, sizes, self)
            except DesignError as error:
                self.errors.append(error)

    def verified(self, sizes: Sizes, bears: Callable[[Rating], bool]) -> Plan | None:
        """The plan, if the reducer `bears` the load, and its teeth print and roll. The cheapest test comes first."""
        load = self.design.loads
        if self.is_hopeless or sizes.teeth in self._faulty:
            return None
        self.overloaded.discard(sizes)
        try:
            if not _bears(sizes, load, bears):
                self.overloaded.add(sizes)
                return None
            if sizes.teeth.thinnest_wall < sizes.fits.wall:
                raise DesignError("reducer.eccentricity", "the teeth are thinner than print.min_wall")
            return sizes, rolled(sizes.teeth, self.reducer.tooth_form), statics_of(sizes, load)
        except DesignError as error:
            self.errors.append(error)
            if error.key == "reducer":
                self._faulty.add(sizes.teeth)
            return None
