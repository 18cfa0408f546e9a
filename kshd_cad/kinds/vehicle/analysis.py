"""From a vehicle's design to its model."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import cast

import numpy as np

from kshd_cad._errors import Refusal
from kshd_cad.kinds.vehicle.assembly import assemble
from kshd_cad.kinds.vehicle.climb import Climb
from kshd_cad.kinds.vehicle.design import Design
from kshd_cad.kinds.vehicle.keys import key_notes, key_warnings, payload_of, walker_keys, with_walker_keys
from kshd_cad.kinds.vehicle.layout import Layout
from kshd_cad.kinds.vehicle.power import IDLE_CURRENT
from kshd_cad.kinds.vehicle.side import Side
from kshd_cad.kinds.vehicle.statics import Rig, Statics
from kshd_cad.kinds.vehicle.verdicts import describe_verdict, kerb_limit, payload_limit, with_tail_down
from kshd_cad.kinds.vehicle.wiring import wired
from kshd_cad.kinds.walker import analysis as walker_analysis
from kshd_cad.kinds.walker.design import Design as WalkerDesign
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.structure.loads import own_loads
from kshd_cad.model.findings import Model, Plot, Series

_USABLE_CHARGE = 0.8  # of a battery's capacity
# Of the walker's own results, those that hold for a vehicle too. Its loads and strength are judged anew.
_WALKER_FIGURES = (
    *("hub_height", "hub_bounce", "speed_ripple", "travel_per_turn", "module", "transmission", "nut_torque"),
    *("built_bounce", "built_ripple", "built_binding", "built_lost_contact"),
)
_WALKER_TABLES = ("gait", "dimensions_that_matter", "sizing")
_WALKER_PLOTS = ("Hub height as built", "Travel speed as built")
_ALONE = re.compile("motor driver's current|with no payload")  # in notes that hold only for a walker by itself


def statics_of(design: Design, side: Side) -> Statics:
    """Lay the vehicle out, and settle its payload and its kerb. Raises a `Refusal` if its parts would collide."""
    layout = Layout(design, side)
    try:
        layout.refuse_collisions()
    except Refusal as refusal:
        if refusal.key != "tail.length":
            raise
        # The shortest tail that has room may let the vehicle tip. The default one keeps it down.
        usual = statics_of(design.changed(refusal.key, None), side).rig.layout.tail_length
        raise Refusal.proposing(refusal.key, refusal.reason, usual) from None
    rig = Rig(layout, assemble(layout))
    if design.tail.length is None:
        rig = with_tail_down(rig) or rig
    statics = Statics(rig, design.changed("loads.payload", payload_of(design)))
    if statics.kerb > side.height:
        reason = "no shoe can reach on to a kerb that is higher than the hub"
        raise Refusal.proposing("loads.kerb", reason, kerb_limit(statics))
    return statics.changed("loads.kerb", kerb_limit(statics)) if design.loads.kerb is None else statics


def analyze(design: Design, side: Side) -> tuple[Design, Model]:
    statics = statics_of(design, side)
    layout, model = statics.rig.layout, Model(wired(statics), notes=key_notes(design), warnings=key_warnings(design))
    if any(part.name == "side_plate" and not part.printed for part in model.assembly.parts):
        model.notes.append("The side plates are too large for the bed, so they are listed as parts to cut from sheet.")
    _describe_body(model, statics)
    _describe_drive(model, statics)
    _describe_climbing(model, statics)
    describe_verdict(model, statics)
    model.headline += [
        "hub_height_mm", "mass_kg", "ground_clearance_mm", "speed_mm_per_s", "steepest_slope_deg", "kerb_mm",
        "safety_factor", "payload_limit_kg", "current_limit_amps", "running_time_hours", "built_bounce_mm",
    ]  # fmt: skip
    walker = _describe_walker(model, statics)
    defaults = {
        "chassis.width": layout.width,
        "chassis.deck_length": layout.deck[0],
        "tail.length": layout.tail_length,
        "tail.wheel_diameter": 2 * layout.wheel_radius,
        "controller.current_limit": statics.power.current_limit,
    }
    completed = statics.design.completed({key: float(value) for key, value in defaults.items()})
    return completed.model_copy(update={"walker": walker, "print": walker.print, "process": walker.process}), model


def _describe_walker(model: Model, statics: Statics) -> WalkerDesign:
    """Analyse the walker under its share of the weight, and take over its findings. Return its completed design."""
    side, planned = statics.side, statics.side.planned
    share = {"loads.ground_reaction": (statics.weight - statics.tail_load()) / 2, "loads.drawbar_pull": None}
    sizes = replace(side.sizes, design=side.sizes.design.revised(share))  # the loads are read from it
    loads = own_loads(sizes.design, side.sizing.assembly)
    sizing = side.sizing._replace(stresses=side.stresses.resized(sizes), loads=loads)
    asked = planned.design.revised(share | {"loads.safety_factor": sizes.design.loads.safety_factor})
    with walker_keys():
        completed, walker = walker_analysis.analyze(asked, planned.plan._replace(sizing=sizing))
    figures, names = walker.figures, {part.name for part in model.assembly.parts}
    for name in figures:
        if name.startswith(_WALKER_FIGURES):
            model.figures.add(figures.bases[name], {name: figures[name]}, figures.resolutions.get(name, 0.0))
    model.checks += walker.checks
    model.tables |= {name: table for name, table in walker.tables.items() if name in _WALKER_TABLES}
    model.plots += [plot for plot in walker.plots if plot.title in _WALKER_PLOTS]
    model.gear_pairs += [pair for pair in walker.gear_pairs if {pair.driver, pair.driven} <= names]
    model.notes += [with_walker_keys(each) for each in planned.notes + walker.notes if not _ALONE.search(each)]
    model.warnings += map(with_walker_keys, walker.warnings)
    model.ground = walker.ground
    fits = tuple(replace(fit, quantity=2 * fit.quantity) for fit in walker.assembly.press_fits)
    model.assembly = replace(model.assembly, press_fits=fits)  # the chassis has none
    return cast(WalkerDesign, completed.changed("loads", statics.design.walker.loads))


def _describe_body(model: Model, statics: Statics) -> None:
    at, side, (x, _, z) = statics.rig.layout, statics.side, statics.mass.center
    lowest_hub = float(np.min(side.sizes.sole.hub_height(np.linspace(0, np.pi / 4, 46))))
    mount = -min(shadow.bounds[1] for _, shadow in at.shadows(0, at.face.grip))
    lowest = max(side.sizes.ring.outer_radius, mount, at.strut[0] / 2 - at.struts[-1].imag)
    model.figures.add(
        "nominal",
        {
            "width_mm": at.width + 2 * (max(each.z_range[1] for each in side.assembly.instances) - at.face_z),
            "tail_length_mm": at.tail_length,
            "tail_slope_deg": np.degrees(at.slope),
            "ground_clearance_mm": lowest_hub - lowest,
            "deck_width_mm": at.deck_width,
            "deck_length_mm": at.deck[0],
        },
    )
    model.figures.add(
        "estimated",
        {
            "mass_kg": statics.mass.kilograms,
            "center_of_mass_behind_axle_mm": -x,
            "center_of_mass_height_mm": statics.center_height,
            "center_of_mass_to_right_mm": z,
            "tail_load_percent": 100 * statics.tail_load() / statics.weight,
        },
    )


def _describe_drive(model: Model, statics: Statics) -> None:
    power, stride = statics.power, statics.side.sizes.sole.travel_per_turn / STEPS_PER_TURN
    level, slopes = statics.slope_torque(0), statics.slopes()
    current = 2 * power.current(min(level, power.torque_limit)) + IDLE_CURRENT
    model.figures.add("nominal", {"current_limit_amps": power.current_limit, "fuse_amps": power.fuse})
    model.figures.add(
        "estimated",
        {
            "speed_mm_per_s": stride * power.rpm(level) / 60,
            "running_time_hours": _USABLE_CHARGE * statics.design.battery.capacity / current,
            "steepest_slope_deg": np.degrees(min(slopes.values())),
            **{f"{what}_slope_deg": np.degrees(slope) for what, slope in slopes.items()},
            "tail_lift_slope_deg": np.degrees(statics.tail_lift_slope),
            "side_tipping_slope_deg": np.degrees(statics.side_tipping_slope),
        },
    )
    angles = np.linspace(0, min(slopes.values()), 20)
    speeds = np.array([stride * power.rpm(statics.slope_torque(angle)) / 60 for angle in angles])
    model.plots.append(Plot("Speed uphill", "slope, °", "speed, mm/s", (Series("speed", np.degrees(angles), speeds),)))


def _describe_climbing(model: Model, statics: Statics) -> None:
    climb, loads = Climb(statics), statics.design.loads
    factors = {name: place.safety_factor for name, place in climb.places.items()}
    model.tables["climbing_strength"] = {"place": list(factors), "safety_factor": list(factors.values())}
    model.figures.add("nominal", {"kerb_mm": statics.kerb})
    model.figures.add(
        "estimated",
        {
            "kerb_limit_mm": kerb_limit(statics),
            "climbing_torque_nm": climb.torque,
            "peak_climbing_torque_nm": climb.peak_torque,
            "peak_shoe_force_n": climb.peak_force,
            "torque_limit_nm": statics.power.torque_limit,
            "breaking_torque_nm": statics.breaking_torque,
            "payload_limit_kg": payload_limit(statics),
        },
    )
    model.notes.append(
        f"The verdict, the safety factor and the payload limit are for firm, even ground with a friction of "
        f"{loads.friction:g}, and for climbing a kerb of {statics.kerb:g} mm squarely at a third of full throttle. "
        "They do not hold among stones, where one that is pinched between two shoes can break a walker, nor for "
        "stairs or for going down a kerb; kshd simulate rates those."
    )
    kerbs = np.linspace(0, max(statics.kerb, climb.reach, 1), 41)
    needed = np.array([Climb(statics.changed("loads.kerb", float(kerb))).torque for kerb in kerbs])
    limits = {"available": climb.available_torque, "breaks a part": statics.breaking_torque}
    series = [Series(label, kerbs, np.full_like(kerbs, value)) for label, value in limits.items()]
    model.plots.append(
        Plot("Torque at a kerb", "kerb, mm", "each motor, N·m", (Series("needed", kerbs, needed), *series))
    )
