"""Finds sizes at which every place of a walker has the safety factor that is asked for, under fixed loads.

Whatever is too weak grows step by step. Then each size is taken back as far as it can be, so that no single one of
them could be a step smaller.
"""

from bisect import bisect
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, lru_cache
from itertools import islice
from math import ceil, floor
from typing import NamedTuple

from kshd_cad._errors import DesignError
from kshd_cad.kinds.walker.parts.hardware import Shafts, screws
from kshd_cad.kinds.walker.parts.room import AXLE_STEP, misfit
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.sizing.choices import BEARING_PLACES, BOSS, FACE, JOURNALS, PLACES, SCREW, SECTIONS, TIMING
from kshd_cad.making.shaft import Shaft
from kshd_cad.making.standards import Thread

Safeties = dict[str, float]
"""The safety factor of each place."""

STEP = 0.5  # mm to which a section is sized
WIDEST_FACE = 20  # modules: wider teeth would not bear evenly
THICKEST = 3  # times the usual section, beyond which the parts are no longer the beams that they are rated as
_GROWTH = 1.15  # of a section in each round
_LONGEST_BOSS = 1.25  # times the centre distance
_BOSSES = (2, 3)  # times the pinion's shortest boss, to start from. A longer one needs smaller bearings.
_THINNER_SCREWS = 1  # than the usual one are tried, as they leave more room for bearings
_SMALLER_BEARINGS = 4  # are tried at a time in the place of each


class Shortfall(NamedTuple):
    """A place that is too weak, though nothing that would help it can grow."""

    safety: float
    place: str
    sizes: Sizes


class Search:
    """`usual` are the sizes that the walker has without a safety factor, and `rate` rates any others."""

    def __init__(self, usual: Sizes, rate: Callable[[Sizes], Safeties], target: float) -> None:
        self.usual, self.design, self.target, self._rate = usual, usual.design, target, rate
        self._journals = cache(self._every_journal)

    def run(self) -> Sizes | Shortfall:
        """Sizes that hold, or else the nearest miss."""
        misses = []
        for start in self._starts():
            found = self._grown(start)
            if isinstance(found, Sizes):
                return self._trimmed(found)
            if PLACES[found.place].keys == (FACE,):  # no hardware changes the drive's teeth
                return found
            misses.append(found)
        return max(misses, key=lambda miss: miss.safety)

    def governing(self, sizes: Sizes, key: str) -> str | None:
        """The place that would be too weak if this size were a step smaller. There is none if it is its least."""
        if (smaller := next(self._smaller(sizes, key), None)) is None:
            return None
        safeties = self._rate(smaller)
        return min(safeties, key=safeties.__getitem__)

    def _starts(self) -> Iterator[Sizes]:
        """The usual hardware, and then the lightest with each screw, which leaves most room for what must grow."""
        yield self.usual
        usual, threads = self.usual.thread, screws(self.design)
        thicker = [each for each in threads[::-1] if each.diameter >= usual.diameter]
        thinner = [each for each in threads if each.diameter < usual.diameter][:_THINNER_SCREWS]
        for lightest in filter(None, map(self._lightest, thicker + thinner)):
            yield lightest
            if not self.design.is_given(BOSS):
                boss = Stack(lightest).pinion_boss.height
                lengths = (min(times * boss, self._most(BOSS)) for times in _BOSSES)
                yield from (_with_section(lightest, BOSS, floor(length)) for length in lengths)

    def _every_journal(self, role: str, thread: Thread) -> list[Shaft]:
        return Shafts(self.design, thread, self.usual.drive.pinion_root_radius).every(role)

    def _lightest(self, thread: Thread) -> Sizes | None:
        choices = {role: self._journals(role, thread) for role in JOURNALS.values()}
        if not all(choices.values()):
            return None
        lightest = {role: journals[0] for role, journals in choices.items()}
        return self._if_room(self._with_axle(replace(self.usual, **lightest)))  # type: ignore[arg-type]

    def _with_axle(self, sizes: Sizes) -> Sizes:
        """The same sizes, but with the next axle that is thicker than its tip if theirs is not."""
        least = sizes.pin.bearing.bore + AXLE_STEP
        if sizes.axle.bearing.bore >= least:
            return sizes
        return replace(sizes, axle=next(self._larger(sizes, "axle", 0, least), sizes.axle))

    def _larger(self, sizes: Sizes, role: str, rating: float, bore: float) -> Iterator[Shaft]:
        own = _bulk(getattr(sizes, role))
        for each in self._journals(role, sizes.thread):
            if _bulk(each) > own and each.bearing.static_rating >= rating and each.bearing.bore >= bore:
                yield each

    def _if_room(self, sizes: Sizes) -> Sizes | None:
        with suppress(DesignError):  # a section that the design gives may not suit this hardware
            if not misfit(sizes) and _stack(sizes):
                return sizes
        return None

    def _holds(self, sizes: Sizes) -> bool:
        return min(self._rate(sizes).values()) >= self.target

    def _grown(self, sizes: Sizes) -> Sizes | Shortfall:
        """Grow what is too weak until all holds, or until nothing more can grow. Every size has an upper end."""
        while True:
            rated, safeties, grown = sizes, self._rate(sizes), set[str]()
            weak = sorted((float(safety), place) for place, safety in safeties.items() if safety < self.target)
            if not weak:
                return sizes
            for safety, place in weak:
                for key in self._open_keys(place):
                    if key in grown:
                        break
                    if larger := self._enough(sizes, key, safeties) if key in JOURNALS else self._thicker(sizes, key):
                        sizes = larger
                        grown.add(key)
                        break
                if PLACES[place].keys == (FACE,) and FACE not in grown:  # nothing else helps the drive's teeth
                    return Shortfall(safety, place, rated)
            if not grown:  # no journal is enough, but the nearest miss has the best that there is room for
                safety, place = weak[0]
                better = (self._better(sizes, key) for key in self._open_keys(place) if key in JOURNALS)
                sizes = next(filter(None, better), sizes)
                if sizes is rated:
                    return Shortfall(safety, place, sizes)

    def _open_keys(self, place: str) -> list[str]:
        """The keys that may grow for this place. The screw does not, as each start has its own."""
        return [key for key in PLACES[place].keys if key != SCREW and not self.design.is_given(key)]

    def _enough(self, sizes: Sizes, key: str, safeties: Safeties) -> Sizes | None:
        """The next journal with room whose bearing and shaft should both do. A shaft's strength goes with its cube."""
        own, rating, bore = getattr(sizes, JOURNALS[key]).bearing, 0.0, 0.0
        for place, safety in safeties.items():
            if place in BEARING_PLACES and key in PLACES[place].keys:
                rating = max(rating, own.static_rating * self.target / safety)
            elif key in PLACES[place].keys:
                bore = max(bore, own.bore * (self.target / safety) ** (1 / 3))
        return self._next_journal(sizes, JOURNALS[key], rating, bore)

    def _better(self, sizes: Sizes, key: str) -> Sizes | None:
        own = getattr(sizes, JOURNALS[key]).bearing
        return self._next_journal(sizes, JOURNALS[key], own.static_rating, own.bore)

    def _next_journal(self, sizes: Sizes, role: str, rating: float, bore: float) -> Sizes | None:
        """The sizes with the next bulkier journal that has room, and at least this static rating and this bore."""
        journals = self._larger(sizes, role, rating, bore)
        trials = (self._with_axle(_with_journal(sizes, role, each)) for each in journals)
        return next(filter(None, map(self._if_room, trials)), None)

    def _thicker(self, sizes: Sizes, key: str) -> Sizes | None:
        now = _section(sizes, key)
        wanted = min(STEP * ceil(_GROWTH * now / STEP), STEP * floor(self._most(key) / STEP))
        for length in (wanted, min(wanted, STEP * (floor(now / STEP) + 1))):
            larger = self._if_room(_with_section(sizes, key, length))
            if larger and _section(larger, key) > now:
                return larger
        return None

    def _most(self, key: str) -> float:
        """The length beyond which a section does not grow."""
        if key == BOSS:
            return _LONGEST_BOSS * self.usual.curves.center_distance
        modules = {FACE: self.usual.curves.module, TIMING: self.usual.timing.module}
        thickest = THICKEST * _section(self.usual, key)
        return min(WIDEST_FACE * modules[key], thickest) if key in modules else thickest

    def _trimmed(self, sizes: Sizes) -> Sizes:
        """Sections go first, as larger bearings close together make a shorter walker than small ones far apart."""
        while True:
            before = sizes
            for key in (*SECTIONS, *JOURNALS):
                sizes = self._least(sizes, key)
            if sizes is before:
                return sizes

    def _least(self, sizes: Sizes, key: str) -> Sizes:
        if role := JOURNALS.get(key):  # a smaller bearing of another series may be the stronger one
            if getattr(sizes, role) == getattr(self.usual, role):
                return sizes
            trials = list(islice(self._smaller(sizes, key), _SMALLER_BEARINGS))
            usual = _with_journal(sizes, role, getattr(self.usual, role))
            if sizes.thread == self.usual.thread and self._if_room(usual):
                trials.append(usual)
            return next(filter(self._holds, reversed(trials)), sizes)

        def fails(trial: Sizes) -> bool:
            return not (self._if_room(trial) and self._holds(trial))

        thinner = list(self._thinner(sizes, key))
        if not thinner or fails(thinner[0]):  # most sections cannot lose even one step
            return sizes
        return thinner[bisect(thinner, False, lo=1, key=fails) - 1]

    def _smaller(self, sizes: Sizes, key: str) -> Iterator[Sizes]:
        """The sizes that have room and differ only in a smaller value for this key, the nearest first."""
        trials: Iterator[Sizes]
        if role := JOURNALS.get(key):
            own = getattr(sizes, role)
            journals = [each for each in self._journals(role, sizes.thread)[::-1] if _bulk(each) < _bulk(own)]
            trials = (_with_journal(sizes, role, each) for each in journals if own != getattr(self.usual, role))
        else:
            trials = self._thinner(sizes, key)
        return filter(None, map(self._if_room, trials))

    def _thinner(self, sizes: Sizes, key: str) -> Iterator[Sizes]:
        """The sizes with this section thinner step by step, down to the one that it has if it is not sized."""
        if key not in sizes.grown:
            return
        unsized = replace(sizes, grown={name: length for name, length in sizes.grown.items() if name != key})
        try:
            now, least = _section(sizes, key), _section(unsized, key)
        except DesignError:
            return
        if now > least:
            steps = range(ceil(now / STEP) - 1, floor(least / STEP), -1)
            yield from (*(_with_section(sizes, key, STEP * step) for step in steps), unsized)


_stack = lru_cache(maxsize=32)(Stack)


def _section(sizes: Sizes, key: str) -> float:
    return round(SECTIONS[key](_stack(sizes)), 6)


def _with_section(sizes: Sizes, key: str, length: float) -> Sizes:
    return replace(sizes, grown={**sizes.grown, key: length})


def _with_journal(sizes: Sizes, role: str, journal: Shaft) -> Sizes:
    return replace(sizes, **{role: journal})  # type: ignore[arg-type]


def _bulk(journal: Shaft) -> tuple[float, float, float]:
    """Orders journals by the room that they take."""
    return journal.bearing.outside, journal.bearing.width, journal.bearing.bore
