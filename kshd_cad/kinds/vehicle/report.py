"""What is said of a vehicle."""

from dataclasses import replace

import numpy as np

from kshd_cad.kinds.vehicle.analysis import VehicleResults
from kshd_cad.kinds.vehicle.keys import report_keys, with_walker_keys
from kshd_cad.kinds.vehicle.statics import Statics
from kshd_cad.kinds.vehicle.verdicts import Verdict
from kshd_cad.kinds.walker.report.walker import report_in_vehicle
from kshd_cad.mechanics.limits import at_most
from kshd_cad.model.findings import (
    Caution,
    Headline,
    MeshingPair,
    Note,
    Plot,
    Report,
    Series,
    Table,
    estimated,
    nominal,
)
from kshd_cad.model.wording import number

_HEADLINE = (
    "hub_height_mm", "mass_kg", "ground_clearance_mm", "speed_mm_per_s", "steepest_slope_deg", "kerb_mm",
    "safety_factor", "payload_limit_kg", "current_limit_amps", "running_time_hours", "built_bounce_mm",
)  # fmt: skip


def report(results: VehicleResults) -> Report:
    yield Headline(_HEADLINE)
    yield from report_keys(results.asked)
    if any(part.name == "side_plate" and not part.is_made for part in results.assembly.parts):
        yield Note("The side plates are too large for the bed, so they are listed as parts to cut from sheet.")
    yield from _report_body(results.statics)
    yield from _report_drive(results)
    yield from _report_climbing(results)
    yield from report_verdict(results.verdict)
    yield from _report_walker(results)


def _report_walker(results: VehicleResults) -> Report:
    names = {part.name for part in results.assembly.parts}
    for finding in (*map(Note, results.statics.side.planned.notes), *report_in_vehicle(results.walker)):
        if isinstance(finding, Note | Caution):
            yield type(finding)(with_walker_keys(finding.text))
        elif not isinstance(finding, MeshingPair) or {finding.driver, finding.driven} <= names:
            yield finding


def _report_body(statics: Statics) -> Report:
    at, (x, _, z) = statics.layout, statics.inertia.center
    yield nominal(
        {
            "width_mm": at.overall_width,
            "tail_length_mm": at.tail_length,
            "tail_slope_deg": np.degrees(at.slope),
            "ground_clearance_mm": at.ground_clearance,
            "deck_width_mm": at.deck_width,
            "deck_length_mm": at.deck[0],
        }
    )
    yield estimated(
        {
            "mass_kg": statics.inertia.mass,
            "center_of_mass_behind_axle_mm": -x,
            "center_of_mass_height_mm": statics.center_height,
            "center_of_mass_to_right_mm": z,
            "tail_load_percent": 100 * statics.tail_load() / statics.weight,
        }
    )


def _report_drive(results: VehicleResults) -> Report:
    statics, (slopes, speeds) = results.statics, results.speeds_uphill
    yield nominal({"current_limit_amps": statics.power.current_limit, "fuse_amps": statics.power.fuse})
    yield estimated({"speed_mm_per_s": speeds[0], "running_time_hours": statics.running_time})
    limits = {"steepest": slopes[-1], **statics.slopes}
    limits |= {"tail_lift": statics.tail_lift_slope, "side_tipping": statics.side_tipping_slope}
    yield estimated({f"{what}_slope_deg": np.degrees(slope) for what, slope in limits.items()})
    yield Plot("Speed uphill", "slope, °", "speed, mm/s", (Series("speed", np.degrees(slopes), speeds),))


def _report_climbing(results: VehicleResults) -> Report:
    statics, climb, (kerbs, torques) = results.statics, results.verdict.climb, results.kerb_torques
    factors = [place.safety_factor for place in climb.places.values()]
    yield Table("climbing_strength", {"place": list(climb.places), "safety_factor": factors})
    yield nominal({"kerb_mm": statics.kerb})
    yield estimated(
        {
            "kerb_limit_mm": results.kerb_limit,
            "climbing_torque_nm": climb.torque,
            "peak_climbing_torque_nm": climb.peak_torque,
            "peak_shoe_force_n": climb.peak_force,
            "torque_limit_nm": statics.power.torque_limit,
            "breaking_torque_nm": statics.breaking_torque,
            "payload_limit_kg": results.payload_limit,
        }
    )
    yield Note(
        f"The verdict, the safety factor and the payload limit are for firm, even ground with a friction of "
        f"{statics.friction:g}, and for climbing a kerb of {statics.kerb:g} mm squarely at a third of full throttle. "
        "They do not hold among stones, where one that is pinched between two shoes can break a walker, nor for "
        "stairs or for going down a kerb; kshd simulate rates those."
    )
    limits = {"available": climb.available_torque, "breaks a part": statics.breaking_torque}
    series = [Series(label, kerbs, np.full_like(kerbs, value)) for label, value in limits.items()]
    yield Plot("Torque at a kerb", "kerb, mm", "each motor, N·m", (Series("needed", kerbs, torques), *series))


def report_verdict(verdict: Verdict) -> Report:
    """The checks at the kerb, and warnings of tipping and of a jam that would do harm."""
    climb, statics, advice = verdict.climb, verdict.climb.statics, verdict.advice
    power, why = statics.power, min(climb.reaches, key=climb.reaches.__getitem__)
    motor = f"Each motor's at the kerb, against what it gives at a crawl and {power.current_limit:g} A"
    turning = "Each motor's to skid the tail in a turn, against what it gives at the current limit"
    for check in (
        at_most("kerb_reach", statics.kerb, climb.reach, "mm", f"At a higher kerb {why}"),
        at_most("kerb_torque", climb.torque, climb.available_torque, "N·m", motor),
        at_most("steering_torque", statics.steering_torque, power.torque_limit, "N·m", turning),
    ):
        yield check if check.passed else replace(check, detail=f"{check.detail}. {advice}")
    if statics.tips_forward:
        behind = -max(statics.unladen.inertia.center[0], statics.inertia.center[0])
        yield Caution(
            f"The vehicle would tip forward in every step: its centre of mass is {behind:.0f} mm behind the axle, and "
            f"its soles touch the ground up to {statics.side.contact_reach:.0f} mm behind it. {advice}"
        )
    if statics.is_harmed_by_a_jam:
        harm = "break the gears" if power.torque_limit > statics.breaking_torque else "overload the motor"
        limit, safe = (number(torque, "estimated") for torque in (power.torque_limit, statics.safe_jam_torque))
        yield Caution(
            f"A jam would {harm}: at {power.current_limit:g} A a motor gives {limit} N·m, and {safe} N·m is the most "
            f"that is safe. {advice}"
        )
    if statics.skid_share > 1:
        yield Caution(
            f"It cannot turn on the spot: skidding the tail takes {number(statics.skid_share, 'estimated')} times the "
            "soles' grip. It needs a wider chassis, or a shorter or lighter tail."
        )
    if statics.layout.design.loads.kerb is None and not statics.kerb and not advice:
        yield Caution("It is sound on level ground only. For a kerb it needs less load or a stronger walker.")
