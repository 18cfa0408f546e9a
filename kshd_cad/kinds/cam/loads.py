"""The cam on its shaft, with what the follower's force does to the shaft, the roller's pin and the cam's surface."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kshd_cad.cams.curvature import PolarCurve
from kshd_cad.kinds.cam.assembly import assemble, pin_diameter
from kshd_cad.kinds.cam.design import Design
from kshd_cad.kinds.cam.follower import accelerations
from kshd_cad.kinds.cam.path import telling_angles
from kshd_cad.kinds.cam.plan import Plan
from kshd_cad.kinds.cam.sizing import USUAL_BORE
from kshd_cad.making.bores import Bore, choose_bore, strong_bore
from kshd_cad.making.joints import Fits
from kshd_cad.making.kit import Kit
from kshd_cad.making.shafts import Duty, peak_and_reversal
from kshd_cad.making.stand import THINNEST_AXLE, end_play
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.materials import MATERIALS, YIELD_PRESSURE
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.wording import number


class Mounted(NamedTuple):
    """The cam with its bore, on its stand or alone."""

    assembly: Assembly
    bore: Bore | None
    places: list[Place]
    no_stand: str  # why there is no stand, as a clause
    kilograms: float  # of the stand's follower, also if the stand is left out for its weakness

    @property
    def safety_factor(self) -> float:
        return min((place.safety_factor for place in self.places), default=np.inf)


def mount(design: Design, plan: Plan) -> Mounted:
    """The cam with a bore that carries its torque, and on a stand if that bears the follower's force."""
    trial = _mounted(design, plan, "", 0)
    if trial.no_stand:
        return _mounted(design, plan, trial.no_stand, 0)
    kilograms = sum(each.part.mass for each in trial.assembly.instances if each.link in ("slider", "roller")) / 1000
    mounted = _mounted(design, plan, "", kilograms)
    if mounted.safety_factor < (design.loads.safety_factor or 1):
        reason = f"its axle and pin in {design.print.material} would not bear the follower's force"
        return max(mounted, _mounted(design, plan, reason, kilograms), key=lambda each: each.safety_factor)
    return mounted


def _mounted(design: Design, plan: Plan, no_stand: str, kilograms: float) -> Mounted:
    curve, hub, material = design.curve, design.cam, MATERIALS[design.print.material]
    kit, root = Kit(Fits(design.print, design.is_machined), safety=design.loads.safety_factor), plan.outline.radii()[0]
    angles = telling_angles(plan.path)
    radii, pressure_angles = plan.path.state(angles)
    forces = np.maximum(design.loads.follower_force + kilograms * accelerations(design, plan.path, angles) / 1000, 0)
    torques, force = forces * radii * np.tan(pressure_angles), (forces / np.cos(pressure_angles)).max()
    peak, reversal = peak_and_reversal(torques)
    duty = Duty(peak, force, curve.width, kit.fits, not no_stand, design.loads.safety_factor or 1, reversal)
    places: list[Place] = []
    if bore := choose_bore(kit.fits, "cam", hub.bore_shape, hub.bore, root, USUAL_BORE):
        bore = strong_bore(bore, duty, root, hub.bore is None, is_shape_open=False)
        places = duty.places(bore, "cam", "cam")
    if not bore or bore.size < THINNEST_AXLE:
        no_stand = "the cam's bore is too small for an axle"
    assembly = assemble(kit, curve, plan.path, plan.outline, bore, not no_stand)
    if bore and assembly.steps:
        pin = pin_diameter(kit.fits, curve, bore, radii.min())
        bending = force * (end_play(kit.fits) + curve.width / 2) / (np.pi / 32 * pin**3)
        strength = material.strength * material.across_layers  # the pin is printed upright
        places.append(Place("the roller's pin", bending, strength, advice="Take a larger curve.roller_radius."))
    elif not no_stand:
        no_stand = "the follower would strike its axle. A smaller bore leaves room"
    return Mounted(assembly, bore, places, no_stand, kilograms)


def surface_place(design: Design, stress: float) -> Place:
    """The cam's surface under the roller, whose peak Hertz pressure is `stress`."""
    limit, advice = YIELD_PRESSURE * MATERIALS[design.print.material].strength, ""
    if stress:  # Hertz's pressure grows as the square root of the load
        bearable = number(design.loads.follower_force * (limit / stress) ** 2, "estimated")
        advice = (
            f"A follower force of over {bearable} N dents it. Take a larger curve.width or a harder print.material."
        )
    return Place("the cam's surface", stress, limit, advice=advice)


def holding_force(design: Design, path: PolarCurve, kilograms: float) -> float:
    """The force in newtons that keeps a follower of this mass on the cam at the design's speed."""
    return kilograms * -accelerations(design, path, telling_angles(path)).min() / 1000
