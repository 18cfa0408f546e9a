"""Chooses the reducer's tooth counts and proportions, and checks their gear mesh."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

from kshd_cad._errors import DesignError, Refusal, Remedy
from kshd_cad.gears.backlash import round_backlash
from kshd_cad.gears.checks import TIP_CLEARANCE, rolling_checks
from kshd_cad.gears.eccentric.flanks import Flank, Gearing
from kshd_cad.gears.eccentric.orbit import Orbit, roll_orbit
from kshd_cad.gears.eccentric.proportions import cycloidal_flanks, straight_flanks
from kshd_cad.gears.eccentric.teeth import Teeth
from kshd_cad.kinds.eccentric_reducer.design import MOST_WHEEL_TEETH, Reducer
from kshd_cad.mechanics.limits import Check, at_least

_FORMS = {"cycloidal": cycloidal_flanks, "straight": straight_flanks}
_USUAL_PITCH_DIAMETER, _LEAST_MODULE = 45.0, 1.5  # mm, where the eccentricity is left out
_FEWEST_CHOSEN_TEETH, _MOST_APART = 6, 4  # on the wheel and between the counts, where a ratio is given
_MOST_SECOND_TEETH = 30  # on the wheel of a second choice of counts: more only make the teeth smaller
_STEEPEST_CONTACT = math.acos(0.6)  # the pressure angle of a lobe's first contact, whose lever is 0.6 pitch radii
_LEAST_BACKLASH, _MOST_BACKLASH = 0.05, 0.7  # mm, as room for grease; modules, beyond which too little tooth is left
_RATIO_TOLERANCE = 0.005  # lets 9.33 stand for 28/3
_CUTS, _ROLLS = 150, 3  # how many proportions are drawn, and how many of those rolled, before giving up


def counts_of(reducer: Reducer) -> tuple[int, int]:
    """The teeth of the wheel and of the satellite, as given or from the ratio."""
    wheel, satellite, ratio = reducer.wheel_teeth, reducer.satellite_teeth, reducer.ratio
    if wheel is None:
        if ratio is None:
            reason = "is missing; give it or reducer.ratio"
            raise Refusal("reducer.wheel_teeth", reason, cause="missing", proposals=[{"reducer.wheel_teeth": 15}])
        wheel, usual = _counts_for(abs(ratio), reducer.tooth_form)[0]
        satellite = satellite or usual
    satellite = satellite or wheel + (max(round(wheel / abs(ratio)), 1) if ratio else 1)
    if satellite <= wheel:
        raise DesignError("reducer.satellite_teeth", f"the satellite goes round the wheel, so needs over {wheel} teeth")
    if ratio is not None and abs(wheel / (satellite - wheel) - abs(ratio)) > _RATIO_TOLERANCE:
        reason = f"is {ratio:g}, but {wheel} and {satellite} teeth give {wheel / (satellite - wheel):.4g}"
        proposals: list[Remedy] = [{"reducer.wheel_teeth": None, "reducer.satellite_teeth": None}]
        raise Refusal("reducer.ratio", reason, proposals=proposals)
    return wheel, satellite


def with_each_count(reducer: Reducer) -> list[Reducer]:
    """The reducer, and if only its ratio is given, the same with the next larger counts, which may bear more."""
    if reducer.ratio is None or reducer.wheel_teeth or reducer.satellite_teeth:
        return [reducer]
    second = _counts_for(abs(reducer.ratio), reducer.tooth_form)[1:2]
    return [reducer, *(reducer.changed("wheel_teeth", wheel) for wheel, _ in second if wheel <= _MOST_SECOND_TEETH)]


def _counts_for(ratio: float, form: str) -> list[tuple[int, int]]:
    """The counts that give the ratio, the fewest first. Straight flanks need them at least two apart to run well."""
    fewest_apart = 2 if form == "straight" and 2 * ratio <= MOST_WHEEL_TEETH else 1
    pairs = [(round(ratio * apart), apart) for apart in range(fewest_apart, _MOST_APART + 1)]
    pairs = [(wheel, apart) for wheel, apart in pairs if _FEWEST_CHOSEN_TEETH <= wheel <= MOST_WHEEL_TEETH]
    if counts := [(wheel, wheel + apart) for wheel, apart in pairs if abs(wheel / apart - ratio) <= _RATIO_TOLERANCE]:
        return counts
    near = sorted({round(wheel / apart, 2) for wheel, apart in pairs}, key=lambda each: abs(each - ratio))
    reason = (
        f"no wheel of {_FEWEST_CHOSEN_TEETH} to {MOST_WHEEL_TEETH} teeth gives {ratio:g} in a satellite "
        f"with up to {_MOST_APART} more"
    )
    raise Refusal("reducer.ratio", reason, proposals=[{"reducer.ratio": each} for each in (*near, 3, 9)])


def freeing_backlash(tolerance: float) -> float:
    """The backlash in mm at which few builds bind, with errors of up to `tolerance` mm."""
    return max(round_backlash(_STEEPEST_CONTACT, tolerance), _LEAST_BACKLASH)


def gearing_of(reducer: Reducer, tolerance: float) -> Gearing:
    """The reducer's counts, throw and backlash, with the defaults of the keys that were left out."""
    wheel, satellite = counts_of(reducer)
    module = max(_USUAL_PITCH_DIAMETER / wheel, _LEAST_MODULE)
    gearing = Gearing(wheel, satellite, reducer.eccentricity or round(module * (satellite - wheel) / 2, 2))
    usual = min(freeing_backlash(tolerance), round(_MOST_BACKLASH * gearing.module, 2))
    return replace(gearing, backlash=usual if reducer.backlash is None else reducer.backlash)


def roomy_teeth(gearing: Gearing, form: str, least_root: float) -> Iterator[Teeth]:
    """The proportions that leave the wheel room for its shaft, the best first. There is at least one."""
    roomy = (teeth for teeth in map(Teeth, _flanks(gearing, form)) if teeth.wheel_root >= least_root)
    if (best := next(roomy, None)) is None:
        reason = f"the wheel is too small for its shaft, which needs {2 * least_root:.1f} mm inside the roots"
        raise DesignError("reducer.eccentricity", reason)
    return chain([best], roomy)


def cut_teeth(gearing: Gearing, form: str, least_root: float, wall: float) -> tuple[Teeth, Orbit]:
    """The best proportions that leave the wheel room for its shaft, print, and pass the rolling check."""
    drawn = islice(roomy_teeth(gearing, form, least_root), _CUTS)
    error = DesignError("reducer.eccentricity", "the teeth are thinner than print.min_wall")
    for teeth in islice((teeth for teeth in drawn if teeth.thinnest_wall >= wall), _ROLLS):
        try:
            return teeth, rolled(teeth, form)
        except Refusal as refusal:
            error = refusal
    raise error


def rolled(teeth: Teeth, form: str) -> Orbit:
    """Rolls the teeth through an orbit, and refuses them if they fail a check."""
    orbit = roll_orbit(teeth.gearing, teeth.wheel, teeth.satellite, teeth.module)
    for check in mesh_checks(orbit):
        if not check.passed:
            fault = f"{check.name} is {check.value:.3g}, against a limit of {check.limit:.3g}"
            raise Refusal("reducer", f"these {form} teeth do not roll cleanly: {fault}")
    return orbit


def _flanks(gearing: Gearing, form: str) -> list[Flank]:
    if flanks := _FORMS[form](gearing):
        return flanks
    if _FORMS[form](replace(gearing, backlash=0)):
        raise DesignError("reducer.backlash", f"{gearing.backlash:g} mm of play leaves too little of the teeth")
    counts = f"{gearing.wheel_teeth} and {gearing.satellite_teeth} {form} teeth"
    raise DesignError("reducer.wheel_teeth", f"{counts} cannot stay in contact without undercut or tips that collide")


def mesh_checks(orbit: Orbit) -> list[Check]:
    return [
        *rolling_checks("mesh", orbit.rolled, orbit.gearing.backlash),
        at_least("mesh_tip_clearance", orbit.tip_clearance, TIP_CLEARANCE * orbit.gearing.module, "mm"),
    ]
