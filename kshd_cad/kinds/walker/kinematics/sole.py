"""The sole that a design asks for, or the reason why it cannot walk."""

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.inputs.formula import function_of
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.linkage import Linkage, Sole, curvature_sole, level_sole, round_sole, step_angles

_PROTOTYPE_RADIUS = 192 / 372  # of the round sole, over the hub's height


def linkage_of(design: Design) -> Linkage:
    return Linkage(**design.linkage.model_dump())


def default_radius(linkage: Linkage) -> float:
    """The prototype's proportion, or the largest radius that still hands over at 45°."""
    largest = linkage.crank_offset + linkage.leg_length - np.sqrt(8) * linkage.crank_length
    return float(np.floor(min(_PROTOTYPE_RADIUS * linkage.height + 1e-9, largest) * 10) / 10)


def level_curvature(linkage: Linkage) -> str:
    """The formula for the curvature of this linkage's level sole."""
    return f"1 / ({linkage.height:g} - {3 * linkage.crank_length:g}*cos(2*t))"


def _curvature_sole(design: Design) -> Sole:
    key, angles = "shoe.curvature", step_angles(721)
    if design.shoe.curvature is None:
        raise DesignError(key, "is needed for this profile")
    law = function_of(key, design.shoe.curvature)
    values = law(angles)
    if values.min() <= 0:
        where = np.degrees(angles[values.argmin()])
        raise DesignError(
            key, f"the sole is not convex at hub angle {where:.1f}°, where its curvature is {values.min():.3g}"
        )
    if (uneven := np.abs(values / values[::-1] - 1)).max() > 1e-6:
        where = abs(np.degrees(angles[uneven.argmax()]))
        raise DesignError(
            key, f"differs between hub angles ±{where:.1f}°, so heel and toe would not meet the ground together"
        )
    return curvature_sole(linkage_of(design), law)


def sole_of(design: Design) -> Sole:
    """The design's sole, which is convex and hands the load to the next shoe at 45°."""
    linkage, shoe = linkage_of(design), design.shoe
    if linkage.crank_length >= linkage.crank_offset:
        reason = "cranks as long as their offset would hit each other's legs"
        raise DesignError("linkage.crank_length", reason)
    if shoe.profile == "round":
        key = "linkage.crank_length" if shoe.radius is None else "shoe.radius"
        sole = round_sole(linkage, shoe.radius or default_radius(linkage))
    elif shoe.profile == "curvature":
        key, sole = "shoe.curvature", _curvature_sole(design)
    else:
        key, sole = "linkage.crank_length", level_sole(linkage)
    angles = step_angles(361)
    radii = sole.curvature_radius(angles)
    if radii.min() <= 0:
        where = abs(np.degrees(angles[radii.argmin()]))
        reason = f"the sole is concave at hub angle {where:.0f}°"
        if shoe.profile == "level":
            reason += " (a level sole needs crank_offset + leg_length > 4 × crank_length)"
        raise DesignError(key, reason)
    if sole.hand_over_climb > 1e-6:
        raise DesignError(key, "the sole still lifts the hub at 45°, so the next shoe would not reach the ground")
    if min(sole.hub_height(angles).min(), sole.travel_rate(angles).min()) <= 0:
        raise DesignError("linkage.leg_length", "the legs are too short to carry the hub forward above the ground")
    return sole
