"""How the follower moves over a turn, and how hard its roller presses on the cam."""

from __future__ import annotations

import numpy as np

from kshd_cad.cams.curvature import CLOSED_GAP, PolarCurve
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.cam.design import Design
from kshd_cad.kinds.cam.path import ANGLES, BESIDE
from kshd_cad.mechanics.hertz import line_contact_stress
from kshd_cad.mechanics.materials import MATERIALS

_JERK_REACH = 1e-6  # rad to each side, over which the acceleration's slope is taken
_TABLE_JERK_REACH = np.radians(1.5)  # the same for a table of lift, whose rounding it evens out
_LEAST_JUMP = 1e-3  # of the peak acceleration
_CLOSING_JUMP = 10 * CLOSED_GAP  # mm/rad²: as much comes from the gap that still counts as closed


def follower_motion(design: Design, path: PolarCurve, angles: Array, is_tabled: bool) -> dict[str, Array]:
    """Lift, velocity, acceleration, jerk, pressure angle and contact stress at the `angles` `(n,)`, by column name."""
    radii, pressure_angles = path.state(angles)
    return {
        "lift_mm": radii - radii.min(),
        "velocity_mm_per_s": _rate(design) * radii * np.tan(pressure_angles),
        "acceleration_mm_per_s2": accelerations(design, path, angles),
        "jerk_mm_per_s3": _jerks(design, path, angles, _TABLE_JERK_REACH if is_tabled else _JERK_REACH),
        "pressure_angle_deg": np.degrees(pressure_angles),
        "contact_stress_mpa": contact_stresses(design, pressure_angles, path.curvature(angles)),
    }


def _rate(design: Design) -> float:
    """The cam's speed in radians a second."""
    return design.loads.speed * np.pi / 30


def accelerations(design: Design, path: PolarCurve, angles: Array) -> Array:
    """The follower's acceleration in mm/s², away from the axis."""
    radii, pressure_angles = path.state(angles)
    cosines, tangents = np.cos(pressure_angles), np.tan(pressure_angles)
    return _rate(design) ** 2 * radii * (tangents**2 + (1 - radii * path.curvature(angles) / cosines) / cosines**2)


def _jerks(design: Design, path: PolarCurve, angles: Array, reach: float) -> Array:
    """The jerk in mm/s³, from the acceleration up to `reach` radians away, but never across one of the breaks."""
    breaks = np.array(path.breaks)
    pieces = np.clip(np.searchsorted(breaks, angles, "right") - 1, 0, len(breaks) - 2)
    lows, highs = np.clip([angles - reach, angles + reach], breaks[pieces] + BESIDE, breaks[pieces + 1] - BESIDE)
    return _rate(design) * (accelerations(design, path, highs) - accelerations(design, path, lows)) / (highs - lows)


def acceleration_jumps(design: Design, path: PolarCurve) -> tuple[Array, Array]:
    """The angles at which the acceleration jumps, so that the jerk is unbounded, and by how many mm/s²."""
    breaks = np.array(path.breaks)
    starts, ends = accelerations(design, path, breaks[:-1] + BESIDE), accelerations(design, path, breaks[1:] - BESIDE)
    jumps, peak = starts - np.roll(ends, 1), np.abs(accelerations(design, path, ANGLES)).max()
    is_jump = np.abs(jumps) > max(_LEAST_JUMP * peak, _CLOSING_JUMP * _rate(design) ** 2)
    return breaks[:-1][is_jump], jumps[is_jump]


def contact_stresses(design: Design, pressure_angles: Array, curvatures: Array) -> Array:
    """Hertz's pressure in MPa, where the path has these pressure angles in radians and curvatures in 1/mm."""
    roller, material = design.curve.roller_radius, MATERIALS[design.print.material]
    load = design.loads.follower_force / np.cos(pressure_angles) / design.curve.width
    return line_contact_stress(load, 1 / (roller * (1 - roller * curvatures)), material, material)
