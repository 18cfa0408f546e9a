"""The drive pair, and the choice of what a design leaves open of it, so that errors seldom spoil its mesh."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import product
from typing import Any, TypeVar

import numpy as np

from kshd_cad._errors import DesignError, Refusal, Remedy, rounded
from kshd_cad.gears.backlash import faulty_percents, round_backlash, usual_backlash
from kshd_cad.gears.choosing import cut_sound_pair
from kshd_cad.gears.errors import MeshError
from kshd_cad.gears.form import ToothForm
from kshd_cad.gears.law import MotionLaw
from kshd_cad.gears.pair import GearPair
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN, exact_law
from kshd_cad.kinds.walker.kinematics.linkage import Sole
from kshd_cad.making.processes import process_of

_Made = TypeVar("_Made", bound=tuple[Any, GearPair])

_BACKLASH_MARGIN = 1.2  # on a round pair's, as a walker runs only if both its drive and its timing gears are free
_USUAL_CLEARANCE = 0.25  # modules between a tip and a root
_LEAST_DEEP_CLEARANCE = 0.35  # modules: in a shallower gap the fillets of the root take up what is added
_MOST_DRIVE_CLEARANCE = 0.42  # modules: the hardware leaves room for no deeper roots
_USUAL_DISTANCE = 1.2  # crank offsets from the hub axis to the pinion axis
_USUAL_FACE = 0.24  # crank offsets
_MOST_FAULTY = 3.0  # per cent of builds. A warning starts at 5, but it also counts the faults of the timing gears.
_TEETH = (15, 13, 11)
_DISTANCES = (1, 1.25, 1.5, 1.75)  # times the usual centre distance


def center_distance(design: Design) -> float:
    """From the hub axis to the pinion axis, in mm."""
    return design.drive.center_distance or round(_USUAL_DISTANCE * design.linkage.crank_offset, 6)


def face_width(design: Design) -> float:
    """Of the drive's teeth, in mm."""
    return design.drive.face_width or round(_USUAL_FACE * design.linkage.crank_offset, 1)


@cache
def free_backlash(pressure_angle: float, tolerance: float) -> float:
    """The backlash in mm at which a walker's mesh seldom binds. The pressure angle is in degrees."""
    return round(_BACKLASH_MARGIN * round_backlash(np.radians(pressure_angle), tolerance), 2)


def tooth_form(pressure_angle: float, backlash: float, most_clearance: float = np.inf) -> ToothForm:
    """Errors that take up the `backlash`, in modules, bring a tip about as much nearer to its mate's root."""
    deep = min(max(backlash, _LEAST_DEEP_CLEARANCE), most_clearance)
    clearance = deep if backlash > _USUAL_CLEARANCE else _USUAL_CLEARANCE
    return ToothForm(np.radians(pressure_angle), clearance=clearance)


def pitch_curves(design: Design, sole: Sole) -> PitchCurves:
    """The pitch curves of the pinion and the carrier wheel."""
    teeth = design.drive.pinion_teeth
    if design.drive.method == "circular":
        return PitchCurves(MotionLaw.constant(teeth, STEPS_PER_TURN * teeth), center_distance(design), 1)
    return PitchCurves(exact_law(sole), center_distance(design), teeth)


def drive_pair(design: Design, curves: PitchCurves) -> GearPair:
    """The drive's teeth. Which key is at fault, if they fail, is left to the adviser."""
    drive = design.drive
    backlash = usual_backlash(curves.module) if drive.backlash is None else drive.backlash
    form = tooth_form(drive.pressure_angle, backlash / curves.module, _MOST_DRIVE_CLEARANCE)
    try:
        pair = cut_sound_pair(curves, form, backlash)
    except MeshError as error:
        raise Refusal("drive", str(error), cause=error.cause) from None
    if not drive.strengthen:
        return pair
    from kshd_cad.gears.strengthening import strengthened  # slow to import

    # The exact drive walks at an even speed, so its pinion's torque is nearly even too, whatever the loads.
    return strengthened(pair)


def with_sound_mesh(design: Design, cut: Callable[[Design], _Made]) -> _Made:
    """What `cut` makes of the design, with the best choice for the keys that it leaves open."""
    if not design.drive.strengthen:
        return _best(design, cut)[1]
    choice, _ = _best(design.changed("drive.strengthen", False), cut)  # strengthening takes seconds, so it comes last
    return cut(design.revised(choice))


def _best(design: Design, cut: Callable[[Design], _Made]) -> tuple[Remedy, _Made]:
    """The first choice whose mesh is sound, or else the least spoiled, or else none; and what is made of it."""
    spoiled: list[tuple[float, Remedy, _Made]] = []
    for number, choice in enumerate(_choices(design)):
        try:
            made = cut(design.revised(choice))
        except DesignError as error:
            if number == 0 and error.key != "drive.center_distance":
                if not choice:
                    raise
                spoiled.append((100.0, {}, cut(design)))  # if the usual backlash fails too, the fault is another
            continue
        if (percent := _spoiled_percent(design, made[1])) <= _MOST_FAULTY:
            return choice, made
        spoiled.append((percent, choice, made))
    return min(spoiled, key=lambda each: each[0])[1:] if spoiled else ({}, cut(design))


def _choices(design: Design) -> Iterator[Remedy]:
    """More backlash comes first, then fewer and so larger teeth, and last a larger pair."""
    drive, usual = design.drive, center_distance(design)
    backlash = free_backlash(drive.pressure_angle, design.print.tolerance)
    looser: Remedy = {"drive.backlash": backlash} if drive.backlash is None and backlash > usual_backlash(1) else {}
    distances = _DISTANCES[:1] if design.is_given("drive.center_distance") else _DISTANCES
    counts = [drive.pinion_teeth] if design.is_given("drive.pinion_teeth") else _TEETH
    for factor, teeth in product(distances, counts):
        fewer = {"drive.pinion_teeth": teeth} if teeth != drive.pinion_teeth else {}
        yield looser | fewer | ({"drive.center_distance": rounded(factor * usual)} if factor != 1 else {})


def _spoiled_percent(design: Design, pair: GearPair) -> float:
    """The per cent of builds that bind or that lose contact, whichever is more; all, if the teeth are too fine."""
    if pair.curves.module < process_of(design).least_module:
        return 100.0
    binding, lost = faulty_percents(pair, design.print.tolerance)
    return max(binding, lost) if design.drive.backlash is None else lost  # no other teeth make up for a given backlash
