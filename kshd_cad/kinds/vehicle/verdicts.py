"""Whether a vehicle climbs its kerb, its limits, and the one remedy for all its faults. That remedy has been tried."""

from dataclasses import replace
from itertools import chain
from math import floor
from typing import NamedTuple

import numpy as np

from kshd_cad._errors import Remedy, rounded
from kshd_cad.advice.wording import WOULD_WORK, in_words
from kshd_cad.kinds.vehicle.climb import Climb
from kshd_cad.kinds.vehicle.statics import Statics, Unladen, largest
from kshd_cad.mechanics.limits import Place

_SOUND_SLOPE = np.radians(8)  # downhill: an advised or default tail stays down on so much, which ramps have
_LONGER_TAILS = 1.1 ** np.arange(1, 16)
_KERB, _PAYLOAD, _LIMIT = "loads.kerb", "loads.payload", "controller.current_limit"


class Verdict(NamedTuple):
    climb: Climb
    advice: str  # a sentence on what would mend all its faults; empty if it has none

    @property
    def places(self) -> list[Place]:
        return [place._replace(advice=self.advice) for place in self.climb.places.values()]


def verdict_on(statics: Statics) -> Verdict:
    climb = Climb(statics)
    is_faultless = climb.is_sound and not statics.tips_forward and not statics.is_harmed_by_a_jam
    return Verdict(climb, "" if is_faultless else _advice(statics))


def with_tail_down(vehicle: Unladen) -> Unladen | None:
    """The vehicle itself, or else the first with a longer tail, whose weight keeps that down; None if none does."""
    layout = vehicle.layout
    designs = (
        layout.design.changed("tail.length", rounded(factor * layout.tail_length, 2)) for factor in _LONGER_TAILS
    )
    tried = chain([vehicle], (Unladen(replace(layout, design=design)) for design in designs))
    return next((each for each in tried if each.tail_lift_slope(each.inertia) >= _SOUND_SLOPE), None)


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
    return max(largest(climbs, 4 * statics.unladen.inertia.mass), carried)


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
    if statics.tips_forward:
        if not (longer := with_tail_down(statics.unladen)):
            return None
        statics, remedy["tail.length"] = replace(statics, unladen=longer), longer.layout.tail_length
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
    if kept.is_harmed_by_a_jam or not Climb(kept).is_sound:
        remedy[_LIMIT] = sound.power.current_limit
    return remedy
