"""The walker's links, joints and gear meshes. Its input angle is the hub angle, which counts clockwise."""

from __future__ import annotations

import numpy as np
from scipy.interpolate import CubicSpline

from kshd_cad.gears.law import MotionLaw
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER, Linkage
from kshd_cad.mechanics.mechanism import FRAME, Contact, Mechanism, Pin

STATIONS = (-1j, 1, 1j, -1)  # the way from the hub's axis to each crank at hub angle 0
TIMING_RATIO = 3.0  # a crank's turn in the hub for each turn of the ring against the hub


def pinion_angles(law: MotionLaw, hub_angles: Array) -> Array:
    """The pinion's counter-clockwise turn, which is one whole turn for each step."""
    steps = np.round(hub_angles / (2 * HAND_OVER))
    turn = np.linspace(-np.pi, np.pi, 721)
    within = CubicSpline(law.driven_angle(turn), turn)(hub_angles - 2 * HAND_OVER * steps)
    return within + 2 * np.pi * steps


def mechanism(linkage: Linkage, curves: PitchCurves, ring: list[str], motor: tuple[str, ...]) -> Mechanism:
    """`ring` names the ring gear's parts, and `motor` a motor and its shaft if there is one."""
    joints = [Pin(FRAME, "pinion", 1j * curves.center_distance, motor), Pin(FRAME, "hub")]
    drive = ("drive_pinion", "carrier_wheel")
    contacts = [Contact("hub", "pinion", lambda turns: pinion_angles(curves.law, -turns), parts=drive)]
    for station, way in enumerate(STATIONS):
        crank, axis, is_outer = f"crank_{station}", linkage.crank_offset * way, station % 2
        pin = axis + (-1j if is_outer else 1j) * linkage.crank_length
        joints += [Pin("hub", crank, axis), Pin(crank, "leg_outer" if is_outer else "leg_inner", pin)]
        contacts.append(Contact(FRAME, crank, TIMING_RATIO, "hub", ("crank_gear", *ring)))
    return Mechanism(tuple(joints), tuple(contacts), "hub", drive=-1.0)
