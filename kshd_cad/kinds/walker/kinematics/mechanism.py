"""The walker's links, joints and gear meshes. Its input angle is the hub angle, which counts clockwise."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicSpline

from kshd_cad.gears.law import MotionLaw
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER, Linkage
from kshd_cad.mechanics.mechanism import FRAME, Contact, Mechanism, Pin

HUB, PINION, LEGS = "hub", "pinion", ("leg_inner", "leg_outer")  # the links, besides the frame and the cranks
STATIONS = (-1j, 1, 1j, -1)  # the way from the hub's axis to each crank at hub angle 0
TIMING_RATIO = 3  # the ring gear's teeth over a crank gear's, and so a crank's turns in the hub for each of the hub


class Crank(NamedTuple):
    """One of the four cranks at hub angle 0, when the inner leg's point up and the outer leg's down."""

    link: str
    leg: int  # 0 for the inner leg, and 1 for the outer one
    axis: complex
    pin: complex


def cranks(linkage: Linkage) -> list[Crank]:
    """The cranks in the order of `STATIONS`."""
    found = []
    for station, way in enumerate(STATIONS):
        leg, axis = station % 2, linkage.crank_offset * way
        found.append(Crank(f"crank_{station}", leg, axis, axis + (1j, -1j)[leg] * linkage.crank_length))
    return found


def pinion_axis(curves: PitchCurves) -> complex:
    """The pinion stands above the hub."""
    return 1j * curves.center_distance


def pinion_angles(law: MotionLaw, hub_angles: Array) -> Array:
    """The pinion's counter-clockwise turn, which is one whole turn for each step."""
    steps = np.round(hub_angles / (2 * HAND_OVER))
    return _inverse(law)(hub_angles - 2 * HAND_OVER * steps) + 2 * np.pi * steps


@lru_cache(maxsize=4)
def _inverse(law: MotionLaw) -> CubicSpline:
    """The pinion's angle against the hub's, within one step."""
    turn = np.linspace(-np.pi, np.pi, 721)
    return CubicSpline(law.driven_angle(turn), turn)


def mechanism(
    linkage: Linkage, curves: PitchCurves, ring: Sequence[str] = ("ring_gear",), motor: tuple[str, ...] = ()
) -> Mechanism:
    """`ring` names the ring gear's parts, and `motor` a motor and its shaft if there is one."""
    joints = [Pin(FRAME, PINION, pinion_axis(curves), parts=motor), Pin(FRAME, HUB)]
    drive = ("drive_pinion", "carrier_wheel")
    contacts = [Contact(HUB, PINION, lambda turns: pinion_angles(curves.law, -turns), parts=drive)]
    for crank in cranks(linkage):
        joints += [Pin(HUB, crank.link, crank.axis), Pin(crank.link, LEGS[crank.leg], crank.pin)]
        contacts.append(Contact(FRAME, crank.link, TIMING_RATIO, HUB, ("crank_gear", *ring)))
    return Mechanism(tuple(joints), tuple(contacts), HUB, drive=-1.0)
