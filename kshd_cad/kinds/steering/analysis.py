"""From a planetary train's design to its model."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from kshd_cad._errors import Refusal
from kshd_cad.gears.as_built import MESH_CAUSES, BuiltMesh, MeshErrors
from kshd_cad.gears.choosing import tip_notes
from kshd_cad.gears.gauging import RoundGear
from kshd_cad.gears.planetary import Row
from kshd_cad.gears.planetary_teeth import RowTeeth
from kshd_cad.geometry.plane import polar
from kshd_cad.kinds.steering.assembly import assemble, loose_gears
from kshd_cad.kinds.steering.design import COUNT_KEYS, Design
from kshd_cad.kinds.steering.gears import RowGears, freeing_backlash, mesh_fault, planet_name, with_backlash
from kshd_cad.kinds.steering.layout import Layout
from kshd_cad.kinds.steering.loads import describe_loads, rated, settle_loads
from kshd_cad.kinds.steering.modes import Solved, describe_modes, table
from kshd_cad.kinds.steering.plan import Plan
from kshd_cad.kinds.steering.stack import Stack
from kshd_cad.kinds.steering.unused import unused_notes
from kshd_cad.mechanics.limits import at_least
from kshd_cad.mechanics.monte_carlo import Ensemble
from kshd_cad.model.findings import Model, Plot
from kshd_cad.reporting.as_built import report_faults
from kshd_cad.reporting.gear_data import data_table
from kshd_cad.reporting.gear_pair import outline_plot, report_mesh

_HEADLINES = 6


def analyze(asked: Design, plan: Plan) -> tuple[Design, Model]:
    design, plan, notes, cure = settle_loads(asked, plan)
    design, (sizes, gears, layout, fault) = with_backlash(design), plan
    rating, solved = rated(design, plan)
    rows, teeth = rating.rows, {name: each.teeth for name, each in gears.items()}
    posed = _posed_mode(design, solved)

    model = Model()
    model.notes += notes
    model.figures.add("nominal", {"shaft_diameter_mm": sizes.shaft})
    describe_modes(model, design, rows, teeth, solved)
    _describe_rows(model, design, rows, gears)
    _describe_as_built(model, design, gears)
    describe_loads(model, rating, solved, cure)
    model.checks.append(at_least("layouts_found", layout is not None, 1, "", fault))
    if (stack := rating.stack) and posed:
        model.assembly = assemble(design, stack, rows, gears, posed, solved[posed].built.of)
        model.notes += _layout_notes(stack.layout, posed)
        model.warnings += _clutch_warnings(design, stack)
    else:
        model.assembly = loose_gears(design, sizes, gears)
        model.notes.append(f"There is no assembly, only one of each gear, because {fault or 'no mode runs'}.")
    model.notes += unused_notes(asked, bool(layout and posed))
    wanted = (f"ratio_{design.train.outputs[-1]}", "turning_radius_tracks")
    model.headline += [key for what in wanted for name in solved if (key := f"{name}_{what}") in model.figures]
    del model.headline[_HEADLINES:]
    return _completed(design, teeth, posed), model


def _posed_mode(design: Design, solved: Mapping[str, Solved]) -> str | None:
    running, asked = [name for name, each in solved.items() if each.built.runs], design.pose.mode
    if asked and asked not in running:
        reason = f"mode {asked} has no one motion ({solved[asked].state})"
        raise Refusal.proposing("pose.mode", reason, next(iter(running), None))
    return asked or next(iter(running), None)


def _describe_rows(model: Model, design: Design, rows: Mapping[str, Row], gears: Mapping[str, RowGears]) -> None:
    records, gauged, module = [], dict[str, RoundGear](), design.gears.module
    for name, row in rows.items():
        each, teeth, planet = gears[name], gears[name].teeth, planet_name(name, gears)
        error = round(100 * (teeth.k / row.k - 1), 9) + 0
        model.figures.add("nominal", {f"row_{name}_built_k": teeth.k, f"row_{name}_k_error_percent": error})
        records.append(
            {"row": name, "sun": row.sun, "ring": row.ring, "carrier": row.carrier}
            | {"k": row.k, "built_k": teeth.k, "k_error_percent": error}
            | {"sun_teeth": teeth.sun, "planet_teeth": teeth.planet, "ring_teeth": teeth.ring}
            | {"planets": len(teeth.planets()), "double": teeth.double, "tip_room_mm": module * teeth.clearance}
            | dict(zip(("sun_shift", "planet_shift", "ring_shift"), teeth.shifts, strict=True))
            | {"planet_orbit_mm": module * teeth.orbit}
        )
        if any(teeth.shifts):
            purpose = "made coaxial" if teeth.excess and not teeth.double else "saved from undercut"
            model.notes.append(
                f"Row {name} is {purpose} by profile shifts of {teeth.shifts[0]:g} on the sun, "
                f"{teeth.shifts[1]:g} on the planets and {teeth.shifts[2]:.3g} on the ring, in modules."
            )
        mates = {"sun": f"sun_{name}", "ring": f"ring_gear_{name}", "planet": planet}
        gauged.update(zip((mates["sun"], planet, mates["ring"]), each.gauged, strict=True))
        for mate, pair in each.pairs.items():
            model.add(report_mesh(f"row_{name}_{mate}", pair, planet, mates[mate]))
        model.plots.append(_row_plot(name, each, module))
        model.notes += tip_notes({f"{gear} of row {name}": loss for gear, loss in each.tip_shortening.items()})
        if design.rows[name].k == -1:
            model.notes.append(
                f"Row {name} has k = -1, which no ring can give. It is built, and tabled, as the row with k = 2 that "
                f"moves alike: sun {row.sun}, ring {row.ring}, carrier {row.carrier}."
            )
    model.tables["rows"] = table(records)
    model.tables["gear_data"] = data_table(gauged)
    rolls = [pair.rolled for each in gears.values() for pair in each.pairs.values()]
    worst_error, resolution = max(each.transmission_error for each in rolls), max(each.resolution for each in rolls)
    model.figures.add("measured", {"transmission_error_um": 1e3 * worst_error}, 1e3 * resolution)
    model.figures.add("measured", {"lowest_contact_ratio": min(each.contact_ratios.min() for each in rolls)})


def _describe_as_built(model: Model, design: Design, gears: Mapping[str, RowGears]) -> None:
    """Of the worst mesh with a sun. Its centre distance is taken as fixed, though a planet floats on its post."""
    errors = MeshErrors.drawn(Ensemble(design.print.tolerance, MESH_CAUSES, with_trials=False))
    faults = [BuiltMesh.over_cycle(each.pairs["sun"], errors).faults() for each in set(gears.values())]
    binds, loses_contact = (max(each, key=np.sum) for each in zip(*faults, strict=True))
    freer, freeing = design.gears.changed("backlash", freeing_backlash(design)), "larger teeth"
    is_freer = freer.value("backlash") > design.gears.backlash
    if is_freer and not any(mesh_fault(each.teeth, freer) for each in gears.values()):
        freeing = f"gears.backlash = {freer.backlash:g}"
    model.add(report_faults(binds, loses_contact, design.print.tolerance, freeing))


def _row_plot(name: str, gears: RowGears, module: float) -> Plot:
    planets = [gears.planet.moved(polar(1, each.phase), module * each.center) for each in gears.teeth.planets()]
    names = ["sun", "ring", *(f"planet {number}" for number in range(1, len(planets) + 1))]
    return outline_plot(f"Row {name}", names, [gears.sun, gears.ring, *planets], [0] * len(names))


def _layout_notes(layout: Layout, posed: str) -> list[str]:
    return [
        f"The assembly is set to mode {posed}. From the base up its rows are {', '.join(layout.order)}; the steel "
        f"shaft is link {layout.shaft}.",
        "Brakes are plain notched drums with a pawl, and a clutch is a bolt through two drums. Set them at rest.",
    ]


def _clutch_warnings(design: Design, stack: Stack) -> list[str]:
    return [
        f"Clutch {name} has no part of its own, as the drums of links {' and '.join(links)} are not face to face. "
        "The kit cannot be set to a mode that engages it."
        for name, links in design.clutches.items()
        if name not in stack.clutches
    ]


def _completed(design: Design, teeth: Mapping[str, RowTeeth], posed: str | None) -> Design:
    rows = {}
    for name, row in design.rows.items():
        counts = dict(zip(COUNT_KEYS, (teeth[name].sun, teeth[name].planet, teeth[name].ring), strict=True))
        rows[name] = row.completed({"planets": teeth[name].sets} | (counts if row.k is None else {}))
    modes = {name: mode.completed({"input": design.train.input}) for name, mode in design.modes.items()}
    return design.changed("rows", rows).changed("modes", modes).completed({"pose.mode": posed})
