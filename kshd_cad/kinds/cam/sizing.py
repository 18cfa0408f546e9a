"""Finds the smallest cam that gives a lift within the limits of pressure angle and contact stress."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kshd_cad._errors import Refusal, Remedy, rounded
from kshd_cad.kinds.cam.assembly import radius_for_stand
from kshd_cad.kinds.cam.design import Design
from kshd_cad.kinds.cam.follower import contact_stresses
from kshd_cad.kinds.cam.lift import Lift
from kshd_cad.kinds.cam.path import telling_angles
from kshd_cad.making.bores import Bore
from kshd_cad.making.joints import Fits
from kshd_cad.making.standards import KEYS
from kshd_cad.mechanics.materials import MATERIALS, YIELD_PRESSURE

USUAL_BORE = 8.0  # mm
_STEPS_PER_MM = 100  # the radius is a whole number of these steps
_LARGEST = 10_000  # mm: the most that a design may give as its start radius
_GROWTH = 1.1  # from one radius to the next, until one keeps the limits
_SHARPEST_NOSE = 0.1  # of the roller's radius: without a load, nothing else keeps the cam from a corner
_WALL_MARGIN = 1e-3  # mm, since the finished outline is not exactly the surface


class Size(NamedTuple):
    """The smallest cam for a lift."""

    start_radius: float  # mm
    fault: str  # what a smaller cam would do, as a clause


def smallest_size(design: Design, lift: Lift) -> Size:
    """The least start radius that keeps the limits, to a hundredth of a millimetre. Refuses if none does."""
    low = max(int((design.curve.roller_radius - lift.lowest) * _STEPS_PER_MM), 0)  # which leaves no cam
    high, most = low + 1, _LARGEST * _STEPS_PER_MM
    while fault := _fault(design, lift, high / _STEPS_PER_MM):
        if high >= most:
            raise _refusal(design, fault)
        low, high = high, min(int(high * _GROWTH) + 1, most)
    while high - low > 1:
        middle = (low + high) // 2
        if _fault(design, lift, middle / _STEPS_PER_MM):
            low = middle
        else:
            high = middle
    fault = _fault(design, lift, low / _STEPS_PER_MM)
    if not fault:
        fault = f"it would not be positive; the table's lift is never under {lift.lowest:.4g} mm, so take that off "
        fault += "every row to find a smaller cam"
    return Size(high / _STEPS_PER_MM, fault)


def _stress_limit(design: Design) -> float:
    """The greatest Hertz pressure in MPa: the design's own, and that of first yield over the safety factor."""
    yielding = YIELD_PRESSURE * MATERIALS[design.print.material].strength
    return min(design.loads.max_contact_stress or np.inf, yielding / (design.wanted_safety_factor or 1))


def _fault(design: Design, lift: Lift, start_radius: float) -> str:
    """What is wrong with the cam of this size, as a clause; nothing if it keeps every limit."""
    roller, limit = design.curve.roller_radius, design.loads.max_pressure_angle
    if start_radius + lift.lowest - roller < _hub_radius(design):
        return "the cam would have no room for its bore and axle"
    path = lift.path(start_radius)
    angles = telling_angles(path)
    pressure_angles, curvatures = path.state(angles)[1], path.curvature(angles)
    if np.degrees(np.abs(pressure_angles).max()) > limit:
        return f"the pressure angle would pass {limit:g}°"
    if curvatures.max() * roller * (1 + _SHARPEST_NOSE) > 1:
        return "the cam's nose would be sharper than a tenth of the roller's radius"
    if contact_stresses(design, pressure_angles, curvatures).max() > _stress_limit(design):
        return f"the contact stress would pass {_stress_limit(design):.4g} MPa"
    return ""


def _hub_radius(design: Design) -> float:
    """The least radius in mm that holds the bore and a wall round it, and keeps the roller off the stand's axle."""
    hub, fits = design.cam, Fits(design.print, design.is_machined)
    size = USUAL_BORE if hub.bore is None else hub.bore
    if hub.bore_shape == "keyed":
        size = min(size, KEYS[-1].thickest_shaft)  # a larger one has no key, and is refused when it is cut
    if size < 1:
        return fits.wall
    bore = Bore(hub.bore_shape, size, design.print.hole_compensation)
    return max(bore.reach + fits.wall, radius_for_stand(fits, bore)) + _WALL_MARGIN


def _refusal(design: Design, fault: str) -> Refusal:
    """The refusal of a design whose largest cam still has this `fault`."""
    flat, limit = float(contact_stresses(design, np.zeros(1), np.zeros(1))[0]), _stress_limit(design)
    if flat < limit:
        return Refusal("curve.start_radius", f"no size keeps the limits: even at {_LARGEST} mm, {fault}")
    # The stress falls as the square root of the width. Twice the width that a flat needs leaves room for a curve.
    wider: Remedy = {"curve.width": rounded(2 * design.curve.width * (flat / limit) ** 2, 2)}
    reason = f"no size keeps the contact stress under {limit:.4g} MPa, as this roller causes {flat:.4g} MPa on a flat"
    key = "loads.max_contact_stress" if design.loads.max_contact_stress == limit else "loads.follower_force"
    return Refusal(key, reason, proposals=[wider])
