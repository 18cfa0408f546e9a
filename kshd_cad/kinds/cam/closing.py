"""Says what was changed to close a curvature law, and what that did to the follower's lift."""

from __future__ import annotations

import numpy as np

from kshd_cad.cams.curvature import CLOSED_GAP, PolarCurve
from kshd_cad.kinds.cam.design import Design
from kshd_cad.kinds.cam.path import ANGLES
from kshd_cad.model.findings import Model

_DECIMALS = 6  # of a change in a sentence: the further ones are the solver's noise


def describe_closing(model: Model, design: Design, given: PolarCurve, path: PolarCurve) -> None:
    """Add how far the `given` curve missed its start, and what was changed to close it."""
    gap, kink = given.miss
    model.figures.add("nominal", {"closing_gap_mm": gap, "closing_kink_deg": np.degrees(kink)})
    if design.curve.lift_table or design.curve.segments:  # it closes by itself
        return
    if design.curve.close == "start":
        radius, angle = np.ravel(path.state(np.zeros(1))) - np.ravel(given.state(np.zeros(1)))
        model.figures.add(
            "nominal", {"start_radius_change_mm": radius, "start_pressure_angle_change_deg": np.degrees(angle)}
        )
        by_radius, by_angle = np.round([radius, np.degrees(angle)], _DECIMALS) + 0.0  # never a negative zero
        change = f"moving start_radius by {by_radius:+.6g} mm and start_pressure_angle by {by_angle:+.6g}°"
    elif design.curve.close == "law":
        added = np.abs(path.curvature(ANGLES) - given.curvature(ANGLES)).max()
        model.figures.add("nominal", {"curvature_change_per_mm": added})
        share = added / np.abs(given.curvature(ANGLES)).max()
        change = f"changing its curvature by up to {added:.4g}/mm, {share:.2%} of the peak"
        change += "; tables/follower.csv has the new law"
    else:
        return
    # Each lift counts from its own curve's start, so a cam that has only grown has not moved its follower.
    shifts = path.state(ANGLES)[0] - given.state(ANGLES)[0]
    moves = np.abs(shifts - shifts[0])
    moved, where, tolerance = moves.max(), np.degrees(ANGLES[moves.argmax()]), design.print.tolerance
    model.figures.add("nominal", {"lift_change_mm": moved})
    model.notes.append(
        f"The curve missed its start by {gap:.4g} mm and {np.degrees(kink):.4g}°. It was closed by {change}. "
        f"That moved the lift by up to {moved:.3g} mm."
    )
    if moved > max(tolerance, CLOSED_GAP):
        model.warnings.append(
            f"Closing the curve moved the follower's lift by {moved:.3g} mm at t = {where:.0f}°, and print.tolerance "
            f"is {tolerance:g} mm. If the motion matters, give it as curve.segments or curve.lift_table."
        )
