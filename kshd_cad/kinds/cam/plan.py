"""The choices that can refuse a cam: its roller's path and the surface under it."""

from __future__ import annotations

from contextlib import suppress
from typing import NamedTuple

from kshd_cad._errors import DesignError, Refusal
from kshd_cad.cams.curvature import PolarCurve
from kshd_cad.geometry.plane import Outline
from kshd_cad.kinds.cam.design import LAW_KEYS, Design
from kshd_cad.kinds.cam.lift import Lift, lift_of_design
from kshd_cad.kinds.cam.path import curvature_path, surface
from kshd_cad.kinds.cam.sizing import Size, smallest_size


class Plan(NamedTuple):
    """A cam's curves."""

    given: PolarCurve  # the path of the roller's centre, as the design gives it
    path: PolarCurve  # the same, closed
    outline: Outline  # of the cam
    lift: Lift | None = None  # if the design gives that, and not the curvature
    size: Size | None = None  # if the design leaves it to be found
    notes: tuple[str, ...] = ()


def plan(design: Design) -> Plan:
    """The path of the roller's centre, and the cam's outline under it."""
    curve = design.curve
    name = curve.only_one("curve", *LAW_KEYS)
    if curve.lift_columns and name != "lift_table":
        raise Refusal.proposing("curve.lift_columns", "is for curve.lift_table", None)
    if name in ("curvature", "table"):
        given, path, notes = curvature_path(curve)
        return Plan(given, path, surface(path, curve.roller_radius), notes=tuple(notes))
    lift = lift_of_design(curve)
    if not lift.step:
        return _plan_of_lift(design, lift)
    # No size and no default roller is chosen to suit a step, as the cam would be huge or the roller minute.
    if curve.start_radius:
        with suppress(DesignError):
            return _plan_of_lift(design, lift)
    advice = "mend the row if it is wrong, or else add rows that spread the step over a ramp"
    raise DesignError("curve.lift_table", f"{lift.step}, which the roller cannot follow; {advice}")


def _plan_of_lift(design: Design, lift: Lift) -> Plan:
    size, radius, notes = None, design.curve.start_radius, lift.notes
    if radius is None:
        size = smallest_size(design, lift)
        radius = size.start_radius
    if design.curve.close != "never":
        notes += ("curve.close is unused, as a lift closes by itself.",)
    path = lift.path(radius)
    try:
        return Plan(path, path, surface(path, design.curve.roller_radius), lift, size, notes)
    except Refusal as refusal:
        refusal.proposals.append({"curve.start_radius": None})
        raise
