"""Chooses a walker's motor and coupling, and the limit on its current that spares the parts in a jam."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.parts.materials import material_of
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.kinds.walker.structure.stresses import DRIVE_GEARS, LEAST_STRESS, Stresses
from kshd_cad.kinds.walker.structure.train_stresses import pinion_limit
from kshd_cad.making.motor import stripping_torque
from kshd_cad.making.standards import MOTORS
from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.model.instance import Step
from kshd_cad.model.wording import number

_STRONGER_COUPLINGS = ("PETG", "aluminium")
_MOTOR_STEP = "Fit the motor"


def with_motor_for(design: Design, torque: float) -> Design:
    """The design with the first motor and coupling that bear `torque` N·m, as far as it leaves those open."""
    if design.drive.input != "motor":
        return design
    torque *= design.loads.safety_factor or 1
    motor = MOTORS[design.drive.motor]
    if motor.working_torque < torque and not design.is_given("drive.motor"):
        motor = max(MOTORS.values(), key=lambda each: each.working_torque)
        design = design.changed("drive.motor", motor.name)
    if design.materials.motor_coupling:
        return design
    names, torque = (design.print.material, *_STRONGER_COUPLINGS), min(torque, motor.working_torque)
    name = next(each for each in names if stripping_torque(motor, MATERIALS[each]) >= torque)
    return design if name == design.print.material else design.changed("materials.motor_coupling", name)


def _breaking_torque(stresses: Stresses, loads: Loads) -> float:
    """The motor's torque in N·m at which a jammed walker breaks its coupling, its pinion's shaft or a tooth."""
    design = stresses.sizes.design
    material = MATERIALS[design.print.material]
    # A root's stress grows in proportion to the torque. Flanks that yield under it only dent.
    roots = np.maximum(stresses.drive_stresses(loads, material)[1].max(axis=0), LEAST_STRESS)
    strengths = [material_of(design, gear).strength for gear in DRIVE_GEARS]
    return min(
        stripping_torque(stresses.mount.motor, material_of(design, "motor_coupling")),
        pinion_limit(stresses.mount, material),
        stresses.peak_torque(loads) * float((strengths / roots).min()),
    )


class MotorDuty(NamedTuple):
    """How a walker works its motor. A figure is None if the motor's data lack it, or if no limit is of use."""

    slowest_speed: float | None  # rpm, under the peak torque
    torque_limit: float | None = None  # N·m at which the motor is to stall in a jam
    current_limit: float | None = None  # A at which it does
    instruction: str = ""

    def with_current_limit(self, steps: tuple[Step, ...]) -> tuple[Step, ...]:
        """The steps of assembly, with the instruction added to the motor's."""
        return tuple(
            replace(step, text=f"{step.text} {self.instruction}".strip()) if step.title == _MOTOR_STEP else step
            for step in steps
        )


def motor_duty(stresses: Stresses, loads: Loads) -> MotorDuty:
    """The motor is to stall midway between the torque of walking and that which breaks the first part."""
    motor, needed, breaking = stresses.mount.motor, stresses.peak_torque(loads), _breaking_torque(stresses, loads)
    speed = motor.speed_at(needed) if motor.free_speed else None
    if breaking >= motor.stall_torque or needed > min(breaking, motor.working_torque):
        return MotorDuty(speed)  # a jam does no harm, or the safety factor fails
    limit = min((needed + breaking) / 2, motor.working_torque)
    share = limit / motor.stall_torque
    amperes = motor.free_current + share * (motor.stall_current - motor.free_current) if motor.stall_current else None
    current = f"{amperes:.2f} A" if amperes else f"{100 * share:.0f} % of the motor's rated current"
    instruction = (
        f"Before you switch on, limit the motor driver's current to {current}. In a jam the motor then stalls at about "
        f"{limit:.2g} N·m: walking takes {needed:.2g}, and the first part breaks at {number(breaking, 'estimated')}."
    )
    return MotorDuty(speed, limit, amperes, instruction)
