"""The choices that can refuse a cam: its roller's path, the surface under it, and how it is held."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from kshd_cad._errors import DesignError, Refusal, rounded
from kshd_cad.cams.curvature import PolarCurve
from kshd_cad.cams.lift import Lift
from kshd_cad.cams.sizing import Size
from kshd_cad.geometry.plane import Outline
from kshd_cad.kinds.cam.design import LAW_KEYS, Design
from kshd_cad.kinds.cam.lift import lift_of_design
from kshd_cad.kinds.cam.mounting import Mounting, mount
from kshd_cad.kinds.cam.path import curvature_path, surface
from kshd_cad.kinds.cam.sizing import size_for
from kshd_cad.making.bores import WIDEST_BORE, next_bore

_SPRING_MARGIN = 1.5  # on the force that just holds the follower on, for friction and vibration
_LEAST_FORCE = 1e-6  # N: a round cam needs no force, but for the rounding in its acceleration


@dataclass(frozen=True, eq=False)
class Curves:
    given: PolarCurve  # the path of the roller's centre, as the design gives it
    path: PolarCurve  # the same, closed
    outline: Outline  # of the cam
    lift: Lift | None  # if the design gives that, and not the curvature
    size: Size | None  # if the design leaves it to be found
    notes: tuple[str, ...]  # on how the law was read


@dataclass(frozen=True, eq=False)
class Plan(Curves):
    design: Design  # with any force and radius that its loads need
    mounting: Mounting
    choices: tuple[str, ...] = ()  # notes on those

    @property
    def throws_follower(self) -> bool:
        """Whether the follower would leave the cam."""
        return self.mounting.holding_force > self.design.loads.follower_force + _LEAST_FORCE

    @property
    def is_weak(self) -> bool:
        return self.mounting.safety_factor < (self.design.loads.safety_factor or 1)


def plan(design: Design) -> Plan:
    """The design's cam. An open force grows to hold the follower on, and an open radius to make room for the bore."""
    first = _as_given(design)
    if first.throws_follower and not design.is_given("loads.follower_force"):
        force = rounded(_SPRING_MARGIN * first.mounting.holding_force, 2)
        note = f"loads.follower_force is {force:g} N, to hold the follower on at {design.loads.speed:g} rpm."
        with suppress(DesignError):
            return _noting(plan(design.changed("loads.follower_force", force)), note)
    if first.is_weak and first.size and first.mounting.bore and design.cam.bore is None:
        bore = first.mounting.bore.size
        while (larger := next_bore(bore)) > bore:
            bore, growth = larger, max(larger / WIDEST_BORE - first.outline.radii()[0], 0)
            radius = float(np.ceil(first.size.start_radius + growth))
            if not _as_given(changed := design.changed("curve.start_radius", radius)).is_weak:
                return _noting(plan(changed), f"start_radius is {radius:g} mm, to make room for that bore.")
    return first


def _noting(chosen: Plan, note: str) -> Plan:
    return replace(chosen, choices=(*chosen.choices, note))


def _as_given(design: Design) -> Plan:
    curves = _curves(design)
    return Plan(**vars(curves), design=design, mounting=mount(design, curves.path, curves.outline))


def _curves(design: Design) -> Curves:
    curve = design.curve
    name = curve.only_one("curve", *LAW_KEYS)
    if curve.lift_columns and name != "lift_table":
        raise Refusal.proposing("curve.lift_columns", "is for curve.lift_table", None)
    if name in ("curvature", "table"):
        given, path, notes = curvature_path(curve)
        return Curves(given, path, surface(path, curve.roller_radius), None, None, tuple(notes))
    lift = lift_of_design(curve)
    if not lift.step:
        return _curves_of_lift(design, lift)
    # No size and no default roller is chosen to suit a step, as the cam would be huge or the roller minute.
    if curve.start_radius:
        with suppress(DesignError):
            return _curves_of_lift(design, lift)
    advice = "mend the row if it is wrong, or else add rows that spread the step over a ramp"
    raise DesignError("curve.lift_table", f"{lift.step}, which the roller cannot follow; {advice}")


def _curves_of_lift(design: Design, lift: Lift) -> Curves:
    size, radius = None, design.curve.start_radius
    if radius is None:
        size = size_for(design, lift)
        radius = size.start_radius
    if lift.lowest <= -radius:
        reason = f"a lift of {lift.lowest:.4g} mm takes the roller's centre past the axis"
        raise Refusal.proposing("curve.start_radius", reason, rounded(-4 * lift.lowest))
    path = lift.path(radius)
    try:
        return Curves(path, path, surface(path, design.curve.roller_radius), lift, size, lift.notes)
    except Refusal as refusal:
        refusal.proposals.append({"curve.start_radius": None})
        raise
