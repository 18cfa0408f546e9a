"""Values against their limits: a check, and a place that is rated for strength."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

_MOST_NAMED = 6  # offenders in a check's detail, which should fit on a line


@dataclass(frozen=True)
class Check:
    """A measured value against its limit. `detail` says where the value was found."""

    name: str
    value: float
    limit: float
    unit: str
    passed: bool
    detail: str = ""
    resolution: float = 0.0  # the least value that the check can tell from zero; 0 if it states none


def at_most(name: str, value: float, limit: float, unit: str, detail: str = "", resolution: float = 0.0) -> Check:
    """A check that passes if `value` does not exceed `limit`. A value that is no number fails."""
    return Check(name, float(value), float(limit), unit, bool(value <= limit), detail, float(resolution))


def at_least(name: str, value: float, limit: float, unit: str, detail: str = "", resolution: float = 0.0) -> Check:
    """A check that passes if `value` reaches `limit`. A value that is no number fails."""
    return Check(name, float(value), float(limit), unit, bool(value >= limit), detail, float(resolution))


def none_of(name: str, offenders: Sequence[str], unit: str) -> Check:
    """A check that passes if there are no `offenders`, and otherwise names the first few."""
    named = list(offenders[:_MOST_NAMED])
    if len(offenders) > _MOST_NAMED:
        named.append("…")
    return at_most(name, len(offenders), 0, unit, ", ".join(named))


class Place(NamedTuple):
    """A tooth, a shaft, a key, a press fit or anything else that can break, under the design's loads."""

    name: str  # as a sentence would have it, such as "the driver's tooth roots"
    load: float  # a stress, unless the unit says otherwise
    limit: float
    unit: str = "MPa"
    advice: str = ""  # a sentence on what makes this place stronger

    @property
    def safety_factor(self) -> float:
        return self.limit / self.load if self.load > 0 else inf
