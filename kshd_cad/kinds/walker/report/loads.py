"""The moments on the walker's cranks, and the torque that its drive must supply."""

import numpy as np

from kshd_cad.kinds.walker.report.gait import DEGREES
from kshd_cad.kinds.walker.results import ToothedResults, WalkerResults
from kshd_cad.kinds.walker.structure.statics import CRANKS, Torques
from kshd_cad.mechanics.limits import Check, at_most
from kshd_cad.model.findings import Note, Plot, Report, Series, Table, estimated, nominal
from kshd_cad.model.wording import number

POWER_BALANCE = 0.01  # per cent of the peak torque
_BALANCE_RESOLUTION = 0.002  # per cent: the error of the differences that give the speeds at the ends of a step


def power_check(torques: Torques) -> Check:
    """The hub's torque from the forces on the cranks, against that from the power that walking takes."""
    where = f"at hub angle {np.degrees(torques.imbalance_angle):.1f}°"
    return at_most("power_balance", 100 * torques.imbalance, POWER_BALANCE, "%", where, _BALANCE_RESOLUTION)


def report_torques(results: WalkerResults) -> Report:
    torques, ground = results.torques, results.loads.ground_reaction
    by_crank, (before, after) = dict(zip(CRANKS, torques.cranks, strict=True)), torques.at_hand_over
    yield Table("crank_moments", {"hub_angle_deg": DEGREES} | {f"{name}_nm": row for name, row in by_crank.items()})
    yield Table("hand_over", {"crank": CRANKS, "before_nm": before, "after_nm": after, "jump_nm": after - before})
    columns = {"hub_nm": torques.hub, "pinion_nm": torques.pinion, "hub_by_power_nm": torques.hub_by_power}
    yield Table("torques", {"hub_angle_deg": DEGREES} | columns)
    yield (nominal if ground == results.asked.loads.ground_reaction else estimated)({"ground_reaction_n": ground})
    peaks = {
        "peak_crank_moment_nm": torques.cranks,
        "hand_over_moment_jump_nm": after - before,
        "peak_hub_torque_nm": torques.hub,
        "peak_pinion_torque_nm": torques.pinion,
    }
    yield estimated({name: np.abs(values).max() for name, values in peaks.items()})
    yield power_check(torques)
    cranks = tuple(Series(name.replace("_", ", "), DEGREES, row) for name, row in by_crank.items())
    drive = Series("hub", DEGREES, torques.hub), Series("pinion", DEGREES, torques.pinion)
    yield Plot("Crank moments", "hub angle, °", "moment, N·m", cranks)
    yield Plot("Drive torque", "hub angle, °", "torque, N·m", drive)


def report_drive_input(results: ToothedResults) -> Report:
    """What the hand crank, the motor or a drive of the user's own must supply, and what it must not."""
    if motor := results.motor:
        figures = {
            "slowest_motor_speed_rpm": motor.slowest_speed,
            "motor_torque_limit_nm": motor.torque_limit,
            "motor_current_limit_a": motor.current_limit,
        }
        yield estimated({name: value for name, value in figures.items() if value is not None})
        if motor.instruction:
            yield Note(motor.instruction)
    elif results.design.drive.input == "hand":
        yield estimated({"hand_crank_limit_nm": results.strength.own.places["hand_crank_fuse"].limit})
    else:
        yield Note(
            f"Your drive must give the pinion up to {number(np.abs(results.torques.pinion).max(), 'estimated')} N·m, "
            f"by a hexagon of {results.sizing.stresses.mount.hex:g} mm across flats. "
            f"The shaft itself fails at {number(results.strength.pinion_limit, 'estimated')} N·m."
        )
