"""The choices that can refuse a vehicle's walker. Both sides are that one walker, so it is made once."""

from contextlib import suppress
from dataclasses import replace

from kshd_cad import kinds
from kshd_cad._errors import DesignError, Refusal
from kshd_cad.kinds.vehicle.climb import Climb
from kshd_cad.kinds.vehicle.design import Chassis, Design, Loads, Tail
from kshd_cad.kinds.vehicle.keys import as_a_side, walker_keys
from kshd_cad.kinds.vehicle.layout import Layout
from kshd_cad.kinds.vehicle.side import Side
from kshd_cad.kinds.vehicle.statics import Statics, Unladen
from kshd_cad.kinds.walker.sizing.sizing import sized, sized_if_weak
from kshd_cad.kinds.walker.structure.rating import weakest

_SIZING_KERBS = (0.35, 0.05)  # hub heights: the walker is sized for the first that it can be


def plan(design: Design) -> Side:
    """Plan the walker, which is advised as any walker is, and strengthen it if the empty vehicle is too much for it."""
    walker = as_a_side(design)
    with walker_keys():
        if walker.drive.method == "published":
            reason = "the published curves have no teeth to drive a vehicle"
            raise DesignError("drive.method", reason, {"drive.method": "exact"})
        planned = kinds.plan(walker)
    usual = Side(planned, sized_if_weak(planned.plan.sizes, planned.plan.pair)[0])
    return _strengthened(design, usual)


def _strengthened(design: Design, usual: Side) -> Side:
    """The walker with its open sizes chosen for the blows on the empty vehicle, on the usual tail and ground.

    So it stays the same machine whatever payload, kerb, friction or current limit it is then tried with.
    """
    empty = design.model_copy(update={"chassis": Chassis(), "tail": Tail(), "loads": Loads()})
    sizes, pair = usual.planned.plan.sizes, usual.planned.plan.pair
    statics = Statics(Unladen(Layout(empty, usual)), empty)
    statics = statics.changed("controller.current_limit", statics.motor.stall_current)
    for share in _SIZING_KERBS:
        climb = Climb(statics.changed("loads.kerb", share * usual.height))
        if not design.wanted_safety_factor and weakest(climb.places)[0] >= 1:
            break
        loads = statics.loads(climb.peak_force, climb.peak_torque)
        demands = {
            "loads.ground_reaction": loads.ground_reaction,
            "loads.drawbar_pull": loads.drawbar_pull,
            "loads.safety_factor": design.wanted_safety_factor or 1.0,
        }
        with suppress(Refusal):  # if no sizes will do, the checks say what it bears with the usual ones
            return replace(usual, sizing=sized(replace(sizes, design=sizes.design.revised(demands)), pair)[1])
    return usual
