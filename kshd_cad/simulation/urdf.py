"""A robot as URDF."""

from xml.etree.ElementTree import Element

from scipy.spatial.transform import Rotation

from kshd_cad.geometry.plane import Array
from kshd_cad.simulation.bodies import METRE, Body, Placed
from kshd_cad.simulation.markup import add, document, rgba, serialized
from kshd_cad.simulation.robot import Robot

_BASE = "base"
_UNLIMITED = 1e6  # N or m/s: URDF wants limits for a slider, and a driven one has none of its own
_LIMITS = """\
What URDF cannot express:
* A varying gear ratio, or a cam. A mimic joint is linear, so it follows at the mean ratio, which is 0 for a cam's
  follower. The true motion is in {table}.
* Closed loops. Each link hangs on one joint, so the forces in the joints are not the real ones. Mimic joints keep a
  parallelogram together. Any other loop is left open, and its joints mimic none.
* Backlash, compliance and friction.
"""


def urdf(robot: Robot, placement: Array, table: str) -> str:
    """The first body is fixed to the base at `placement`. `table` is the path of a table of the true motion."""
    inputs = " and ".join(f'"{joint}"' for joint in robot.inputs)
    comment = f"In base_link Z is up. Drive {inputs}; the other joints follow.\n" + _LIMITS.format(table=table)
    root = document("robot", "name", robot.name, comment)
    for color in sorted({placed.color for body in robot.bodies.values() for placed in body.visuals}):
        add(add(root, "material", name=_material(color)), "color", rgba=rgba(color))
    add(root, "link", name=_link(_BASE))
    joints = {}
    for name, body in robot.bodies.items():
        _add_link(root, body)
        joints[name] = _add_joint(root, body, body.matrix if body.parent else placement)
    # Many readers cannot follow a chain of mimic joints, so each one names an input.
    ratios: dict[str, tuple[str, float]] = {}
    for coupling in robot.couplings:
        leader, ratio = ratios.get(coupling.leader, (coupling.leader, 1.0))
        ratios[coupling.follower] = leader, ratio * coupling.mean_ratio
        add(joints[coupling.follower], "mimic", joint=leader, multiplier=ratio * coupling.mean_ratio, offset=0)
    return serialized(root)


def _add_joint(root: Element, body: Body, matrix: Array) -> Element:
    joint = add(root, "joint", name=body.name, type="fixed")
    add(joint, "parent", link=_link(body.parent or _BASE))
    add(joint, "child", link=_link(body.name))
    _add_origin(joint, matrix)
    if body.axis:
        direction, stroke = body.axis
        joint.set("type", "prismatic" if stroke else "continuous")
        add(joint, "axis", xyz=direction)
        if stroke:
            add(joint, "limit", lower=stroke[0], upper=stroke[1], effort=_UNLIMITED, velocity=_UNLIMITED)
    return joint


def _add_link(root: Element, body: Body) -> None:
    link = add(root, "link", name=_link(body.name))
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
    add(add(element, "geometry"), "mesh", filename=placed.solid.path, scale=[1 / METRE] * 3)
    return element


def _add_origin(element: Element, matrix: Array) -> None:
    add(element, "origin", xyz=matrix[:3, 3], rpy=Rotation.from_matrix(matrix[:3, :3]).as_euler("xyz"))


def _link(name: str) -> str:
    """Some readers, Gazebo among them, refuse a link and a joint of one name."""
    return f"{name}_link"


def _material(color: str) -> str:
    return f"color_{color[1:]}"
