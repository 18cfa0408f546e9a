"""From an analysed walker to its exported files, and to what those files do in MuJoCo."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.kinds.walker.as_built.prediction import walker_of
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.kinematics.gears import drive_pair, pitch_curves
from kshd_cad.kinds.walker.kinematics.sole import sole_of
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.plan import plan
from kshd_cad.kinds.walker.simulation.drive import Drive, measured_drive
from kshd_cad.kinds.walker.simulation.engine import Engine
from kshd_cad.kinds.walker.simulation.flat import describe_flat
from kshd_cad.kinds.walker.simulation.kerb import Climber, describe_kerbs
from kshd_cad.kinds.walker.simulation.play import describe_play
from kshd_cad.kinds.walker.structure.infill import printed_loads
from kshd_cad.model.findings import Model
from kshd_cad.simulation.mjcf import TALLEST_KERB, Kerb, Rig, walker_mjcf
from kshd_cad.simulation.robot import METRE, mesh_path, robot_of
from kshd_cad.simulation.urdf import walker_urdf


def drive_of(design: Design) -> Drive:
    """Cutting is deterministic, so this pair is the one in the assembly."""
    return measured_drive(drive_pair(design, pitch_curves(design, sole_of(design))), design.side)


def simulate_walker(
    design: Design, analysis: Model, kerb_mm: float | None, friction: float, tell: Callable[[str], None]
) -> tuple[Model, dict[str, bytes]]:
    """Walk on flat ground and at kerbs. Return what the runs found, and the exported files by name."""
    tallest = TALLEST_KERB * analysis.figures["hub_height_mm"]
    if kerb_mm and kerb_mm > tallest:
        raise DesignError("kerb", f"should be at most {tallest:g} mm, which is {TALLEST_KERB} times the hub's height")
    tell("Weighing the parts")
    robot, drive = robot_of(design.name or design.kind, analysis.assembly), drive_of(design)
    rig = Rig(robot.mass, robot.height, friction)
    height = kerb_mm / METRE if kerb_mm else None
    stride = analysis.figures["travel_per_turn_mm"] / STEPS_PER_TURN / METRE
    mjcf = walker_mjcf(robot, drive, rig, Kerb(robot.reach + stride, height) if height else None)
    engine = Engine(mjcf, robot.meshes, rig)

    result = Model(analysis.assembly, checks=list(analysis.checks), gear_pairs=analysis.gear_pairs)
    result.warnings += analysis.warnings
    result.notes.append(
        "The exported walker is rigid and has no play. The figures with play come from a second, flat model, "
        "which has the kit's gaps and stiffness and the design's loads, but no errors of manufacture."
    )
    result.figures.add("estimated", {"mass_kg": rig.mass})
    result.figures.add("nominal", {"friction": friction, "pinion_speed_rpm": 60 / rig.step_time})
    result.tables["drive"] = {
        "pinion_angle_deg": np.degrees(drive.pinion_angles),
        "hub_angle_deg": np.degrees(drive.hub_angles),
    }
    tell("Walking on flat ground")
    describe_flat(result, engine, analysis)
    tell("Walking with play in the joints")
    _, sizes, pair, _ = plan(design)
    assert sizes and pair
    loads = printed_loads(design, analysis.assembly)
    describe_play(result, walker_of(sizes, Stack(sizes), pair, loads, analysis.assembly.press_fits))
    tell("Climbing kerbs")
    lowest = float(np.min(analysis.tables["gait"]["hub_height_mm"])) / METRE
    describe_kerbs(result, Climber.walker(engine, robot.reach, stride, lowest), Climber.wheel(rig), height)

    files = {"walker.xml": mjcf.encode(), "walker.urdf": walker_urdf(robot).encode()}
    return result, files | {mesh_path(name): data for name, data in robot.meshes.items()}
