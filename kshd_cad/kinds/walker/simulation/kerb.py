"""Whether a walker, or a plain wheel, gets up a kerb by its own drive; and the highest that it does."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, partial
from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.simulation.engine import Engine, columns
from kshd_cad.mechanics.limits import at_least
from kshd_cad.model.findings import Model, Plot, Series
from kshd_cad.simulation.mjcf import Kerb, Rig, wheel_mjcf
from kshd_cad.simulation.robot import METRE

APPROACHES = 8  # places of the edge, evenly spread over one step
_GRID = 256  # kerbs are searched in whole parts of the hub's height
_RUNG = 16  # such parts between the kerbs of the rising search
_TRYING_STEPS = STEPS_PER_TURN  # at the kerb, so that every shoe has its chance
_PAST_EDGE = 0.25  # hub heights
_SAG = 0.01  # hub heights: the most that the hub may be below its walking height, and be up


class Attempt(NamedTuple):
    kerb: Kerb
    climbed: bool
    run: dict[str, Array]


@dataclass(frozen=True, eq=False)
class Climber:
    engine: Engine
    edges: tuple[float, ...]  # the places of the kerb that it must manage
    stride: float  # the travel in one step
    lowest_height: float  # of its hub on flat ground

    @classmethod
    def walker(cls, engine: Engine, reach: float, stride: float, lowest_height: float) -> Climber:
        """The edges run from just ahead of its foremost point to one step further."""
        edges = reach + stride * (np.arange(APPROACHES) + 0.5) / APPROACHES
        return cls(engine, tuple(edges.tolist()), stride, lowest_height)

    @classmethod
    def wheel(cls, rig: Rig) -> Climber:
        """It meets every edge alike, so has one, far enough to be met at full speed."""
        stride = 2 * np.pi * rig.height / STEPS_PER_TURN
        return cls(Engine(wheel_mjcf(rig), {}, rig), (rig.height + stride,), stride, rig.height)

    def attempt(self, kerb: Kerb) -> Attempt:
        """It is up when its hub is past the edge, at its walking height above the kerb's top."""
        height, samples = self.engine.rig.height, []
        far, high = kerb.edge + _PAST_EDGE * height, kerb.height + self.lowest_height - _SAG * height
        for sample in self.engine.run(kerb.edge / self.stride + _TRYING_STEPS, kerb):
            samples.append(sample)
            if sample.travel > far and sample.height > high:
                return Attempt(kerb, True, columns(samples))
        return Attempt(kerb, False, columns(samples))

    def highest(self) -> float:
        """The highest kerb that it climbs wherever the edge is."""
        unit = self.engine.rig.height / _GRID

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
    """Rises rung by rung before halving, because a walker may fail at one kerb and climb a higher one."""
    low, rise = 0, _RUNG
    while low + rise < ceiling and climbs(low + rise):
        low += rise
    while rise := rise // 2:
        if low + rise < ceiling and climbs(low + rise):
            low += rise
    return low


def static_wheel_limit(rig: Rig) -> float:
    """Without a run-up: as the wheel leaves the ground, its weight must lie in the edge's cone of friction."""
    return float(rig.height * (1 - 1 / np.hypot(1, rig.friction)))


def describe_kerbs(result: Model, walker: Climber, wheel: Climber, height: float | None) -> None:
    """The highest kerbs, and every approach to one of the given `height`, or else to the walker's highest."""
    highest = walker.highest()
    found = {"highest_kerb_mm": highest * METRE, "wheel_highest_kerb_mm": wheel.highest() * METRE}
    result.figures.add("estimated", found, resolution=walker.engine.rig.height / _GRID * METRE)
    result.figures.add("estimated", {"wheel_static_kerb_mm": static_wheel_limit(wheel.engine.rig) * METRE})
    result.headline += ["highest_kerb_mm", "wheel_highest_kerb_mm"]
    top = height or highest
    if not top:
        return
    attempts = [walker.attempt(Kerb(edge, top)) for edge in walker.edges]
    rolled = wheel.attempt(Kerb(wheel.edges[0], top))
    rows = [*attempts, rolled]
    peaks = [float(np.abs(each.run["torque"]).max()) for each in rows]
    result.figures.add("nominal" if height else "estimated", {"kerb_mm": top * METRE})
    result.figures.add("estimated", {"kerb_peak_drive_torque_nm": max(peaks[:-1])})
    result.tables["kerb"] = {
        "climber": ["walker"] * len(attempts) + ["wheel"],
        "kerb_mm": [top * METRE] * len(rows),
        "edge_mm": [each.kerb.edge * METRE for each in rows],
        "climbed": [each.climbed for each in rows],
        "peak_drive_torque_nm": peaks,
    }
    if height:
        detail = f"A kerb of {height * METRE:g} mm; the highest that it climbs is {highest * METRE:.0f} mm"
        climbed = sum(each.climbed for each in attempts)
        result.checks.append(at_least("kerb_climbed", climbed, len(attempts), "approaches", detail))

    worst = min(attempts, key=lambda each: each.climbed)
    paths = [
        Series(label, (each.run["travel"] - each.kerb.edge) * METRE, each.run["height"] * METRE)
        for label, each in (("walker's hub", worst), ("plain wheel's axle", rolled))
    ]
    start, end = min(path.x[0] for path in paths), walker.stride * METRE / 2
    ground = Series("ground", np.array([start, 0, 0, end]), np.array([0, 0, top, top]) * METRE)
    title = f"At a kerb of {top * METRE:.0f} mm"
    result.plots.append(Plot(title, "distance past the edge, mm", "height, mm", (*paths, ground), to_scale=True))
