"""A vehicle, and its twin on plain wheels, as rigid bodies in SI units. X is forward, Y up and Z to the right."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from manifold3d import Manifold

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh, to_stl
from kshd_cad.kinds.vehicle.assembly import SIDES, TAIL_WHEEL
from kshd_cad.kinds.vehicle.power import Power
from kshd_cad.kinds.vehicle.statics import Statics
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.simulation.drive import Drive, measured_drive
from kshd_cad.model.assembly import FRAME, placement_matrix
from kshd_cad.simulation.robot import (
    HUB,
    METRE,
    PINION,
    Body,
    Disc,
    Inertia,
    Placed,
    Robot,
    combined,
    part_inertia,
    placement,
    robot_of,
)

CHASSIS = "chassis"
_HULL_TOLERANCE = 0.05  # mm
_BUMPERS = (
    "deck",
    "strut",
    "tail_root",
    "side_plate",
    "flat_bar",
)  # how the names of the parts begin that can meet the ground
_WHEEL_COLOR = "#d1495b"


@dataclass(frozen=True, eq=False)
class Vehicle:
    name: str
    chassis: Body  # with the payload
    tail_wheel: Body
    side: Robot  # the right one
    mounts: dict[str, Array]  # for each side, its `(4, 4)` placement on the chassis
    own_meshes: dict[str, bytes]
    drives: dict[str, Drive] | None  # for each side; None for round gears
    ratio: float  # the pinion's mean speed over the hub's
    stride: float  # the travel in one turn of the pinion
    power: Power
    stiffness: float  # N·m for each radian by which the motor gets ahead of a sole that is held
    leg_stiffness: float  # N for each metre by which a standing leg gives

    @property
    def height(self) -> float:
        return self.side.height

    @property
    def tail_length(self) -> float:
        return float(-self.tail_wheel.offset[0])

    @property
    def mass(self) -> float:
        return self.chassis.inertia.mass + self.tail_wheel.inertia.mass + len(self.mounts) * self.side.mass

    @property
    def meshes(self) -> dict[str, bytes]:
        return self.side.meshes | self.own_meshes

    @property
    def free_speed(self) -> float:
        """Its speed at full throttle with no load."""
        return self.stride * self.power.rpm(0) / 60


def vehicle_of(name: str, statics: Statics) -> Vehicle:
    side, layout, assembly = statics.side, statics.rig.layout, statics.rig.assembly
    parts = {each.part.name: each.part for each in assembly.instances}
    files = {key: to_stl(part.shape.manifold) for key, part in parts.items()}
    inertias = {key: part_inertia(part, Mesh.from_stl(files[key])) for key, part in parts.items()}
    bumpers = [key for key in parts if key.startswith(_BUMPERS)]
    files |= {f"{key}_hull": to_stl(parts[key].shape.manifold.hull().simplify(_HULL_TOLERANCE)) for key in bumpers}

    def body(name: str, link: str, hinge: complex, *loads: tuple[Inertia, Array]) -> Body:
        members = [(each.part, placement(each, hinge)) for each in assembly.instances if each.link == link]
        return Body(
            name,
            None,
            np.array([hinge.real, hinge.imag, 0]) / METRE,
            0,
            combined([*((inertias[part.name], matrix) for part, matrix in members), *loads]),
            tuple(Placed(part.name, matrix, part.color) for part, matrix in members),
            tuple(Placed(f"{part.name}_hull", matrix) for part, matrix in members if part.name in bumpers),
        )

    payload = Inertia(statics.design.loads.payload, np.zeros(3), np.zeros((3, 3)))
    wheel = Disc(layout.wheel_radius / METRE, layout.wheel_width / METRE, 0)
    to_metres = np.diag([1 / METRE] * 3 + [1])
    return Vehicle(
        name,
        body(CHASSIS, FRAME, 0j, (payload, placement_matrix(layout.payload_center / METRE))),
        replace(body(TAIL_WHEEL, TAIL_WHEEL, layout.wheel_center), disc=wheel),
        robot_of(name, side.assembly),
        {child.name: to_metres @ child.matrix @ np.linalg.inv(to_metres) for child in assembly.children},
        files,
        {each: measured_drive(side.pair, each) for each in SIDES},
        STEPS_PER_TURN,
        side.sizes.sole.travel_per_turn / STEPS_PER_TURN / METRE,
        statics.power,
        *side.stiffnesses,
    )


def twin_of(vehicle: Vehicle) -> Vehicle:
    """The same chassis, tail and motors on plain wheels, which have the mass and the inertia of all that they replace.

    The wheels are as wide as a shoe, and run between the planes of the two legs. Their round gears give the same speed.
    """
    bodies, height = {body.name: body for body in vehicle.side.bodies}, vehicle.height
    hinges: dict[str | None, Array] = {None: np.zeros(3)}
    turning, edges = [], []
    for body in vehicle.side.bodies:
        hinges[body.name] = hinges[body.parent] + body.offset
        if body.name not in (FRAME, PINION):
            turning.append((body.inertia, placement_matrix(complex(*hinges[body.name][:2]))))
        for shoe in (placed for placed in body.visuals if placed.mesh == "shoe"):
            heights = np.array(Mesh.from_stl(vehicle.meshes["shoe"]).z_range) / METRE
            edges.append(shoe.matrix[2, 3] + shoe.matrix[2, 2] * heights)
    disc = Disc(height, float(np.ptp(edges[0])), float(np.mean(edges)))
    looks = (Placed("plain_wheel", placement_matrix(0, disc.middle), _WHEEL_COLOR),)
    wheel = replace(bodies[HUB], inertia=combined(turning), visuals=looks, colliders=(), disc=disc)
    kept = tuple(placed for placed in bodies[FRAME].visuals if placed.mesh.startswith(("motor", "mount")))
    side = replace(
        vehicle.side,
        bodies=(replace(bodies[FRAME], visuals=kept, colliders=()), bodies[PINION], wheel),
        meshes=vehicle.side.meshes | {"plain_wheel": to_stl(_spoked(disc))},
        reach=height,
    )
    return replace(vehicle, name="twin", side=side, drives=None, ratio=2 * np.pi * height / vehicle.stride)


def _spoked(disc: Disc) -> Manifold:
    """The look of a wheel on an axle, in millimetres, with holes that show it turning."""
    radius, width, middle = (METRE * size for size in disc)
    wheel = Manifold.cylinder(width, radius, quality=96, center=True)
    hole = Manifold.cylinder(2 * width, 0.27 * radius, quality=32, center=True).translate((0.58 * radius, 0, 0))
    for degrees in range(0, 360, 72):
        wheel -= hole.rotate((0, 0, degrees))
    return wheel + Manifold.cylinder(middle, 0.08 * radius, quality=24).translate((0, 0, -middle))
