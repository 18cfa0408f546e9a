"""Whether a vehicle climbs its kerb, its limits, and the one remedy for all its faults. That remedy has been tried."""

from __future__ import annotations

from dataclasses import replace
from math import floor

import numpy as np

from kshd_cad._errors import Remedy, rounded
from kshd_cad.advice.wording import WOULD_WORK, in_words
from kshd_cad.kinds.vehicle.assembly import assemble
from kshd_cad.kinds.vehicle.climb import Climb
from kshd_cad.kinds.vehicle.statics import Rig, Statics, largest
from kshd_cad.mechanics.limits import at_most
from kshd_cad.model.findings import Model
from kshd_cad.model.wording import number

_SOUND_SLOPE = np.radians(8)  # downhill: an advised or default tail stays down on so much, which ramps have
_LONGER_TAILS = 1.1 ** np.arange(1, 16)
_KERB, _PAYLOAD, _LIMIT = "loads.kerb", "loads.payload", "controller.current_limit"


def with_tail_down(rig: Rig) -> Rig | None:
    """The rig itself, or else the first with a longer tail, whose weight keeps that down; None if none does."""
    if rig.tail_lift_slope(rig.mass) >= _SOUND_SLOPE:
        return rig
    layout = rig.layout
    for factor in _LONGER_TAILS:
        design = layout.design.changed("tail.length", rounded(factor * layout.tail_length, 2))
        laid_out = replace(layout, design=design)
        longer = Rig(laid_out, assemble(laid_out))
        if longer.tail_lift_slope(longer.mass) >= _SOUND_SLOPE:
            return longer
    return None


def kerb_limit(statics: Statics) -> float:
    """The highest kerb that passes the checks, in whole millimetres; 0 if none does."""
    fixed = statics.changed(_LIMIT, statics.power.current_limit)  # it is not searched for again at each height
    return float(floor(largest(lambda kerb: Climb(fixed.changed(_KERB, floor(kerb))).is_sound, statics.side.height)))


def payload_limit(statics: Statics) -> float:
    """The most kilograms that pass the checks at the design's kerb, at a current limit that protects the gears.

    Under more weight the parts bear less torque, so that limit falls. A lower one that the design asks for is kept.
    """
    own = statics.power.current_limit
    ceiling = own if own < statics.safe_power.current_limit else np.inf

    def climbs(payload: float) -> bool:
        loaded = statics.changed(_PAYLOAD, payload)
        return Climb(loaded.changed(_LIMIT, min(loaded.safe_power.current_limit, ceiling))).is_sound

    carried = statics.design.loads.payload if Climb(statics).is_sound else 0
    return max(largest(climbs, 4 * statics.rig.mass.kilograms), carried)


def describe_verdict(model: Model, statics: Statics) -> None:
    """Add the checks and the rated places at the kerb, and warn of tipping and of a jam that would do harm."""
    climb, faults = Climb(statics), [*_tipping(statics), *_jamming(statics)]
    advice = "" if climb.is_sound and not faults else _advice(statics)
    why = min(climb.reaches, key=climb.reaches.__getitem__)
    motor = f"Each motor's at the kerb, against what it gives at a crawl and {statics.power.current_limit:g} A"
    turning = "Each motor's to skid the tail in a turn, against what it gives at the current limit"
    checks = (
        at_most("kerb_reach", statics.kerb, climb.reach, "mm", f"At a higher kerb {why}"),
        at_most("kerb_torque", climb.torque, climb.available_torque, "N·m", motor),
        at_most("steering_torque", statics.steering_torque, statics.power.torque_limit, "N·m", turning),
    )
    model.checks += [each if each.passed else replace(each, detail=f"{each.detail}. {advice}") for each in checks]
    model.places += [place._replace(advice=advice) for place in climb.places.values()]
    model.warnings += [f"{fault} {advice}" for fault in faults]
    if statics.skid_share > 1:
        model.warnings.append(
            f"It cannot turn on the spot: skidding the tail takes {number(statics.skid_share, 'estimated')} times the "
            "soles' grip. It needs a wider chassis, or a shorter or lighter tail."
        )
    if statics.rig.layout.design.loads.kerb is None and not statics.kerb and climb.is_sound and not faults:
        model.warnings.append("It is sound on level ground only. For a kerb it needs less load or a stronger walker.")


def _tipping(statics: Statics) -> list[str]:
    if statics.tail_lift_slope > 0:
        return []
    behind = -max(statics.rig.mass.center[0], statics.mass.center[0])
    return [
        f"The vehicle would tip forward in every step: its centre of mass is {behind:.0f} mm behind the axle, and its "
        f"soles touch the ground up to {statics.rig.contact_reach:.0f} mm behind it."
    ]


def _jamming(statics: Statics) -> list[str]:
    limit, bearable = statics.power.torque_limit, min(statics.breaking_torque, statics.motor.working_torque)
    if limit <= bearable or not bearable:  # one that breaks under its own weight fails its check
        return []
    victim = "break the gears" if limit > statics.breaking_torque else "overload the motor"
    return [
        f"A jam would {victim}: at {statics.power.current_limit:g} A a motor gives {number(limit, 'estimated')} N·m, "
        f"and {number(bearable, 'estimated')} N·m is the most that is safe."
    ]


def _advice(statics: Statics) -> str:
    remedy = _remedy(statics)
    if remedy is None and statics.steering_torque > statics.motor.working_torque:
        return "The motors are too weak for a vehicle of this size; it needs a smaller walker."
    if remedy is None:
        return "No tail, current limit, payload or kerb would work; it needs a stronger material or another walker."
    losses = [what for key, what in ((_KERB, "the kerb is lower"), (_PAYLOAD, "the payload is less")) if key in remedy]
    return in_words(remedy) + WOULD_WORK + (f", but then {' and '.join(losses)}." if losses else ".")


def _remedy(statics: Statics) -> Remedy | None:
    """The changes that leave no fault. Tail and current limit come before kerb or payload is given up."""
    design, remedy = statics.design, {}
    if _tipping(statics):
        if not (rig := with_tail_down(statics.rig)):
            return None
        statics, remedy["tail.length"] = replace(statics, rig=rig), rig.layout.tail_length
    free = statics.changed(_LIMIT, None)
    empty = free.changed(_PAYLOAD, 0.0)
    reliefs = (
        lambda: free,
        lambda: free.changed(_PAYLOAD, floor(100 * payload_limit(free)) / 100),
        lambda: free.changed(_KERB, kerb_limit(free) or free.kerb),
        lambda: empty.changed(_KERB, min(kerb_limit(empty), free.kerb)),
    )
    sound = next((each for each in (relief() for relief in reliefs) if Climb(each).is_sound), None)
    if sound is None:
        return None
    remedy |= {
        key: sound.design.value(key) for key in (_KERB, _PAYLOAD) if sound.design.value(key) != design.value(key)
    }
    if _PAYLOAD in remedy and design.walker.loads.payload:
        remedy["walker.loads.payload"] = 0.0
    kept = sound.changed(_LIMIT, design.controller.current_limit)
    if _jamming(kept) or not Climb(kept).is_sound:
        remedy[_LIMIT] = sound.power.current_limit
    return remedy
