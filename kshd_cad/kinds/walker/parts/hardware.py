"""Chooses the sturdiest standard screws, bearings and shafts that a walker has room for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from kshd_cad._errors import DesignError, Refusal
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.linkage import Sole
from kshd_cad.kinds.walker.parts.room import AXLE_STEP, misfit
from kshd_cad.kinds.walker.parts.sizes import ROLES, Sizes, pinion_core_radius, pinion_root_radius
from kshd_cad.making.processes import process_of
from kshd_cad.making.shaft import Shaft
from kshd_cad.making.standards import BEARINGS, THREADS, Bearing, Thread

# Thin bearings leave the most room for the shaft. Each comes with the thickest screw that may run through its shaft.
_SCREWS = {
    "6812": 12, "6810": 12, "6808": 12, "6806": 12, "6805": 8, "6804": 8,
    "6803": 6, "6802": 6, "6801": 5, "6800": 4, "688": 3, "686": 2,
}  # fmt: skip
_HARDWARE_KEYS = (*(f"sizes.{role}_bearing" for role in ROLES), "sizes.screw")
_LEAST_JOURNAL = 2.4  # screw diameters
# Diameters, in crank offsets, beyond which they look out of scale.
_THICKEST_SCREW, _THICKEST_CRANK, _THICKEST_AXLE, _THICKEST_PINION = 0.095, 0.35, 0.5, 0.27
_CHOICES = 4  # of each shaft: when so many thinner ones have no room, a thinner screw is tried


def choose_sizes(design: Design, sole: Sole, curves: PitchCurves) -> Sizes:
    """The sturdiest hardware that suits the linkage's scale and has room."""
    found = DesignError("print.min_wall", "no standard shaft has room for this wall and these gaps")
    for sizes in _candidates(design, sole, curves):
        if (error := misfit(sizes)) is None:
            return sizes
        found = error
    # Hardware that the design asks for is the first suspect.
    if keys := [key for key in _HARDWARE_KEYS if design.is_given(key)]:
        reason = found.reason if found.key in keys else f"with the hardware that is given, {found.reason}"
        proposals = [*({key: None} for key in keys), dict.fromkeys(keys)]
        raise Refusal(found.key if found.key in keys else keys[0], reason, proposals=proposals)
    raise found


def lighter_sizes(sizes: Sizes) -> Sizes | None:
    """The sturdiest hardware with a thinner screw and the same pinion shaft, if any has room."""
    for each in _candidates(sizes.design, sizes.sole, sizes.curves):
        is_lighter = each.thread.diameter < sizes.thread.diameter and each.pinion.bearing == sizes.pinion.bearing
        if is_lighter and not misfit(each):
            return each
    return None


def usual_shafts(design: Design, thickest: float = max(THREADS)) -> list[Shaft]:
    """The sound shafts in thin bearings, largest first. Each has its own screw, or the `thickest` that is allowed."""
    process = process_of(design)
    shafts = (process.shaft(BEARINGS[name], THREADS[int(min(size, thickest))]) for name, size in _SCREWS.items())
    return [shaft for shaft in shafts if shaft.is_sound]


def screws(design: Design) -> list[Thread]:
    """The threads that the design allows, thickest first."""
    if design.sizes.screw:
        return [THREADS[design.sizes.screw]]
    return list(dict.fromkeys(each.thread for each in usual_shafts(design)))


@dataclass(frozen=True)
class Shafts:
    """The shafts that a design allows for each of `ROLES`, with this screw and in a pinion of this root radius."""

    design: Design
    thread: Thread
    root_radius: float

    def every(self, role: str) -> list[Shaft]:
        """Those in any series of bearings, smallest first."""
        if given := self.given(role):
            return given
        bearings = sorted(BEARINGS.values(), key=lambda each: (each.outside, each.width, each.bore))
        found = filter(None, (self._sound(role, bearing) for bearing in bearings))
        if role == "pinion":
            return [each for each in found if self.design.drive.pinion_bore in (None, each.bearing.bore)]
        return [each for each in found if each.bearing.bore >= _LEAST_JOURNAL * self.thread.diameter]

    def usual(self, role: str, least_bore: float) -> list[Shaft]:
        """The one that is given, or else those in thin bearings, largest first."""
        shafts = usual_shafts(self.design, self.thread.diameter)
        return self.given(role) or [
            each for each in shafts if each.thread == self.thread and each.bearing.bore >= least_bore
        ]

    def given(self, role: str) -> list[Shaft]:
        """The one in the bearing that the design gives, if it gives one."""
        key = f"sizes.{role}_bearing"
        if (number := self.design.value(key)) is None:
            return []
        if not (bearing := BEARINGS.get(str(number))):
            raise DesignError(key, f"{number} is not a bearing of the table; use one of {', '.join(sorted(BEARINGS))}")
        if role == "pinion" and self.design.drive.pinion_bore not in (None, bearing.bore):
            reason = f"has a bore of {bearing.bore:g} mm, which is not drive.pinion_bore"
            raise Refusal(key, reason, proposals=[{key: None}, {"drive.pinion_bore": None}])
        # One that is not sound is kept for `misfit` to name, as a thinner screw may suit it.
        return [self._sound(role, bearing) or process_of(self.design).shaft(bearing, self.thread)]

    def _sound(self, role: str, bearing: Bearing) -> Shaft | None:
        """The shaft in this bearing, if it is sound. Only the pinion's may take a thinner screw."""
        process = process_of(self.design)
        shaft = process.shaft(bearing, self.thread)
        if role != "pinion":
            return shaft if shaft.is_sound else None
        in_bore = max((size for name, size in _SCREWS.items() if BEARINGS[name].bore <= bearing.bore), default=0)
        most = min(self.thread.diameter, in_bore, process.pinion_joint(shaft, self.root_radius).thickest_screw)
        shaft = process.shaft(bearing, THREADS[max((size for size in THREADS if size <= most), default=min(THREADS))])
        return shaft if shaft.is_sound and shaft.has_hex else None

    def pinion(self) -> Shaft:
        """The one that was asked for, or the largest in scale that the pinion's root has room for."""
        if given := self.given("pinion"):
            return given[0]
        design, root, joint = self.design, self.root_radius, process_of(self.design).pinion_joint
        usual = (each for each in usual_shafts(design, self.thread.diameter) if each.has_hex)
        choices = {each.bearing.bore: self._sound("pinion", each.bearing) or each for each in usual}
        if (asked := design.drive.pinion_bore) is None:
            in_scale = (
                each for bore, each in choices.items() if bore <= _THICKEST_PINION * design.linkage.crank_offset
            )
            fitting = (each for each in in_scale if pinion_core_radius(joint(each, root)) <= root)
            return next(fitting, choices[min(choices)])
        if asked not in choices:
            too_wide = f"is wider than the pinion's root, {2 * root:.1f} mm"
            fault = too_wide if asked >= 2 * root else "is not a standard shaft"
            raise DesignError("drive.pinion_bore", f"{asked:g} mm {fault}")
        return choices[asked]


def _candidates(design: Design, sole: Sole, curves: PitchCurves) -> Iterator[Sizes]:
    """Sets of hardware, sturdiest first. The lightest also comes with a tight crank and with shortened legs."""
    offset, threads = sole.linkage.crank_offset, screws(design)
    threads = [each for each in threads if each.diameter <= _THICKEST_SCREW * offset] or threads[-1:]
    for thread in threads:
        shafts = Shafts(design, thread, pinion_root_radius(curves))
        if not (pins := shafts.usual("pin", _LEAST_JOURNAL * thread.diameter)):
            continue
        pin = pins[-1]
        cranks, axles = shafts.usual("crank", pin.bearing.bore), shafts.usual("axle", pin.bearing.bore + AXLE_STEP)
        pinion = shafts.pinion()
        for crank in _in_scale(cranks, _THICKEST_CRANK * offset):
            for axle in _in_scale(axles, _THICKEST_AXLE * offset):
                yield (sizes := Sizes(design, sole, curves, pin, crank, axle, pinion))
        if thread == threads[-1] and cranks and axles:
            tight = replace(sizes, is_tight=True)
            yield from (tight, *(replace(each, leg_shortening=each.leg.most_shortening) for each in (sizes, tight)))


def _in_scale(choices: list[Shaft], thickest: float) -> list[Shaft]:
    return [each for each in choices if each.bearing.bore <= thickest][:_CHOICES] or choices[-1:]
