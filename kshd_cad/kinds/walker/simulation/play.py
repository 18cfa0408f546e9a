"""The walker in MuJoCo with play in its joints: a second route to the prediction as built.

Every gear, crank and leg is a body of its own. A flank is a limit that only pushes, a gear floats in
its bearing, and a leg hangs on each pin by a tendon that is slack within the pin's play. Nothing tells
a joint on which side to lie. The model is flat, so the axle is rigid; so is the drive.
"""

from dataclasses import replace
from typing import NamedTuple
from xml.etree.ElementTree import Element

import mujoco
import numpy as np

from kshd_cad.geometry.plane import cross
from kshd_cad.kinds.walker.as_built.walk import SPEED_WINDOWS, Walker, walk
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER, step_angles
from kshd_cad.kinds.walker.kinematics.mechanism import TIMING_RATIO, Crank, cranks
from kshd_cad.mechanics.materials import GRAVITY
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.mechanics.monte_carlo import MonteCarlo
from kshd_cad.mechanics.play import Gap, Spring, StackUp
from kshd_cad.model.findings import Headline, Note, Report, estimated
from kshd_cad.simulation.bodies import METRE, TRACE, Body, upright
from kshd_cad.simulation.markup import add
from kshd_cad.simulation.mjcf import RIGID, Mjcf, add_inertia
from kshd_cad.simulation.robot import Robot

_STEP_TIME = 30  # in units of √(height / gravity): slow enough for each pose to be one of rest
_SAMPLES_PER_STEP, _TICKS_PER_SAMPLE = 90, 120
_LEAST_DEFLECTION = 1e-4  # hub heights under the ground's force: a stiffer joint would need shorter time steps
_DAMPING_TICKS = 0.5  # a spring's damping over its stiffness, in time steps: it stills rattle, but holds no joint back
_FRAME_DAMPING = 5  # in units of mass × √(gravity / height), against any motion but the ideal one
_FLYWHEEL = 1000  # times mass × height²: no load then changes the hub's speed
_TRACE = 1e-4  # of the mass that keeps the stiffest spring stable
_FRICTION = 2.0  # times the ground's force over its upward part, as the prediction takes it that soles do not slip
_SOLE_POINTS = 181  # whose chords are within 0.001 % of the sole's radius
# Loose joints rattle, so about one run in eight has a ripple that is a sixth off. The median of several is taken.
_NUDGES = 1e-6 * np.arange(5)  # of the load, which is enough to make each run rattle in its own way
_AXES = {"x": (1, 0, 0), "y": (0, 1, 0)}


class Gait(NamedTuple):
    """How a walker went over a step on each leg, peak to peak."""

    bounce: float  # mm
    ripple: float  # per cent of the mean speed


def as_simulated(walker: Walker) -> Walker:
    """The walker without what this model lacks: rolling resistance, and any motion in the axle and the drive."""
    joints = replace(walker.joints, axle=((), ()), drive=(), ring_bearing=())
    loads = replace(walker.loads, rolling_resistance=0)
    return replace(walker, joints=joints, loads=loads, drive=replace(walker.drive, backlash=0), bending=None)


def compare_with_play(walker: Walker) -> tuple[Gait | None, Gait]:
    """The gait with play in the joints, and what the prediction as built gives for the same case."""
    walker = as_simulated(walker)
    predicted = walk(walker, MonteCarlo(0, walker.causes))
    loads = (replace(walker.loads, ground_reaction=walker.loads.ground_reaction * (1 + nudge)) for nudge in _NUDGES)
    gaits = [gait for each in loads if (gait := walk_with_play(replace(walker, loads=each)))]
    return Gait(*np.median(gaits, axis=0)) if gaits else None, Gait(predicted.bounce[0], predicted.ripple[0])


def report_play(gait: Gait | None, predicted: Gait) -> Report:
    yield Note(
        "The exported walker is rigid and has no play. The figures with play come from a second, flat model, "
        "which has the kit's gaps and stiffness and the design's loads, but no errors of manufacture."
    )
    if gait is None:
        yield Note("The run with play in the joints became unstable, so its figures are left out.")
        return
    for prefix, (bounce, ripple) in (("", gait), ("predicted_", predicted)):
        yield estimated({f"{prefix}bounce_with_play_mm": bounce, f"{prefix}ripple_with_play_percent": ripple})
        yield Headline([f"{prefix}bounce_with_play_mm"])


def walk_with_play(walker: Walker) -> Gait | None:
    """Gets going, and then measures a step on each leg. The parts are as drawn. Returns None if the run is unstable."""
    rig = _Rig(walker)
    model = mujoco.MjModel.from_xml_string(str(rig.mjcf))
    data = mujoco.MjData(model)
    travel, lift, hub = (model.joint(name).id for name in ("travel", "lift", "hub"))
    speed = 2 * HAND_OVER / rig.step_time
    sole, run_up, samples = walker.sole, _SAMPLES_PER_STEP // 2, []
    for sample in range(3 * run_up + 2 * _SAMPLES_PER_STEP + 1):
        data.qvel[hub] = speed * min(sample / run_up, 1)
        # The damper acts against the ideal motion, so that it adds nothing to the pull.
        angles = data.qpos[hub] + np.array([0, data.qvel[hub] * _TICKS_PER_SAMPLE * rig.tick])
        ideal = np.diff([sole.travel(angles), sole.hub_height(angles)])[:, 0] / (_TICKS_PER_SAMPLE * rig.tick)
        data.qfrc_applied[[travel, lift]] = rig.damping * ideal / METRE + [-walker.loads.drawbar_pull, rig.lift]
        mujoco.mj_step(model, data, _TICKS_PER_SAMPLE)
        samples.append(data.qpos[[hub, travel, lift]])
        if data.warning.number.any():
            return None
    window = _SAMPLES_PER_STEP // SPEED_WINDOWS
    angles, travels, lifts = np.transpose(samples[-2 * _SAMPLES_PER_STEP - window :])
    times = walker.pinion_angles(angles)
    speeds = (travels[window:] - travels[:-window]) / (times[window:] - times[:-window])
    return Gait(float(np.ptp(lifts)) * METRE, float(100 * np.ptp(speeds) * np.ptp(times) / np.ptp(travels)))


def _xyz(point: complex) -> tuple[float, float, float]:
    return point.real / METRE, point.imag / METRE, 0.0


def _play(joint: StackUp) -> float:
    return sum(each.lever * max(each.size, 0) for each in joint if isinstance(each, Gap))


class _Rig:
    """Writes the MJCF. On the frame X is forward and Y up, as in the assembly."""

    def __init__(self, walker: Walker) -> None:
        self.walker, loads = walker, walker.loads
        height = walker.sole.linkage.height / METRE
        self.step_time = float(_STEP_TIME * np.sqrt(height / GRAVITY))
        self.tick = self.step_time / (_SAMPLES_PER_STEP * _TICKS_PER_SAMPLE)
        mass, force = loads.ground_reaction / GRAVITY, np.hypot(loads.ground_reaction, loads.drawbar_pull)
        self.damping = _FRAME_DAMPING * force / np.sqrt(GRAVITY * height)
        # The frame has the mass of the whole, so the weight that the legs add must be lifted off it.
        self.lift = 2 * loads.leg_weight + 4 * loads.shoe_weight
        self._stiffest = max(force, self.lift) / (_LEAST_DEFLECTION * height)
        self._stable_mass = 2 * self._stiffest * self.tick**2

        robot = Robot("play", {FRAME: Body(FRAME, None, np.eye(4), TRACE._replace(mass=mass))}, ())
        start = upright(walker.sole.hub_height(np.zeros(1))[0] / METRE)
        self.mjcf = Mjcf(robot, "", self.tick, start, integrator="implicitfast", impratio=1)
        self.mjcf.add_ground(height, _FRICTION * force / loads.ground_reaction, 3 * self.tick, impedance=0.99)
        self.mjcf.add("default", "tendon", solreflimit=(2 * self.tick, 1), solimplimit=RIGID)
        self._add_sole()
        frame = self.mjcf.bodies[FRAME]
        for name, axis in zip(("travel", "lift"), _AXES.values(), strict=True):
            add(frame, "joint", name=name, type="slide", axis=axis, damping=self.damping)
        hub = self._body(frame, 0j)
        add(hub, "joint", name="hub", axis=(0, 0, -1), armature=_FLYWHEEL * mass * height**2)
        self._hinged(frame, "ring", 0j, TIMING_RATIO * walker.timing.curves.driver.smallest_radius, walker.joints.ring)
        for crank in cranks(walker.sole.linkage):
            self._add_crank(hub, crank)
        for leg in (0, 1):
            self._add_leg(hub, leg)

    def _body(self, parent: Element, place: complex, mass: float = 0.0) -> Element:
        """A body at `place` mm. One without a mass gets a trace of it, which MuJoCo needs."""
        body = add(parent, "body", pos=_xyz(place))
        add_inertia(body, TRACE._replace(mass=max(mass, _TRACE * self._stable_mass)))
        return body

    def _spring(self, kind: str, joint: StackUp, radius: float | None = None) -> Element:
        """A tendon that is slack within the joint's play. A joint that turns has the `radius`, in mm, of its load."""
        compliance = sum(each.compliance for each in joint if isinstance(each, Spring))
        if radius is None:
            play, compliance, least = _play(joint) / METRE, compliance / METRE, 1 / self._stiffest
        else:
            play, compliance, least = _play(joint), compliance * METRE, (METRE / radius) ** 2 / self._stiffest
        stiffness = 1 / max(compliance, least)
        slack = (-play, play) if kind == "fixed" else (0, play)
        damping = stiffness * _DAMPING_TICKS * self.tick
        return self.mjcf.add("tendon", kind, stiffness=stiffness, damping=damping, springlength=slack)

    def _hinged(
        self, parent: Element, name: str, place: complex, radius: float, joint: StackUp | None = None
    ) -> Element:
        """A body that turns freely, or as far as the `joint` lets it."""
        body = self._body(parent, place)
        add(body, "joint", name=name, axis=(0, 0, 1), armature=self._stable_mass * (radius / METRE) ** 2)
        if joint is not None:
            add(self._spring("fixed", joint, radius), "joint", joint=name, coef=1)
        return body

    def _add_sole(self) -> None:
        """The convex hull of a sole and its pin, which is at the origin, with the sole below."""
        points = np.append(np.conj(self.walker.sole.profile(step_angles(_SOLE_POINTS))), 0)
        half_width = self.walker.sole.linkage.crank_length / METRE
        vertices = [(*_xyz(point)[:2], side * half_width) for point in points for side in (-1, 1)]
        self.mjcf.add("asset", "mesh", name="sole", vertex=vertices)

    def _add_crank(self, hub: Element, crank: Crank) -> None:
        """A crank, and its gear, which floats in its bearings."""
        place, linkage, gear = crank.axis, self.walker.sole.linkage, f"{crank.link}_gear"
        body = self._body(hub, place)
        if play := _play(self.walker.joints.crank_bearing):
            for letter, axis in _AXES.items():
                add(body, "joint", name=f"{gear}_{letter}", type="slide", axis=axis, armature=self._stable_mass)
            add(hub, "site", name=f"{gear}_seat", pos=_xyz(place))
            add(body, "site", name=f"{gear}_axis")
            bearing = self.mjcf.add("tendon", "spatial", range=(-1, play / METRE))
            for site in ("seat", "axis"):
                add(bearing, "site", site=f"{gear}_{site}")
        add(body, "joint", name=gear, axis=(0, 0, 1), armature=self._stable_mass * (linkage.crank_length / METRE) ** 2)
        self._add_flanks(gear, place / abs(place), floats=play > 0)

        arm = self._hinged(hub, crank.link, place, linkage.crank_length)
        add(arm, "site", name=f"{crank.link}_pin", pos=_xyz(crank.pin - place))
        shaft = self._spring("fixed", self.walker.joints.cranks[crank.leg], linkage.crank_length)
        add(shaft, "joint", joint=crank.link, coef=1)
        add(shaft, "joint", joint=gear, coef=-1)

    def _add_flanks(self, gear: str, way: complex, floats: bool) -> None:
        """For each side of the teeth, the gap along its line of action, which cannot close by more than it is wide."""
        pair = self.walker.timing
        angle, to_pitch_point = pair.form.pressure_angle, way * pair.curves.driver.smallest_radius
        for side in (1, -1):
            normal = -way * (np.sin(angle) + 1j * side * np.cos(angle))
            gap = self.mjcf.add("tendon", "fixed", range=(-pair.backlash / 2 * np.cos(angle) / METRE, 1))
            lever = cross(to_pitch_point, normal) / METRE
            add(gap, "joint", joint=gear, coef=lever)
            for name in ("ring", "hub"):  # seen from the hub, the ring turns the other way
                add(gap, "joint", joint=name, coef=-TIMING_RATIO * lever)
            if floats:
                add(gap, "joint", joint=f"{gear}_x", coef=normal.real)
                add(gap, "joint", joint=f"{gear}_y", coef=normal.imag)

    def _add_leg(self, hub: Element, leg: int) -> None:
        """A leg that is free in the plane but for its two pins, with a shoe on each end."""
        loads, linkage = self.walker.loads, self.walker.sole.linkage
        body = self._body(hub, 1j * (-1) ** leg * linkage.crank_length, loads.leg_weight / GRAVITY)
        for axis in _AXES.values():
            add(body, "joint", type="slide", axis=axis, armature=self._stable_mass)
        add(body, "joint", axis=(0, 0, 1), armature=self._stable_mass * (linkage.leg_length / METRE) ** 2)
        for crank in (each for each in cranks(linkage) if each.leg == leg):
            add(body, "site", name=f"{crank.link}_eye", pos=_xyz(crank.axis))
            pin = self._spring("spatial", self.walker.joints.pins[leg])
            for site in ("pin", "eye"):
                add(pin, "site", site=f"{crank.link}_{site}")
            self._body(body, crank.axis * (1 + loads.shoe_center / linkage.crank_offset), loads.shoe_weight / GRAVITY)
            shoe, name = self._body(body, crank.axis), f"{crank.link}_shoe"
            shoe.set("euler", f"0 0 {np.angle(1j * crank.axis)}")
            add(shoe, "joint", name=name, type="slide", axis=_AXES["x"], armature=self._stable_mass)
            add(self._spring("fixed", self.walker.joints.shoe), "joint", joint=name, coef=1)
            add(shoe, "geom", type="mesh", mesh="sole", conaffinity=0)
