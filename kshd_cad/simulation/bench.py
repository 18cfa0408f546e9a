"""Any machine on a bench: MuJoCo turns its input through a cycle, and each link is held against the kinematics."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import mujoco
import numpy as np

from kshd_cad._errors import DesignError, KshdError
from kshd_cad.geometry.plane import TURN, Array
from kshd_cad.mechanics.kinematics import Pose, poses
from kshd_cad.mechanics.limits import at_most
from kshd_cad.mechanics.mechanism import FRAME, Mechanism
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.findings import Headline, Note, Report, Table, estimated, nominal
from kshd_cad.simulation.bodies import METRE
from kshd_cad.simulation.engine import Engine
from kshd_cad.simulation.mjcf import Mjcf
from kshd_cad.simulation.request import Request, Simulated
from kshd_cad.simulation.robot import Robot, body_name, input_sweep, robot_of
from kshd_cad.simulation.urdf import urdf

_RPM = 10
_SPEED = _RPM * TURN / 60
_SIZE = 1.0  # metres, for which the motor's flywheel is made
_SAMPLES, _TICKS_PER_SAMPLE = 720, 50  # in a cycle
_ANGLE_LIMIT, _POSITION_LIMIT = 0.1, 0.05  # degrees and millimetres
_RESOLUTION = 1e-3  # degrees or millimetres
_COMMENT = """\
The frame is fixed, with the axes upright, and nothing collides. Load the keyframe "run" to set it going.
"""


class Cycle(NamedTuple):
    """The moving links in MuJoCo and by the kinematics, at the same input angles."""

    input_angles: Array
    simulated: dict[str, Pose]
    expected: dict[str, Pose]


def simulate(name: str, assembly: Assembly, request: Request) -> Callable[[], Simulated]:
    """Refuse what cannot run on the bench, and return the run."""
    for option in ("kerb", "friction"):
        if getattr(request, option) is not None:
            raise DesignError(option, "this machine runs on a bench and meets no ground, so leave it out")
    if not assembly.mechanism.tree:
        raise DesignError("kind", "this design makes only loose parts, so nothing moves; kshd analyze says why")

    def run() -> Simulated:
        request.tell("Turning the input through a cycle")
        robot, mechanism = robot_of(name, assembly), assembly.mechanism
        findings = report_cycle(robot, turn_through_cycle(robot, mechanism))
        mjcf, description = str(bench_mjcf(robot, mechanism)), urdf(robot, np.eye(4), "tables/motion.csv")
        return Simulated(findings, {"machine.xml": mjcf, "machine.urdf": description, **robot.meshes})

    return run


def bench_mjcf(robot: Robot, mechanism: Mechanism) -> Mjcf:
    mjcf = Mjcf(robot, _COMMENT, abs(input_sweep(mechanism)) / _SPEED / (_SAMPLES * _TICKS_PER_SAMPLE), np.eye(4))
    mjcf.add_ideal_motor(_SIZE, _SPEED, "run")
    return mjcf


def turn_through_cycle(robot: Robot, mechanism: Mechanism) -> Cycle:
    """Start from rest, and stop before the cycle ends, as a sector gear has no teeth beyond it."""
    engine = Engine(bench_mjcf(robot.bare, mechanism))
    engine.reset("run")
    data, sweep = engine.data, input_sweep(mechanism)
    angle, rows = data.joint(robot.inputs[0]).qpos, []
    bodies = [engine.model.body(body_name(link)).id for link in mechanism.tree]
    while angle.item() < abs(sweep):
        mujoco.mj_kinematics(engine.model, data)  # a step leaves the bodies where they were before it
        rows.append((angle.item(), data.qpos.copy(), data.xpos[bodies]))
        for _ in range(_TICKS_PER_SAMPLE):
            engine.step()
        if data.warning.number.any() or angle.item() < _SPEED * data.time - TURN:  # a run-up loses far less than a turn
            raise KshdError(f"the simulated mechanism locks at an input angle of {np.degrees(rows[-1][0]):.0f}°")
    angles, coordinates, places = map(np.array, zip(*rows, strict=True))
    # A link turns by the sum of the hinges that lead to it, which counts whole turns too.
    turns = {FRAME: np.zeros(len(rows))}
    for link, joint in mechanism.tree.items():
        own = engine.model.joint(body_name(link))
        turns[link] = turns[joint.first] + own.axis[2] * coordinates[:, own.qposadr[0]]
    origins = METRE * (places[..., 0] + 1j * places[..., 1]).T
    simulated = {link: Pose(origin, turns[link]) for link, origin in zip(mechanism.tree, origins, strict=True)}
    return Cycle(angles, simulated, poses(replace(mechanism, drive=np.sign(sweep)), angles))


def report_cycle(robot: Robot, cycle: Cycle) -> Report:
    degrees, simulated, expected = np.degrees(cycle.input_angles), cycle.simulated, cycle.expected
    yield estimated({"mass_kg": robot.mass})
    yield Headline(["mass_kg"])
    yield nominal({"input_speed_rpm": _RPM})
    turn_errors = {link: np.degrees(pose.turn - expected[link].turn) for link, pose in simulated.items()}
    place_errors = {link: pose.origin - expected[link].origin for link, pose in simulated.items()}
    for check, suffix, errors, limit, unit in (
        ("link_angle_error", "deg", turn_errors, _ANGLE_LIMIT, "°"),
        ("link_position_error", "mm", place_errors, _POSITION_LIMIT, "mm"),
    ):
        worst, link = max((np.abs(error).max(), link) for link, error in errors.items())
        detail = f"{link}, at an input angle of {degrees[np.abs(errors[link]).argmax()]:.0f}°"
        yield at_most(check, worst, limit, unit, detail if worst > _RESOLUTION else "", _RESOLUTION)
        yield estimated({f"{check}_{suffix}": worst}, _RESOLUTION)
        yield Headline([f"{check}_{suffix}"])
    yield Note(f"The links that move are those of the built assembly: {', '.join(simulated)}.")
    yield Note("The parts are rigid and follow their ideal laws: no teeth touch, and there is no play or friction.")
    columns = {"input_angle_deg": degrees}
    for link, (origins, turns) in simulated.items():
        name = body_name(link)
        columns |= {f"{name}_angle_deg": np.degrees(turns), f"{name}_x_mm": origins.real, f"{name}_y_mm": origins.imag}
    yield Table("motion", columns)
