"""Closes a curve that misses its start, by the least change, and measures that change."""

from typing import NamedTuple

import numpy as np

from kshd_cad.cams.curvature import ANGLES, STEEPEST, CurveError, PolarCurve, solve_curve
from kshd_cad.geometry.plane import TURN, Array

_HARMONICS = 8  # of the change that closes a law


class Closing(NamedTuple):
    """How a closed curve differs from the given one, in millimetres and radians."""

    start_radius: float
    start_pressure_angle: float
    curvature: float  # at most
    curvature_share: float  # the same, over the given curve's peak
    lift: float  # at most
    lift_angle: float  # where that is


def closing_of(given: PolarCurve, closed: PolarCurve) -> Closing:
    radii, pressure_angles = np.subtract(closed.state(ANGLES), given.state(ANGLES))
    curvatures = given.curvature(ANGLES)
    added = np.abs(closed.curvature(ANGLES) - curvatures).max()
    # Each lift counts from its own curve's start, so a cam that has only grown has not moved its follower.
    moves = np.abs(radii - radii[0])
    share = added / np.abs(curvatures).max()
    return Closing(radii[0], pressure_angles[0], added, share, moves.max(), ANGLES[moves.argmax()])


def close_curve(curve: PolarCurve, by_law: bool) -> PolarCurve:
    """The closed curve with the least change to the start values, or else to the law.

    Changes count as (Δρ/ρ)² + Δγ², or as the mean of ΔK². Each step takes the smallest total change
    that closes the linearised problem.
    """
    law, start = curve.curvature, np.ravel(curve.state(np.zeros(1)))
    scale = np.array([start[0], 1])
    angles = (np.arange(1024) + 0.5) * TURN / 1024

    def waves(points: Array) -> Array:
        phases = np.multiply.outer(points, np.arange(1, _HARMONICS + 1))
        return np.concatenate([np.ones_like(phases[..., :1]) / np.sqrt(2), np.cos(phases), np.sin(phases)], axis=-1)

    def changed(change: Array) -> PolarCurve:
        if by_law:
            return solve_curve(lambda points: law(points) + waves(points) @ change, *start)
        radius, pressure_angle = start + scale * change
        if radius <= 0 or abs(pressure_angle) >= STEEPEST:
            raise CurveError("no start values")
        return solve_curve(law, radius, pressure_angle)

    change = np.zeros(2 * _HARMONICS + 1 if by_law else 2)
    for _ in range(30):
        if np.abs(curve.miss / scale).max() < 1e-10:
            return curve
        overall = curve.sensitivity(np.array([TURN]))[0]
        jacobian = (overall - np.eye(2)) * scale
        if by_law:
            radii, pressure_angles = curve.state(angles)
            kicks = np.linalg.inv(curve.sensitivity(angles))[:, :, 1] * (-radii / np.cos(pressure_angles))[:, None]
            jacobian = overall @ kicks.T @ waves(angles) * TURN / len(angles)
        jacobian = jacobian / scale[:, None]
        step = np.linalg.pinv(jacobian, 1e-9) @ (jacobian @ change - curve.miss / scale) - change
        for share in 0.5 ** np.arange(6):
            try:
                trial = changed(change + share * step)
            except CurveError:
                continue
            if np.linalg.norm(trial.miss / scale) < np.linalg.norm(curve.miss / scale):
                curve, change = trial, change + share * step
                break
        else:
            break
    if curve.is_closed:
        return curve
    raise CurveError(f"no change of the {'law' if by_law else 'start values'} nearby closes the curve")
