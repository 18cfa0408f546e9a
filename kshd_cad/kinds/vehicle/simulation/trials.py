"""Runs a vehicle and its twin over every course, and says what came of it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kshd_cad.kinds.vehicle.blows import CRAWL
from kshd_cad.kinds.vehicle.simulation import courses
from kshd_cad.kinds.vehicle.simulation.courses import FLAT, STONES, TURN
from kshd_cad.kinds.vehicle.simulation.driver import Driver, Run
from kshd_cad.kinds.vehicle.statics import Statics
from kshd_cad.mechanics.limits import at_least, at_most
from kshd_cad.model.findings import Model, Plot, Series
from kshd_cad.simulation.robot import HUB, METRE

_KERB_RESOLUTION, _HIGHEST_KERB = 0.01, 1.25  # hub heights
_SLOPE_RESOLUTION = np.radians(0.5)
_BOUNCE_RESOLUTION = 5e-4  # hub heights: what the solver's soft ground adds to a perfect walker
_ROLL_RESOLUTION = 0.02  # degrees, from the same cause
# What flat ground may add to the analysis: a share of the hub's height, degrees of roll, and per cent of the speed.
_BOUNCE_LIMIT, _ROLL_LIMIT, _SPEED_LIMIT = 0.005, 0.3, 3.0
_LIKE_ENERGY, _LIKE_TILT = 0.03, np.radians(2)  # smaller differences decide nothing; the first is a share


class Heat(NamedTuple):
    """One course, run from each of its starts by the vehicle and by its twin."""

    walking: list[Run]
    rolling: list[Run]


def run_courses(walker: Driver, twin: Driver, kerb: float, tell: Callable[[str], None]) -> dict[str, Heat]:
    """A plain wheel meets an edge alike from every start, so the twin runs more than one only among the stones."""
    heats = {}
    for name, starts in courses.courses(walker.vehicle, kerb).items():
        tell(f"Course: {name}")
        twin_starts = starts if name == STONES else starts[:1]
        heats[name] = Heat([walker.run(each) for each in starts], [twin.run(each) for each in twin_starts])
    return heats


def _halved(passes: Callable[[float], bool], low: float, high: float, resolution: float) -> float:
    """The highest value that was found to pass, from a `low` one that is known to."""
    while high - low > resolution:
        middle = (low + high) / 2
        low, high = (middle, high) if passes(middle) else (low, middle)
    return low


def highest_kerb(driver: Driver, known: list[Run]) -> list[Run]:
    """The runs from every start over the highest kerb that it climbs from them all; none if it climbs no kerb.

    The search goes on from the `known` runs, if they all finished.
    """
    vehicle, starts = driver.vehicle, courses.all_starts()
    best = known if all(run.finished for run in known) else []

    def passes(height: float) -> bool:
        nonlocal best
        runs = []
        for start in starts:
            runs.append(driver.run(courses.kerb(vehicle, height, *start)))
            if not runs[-1].finished:
                starts.sort(key=lambda each: each != start)  # it is the likeliest to fail at the next height too
                return False
        best = runs
        return True

    climbed = best[0].course.end_height if best else 0
    _halved(passes, climbed, _HIGHEST_KERB * vehicle.height, _KERB_RESOLUTION * vehicle.height)
    return best


def twin_highest_kerb(twin: Driver, throttle: float) -> float:
    """It starts far enough away to meet the edge at the whole speed of this throttle."""

    def passes(height: float) -> bool:
        return twin.run(replace(courses.kerb(twin.vehicle, height, 1, 0), throttle=throttle)).finished

    return _halved(passes, 0, twin.vehicle.height, _KERB_RESOLUTION * twin.vehicle.height)


def describe_limits(result: Model, heat: Heat, walker: Driver, twin: Driver, statics: Statics) -> None:
    """Search for the highest kerb and the steepest slope of both. `heat` is that at the stated kerb."""
    runs = highest_kerb(walker, heat.walking)
    found = {"highest_kerb_mm": METRE * runs[0].course.end_height if runs else 0}
    if runs:
        factor, place = weakest(statics, runs)
        found["highest_kerb_safety_factor"] = factor
        if factor < 1:
            result.warnings.append(
                f"The highest kerb, {found['highest_kerb_mm']:.0f} mm, is what it reaches and not what it bears: a "
                f"part may break there ({_overload(factor, place)})."
            )
    found |= {
        "wheel_highest_kerb_mm": METRE * twin_highest_kerb(twin, CRAWL),
        "wheel_run_up_kerb_mm": METRE * twin_highest_kerb(twin, 1),
        "steepest_slope_deg": steepest_slope(walker),
        "wheel_steepest_slope_deg": steepest_slope(twin),
    }
    result.figures.add("estimated", found)
    result.headline += found


def steepest_slope(driver: Driver) -> float:
    """In degrees, from rest, with the sides in step and half a step apart."""

    def passes(angle: float) -> bool:
        return all(driver.run(courses.slope(driver.vehicle, angle, phase)).finished for phase in (0, 0.5))

    return float(np.degrees(_halved(passes, 0, np.arctan(driver.friction), _SLOPE_RESOLUTION)))


def weakest(statics: Statics, runs: Sequence[Run]) -> tuple[float, str]:
    """The least safety factor and its place. It lies at a moment that no other exceeds in both force and torque."""
    forces, torques = (np.concatenate([getattr(run, name).ravel() for run in runs]) for name in ("forces", "torques"))
    order = np.argsort(-forces)
    worst = order[torques[order] >= np.maximum.accumulate(torques[order])]
    places = (statics.walker_places(forces[moment], torques[moment]) for moment in worst)
    return min((place.safety_factor, name) for each in places for name, place in each.items())


def _overload(factor: float, place: str) -> str:
    """The factor is rounded down, so that one just under 1 does not read as 1."""
    return f"{place.replace('_', ' ')}, safety factor {np.floor(100 * factor) / 100:g}"


def describe_flat(result: Model, heats: dict[str, Heat], walker: Driver, analysis: Model) -> None:
    """The walk after the first step, in which it comes up to speed, held against the analysis."""
    vehicle, predicted = walker.vehicle, analysis.figures["hub_bounce_mm"]

    def ride(runs: list[Run]) -> tuple[float, float]:
        """The bounce of either hub in millimetres, and the roll in degrees."""
        bounces, rolls = [], []
        for run in runs:
            later = slice(len(run.times) // 3, None)
            hubs = [run.bodies.index(f"{side}_{HUB}") for side in vehicle.mounts]
            bounces.append(np.ptp(run.positions[later, hubs, 2], axis=0).max())
            rolls.append(np.abs(run.roll[later]).max())
        return METRE * max(bounces), float(np.degrees(max(rolls)))

    bounce, roll = ride([run for name in FLAT for run in heats[name].walking])
    in_step = heats[FLAT[0]].walking[0]
    travel, times = in_step.path[:, 0], in_step.times
    two_steps = times[-1] - np.interp(travel[-1] - 2 * vehicle.stride, travel, times)
    speed = (travel[-1] - np.interp(times[-1] - two_steps, times, travel)) / two_steps
    height, figures = METRE * vehicle.height, result.figures
    bounces = {"hub_bounce_mm": bounce, "wheel_hub_bounce_mm": ride(heats[FLAT[0]].rolling)[0]}
    figures.add("estimated", bounces, _BOUNCE_RESOLUTION * height)
    figures.add("estimated", {"roll_deg": roll}, _ROLL_RESOLUTION)
    figures.add("estimated", {"speed_mm_per_s": METRE * speed})
    figures.add("nominal", {"predicted_hub_bounce_mm": predicted})
    predicted_roll = np.degrees(predicted / METRE / (2 * vehicle.mounts["right"][2, 3]))
    phases = f"at {1 + len(courses.FLAT_PHASES)} phases between the sides"
    result.checks += [
        at_most("flat_bounce", bounce, predicted + _BOUNCE_LIMIT * height, "mm", phases),
        at_most("flat_roll", roll, predicted_roll + _ROLL_LIMIT, "°", phases),
        at_most(
            "speed_error", 100 * abs(speed / vehicle.free_speed - 1), _SPEED_LIMIT, "%", "of the motors' free speed"
        ),
    ]
    result.headline += ["hub_bounce_mm", "roll_deg", "speed_mm_per_s"]


def describe_turn(result: Model, heats: dict[str, Heat]) -> None:
    runs = heats[TURN].walking
    drift = max(np.hypot(*run.path[:, :2].T).max() for run in runs)
    turn = min(np.degrees(run.heading.max()) for run in runs)
    result.figures.add("estimated", {"turn_on_the_spot_deg": min(turn, 360), "turn_drift_mm": METRE * drift}, 1)
    result.headline += ["turn_on_the_spot_deg", "turn_drift_mm"]
    if not all(run.finished for run in runs):
        result.warnings.append(f"It turns only {turn:.0f}° on the spot before it slips or stalls.")


def describe_kerb(result: Model, heat: Heat, statics: Statics, is_checked: bool) -> None:
    """The stated kerb from every start. It is a check if the caller asked for one, and else a warning."""
    runs, height, highest = heat.walking, statics.kerb, result.figures["highest_kerb_mm"]
    climbed, peaks = [run.finished for run in runs], [float(run.torques.max()) for run in runs]
    places, phases = zip(*courses.all_starts(), strict=True)
    result.tables["kerb"] = {
        "edge_steps": places,
        "phase_steps": phases,
        "climbed": climbed,
        "peak_drive_torque_nm": peaks,
        "peak_shoe_force_n": [float(run.forces.max()) for run in runs],
    }
    result.figures.add("nominal", {"kerb_mm": height})
    factor, place = weakest(statics, runs)
    result.figures.add("estimated", {"kerb_peak_drive_torque_nm": max(peaks), "kerb_safety_factor": factor})
    result.headline += ["kerb_mm", "kerb_safety_factor"]
    if is_checked:
        detail = f"A kerb of {height:g} mm; the highest that it climbs is {highest:.0f} mm"
        result.checks.append(at_least("kerb_climbed", sum(climbed), len(runs), "approaches", detail))
        detail = f"The least safety factor in those runs, at the {place.replace('_', ' ')}"
        result.checks.append(at_least("kerb_strength", factor, 1, "", detail))
    elif not all(climbed):
        result.warnings.append(
            f"It climbs a kerb of {height:g} mm from only {sum(climbed)} of {len(runs)} starts. "
            f"The highest that it climbed from all of them is {highest:.1f} mm."
        )
    shown = hardest(runs)
    paths = [
        Series(label, METRE * (run.path[:, 0] - run.course.edge), METRE * run.path[:, 2])
        for label, run in (("vehicle's axle", shown), ("twin's axle", heat.rolling[0]))
    ]
    ground = Series("ground", np.array([paths[0].x[0], 0, 0, paths[0].x.max()]), np.array([0, 0, height, height]))
    limit = Series("at the current limit", shown.times, np.full_like(shown.times, statics.power.torque_limit))
    torques = (
        Series(side, shown.times, column) for side, column in zip(("right", "left"), shown.torques.T, strict=True)
    )
    result.plots += [
        Plot(
            f"At a kerb of {height:g} mm", "distance past the edge, mm", "height, mm", (*paths, ground), to_scale=True
        ),
        Plot("Drive torque at that kerb", "time, s", "at the pinion, N·m", (*torques, limit)),
    ]


def hardest(runs: Sequence[Run]) -> Run:
    """The run to show: one that failed, or else the slowest."""
    return max(runs, key=lambda run: (not run.finished, run.times[-1]))


def describe_courses(result: Model, heats: dict[str, Heat], statics: Statics) -> None:
    """The table of both vehicles on every course, with a note on where the wheels win and a warning of overloads."""
    strengths = {name: weakest(statics, heat.walking) for name, heat in heats.items()}
    verdicts = {name: _better(heat) for name, heat in heats.items()}
    table: dict[str, list] = {
        "course": list(heats),
        "better": [": ".join(filter(None, each)) for each in verdicts.values()],
    }
    for column, measure in _MEASURES.items():
        table[column] = [measure(heat.walking) for heat in heats.values()]
        table[f"wheel_{column}"] = [measure(heat.rolling) for heat in heats.values()]
    result.tables["courses"] = table | {"safety_factor": [factor for factor, _ in strengths.values()]}
    if won := [f"{name} ({why})" for name, (who, why) in verdicts.items() if who == "wheels"]:
        result.notes.append(f"The wheels win on these courses: {'; '.join(won)}.")
    if overloads := {name: each for name, each in strengths.items() if each[0] < 1}:
        listed = "; ".join(f"{name} ({_overload(*each)})" for name, each in overloads.items())
        result.warnings.append(f"On some courses a shoe falls or jams so hard that a part may break: {listed}.")


def _mean_if_finished(runs: list[Run], value: Callable[[Run], float]) -> float | None:
    values = [value(run) for run in runs if run.finished]
    return round(float(np.mean(values)), 1) if values else None


def _tilt(runs: list[Run]) -> float:
    return float(max(np.arccos(run.axis((0, 1, 0))[:, 2].clip(-1, 1)).max() for run in runs))


_MEASURES: dict[str, Callable[[list[Run]], str | float | None]] = {
    "finished": lambda runs: f"{sum(run.finished for run in runs)} of {len(runs)}",
    "time_seconds": lambda runs: _mean_if_finished(runs, lambda run: run.times[-1]),
    "energy_joules": lambda runs: _mean_if_finished(runs, lambda run: run.joules),
    "tilt_deg": lambda runs: round(np.degrees(_tilt(runs)), 1),
}


def _better(heat: Heat) -> tuple[str, str]:
    """Who wins, and why: by finishing more often, else by taking less energy, else by tilting less."""
    shares = [np.mean([run.finished for run in runs]) for runs in heat]
    if not any(shares):
        return "neither", ""
    energies = [np.log(_mean_if_finished(runs, lambda run: run.joules) or 1) for runs in heat]
    for why, (legs, wheels), alike in (
        ("finishes more often", [-share for share in shares], 0),
        ("less energy", energies, _LIKE_ENERGY),
        ("less tilt", [_tilt(runs) for runs in heat], _LIKE_TILT),
    ):
        if abs(legs - wheels) > alike:
            return "walkers" if legs < wheels else "wheels", why
    return "neither", ""
