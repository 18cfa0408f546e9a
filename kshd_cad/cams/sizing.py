"""Finds the smallest cam that gives a lift within limits of pressure angle and contact stress."""

from bisect import bisect_left
from typing import NamedTuple

import numpy as np

from kshd_cad.cams.curvature import CurveError
from kshd_cad.cams.follower import Follower
from kshd_cad.cams.lift import Lift

_STEPS_PER_MM = 100  # the radius is a whole number of these steps
_LARGEST = 10_000  # mm: the most that a design may give as its start radius
_GROWTH = 1.1  # from one radius to the next, until one keeps the limits
_SHARPEST_NOSE = 0.1  # of the roller's radius: without a load, nothing else keeps the cam from a corner


class Limits(NamedTuple):
    pressure_angle: float  # degrees
    contact_stress: float  # MPa
    hub_radius: float  # mm that the cam's surface must keep from the axis


class Size(NamedTuple):
    """The smallest cam for a lift."""

    start_radius: float  # mm
    fault: str  # what a smaller cam would do, as a clause


def smallest_size(lift: Lift, follower: Follower, limits: Limits) -> Size:
    """The least start radius that keeps the limits, to a hundredth of a millimetre; else a `CurveError`."""

    def fault(steps: int) -> str:
        return _fault(lift, follower, limits, steps / _STEPS_PER_MM)

    low = max(int((follower.roller_radius - lift.lowest) * _STEPS_PER_MM), 0)  # which leaves no cam
    high, most = low + 1, _LARGEST * _STEPS_PER_MM
    while found := fault(high):
        if high >= most:
            raise CurveError(f"no size keeps the limits: even at {_LARGEST} mm, {found}")
        low, high = high, min(int(high * _GROWTH) + 1, most)
    steps = bisect_left(range(high), True, low + 1, key=lambda steps: not fault(steps))
    raised = (
        f"it would not be positive; the table's lift is never under {lift.lowest:.4g} mm, so take that off every row "
        "to find a smaller cam"
    )
    return Size(steps / _STEPS_PER_MM, fault(steps - 1) or raised)


def _fault(lift: Lift, follower: Follower, limits: Limits, start_radius: float) -> str:
    """What is wrong with the cam of this size, as a clause; nothing if it keeps every limit."""
    if start_radius + lift.lowest - follower.roller_radius < limits.hub_radius:
        return "the cam would have no room for its bore and axle"
    path = lift.path(start_radius)
    angles = path.telling_angles
    pressure_angles, curvatures = path.state(angles)[1], path.curvature(angles)
    if np.degrees(np.abs(pressure_angles).max()) > limits.pressure_angle:
        return f"the pressure angle would pass {limits.pressure_angle:g}°"
    if curvatures.max() * follower.roller_radius * (1 + _SHARPEST_NOSE) > 1:
        return "the cam's nose would be sharper than a tenth of the roller's radius"
    if follower.contact_stresses(pressure_angles, curvatures).max() > limits.contact_stress:
        return f"the contact stress would pass {limits.contact_stress:.4g} MPa"
    return ""
