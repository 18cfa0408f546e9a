"""How the walker goes as built: the spread of its bounce and its speed ripple, and their causes."""

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.as_built.prediction import Prediction
from kshd_cad.kinds.walker.as_built.walk import SPEED_WINDOWS
from kshd_cad.mechanics.monte_carlo import BUILDS
from kshd_cad.model.findings import Note, Plot, Report, Series, estimated
from kshd_cad.model.wording import number
from kshd_cad.reporting.as_built import percentile, report_causes, report_faults

_PLOTTED = {"median build": 50, "95th percentile": 95}
_FREEING = "more drive.backlash, as it takes if that key is left out"


def report_walks(prediction: Prediction) -> Report:
    """The Monte Carlo study under the design's loads."""
    walks, study = prediction.walks, prediction.study
    yield estimated(_spread("built_bounce", "mm", walks.bounce) | _spread("built_ripple", "percent", walks.ripple))
    yield from report_faults(walks.binds, walks.loses_contact, study.tolerance, _FREEING)
    yield from report_causes(study, {"bounce_mm": walks.bounce, "ripple_percent": walks.ripple})
    worst = np.argsort(-study.gains(walks.bounce), kind="stable")[:3]
    yield Note(
        f"The figures as built are predicted for {BUILDS} builds, with the kit's play and stiffness and errors "
        f"of ±{study.tolerance:g} mm in its parts; each speed is a mean over 1/{SPEED_WINDOWS} of a step. The nominal "
        f"ones are for perfect parts. The bounce comes most from: {'; '.join(study.causes[each] for each in worst)}. "
        "The mount is held by all its chassis bolts, on a flat and stiff chassis."
    )
    heights = _typical(walks.hub_angles, walks.heights, walks.bounce)
    ideal = Series("perfect parts", heights[0].x, prediction.walker.sole.hub_height(walks.hub_angles))
    speeds = _typical(walks.speed_angles, 100 * walks.speeds, walks.ripple)
    yield Plot("Hub height as built", "hub angle, °", "height, mm", (*heights, ideal))
    yield Plot("Travel speed as built", "hub angle, °", "speed, % of its mean", speeds)


def report_payload_range(prediction: Prediction) -> Report:
    """The bounce without a payload and with one."""
    figures = {"built_payload_kg": prediction.payload}
    figures |= _spread("built_unladen_bounce", "mm", prediction.unladen_bounce)
    figures |= _spread("built_laden_bounce", "mm", prediction.laden_bounce)
    yield estimated(figures)
    payload, unladen, unladen_p95, laden, laden_p95 = (number(value, "estimated") for value in figures.values())
    yield Note(
        f"As built, the walker bounces {unladen} mm with no payload and {laden} mm with {payload} kg. One build in "
        f"twenty bounces more than {unladen_p95} and {laden_p95} mm."
    )


def _spread(name: str, unit: str, values: Array) -> dict[str, float]:
    return {f"{name}_{unit}": percentile(values, 50), f"{name}_p95_{unit}": percentile(values, 95)}


def _typical(angles: Array, curves: Array, ranges: Array) -> tuple[Series, ...]:
    """Of the `(rows, samples)` curves, those of the builds whose `ranges` are nearest to the figures reported."""
    builds = {label: np.abs(ranges[:BUILDS] - percentile(ranges, share)).argmin() for label, share in _PLOTTED.items()}
    return tuple(Series(label, np.degrees(angles), curves[build]) for label, build in builds.items())
