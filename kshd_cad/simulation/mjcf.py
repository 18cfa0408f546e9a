"""The walker, or a plain wheel, on its test rig, as MJCF."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial.transform import Rotation

from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.simulation.drive import Drive
from kshd_cad.mechanics.materials import GRAVITY
from kshd_cad.simulation.markup import add, document, rgba, serialized
from kshd_cad.simulation.robot import HUB, METRE, PINION, Body, Inertia, Placed, Robot, mesh_path

TALLEST_KERB = 10  # hub heights
TICKS_PER_STEP = 2880  # time steps in one turn of the pinion
_STEP_TIME = 20  # in units of √(height / gravity), so that walkers of all sizes move alike, and slowly
_START_TIME = 1 / 12  # of a step: the time constant in which the motor comes up to speed
_FLYWHEEL = 1000  # times mass × height²: no load then changes the motor's speed
_KERB_SIZE = 8  # hub heights: half the side of the block
UPRIGHT = (np.sqrt(0.5), np.sqrt(0.5), 0, 0)  # turns the assembly's Y to the world's Z
_COMMENT = """
Written by kshd simulate. SI units; X is forward and Z up. Load the keyframe "walk" to set it going.
The frame slides along X and Z and cannot tilt, as if on a vehicle. The pinion's armature and the
actuator's gain stand for an ideal motor of constant speed: replace them to study a real one.
The equality "drive" holds the mean ratio of the drive pair, because MJCF has no periodic coupling.
The motion measured from the teeth is in the numerics "pinion_angles" and "hub_angles"; kshd simulate
sets the equality to the tangent of that curve before each time step.
"""


class Kerb(NamedTuple):
    edge: float  # ahead of the hub's starting place
    height: float


@dataclass(frozen=True)
class Rig:
    """What the walker and the plain wheel share."""

    mass: float
    height: float
    friction: float

    @property
    def step_time(self) -> float:
        return float(_STEP_TIME * np.sqrt(self.height / GRAVITY))

    @property
    def pinion_speed(self) -> float:
        return 2 * np.pi / self.step_time

    def kerb_center(self, kerb: Kerb | None) -> Array:
        """The kerb is a block, sunk to leave the height that is wanted. For none, it lies under the ground."""
        edge, top = kerb or (0, -self.height)
        return np.array([edge, 0, top]) + _KERB_SIZE * self.height * np.array([1, 0, -1])


def walker_mjcf(robot: Robot, drive: Drive, rig: Rig, kerb: Kerb | None) -> str:
    root, frame = _rig(robot.name, rig, drive, kerb)
    assets = add(root, "asset")
    for name in robot.meshes:
        add(assets, "mesh", name=name, file=mesh_path(name), scale=[1 / METRE] * 3)
    elements: dict[str, Element] = {}
    for body in robot.bodies:
        element = _hinged(elements[body.parent], body, rig) if body.parent else frame
        elements[body.name] = element
        add_inertia(element, body.inertia)
        for placed in body.visuals:
            add(element, "geom", **{"class": "visual"}, **mesh_geom(placed), rgba=rgba(placed.color))
        for placed in body.colliders:
            add(element, "geom", **{"class": "collision"}, **mesh_geom(placed))
    couplings = add(root, "equality")
    couple(couplings, "drive", HUB, PINION, 1 / STEPS_PER_TURN)
    for body in robot.bodies:
        if body.parent and body.name not in (HUB, PINION):
            couple(couplings, body.name, body.name, HUB, body.ratio)
    return serialized(root)


def wheel_mjcf(rig: Rig) -> str:
    """A uniform disc with nine tenths of the mass, behind round gears."""
    angles = np.linspace(0, 2 * np.pi, 4, endpoint=False)
    root, frame = _rig("wheel", rig, Drive(angles, angles / STEPS_PER_TURN), None)
    hinges = []
    for name, share in ((PINION, 0.01), (HUB, 0.9)):
        tensor = share * rig.mass * rig.height**2 * np.diag([0.3, 0.3, 0.5])
        inertia = Inertia(share * rig.mass, np.zeros(3), tensor)
        hinges.append(_hinged(frame, Body(name, None, np.zeros(3), 0, inertia, (), ()), rig))
        add_inertia(hinges[-1], inertia)
    add_inertia(frame, inertia._replace(mass=0.09 * rig.mass))
    # In the plane a sphere is the same wheel, and its contact with an edge is found exactly.
    add(hinges[-1], "geom", **{"class": "collision"}, type="sphere", size=rig.height)
    couple(add(root, "equality"), "drive", HUB, PINION, 1 / STEPS_PER_TURN)
    return serialized(root)


def _rig(name: str, rig: Rig, drive: Drive, kerb: Kerb | None) -> tuple[Element, Element]:
    """The document with its ground, kerb and motor; and the frame."""
    root = document("mujoco", "model", name, _COMMENT)
    tick = rig.step_time / TICKS_PER_STEP
    add(root, "compiler", angle="radian", inertiafromgeom="false")
    # The elliptic cone with a high impratio keeps a foot that should stick from creeping.
    add(root, "option", timestep=tick, gravity=(0, 0, -GRAVITY), cone="elliptic", impratio=10)
    add(root, "statistic", extent=5 * rig.height, center=(0, 0, rig.height))
    defaults = add(root, "default")
    add(defaults, "geom", friction=(rig.friction, 0, 0), solref=(3 * tick, 1), solimp=(0.95, 0.95, 0.001))
    add(defaults, "equality", solref=(2 * tick, 1), solimp=(0.9999, 0.9999, 0.001))
    add(add(defaults, "default", **{"class": "visual"}), "geom", contype=0, conaffinity=0, group=2)
    add(add(defaults, "default", **{"class": "collision"}), "geom", contype=1, conaffinity=0, group=3)
    custom = add(root, "custom")
    for key, angles in drive._asdict().items():
        add(custom, "numeric", name=key, data=angles)

    world = add(root, "worldbody")
    add(world, "light", directional="true", dir=(0.3, 0.5, -1))
    add(world, "geom", name="ground", type="plane", size=(0, 0, rig.height), contype=0)
    block = add(world, "body", name="kerb", mocap="true", pos=rig.kerb_center(kerb))
    add(block, "geom", name="kerb", type="box", size=[_KERB_SIZE * rig.height] * 3, contype=0)
    frame = add(world, "body", name="frame", pos=(0, 0, rig.height), quat=UPRIGHT)
    add(frame, "joint", name="travel", type="slide", axis=(1, 0, 0))
    add(frame, "joint", name="lift", type="slide", axis=(0, 1, 0))
    gain = _flywheel(rig) / (_START_TIME * rig.step_time)
    add(add(root, "actuator"), "velocity", name="motor", joint=PINION, kv=gain)
    add(add(root, "keyframe"), "key", name="walk", ctrl=rig.pinion_speed)
    return root, frame


def _flywheel(rig: Rig) -> float:
    return _FLYWHEEL * rig.mass * rig.height**2


def _hinged(parent: Element, body: Body, rig: Rig) -> Element:
    element = add(parent, "body", name=body.name, pos=body.offset)
    add(element, "joint", name=body.name, axis=body.axis, armature=_flywheel(rig) * (body.name == PINION))
    return element


def add_inertia(element: Element, inertia: Inertia) -> None:
    terms = inertia.tensor[(0, 1, 2, 0, 0, 1), (0, 1, 2, 1, 2, 2)]
    add(element, "inertial", pos=inertia.center, mass=inertia.mass, fullinertia=terms)


def mesh_geom(placed: Placed) -> dict[str, Any]:
    turn = Rotation.from_matrix(placed.matrix[:3, :3]).as_quat(scalar_first=True)
    return {"type": "mesh", "mesh": placed.mesh, "pos": placed.matrix[:3, 3], "quat": turn}


def couple(couplings: Element, name: str, follower: str, leader: str, ratio: float) -> None:
    add(couplings, "joint", name=name, joint1=follower, joint2=leader, polycoef=(0, ratio, 0, 0, 0))
