"""A cam and its sliding follower as a mechanism. The cam turns clockwise."""

from dataclasses import replace

import numpy as np
from scipy.integrate import cumulative_trapezoid

from kshd_cad.cams.curvature import ANGLES, PolarCurve
from kshd_cad.geometry.plane import TURN, Array
from kshd_cad.mechanics.mechanism import FRAME, Contact, Mechanism, Pin, Slider

BARE_CAM = Mechanism((Pin(FRAME, "cam"),), input="cam", drive=-1.0)


def mechanism_of(path: PolarCurve, roller: float | None) -> Mechanism:
    """The cam lifts the slider, and turns its roller if it has one. `roller` is that one's radius."""
    radii, pressure_angles = path.state(ANGLES)
    start, parts = complex(radii[0]), ("cam", "roller" if roller else "follower")
    joints = [*BARE_CAM.joints, Slider(FRAME, "slider", start)]
    contacts = [Contact("cam", "slider", lambda turns: path.state(-turns % TURN)[0] - radii[0], parts=parts)]
    if roller:
        # The roller turns by the cam's surface that passes it, less the cam's own turn under it.
        passed = cumulative_trapezoid(radii / np.cos(pressure_angles), ANGLES, initial=0) / roller - ANGLES

        def spin(turns: Array) -> Array:
            whole, within = np.divmod(-turns, TURN)
            return np.interp(within, ANGLES, passed) + whole * passed[-1]

        joints.append(Pin("slider", "roller", start))
        contacts.append(Contact("cam", "roller", spin))
    return replace(BARE_CAM, joints=tuple(joints), contacts=tuple(contacts))
