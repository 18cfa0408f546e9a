"""What is said of an eccentric reducer: its gear mesh, its forces and strength, and its size."""

from dataclasses import replace

import numpy as np

from kshd_cad.advice.uprating import rounded_down
from kshd_cad.gears.eccentric.forces import PaperModel
from kshd_cad.gears.eccentric.orbit import Orbit
from kshd_cad.gears.eccentric.teeth import Teeth
from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE
from kshd_cad.kinds.eccentric_reducer.analysis import ReducerResults
from kshd_cad.kinds.eccentric_reducer.design import Design
from kshd_cad.kinds.eccentric_reducer.rating import CRANKS
from kshd_cad.kinds.eccentric_reducer.teeth import gearing_of, mesh_checks
from kshd_cad.making.motor import motor_warnings
from kshd_cad.mechanics.limits import at_most
from kshd_cad.mechanics.materials import YIELD_PRESSURE
from kshd_cad.model.findings import (
    Caution,
    Headline,
    MeshingPair,
    Note,
    Plot,
    Report,
    Series,
    Table,
    estimated,
    measured,
    nominal,
)
from kshd_cad.reporting.gear_pair import outline_plot, report_rolling
from kshd_cad.reporting.unused import report_unused

_MOST_UNBALANCE = 5.0  # per cent of what orbits: less than two spools of filament differ by
_TABLE_ROWS = slice(None, len(CRANKS), 4)
_DEAD_POINT_MARGIN = 10  # degrees: nearer than this, N_C would dwarf the rest of its plot


def report_reducer(results: ReducerResults) -> Report:
    design, guides = results.design, results.design.reducer.guides
    yield from map(Note, results.sizing_notes)
    yield from _report_binding(design, results.orbit.gearing.backlash, results.freeing_backlash)
    yield from _report_teeth(results.rating.sizes.teeth, results.orbit)
    yield from _report_loads(results)
    yield from _report_paper(results.paper)
    yield at_most("unbalance", 100 * results.unbalance, _MOST_UNBALANCE, "%")
    yield estimated({"output_play_deg": np.degrees(results.output_play)})
    yield from _report_size(results)
    yield Headline(["ratio", "transmission_error_um", "output_play_deg", "efficiency_percent"])
    yield Note("The output turns against the input.")
    yield Note("The counterweight balances solid parts. It lies in one plane, so a rocking couple remains.")
    yield Note(
        "The efficiency is estimated from the friction coefficients in [loads]. It leaves out seals and churning."
    )
    if results.current_setting:
        yield Note(results.current_setting)
    idle = "loads.bush_friction" if guides == "rollers" else "loads.guide_friction"
    yield from report_unused(design, {idle: f"the guides are {guides}"})


def _report_binding(design: Design, backlash: float, needed: float) -> Report:
    tolerance = design.print.tolerance
    if backlash < needed:
        usual = gearing_of(design.reducer.changed("backlash", None), tolerance).backlash
        cure = f"reducer.backlash = {needed:g}" if usual == needed else "larger teeth"
        yield Caution(
            f"With errors of ±{tolerance:g} mm in the parts, the teeth may bind at a backlash of {backlash:g} mm. "
            f"Give it {cure}, or lower print.tolerance if your parts are more exact."
        )


def _report_teeth(teeth: Teeth, orbit: Orbit) -> Report:
    gearing, flank = teeth.gearing, teeth.flank
    yield MeshingPair("satellite", "output_wheel", gearing.eccentricity)
    yield from mesh_checks(orbit)
    yield nominal({"ratio": -1 / gearing.lag, "module_mm": gearing.module})
    yield nominal({"wheel_diameter_mm": 2 * teeth.wheel_tip, "contact_ratio": flank.contact_ratio})
    yield measured({"measured_ratio": orbit.ratio, "lowest_contact_ratio": orbit.contact_ratio})
    outlines, places = (teeth.wheel, teeth.satellite), (0, gearing.eccentricity)
    yield (whole := outline_plot("The mesh", ("output_wheel", "satellite"), outlines, places))
    # The flanks work beside the deepest point of the mesh, not on it.
    middle = teeth.wheel_tip * np.exp(1j * (np.pi - max(flank.first + flank.last, 0) / 2))
    half = 1.5 * np.pi * teeth.module
    window = (middle.real - half, middle.real + half, middle.imag - 0.7 * half, middle.imag + 0.7 * half)
    yield replace(whole, title="The mesh close up", window=window)
    yield from report_rolling(orbit.rolled, "crank", np.degrees(orbit.crank_angles))


def _report_loads(results: ReducerResults) -> Report:
    """The contact checks take the generic material's data, and the figures those of a weak print."""
    rating, statics = results.rating, results.rating.statics
    yield estimated({"input_torque_nm": results.input_torque, "efficiency_percent": 100 * results.efficiency})
    peaks = {"tooth": statics.tooth_forces, "guide": statics.guide_forces, "eccentric": statics.crank_force}
    yield estimated({f"peak_{place}_force_n": forces.max() for place, forces in peaks.items()})
    limit = YIELD_PRESSURE * rating.generic.strength
    for place, stress in rating.contact_stresses(rating.generic).items():
        detail = (
            f"generic {rating.material.name} yields above an output torque of {rating.yield_torque(stress):.3g} N·m"
        )
        yield at_most(f"{place}_contact_stress", stress, limit, "MPa", detail)
    for place, stress in rating.contact_stresses(rating.material).items():
        yield estimated({f"{place}_contact_stress_mpa": stress})
    yield estimated({"largest_output_torque_nm": results.largest_torque})
    advice = f"Take loads.output_torque = {rounded_down(results.usable_torque):g}, or a higher ratio."
    yield from map(Caution, motor_warnings(rating.input_torques.max(), advice))
    forces = {
        "most loaded tooth": statics.tooth_forces[_TABLE_ROWS].max(axis=1),
        "most loaded guide": statics.guide_forces[_TABLE_ROWS].max(axis=1),
        "first guide": statics.guide_forces[_TABLE_ROWS, 0],
        "eccentric": statics.crank_force[_TABLE_ROWS],
    }
    title = "Forces, shared among teeth and guides"
    yield from _report_forces("forces", title, np.degrees(CRANKS[_TABLE_ROWS]), forces)


def _report_paper(paper: PaperModel) -> Report:
    degrees = np.arange(_DEAD_POINT_MARGIN, round(np.degrees(paper.dead_point)) - _DEAD_POINT_MARGIN + 1)
    tooth, guide = paper.tooth_force(np.radians(degrees)), paper.guide_force(np.radians(degrees))
    yield nominal({"paper_contact_radius_mm": paper.contact_radius})
    yield nominal({"paper_flank_angle_deg": np.degrees(paper.flank_angle)})
    yield estimated({"paper_peak_tooth_force_n": tooth.max(), "paper_least_guide_force_n": guide.min()})
    title = "The paper's forces: one tooth, one guide"
    yield from _report_forces("paper_forces", title, degrees, {"N_B": tooth, "N_C": guide})


def _report_forces(table: str, title: str, degrees: Array, forces: dict[str, Array]) -> Report:
    columns = {f"{name.replace(' ', '_')}_n": values for name, values in forces.items()}
    yield Table(table, {"crank_angle_deg": degrees, **columns})
    series = tuple(Series(name, degrees, values) for name, values in forces.items())
    yield Plot(title, "crank angle, °", "force, N", series)


def _report_size(results: ReducerResults) -> Report:
    sizes = results.rating.sizes
    yield nominal({"guide_radius_mm": sizes.guide_radius, "housing_diameter_mm": 2 * sizes.housing_radius})
    yield measured({"outside_diameter_mm": results.outside_diameter}, MESH_TOLERANCE)
    if asked := results.design.reducer.outside_diameter:
        yield at_most("outside_diameter", results.outside_diameter, asked, "mm")
        yield Headline(["outside_diameter_mm"])
        yield Note(
            f"To fit {asked:g} mm it has a throw of {sizes.throw:g} mm on a {sizes.eccentric.bearing.name} bearing, "
            f"and {sizes.guide_count} {sizes.guide_kind} with {sizes.guide_bearing.name} bearings on pins of "
            f"{sizes.pin:g} mm."
        )
