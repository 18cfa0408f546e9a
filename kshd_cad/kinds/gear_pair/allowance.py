"""Chooses what a design leaves open so that errors in the parts seldom make its teeth bind or lose contact."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from kshd_cad._errors import Refusal
from kshd_cad.kinds.gear_pair.design import POLYGONS, Design
from kshd_cad.kinds.gear_pair.teeth import Teeth
from kshd_cad.reporting.as_built import binds_often, is_often_faulty, needed_backlash

_SHARES = [1.0, 0.5]  # of the backlash that is lacking, to try in turn: teeth that cannot spare it all may spare half
_SHARP_PRESETS = (*POLYGONS, "oval", "nautilus")
_LARGER_MODULES = (2.5, 3.0, 4.0, 5.0)
_STAND_LENGTH = 2.8  # centre distances, about

Cutter = Callable[[Design], Teeth]


def allowing_for_errors(design: Design, cut: Cutter) -> tuple[Design, Teeth]:
    """The design with any backlash and module that it needs filled in, and its teeth."""
    taken, teeth = _freed(design, cut)
    tolerance, gears, bed = design.print.tolerance, design.gears, design.print.bed
    if design.law.preset not in _SHARP_PRESETS or gears.module or gears.center_distance:
        return taken, teeth
    curves = teeth.pair.curves
    for module in _LARGER_MODULES if is_often_faulty(teeth.pair, tolerance) else ():
        if bed and _STAND_LENGTH * curves.center_distance * module / curves.module > max(bed[:2]):
            break
        with suppress(Refusal):
            larger, sound = _freed(design.changed("gears.module", module), cut)
            if not is_often_faulty(sound.pair, tolerance):
                note = f"gears.module is {module:g}, as errors of ±{tolerance:g} mm would upset smaller teeth."
                return larger, replace(sound.noting(note), defaults=sound.defaults | {"gears.module": module})
    return taken, teeth


def _freed(design: Design, cut: Cutter) -> tuple[Design, Teeth]:
    """The design and its teeth, with as much backlash as frees them if it leaves that open and they can spare it."""
    tolerance, is_open = design.print.tolerance, design.gears.backlash is None
    teeth, shares = None, _SHARES
    if not is_open or design.is_machined:
        teeth = cut(design)
    else:
        try:
            teeth = cut(design)
        except Refusal:
            shares = _SHARES[1:]
    freed = teeth = teeth or cut(design.changed("print.tolerance", 0.0))
    for share in shares:
        if not (needed := needed_backlash(freed.pair, tolerance)):
            break
        backlash = needed if freed is not teeth else round(share * needed + (1 - share) * teeth.pair.backlash, 2)
        with suppress(Refusal):
            freed = cut(design.changed("gears.backlash", backlash))
    backlash = freed.pair.backlash
    if not is_open:
        is_cure = freed is not teeth and not binds_often(freed.pair, tolerance)
        return design, replace(teeth, freeing_backlash=backlash if is_cure else None)
    if freed is not teeth:
        freed = freed.noting(f"gears.backlash is {backlash:g} mm, so that the teeth bind less often.")
    return design.changed("gears.backlash", backlash), freed
