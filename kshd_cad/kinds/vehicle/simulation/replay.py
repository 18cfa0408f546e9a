"""The runs as something to watch. Lengths are millimetres here, with Z up."""

from __future__ import annotations

import re

import numpy as np
from manifold3d import Manifold

from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.kinds.vehicle.simulation.bodies import Vehicle
from kshd_cad.kinds.vehicle.simulation.courses import KERB, Obstacle
from kshd_cad.kinds.vehicle.simulation.driver import Run
from kshd_cad.kinds.vehicle.simulation.trials import Heat, hardest
from kshd_cad.output.player import Actor, Piece, Replay, Stage, Take, still
from kshd_cad.simulation.robot import METRE

_FRAME_RATE = 20
_TOO_SMALL_TO_SEE = re.compile(r"(washer|large_washer|nut|cap_screw|studding|bearing)_|ring_\d")
_NEARLY_UP = 0.005  # of the vehicle's length
_GROUND = 60  # hub heights along each side
_LEAST_WATCH = 2.0  # seconds for which a vehicle that is stuck is still shown, after the other has finished


def replay_of(vehicle: Vehicle, twin: Vehicle, heats: dict[str, Heat]) -> Replay:
    """Of each course, the start that the vehicle found hardest."""
    actors = _actor("On walkers", vehicle), _actor("On plain wheels", twin)
    names = {piece.mesh for actor in actors for pieces in actor.bodies.values() for piece in pieces}
    meshes = {name: Mesh.from_stl(twin.meshes[name]).coarse for name in sorted(names)}
    stages = []
    for name, (walking, rolling) in heats.items():
        shown = hardest(walking)
        beside = next((run for run in rolling if run.course is shown.course), rolling[0])
        shift = METRE * (shown.course.goal - beside.course.goal)  # the twin ran one start, which stands for all
        end = max((run.times[-1] for run in (shown, beside) if run.finished), default=shown.times[-1]) + _LEAST_WATCH
        takes = _take(shown, actors[0], end, 0), _take(beside, actors[1], end, shift)
        side = _GROUND * METRE * vehicle.height
        floor = Manifold.cube((side, side, 1), center=True).translate((0, 0, -0.5))
        ground = Mesh.joined([Mesh.of(body) for body in (floor, *map(_solid, shown.course.obstacles))])
        stages.append(Stage(name, ground, shown.course.slope, takes))
    return Replay(meshes, actors, tuple(stages), _FRAME_RATE, METRE * (vehicle.tail_length + 2 * vehicle.height))


def kerb_picture(replay: Replay) -> bytes:
    """Both at the kerb, when the vehicle's axle has nearly got to its last height."""
    stage = next(each for each in replay.stages if each.name == KERB)
    heights = stage.takes[0].positions[:, 0, 2]
    return still(replay, stage, int(np.argmax(heights > heights[-1] - _NEARLY_UP * replay.size)))


def _actor(label: str, vehicle: Vehicle) -> Actor:
    bodies = {body.name: body for body in (vehicle.chassis, vehicle.tail_wheel)}
    bodies |= {f"{side}_{body.name}": body for side in vehicle.mounts for body in vehicle.side.bodies}
    scale = np.diag([METRE, METRE, METRE, 1])
    return Actor(
        label,
        {
            name: [
                Piece(placed.mesh, scale @ placed.matrix @ np.linalg.inv(scale), placed.color)
                for placed in body.visuals
                if not _TOO_SMALL_TO_SEE.match(placed.mesh)
            ]
            for name, body in bodies.items()
        },
    )


def _take(run: Run, actor: Actor, end: float, shift: float) -> Take:
    times = np.arange(0, min(run.times[-1], end), 1 / _FRAME_RATE)
    frames = np.ix_(np.searchsorted(run.times, times), np.array([run.bodies.index(name) for name in actor.bodies]))
    outcome = f"finished in {run.times[-1]:.1f} s" if run.finished else "did not finish"
    return Take(METRE * run.positions[frames] + [shift, 0, 0], run.turns[frames], outcome)


def _solid(obstacle: Obstacle) -> Manifold:
    shapes = {
        "box": Manifold.cube((2, 2, 2), center=True),
        "cylinder": Manifold.cylinder(2, 1, quality=32, center=True),
        "ellipsoid": Manifold.sphere(1, 16),
    }
    placed = np.column_stack([obstacle.turn.as_matrix() * obstacle.size, obstacle.center])
    return shapes[obstacle.kind].transform(METRE * placed)
