"""Drives a vehicle over one course in MuJoCo, as a person with a radio would."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import mujoco
import numpy as np
from scipy.signal import bilinear, lfilter

from kshd_cad._errors import KshdError
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.vehicle.assembly import TAIL_WHEEL
from kshd_cad.kinds.vehicle.blows import DAMPING
from kshd_cad.kinds.vehicle.simulation.bodies import CHASSIS, Vehicle
from kshd_cad.kinds.vehicle.simulation.courses import Course
from kshd_cad.kinds.vehicle.simulation.files import vehicle_mjcf
from kshd_cad.kinds.walker.simulation.drive import Tangents
from kshd_cad.simulation.robot import HUB, PINION, mesh_path

RAMP = 0.5  # seconds in which the throttle is opened
_TICKS = 5  # time steps between two looks of the driver
_STEERING = 2.0  # the share of the throttle that moves to one side, for each radian off the heading
_SPARE_STEPS = 8  # of time, beyond that of the distance: each shoe gets two tries
_UPSET = 0.0  # the upward part of the chassis' own up direction below which it has tipped over
_NEAR_LEVEL = 0.1  # hub heights by which, at the goal, the axle may be too low and the tail wheel off the ground


@dataclass(frozen=True, eq=False)
class Run:
    """What happened. The arrays have a row for each look of the driver; the last axis of some is the side."""

    course: Course
    finished: bool
    times: Array
    bodies: tuple[str, ...]
    positions: Array  # (looks, bodies, 3)
    turns: Array  # (looks, bodies, 4): quaternions with the real part first
    torques: Array  # (looks, 2): the peak through each pinion since the last look
    forces: Array  # (looks, 2): the same of the force that a leg passes to its cranks, in its plane
    joules: float  # taken from the battery by the motors

    @property
    def path(self) -> Array:
        """`(looks, 3)`: the middle of the axle."""
        return self.positions[:, self.bodies.index(CHASSIS)]

    def axis(self, direction: tuple[int, int, int]) -> Array:
        """`(looks, 3)`: where a direction of the chassis points."""
        real, vector = np.split(self.turns[:, self.bodies.index(CHASSIS)], [1], axis=1)
        return direction + 2 * np.cross(vector, np.cross(vector, direction) + real * direction)

    @property
    def roll(self) -> Array:
        return np.arcsin(self.axis((0, 0, 1))[:, 2])

    @property
    def pitch(self) -> Array:
        """Nose up is positive."""
        return np.arctan2(self.axis((1, 0, 0))[:, 2], self.axis((0, 1, 0))[:, 2])

    @property
    def heading(self) -> Array:
        right = self.axis((0, 0, 1))
        return np.unwrap(np.arctan2(right[:, 0], -right[:, 1]))


@dataclass(frozen=True, eq=False)
class Driver:
    vehicle: Vehicle
    friction: float

    @cached_property
    def _tangents(self) -> dict[str, Tangents]:
        return {side: Tangents(drive) for side, drive in (self.vehicle.drives or {}).items()}

    def model(self, course: Course) -> mujoco.MjModel:
        hulls = {mesh_path(name): data for name, data in self.vehicle.meshes.items() if name.endswith("_hull")}
        return mujoco.MjModel.from_xml_string(
            vehicle_mjcf(self.vehicle, course, self.friction, with_looks=False), hulls
        )

    def run(self, course: Course) -> Run:
        """Drive from rest until the course is finished, the vehicle has tipped over, or the time is up."""
        model = self.model(course)
        data = self._at_start(model, course)
        couplings = [
            (tangents.at, model.joint(f"{side}_{PINION}").qposadr[0], model.equality(f"{side}_drive").data)
            for side, tangents in self._tangents.items()
        ]
        looks = int(self._time_allowed(course) / (_TICKS * model.opt.timestep))
        positions, turns = np.empty((looks, model.nbody, 3)), np.empty((looks, model.nbody, 4))
        readings, throttles = np.empty((looks, _TICKS, model.nsensordata)), np.empty((looks, model.nu))
        places, sensors = data.qpos, data.sensordata
        axle, axes, tail = data.body(CHASSIS).xpos, data.body(CHASSIS).xmat, data.body(TAIL_WHEEL).xpos
        heading, finished = 0.0, False
        for look in range(looks):
            data.ctrl = throttles[look] = _throttles(course, data.time, heading)
            for tick in range(_TICKS):
                for tangent, pinion, coupling in couplings:
                    coupling[0], coupling[1] = tangent(places.item(pinion))
                mujoco.mj_step(model, data)
                readings[look, tick] = sensors
            positions[look], turns[look] = data.xpos, data.xquat
            heading += (np.arctan2(axes[2], -axes[5]) - heading + np.pi) % (2 * np.pi) - np.pi
            finished = heading >= 2 * np.pi if course.is_turn else self._has_arrived(course, axle, tail)
            if finished or axes[7] < _UPSET:
                break
        if data.warning.number.any():
            raise KshdError("the simulation became unstable; try less friction, or a lower kerb")
        done = slice(look + 1)
        times = _TICKS * model.opt.timestep * np.arange(1, look + 2)
        bodies = tuple(model.body(number).name for number in range(model.nbody))
        loads = self._loads(model, readings[done], throttles[done])
        return Run(course, bool(finished), times, bodies, positions[done], turns[done], *loads)

    def _has_arrived(self, course: Course, axle: Array, tail: Array) -> bool:
        """Whether it stands beyond the goal. The tail of one that falls on its nose passes the goal too, in the air."""
        vehicle = self.vehicle
        if tail[0] < course.goal:
            return False
        level, near = course.end_height + vehicle.height, _NEAR_LEVEL * vehicle.height
        return bool(axle[2] > level - near and abs(tail[2] - level - vehicle.tail_wheel.offset[1]) < near)

    def _time_allowed(self, course: Course) -> float:
        vehicle = self.vehicle
        distance = course.goal + vehicle.tail_length
        if course.is_turn:  # no wheel is further from the middle than this
            distance = 2 * np.pi * (vehicle.mounts["right"][2, 3] + 1.5 * vehicle.height)
        return RAMP + (distance + _SPARE_STEPS * vehicle.stride) / (course.throttle * vehicle.free_speed)

    def _at_start(self, model: mujoco.MjModel, course: Course) -> mujoco.MjData:
        """At rest, with the left side ahead by the course's phase and the teeth touching."""
        data, vehicle = mujoco.MjData(model), self.vehicle
        for side, pinion in zip(vehicle.mounts, (0.0, 2 * np.pi * course.phase), strict=True):
            intercept, slope = self._tangents[side].at(pinion) if self._tangents else (0, 1 / vehicle.ratio)
            hub = intercept + slope * pinion
            angles = {body.name: body.ratio * hub for body in vehicle.side.bodies if body.parent}
            for name, angle in (angles | {HUB: hub, PINION: pinion}).items():
                data.joint(f"{side}_{name}").qpos = angle
        return data

    def _loads(self, model: mujoco.MjModel, readings: Array, throttles: Array) -> tuple[Array, Array, float]:
        """A run's torques, forces and joules, from its `(looks, ticks, sensors)` readings."""
        vehicle, power = self.vehicle, self.vehicle.power
        names = np.repeat([model.sensor(number).name for number in range(model.nsensor)], model.sensor_dim)

        def of(*prefixes: str) -> Array:
            return readings[..., [name.startswith(prefixes) for name in names]]

        tick, half = model.opt.timestep, vehicle.mass / 2
        motors, speeds = (of(*(f"{side}_{what}" for side in vehicle.mounts)) for what in ("torque", "speed"))
        rotors = np.diff(speeds.reshape(-1, 2), axis=0, append=speeds[-1, -1:]).reshape(speeds.shape) / tick
        driven = half * (vehicle.stride / (2 * np.pi)) ** 2
        torques = _felt(motors - power.motor.rotor_inertia * rotors, np.sqrt(vehicle.stiffness / driven), tick)
        forces = []
        for side in vehicle.mounts:
            legs = of(f"{side}_leg", f"{side}_{HUB}")
            in_plane = legs[..., 0::3] + 1j * legs[..., 1::3]
            forces.append(_felt(in_plane, np.sqrt(vehicle.leg_stiffness / half), tick).max(axis=1))
        driving = np.sign(throttles) * motors.mean(axis=1)
        amperes = np.maximum(power.motor.free_current + driving / power.torque_per_ampere, 0)
        joules = (power.voltage * np.abs(throttles) * amperes).sum() * _TICKS * tick
        return torques, np.column_stack(forces), float(joules)


def _felt(loads: Array, frequency: float, tick: float) -> Array:
    """`(looks, columns)`: the peaks that a spring feels of a rigid model's `(looks, ticks, columns)` loads.

    In a rigid model a blow is an impulse, whose height depends on the time step. The real parts give, so that the
    vehicle is a mass on a spring, of this `frequency` in radians a second. That passes a slow load unchanged, and
    turns an impulse into a peak of about its own size times the frequency.
    """
    numerator, denominator = bilinear([frequency**2], [1, 2 * DAMPING * frequency, frequency**2], 1 / tick)
    felt = lfilter(numerator, denominator, loads.reshape(-1, loads.shape[2]), axis=0)
    return np.abs(felt).reshape(loads.shape).max(axis=1)


def _throttles(course: Course, time: float, heading: float) -> tuple[float, float]:
    """Those of the right and the left motor. `heading` counts to the left."""
    throttle = course.throttle * min(time / RAMP, 1)
    if course.is_turn:
        return throttle, -throttle
    to_right = max(-1, min(_STEERING * heading, 1)) if course.is_steered else 0
    return min(throttle * (1 - to_right), 1), min(throttle * (1 + to_right), 1)
