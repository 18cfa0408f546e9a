"""The walker's rated places, and the payload that its weakest one allows."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.parts.materials import material_of, shaft_key
from kshd_cad.kinds.walker.sizing.choices import PLACES
from kshd_cad.kinds.walker.structure.forces import bearing_loads
from kshd_cad.kinds.walker.structure.loads import kilograms, own_loads
from kshd_cad.kinds.walker.structure.rating import all_places, load_limit, weakest
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.kinds.walker.structure.stresses import LEAST_STRESS, Stresses, pinion_limit
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.materials import GRAVITY, MATERIALS, Material
from kshd_cad.model.findings import Model, Plot, Series
from kshd_cad.model.wording import number

_KILOMETRE = 1e6  # mm
_COMPARED = ("PLA", "PETG", "nylon", "aluminium", "steel")  # in the tables, beside the design's own material
_MOTOR_ADVICE = {
    "motor": "It cannot turn this load. Lighten the load, or choose a stronger drive by drive.motor or drive.input.",
    "motor_coupling": "Lighten the load, or leave out materials.motor_coupling.",
}


def describe_hex(model: Model, strength: Stresses) -> None:
    """Say what a drive of the user's own must give, and what it must not."""
    torque = number(model.figures["peak_pinion_torque_nm"], "estimated")
    limit = number(pinion_limit(strength.sizes, MATERIALS[strength.sizes.design.print.material]), "estimated")
    model.notes.append(
        f"Your drive must give the pinion up to {torque} N·m, by a hexagon of {strength.mount.hex:g} mm across flats. "
        f"The shaft itself gives at {limit} N·m."
    )


def describe_strength(model: Model, strength: Stresses) -> None:
    """Add the stresses and limits in every material, each under the weight of the parts in that material."""
    design = strength.sizes.design
    own = design.print.material
    compared = [name for name in _COMPARED if MATERIALS[name].is_metal or not design.is_machined]
    materials = {name: MATERIALS[name] for name in (*compared, own)}
    loads = {name: own_loads(design, model.assembly, material) for name, material in materials.items()}
    stresses = {name: strength.stresses(loads[name], material) for name, material in materials.items()}
    model.tables["stresses"] = {
        "place": list(stresses[own]),
        "stress_mpa": [stress for stress, _ in stresses[own].values()],
        **{
            f"safety_{name.lower().replace('-', '_')}": [
                limit / max(stress, LEAST_STRESS) for stress, limit in places.values()
            ]
            for name, places in stresses.items()
        },
    }
    rows = {name: _strength_row(model, strength, loads[name], material) for name, material in materials.items()}
    model.tables["strength"] = dict(zip(_StrengthRow._fields, zip(*rows.values(), strict=True), strict=True))
    row = rows[own]
    model.figures.add("estimated", {f"{place}_stress_mpa": stress for place, (stress, _) in stresses[own].items()})
    model.figures.add("estimated", {"mass_kg": row.own_mass_kg, "payload_limit_kg": row.payload_limit_kg})
    model.headline += ["mass_kg", "safety_factor", "payload_limit_kg"]
    places = all_places(strength, loads[own], MATERIALS[own])
    model.places += [place._replace(advice=_advice(design, name)) for name, place in places.items()]
    weight = GRAVITY * row.own_mass_kg
    if row.safety_factor >= 1 and row.ground_reaction_limit_n < weight and design.loads.ground_reaction:
        advice = "It weighs more than the loads.ground_reaction that is given."
        model.places.append(Place("the walker under its own weight", weight, row.ground_reaction_limit_n, "N", advice))
    if "hand_crank_neck" in places:
        model.figures.add("estimated", {"hand_crank_limit_nm": places["hand_crank_neck"].limit})
    _describe_teeth(model, strength, loads[own], MATERIALS[own])
    _describe_bearings(model, strength, loads[own])


def _advice(design: Design, name: str) -> str:
    """The keys that bear on a place. No value is named, since sizing has tried those that the design leaves open."""
    if name in _MOTOR_ADVICE:
        return _MOTOR_ADVICE[name]
    parts = [f"materials.{shaft_key(design) if part == 'pinion_shaft' else part}" for part in PLACES[name].parts]
    return f"Lighten the load. Its strength depends on {', '.join([*PLACES[name].keys, *parts])}."


def _describe_bearings(model: Model, strength: Stresses, loads: Loads) -> None:
    """Each bearing's peak force against its static rating, and how far the walker goes in its rated life."""
    found = bearing_loads(strength.sizes, strength.stack, strength.forces(loads))
    lives = [each.life * model.figures["travel_per_turn_mm"] / _KILOMETRE for each in found.values()]
    model.tables["bearings"] = {
        "place": list(found),
        "bearing": [each.bearing.designation for each in found.values()],
        "peak_force_n": [each.forces.max() for each in found.values()],
        "static_rating_n": [each.bearing.static_rating for each in found.values()],
        "safety_factor": [each.safety for each in found.values()],
        "life_km": lives,
    }
    model.figures.add("estimated", {"bearing_life_km": min(lives)})


class _StrengthRow(NamedTuple):
    """What the walker bears in one material. The fields are the columns of the table `strength`."""

    material: str
    safety_factor: float  # at `ground_reaction_n`
    first_to_give: str  # as the ground reaction grows to its limit
    own_mass_kg: float
    ground_reaction_limit_n: float
    payload_limit_kg: float
    ground_reaction_n: float


def _strength_row(model: Model, strength: Stresses, loads: Loads, material: Material) -> _StrengthRow:
    mass = sum(kilograms(instance.part, strength.sizes.design, material) for instance in model.assembly.instances)
    limit, place = load_limit(strength, loads, material)
    safety, payload = weakest(all_places(strength, loads, material))[0], max(limit / GRAVITY - mass, 0)
    return _StrengthRow(material.name, safety, place, mass, limit, payload, loads.ground_reaction)


def _describe_teeth(model: Model, strength: Stresses, loads: Loads, material: Material) -> None:
    """The peak on each pinion tooth, with teeth in the order in which they come into mesh."""
    found = strength.contacts
    contact, bending = strength.drive_stresses(loads, material)
    forces = strength.pinion_torques(loads) * found.forces
    peaks = [
        own[forces[own].argmax()] for own in (np.flatnonzero(found.teeth == tooth) for tooth in np.unique(found.teeth))
    ]
    peaks.sort(key=lambda index: strength.hub_angles[index])

    def by_tooth(values: Array) -> Array:
        return np.array([values[found.teeth == found.teeth[index]].max() for index in peaks])

    numbers = np.arange(1, len(peaks) + 1)
    stresses = {
        "contact": by_tooth(contact),
        "pinion_root": by_tooth(bending[:, 0]),
        "wheel_root": by_tooth(bending[:, 1]),
    }
    model.tables["tooth_loads"] = {
        "tooth": numbers,
        "hub_angle_deg": np.degrees(strength.hub_angles[peaks]),
        "force_n": forces[peaks],
        **{f"{name}_stress_mpa": values for name, values in stresses.items()},
    }
    pinion = material_of(strength.sizes.design, "drive_pinion")
    series = tuple(Series(name.replace("_", " "), numbers, values) for name, values in stresses.items())
    model.plots += [
        Plot(
            "Tooth loads", "pinion tooth, through one step", "peak force, N", (Series("force", numbers, forces[peaks]),)
        ),
        Plot(f"Tooth stresses in {pinion.name}", "pinion tooth, through one step", "peak stress, MPa", series),
    ]
