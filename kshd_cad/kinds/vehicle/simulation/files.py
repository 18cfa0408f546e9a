"""A vehicle as MJCF, on one of its courses, and as URDF."""

from __future__ import annotations

from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial.transform import Rotation

from kshd_cad.kinds.vehicle.assembly import SIDES, TAIL_WHEEL
from kshd_cad.kinds.vehicle.simulation.bodies import CHASSIS, Vehicle
from kshd_cad.kinds.vehicle.simulation.courses import Course
from kshd_cad.mechanics.materials import GRAVITY
from kshd_cad.simulation import urdf
from kshd_cad.simulation.markup import add, document, rgba, serialized
from kshd_cad.simulation.mjcf import UPRIGHT, add_inertia, couple, mesh_geom
from kshd_cad.simulation.robot import HUB, METRE, PINION, Body, mesh_path

# Times in units of √(height / gravity), which is 0.1 s for a hub 100 mm high.
_TIME_STEP, _CONTACT_TIME = 0.02, 0.06
_MJCF_COMMENT = """
Written by kshd simulate. SI units; X is forward and Z up. The keyframe "walk" gives a third of full throttle.
The controls "right" and "left" are throttles from -1 to 1. Each actuator is a DC motor's straight line from stall
to free speed, cut off at the controller's current limit. It turns the pinion, which has the rotor's inertia.
Positive angles go forward. All parts are rigid, and have no play.
The equalities "right_drive" and "left_drive" hold the mean ratio of the drive pair, because MJCF has no periodic
coupling. The motion measured from the teeth is in the numerics; kshd simulate sets each equality to the tangent of
that curve before each time step.
"""
_URDF_COMMENT = """
Written by kshd simulate. SI units; in base_link X is forward and Z up. Drive the joints "right_hub" and
"left_hub"; positive angles go forward.
"""


def time_step(vehicle: Vehicle) -> float:
    return float(_TIME_STEP * np.sqrt(vehicle.height / GRAVITY))


def vehicle_mjcf(vehicle: Vehicle, course: Course, friction: float, *, with_looks: bool = True) -> str:
    """Without looks it has only the shapes that collide, and loads much sooner."""
    root = document("mujoco", "model", vehicle.name, _MJCF_COMMENT)
    add(root, "compiler", angle="radian", inertiafromgeom="false")
    gravity = -GRAVITY * np.array([np.sin(course.slope), 0, np.cos(course.slope)])
    # The elliptic cone with a high impratio keeps a foot that should stick from creeping.
    add(root, "option", timestep=time_step(vehicle), gravity=gravity, cone="elliptic", impratio=10)
    add(root, "statistic", extent=10 * vehicle.height, center=(0, 0, vehicle.height))
    defaults = add(root, "default")
    contact_time = _CONTACT_TIME * np.sqrt(vehicle.height / GRAVITY)
    add(defaults, "geom", friction=(friction, 0, 0), solref=(contact_time, 1), solimp=(0.99, 0.99, 0.001))
    add(defaults, "equality", solref=(2 * time_step(vehicle), 1), solimp=(0.9999, 0.9999, 0.001))
    add(defaults, "site", group=4)
    add(add(defaults, "default", **{"class": "visual"}), "geom", contype=0, conaffinity=0, group=2)
    add(add(defaults, "default", **{"class": "collision"}), "geom", contype=1, conaffinity=0, group=3)

    world = add(root, "worldbody")
    _add_ground(world, course, vehicle.height)
    chassis = add(world, "body", name=CHASSIS, pos=(0, 0, course.start_height + vehicle.height), quat=UPRIGHT)
    add(chassis, "freejoint", name=CHASSIS)
    _fill(chassis, vehicle.chassis, with_looks)
    tail = add(chassis, "body", name=TAIL_WHEEL, pos=vehicle.tail_wheel.offset)
    add(tail, "joint", name=TAIL_WHEEL, axis=(0, 0, -1))
    _fill(tail, vehicle.tail_wheel, with_looks)
    sections = {tag: add(root, tag) for tag in ("equality", "actuator", "sensor", "custom")}
    for name in vehicle.mounts:
        _add_side(chassis, sections, vehicle, name, with_looks)
        _add_motor(sections, vehicle, name)
    assets = add(root, "asset")
    for mesh in sorted({geom.attrib["mesh"] for geom in root.iter("geom") if "mesh" in geom.attrib}):
        add(assets, "mesh", name=mesh, file=mesh_path(mesh), scale=[1 / METRE] * 3)
    add(add(root, "keyframe"), "key", name="walk", ctrl=[1 / 3] * len(vehicle.mounts))
    return serialized(root)


def _add_ground(world: Element, course: Course, height: float) -> None:
    add(world, "light", directional="true", dir=(0.3, 0.5, -1))
    add(world, "geom", name="ground", type="plane", size=(0, 0, height), contype=0)
    for kind, size, center, turn in course.obstacles:
        sizes = size[1:] if kind == "cylinder" else size
        add(world, "geom", type=kind, size=sizes, pos=center, quat=turn.as_quat(scalar_first=True), contype=0)


def _fill(element: Element, body: Body, with_looks: bool) -> None:
    add_inertia(element, body.inertia)
    if with_looks:
        for placed in body.visuals:
            add(element, "geom", **{"class": "visual"}, **mesh_geom(placed), rgba=rgba(placed.color))
    for placed in body.colliders:
        add(element, "geom", **{"class": "collision"}, **mesh_geom(placed))
    if body.disc:
        radius, width, middle = body.disc
        add(element, "geom", **{"class": "collision"}, type="cylinder", size=(radius, width / 2), pos=(0, 0, middle))


def _add_side(chassis: Element, sections: dict[str, Element], vehicle: Vehicle, side: str, with_looks: bool) -> None:
    mount, sense = vehicle.mounts[side], SIDES[side]
    elements: dict[str, Element] = {}
    for body in vehicle.side.bodies:
        name = f"{side}_{body.name}"
        if body.parent:
            element = add(elements[body.parent], "body", name=name, pos=body.offset)
            joint = add(element, "joint", name=name, axis=sense * np.array(body.axis))
            if body.name == PINION:
                joint.set("armature", f"{vehicle.power.motor.rotor_inertia:g}")
        else:
            turn = Rotation.from_matrix(mount[:3, :3]).as_quat(scalar_first=True)
            element = add(chassis, "body", name=name, pos=mount[:3, 3], quat=turn)
        elements[body.name] = element
        _fill(element, body, with_looks)
        if body.name == HUB:
            couple(sections["equality"], f"{side}_drive", name, f"{side}_{PINION}", 1 / vehicle.ratio)
        elif body.parent and body.name != PINION:
            couple(sections["equality"], name, name, f"{side}_{HUB}", body.ratio)
        if body.name.startswith("leg") or body.disc:
            add(element, "site", name=name)
            add(sections["sensor"], "force", name=name, site=name)
    if vehicle.drives:
        for key, angles in vehicle.drives[side]._asdict().items():
            add(sections["custom"], "numeric", name=f"{side}_{key}", data=angles)


def _add_motor(sections: dict[str, Element], vehicle: Vehicle, side: str) -> None:
    power = vehicle.power
    add(
        sections["actuator"],
        "general",
        name=side,
        joint=f"{side}_{PINION}",
        gainprm=power.stall_torque,
        biastype="affine",
        biasprm=(0, 0, -power.stall_torque / (power.rpm(0) * np.pi / 30)),
        ctrlrange=(-1, 1),
        forcerange=(-power.torque_limit, power.torque_limit),
    )
    add(sections["sensor"], "jointvel", name=f"{side}_speed", joint=f"{side}_{PINION}")
    add(sections["sensor"], "actuatorfrc", name=f"{side}_torque", actuator=side)


def vehicle_urdf(vehicle: Vehicle) -> str:
    root = urdf.urdf_document(vehicle.name, _URDF_COMMENT, (vehicle.chassis, vehicle.tail_wheel, *vehicle.side.bodies))
    urdf.add_body(root, vehicle.chassis, CHASSIS, urdf.BASE, urdf.UPRIGHT)
    urdf.add_body(root, vehicle.tail_wheel, TAIL_WHEEL, CHASSIS, sense=-1)
    for side, mount in vehicle.mounts.items():
        urdf.add_walker(root, vehicle.side, f"{side}_", CHASSIS, mount, SIDES[side])
    return serialized(root)
