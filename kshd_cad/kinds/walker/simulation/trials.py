"""From a walker's results to its exported files, and to what it does in MuJoCo."""

from kshd_cad.kinds.walker.results import ToothedResults
from kshd_cad.kinds.walker.simulation.flat import report_flat_walk, walk_on_flat_ground
from kshd_cad.kinds.walker.simulation.kerb import Climber, report_kerbs, try_kerbs
from kshd_cad.kinds.walker.simulation.play import compare_with_play, report_play
from kshd_cad.kinds.walker.simulation.rig import Kerb, Rig
from kshd_cad.kinds.walker.simulation.robot import colliders, drive_columns, measured_drive
from kshd_cad.model.findings import Table, estimated, nominal
from kshd_cad.simulation.bodies import METRE, upright
from kshd_cad.simulation.request import Request, Simulated
from kshd_cad.simulation.robot import robot_of
from kshd_cad.simulation.urdf import urdf

_USUAL_FRICTION = 0.8


def run_trials(walker: ToothedResults, request: Request) -> Simulated:
    design, gait, height = walker.design, walker.gait, (request.kerb or 0) / METRE
    request.tell("Weighing the parts")
    robot = robot_of(design.name or design.kind, walker.assembly, colliders)
    drive = measured_drive(walker.pair, design.side)
    rig = Rig.of_walker(robot, drive, request.friction or _USUAL_FRICTION)
    request.tell("Walking on flat ground")
    flat = walk_on_flat_ground(rig, gait)
    request.tell("Walking with play in the joints")
    with_play = compare_with_play(walker.prediction.walker)
    request.tell("Climbing kerbs")
    climber = Climber.walker(rig, gait)
    kerbs = try_kerbs(climber, height)
    findings = [
        estimated({"mass_kg": robot.mass}),
        nominal({"friction": rig.friction, "pinion_speed_rpm": 60 / rig.step_time}),
        Table("drive", drive_columns(drive)),
        *report_flat_walk(flat, gait, rig),
        *report_play(*with_play),
        *report_kerbs(kerbs, climber),
    ]
    files = {
        "walker.xml": str(rig.mjcf(Kerb(robot.bounds()[1, 0] + climber.stride, height) if height else None)),
        "walker.urdf": urdf(robot, upright(0), "tables/drive.csv"),
    }
    return Simulated(findings, {**files, **robot.meshes}, ("hub_height", "speed", "drive_torque", "kerb"))
