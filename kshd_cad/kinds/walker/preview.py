"""The moving drawings of a walker's drive pair and linkage."""

import numpy as np

from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.kinds.walker.kinematics.linkage import Sole, step_angles
from kshd_cad.kinds.walker.kinematics.mechanism import HUB, LEGS, cranks, mechanism
from kshd_cad.kinds.walker.plan import Plan
from kshd_cad.model.preview import BLUE, GREEN, INK, RED, Preview, Trace
from kshd_cad.reporting.gear_preview import preview_teeth

_SOLE_POINTS = 61


def preview(plan: Plan) -> list[Preview]:
    """The published method has no teeth, and gets none."""
    return [preview_teeth(plan.pair), _linkage(plan.sole, plan.pair.curves)] if plan.pair else []


def _linkage(sole: Sole, curves: PitchCurves) -> Preview:
    """The hub, the cranks and the legs as bars between their pins, and a sole at each end of a leg."""
    every_crank = cranks(sole.linkage)
    traces = [Trace(HUB, [np.array([0, crank.axis]) for crank in every_crank], "link", BLUE)]
    traces += [Trace(crank.link, [np.array([crank.axis, crank.pin])], "link", GREEN) for crank in every_crank]
    profile = sole.profile(step_angles(_SOLE_POINTS)) / 1j  # from its pin, with X along the leg
    for number, leg in enumerate(LEGS):
        ends = np.array([crank.pin for crank in every_crank if crank.leg == number])
        outward = (ends - ends[::-1]) / abs(ends[1] - ends[0])
        traces.append(Trace(leg, [ends + sole.linkage.leg_length * outward], "curve", RED))
        traces.append(Trace(leg, list(ends[:, None] + outward[:, None] * profile), "link", INK))
    return Preview("Linkage and soles", traces, mechanism(sole.linkage, curves), sole.hub_height)
