"""How the walker goes: figures, tables and plots of its sole and its drive."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from kshd_cad.geometry.plane import Array, closed
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.kinematics.linkage import Sole, level_sole, round_sole, step_angles
from kshd_cad.kinds.walker.kinematics.sole import default_radius
from kshd_cad.kinds.walker.parts.shoe import sole_edge
from kshd_cad.model.findings import Model, Plot, Series

Ratio = Callable[[Array], Array]
"""The pinion's speed over the hub's, at hub angles within a step."""


def round_gears(hub_angles: Array) -> Array:
    return np.full_like(hub_angles, STEPS_PER_TURN)


def relative_speed(sole: Sole, ratio: Ratio, hub_angles: Array) -> Array:
    """Travel speed at constant pinion speed, over its mean in time."""
    ratios = ratio(hub_angles)
    speeds = sole.travel_rate(hub_angles) / ratios
    return speeds * np.trapezoid(ratios) / np.trapezoid(speeds * ratios)


def describe_gait(model: Model, sole: Sole, ratio: Ratio, pinion_angles: Ratio, center_distance: float) -> None:
    """Add the gait of the ideal linkage behind ideal gears. No figure here looks at a part."""
    fine, angles = step_angles(721), step_angles(91)
    model.figures.add(
        "nominal",
        {
            "hub_height_mm": sole.linkage.height,
            "hub_bounce_mm": sole.bounce,
            "speed_ripple_percent": 100 * np.ptp(relative_speed(sole, ratio, fine)),
            "travel_per_turn_mm": sole.travel_per_turn,
        },
    )
    model.headline += ["hub_height_mm", "hub_bounce_mm", "speed_ripple_percent", "travel_per_turn_mm"]
    degrees, points = np.degrees(angles), sole.profile(angles)
    model.tables["shoe"] = {
        "hub_angle_deg": degrees,
        "x_mm": points.real,
        "y_mm": points.imag,
        "polar_angle_deg": 90 - np.degrees(np.angle(points)),
        "polar_radius_mm": np.abs(points),
        "curvature_radius_mm": sole.curvature_radius(angles),
    }
    model.tables["gait"] = {
        "hub_angle_deg": degrees,
        "hub_height_mm": sole.hub_height(angles),
        "travel_mm": sole.travel(angles),
        "speed_over_mean": relative_speed(sole, ratio, fine)[::8],
    }
    model.tables["pitch_curves"] = {
        "wheel_angle_deg": degrees,
        "wheel_radius_mm": center_distance * ratio(angles) / (1 + ratio(angles)),
        "pinion_angle_deg": np.degrees(pinion_angles(angles)),
        "pinion_radius_mm": center_distance / (1 + ratio(angles)),
    }
    model.drawings["sole"] = (closed([sole_edge(sole).reversed(), 0j]),)

    designs = {
        "round soles, round gears": (round_sole(sole.linkage, default_radius(sole.linkage)), round_gears),
        "level soles, round gears": (level_sole(sole.linkage), round_gears),
        "this design": (sole, ratio),
    }
    heights = {name: each.hub_height(angles) for name, (each, _) in designs.items()}
    speeds = {name: 100 * relative_speed(*design, fine)[::8] for name, design in designs.items()}
    model.tables["comparison"] = {
        "design": list(designs),
        "hub_bounce_mm": [each.bounce for each, _ in designs.values()],
        "speed_ripple_percent": [np.ptp(speed) for speed in speeds.values()],
        "travel_per_turn_mm": [each.travel_per_turn for each, _ in designs.values()],
    }
    for title, unit, curves in (
        ("Hub height", "height, mm", heights),
        ("Travel speed", "speed, % of its mean", speeds),
    ):
        series = tuple(Series(name, degrees, values) for name, values in curves.items())
        model.plots.append(Plot(title, "hub angle, °", unit, series))
