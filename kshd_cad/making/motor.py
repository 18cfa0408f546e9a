"""Whether a motor can turn a load, and at what torque its shaft strips a bore."""

from kshd_cad.making.standards import NEMA_17, Motor
from kshd_cad.mechanics.materials import Material
from kshd_cad.mechanics.sections import flat_pressure
from kshd_cad.model.wording import number


def motor_warnings(torque: float, advice: str, motor: Motor = NEMA_17) -> list[str]:
    """A warning that ends in `advice` if the peak `torque` at the motor's shaft, in N·m, is too much; else none."""
    if torque <= motor.working_torque:
        return []
    needs = f"the load needs {number(torque, 'estimated')} N·m"
    if motor.free_speed:
        return [f"The motor would be overloaded: {needs}, and it is rated for {motor.working_torque:g} N·m. {advice}"]
    return [f"The motor would stall: {needs}, and a common NEMA 17 holds about {motor.working_torque:g} N·m. {advice}"]


def stripping_torque(motor: Motor, material: Material) -> float:
    """The N·m at which the flat of the motor's shaft strips a bore in this material."""
    return material.strength / flat_pressure(1000, motor.shaft, motor.flat_depth, motor.flat_length)
