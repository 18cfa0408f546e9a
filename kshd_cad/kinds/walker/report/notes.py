"""Notes on a walker's keys: those whose defaults gave way, and those that have no effect."""

from __future__ import annotations

from itertools import chain

from kshd_cad.inputs.design import as_toml
from kshd_cad.kinds.walker.design import Design
from kshd_cad.mechanics.materials import GRAVITY
from kshd_cad.model.findings import Model

_REASONS = {
    "drive.backlash": "errors in the parts seldom make the teeth bind",
    "drive.pinion_teeth": "the teeth are large enough to be made and to stay in contact",
    "drive.center_distance": "the drive has room for its hardware and for large enough teeth",
    "drive.motor": "the motor is as strong as the load needs, or as can be",
    "loads.safety_factor": "every part is printed solid, since with infill no sizes would bear the load",
    "materials.motor_coupling": "the motor's shaft does not strip its coupling",
}
_SAME_FORCE = 0.01  # N
# All else that a design can give bears only on parts, which the published method does not make.
_USED_IF_PUBLISHED = (
    *("format", "kind", "name", "process", "linkage.", "print.material", "print.kerf", "print.bed"),
    *("shoe.profile", "shoe.curvature", "shoe.radius", "drive.method", "drive.center_distance", "drive.face_width"),
    *("loads.ground", "loads.drawbar", "loads.rolling", "loads.leg", "loads.shoe", "loads.payload"),
)


def choice_notes(asked: Design, chosen: Design) -> list[str]:
    """A note on each key that the design left open, and that has another value than its usual default."""
    values = {key: chosen.value(key) for key in _REASONS if chosen.value(key) != asked.value(key)}
    return [f"{key} = {as_toml(value)} was taken, so that {_REASONS[key]}." for key, value in values.items()]


def unused_notes(design: Design, model: Model) -> list[str]:
    """A note on each key that the design gives, but that its other keys leave without effect."""
    loads, is_published = design.loads, design.drive.method == "published"
    reasons = {
        "shoe.radius": design.shoe.profile != "round" and 'shoe.profile is not "round"',
        "shoe.curvature": design.shoe.profile != "curvature" and 'shoe.profile is not "curvature"',
        "materials.pinion_shaft": design.is_machined and "a machined pinion is one piece with its shaft",
    }
    if design.drive.input != "motor":
        spares = "" if design.is_machined else "; it only changes the motor's parts that the kit offers as spares"
        reasons |= dict.fromkeys(("drive.motor", "materials.motor_coupling"), f'drive.input is not "motor"{spares}')
    if loads.ground_reaction == model.figures["ground_reaction_n"]:
        carried = GRAVITY * (model.figures.get("mass_kg", 0) + loads.payload)
        reasons["loads.payload"] = abs(carried - loads.ground_reaction) > _SAME_FORCE and (
            "loads.ground_reaction is given, and stands for it"
        )
    stated = _stated(design)
    notes = [f"{key} is unused, as {reason}." for key, reason in reasons.items() if reason and key in stated]
    if is_published and (keys := [key for key in stated if not key.startswith(_USED_IF_PUBLISHED)]):
        notes.append(
            f"The published method makes no parts, so these are unused, but for any weight that the loads take from "
            f"the parts: {', '.join(keys)}."
        )
    return notes


def _stated(design: Design) -> list[str]:
    """The dotted keys whose values are not their defaults."""
    tables = design.model_dump(exclude_defaults=True, exclude_none=True).items()
    keys = ([f"{name}.{key}" for key in table] if isinstance(table, dict) else [name] for name, table in tables)
    return list(filter(design.is_given, chain.from_iterable(keys)))
