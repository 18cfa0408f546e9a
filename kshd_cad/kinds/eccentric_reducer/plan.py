"""The choices that can refuse a reducer: its teeth, its hardware, whether it turns under load, and whether it fits."""

from __future__ import annotations

import heapq
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, product, takewhile
from typing import NamedTuple

import numpy as np

from kshd_cad._errors import DesignError, Refusal, Remedy, rounded
from kshd_cad.gears.eccentric.orbit import Orbit
from kshd_cad.gears.eccentric.teeth import Teeth
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE
from kshd_cad.kinds.eccentric_reducer.design import Design, Loads, Reducer
from kshd_cad.kinds.eccentric_reducer.rating import Rating
from kshd_cad.kinds.eccentric_reducer.sizes import Shafts, Sizes
from kshd_cad.kinds.eccentric_reducer.teeth import cut_teeth, gearing_of, rolled, roomy_teeth, with_each_count
from kshd_cad.making.processes import process_of

FEWEST_GUIDES, _USUAL_GUIDES = 4, 6
# The throws that are tried, in mm, about 5 % apart. They do not depend on the diameter, so neither does what works.
_THROWS = np.unique(np.geomspace(0.2, 20, 95).round(2)).tolist()
WIDTHS = (14.0, 20.0)  # mm: those that are tried for a load that narrower gears do not bear
_PROPORTIONS = 11  # that are tried with each throw
_MOST_REACH = 3  # pitch radii: no good proportions put the wheel's roots further out
_UNEVENNESS = 5.0  # mm by which a larger throw may yet give a smaller reducer, as proportions and hardware go in steps
_FAILED_ROLLS = 6  # after which the teeth are taken to be at fault, whatever their size

_Test = Callable[[Rating], bool]


class Plan(NamedTuple):
    orbit: Orbit  # of the rolled teeth
    rating: Rating  # of the sizes, under the design's load


class _Candidate(NamedTuple):
    diameter: float  # with the facets of its triangle meshes
    rank: int  # of its proportions among those that its throw allows, 0 for the best
    sizes: Sizes
    search: _Search


def plan(design: Design) -> Plan:
    """What is cheapest to refuse comes first."""
    reducer = design.reducer
    count = _USUAL_GUIDES if reducer.guide_count is None else reducer.guide_count
    if count < FEWEST_GUIDES:
        raise DesignError(
            "reducer.guide_count",
            f"{count} is too few: a guide's force grows without bound near its dead point unless "
            "others take over, and the paper's study of that load finds that at least four are needed",
        )
    gearing, shafts = gearing_of(reducer, design.print.tolerance), Shafts(process_of(design))
    if reducer.outside_diameter:
        counts = (count,) if reducer.guide_count else (_USUAL_GUIDES, FEWEST_GUIDES)
        return _fit_within(reducer.outside_diameter, design, shafts, counts)
    teeth, orbit = cut_teeth(gearing, reducer.tooth_form, shafts.least_wheel_root, shafts.process.wall)
    sizes = Sizes(shafts, teeth, count, reducer.face_width, reducer.guides, is_compact=False)
    return Plan(orbit, Rating(sizes, design.loads))


def _passed(sizes: Sizes, load: Loads, test: _Test | None) -> Rating | None:
    """The full rating, unless it or a quick one fails the test."""
    if test and not test(Rating(sizes, load, is_quick=True)):
        return None
    rating = Rating(sizes, load)
    return rating if not test or test(rating) else None


def is_sound_at(sizes: Sizes, load: Loads, width: float) -> bool:
    """Whether the same reducer bears the load with gears of this width."""
    return _passed(replace(sizes, face_width=width), load, Rating.is_sound) is not None


def _fit_within(diameter: float, design: Design, shafts: Shafts, guide_counts: Sequence[int]) -> Plan:
    """The best sound reducer that fits the diameter.

    One that has the safety factor comes first. Then the fewest teeth win, the most guides, the best proportions and
    the most throw, in that order. A load that is not stated rules out none, as it can be lowered.
    """
    searches = [_Search(design, each, shafts, guide_counts) for each in with_each_count(design.reducer)]
    for bears in (Rating.is_sound, Rating.has_sound_contacts if design.is_given("loads.output_torque") else None):
        for search in searches:
            fitting = takewhile(lambda each: each.diameter <= diameter, search.by_size())
            for each in sorted(fitting, key=lambda each: (-each.sizes.guide_count, each.rank, -each.sizes.throw)):
                if found := search.verified(each.sizes, bears):
                    return found
    raise _refusal(diameter, design, searches)


def _refusal(diameter: float, design: Design, searches: Sequence[_Search]) -> DesignError:
    """Why nothing fits: the diameter is too small, no size bears the load, or the teeth fail at every size."""

    def bears_at(width: float) -> bool:
        fitting = (each for search in searches for each in search.overloaded if each.outside_diameter < diameter)
        return any(is_sound_at(each, design.loads, width) for each in fitting)

    torque, is_overloaded = design.loads.output_torque, False
    bears = Rating.is_sound if design.is_given("loads.output_torque") else None
    for each in heapq.merge(*(search.by_size() for search in searches), key=lambda each: each.diameter):
        if each.diameter > diameter and each.search.verified(each.sizes, bears):
            least, need = math.ceil(each.diameter), "the teeth, the shafts and the guides"
            if is_overloaded:
                need += f" that bear an output torque of {torque:g} N·m"
            reason = f"{diameter:g} mm has no room for {need}; the smallest diameter that has is {least} mm"
            wider = [{"reducer.face_width": width} for width in WIDTHS if is_overloaded and bears_at(width)]
            proposals: list[Remedy] = [*wider, {"reducer.outside_diameter": least}]
            return Refusal("reducer.outside_diameter", reason, proposals=proposals)
        is_overloaded = is_overloaded or each.sizes in each.search.overloaded
    if is_overloaded and not searches[0].is_hopeless:
        lighter = min(torque / 3, Loads().output_torque)
        proposals = [{"loads.output_torque": rounded(each)} for each in (lighter, lighter / 3, lighter / 30)]
        return Refusal("loads.output_torque", f"no such reducer bears {torque:g} N·m", proposals=proposals)
    # The smallest and the largest throws always fail, so any other fault says more.
    errors = searches[0].errors
    return next((each for each in errors[::-1] if each.key != "reducer.eccentricity"), errors[-1])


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
        gearing = gearing_of(reducer, self.design.print.tolerance)
        try:
            roomy = roomy_teeth(gearing, reducer.tooth_form, self.shafts.least_wheel_root)
        except DesignError as error:
            self.errors.append(error)
            return
        for (rank, teeth), count in product(enumerate(islice(roomy, _PROPORTIONS)), self.guide_counts):
            try:
                sizes = Sizes(self.shafts, teeth, count, reducer.face_width, reducer.guides, is_compact=True)
                yield _Candidate(sizes.outside_diameter + 2 * MESH_TOLERANCE, rank, sizes, self)
            except DesignError as error:
                self.errors.append(error)

    def verified(self, sizes: Sizes, bears: _Test | None) -> Plan | None:
        """The plan, if the reducer `bears` the load, and its teeth print and roll. The cheapest test comes first."""
        if self.is_hopeless or sizes.teeth in self._faulty:
            return None
        self.overloaded.discard(sizes)
        try:
            if not (rating := _passed(sizes, self.design.loads, bears)):
                self.overloaded.add(sizes)
                return None
            if sizes.teeth.thinnest_wall < sizes.process.wall:
                raise DesignError("reducer.eccentricity", "the teeth are thinner than print.min_wall")
            return Plan(rolled(sizes.teeth, self.reducer.tooth_form), rating)
        except DesignError as error:
            self.errors.append(error)
            if error.key == "reducer":
                self._faulty.add(sizes.teeth)
            return None
