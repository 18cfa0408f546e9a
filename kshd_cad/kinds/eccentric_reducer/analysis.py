"""From an eccentric reducer's design to its model."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from kshd_cad.gears.eccentric.flanks import Gearing
from kshd_cad.gears.eccentric.orbit import Orbit
from kshd_cad.gears.eccentric.teeth import Teeth
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh
from kshd_cad.kinds.eccentric_reducer.assembly import assemble
from kshd_cad.kinds.eccentric_reducer.counterweight import balance_check
from kshd_cad.kinds.eccentric_reducer.design import Design
from kshd_cad.kinds.eccentric_reducer.fitting import Plan
from kshd_cad.kinds.eccentric_reducer.loads import current_setting, describe_loads
from kshd_cad.kinds.eccentric_reducer.sizing import rated, settle_load
from kshd_cad.kinds.eccentric_reducer.teeth import freeing_backlash, gearing_of, mesh_checks
from kshd_cad.mechanics.limits import at_most
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.findings import MeshingPair, Model
from kshd_cad.reporting.gear_pair import outline_plot, report_rolling


def analyze(asked: Design, plan: Plan) -> tuple[Design, Model]:
    design, plan, notes, cure = settle_load(asked, plan)
    (sizes, orbit, _), rating = plan, rated(design, plan)
    gearing, current = sizes.teeth.gearing, current_setting(rating)
    model = Model(assemble(sizes, np.radians(design.pose.crank_angle), current, design.wanted_safety_factor))
    model.notes += notes
    model.warnings += _binding_warnings(design, gearing)
    _describe_mesh(model, sizes.teeth, orbit)
    describe_loads(model, rating, cure)
    model.checks.append(balance_check(model.assembly))
    # The guides' slack lets the satellite turn a little, which adds to the teeth's play.
    slack = sizes.guide_slack / sizes.guide_radius
    play = orbit.rolled.play.max() / gearing.wheel_radius + slack * (1 + gearing.lag)
    model.figures.add("estimated", {"output_play_deg": np.degrees(play)})
    model.figures.add(
        "nominal", {"guide_radius_mm": sizes.guide_radius, "housing_diameter_mm": 2 * sizes.housing_radius}
    )
    outside = _outside_diameter(model.assembly)
    model.figures.add("measured", {"outside_diameter_mm": outside}, MESH_TOLERANCE)
    if design.reducer.outside_diameter:
        model.checks.append(at_most("outside_diameter", outside, design.reducer.outside_diameter, "mm"))
        model.headline.append("outside_diameter_mm")
        model.notes.append(
            f"To fit {design.reducer.outside_diameter:g} mm it has a throw of {sizes.throw:g} mm on a "
            f"{sizes.eccentric.bearing.name} bearing, and {sizes.guide_count} {sizes.guide_kind} with "
            f"{sizes.guide_bearing.name} bearings on pins of {sizes.thread.diameter:g} mm."
        )
    model.headline += ["ratio", "transmission_error_um", "output_play_deg", "efficiency_percent"]
    model.notes += [
        "The output turns against the input.",
        "The counterweight balances solid parts. It lies in one plane, so a rocking couple remains.",
        "The efficiency is estimated from the friction coefficients in [loads]. It leaves out seals and churning.",
        *filter(None, [current]),
        *_unused_notes(asked),
    ]
    chosen = {
        "wheel_teeth": gearing.wheel_teeth,
        "satellite_teeth": gearing.satellite_teeth,
        "eccentricity": gearing.eccentricity,
        "backlash": gearing.backlash,
        "guide_count": sizes.guide_count,
    }
    return design.changed("reducer", design.reducer.completed(chosen)), model


def _binding_warnings(design: Design, gearing: Gearing) -> list[str]:
    tolerance = design.print.tolerance
    if gearing.backlash >= (needed := freeing_backlash(tolerance)):
        return []
    usual = gearing_of(design.reducer.revised({"backlash": None, "eccentricity": gearing.eccentricity}), tolerance)
    cure = f"reducer.backlash = {needed:g}" if usual.backlash == needed else "larger teeth"
    return [
        f"With errors of ±{tolerance:g} mm in the parts, the teeth may bind at a backlash of {gearing.backlash:g} mm. "
        f"Give it {cure}, or lower print.tolerance if your parts are more exact."
    ]


def _unused_notes(design: Design) -> list[str]:
    guides = design.reducer.guides
    key = "loads.bush_friction" if guides == "rollers" else "loads.guide_friction"
    return [f"{key} is unused, as the guides are {guides}."] * design.is_given(key)


def _outside_diameter(assembly: Assembly) -> float:
    """The circle about the axis that holds every vertex of every placed part. What moves lies inside the housing."""
    corners = {part: Mesh.of(part.shape.manifold).vertices for part in {each.part for each in assembly.instances}}
    placed = (corners[each.part] @ each.matrix()[:2, :3].T + each.matrix()[:2, 3] for each in assembly.instances)
    return 2 * max(float(np.linalg.norm(points, axis=1).max()) for points in placed)


def _describe_mesh(model: Model, teeth: Teeth, orbit: Orbit) -> None:
    gearing, rolled, degrees = teeth.gearing, orbit.rolled, np.degrees(orbit.crank_angles)
    model.gear_pairs.append(MeshingPair("satellite", "output_wheel", gearing.eccentricity))
    model.checks += mesh_checks(gearing, orbit)
    model.figures.add(
        "nominal",
        {
            "ratio": -1 / gearing.lag,
            "module_mm": gearing.module,
            "wheel_diameter_mm": 2 * teeth.wheel_tip,
            "contact_ratio": teeth.flank.contact_ratio,
        },
    )
    model.figures.add("measured", {"measured_ratio": orbit.ratio, "lowest_contact_ratio": orbit.contact_ratio})
    whole = outline_plot(
        "The mesh", ("output_wheel", "satellite"), (teeth.wheel, teeth.satellite), (0, gearing.eccentricity)
    )
    # The flanks work beside the deepest point of the mesh, not on it.
    middle = teeth.wheel_tip * np.exp(1j * (np.pi - max(teeth.flank.first + teeth.flank.last, 0) / 2))
    half = 1.5 * np.pi * teeth.module
    window = (middle.real - half, middle.real + half, middle.imag - 0.7 * half, middle.imag + 0.7 * half)
    close_up = replace(whole, title="The mesh close up", window=window)
    model.plots += [whole, close_up]
    model.add(report_rolling(rolled, "crank", degrees))
