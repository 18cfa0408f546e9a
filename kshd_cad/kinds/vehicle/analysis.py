"""From a vehicle's design to its results. Lengths are millimetres and angles radians."""

from dataclasses import dataclass, replace

import numpy as np

from kshd_cad._errors import Refusal
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.kind import Results
from kshd_cad.kinds.vehicle.climb import Climb
from kshd_cad.kinds.vehicle.design import Design
from kshd_cad.kinds.vehicle.keys import payload_of, walker_keys
from kshd_cad.kinds.vehicle.layout import Layout
from kshd_cad.kinds.vehicle.side import Side
from kshd_cad.kinds.vehicle.statics import Statics, Unladen
from kshd_cad.kinds.vehicle.verdicts import Verdict, kerb_limit, payload_limit, verdict_on, with_tail_down
from kshd_cad.kinds.vehicle.wiring import wired
from kshd_cad.kinds.walker.analysis import toothed
from kshd_cad.kinds.walker.results import ToothedResults
from kshd_cad.kinds.walker.structure.loads import own_loads


@dataclass(frozen=True, eq=False, kw_only=True)
class VehicleResults(Results):
    design: Design
    asked: Design  # before anything was chosen for it
    statics: Statics
    walker: ToothedResults  # under its share of the weight
    verdict: Verdict  # at the design's kerb
    kerb_limit: float
    payload_limit: float  # kg
    speeds_uphill: tuple[Array, Array]  # slopes up to the steepest, and the speed on each
    kerb_torques: tuple[Array, Array]  # kerbs, and the steady torque that each needs


def statics_of(design: Design, side: Side) -> Statics:
    """Lay the vehicle out, and settle its payload and its kerb. Raises a `Refusal` if its parts would collide."""
    unladen = Unladen(Layout(design, side))
    try:
        unladen.layout.refuse_collisions()
    except Refusal as refusal:
        if refusal.key != "tail.length":
            raise
        # The shortest tail that has room may let the vehicle tip. The default one keeps it down.
        usual = statics_of(design.changed(refusal.key, None), side).layout.tail_length
        raise Refusal.proposing(refusal.key, refusal.reason, usual) from None
    if design.tail.length is None:
        unladen = with_tail_down(unladen) or unladen
    statics = Statics(unladen, design.changed("loads.payload", payload_of(design)))
    if statics.kerb > side.height:
        reason = "no shoe can reach on to a kerb that is higher than the hub"
        raise Refusal.proposing("loads.kerb", reason, kerb_limit(statics))
    return statics.changed("loads.kerb", kerb_limit(statics)) if design.loads.kerb is None else statics


def calculate(design: Design, side: Side) -> VehicleResults:
    statics = statics_of(design, side)
    layout, verdict, walker = statics.layout, verdict_on(statics), _loaded_walker(statics)
    defaults = {
        "chassis.width": layout.width,
        "chassis.deck_length": layout.deck[0],
        "tail.length": layout.tail_length,
        "tail.wheel_diameter": 2 * layout.wheel_radius,
        "controller.current_limit": statics.power.current_limit,
    }
    completed = statics.design.completed({key: float(value) for key, value in defaults.items()})
    built = walker.design.changed("loads", design.walker.loads)
    fits = tuple(replace(fit, quantity=2 * fit.quantity) for fit in walker.assembly.press_fits)  # the chassis has none
    slopes = np.linspace(0, min(statics.slopes.values()), 20)
    kerbs = np.linspace(0, max(statics.kerb, verdict.climb.reach, 1), 41)
    return VehicleResults(
        design=completed.model_copy(update={"walker": built, "print": built.print, "process": built.process}),
        assembly=replace(wired(statics), press_fits=fits),
        places=verdict.places,
        ground=walker.ground,
        asked=design,
        statics=statics,
        walker=walker,
        verdict=verdict,
        kerb_limit=kerb_limit(statics),
        payload_limit=payload_limit(statics),
        speeds_uphill=(slopes, np.array([statics.speed(slope) for slope in slopes])),
        kerb_torques=(kerbs, np.array([Climb(statics.changed("loads.kerb", kerb)).torque for kerb in kerbs.tolist()])),
    )


def _loaded_walker(statics: Statics) -> ToothedResults:
    side, planned = statics.side, statics.side.planned
    share = {"loads.ground_reaction": statics.shoe_load, "loads.drawbar_pull": None}
    sizes = replace(side.sizes, design=side.sizes.design.revised(share))  # the loads are read from it
    loads = own_loads(sizes.design, side.sizing.assembly)
    sizing = side.sizing._replace(stresses=side.sizing.stresses.resized(sizes), loads=loads)
    asked = planned.design.revised(share | {"loads.safety_factor": sizes.design.loads.safety_factor})
    with walker_keys():
        return toothed(asked, planned.plan._replace(sizing=sizing))
