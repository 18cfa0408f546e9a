"""From a walker's design to its model."""

from __future__ import annotations

from dataclasses import asdict

import numpy as np

from kshd_cad.gears.choosing import proportion_notes
from kshd_cad.gears.form import ToothForm
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.as_built.prediction import describe_walk
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN, PublishedCurves, exact_coefficient
from kshd_cad.kinds.walker.kinematics.gears import center_distance
from kshd_cad.kinds.walker.kinematics.mechanism import pinion_angles
from kshd_cad.kinds.walker.kinematics.sole import default_radius, linkage_of
from kshd_cad.kinds.walker.parts.assembly import assemble
from kshd_cad.kinds.walker.parts.beds import bed_notes
from kshd_cad.kinds.walker.parts.spares import add_blanks
from kshd_cad.kinds.walker.parts.stack import Stack, face_width
from kshd_cad.kinds.walker.plan import Plan
from kshd_cad.kinds.walker.report.gait import describe_gait
from kshd_cad.kinds.walker.report.notes import choice_notes, unused_notes
from kshd_cad.kinds.walker.report.strength import describe_hex, describe_strength
from kshd_cad.kinds.walker.sizing.sizing import Sizing, describe_sizing, sized_if_weak
from kshd_cad.kinds.walker.structure.loads import describe_loads, given_loads, own_loads
from kshd_cad.kinds.walker.structure.motor import describe_motor
from kshd_cad.kinds.walker.structure.preload import describe_tightness
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.making.joints import Fits
from kshd_cad.making.kit import Kit
from kshd_cad.model.findings import Model
from kshd_cad.reporting.gear_pair import outline_plot, report_mesh, report_pair, report_round_gears


def analyze(design: Design, plan: Plan) -> tuple[Design, Model]:
    defaults: dict[str, float] = {}
    if design.drive.method == "published":
        chosen, model = design, _published(design, plan)
    else:
        assert plan.sizes and plan.pair
        sizing, notes = (plan.sizing, []) if plan.sizing else sized_if_weak(plan.sizes, plan.pair)
        model, defaults = _toothed(sizing)
        chosen = sizing.stresses.sizes.design
        model.notes[:0] = choice_notes(design, chosen) + notes
        model.notes += bed_notes(plan.sizes, sizing.stresses.sizes)
    defaults = {"drive.center_distance": center_distance(chosen), "drive.face_width": face_width(chosen)} | defaults
    model.notes += unused_notes(design, model)
    if design.shoe.profile == "round":
        defaults["shoe.radius"] = default_radius(linkage_of(design))
    return chosen.completed(defaults), model


def _toothed(sizing: Sizing) -> tuple[Model, dict[str, float]]:
    stresses, loads = sizing.stresses, sizing.loads
    sizes, stack, pair = stresses.sizes, stresses.stack, stresses.drive
    sole, law = sizes.sole, sizes.curves.law
    model = Model(sizing.assembly, ground=lambda angles: (sole.hub_height(angles), sole.travel(angles)))
    model.figures.add("nominal", {"ratio_coefficient": STEPS_PER_TURN if law.is_constant else exact_coefficient(sole)})

    def ratio(hub_angles: Array) -> Array:
        return 1 / law.speed_ratio(pinion_angles(law, hub_angles))

    describe_gait(model, sole, ratio, lambda angles: pinion_angles(law, angles), sizes.curves.center_distance)
    model.add(report_mesh("drive", pair, "drive_pinion", "carrier_wheel"))
    model.add(report_round_gears(pair, ("drive_pinion", "carrier_wheel")))
    model.add(report_pair(pair, "drive_pinion", "carrier_wheel", close_up_angle=np.pi))
    model.add(report_mesh("timing", sizes.timing.pair, "crank_gear", "ring_gear"))
    model.notes += proportion_notes(pair, ToothForm(pair.form.pressure_angle))
    corner = np.degrees(sum(corner.turn for corner in sizes.curves.corners))
    model.figures.add("nominal", {"timing_module_mm": sizes.timing.module, "corner_angle_deg": corner})
    model.headline += ["ratio_coefficient", "module_mm", "transmission_error_um"]
    describe_loads(model, sizes.design, sole, loads, ratio)
    if sizing.rating:
        from kshd_cad.kinds.walker.structure.drive_rating import describe_drive  # slow to import

        describe_drive(model, pair, sizing.rating)
    describe_strength(model, stresses)
    describe_walk(model, sizes, stack, pair)
    describe_tightness(model, stresses.mount)
    if sizes.design.drive.input == "motor":
        describe_motor(model, stresses, loads)
    elif sizes.design.drive.input == "hex":
        describe_hex(model, stresses)
    defaults = {f"loads.{name}": value for name, value in asdict(loads).items()}
    defaults |= {"drive.backlash": pair.backlash, "drive.pinion_bore": float(sizes.pinion.bearing.bore)}
    defaults["shoe.width"] = float(sizes.shoe_width)
    if sizes.design.has_solid_parts and not sizes.design.is_machined:
        model.notes.append("Print every part without infill, as the safety factor is for solid parts.")
    if sizing.choices:
        defaults |= describe_sizing(model, sizes.design, sizing.choices)
    return model, defaults


def _published(design: Design, plan: Plan) -> Model:
    sole, distance = plan.sole, center_distance(design)
    curves = PublishedCurves.solve(sole, distance)
    outlines, names = curves.outlines(), ("drive_pinion", "carrier_wheel")
    kit = Kit(Fits(design.print, design.is_machined))
    add_blanks(kit, *outlines, face_width(design))
    model = Model(kit.assembly())
    turn, miss = np.degrees(curves.pinion_turn_per_step), curves.center_distance_miss
    model.figures.add(
        "nominal",
        {"ratio_coefficient": curves.coefficient, "pinion_turn_per_step_deg": turn, "center_distance_miss_mm": miss},
    )
    model.headline += list(model.figures)
    describe_gait(model, sole, curves.ratio, lambda angles: STEPS_PER_TURN * angles, distance)
    describe_loads(model, design, sole, _loads_without_parts(design, plan), curves.ratio)
    model.drawings |= {f"{name}_pitch_curve": (outline,) for name, outline in zip(names, outlines, strict=True)}
    model.plots.append(outline_plot("Pitch curves", names, outlines, (0, distance)))
    model.notes.append(
        f"The published method gives only blanks and tables, because its curves cannot roll on each other: the pinion "
        f"would turn {turn:.1f}° in a step, and the centre distance is missed by up to {miss:.2f} mm. "
        'It makes no parts to rate, so it has no safety factor. Use drive.method = "exact" for gears with teeth.'
    )
    return model


def _loads_without_parts(design: Design, plan: Plan) -> Loads:
    if plan.sizes is None or plan.pair is None:
        return Loads(**given_loads(design))
    return own_loads(design, assemble(plan.sizes, Stack(plan.sizes), plan.pair))
