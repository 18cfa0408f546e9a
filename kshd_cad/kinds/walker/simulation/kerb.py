"""Whether a walker, or a plain wheel, gets up a kerb by its own drive; and the highest that it does."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import TURN
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.kinematics.gait import Gait
from kshd_cad.kinds.walker.simulation.rig import Kerb, Rig, Walk
from kshd_cad.mechanics.limits import at_least
from kshd_cad.model.findings import Columns, Headline, Plot, Report, Series, Table, estimated, nominal
from kshd_cad.simulation.bodies import METRE

_APPROACHES = 8  # places of the edge, evenly spread over one step
_GRID = 256  # kerbs are searched in whole parts of the hub's height
_RUNG = 16  # such parts between the kerbs of the rising search
_TRYING_STEPS = STEPS_PER_TURN  # at the kerb, so that every shoe has its chance
_PAST_EDGE = 0.25  # hub heights
_SAG = 0.01  # hub heights: the most that the hub may be below its walking height, and be up


class Attempt(NamedTuple):
    kerb: Kerb
    climbed: bool
    walk: Walk


@dataclass(frozen=True, eq=False)
class Climber:
    rig: Rig
    edges: tuple[float, ...]  # the places of the kerb that it must manage
    stride: float  # the travel in one step
    lowest_height: float  # of its hub on flat ground

    @classmethod
    def walker(cls, rig: Rig, gait: Gait) -> Climber:
        """The edges run from just ahead of its foremost point to one step further."""
        stride = gait.sole.travel_per_turn / STEPS_PER_TURN / METRE
        edges = rig.robot.bounds()[1, 0] + stride * (np.arange(_APPROACHES) + 0.5) / _APPROACHES
        return cls(rig, tuple(edges.tolist()), stride, gait.heights.min() / METRE)

    @classmethod
    def wheel(cls, rig: Rig) -> Climber:
        """It meets every edge alike, so has one, far enough to be met at full speed."""
        stride = TURN * rig.height / STEPS_PER_TURN
        return cls(rig.with_wheel(), (rig.height + stride,), stride, rig.height)

    def attempt(self, kerb: Kerb) -> Attempt:
        def is_up(travel: float, height: float) -> bool:
            """Whether its hub is past the edge, at its walking height above the kerb's top."""
            size = self.rig.height
            return travel > kerb.edge + _PAST_EDGE * size and height > kerb.height + self.lowest_height - _SAG * size

        walk = self.rig.walk(kerb.edge / self.stride + _TRYING_STEPS, kerb, is_up)
        return Attempt(kerb, bool(is_up(walk.travel[-1], walk.height[-1])), walk)

    def highest(self) -> float:
        """The highest kerb that it climbs wherever the edge is."""
        unit = self.rig.height / _GRID

        @cache
        def climbs(edge: float, parts: int) -> bool:
            return self.attempt(Kerb(edge, parts * unit)).climbed

        return unit * common_limit([partial(climbs, edge) for edge in self.edges], 2 * _GRID)


def common_limit(trials: list[Callable[[int], bool]], ceiling: int) -> int:
    """A height under `ceiling` that passes all trials, or 0. Only a trial that fails it gets a search of its own."""
    limit = _first_limit(trials[0], ceiling)
    while limit and (failing := next((trial for trial in trials if not trial(limit)), None)):
        limit = _first_limit(failing, limit)
    return limit


def _first_limit(climbs: Callable[[int], bool], ceiling: int) -> int:
    """Rises rung by rung before it bisects, because a walker may fail at one kerb and climb a higher one."""
    high = next((height for height in range(_RUNG, ceiling, _RUNG) if not climbs(height)), ceiling)
    low = (high - 1) // _RUNG * _RUNG
    return bisect_left(range(high), True, low + 1, key=lambda height: not climbs(height)) - 1


class KerbTrials(NamedTuple):
    highest: float
    wheel_highest: float
    wheel_static: float  # without a run-up
    attempts: list[Attempt]  # the walker's from every approach and then the wheel's, all at one height
    is_asked: bool  # that height was given, and is not the walker's highest


def try_kerbs(walker: Climber, height: float | None) -> KerbTrials:
    rig, wheel, highest = walker.rig, Climber.wheel(walker.rig), walker.highest()
    # As a slow wheel leaves the ground, its weight must lie in the edge's cone of friction.
    static = rig.height * (1 - 1 / np.hypot(1, rig.friction))
    top = height or highest
    attempts = [each.attempt(Kerb(edge, top)) for each in (walker, wheel) for edge in each.edges] if top else []
    return KerbTrials(highest, wheel.highest(), static, attempts, bool(height))


def report_kerbs(trials: KerbTrials, walker: Climber) -> Report:
    found = {"highest_kerb_mm": METRE * trials.highest, "wheel_highest_kerb_mm": METRE * trials.wheel_highest}
    yield estimated(found, METRE * walker.rig.height / _GRID)
    yield estimated({"wheel_static_kerb_mm": METRE * trials.wheel_static})
    yield Headline(list(found))
    if not trials.attempts:
        return
    *walked, rolled = trials.attempts
    top, peaks = METRE * rolled.kerb.height, [float(np.abs(each.walk.torque).max()) for each in trials.attempts]
    yield (nominal if trials.is_asked else estimated)({"kerb_mm": top})
    yield estimated({"kerb_peak_drive_torque_nm": max(peaks[:-1])})
    columns: Columns = {
        "climber": ["walker"] * len(walked) + ["wheel"],
        "kerb_mm": [top] * len(peaks),
        "edge_mm": [METRE * each.kerb.edge for each in trials.attempts],
        "climbed": [each.climbed for each in trials.attempts],
        "peak_drive_torque_nm": peaks,
    }
    yield Table("kerb", columns)
    if trials.is_asked:
        detail = f"A kerb of {top:g} mm; the highest that it climbs is {METRE * trials.highest:.0f} mm"
        yield at_least("kerb_climbed", sum(each.climbed for each in walked), len(walked), "approaches", detail)
    shown = {"walker's hub": min(walked, key=lambda each: each.climbed), "plain wheel's axle": rolled}
    paths = [
        Series(label, METRE * (each.walk.travel - each.kerb.edge), METRE * each.walk.height)
        for label, each in shown.items()
    ]
    yield kerb_plot(paths, top, METRE * walker.stride / 2)


def kerb_plot(paths: list[Series], top: float, end: float) -> Plot:
    """Paths over a kerb that is `top` mm high, and is drawn to `end` mm past its edge."""
    ground = Series("ground", np.array([min(path.x[0] for path in paths), 0, 0, end]), np.array([0, 0, top, top]))
    title = f"At a kerb of {top:.0f} mm"
    return Plot(title, "distance past the edge, mm", "height, mm", (*paths, ground), to_scale=True)
