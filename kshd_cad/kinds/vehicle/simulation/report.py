"""What is said of the trials of a vehicle and its twin, and the files that let others repeat them."""

from collections.abc import Callable

import numpy as np

from kshd_cad.kinds.vehicle.assembly import SIDES
from kshd_cad.kinds.vehicle.simulation import courses
from kshd_cad.kinds.vehicle.simulation.courses import FLAT_PHASES, KERB, TURN
from kshd_cad.kinds.vehicle.simulation.driver import Run
from kshd_cad.kinds.vehicle.simulation.trials import Heat, Trials, Weakest, hardest
from kshd_cad.kinds.vehicle.simulation.world import vehicle_mjcf
from kshd_cad.kinds.walker.simulation.kerb import kerb_plot
from kshd_cad.kinds.walker.simulation.robot import drive_columns
from kshd_cad.mechanics.limits import at_least, at_most
from kshd_cad.model.findings import Caution, Headline, Note, Plot, Report, Series, Table, estimated, nominal
from kshd_cad.simulation.bodies import METRE, upright
from kshd_cad.simulation.couplings import Tabulated
from kshd_cad.simulation.urdf import urdf

_BOUNCE_RESOLUTION = 5e-4  # hub heights: what the solver's soft ground adds to a perfect walker
_ROLL_RESOLUTION = 0.02  # degrees, from the same cause
# What flat ground may add to the analysis: a share of the hub's height, degrees of roll, and per cent of the speed.
_BOUNCE_LIMIT, _ROLL_LIMIT, _SPEED_LIMIT = 0.005, 0.3, 3.0
_LIKE_ENERGY, _LIKE_TILT = 0.03, 2.0  # smaller differences decide nothing: a share, and degrees


def exported_files(trials: Trials) -> dict[str, bytes | str]:
    vehicle, twin, course = trials.vehicle, trials.twin, trials.heats[KERB].walking[0].course
    return {
        "vehicle.xml": str(vehicle_mjcf(vehicle, course)),
        "twin.xml": str(vehicle_mjcf(twin, course)),
        "vehicle.urdf": urdf(vehicle.robot, upright(0), "tables/drive.csv"),
        **vehicle.robot.meshes,
        **twin.robot.meshes,
    }


def report_trials(trials: Trials, checks_kerb: bool) -> Report:
    vehicle = trials.vehicle
    yield estimated({"mass_kg": vehicle.robot.mass})
    yield nominal({"friction": vehicle.friction, "hub_height_mm": trials.statics.side.sizes.sole.linkage.height})
    yield from _report_ride(trials)
    yield from _report_turn(trials.heats[TURN].walking)
    yield from _report_limits(trials)
    yield from _report_kerb(trials, checks_kerb)
    yield from _report_courses(trials.heats)
    tables = [drive_columns(law, f"{side}_") for side, law in vehicle.drives.items() if isinstance(law, Tabulated)]
    yield Table("drive", tables[0] | tables[1])
    yield Note(
        "The vehicle is rigid and has no play; the built bounce of the analysis adds that. Gears and ground take no "
        "energy, which favours the walkers, as they have more gears. The twin has the same chassis, tail, mass, "
        "motors, speed and friction, and needs none of a walker's cranks, legs and bearings."
    )


def _report_ride(trials: Trials) -> Report:
    """The walk on flat ground, held against the analysis."""
    vehicle, (ride, twin_ride), predicted = trials.vehicle, trials.rides, trials.statics.side.sizes.sole.bounce
    bounce, roll, height = METRE * ride.bounce, np.degrees(ride.roll), METRE * vehicle.height
    bounces = {"hub_bounce_mm": bounce, "wheel_hub_bounce_mm": METRE * twin_ride.bounce}
    yield estimated(bounces, _BOUNCE_RESOLUTION * height)
    yield estimated({"roll_deg": roll}, _ROLL_RESOLUTION)
    yield estimated({"speed_mm_per_s": METRE * ride.speed})
    yield nominal({"predicted_hub_bounce_mm": predicted})
    yield Headline(["hub_bounce_mm", "roll_deg", "speed_mm_per_s"])
    predicted_roll = np.degrees(predicted / METRE / (2 * vehicle.side_offset))
    phases, speed_error = f"at {1 + len(FLAT_PHASES)} phases between the sides", ride.speed / vehicle.free_speed - 1
    yield at_most("flat_bounce", bounce, predicted + _BOUNCE_LIMIT * height, "mm", phases)
    yield at_most("flat_roll", roll, predicted_roll + _ROLL_LIMIT, "°", phases)
    yield at_most("speed_error", 100 * abs(speed_error), _SPEED_LIMIT, "%", "of the motors' free speed")


def _report_turn(runs: list[Run]) -> Report:
    drift = max(np.hypot(*run.path[:, :2].T).max() for run in runs)
    turn = min(np.degrees(run.heading.max()) for run in runs)
    yield estimated({"turn_on_the_spot_deg": min(turn, 360), "turn_drift_mm": METRE * drift}, 1)
    yield Headline(["turn_on_the_spot_deg", "turn_drift_mm"])
    if not all(run.finished for run in runs):
        yield Caution(f"It turns only {turn:.0f}° on the spot before it slips or stalls.")


def _report_limits(trials: Trials) -> Report:
    found = {"highest_kerb_mm": METRE * trials.highest_kerbs[0]}
    if weakest := trials.weakest_at_highest_kerb:
        found["highest_kerb_safety_factor"] = weakest.safety_factor
        if weakest.safety_factor < 1:
            yield Caution(
                f"The highest kerb, {found['highest_kerb_mm']:.0f} mm, is what it reaches and not what it bears: a "
                f"part may break there ({_overload(weakest)})."
            )
    found |= {
        "wheel_highest_kerb_mm": METRE * trials.highest_kerbs[1],
        "wheel_run_up_kerb_mm": METRE * trials.twin_run_up_kerb,
        "steepest_slope_deg": np.degrees(trials.steepest_slopes[0]),
        "wheel_steepest_slope_deg": np.degrees(trials.steepest_slopes[1]),
    }
    yield estimated(found)
    yield Headline(list(found))


def _overload(weakest: Weakest) -> str:
    """The factor is rounded down, so that one just under 1 does not read as 1."""
    return f"{weakest.place}, safety factor {np.floor(100 * weakest.safety_factor) / 100:g}"


def _report_kerb(trials: Trials, is_checked: bool) -> Report:
    """The stated kerb from every start. It is a check if the caller asked for one, and else a warning."""
    runs, rolling, (factor, place) = trials.heats[KERB]
    height, highest = trials.statics.kerb, METRE * trials.highest_kerbs[0]
    climbed, peaks = [run.finished for run in runs], [float(run.torques.max()) for run in runs]
    places, phases = zip(*courses.all_starts(), strict=True)
    columns = {"edge_steps": places, "phase_steps": phases, "climbed": climbed, "peak_drive_torque_nm": peaks}
    yield Table("kerb", columns | {"peak_shoe_force_n": [float(run.forces.max()) for run in runs]})
    yield nominal({"kerb_mm": height})
    yield estimated({"kerb_peak_drive_torque_nm": max(peaks), "kerb_safety_factor": factor})
    yield Headline(["kerb_mm", "kerb_safety_factor"])
    if is_checked:
        detail = f"A kerb of {height:g} mm; the highest that it climbs is {highest:.0f} mm"
        yield at_least("kerb_climbed", sum(climbed), len(runs), "approaches", detail)
        yield at_least("kerb_strength", factor, 1, "", f"The least safety factor in those runs, at the {place}")
    elif not all(climbed):
        yield Caution(
            f"It climbs a kerb of {height:g} mm from only {sum(climbed)} of {len(runs)} starts. "
            f"The highest that it climbed from all of them is {highest:.1f} mm."
        )
    shown = hardest(runs)
    paths = [
        Series(label, METRE * (run.path[:, 0] - run.course.edge), METRE * run.path[:, 2])
        for label, run in (("vehicle's axle", shown), ("twin's axle", rolling[0]))
    ]
    yield kerb_plot(paths, height, paths[0].x.max())
    torques = [Series(side, shown.times, column) for side, column in zip(SIDES, shown.torques.T, strict=True)]
    limit = Series("at the current limit", shown.times, np.full_like(shown.times, trials.vehicle.power.torque_limit))
    yield Plot("Drive torque at that kerb", "time, s", "at the pinion, N·m", (*torques, limit))


def _report_courses(heats: dict[str, Heat]) -> Report:
    """The table of both vehicles on every course, with a note on where the wheels win and a warning of overloads."""
    verdicts = {name: _better(heat.walking, heat.rolling) for name, heat in heats.items()}
    table: dict[str, list] = {"course": list(heats)}
    table["better"] = [f"{who}: {why}" if why else who for who, why in verdicts.values()]
    for column, measure in _MEASURES.items():
        table[column] = [measure(heat.walking) for heat in heats.values()]
        table[f"wheel_{column}"] = [measure(heat.rolling) for heat in heats.values()]
    yield Table("courses", table | {"safety_factor": [heat.weakest.safety_factor for heat in heats.values()]})
    if won := [f"{name} ({why})" for name, (who, why) in verdicts.items() if who == "wheels"]:
        yield Note(f"The wheels win on these courses: {'; '.join(won)}.")
    if weak := [
        f"{name} ({_overload(heat.weakest)})" for name, heat in heats.items() if heat.weakest.safety_factor < 1
    ]:
        yield Caution(f"On some courses a shoe falls or jams so hard that a part may break: {'; '.join(weak)}.")


def _mean(values: list[float]) -> float | None:
    return round(float(np.mean(values)), 1) if values else None


def _energy(runs: list[Run]) -> float | None:
    return _mean([run.joules for run in runs if run.finished])


def _tilt(runs: list[Run]) -> float:
    return float(np.degrees(max(run.tilt.max() for run in runs)))


_MEASURES: dict[str, Callable[[list[Run]], str | float | None]] = {
    "finished": lambda runs: f"{sum(run.finished for run in runs)} of {len(runs)}",
    "time_seconds": lambda runs: _mean([run.times[-1] for run in runs if run.finished]),
    "energy_joules": _energy,
    "tilt_deg": lambda runs: round(_tilt(runs), 1),
}


def _better(*both: list[Run]) -> tuple[str, str]:
    """Who wins, and why: by finishing more often, else by taking less energy, else by tilting less."""
    failures = [np.mean([not run.finished for run in runs]) for runs in both]
    for why, (walkers, wheels), alike in (
        ("finishes more often", failures, 0),
        ("less energy", [np.log(_energy(runs) or 1) for runs in both], _LIKE_ENERGY),
        ("less tilt", [_tilt(runs) for runs in both], _LIKE_TILT),
    ):
        if min(failures) < 1 and abs(walkers - wheels) > alike:
            return "walkers" if walkers < wheels else "wheels", why
    return "neither", ""
