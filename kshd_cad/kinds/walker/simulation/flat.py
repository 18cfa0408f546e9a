"""One turn of the hub on flat ground, held against the ideal gait."""

from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import TURN
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.kinematics.gait import HUB_ANGLES, Gait
from kshd_cad.kinds.walker.simulation.rig import SAMPLES_PER_STEP, Rig, Walk
from kshd_cad.mechanics.limits import at_most
from kshd_cad.model.findings import Headline, Plot, Report, Series, Table, estimated, nominal
from kshd_cad.simulation.bodies import METRE

_BOUNCE_ERROR = 0.1  # mm
# The solver's ground is soft. It deflects in proportion to the walker's size, and more where a bouncing walker lands.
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


class FlatWalk(NamedTuple):
    walk: Walk
    speed: float  # the mean
    bounce: float  # mm
    ripple: float  # per cent of the mean speed
    travel_per_turn: float  # mm
    slip: float  # per cent of the travel
    off_path: float  # mm: the range of the hub's height less the ideal one at the same hub angle


def walk_on_flat_ground(rig: Rig, ideal: Gait) -> FlatWalk:
    # The first step brings it up to speed. Its last sample is kept, so that the ends are one turn apart.
    walk = Walk(*(column[SAMPLES_PER_STEP - 1 :] for column in rig.walk(1 + STEPS_PER_TURN)))
    speed = walk.speed[1:].mean()
    return FlatWalk(
        walk,
        speed,
        bounce=METRE * (walk.highest.max() - walk.lowest.min()),
        ripple=100 * np.ptp(walk.speed) / abs(speed),
        travel_per_turn=TURN * METRE * (walk.travel[-1] - walk.travel[0]) / np.ptp(walk.hub_angle),
        slip=100 * walk.sliding[1:].mean() / abs(speed),
        off_path=np.ptp(METRE * walk.height - ideal.sole.hub_height(walk.hub_angle)),
    )


def report_flat_walk(flat: FlatWalk, ideal: Gait, rig: Rig) -> Report:
    """The hub must follow the ideal path, and not only bounce as far."""
    height, torque, travel = METRE * rig.height, flat.walk.torque, ideal.sole.travel_per_turn
    length_resolution = _LENGTH_RESOLUTION * height
    for name, check, found, predicted, resolution, limit, unit in (
        ("hub_bounce_mm", "bounce", flat.bounce, ideal.sole.bounce, length_resolution, _BOUNCE_ERROR, "mm"),
        ("speed_ripple_percent", "ripple", flat.ripple, ideal.ripple, _RIPPLE_RESOLUTION, _RIPPLE_ERROR, "%"),
        ("travel_per_turn_mm", "travel", flat.travel_per_turn, travel, length_resolution, _TRAVEL_ERROR, "%"),
    ):
        yield estimated({name: found}, resolution)
        yield nominal({f"predicted_{name}": predicted})
        yield Headline([name])
        error = abs(found - predicted) * (100 / travel if check == "travel" else 1)
        detail = f"{name} is {found:.2f} in the run and {predicted:.2f} in the analysis"
        yield at_most(f"{check}_error", error, limit, unit, detail)
    path_limit = _PATH_ERROR * height + _PATH_ERROR_PER_BOUNCE * ideal.sole.bounce
    yield at_most("path_error", flat.off_path, path_limit, "mm", "of the hub's height at each hub angle, peak to peak")
    yield at_most("slip", flat.slip, _SLIP, "%", f"at a friction of {rig.friction:g}")
    yield estimated({"slip_percent": flat.slip}, _SLIP_RESOLUTION)
    yield estimated({"peak_drive_torque_nm": np.abs(torque).max(), "rms_drive_torque_nm": np.sqrt(np.mean(torque**2))})
    yield estimated({"speed_mm_per_s": METRE * flat.speed})
    yield Headline(["slip_percent", "peak_drive_torque_nm"])
    yield from _report_curves(flat, ideal)


def _report_curves(flat: FlatWalk, ideal: Gait) -> Report:
    walk, degrees = flat.walk, np.degrees(flat.walk.hub_angle)
    columns = {
        "time_s": walk.time,
        "hub_angle_deg": degrees,
        "travel_mm": METRE * walk.travel,
        "hub_height_mm": METRE * walk.height,
        "speed_mm_per_s": METRE * walk.speed,
        "sliding_mm_per_s": METRE * walk.sliding,
        "drive_torque_nm": walk.torque,
    }
    yield Table("flat_ground", columns)
    for title, unit, values, in_a_step in (
        ("Hub height", "height, mm", METRE * walk.height, ideal.heights),
        ("Travel speed", "speed, % of its mean", 100 * walk.speed / flat.speed, 100 * ideal.speeds),
    ):
        expected = np.interp(walk.hub_angle, HUB_ANGLES, in_a_step, period=TURN / STEPS_PER_TURN)
        series = (Series("simulated", degrees, values), Series("analysis", degrees, expected))
        window = (degrees[0], degrees[-1], min(*values, *expected) - _MARGIN, max(*values, *expected) + _MARGIN)
        yield Plot(title, "hub angle, °", unit, series, window=window)
    yield Plot("Drive torque", "hub angle, °", "at the pinion, N·m", (Series("simulated", degrees, walk.torque),))
