"""From a gear pair's design to its model."""

from __future__ import annotations

import numpy as np

from kshd_cad.gears.gauging import round_gears
from kshd_cad.gears.mechanism import mechanism_of
from kshd_cad.kinds.gear_pair.as_built import describe_as_built
from kshd_cad.kinds.gear_pair.bodies import NAMES, make_gears
from kshd_cad.kinds.gear_pair.design import Design
from kshd_cad.kinds.gear_pair.law import pitch_curves
from kshd_cad.kinds.gear_pair.stand import assemble_stand
from kshd_cad.kinds.gear_pair.tables import table_notes
from kshd_cad.kinds.gear_pair.teeth import Teeth
from kshd_cad.model.findings import MeshingPair, Model, Plot, Series
from kshd_cad.reporting.gear_data import data_table
from kshd_cad.reporting.gear_pair import jam_warnings, report_pair

_NEVER_JAMS = 10.0  # a coefficient of friction that no materials reach


def analyze(design: Design, teeth: Teeth) -> tuple[Design, Model]:
    pair, (kit, *gears, no_stand) = teeth.pair, make_gears(design, teeth)
    distance = pair.curves.center_distance
    model = Model(notes=[*teeth.notes, *table_notes(design)])
    if no_stand:
        model.notes.append(f"There is no stand, as {no_stand}.")
        design = design.changed("gears.stand", False)
    if design.law.is_closed_radius and (design.gears.module or design.gears.center_distance):
        own = pitch_curves(design.revised({"gears.module": None, "gears.center_distance": None})).center_distance
        model.notes.append(f"The pitch radius is scaled by {distance / own:.4g}, to the size that was asked for.")

    mechanism = mechanism_of(pair.curves)
    if design.gears.stand:
        assemble_stand(kit, gears[0], gears[1], distance)
        model.assembly = kit.assembly(mechanism)
        for name, gear in zip(NAMES, gears, strict=True):
            if gear.bore and not design.value(name).set_screw:
                model.warnings += gear.bore.slip_warnings(kit.fits, name)
    else:
        model.assembly = kit.loose({gears[0].part: 0, gears[1].part: distance}, mechanism)

    model.gear_pairs.append(MeshingPair(*NAMES, distance))
    model.checks += teeth.checks
    _describe_sizes(model, design, teeth)
    model.add(report_pair(pair, *NAMES))
    _describe_law(model, teeth)
    for name, outline in zip(NAMES, (pair.driver, pair.driven), strict=True):
        model.figures.add("measured", {f"{name}_teeth": sum(edge.role == "tip" for edge in outline.edges)})
    model.headline = [
        "center_distance_mm",
        "normal_module_mm" if design.gears.module_share < 1 else "module_mm",
        "driver_teeth",
        "driven_teeth",
        "transmission_error_um",
        "lowest_contact_ratio",
    ]
    if teeth.shape:
        from kshd_cad.kinds.gear_pair.shape_figures import describe_shape  # slow to import

        describe_shape(model, design, pair, teeth.shape)
    model.figures.add("estimated", {"jamming_friction": min(pair.rolled.jamming_friction.min(), _NEVER_JAMS)})
    model.add(jam_warnings(pair, "the driver", "the driven gear"))
    describe_as_built(model, teeth, design.print.tolerance)
    if design.loads.torque is not None:
        from kshd_cad.kinds.gear_pair.rating import describe_stresses  # slow to import

        describe_stresses(model, design, teeth, gears)
    elif model.assembly.press_fits:
        model.notes.append("There is no loads.torque, so the safety factor is that of the press fits alone.")
    model.notes += _unused_notes(design, gears[1].is_ring)
    for name, gear in zip(NAMES, gears, strict=True):
        if gear.bore:
            design = design.changed(f"{name}.bore", float(gear.bore.size)).changed(
                f"{name}.bore_shape", gear.bore.shape
            )
    return design.completed(teeth.defaults), model


def _unused_notes(design: Design, has_ring: bool) -> list[str]:
    """A note on each key that is given, but has no effect on this design."""
    reasons: dict[str, str] = {}
    if design.loads.torque is None:
        reasons |= dict.fromkeys(("loads.friction", "loads.safety_factor"), "there is no loads.torque")
    if design.gears.teeth == "spur":
        reasons |= dict.fromkeys(("gears.helix_angle", "gears.plane"), "gears.teeth is spur")
    for name in NAMES:
        if not design.value(name).hub_length:
            reasons[f"{name}.hub_diameter"] = f"there is no {name}.hub_length"
        if design.value(name).bore == 0 or (has_ring and name == "driven"):
            reasons[f"{name}.bore_shape"] = "that gear has no bore"
    return [f"{key} is unused, as {reason}." for key, reason in reasons.items() if design.is_given(key)]


def _describe_sizes(model: Model, design: Design, teeth: Teeth) -> None:
    """Add the normal module of helical teeth, and the data table of round gears."""
    curves, slant = teeth.pair.curves, design.gears.slant
    if slant:
        model.figures.add("nominal", {"normal_module_mm": curves.module / teeth.growth * np.cos(slant)})
    if curves.law.is_constant and not curves.law.sector:
        width = teeth.face_width - teeth.chamfer
        if design.gears.teeth == "herringbone":
            width /= 2
        gears = round_gears(teeth.pair, teeth.growth, slant)
        model.tables["gear_data"] = data_table(dict(zip(NAMES, gears, strict=True)), width)


def _describe_law(model: Model, teeth: Teeth) -> None:
    law, distance = teeth.pair.curves.law, teeth.pair.curves.center_distance
    angles = np.linspace(0, law.sweep or 2 * np.pi, 361)
    degrees, ratios = np.degrees(angles), law.speed_ratio(angles)
    driven_radii = distance / (1 - law.sense * ratios)
    model.tables["motion"] = {
        "driver_angle_deg": degrees,
        "driven_angle_deg": np.degrees(law.driven_angle(angles)),
        "speed_ratio": ratios,
        "driver_radius_mm": ratios * driven_radii,
        "driven_radius_mm": driven_radii,
    }
    model.figures.add("nominal", {"least_speed_ratio": ratios.min(), "greatest_speed_ratio": ratios.max()})
    series = (Series("speed ratio", degrees, ratios.round(9)),)
    model.plots.append(Plot("Speed ratio", "driver angle, °", "driven speed over driver speed", series))
