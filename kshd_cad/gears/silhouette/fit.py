"""The pitch curve that is nearest to a silhouette, among those whose slopes and bends leave room for teeth.

The unknown is the logarithm of the radius, at even steps of the polar angle. Its first differences are the curve's
slope against a circle, and its second differences give the bend of the curve and of its mate. So the limits are
linear, and so is the area between curve and silhouette. A linear programme makes that area least, which leaves the
curve right on the silhouette wherever no limit is in the way.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.ndimage import minimum_filter1d
from scipy.optimize import LinearConstraint, brentq, milp

from kshd_cad.gears.law import DEGREE
from kshd_cad.gears.rolling import POSES_PER_TOOTH
from kshd_cad.geometry.plane import TURN, Array, Points

SHARPEST_BEND = 0.28  # the curvature of either pitch curve, times the module
_OPEN_PARTING = 4 / 48  # the sum of both curvatures, times the module, down to which that limit holds
_LINE_OF_FORCE = np.radians(70)  # the most that slope and pressure angle may come to; at 90° nothing turns
_LEAST_SLOPE = np.radians(20)  # that is allowed, however steep the teeth are
_ROUND_BEND = 1.15  # a gear with few teeth may bend so many times as sharply as a round one, at least
_LEAST_FREEDOM = 0.02  # of the second derivative, each way, so that a circle always meets the limits
_HUB = 5.0  # modules from either axis to its pitch curve: room for a bore, a wall and a tooth's root
_HUB_SHARE = 0.6  # of the mean radius, for a gear that is too small for that
_FASTEST_RING = 0.75  # speed ratio: a ring that turns faster is too close to its pinion for the tips to clear
_PASSES = 3  # the limits depend a little on the curve, so each pass takes them from the last one's result
_SPLINE_BLUR = (DEGREE + 2) / 24  # of a second difference: what a sample's own width and the spline add to it
_TIGHTENING = 0.85  # of the limits, at each place where the teeth fail
_SLOPE_SPARED = 0.75  # a slope is seldom at fault, so it is tightened only once a bend's limit is under this share
_SLOPE_POWER = 0.3  # and then by this power of what the bend's loses, which is about 2° a time
_MOST_TIGHTENINGS = 3  # at one place in one go
_TIGHTENED_PITCHES = 2.5  # to each side of such a place


class Pairing(NamedTuple):
    """What the fit needs to know of the gears. The pressure angle is in radians."""

    driver_teeth: int
    driven_teeth: int
    internal: bool
    pressure_angle: float

    @property
    def openness(self) -> float:
        """1, or less if the pitch curves part so slowly that teeth far from the pitch point can strike each other."""
        parting = 2 / self.driver_teeth + (-2 if self.internal else 2) / self.driven_teeth
        return float(np.sqrt(min(parting / _OPEN_PARTING, 1)))

    def mate_radii(self, radii: Array) -> tuple[Array, float]:
        """The mate's pitch radius against each of these, and the centre distance at which it closes."""
        ratio, sign = self.driver_teeth / self.driven_teeth, 1 if self.internal else -1
        closest = 0 if self.internal else radii.max() * (1 + 1e-9)
        distance = brentq(
            lambda each: np.mean(radii / (each + sign * radii)) - ratio, closest, radii.max() * (2 + 1 / ratio)
        )
        return distance + sign * radii, distance


@dataclass(frozen=True, eq=False)
class Fit:
    """A pitch curve of `lobes` equal parts. Each array has one part's samples, counter-clockwise from +X."""

    wanted: Array  # the silhouette's radii
    lobes: int
    pairing: Pairing
    allowances: Array  # the share of the limits that holds at each sample
    logs: Array  # of the radius: the coefficients of the curve's spline

    @classmethod
    def of(cls, radii: Array, lobes: int, pairing: Pairing, passes: int = _PASSES) -> Fit:
        """The fit to a silhouette's radii `(n,)` over a whole turn. `lobes` must divide their number."""
        wanted = np.sqrt(np.mean(radii.reshape(lobes, -1) ** 2, axis=0))
        circle = np.full(len(wanted), np.log(np.mean(wanted**2)) / 2)
        fit = cls(wanted, lobes, pairing, np.ones(len(wanted)), circle)
        for _ in range(passes):
            fit = fit._solved()
        return fit

    def radius(self, polar_angles: Array) -> Array:
        """The curve's radius at these angles, in the silhouette's units."""
        return np.exp(self._spline(polar_angles / self._step))

    def points(self, count: int) -> Points:
        """The whole curve about its axis, at `count` even steps of the polar angle."""
        angles = np.arange(count) * TURN / count
        return self.radius(angles) * np.exp(1j * angles)

    def tightened(self, polar_angles: Array) -> Fit:
        """The fit with stricter limits round these failing poses, or everywhere if there are none."""
        powers = np.ones(len(self.logs))
        if len(polar_angles):
            arcs = np.append(0, np.cumsum(self._arc_steps))
            places = np.interp(polar_angles / self._step % len(self.logs), np.arange(len(arcs)), arcs)
            apart = np.abs((arcs[:-1, None] - places + arcs[-1] / 2) % arcs[-1] - arcs[-1] / 2)
            reach = _TIGHTENED_PITCHES / self.pairing.openness
            nearness = np.clip(reach + 0.5 - apart / (np.pi * self._module), 0, 1)
            # Teeth that fail for several pitches on end are far from sound.
            powers = nearness.max(axis=1) * np.clip(nearness.sum(axis=1) / POSES_PER_TOOTH, 1, _MOST_TIGHTENINGS)
        return replace(self, allowances=self.allowances * _TIGHTENING**powers)._solved()

    @property
    def _step(self) -> float:
        return TURN / self.lobes / len(self.logs)

    @cached_property
    def _spline(self) -> BSpline:
        """Its slopes and bends are means of the differences of `logs`, so it keeps any limit that those keep."""
        half = (DEGREE + 1) // 2
        numbers = np.arange(-DEGREE, len(self.logs) + DEGREE + 1)
        return BSpline(numbers, self.logs.take(numbers[half:-half], mode="wrap"), DEGREE, extrapolate="periodic")

    @cached_property
    def _slopes(self) -> Array:
        """The tangent of the angle between the curve and a circle, from each sample to the next."""
        return (np.roll(self.logs, -1) - self.logs) / self._step

    @property
    def _arc_steps(self) -> Array:
        return np.exp(self.logs) * np.hypot(1, self._slopes) * self._step

    @property
    def _module(self) -> float:
        return float(self._arc_steps.sum() * self.lobes / (np.pi * self.pairing.driver_teeth))

    def _limits(self) -> tuple[Array, Array, Array]:
        """At each sample the greatest slope, and the least and the greatest second derivative of `logs`."""
        pairing, radii = self.pairing, np.exp(self.logs)
        mate_radii, distance = pairing.mate_radii(radii)
        shares = np.minimum(self.allowances / _SLOPE_SPARED, 1) ** _SLOPE_POWER
        steepest = np.tan(shares * max(_LINE_OF_FORCE - pairing.pressure_angle, _LEAST_SLOPE))
        stretches = 1 + minimum_filter1d(np.minimum(np.abs(self._slopes), steepest), 4, mode="wrap") ** 2
        # The curvature is (stretch - second derivative) / (radius * stretch^1.5). The mate's is what that leaves
        # of the sum of both, which is distance / (radius * mate's radius * stretch^0.5).
        rooms = []
        for teeth in (pairing.driver_teeth, pairing.driven_teeth):
            round_bend = 2 / teeth
            bend = round_bend + self.allowances * (
                max(SHARPEST_BEND * pairing.openness, _ROUND_BEND * round_bend) - round_bend
            )
            rooms.append(bend / self._module * radii * stretches**1.5)
        least, greatest = stretches - rooms[0], stretches * (1 - distance / mate_radii) + rooms[1]
        return steepest, np.minimum(least, -_LEAST_FREEDOM), np.maximum(greatest, _LEAST_FREEDOM)

    def _reachable(self) -> Array:
        """The silhouette's radii, kept far enough from both axes."""
        pairing = self.pairing
        distance = pairing.mate_radii(np.exp(self.logs))[1]
        hub, mate_hub = (min(_HUB, _HUB_SHARE * teeth / 2) * self._module for teeth in pairing[:2])
        largest = distance - mate_hub
        if pairing.internal:
            fastest = max(_FASTEST_RING, pairing.driver_teeth / pairing.driven_teeth)
            largest = distance * fastest / (1 - fastest)
        return np.clip(self.wanted, hub, largest)

    def _solved(self) -> Fit:
        """The best curve within the limits that this one gives."""
        count, radii = len(self.logs), self._reachable()
        same = sparse.eye_array(count, format="csr")
        forward = same[np.roll(np.arange(count), -1)] - same
        second = -forward.T @ forward
        aim = np.log(radii)
        aim = aim - _SPLINE_BLUR * np.clip(second @ aim, -self._step, self._step)
        differences = sparse.vstack([forward / self._step, second / self._step**2])
        steepest, least, greatest = self._limits()
        found = differences @ aim
        # The unknowns are how far the curve lies outside its aim at each sample, and how far inside.
        limits = LinearConstraint(
            sparse.hstack([differences, -differences]),
            np.append(-steepest, least) - found,
            np.append(steepest, greatest) - found,
        )
        areas = radii * np.exp(self.logs)
        outside, inside = milp(
            np.tile(areas / areas.mean(), 2), constraints=limits, options={"presolve": False}
        ).x.reshape(2, -1)
        return replace(self, logs=aim + outside - inside)
