"""From a reducer's plan to its results: the load that it is rated for, its assembly, and what is measured on that."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from kshd_cad._errors import Remedy, rounded
from kshd_cad.advice.uprating import Uprated, borne_share, rounded_down, uprate
from kshd_cad.gears.eccentric.forces import PaperModel
from kshd_cad.gears.eccentric.orbit import Orbit
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.kinds.eccentric_reducer.assembly import assemble
from kshd_cad.kinds.eccentric_reducer.counterweight import unbalance
from kshd_cad.kinds.eccentric_reducer.design import Design
from kshd_cad.kinds.eccentric_reducer.plan import WIDTHS, Plan, is_sound_at, plan
from kshd_cad.kinds.eccentric_reducer.rating import CRANKS, Rating
from kshd_cad.kinds.eccentric_reducer.sizes import Sizes
from kshd_cad.kinds.eccentric_reducer.teeth import freeing_backlash
from kshd_cad.kinds.kind import Results
from kshd_cad.making.processes import process_of
from kshd_cad.making.standards import NEMA_17
from kshd_cad.model.assembly import Assembly

_GROWTHS = (1.25, 1.6)  # of the throw or the diameter


@dataclass(frozen=True, eq=False, kw_only=True)
class ReducerResults(Results):
    """Torques are in N·m."""

    design: Design
    orbit: Orbit
    rating: Rating
    paper: PaperModel
    sizing_notes: list[str]  # on the sizes that grew for the load, or the default load that was lowered
    current_setting: str  # a sentence, if a jam at the motor's full current would break a part
    input_torque: float  # the mean over a turn
    efficiency: float
    largest_torque: float  # at the output, with the wanted safety factor
    usable_torque: float  # the same, or what the motor turns if that is less
    freeing_backlash: float  # mm: with less, the teeth may bind at the tolerance
    output_play: float  # rad
    unbalance: float  # as a share of the satellite's
    outside_diameter: float  # mm, measured on the placed parts


def calculate(asked: Design, choices: Plan) -> ReducerResults:
    settled = _settle_load(asked, choices)
    design, (orbit, rating) = settled.design, settled.plan
    sizes, gearing, torque = rating.sizes, orbit.gearing, design.loads.output_torque
    current_setting = _current_setting(rating)
    assembly = assemble(design, sizes, current_setting)
    input_torque = float(rating.input_torques[: len(CRANKS)].mean())
    largest = torque * borne_share(rating.places, design.loads.safety_factor)
    advice = settled.advice({"loads.output_torque": rounded_down(largest)})
    # The guides' slack lets the satellite turn a little, which adds to the teeth's play.
    play = orbit.rolled.play.max() / gearing.wheel_radius + sizes.guide_slack / sizes.guide_radius * (1 + gearing.lag)
    chosen = vars(gearing) | {"guide_count": sizes.guide_count}
    return ReducerResults(
        design=design.changed("reducer", design.reducer.completed(chosen)),
        assembly=assembly,
        places=[place._replace(advice=advice) for place in rating.places()],
        orbit=orbit,
        rating=rating,
        paper=PaperModel.of(sizes.teeth.flank, rating.guides, 1000 * torque, design.loads.tooth_friction),
        sizing_notes=settled.notes,
        current_setting=current_setting,
        input_torque=input_torque,
        efficiency=torque * gearing.lag / input_torque,
        largest_torque=largest,
        usable_torque=_usable_torque(rating),
        freeing_backlash=freeing_backlash(design.print.tolerance),
        output_play=play,
        unbalance=unbalance(assembly),
        outside_diameter=_outside_diameter(assembly),
    )


def _settle_load(design: Design, choices: Plan) -> Uprated[Design, Plan]:
    """The design with a default load that it bears, or with larger gears for a stated one if it leaves them open."""
    rating = choices.rating
    if design.is_given("loads.output_torque"):
        if rating.is_sound():
            return Uprated(design, choices, [])
        # The flange fixes the size of the socket, so larger gears cannot help that.
        can_grow = rating.socket.safety_factor >= (design.loads.safety_factor or 1)
        larger = _larger_gears(design, rating.sizes) if can_grow else ()
        return uprate(design, choices, larger, _sound_plan)
    if (usable := _usable_torque(rating)) >= design.loads.output_torque:
        return Uprated(design, choices, [])
    design = design.changed("loads.output_torque", torque := rounded_down(usable, 1))
    note = f"No load is stated, so it is rated for {torque:g} N·m, which it bears and its motor turns."
    return Uprated(design, Plan(choices.orbit, Rating(rating.sizes, design.loads)), [note])


def _larger_gears(design: Design, sizes: Sizes) -> Iterator[Remedy]:
    """Wider gears come first, as they keep the diameter. All keep the ratio."""
    diameter, widths = design.reducer.outside_diameter, [each for each in WIDTHS if each > sizes.face_width]
    yield from ({"reducer.face_width": width} for width in widths if is_sound_at(sizes, design.loads, width))
    for growth, width in product(_GROWTHS, [sizes.face_width, *widths[-1:]]):
        remedy: Remedy = {"reducer.face_width": width}
        if diameter:
            remedy["reducer.outside_diameter"] = round(growth * diameter)
        if design.reducer.eccentricity or not diameter:
            remedy["reducer.eccentricity"] = rounded(growth * sizes.throw)
        yield remedy


def _sound_plan(design: Design) -> Plan | None:
    """The plan, if it bears the load and fits the bed."""
    choices, bed = plan(design), process_of(design).bed
    fits_bed = not bed or choices.rating.sizes.outside_diameter <= min(bed[:2])
    return choices if fits_bed and choices.rating.is_sound() else None


def _usable_torque(rating: Rating) -> float:
    """The largest output torque that the reducer bears and its motor turns."""
    turned = NEMA_17.working_torque / float(rating.input_torques.max())
    return rating.load.output_torque * min(borne_share(rating.places, rating.load.safety_factor), turned)


def _current_setting(rating: Rating) -> str:
    """A stepper's torque is about in proportion to its current, so a lower one lets a jam stall it."""
    limit = borne_share(rating.places, 1) * rating.input_torques.max()
    if limit >= NEMA_17.stall_torque:
        return ""
    return (
        f"Set the motor's driver to at most {rounded_down(100 * limit / NEMA_17.stall_torque):g} % of the rated "
        f"current, which gives about {rounded_down(limit):g} N·m, so that a jam only stalls the motor."
    )


def _outside_diameter(assembly: Assembly) -> float:
    """The circle about the axis that holds every vertex of every placed part. What moves lies inside the housing."""
    placed = (Mesh.of(each.part.shape.manifold).moved(each.matrix()) for each in assembly.instances)
    return 2 * max(float(np.linalg.norm(mesh.vertices[:, :2], axis=1).max()) for mesh in placed)
