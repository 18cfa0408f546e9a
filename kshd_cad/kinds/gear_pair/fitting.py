"""Cuts teeth on a fitted pitch curve, and makes the curve gentler wherever they fail."""

from contextlib import suppress
from dataclasses import replace
from math import ceil

import numpy as np

from kshd_cad._errors import Refusal, Remedy
from kshd_cad.gears.bends import sharpest_turn, spacings
from kshd_cad.gears.errors import MeshFault
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.gears.rolling import POSES_PER_TOOTH
from kshd_cad.gears.silhouette.likeness import centroid
from kshd_cad.gears.silhouette.shape import Shape
from kshd_cad.kinds.gear_pair.design import OTHER_PRESSURE_ANGLE, Design
from kshd_cad.kinds.gear_pair.law import law_name, own_radius, pitch_curves, refuse_clashes
from kshd_cad.kinds.gear_pair.shapes import drawing_of, drawn_axis, drawn_shape, shape_of_radius
from kshd_cad.kinds.gear_pair.teeth import Teeth, ToothRefusal, cut

_ROUNDS = 10  # after so many, a bend that still fails is a fifth as sharp as at first
_LAST_ROUNDS = 5  # more, for teeth that by then fail over less than a pitch
_CORNER = 0.5  # curvature times module: a pitch radius that bends more has a corner, and a gentler one is kept exact
_CORNER_LENGTH = 1 / 16  # pitches over which that is measured
_LEAST_LIKENESS = 0.85  # to a pitch radius: a curve that is less like it is another law, and not that one rounded
_PRINT_LOSS = 1.5  # tolerances: over the module, it is the contact ratio that errors take from one build in twenty
_MOST_SPARE_RATIO = 0.2  # that is sought against that, however small the teeth are
_SPARE_ROUNDS, _SPARE_COST = 6, 0.05  # the most rounds and the most likeness that are spent on it
_ENOUGH_TEETH = 24  # on the driver, to follow most shapes
_DISAPPOINTMENT = 0.015  # of likeness: a chosen axis about which the teeth cost more is held against the centroid
_LEAST_ROOM = 3  # modules from a drawn hole's centre to the rim, for a bore, a wall and the teeth's roots


def cut_to_drawing(design: Design) -> Teeth:
    """The teeth of a design whose law is an outline or a polygon."""
    law_name(design)  # refuses a second law
    refuse_clashes(design)
    if (hole := drawn_axis(design)) is not None:
        with suppress(Refusal):  # the axis is then chosen, and a warning says so
            if (about_hole := drawn_shape(design, hole)).room > _LEAST_ROOM:
                return _cut_to_shape(design, about_hole)
    first = drawn_shape(design)
    teeth = _cut_to_shape(design, first)
    if design.law.outline and _likeness(teeth) < first.likeness - _DISAPPOINTMENT:
        central = drawn_shape(design, centroid(drawing_of(design.law.outline).rim))
        if central.axis != first.axis and central.likeness > _likeness(teeth):
            with suppress(Refusal):
                return max(teeth, _cut_to_shape(design, central), key=_likeness)
    return teeth


def cut_rounded(design: Design, exact: PitchCurves) -> Teeth | None:
    """Teeth on the design's pitch radius with its corners rounded, or None if rounding is no cure for it."""
    if sharpest_turn(exact, _CORNER_LENGTH) / (np.pi * _CORNER_LENGTH) < _CORNER:
        return None
    try:
        teeth = _cut_to_shape(design, shape_of_radius(design, own_radius(design)[0]))
    except Refusal:
        return None
    return teeth if _likeness(teeth) >= _LEAST_LIKENESS else None


def _likeness(teeth: Teeth) -> float:
    assert teeth.shape
    return teeth.shape.likeness


def _cut_to_shape(design: Design, shape: Shape) -> Teeth:
    """Sound teeth that also stay in contact when they are printed, or else those that come nearest to it."""
    sound = [first := _cut_soundly(design, shape, _ROUNDS)]
    printable = 1 + min(_PRINT_LOSS * design.print.tolerance / first.pair.curves.module, _MOST_SPARE_RATIO)
    with suppress(Refusal):
        for _ in range(_SPARE_ROUNDS):
            last, rolled = sound[-1].shape, sound[-1].pair.rolled
            is_short = rolled.contact_ratios < printable
            if not is_short.any():
                break
            assert last
            teeth = _cut_soundly(design, last.tightened(rolled.driver_angles[is_short]), 1)
            if _likeness(teeth) < _likeness(first) - _SPARE_COST:
                break
            sound.append(teeth)
    return max(sound, key=lambda teeth: teeth.pair.rolled.contact_ratios.min())


def _cut_soundly(design: Design, shape: Shape, rounds: int) -> Teeth:
    """The first teeth that are sound; else the first refusal."""
    refusals = []
    for number in range(1, rounds + _LAST_ROUNDS + 1):
        tried = []
        for curves in spacings(pitch_curves(design, shape)):
            try:
                return replace(cut(design, curves, is_fitted=True), shape=shape)
            except ToothRefusal as refusal:
                if refusal.cause == MeshFault.TIP_FILLET_TOO_LARGE:
                    raise
                tried.append(refusal)
        refusals += tried
        angles = min((refusal.driver_angles for refusal in tried), key=len)
        if number >= rounds and not 0 < len(angles) < POSES_PER_TOOTH:
            break
        shape = shape.tightened(np.array(angles))
    raise _explained(design, refusals[0])


def _explained(design: Design, refusal: Refusal) -> Refusal:
    """The refusal with what shapes usually need, since a fit is so slow that the adviser can try few remedies."""
    gears, reason = design.gears, refusal.reason
    proposals: list[Remedy] = []
    if gears.driver_teeth < _ENOUGH_TEETH:
        reason += f"; most shapes need {_ENOUGH_TEETH} gears.driver_teeth or more"
        factor = ceil(_ENOUGH_TEETH / gears.driver_teeth)
        proposals.append({key: factor * count for key, count in gears.counts.items()})
    if gears.pressure_angle not in (None, OTHER_PRESSURE_ANGLE):
        reason += f"; the fit is made for a gears.pressure_angle near {OTHER_PRESSURE_ANGLE:g}"
    return Refusal(refusal.key, reason, cause=refusal.cause, proposals=proposals)
