"""What is said of a cam."""

from collections.abc import Iterable

import numpy as np

from kshd_cad.cams.curvature import ANGLES, CLOSED_GAP
from kshd_cad.kinds.cam.analysis import CamResults
from kshd_cad.kinds.cam.design import USUAL_BORE
from kshd_cad.making.processes import process_of
from kshd_cad.model.findings import Caution, Headline, Note, Plot, Report, Series, Table, estimated, measured, nominal
from kshd_cad.model.wording import number
from kshd_cad.reporting.unused import report_unused

_MOST_LISTED = 12  # angles in a sentence
_DECIMALS = 6  # of a change in a sentence: the further ones are the solver's noise


def report(results: CamResults) -> Report:
    yield from map(Note, results.plan.notes)
    yield from report_mounting(results)
    yield results.undercut
    yield from report_lift(results)
    yield from report_follower(results)
    yield from report_jerk(results)
    yield from report_limits(results)
    yield from report_closing(results)
    yield from map(Note, results.plan.choices)


def report_mounting(results: CamResults) -> Report:
    design, plan, mounting = results.design, results.plan, results.plan.mounting
    if plan.throws_follower:
        yield Caution(
            f"At {design.loads.speed:g} rpm the follower would leave the cam: holding it on takes about "
            f"{number(mounting.holding_force, 'estimated')} N, and loads.follower_force is "
            f"{design.loads.follower_force:g} N."
        )
    if not mounting.bore:
        yield from report_unused(design, {"cam.bore_shape": "the cam has no bore"})
    elif plan.design.cam.bore is None and mounting.bore.size > USUAL_BORE:
        yield Note(f"cam.bore is {mounting.bore.size:g} mm, to carry the torque.")
    if mounting.no_stand:
        yield Note(f"There is no stand, as {mounting.no_stand}.")
    elif mounting.bore:
        yield from map(Caution, mounting.bore.slip_warnings(process_of(design), "cam"))


def report_lift(results: CamResults) -> Report:
    """The size of a cam that is given by its lift, and how well its outline keeps that lift."""
    design, lift, size, check = results.design, results.plan.lift, results.plan.size, results.lift_error
    if not lift or not check:
        return
    yield check
    yield nominal({"start_radius_mm": design.value("curve.start_radius")})
    yield measured({"lift_error_um": check.value}, check.resolution)
    if lift.corners:
        yield Caution(
            f"The table's velocity jumps at t = {_listed(lift.corners)}, which would take unbounded acceleration "
            "and jerk. The cam rounds that off between the rows, and the figures are those of the rounded cam. "
            "If it should have no corner there, look for a wrong row, or write more decimals."
        )
    if size:
        yield Headline(["start_radius_mm"])
        yield Note(f"The smallest start_radius is {size.start_radius:g} mm. With less, {size.fault}.")
    if design.curve.close != "never":
        yield from report_unused(design, {"curve.close": "a lift closes by itself"})


def report_follower(results: CamResults) -> Report:
    """The follower's motion and the contact stress over a turn, as a table, figures and plots."""
    design, motion, degrees = results.design, results.motion, np.degrees(results.motion.angles)
    kinematics = {
        "lift_mm": motion.radii - motion.radii.min(),
        "velocity_mm_per_s": motion.velocities,
        "acceleration_mm_per_s2": motion.accelerations,
        "pressure_angle_deg": np.degrees(motion.pressure_angles),
    }
    columns = {
        "angle_deg": degrees,
        **kinematics,
        "contact_stress_mpa": motion.contact_stresses,
        "radius_mm": motion.radii,
        "curvature_per_mm": motion.curvatures,
        "surface_x_mm": motion.contacts.real,
        "surface_y_mm": motion.contacts.imag,
        "jerk_mm_per_s3": motion.jerks,
    }
    rows = np.searchsorted(motion.angles, ANGLES[::10])
    yield Table("follower", {name: values[rows] for name, values in columns.items()})
    yield nominal({f"peak_{name}": np.abs(values).max() for name, values in kinematics.items()})
    yield nominal({"smallest_surface_radius_mm": 1 / motion.curvatures.max() - design.curve.roller_radius})
    yield estimated({"peak_contact_stress_mpa": motion.contact_stresses.max()})
    yield Headline(["peak_lift_mm", "peak_pressure_angle_deg", "peak_contact_stress_mpa", "smallest_surface_radius_mm"])

    drawn = np.isin(motion.angles, ANGLES[::5]) | ~np.isin(motion.angles, ANGLES)  # every half degree, and each break
    surface, centers = motion.contacts[drawn], (motion.radii * np.exp(1j * motion.angles))[drawn]
    outlines = Series("cam", surface.real, surface.imag), Series("roller's centre", centers.real, centers.imag)
    yield Plot("Profile", "x, mm", "y, mm", outlines, to_scale=True)
    speed = f"at {design.loads.speed:g} rpm"
    jerk_title = "Follower jerk between the jumps" if len(results.jumps[0]) else "Follower jerk"
    for title, unit, column in (
        ("Follower lift", "mm", "lift_mm"),
        ("Follower velocity", f"mm/s {speed}", "velocity_mm_per_s"),
        ("Follower acceleration", f"mm/s² {speed}", "acceleration_mm_per_s2"),
        (jerk_title, f"mm/s³ {speed}", "jerk_mm_per_s3"),
        ("Pressure angle", "°", "pressure_angle_deg"),
        ("Contact stress", f"MPa in {design.print.material}", "contact_stress_mpa"),
    ):
        yield Plot(title, "cam angle, °", unit, (Series(title, degrees[drawn], columns[column][drawn].round(9)),))


def report_jerk(results: CamResults) -> Report:
    """The peak jerk. Where the acceleration jumps there is no true peak, and the figure's name says so."""
    (angles, jumps), peak = results.jumps, np.abs(results.motion.jerks).max()
    is_tabled = results.design.curve.lift_table is not None
    figures = estimated if is_tabled else nominal
    yield nominal({"acceleration_jumps": len(jumps)})
    if not len(jumps):
        yield figures({"peak_jerk_mm_per_s3": peak})
        return
    largest = np.abs(jumps).max()
    yield figures({"peak_jerk_between_jumps_mm_per_s3": peak, "acceleration_jump_mm_per_s2": largest})
    witness = "As far as the table's rows show, the" if is_tabled else "The"
    yield Note(
        f"{witness} jerk is unbounded at t = {_listed(np.degrees(angles))}, where the acceleration jumps by up to "
        f"{number(largest, 'estimated')} mm/s²."
    )


def report_limits(results: CamResults) -> Report:
    """Whether the cam passes the design's limits of pressure angle and contact stress, and which size would not."""
    warnings, loads, motion = [], results.design.loads, results.motion
    if results.is_too_steep:
        angle = np.degrees(np.abs(motion.pressure_angles).max())
        warnings.append(
            f"The follower may jam: the pressure angle reaches {angle:.1f}°, "
            f"and a sliding follower should keep under {loads.max_pressure_angle:g}°."
        )
    if results.is_overstressed:
        warnings.append(
            f"The contact stress reaches {motion.contact_stresses.max():.4g} MPa, and loads.max_contact_stress is "
            f"{loads.max_contact_stress:g} MPa."
        )
    if results.sound_radius:
        warnings[-1] += f" The smallest start_radius that keeps the limits is {results.sound_radius:g} mm."
    yield from map(Caution, warnings)


def report_closing(results: CamResults) -> Report:
    """How far the given curve missed its start, what was changed to close it, and what that did to the lift."""
    (gap, kink), closing, tolerance = results.plan.given.miss, results.closing, results.design.print.tolerance
    yield nominal({"closing_gap_mm": gap, "closing_kink_deg": np.degrees(kink)})
    if not closing:
        return
    if results.design.curve.close == "start":
        radius, angle = closing.start_radius, np.degrees(closing.start_pressure_angle)
        yield nominal({"start_radius_change_mm": radius, "start_pressure_angle_change_deg": angle})
        radius, angle = np.round([radius, angle], _DECIMALS)
        change = f"moving start_radius by {radius:+z.6g} mm and start_pressure_angle by {angle:+z.6g}°"
    else:
        yield nominal({"curvature_change_per_mm": closing.curvature})
        change = f"changing its curvature by up to {closing.curvature:.4g}/mm, "
        change += f"{closing.curvature_share:.2%} of the peak; tables/follower.csv has the new law"
    yield nominal({"lift_change_mm": closing.lift})
    yield Note(
        f"The curve missed its start by {gap:.4g} mm and {np.degrees(kink):.4g}°. It was closed by {change}. "
        f"That moved the lift by up to {closing.lift:.3g} mm."
    )
    if closing.lift > max(tolerance, CLOSED_GAP):
        yield Caution(
            f"Closing the curve moved the follower's lift by {closing.lift:.3g} mm at t = "
            f"{np.degrees(closing.lift_angle):.0f}°, and print.tolerance is {tolerance:g} mm. If the motion matters, "
            "give it as curve.segments or curve.lift_table."
        )


def _listed(degrees: Iterable[float]) -> str:
    """The first few of these angles, for a sentence."""
    places = [f"{round(angle, 1) % 360:g}°" for angle in degrees]
    if len(places) > _MOST_LISTED:
        return f"{', '.join(places[:_MOST_LISTED])} and {len(places) - _MOST_LISTED} more"
    return ", ".join(places)
