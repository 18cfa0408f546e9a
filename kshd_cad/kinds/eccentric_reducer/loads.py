"""What is said of the reducer under its output torque: forces, efficiency, and the verdicts on its strength."""

from __future__ import annotations

import numpy as np

from kshd_cad.advice.uprating import borne_share, rounded_down
from kshd_cad.gears.eccentric.forces import PaperModel
from kshd_cad.geometry.plane import Array, dot
from kshd_cad.kinds.eccentric_reducer.design import Loads
from kshd_cad.kinds.eccentric_reducer.rating import Rating
from kshd_cad.kinds.eccentric_reducer.sizes import Sizes
from kshd_cad.kinds.eccentric_reducer.statics import CRANKS, contact_stresses, guides_of, input_torques
from kshd_cad.making.motor import motor_warnings
from kshd_cad.making.standards import NEMA_17
from kshd_cad.mechanics.limits import at_most
from kshd_cad.mechanics.materials import GENERIC_MATERIALS, YIELD_PRESSURE
from kshd_cad.model.findings import Model, Plot, Series

_TABLE_ROWS = slice(None, len(CRANKS), 4)
_DEAD_POINT_MARGIN = 10  # degrees: nearer than this, N_C would dwarf the rest of its plot


def usable_share(rating: Rating) -> float:
    """The multiple of the output torque that the reducer bears and its motor turns."""
    turned = NEMA_17.working_torque / input_torques(rating.sizes, rating.statics).max()
    return min(borne_share(rating.places, rating.load.safety_factor), float(turned))


def current_setting(rating: Rating) -> str:
    """A sentence on the current at which a jam stalls the motor before it breaks a part, if that is under the full one.

    A stepper's torque is about in proportion to its current.
    """
    limit = borne_share(rating.places, 1) * input_torques(rating.sizes, rating.statics).max()
    if limit >= NEMA_17.stall_torque:
        return ""
    return (
        f"Set the motor's driver to at most {rounded_down(100 * limit / NEMA_17.stall_torque):g} % of the rated "
        f"current, which gives about {rounded_down(limit):g} N·m, so that a jam only stalls the motor."
    )


def _describe_strength(model: Model, rating: Rating, cure: str) -> None:
    """The contact checks take the generic material's data, and the safety factor those of a weak print."""
    sizes, statics, torque, name = rating.sizes, rating.statics, rating.load.output_torque, rating.material.name
    generic = GENERIC_MATERIALS[sizes.fits.settings.material]
    for place, stress in contact_stresses(sizes, statics, generic).items():
        limit = YIELD_PRESSURE * generic.strength
        # Hertz's stress grows as the square root of the load.
        detail = f"generic {name} yields above an output torque of {torque * (limit / stress) ** 2:.3g} N·m"
        model.checks.append(at_most(f"{place}_contact_stress", stress, limit, "MPa", detail))
    for place, stress in contact_stresses(sizes, statics, rating.material).items():
        model.figures.add("estimated", {f"{place}_contact_stress_mpa": stress})
    largest = torque * borne_share(rating.places, rating.load.safety_factor)
    model.figures.add("estimated", {"largest_output_torque_nm": largest})
    advice = f"{cure} As it is, it bears loads.output_torque = {rounded_down(largest):g}.".strip()
    model.places += [place._replace(advice=advice) for place in rating.places()]


def describe_loads(model: Model, rating: Rating, cure: str) -> None:
    """Add the forces, stresses and efficiency, and the verdicts on them."""
    sizes, load, statics = rating.sizes, rating.load, rating.statics
    torques = input_torques(sizes, statics)
    mean_torque = torques[: len(CRANKS)].mean()
    model.figures.add(
        "estimated",
        {
            "input_torque_nm": mean_torque,
            "efficiency_percent": 100 * load.output_torque * sizes.teeth.gearing.lag / mean_torque,
            "peak_tooth_force_n": statics.tooth_forces.max(),
            "peak_guide_force_n": statics.guide_forces.max(),
            "peak_eccentric_force_n": statics.crank_force.max(),
        },
    )
    _describe_strength(model, rating, cure)
    usable = rounded_down(load.output_torque * usable_share(rating))
    model.warnings += motor_warnings(torques.max(), f"Take loads.output_torque = {usable:g}, or a higher ratio.")

    degrees = np.degrees(CRANKS[_TABLE_ROWS])
    forces = {
        "most loaded tooth": statics.tooth_forces.max(axis=1)[_TABLE_ROWS],
        "most loaded guide": statics.guide_forces.max(axis=1)[_TABLE_ROWS],
        "first guide": statics.guide_forces[_TABLE_ROWS, 0],
        "eccentric": statics.crank_force[_TABLE_ROWS],
    }
    _add_forces(model, "forces", "Forces, shared among teeth and guides", degrees, forces)
    _describe_paper(model, sizes, load)


def _describe_paper(model: Model, sizes: Sizes, load: Loads) -> None:
    """The paper's one contact is put in the middle of the flank's working phases."""
    flank = sizes.teeth.flank
    point, normal = flank.contact(np.array((flank.first + flank.last) / 2))
    paper = PaperModel(
        1000 * load.output_torque,
        sizes.throw,
        flank.gearing.satellite_teeth,
        float(abs(point)),
        float(np.arcsin(dot(point, normal) / abs(point))),
        sizes.guide_radius,
        load.tooth_friction,
        guides_of(sizes, load).friction,
    )
    degrees = np.arange(_DEAD_POINT_MARGIN, round(np.degrees(paper.dead_point)) - _DEAD_POINT_MARGIN + 1)
    forces = {"N_B": paper.tooth_force(np.radians(degrees)), "N_C": paper.guide_force(np.radians(degrees))}
    model.figures.add(
        "nominal",
        {"paper_contact_radius_mm": paper.contact_radius, "paper_flank_angle_deg": np.degrees(paper.flank_angle)},
    )
    model.figures.add(
        "estimated", {"paper_peak_tooth_force_n": forces["N_B"].max(), "paper_least_guide_force_n": forces["N_C"].min()}
    )
    _add_forces(model, "paper_forces", "The paper's forces: one tooth, one guide", degrees, forces)


def _add_forces(model: Model, table: str, title: str, degrees: Array, forces: dict[str, Array]) -> None:
    columns = {f"{name.replace(' ', '_')}_n": values for name, values in forces.items()}
    model.tables[table] = {"crank_angle_deg": degrees, **columns}
    series = tuple(Series(name, degrees, values) for name, values in forces.items())
    model.plots.append(Plot(title, "crank angle, °", "force, N", series))
