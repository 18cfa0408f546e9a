"""From a cam's design to its model."""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from kshd_cad._errors import DesignError, rounded
from kshd_cad.cams.curvature import PolarCurve
from kshd_cad.kinds.cam.closing import describe_closing
from kshd_cad.kinds.cam.design import Design
from kshd_cad.kinds.cam.follower import acceleration_jumps, follower_motion
from kshd_cad.kinds.cam.lift import Lift
from kshd_cad.kinds.cam.loads import holding_force, mount, surface_place
from kshd_cad.kinds.cam.path import ANGLES, telling_angles
from kshd_cad.kinds.cam.plan import Plan
from kshd_cad.kinds.cam.plan import plan as plan_of
from kshd_cad.kinds.cam.sizing import USUAL_BORE, smallest_size
from kshd_cad.kinds.cam.undercut import lift_check, undercut_check
from kshd_cad.making.bores import WIDEST_BORE, next_bore
from kshd_cad.making.joints import Fits
from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.model.figures import Basis
from kshd_cad.model.findings import Model, Plot, Series
from kshd_cad.model.wording import number

_MOST_LISTED = 12  # angles in a sentence
_SPRING_MARGIN = 1.5  # on the force that just holds the follower on, for friction and vibration
_LEAST_FORCE = 1e-6  # N: a round cam needs no force, but for the rounding in its acceleration


def analyze(design: Design, plan: Plan) -> tuple[Design, Model]:
    """The design with its bore and its size filled in, and the cam's model."""
    path, outline, curve = plan.path, plan.outline, design.curve
    mounted = mount(design, plan)
    assembly, bore, places, no_stand, kilograms = mounted
    model, holding = Model(assembly, places=places, notes=list(plan.notes)), holding_force(design, path, kilograms)
    if holding > design.loads.follower_force + _LEAST_FORCE:
        if not design.is_given("loads.follower_force"):
            with suppress(DesignError):
                return _held_on(design, rounded(_SPRING_MARGIN * holding, 2))
        model.warnings.append(
            f"At {design.loads.speed:g} rpm the follower would leave the cam: holding it on takes about "
            f"{number(holding, 'estimated')} N, and loads.follower_force is {design.loads.follower_force:g} N."
        )
    is_weak = mounted.safety_factor < (design.loads.safety_factor or 1)
    if is_weak and bore and (larger := _with_room_for_bore(design, plan, bore.size)):
        return larger
    if plan.size:
        design = design.completed({"curve.start_radius": plan.size.start_radius})
    if bore and design.cam.bore is None and bore.size > USUAL_BORE:
        model.notes.append(f"cam.bore is {bore.size:g} mm, to carry the torque.")
    if not bore and design.is_given("cam.bore_shape"):
        model.notes.append("cam.bore_shape is unused, as the cam has no bore.")
    if no_stand:
        model.notes.append(f"There is no stand, as {no_stand}.")
    elif bore:
        model.warnings += bore.slip_warnings(Fits(design.print, design.is_machined), "cam")
    model.checks.append(undercut_check(path, outline, curve.roller_radius))
    if plan.lift:
        _describe_lift(model, design, plan, plan.lift)
    _describe_follower(model, design, plan)
    model.warnings += _limit_warnings(model, design, plan)
    describe_closing(model, design, plan.given, path)
    return design.completed({"cam.bore": float(bore.size) if bore else 0.0}), model


def _with_room_for_bore(design: Design, plan: Plan, bore: float) -> tuple[Design, Model] | None:
    """The analysis of the smallest cam that has room for a bore which carries its torque, if both are open."""
    if not plan.size or design.cam.bore is not None:
        return None
    while (larger := next_bore(bore)) > bore:
        bore, growth = larger, max(larger / WIDEST_BORE - plan.outline.radii()[0], 0)
        changed = design.changed("curve.start_radius", float(np.ceil(plan.size.start_radius + growth)))
        if mount(changed, choices := plan_of(changed)).safety_factor >= (design.loads.safety_factor or 1):
            changed, model = analyze(changed, choices)
            model.notes.append(f"start_radius is {changed.curve.start_radius:g} mm, to make room for that bore.")
            return changed, model
    return None


def _held_on(design: Design, force: float) -> tuple[Design, Model]:
    """The analysis with another follower force, for which a size that is left open is found again."""
    design = design.changed("loads.follower_force", force)
    design, model = analyze(design, plan_of(design))
    model.notes.append(f"loads.follower_force is {force:g} N, to hold the follower on at {design.loads.speed:g} rpm.")
    return design, model


def _describe_lift(model: Model, design: Design, plan: Plan, lift: Lift) -> None:
    """Add the size of a cam that is given by its lift, and how well its outline keeps that lift."""
    radius = design.value("curve.start_radius")
    check = lift_check(lift, radius, plan.outline, design.curve.roller_radius)
    model.checks.append(check)
    model.figures.add("nominal", {"start_radius_mm": radius})
    model.figures.add("measured", {"lift_error_um": check.value}, check.resolution)
    if lift.corners:
        model.warnings.append(
            f"The table's velocity jumps at t = {_listed(lift.corners)}, which would take unbounded acceleration "
            "and jerk. The cam rounds that off between the rows, and the figures are those of the rounded cam. "
            "If it should have no corner there, look for a wrong row, or write more decimals."
        )
    if plan.size:
        model.headline.append("start_radius_mm")
        model.notes.append(f"The smallest start_radius is {radius:g} mm. With less, {plan.size.fault}.")


def _describe_follower(model: Model, design: Design, plan: Plan) -> None:
    """Add the follower's motion and the contact stress over a turn, as a table, figures and plots."""
    path, roller, material = plan.path, design.curve.roller_radius, MATERIALS[design.print.material]
    is_tabled = design.curve.lift_table is not None
    angles = telling_angles(path)
    columns = follower_motion(design, path, angles, is_tabled)
    rows = np.searchsorted(angles, ANGLES[::10])
    degrees, curvatures, points = np.degrees(angles), path.curvature(angles), path.offset(angles, roller)[0]
    table = {"angle_deg": degrees} | columns
    table |= {
        "radius_mm": path.state(angles)[0],
        "curvature_per_mm": curvatures,
        "surface_x_mm": points.real,
        "surface_y_mm": points.imag,
    }
    table["jerk_mm_per_s3"] = table.pop("jerk_mm_per_s3")  # last, for programs that count the columns
    model.tables["follower"] = {name: values[rows] for name, values in table.items()}

    peaks = {f"peak_{name}": np.abs(values).max() for name, values in columns.items()}
    stress, jerk = peaks.pop("peak_contact_stress_mpa"), peaks.pop("peak_jerk_mm_per_s3")
    model.figures.add("nominal", peaks | {"smallest_surface_radius_mm": 1 / curvatures.max() - roller})
    _describe_jerk(model, design, path, jerk, is_tabled)
    model.figures.add("estimated", {"peak_contact_stress_mpa": stress})
    model.places.append(surface_place(design, stress))
    model.headline += [
        "peak_lift_mm",
        "peak_pressure_angle_deg",
        "peak_contact_stress_mpa",
        "smallest_surface_radius_mm",
    ]

    centers = path.offset(ANGLES[::5])[0]
    surface = path.offset(ANGLES[::5], roller)[0]
    outlines = Series("cam", surface.real, surface.imag), Series("roller's centre", centers.real, centers.imag)
    model.plots.append(Plot("Profile", "x, mm", "y, mm", outlines, to_scale=True))
    speed = f"at {design.loads.speed:g} rpm"
    labels = {
        "Follower lift": "mm",
        "Follower velocity": f"mm/s {speed}",
        "Follower acceleration": f"mm/s² {speed}",
        "Follower jerk between the jumps" if model.figures["acceleration_jumps"] else "Follower jerk": f"mm/s³ {speed}",
        "Pressure angle": "°",
        "Contact stress": f"MPa in {material.name}",
    }
    drawn = np.isin(angles, ANGLES[::5]) | ~np.isin(angles, ANGLES)  # every half degree, and at each break
    for (title, unit), values in zip(labels.items(), columns.values(), strict=True):
        model.plots.append(Plot(title, "cam angle, °", unit, (Series(title, degrees[drawn], values[drawn].round(9)),)))


def _describe_jerk(model: Model, design: Design, path: PolarCurve, peak: float, is_tabled: bool) -> None:
    """Add the `peak` jerk in mm/s³. Where the acceleration jumps there is no true peak, and the name says so."""
    angles, jumps = acceleration_jumps(design, path)
    basis: Basis = "estimated" if is_tabled else "nominal"
    model.figures.add("nominal", {"acceleration_jumps": len(jumps)})
    if not len(jumps):
        model.figures.add(basis, {"peak_jerk_mm_per_s3": peak})
        return
    largest = np.abs(jumps).max()
    model.figures.add(basis, {"peak_jerk_between_jumps_mm_per_s3": peak, "acceleration_jump_mm_per_s2": largest})
    witness = "As far as the table's rows show, the" if is_tabled else "The"
    model.notes.append(
        f"{witness} jerk is unbounded at t = {_listed(np.degrees(angles))}, where the acceleration jumps by up to "
        f"{number(largest, 'estimated')} mm/s²."
    )


def _listed(degrees: Iterable[float]) -> str:
    """The first few of these angles, for a sentence."""
    places = [f"{round(angle, 1) % 360:g}°" for angle in degrees]
    if len(places) > _MOST_LISTED:
        return f"{', '.join(places[:_MOST_LISTED])} and {len(places) - _MOST_LISTED} more"
    return ", ".join(places)


def _limit_warnings(model: Model, design: Design, plan: Plan) -> list[str]:
    """Whether the cam passes the design's limits of pressure angle and contact stress, and which size would not."""
    warnings, loads = [], design.loads
    angle, stress = model.figures["peak_pressure_angle_deg"], model.figures["peak_contact_stress_mpa"]
    if angle > loads.max_pressure_angle:
        warnings.append(
            f"The follower may jam: the pressure angle reaches {angle:.1f}°, "
            f"and a sliding follower should keep under {loads.max_pressure_angle:g}°."
        )
    if loads.max_contact_stress and stress > loads.max_contact_stress:
        warnings.append(
            f"The contact stress reaches {stress:.4g} MPa, and loads.max_contact_stress is "
            f"{loads.max_contact_stress:g} MPa."
        )
    if warnings and plan.lift:
        with suppress(DesignError):  # if no size would do, the warning stands alone
            radius = smallest_size(design, plan.lift).start_radius
            warnings[-1] += f" The smallest start_radius that keeps the limits is {radius:g} mm."
    return warnings
