"""A gear pair under its design's torque."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from kshd_cad._errors import Refusal
from kshd_cad.gears.strengthening import strengthened
from kshd_cad.gears.stress.body import Body
from kshd_cad.gears.stress.rating import rate
from kshd_cad.kinds.gear_pair.bodies import Gear, make_gears
from kshd_cad.kinds.gear_pair.design import WIDEST_FACE, Design
from kshd_cad.kinds.gear_pair.teeth import Teeth
from kshd_cad.kinds.gear_pair.torque import torque_of
from kshd_cad.making.bores import next_bore
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.model.findings import Model
from kshd_cad.reporting.gear_rating import FLANKS, ROLES, body_of, places_of, report_rating

_WIDTH_STEP = 0.5  # mm
_HELICAL_NOTE = (
    "The stresses are those of straight teeth with the same section and width. They give no credit for the overlap "
    "of helical teeth, and leave out the thrust."
)
_ADVICE = "Use a stronger print.material, or a larger gears.face_width or module. A bore gains from a hub."
_STEP_NOTE = "The stresses and the efficiency leave out the knock at the step, which can be far worse."


def describe_stresses(model: Model, design: Design, teeth: Teeth, gears: Sequence[Gear]) -> None:
    """Add the rating of the finished driver and driven gear, and of their shafts."""
    pair, rating = teeth.pair, teeth.rating
    assert rating
    if design.gears.slant:
        # The force that rubs is square to the slanted flank, and so larger than its share in the section.
        base_slope = teeth.growth * np.tan(design.gears.slant) * np.cos(pair.form.pressure_angle)
        rating = replace(rating, loss_factor=rating.loss_factor * float(np.hypot(1, base_slope)))
        model.notes.append(_HELICAL_NOTE)
    if pair.curves.law.step:
        model.notes.append(_STEP_NOTE)
    model.add(report_rating(pair, rating, ROLES, design.loads.friction))
    model.places += places_of(rating, _ADVICE) + gears[0].places + gears[1].places
    for name, gear in zip(ROLES, gears, strict=True):
        body = design.value(name)
        carries = all(place.safety_factor >= 1 for place in gear.places)
        if gear.bore and carries and (body.bore is None or gear.bore.shape != body.bore_shape):
            model.notes.append(f"{name}.bore is {gear.bore.size:g} mm and {gear.bore.shape}, to carry the torque.")
        if gear.bore and gear.bore.shape == "round" and not body.set_screw:
            model.notes.append(f"Glue the {name} gear to its shaft: the rating of its round bore counts on that.")
    model.headline += [
        "contact_stress_mpa",
        "driver_root_stress_mpa",
        "driven_root_stress_mpa",
        "safety_factor",
        "sliding_loss_percent",
    ]


def with_stronger_roots(design: Design, teeth: Teeth) -> Teeth:
    """The teeth, strengthened for the design's own bores, holes and torque."""
    bodies = _bodies(design, teeth)
    return teeth.with_pair(strengthened(teeth.pair, bodies, torque_of(design, teeth.pair.curves.law)))


def sized(design: Design, teeth: Teeth, widened: Callable[[float], Teeth]) -> Teeth:
    """The rated teeth, with an open face width and open bores as large as the design's safety factor needs, or 1.

    If no width will do, a stated safety factor is refused, and else the teeth stay as they are and fail their check.
    A hub does not grow with the face, so each width is rated again.
    """
    wanted, widest, reason = design.loads.safety_factor or 1, WIDEST_FACE * teeth.pair.curves.module, ""
    first = teeth = _rated(design, teeth)
    if design.gears.face_width:
        return _with_larger_bores(design, teeth)
    while True:
        assert teeth.rating
        # A key, a flat or glue bears in proportion to the width. One that no width saves is left to fail its check.
        joints = [gear.places[1] for gear in make_gears(design, teeth)[1:3] if gear.places]
        joints = [
            each
            for each in joints
            if each.unit == "MPa" and each.safety_factor * widest > wanted * (teeth.face_width + _WIDTH_STEP)
        ]
        worst = min(places_of(teeth.rating, "") + joints, key=lambda place: _load_share(place, wanted))
        if _load_share(worst, wanted) >= 1:
            break
        width = float(np.ceil(teeth.face_width / _load_share(worst, wanted) / _WIDTH_STEP) * _WIDTH_STEP)
        if width > widest and (worst in joints or not design.loads.safety_factor):
            return _with_larger_bores(design, first)
        if width > widest:
            raise Refusal(
                "loads.safety_factor",
                f"cannot be reached in {design.print.material}: the stress at {worst.name} needs a face of {width:g} "
                f"mm, and one of over {widest:.3g} mm bears unevenly. Use larger teeth or a stronger material",
            )
        teeth, reason = _rated(design, widened(width)), worst.name
    if reason:
        teeth = teeth.noting(f"The face is widened to {teeth.face_width:g} mm for the stress at {reason}.")
    return replace(teeth, defaults=teeth.defaults | {"gears.face_width": teeth.face_width})


def _with_larger_bores(design: Design, teeth: Teeth) -> Teeth:
    """The teeth with open bores a size larger, for as long as that eases a keyway or a flat that would crack."""
    limit = MATERIALS[design.print.material].body_limit / (design.loads.safety_factor or 1)
    while True:
        assert teeth.rating
        stresses = teeth.rating.driver.body_stress, teeth.rating.driven.body_stress
        larger = {
            f"{name}.bore": next_bore(gear.bore.size)
            for name, gear, stress in zip(ROLES, make_gears(design, teeth)[1:3], stresses, strict=True)
            if stress > limit and gear.bore and design.value(name).bore is None
        }
        if not larger:
            return teeth
        try:
            trial = _rated(design, replace(teeth, defaults=teeth.defaults | larger))
        except Refusal:
            return teeth
        if _least_safety(trial) <= _least_safety(teeth):
            return teeth
        teeth = trial


def _least_safety(teeth: Teeth) -> float:
    assert teeth.rating
    return min(place.safety_factor for place in places_of(teeth.rating, ""))


def _load_share(place: Place, wanted: float) -> float:
    """The share of the torque under which the place has the wanted safety factor. Hertz's stress goes as its root."""
    return (place.safety_factor / wanted) ** (2 if place.name == FLANKS else 1)


def _rated(design: Design, teeth: Teeth) -> Teeth:
    torque = torque_of(design, teeth.pair.curves.law)
    assert torque is not None
    return replace(teeth, rating=rate(teeth.pair, _bodies(design, teeth), torque))


def _bodies(design: Design, teeth: Teeth) -> tuple[Body, Body]:
    pair, width, gears = teeth.pair, teeth.face_width, make_gears(design, teeth)
    return body_of(gears.driver.part, pair.driver, width), body_of(gears.driven.part, pair.driven, width)
