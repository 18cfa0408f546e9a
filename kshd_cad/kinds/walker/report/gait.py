"""How the ideal walker goes: figures, tables and plots of its sole and its drive."""

import numpy as np

from kshd_cad.geometry.plane import closed
from kshd_cad.kinds.walker.kinematics.gait import HUB_ANGLES, Gait
from kshd_cad.kinds.walker.parts.shoe import sole_edge
from kshd_cad.model.findings import Columns, Drawing, Plot, Report, Series, Table, nominal

DEGREES = np.degrees(HUB_ANGLES)


def _figures(gait: Gait) -> dict[str, float]:
    sole = gait.sole
    return {
        "hub_bounce_mm": sole.bounce,
        "speed_ripple_percent": gait.ripple,
        "travel_per_turn_mm": sole.travel_per_turn,
    }


def report_gait(gait: Gait) -> Report:
    yield nominal({"hub_height_mm": gait.sole.linkage.height, **_figures(gait)})
    columns: Columns = {
        "hub_angle_deg": DEGREES,
        "hub_height_mm": gait.heights,
        "travel_mm": gait.sole.travel(HUB_ANGLES),
        "speed_over_mean": gait.speeds,
    }
    yield Table("gait", columns)


def report_curves(gait: Gait, center_distance: float) -> Report:
    """The sole and the pitch curves as the paper tabulates them, and what they gain over round ones."""
    points, ratios, gaits = gait.sole.profile(HUB_ANGLES), gait.ratio(HUB_ANGLES), gait.compared()
    shoe: Columns = {
        "hub_angle_deg": DEGREES,
        "x_mm": points.real,
        "y_mm": points.imag,
        "polar_angle_deg": 90 - np.degrees(np.angle(points)),
        "polar_radius_mm": np.abs(points),
        "curvature_radius_mm": gait.sole.curvature_radius(HUB_ANGLES),
    }
    pitch_curves: Columns = {
        "wheel_angle_deg": DEGREES,
        "wheel_radius_mm": center_distance * ratios / (1 + ratios),
        "pinion_angle_deg": np.degrees(gait.pinion_angles(HUB_ANGLES)),
        "pinion_radius_mm": center_distance / (1 + ratios),
    }
    rows = [_figures(each) for each in gaits.values()]
    yield Table("shoe", shoe)
    yield Table("pitch_curves", pitch_curves)
    yield Table("comparison", {"design": list(gaits), **{name: [row[name] for row in rows] for name in rows[0]}})
    yield Drawing("sole", (closed([sole_edge(gait.sole).reversed(), 0j]),))
    heights = tuple(Series(name, DEGREES, each.heights) for name, each in gaits.items())
    speeds = tuple(Series(name, DEGREES, 100 * each.speeds) for name, each in gaits.items())
    yield Plot("Hub height", "hub angle, °", "height, mm", heights)
    yield Plot("Travel speed", "hub angle, °", "speed, % of its mean", speeds)
