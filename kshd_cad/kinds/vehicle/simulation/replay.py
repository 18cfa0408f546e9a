"""The runs as something to watch. Lengths are millimetres here, with Z up."""

import re

import numpy as np
from manifold3d import Manifold
from scipy.spatial.transform import Rotation

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.kinds.vehicle.simulation.courses import KERB, Obstacle
from kshd_cad.kinds.vehicle.simulation.driver import Run
from kshd_cad.kinds.vehicle.simulation.trials import Trials, hardest
from kshd_cad.output.pictures import in_lanes
from kshd_cad.output.render import Item, View
from kshd_cad.output.scene import GROUND_COLOR, Body, Scene
from kshd_cad.output.viewer import viewer_html
from kshd_cad.simulation.bodies import METRE, Placed, scaled

_FRAME_RATE, _VIEW = 20, View(-36, 16, "z")
_FRAMED = 1.4  # lengths of the vehicle that the camera takes in
_SQUARES = 6  # of the ground, in a length of the vehicle
_TOO_SMALL_TO_SEE = re.compile(r"(washer|large_washer|nut|cap_screw|studding|bearing)_|ring_\d")
_NEARLY_UP = 0.005  # of the vehicle's length
_GROUND = 60  # hub heights along each side
_LEAST_WATCH = 2.0  # seconds for which a vehicle that is stuck is still shown, after the other has finished


def replay(trials: Trials) -> tuple[str, bytes]:
    """A page that plays every course, and a picture of both at the kerb, when the vehicle is nearly up."""
    length = METRE * (trials.vehicle.tail_length + 2 * trials.vehicle.height)
    scenes = _scenes(trials, length)
    at_kerb = [scene for scene in scenes if scene.title == KERB]
    heights = at_kerb[0].bodies[0].poses[:, 2, 3]
    frame = int(np.argmax(heights > heights[-1] - _NEARLY_UP * length))
    return viewer_html(scenes, KERB), in_lanes(at_kerb, frame, length)


def _scenes(trials: Trials, length: float) -> list[Scene]:
    """Two of each course: the start that the vehicle found hardest, and the twin's run."""
    vehicle, twin, side = trials.vehicle, trials.twin, _GROUND * METRE * trials.vehicle.height
    floor = Manifold.cube((side, side, 1), center=True).translate((0, 0, -0.5))
    scenes = []
    for name, (walking, rolling, _) in trials.heats.items():
        shown = hardest(walking)
        beside = next((run for run in rolling if run.course is shown.course), rolling[0])
        end = max((run.times[-1] for run in (shown, beside) if run.finished), default=shown.times[-1]) + _LEAST_WATCH
        tilt = _placed(Rotation.from_rotvec([[0, -shown.course.slope, 0]]), np.zeros(3))
        terrain = Mesh.joined([Mesh.of(body) for body in (floor, *map(_solid, shown.course.obstacles))])
        ground = Body("ground", [Item(terrain, np.eye(4), GROUND_COLOR, is_backdrop=True)], tilt)
        for label, machine, run in (("On walkers", vehicle, shown), ("On plain wheels", twin, beside)):
            # The twin ran one start, which stands for all.
            start = tilt @ _placed(Rotation.identity(1), np.array([shown.course.goal - run.course.goal, 0, 0]))
            bodies = [
                Body(link, _items(body.visuals), start @ _poses(run, link, end))
                for link, body in machine.robot.bodies.items()
            ]
            focus = (bodies[0].poses @ [-length / _SQUARES, 0, 0, 1])[:, :3]  # a little behind the axle
            outcome = f"finished in {run.times[-1]:.1f} s" if run.finished else "did not finish"
            caption = f"{label}: {outcome}"
            scenes.append(
                Scene([*bodies, ground], _FRAME_RATE, focus, _FRAMED * length, _VIEW, name, caption, length / _SQUARES)
            )
    return scenes


def _items(visuals: tuple[Placed, ...]) -> list[Item]:
    seen = (each for each in visuals if not _TOO_SMALL_TO_SEE.match(each.solid.name))
    return [Item(solid.mesh.coarse, scaled(matrix, METRE), color) for solid, matrix, color in seen]


def _poses(run: Run, body: str, end: float) -> Array:
    """The body's placement in each frame up to this time."""
    rows = np.searchsorted(run.times, np.arange(0, min(run.times[-1], end), 1 / _FRAME_RATE))
    column = run.bodies.index(body)
    return _placed(Rotation.from_quat(run.turns[rows, column], scalar_first=True), run.positions[rows, column])


def _placed(turns: Rotation, positions: Array) -> Array:
    """`(n, 4, 4)` placements in millimetres, from positions in metres."""
    matrices = np.tile(np.eye(4), (len(turns), 1, 1))
    matrices[:, :3, :3], matrices[:, :3, 3] = turns.as_matrix(), METRE * positions
    return matrices


def _solid(obstacle: Obstacle) -> Manifold:
    shapes = {
        "box": Manifold.cube((2, 2, 2), center=True),
        "cylinder": Manifold.cylinder(2, 1, quality=32, center=True),
        "ellipsoid": Manifold.sphere(1, 16),
    }
    placed = np.column_stack([obstacle.turn.as_matrix() * obstacle.size, obstacle.center])
    return shapes[obstacle.kind].transform(METRE * placed)
