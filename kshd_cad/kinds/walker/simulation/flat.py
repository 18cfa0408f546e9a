"""One turn of the hub on flat ground, held against the analysis."""

from __future__ import annotations

from itertools import islice

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.simulation.engine import SAMPLES_PER_STEP, Engine, columns
from kshd_cad.mechanics.limits import at_most
from kshd_cad.model.findings import Model, Plot, Series
from kshd_cad.simulation.mjcf import Rig
from kshd_cad.simulation.robot import METRE

_PREDICTED = ("hub_bounce_mm", "speed_ripple_percent", "travel_per_turn_mm")
_BOUNCE_ERROR = 0.1  # mm
# The solver's ground is soft. It gives in proportion to the walker's size, and more where a bouncing walker lands.
_PATH_ERROR = 3e-4  # hub heights
_PATH_ERROR_PER_BOUNCE = 0.01
_RIPPLE_ERROR = 2.0  # points of per cent
_TRAVEL_ERROR = 0.5  # per cent
_SLIP = 0.5  # per cent of the travel
# What the solver itself adds to a perfect walker, so that less means nothing.
_LENGTH_RESOLUTION = 1e-4  # hub heights
_RIPPLE_RESOLUTION = 0.25  # points of per cent
_SLIP_RESOLUTION = 0.05  # per cent
_MARGIN = 0.5  # mm or per cent round a plotted curve, so that microns do not fill the plot


def describe_flat(result: Model, engine: Engine, analysis: Model) -> None:
    """Walk one turn of the hub, and add its figures, checks, table and plots to `result`."""
    # The first step brings it up to speed. Its last sample is kept, so that the ends are one turn apart.
    run = columns(islice(engine.run(1 + STEPS_PER_TURN, with_sliding=True), SAMPLES_PER_STEP - 1, None))
    _add_figures(result, run, engine.rig, analysis)
    _add_checks(result, run, engine.rig, analysis)
    _add_curves(result, run, analysis)


def _add_figures(result: Model, run: dict[str, Array], rig: Rig, analysis: Model) -> None:
    speed, figures = run["speed"][1:].mean(), result.figures
    length_resolution = _LENGTH_RESOLUTION * rig.height * METRE
    travel = 2 * np.pi * METRE * (run["travel"][-1] - run["travel"][0]) / np.ptp(run["hub_angle"])
    bounce = (run["highest"].max() - run["lowest"].min()) * METRE
    figures.add("estimated", {"hub_bounce_mm": bounce}, length_resolution)
    figures.add("estimated", {"speed_ripple_percent": 100 * np.ptp(run["speed"]) / abs(speed)}, _RIPPLE_RESOLUTION)
    figures.add("estimated", {"travel_per_turn_mm": travel}, length_resolution)
    figures.add("estimated", {"slip_percent": 100 * run["sliding"][1:].mean() / abs(speed)}, _SLIP_RESOLUTION)
    figures.add(
        "estimated",
        {
            "peak_drive_torque_nm": np.abs(run["torque"]).max(),
            "rms_drive_torque_nm": np.sqrt(np.mean(run["torque"] ** 2)),
            "speed_mm_per_s": speed * METRE,
        },
    )
    figures.add("nominal", {f"predicted_{name}": analysis.figures[name] for name in _PREDICTED})
    result.headline += [*_PREDICTED, "slip_percent", "peak_drive_torque_nm"]


def _add_checks(result: Model, run: dict[str, Array], rig: Rig, analysis: Model) -> None:
    """Hold the run against the analysis. The hub must follow the predicted path, and not only bounce as far."""
    assert analysis.ground
    misses = {name: abs(result.figures[name] - analysis.figures[name]) for name in _PREDICTED}
    details = {
        name: f"{name} is {result.figures[name]:.2f} in the run and {analysis.figures[name]:.2f} in the analysis"
        for name in _PREDICTED
    }
    bounce, ripple, travel = _PREDICTED
    off_path = np.ptp(run["height"] * METRE - analysis.ground(run["hub_angle"])[0])
    path_limit = _PATH_ERROR * rig.height * METRE + _PATH_ERROR_PER_BOUNCE * analysis.figures[bounce]
    result.checks += [
        at_most("bounce_error", misses[bounce], _BOUNCE_ERROR, "mm", details[bounce]),
        at_most("path_error", off_path, path_limit, "mm", "of the hub's height at each hub angle, peak to peak"),
        at_most("ripple_error", misses[ripple], _RIPPLE_ERROR, "%", details[ripple]),
        at_most("travel_error", 100 * misses[travel] / analysis.figures[travel], _TRAVEL_ERROR, "%", details[travel]),
        at_most("slip", result.figures["slip_percent"], _SLIP, "%", f"at a friction of {rig.friction:g}"),
    ]


def _add_curves(result: Model, run: dict[str, Array], analysis: Model) -> None:
    speed = run["speed"][1:].mean()
    degrees, heights = np.degrees(run["hub_angle"]), run["height"] * METRE
    result.tables["flat_ground"] = {
        "time_s": run["time"],
        "hub_angle_deg": degrees,
        "travel_mm": run["travel"] * METRE,
        "hub_height_mm": heights,
        "speed_mm_per_s": run["speed"] * METRE,
        "sliding_mm_per_s": run["sliding"] * METRE,
        "drive_torque_nm": run["torque"],
    }
    gait = analysis.tables["gait"]
    for title, unit, values, column, scale in (
        ("Hub height", "height, mm", heights, "hub_height_mm", 1),
        ("Travel speed", "speed, % of its mean", 100 * run["speed"] / speed, "speed_over_mean", 100),
    ):
        expected = scale * np.interp(degrees, gait["hub_angle_deg"], gait[column], period=360 / STEPS_PER_TURN)
        series = (Series("simulated", degrees, values), Series("analysis", degrees, expected))
        window = (degrees[0], degrees[-1], min(*values, *expected) - _MARGIN, max(*values, *expected) + _MARGIN)
        result.plots.append(Plot(title, "hub angle, °", unit, series, window=window))
    torque = Series("simulated", degrees, run["torque"])
    result.plots.append(Plot("Drive torque", "hub angle, °", "at the pinion, N·m", (torque,)))
