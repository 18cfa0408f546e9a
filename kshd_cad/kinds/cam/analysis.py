"""Calculates a cam from its plan: its parts, its follower's motion, and its checks."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.cams.closing import Closing, closing_of
from kshd_cad.cams.follower import Follower, Motion
from kshd_cad.cams.mechanism import BARE_CAM
from kshd_cad.cams.profile import lift_check, undercut_check
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.cam.design import Design
from kshd_cad.kinds.cam.mounting import follower_of
from kshd_cad.kinds.cam.plan import Plan
from kshd_cad.kinds.cam.sizing import size_for
from kshd_cad.kinds.cam.stand import assemble, cam_part, make_parts
from kshd_cad.kinds.kind import Results
from kshd_cad.making.kit import Kit
from kshd_cad.making.processes import process_of
from kshd_cad.making.stand import Axle
from kshd_cad.mechanics.limits import Check, Place
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.wording import number


@dataclass(frozen=True, eq=False, kw_only=True)
class CamResults(Results):
    design: Design
    plan: Plan
    motion: Motion
    jumps: tuple[Array, Array]  # the polar angles at which the acceleration jumps, and by how many mm/s²
    undercut: Check
    lift_error: Check | None  # if the design gives the lift
    closing: Closing | None  # if a curvature law was changed to close it
    is_too_steep: bool  # for loads.max_pressure_angle
    is_overstressed: bool  # for loads.max_contact_stress
    sound_radius: float | None  # if it is either, the least start radius that is neither, where there is one


def calculate(_design: Design, plan: Plan) -> CamResults:
    """The plan has its own design, in which a force or a radius may have grown."""
    design = plan.design.completed({"cam.bore": float(plan.mounting.bore.size) if plan.mounting.bore else 0.0})
    if plan.size:
        design = design.completed({"curve.start_radius": plan.size.start_radius})
    curve, loads, follower = design.curve, design.loads, follower_of(design)
    motion = follower.motion(plan.path, is_tabled=curve.lift_table is not None)
    stress = motion.contact_stresses.max()
    is_too_steep = np.degrees(np.abs(motion.pressure_angles).max()) > loads.max_pressure_angle
    is_overstressed = stress > (loads.max_contact_stress or np.inf)
    lift_error = sound_radius = None
    if plan.lift:
        lift_error = lift_check(plan.lift, design.value("curve.start_radius"), plan.outline, curve.roller_radius)
        if is_too_steep or is_overstressed:
            with suppress(DesignError):
                sound_radius = size_for(plan.design, plan.lift).start_radius
    return CamResults(
        design=design,
        assembly=_assembly(design, plan),
        places=[*plan.mounting.places, _surface_place(follower, stress)],
        plan=plan,
        motion=motion,
        jumps=follower.acceleration_jumps(plan.path),
        undercut=undercut_check(plan.path, plan.outline, curve.roller_radius),
        lift_error=lift_error,
        closing=None if plan.lift or curve.close == "never" else closing_of(plan.given, plan.path),
        is_too_steep=is_too_steep,
        is_overstressed=is_overstressed,
        sound_radius=sound_radius,
    )


def _assembly(design: Design, plan: Plan) -> Assembly:
    kit = Kit(process_of(design), safety=design.loads.safety_factor)
    bore, tread = plan.mounting.bore, plan.mounting.tread
    cam = cam_part(kit, plan.outline, design.curve.width, bore)
    if not bore or not tread:
        return kit.loose({cam: 0}, BARE_CAM)
    return assemble(design.curve, plan.path, make_parts(kit, design.curve, plan.path, Axle(cam, bore, 0j), tread))


def _surface_place(follower: Follower, stress: float) -> Place:
    """The cam's surface under the roller, whose peak Hertz pressure is `stress`."""
    limit, advice = follower.yield_pressure, "Take a larger curve.width or a harder print.material."
    if stress:  # Hertz's pressure grows as the square root of the load
        bearable = number(follower.force * (limit / stress) ** 2, "estimated")
        advice = f"A follower force of over {bearable} N dents it. {advice}"
    return Place("the cam's surface", stress, limit, advice=advice)
