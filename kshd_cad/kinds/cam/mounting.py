"""Chooses the cam's bore and whether it gets a stand, by what the follower does to the shaft and the roller's pin."""

from typing import NamedTuple

import numpy as np

from kshd_cad.cams.curvature import PolarCurve
from kshd_cad.cams.follower import Follower
from kshd_cad.geometry.plane import Outline
from kshd_cad.kinds.cam.design import USUAL_BORE, Design
from kshd_cad.kinds.cam.stand import Tread, cam_part, make_parts, tread_of
from kshd_cad.making.bores import Bore, choose_bore, strong_bore
from kshd_cad.making.duty import Duty, peak_and_reversal
from kshd_cad.making.kit import Kit
from kshd_cad.making.processes import process_of
from kshd_cad.making.stand import THINNEST_AXLE, Axle
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.sections import Section


class Mounting(NamedTuple):
    """How the cam is held."""

    bore: Bore | None
    tread: Tread | None  # of the stand's follower, if there is a stand
    no_stand: str  # why there is none, as a clause
    places: list[Place]
    holding_force: float  # N that keep the stand's follower on the cam, also if the stand is left out as too weak

    @property
    def safety_factor(self) -> float:
        return min((place.safety_factor for place in self.places), default=np.inf)


def follower_of(design: Design) -> Follower:
    curve, loads = design.curve, design.loads
    speed = loads.speed * np.pi / 30
    return Follower(curve.roller_radius, curve.width, loads.follower_force, speed, process_of(design).material)


def mount(design: Design, path: PolarCurve, outline: Outline) -> Mounting:
    """A bore that carries the cam's torque, and a stand if that bears the follower's force and inertia."""
    # The follower's size follows from the bore, so its mass is taken from the bore that would do without inertia.
    massless = _mounting(design, path, outline, 0)
    if not massless.bore or not massless.tread:
        return _mounting(design, path, outline, 0, massless.no_stand)
    kit = Kit(process_of(design))
    axle = Axle(cam_part(kit, outline, design.curve.width, massless.bore), massless.bore, 0j)
    mass = make_parts(kit, design.curve, path, axle, massless.tread).moving_mass
    on_stand = _mounting(design, path, outline, mass)
    if on_stand.safety_factor >= (design.loads.safety_factor or 1):
        return on_stand
    reason = f"its axle and pin in {design.print.material} would not bear the follower's force"
    return max(on_stand, _mounting(design, path, outline, mass, reason), key=lambda each: each.safety_factor)


def _mounting(design: Design, path: PolarCurve, outline: Outline, mass: float, no_stand: str = "") -> Mounting:
    """With a follower of `mass` kilograms, and on a stand unless there is this or another reason for none."""
    curve, hub, process, root = design.curve, design.cam, process_of(design), outline.radii()[0]
    radii, pressure_angles = path.state(path.telling_angles)
    inertia = mass * follower_of(design).accelerations(path, path.telling_angles) / 1000
    forces = np.maximum(design.loads.follower_force + inertia, 0)
    force = (forces / np.cos(pressure_angles)).max()
    torque, reversal = peak_and_reversal(forces * radii * np.tan(pressure_angles))
    duty = Duty(torque, force, curve.width, process, not no_stand, design.loads.safety_factor or 1, reversal)
    tread, places = None, []
    if bore := choose_bore(process, "cam", hub.bore_shape, hub.bore, root, USUAL_BORE):
        bore = strong_bore(bore, duty, root, hub.bore is None, is_shape_open=False)
        places = duty.places(bore, "cam", "cam")
    if not bore or bore.size < THINNEST_AXLE:
        no_stand = "the cam's bore is too small for an axle"
    elif not no_stand and (tread := tread_of(process, curve, path, bore)):
        stress = force * (process.thrust_play + curve.width / 2) / Section.tube(tread.pin).modulus
        strength = process.upright_strength(process.material)
        places.append(Place("the roller's pin", stress, strength, advice="Take a larger curve.roller_radius."))
    elif not no_stand:
        no_stand = "the follower would strike its axle. A smaller bore leaves room"
    return Mounting(bore, tread, no_stand, places, -inertia.min())
