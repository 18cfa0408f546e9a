"""The walker as URDF, in pieces from which a vehicle is made too."""

from __future__ import annotations

from collections.abc import Iterable
from xml.etree.ElementTree import Element

import numpy as np
from scipy.spatial.transform import Rotation

from kshd_cad.geometry.plane import Array
from kshd_cad.simulation.markup import add, document, rgba, serialized
from kshd_cad.simulation.robot import HUB, METRE, Body, Placed, Robot, mesh_path

BASE = "base"
UPRIGHT = np.array([[1.0, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])  # turns the assembly's Y to Z
_COMMENT = """
Written by kshd simulate. SI units; in base_link X is forward and Z up. Drive the joint "hub".
"""
_LIMITS = """What URDF cannot express:
* A varying gear ratio. A mimic joint is linear, so the pinion follows the hub at the mean ratio.
  For constant travel speed, command the hub by tables/drive.csv.
* Closed loops. Each leg hangs on one crank and is kept on the other only by mimic joints, so the
  forces in cranks and pins are not the real ones. A reader that ignores mimic lets the legs swing.
* Backlash, the softness of a tread, and friction on the ground.
"""


def walker_urdf(robot: Robot) -> str:
    root = urdf_document(robot.name, _COMMENT, robot.bodies)
    add_walker(root, robot, "", BASE, placement=UPRIGHT)
    return serialized(root)


def urdf_document(name: str, comment: str, bodies: Iterable[Body]) -> Element:
    """A document with the bodies' colours and the base link."""
    root = document("robot", "name", name, comment + _LIMITS)
    for color in sorted({placed.color for body in bodies for placed in body.visuals}):
        add(add(root, "material", name=_material(color)), "color", rgba=rgba(color))
    add(root, "link", name=_link(BASE))
    return root


def add_walker(root: Element, robot: Robot, prefix: str, carrier: str, placement: Array, sense: int = 1) -> None:
    """Fix a walker to the body `carrier`. With `sense` -1 its joints count the other way round."""
    for body in robot.bodies:
        name = prefix + body.name
        if not body.parent:
            add_body(root, body, name, carrier, placement)
            continue
        joint = add_body(root, body, name, prefix + body.parent, sense=sense)
        if body.name != HUB:
            add(joint, "mimic", joint=prefix + HUB, multiplier=body.ratio, offset=0)


def add_body(root: Element, body: Body, name: str, parent: str, fixed: Array | None = None, sense: int = 1) -> Element:
    """Add a link, and return its joint. That is a hinge unless the `(4, 4)` placement `fixed` is given."""
    _add_link(root, body, name)
    joint = add(root, "joint", name=name, type="continuous" if fixed is None else "fixed")
    add(joint, "parent", link=_link(parent))
    add(joint, "child", link=_link(name))
    if fixed is None:
        add(joint, "origin", xyz=body.offset, rpy=(0, 0, 0))
        add(joint, "axis", xyz=sense * np.array(body.axis))
    else:
        _add_origin(joint, fixed)
    return joint


def _add_origin(element: Element, matrix: Array) -> None:
    add(element, "origin", xyz=matrix[:3, 3], rpy=Rotation.from_matrix(matrix[:3, :3]).as_euler("xyz"))


def _link(name: str) -> str:
    """Some readers, Gazebo among them, refuse a link and a joint of one name."""
    return f"{name}_link"


def _material(color: str) -> str:
    return f"color_{color[1:]}"


def _add_link(root: Element, body: Body, name: str) -> None:
    link = add(root, "link", name=_link(name))
    inertial = add(link, "inertial")
    add(inertial, "origin", xyz=body.inertia.center, rpy=(0, 0, 0))
    add(inertial, "mass", value=body.inertia.mass)
    terms = {f"i{'xyz'[row]}{'xyz'[col]}": body.inertia.tensor[row, col] for row in range(3) for col in range(row, 3)}
    add(inertial, "inertia", **terms)
    for placed in body.visuals:
        add(_add_mesh(link, "visual", placed), "material", name=_material(placed.color))
    for placed in body.colliders:
        _add_mesh(link, "collision", placed)
    if body.disc:
        collision = add(link, "collision")
        add(collision, "origin", xyz=(0, 0, body.disc.middle), rpy=(0, 0, 0))
        add(add(collision, "geometry"), "cylinder", radius=body.disc.radius, length=body.disc.width)


def _add_mesh(link: Element, tag: str, placed: Placed) -> Element:
    element = add(link, tag)
    _add_origin(element, placed.matrix)
    add(add(element, "geometry"), "mesh", filename=mesh_path(placed.mesh), scale=[1 / METRE] * 3)
    return element
