"""How one joint follows another."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from kshd_cad.geometry.plane import Array

_TANGENTS = 2**14  # to a period: far more than a motor takes time steps for it
_ROUNDING = 1e-9  # radians or metres by which a constant ratio may seem to vary
_DIGITS = 12  # of a ratio, so that a whole one is exact


@dataclass(frozen=True, eq=False)
class Tabulated:
    """A varying law over one period, with both its ends. The leader's coordinate rises."""

    leader: Array
    follower: Array

    @cached_property
    def _period(self) -> tuple[float, float, float]:
        """Where it starts, and how far the leader and the follower advance in it."""
        return self.leader.item(0), float(np.ptp(self.leader)), self.follower.item(-1) - self.follower.item(0)

    @property
    def mean_ratio(self) -> float:
        _, period, advance = self._period
        return round(advance / period, _DIGITS)

    @cached_property
    def _tangents(self) -> list[tuple[float, float]]:
        start, period, _ = self._period
        places = start + period * (np.arange(_TANGENTS) + 0.5) / _TANGENTS
        spline = CubicSpline(self.leader, self.follower)
        slopes = spline(places, 1)
        return list(zip((spline(places) - slopes * places).tolist(), slopes.tolist(), strict=True))

    def tangent(self, leader: float) -> tuple[float, float]:
        """The intercept and the slope of the law there, in any period. It is called at every time step."""
        start, period, advance = self._period
        periods, share = divmod((leader - start) / period, 1)
        intercept, slope = self._tangents[min(int(share * _TANGENTS), _TANGENTS - 1)]
        return intercept + periods * (advance - period * slope), slope


class Coupling(NamedTuple):
    """The joint `follower` moves by a constant ratio to the joint `leader`, or by a varying law."""

    name: str
    follower: str
    leader: str
    law: float | Tabulated

    @property
    def mean_ratio(self) -> float:
        return self.law.mean_ratio if isinstance(self.law, Tabulated) else self.law

    def at(self, leader: float) -> float:
        """The follower's coordinate at this one of the leader."""
        intercept, slope = self.law.tangent(leader) if isinstance(self.law, Tabulated) else (0, self.law)
        return intercept + slope * leader


class Loop(NamedTuple):
    """A pin between two bodies that the tree of joints leaves out."""

    first: str
    second: str
    anchor: tuple[float, float, float]  # on the first


def constant_coupling(joint: str, motion: Array, leaders: Mapping[str, Array]) -> Coupling | None:
    """The coupling to the first of the leaders to whose motion that of the joint has a constant ratio, if any."""
    for leader, its_motion in leaders.items():
        ratio = float(motion @ its_motion / (its_motion @ its_motion))
        if np.allclose(motion, ratio * its_motion, rtol=_ROUNDING, atol=_ROUNDING):
            return Coupling(joint, joint, leader, round(ratio, _DIGITS))
    return None
