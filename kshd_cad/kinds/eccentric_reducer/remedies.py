"""What may be tried when a reducer is refused."""

from kshd_cad._errors import Remedy
from kshd_cad.advice.adviser import USUAL_FITS, Remedies, Trial, rescaled, values
from kshd_cad.advice.uprating import rounded_down
from kshd_cad.gears.backlash import smaller_backlashes
from kshd_cad.kinds.eccentric_reducer.design import Design
from kshd_cad.kinds.eccentric_reducer.plan import FEWEST_GUIDES
from kshd_cad.kinds.eccentric_reducer.teeth import freeing_backlash, gearing_of
from kshd_cad.mechanics.limits import Check

_MOST_MULTIPLIED_TEETH = 100
_MOST_ROLLED_TEETH = 60  # larger gears are rolled over only some of their pitches
_SEARCHED_GEARS = 5  # a search for a diameter takes about as long as cutting so many


def _other_throws(design: Design) -> list[Remedy]:
    key = "reducer.eccentricity"
    return rescaled(design.completed({key: gearing_of(design.reducer, design.print.tolerance).eccentricity}), key)


def _usual_throw(design: Design) -> list[Remedy]:
    gearing = gearing_of(design.reducer.changed("eccentricity", None), design.print.tolerance)
    return [{"reducer.eccentricity": gearing.eccentricity}]


def _less_backlash(design: Design) -> list[Remedy]:
    gearing = gearing_of(design.reducer, design.print.tolerance)
    smaller = [freeing_backlash(design.print.tolerance), *smaller_backlashes(gearing.backlash, gearing.module)]
    return [{"reducer.backlash": each} for each in smaller if each < gearing.backlash]


def _one_tooth_more(design: Design) -> list[Remedy]:
    wheel = design.reducer.wheel_teeth
    return [{"reducer.satellite_teeth": wheel + 1 if wheel else None}]


def _multiplied_teeth(design: Design) -> list[Remedy]:
    """More teeth in the same ratio. They are smaller at the same throw, so the usual one is tried too."""
    gearing = gearing_of(design.reducer, design.print.tolerance)
    return [
        {"reducer.wheel_teeth": wheel, "reducer.satellite_teeth": gearing.satellite_teeth * factor} | throw
        for factor in (2, 3)
        for throw in ({}, {"reducer.eccentricity": None})
        if (wheel := gearing.wheel_teeth * factor) <= _MOST_MULTIPLIED_TEETH
    ]


def _cures(design: Design, check: Check) -> list[Remedy]:
    if check.name not in ("safety_factor", "tooth_contact_stress", "guide_contact_stress"):
        return []
    lighter = rounded_down(design.loads.output_torque * min(check.value / check.limit, check.limit / check.value) ** 2)
    return [{"reducer.face_width": 2 * design.reducer.face_width}, {"loads.output_torque": lighter}]


def _teeth_to_cut(design: Design) -> int:
    reducer = design.reducer
    teeth = min(reducer.wheel_teeth or round(abs(reducer.ratio or 0)), _MOST_ROLLED_TEETH)
    return teeth * (_SEARCHED_GEARS if reducer.outside_diameter else 1)


_USUAL_GEARS = Trial(
    lambda _: [{"reducer.wheel_teeth": 15, "reducer.satellite_teeth": 16, "reducer.eccentricity": 1.5}]
)
REMEDIES = Remedies(
    trials={
        "print.min_wall": [values("print.min_wall", 1.2), USUAL_FITS],
        "reducer.eccentricity": [Trial(_usual_throw), Trial(_other_throws), _USUAL_GEARS],
        "reducer": [Trial(_less_backlash), Trial(_usual_throw), Trial(_multiplied_teeth), _USUAL_GEARS],
        "reducer.wheel_teeth": [
            Trial(_multiplied_teeth),
            values("reducer.tooth_form", "cycloidal"),
            Trial(_less_backlash),
            _USUAL_GEARS,
        ],
        "reducer.satellite_teeth": [Trial(_one_tooth_more)],
        "reducer.guide_count": [values("reducer.guide_count", FEWEST_GUIDES)],
        "reducer.guides": [Trial(_other_throws), values("reducer.guides", "rollers")],
        "reducer.backlash": [Trial(_less_backlash), Trial(_other_throws)],
        "reducer.face_width": [values("reducer.face_width", 10, 15, 20)],
        "loads.tooth_friction": [values("loads.tooth_friction", 0.1, 0.05)],
    },
    adjustable=("reducer.eccentricity", "reducer.backlash", "reducer.face_width"),
    requirements=("reducer.ratio", "reducer.*_teeth", "reducer.outside_diameter"),
    figures=lambda design: {"the ratio is then {}": 1 / gearing_of(design.reducer, design.print.tolerance).lag},
    cures=_cures,
    teeth=_teeth_to_cut,
    slow_causes=("reducer", "reducer.outside_diameter", "loads.output_torque"),
)
