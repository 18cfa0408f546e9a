"""The law of the walker's drive pair: one pinion turn for each step, at constant travel speed.

That needs the ratio u = dθ/dφ = i·V(φ)/H between the pinion angle θ and the hub angle φ. V is the
sole's travel for each radian of the hub, and H the hub's height. The methods differ in how they find
the coefficient i. Angles are in radians and lengths in mm.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.interpolate import CubicSpline

from kshd_cad.gears.law import MotionLaw
from kshd_cad.geometry.plane import TURN, Array, Edge, Outline
from kshd_cad.kinds.walker.kinematics.linkage import Sole, step_angles

STEPS_PER_TURN = 4  # of the hub
_LAW_SAMPLES = 257  # over a step; a quintic spline through them is exact but for rounding
_CURVE_SAMPLES = 721  # over a step, for the cubic splines of the paper's curves
_COEFFICIENT_RANGE = (0.5, 8)  # brackets i for any sole that walks
_COEFFICIENT_TOLERANCE = 1e-12
_EDGES_PER_STEP, _NODES_PER_EDGE = 8, 13  # of the paper's curves as they are drawn


def exact_coefficient(sole: Sole) -> float:
    """The i for which the integral of u over a step is one pinion turn."""
    return TURN * STEPS_PER_TURN * sole.linkage.height / sole.travel_per_turn


def exact_law(sole: Sole) -> MotionLaw:
    """The law by which a pinion that turns steadily moves the walker at a steady speed."""
    hub_angles = step_angles(_LAW_SAMPLES)
    pinion_angles = exact_coefficient(sole) * sole.travel(hub_angles) / sole.linkage.height
    return MotionLaw.from_samples([(pinion_angles, hub_angles)], 1, STEPS_PER_TURN)


@dataclass(frozen=True, eq=False)
class PublishedCurves:
    """The paper's approximation: θ = 4φ, with i chosen to make both curves equally long.

    A varying ratio contradicts θ = 4φ, so these curves cannot roll on each other.
    """

    sole: Sole
    center_distance: float
    coefficient: float

    @classmethod
    def solve(cls, sole: Sole, center_distance: float) -> PublishedCurves:
        """Finds the coefficient with which the pinion's curve is as long as a lobe of the wheel's."""
        from scipy.optimize import brentq  # slow to import, and only this method needs it

        def surplus(coefficient: float) -> float:
            pinion, wheel = cls(sole, center_distance, coefficient)._arcs()
            return float(wheel[-1] - pinion[-1])

        return cls(sole, center_distance, brentq(surplus, *_COEFFICIENT_RANGE, xtol=_COEFFICIENT_TOLERANCE))

    def ratio(self, hub_angles: Array) -> Array:
        """The ratio u of the pinion's speed to the hub's."""
        return self.coefficient * self.sole.travel_rate(hub_angles) / self.sole.linkage.height

    def pinion_radius(self, hub_angles: Array) -> Array:
        """The pinion's pitch radius that gives that ratio."""
        return self.center_distance / (1 + self.ratio(hub_angles))

    def _curves(self) -> tuple[CubicSpline, CubicSpline]:
        """The pinion's curve and one lobe of the wheel's, as complex points against the hub angle."""
        angles = step_angles(_CURVE_SAMPLES)
        radii = self.pinion_radius(angles)
        return (
            CubicSpline(angles, radii * np.exp(1j * STEPS_PER_TURN * angles)),
            CubicSpline(angles, (self.center_distance - radii) * np.exp(1j * angles)),
        )

    def _arcs(self) -> list[Array]:
        """The arc length `(samples,)` along each of those curves."""
        speeds = [CubicSpline(curve.x, np.abs(curve(curve.x, 1))) for curve in self._curves()]
        return [speed.antiderivative()(speed.x) for speed in speeds]

    @property
    def center_distance_miss(self) -> float:
        """The most by which the radii miss the centre distance when the curves roll on each other."""
        pinion_arcs, wheel_arcs = self._arcs()
        radii = self.pinion_radius(step_angles(len(pinion_arcs)))
        return float(np.abs(np.interp(wheel_arcs, pinion_arcs, radii) - radii).max())

    @property
    def pinion_turn_per_step(self) -> float:
        """How far the pinion would really turn in a step with this ratio. It should be one whole turn."""
        return TURN * self.coefficient / exact_coefficient(self.sole)

    def outlines(self) -> tuple[Outline, Outline]:
        """The pinion's and the wheel's pitch curves, with their corners."""
        ends = step_angles(_EDGES_PER_STEP + 1)
        pinion, lobe = (
            [
                Edge(curve(nodes), curve(nodes, 1) / np.abs(curve(nodes, 1)))
                for nodes in np.linspace(ends[:-1], ends[1:], _NODES_PER_EDGE, axis=1)
            ]
            for curve in self._curves()
        )
        wheel = [edge.moved(1j**step) for step in range(STEPS_PER_TURN) for edge in lobe]
        return Outline(tuple(pinion)), Outline(tuple(wheel))
