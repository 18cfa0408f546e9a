"""Settles the reducer's load: sizes that bear a stated one, or a default that the sizes bear."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import product

from kshd_cad._errors import Remedy, rounded
from kshd_cad.advice.uprating import Uprated, rounded_down, stronger_materials, uprate
from kshd_cad.kinds.eccentric_reducer.assembly import stack_up
from kshd_cad.kinds.eccentric_reducer.design import Design
from kshd_cad.kinds.eccentric_reducer.fitting import WIDTHS, Plan, is_sound_at
from kshd_cad.kinds.eccentric_reducer.loads import usable_share
from kshd_cad.kinds.eccentric_reducer.plan import plan
from kshd_cad.kinds.eccentric_reducer.rating import Rating
from kshd_cad.kinds.eccentric_reducer.sizes import Sizes
from kshd_cad.kinds.eccentric_reducer.statics import statics_of

_GROWTHS = (1.25, 1.6)  # of the throw or the diameter


def rated(design: Design, choices: Plan) -> Rating:
    sizes, _, statics = choices
    return Rating(sizes, stack_up(sizes)[0], design.loads, statics)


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
    choices, bed = plan(design), None if design.is_machined else design.print.bed
    fits_bed = not bed or choices[0].outside_diameter <= min(bed[:2])
    return choices if fits_bed and rated(design, choices).is_sound else None


def settle_load(design: Design, choices: Plan) -> Uprated:
    """The design with a default load that it bears, or with larger gears for a stated one if it leaves them open."""
    rating = rated(design, choices)
    if design.is_given("loads.output_torque"):
        if rating.is_sound:
            return Uprated(design, choices, [])
        larger = _larger_gears(design, rating.sizes) if rating.has_sound_output else ()
        return uprate(design, choices, [*larger, *stronger_materials(design)], _sound_plan)
    if (share := usable_share(rating)) >= 1:
        return Uprated(design, choices, [])
    torque = rounded_down(share * design.loads.output_torque, 1)
    design, (sizes, orbit, _) = design.changed("loads.output_torque", torque), choices
    note = f"No load is stated, so it is rated for {torque:g} N·m, which it bears and its motor turns."
    return Uprated(design, (sizes, orbit, statics_of(sizes, design.loads)), [note])
