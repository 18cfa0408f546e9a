"""From an analysed vehicle to its exported files, and to what it and its twin do on the courses."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from kshd_cad.kinds.vehicle.simulation import trials
from kshd_cad.kinds.vehicle.simulation.bodies import twin_of, vehicle_of
from kshd_cad.kinds.vehicle.simulation.courses import KERB
from kshd_cad.kinds.vehicle.simulation.driver import Driver
from kshd_cad.kinds.vehicle.simulation.files import vehicle_mjcf, vehicle_urdf
from kshd_cad.kinds.vehicle.simulation.replay import replay_of
from kshd_cad.kinds.vehicle.statics import Statics
from kshd_cad.model.findings import Model
from kshd_cad.output.scene import Scene
from kshd_cad.simulation.robot import METRE, mesh_path

_LIMITS = (
    "The vehicle is rigid and has no play; the built bounce of the analysis adds that. Gears and ground take no "
    "energy, which favours the walkers, as they have more gears. The twin has the same chassis, tail, mass, motors, "
    "speed and friction, and needs none of a walker's cranks, legs and bearings."
)


def simulate_vehicle(
    statics: Statics, analysis: Model, checks_kerb: bool, tell: Callable[[str], None]
) -> tuple[Model, dict[str, bytes], list[Scene]]:
    """Return what the runs found, the exported files by name, and the runs to watch."""
    tell("Weighing the parts")
    design = statics.design
    vehicle = vehicle_of(design.name or design.kind, statics)
    twin, friction, kerb = twin_of(vehicle), design.loads.friction, statics.kerb / METRE
    walking, rolling = Driver(vehicle, friction), Driver(twin, friction)
    heats = trials.run_courses(walking, rolling, kerb, tell)

    result = Model(analysis.assembly, checks=list(analysis.checks), gear_pairs=analysis.gear_pairs)
    result.warnings += analysis.warnings
    result.figures.add("estimated", {"mass_kg": vehicle.mass})
    result.figures.add("nominal", {"friction": friction, "hub_height_mm": analysis.figures["hub_height_mm"]})
    trials.describe_flat(result, heats, walking, analysis)
    trials.describe_turn(result, heats)
    tell("Searching for the highest kerb and the steepest slope")
    trials.describe_limits(result, heats[KERB], walking, rolling, statics)
    trials.describe_kerb(result, heats[KERB], statics, checks_kerb)
    trials.describe_courses(result, heats, statics)
    result.notes.append(_LIMITS)

    course = heats[KERB].walking[0].course
    texts = {
        "vehicle.xml": vehicle_mjcf(vehicle, course, friction),
        "twin.xml": vehicle_mjcf(twin, course, friction),
        "vehicle.urdf": vehicle_urdf(vehicle),
    }
    files = {name: text.encode() for name, text in texts.items()}
    files |= {mesh_path(name): data for name, data in twin.meshes.items()}
    assert vehicle.drives
    result.tables["drive"] = {
        f"{side}_{key.removesuffix('s')}_deg": np.degrees(angles)
        for side, drive in vehicle.drives.items()
        for key, angles in drive._asdict().items()
    }
    return result, files, replay_of(vehicle, twin, heats)
