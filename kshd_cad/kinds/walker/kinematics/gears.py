"""The walker's gears: the drive pair, and the train that times the cranks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property, lru_cache

import numpy as np

from kshd_cad._errors import Refusal
from kshd_cad.checks.printing import MODULE_PER_NOZZLE
from kshd_cad.gears.choosing import cut_sound_pair, usual_backlash
from kshd_cad.gears.errors import MeshError
from kshd_cad.gears.form import ToothForm
from kshd_cad.gears.law import MotionLaw
from kshd_cad.gears.pair import GearPair, round_pair
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.gears.stress_estimate import contacts
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN, exact_law
from kshd_cad.kinds.walker.kinematics.linkage import Sole
from kshd_cad.reporting.as_built import round_backlash

RING_RATIO = 3  # turns of a crank against the hub, for each turn of the hub
_CRANK_TEETH = (24, 20, 16)  # multiples of four, so that a gear is in time in each of its places on the ridges
_TIMING_BACKLASH = 1.1  # times a single pair's, because the hub's errors add up in four meshes at once
_BACKLASH_MARGIN = 1.2  # on a round pair's, as a walker runs only if both its drive and its timing gears are free
_USUAL_CLEARANCE = 0.25  # modules between a tip and a root
_LEAST_DEEP_CLEARANCE = 0.35  # modules: in a shallower gap the fillets of the root take up what is added
_MOST_DRIVE_CLEARANCE = 0.42  # modules: the hardware leaves room for no deeper roots
_MOST_TIMING_BACKLASH = 0.55  # modules, which leaves the teeth a tip
_USUAL_DISTANCE = 1.2  # crank offsets from the hub axis to the pinion axis
_TIMING_ANGLE = 25.0  # degrees: the pressure angle of the timing gears


def center_distance(design: Design) -> float:
    """From the hub axis to the pinion axis, in mm."""
    return design.drive.center_distance or round(_USUAL_DISTANCE * design.linkage.crank_offset, 6)


@cache
def free_backlash(pressure_angle: float, tolerance: float) -> float:
    """The backlash in mm at which a walker's mesh seldom binds. The pressure angle is in degrees."""
    return round(_BACKLASH_MARGIN * round_backlash(np.radians(pressure_angle), tolerance), 2)


def _form(pressure_angle: float, backlash: float, most_clearance: float = np.inf) -> ToothForm:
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
    form = _form(drive.pressure_angle, backlash / curves.module, _MOST_DRIVE_CLEARANCE)
    try:
        pair = cut_sound_pair(curves, form, backlash)
    except MeshError as error:
        raise Refusal("drive", str(error), cause=error.cause) from None
    if not drive.strengthen:
        return pair
    from kshd_cad.gears.strengthening import strengthened  # slow to import

    # The exact drive walks at an even speed, so its pinion's torque is nearly even too, whatever the loads.
    return strengthened(pair)


@dataclass(frozen=True)
class TimingTrain:
    """A fixed ring gear, and inside it a gear on each crank with a third as many teeth.

    It turns the cranks as the paper's sun and idlers do. It has one mesh for their two, on crank gears twice as
    large, so the same backlash leaves a crank a quarter of the play.
    """

    crank_offset: float
    teeth: int  # of a crank gear
    backlash: float

    @classmethod
    def of(cls, design: Design) -> TimingTrain:
        """The train with the finest teeth that the design's nozzle can print."""
        offset, least = design.linkage.crank_offset, MODULE_PER_NOZZLE * (design.print.nozzle or 0)
        teeth = next((count for count in _CRANK_TEETH if offset / count >= least), _CRANK_TEETH[-1])
        single = max(usual_backlash(offset / teeth), free_backlash(_TIMING_ANGLE, design.print.tolerance))
        return cls(offset, teeth, round(min(_TIMING_BACKLASH * single, _MOST_TIMING_BACKLASH * offset / teeth), 3))

    @cached_property
    def form(self) -> ToothForm:
        return _form(_TIMING_ANGLE, self.backlash / self.module)

    @property
    def module(self) -> float:
        return self.crank_offset / self.teeth

    @property
    def gear_radius(self) -> float:
        """The pitch radius of a crank gear."""
        return self.crank_offset / 2

    @property
    def ring_radius(self) -> float:
        return RING_RATIO * self.gear_radius

    @property
    def gear_tip_radius(self) -> float:
        return self.gear_radius + self.module

    @property
    def gear_root_radius(self) -> float:
        return self.gear_radius - (1 + self.form.clearance) * self.module

    @property
    def ring_root_radius(self) -> float:
        return self.ring_radius + (1 + self.form.clearance) * self.module

    @property
    def base_radius(self) -> float:
        """The radius of a crank gear's base circle, which is the lever of the force on its flanks."""
        return self.gear_radius * np.cos(self.form.pressure_angle)

    @property
    def curvature(self) -> float:
        """The curvature of both flanks together in 1/mm, at the lowest point where one tooth bears alone."""
        base_pitch = 2 * np.pi * self.base_radius / self.teeth
        gear = np.sqrt(self.gear_tip_radius**2 - self.base_radius**2) - base_pitch
        return 1 / gear - 1 / (gear + self.crank_offset * np.sin(self.form.pressure_angle))

    @property
    def pair(self) -> GearPair:
        """A crank gear in the ring."""
        return _ring_pair(self.teeth, RING_RATIO * self.teeth, self.module, self.form, self.backlash, internal=True)

    @property
    def root_stresses(self) -> dict[str, float]:
        """By gear, the root stress in MPa for 1 N·mm on a crank and 1 mm of face width."""
        return dict(zip(("crank_gear", "ring_gear"), _contacts(self.pair).bending.max(axis=0), strict=True))


_ring_pair, _contacts = lru_cache(maxsize=6)(round_pair), lru_cache(maxsize=6)(contacts)
