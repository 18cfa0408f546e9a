"""How the walker goes as it is printed: its bounce and its speed ripple over an ensemble of builds."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.as_built.joints import walker_joints
from kshd_cad.kinds.walker.as_built.walk import INTERVALS, SPEED_WINDOWS, Bending, Walker, walk
from kshd_cad.kinds.walker.kinematics.linkage import step_angles
from kshd_cad.kinds.walker.kinematics.mechanism import pinion_angles
from kshd_cad.kinds.walker.parts.faces import MountSizes
from kshd_cad.kinds.walker.parts.materials import material_of
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.structure.fit_loads import loaded_fits
from kshd_cad.kinds.walker.structure.frame_compliance import ring_give, shoe_give
from kshd_cad.kinds.walker.structure.infill import printed_loads
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.mechanics.materials import GRAVITY
from kshd_cad.mechanics.monte_carlo import BUILDS, Ensemble
from kshd_cad.mechanics.press_fit import PressFit
from kshd_cad.model.findings import Model, Plot, Series
from kshd_cad.model.wording import number
from kshd_cad.reporting.as_built import percentile, report_causes, report_faults
from kshd_cad.reporting.press_fits import glued_if_crushed

_LEAST_PAYLOAD = 0.01  # of the walker's own weight: any less is rounding
_SHOWN = {"median build": 50, "95th percentile": 95}


def walker_of(sizes: Sizes, stack: Stack, drive: GearPair, loads: Loads, fits: Sequence[PressFit] = ()) -> Walker:
    """What the prediction needs to know of this kit. `fits` are its assembly's press fits."""
    material, angles = partial(material_of, sizes.design), step_angles(INTERVALS + 1)
    ring = ring_give(MountSizes(sizes, stack), material("ring_gear"), angles + np.array([[-np.pi / 2], [np.pi / 2]]))
    bending = Bending(shoe_give(sizes, stack, material("shoe"), loads, angles), ring)
    joints, law = walker_joints(sizes, stack, loads, fits), partial(pinion_angles, drive.curves.law)
    return Walker(sizes.sole, loads, sizes.timing.pair, drive, joints, law, bending)


def _describe_builds(model: Model, walker: Walker, tolerance: float) -> None:
    """Add the walk with print errors of up to `tolerance` mm, and put its figures first among the headlines."""
    ensemble = Ensemble(tolerance, walker.causes)
    walks = walk(walker, ensemble)
    bounce, ripple = walks.bounce, walks.ripple
    figures = {
        "built_bounce_mm": percentile(bounce, 50),
        "built_bounce_p95_mm": percentile(bounce, 95),
        "built_ripple_percent": percentile(ripple, 50),
        "built_ripple_p95_percent": percentile(ripple, 95),
    }
    model.figures.add("estimated", figures)
    model.headline[:0] = figures
    model.add(
        report_faults(
            walks.binds, walks.loses_contact, tolerance, "more drive.backlash, as it takes if that key is left out"
        )
    )
    model.add(report_causes(ensemble, {"bounce_mm": bounce, "ripple_percent": ripple}))
    first, second, third = model.tables["dimensions_that_matter"]["dimension"][:3]
    model.notes.append(
        f"The figures as built are predicted for {BUILDS} builds, with the kit's play and stiffness and errors "
        f"of ±{tolerance:g} mm in its parts; each speed is a mean over 1/{SPEED_WINDOWS} of a step. The nominal ones "
        f"are for perfect parts. The bounce comes most from: {first}; {second}; {third}. The mount is held by all "
        "its chassis bolts, on a flat and stiff chassis."
    )
    heights = _typical(np.degrees(walks.hub_angles), walks.heights, bounce)
    ideal = Series("perfect parts", heights[0].x, walker.sole.hub_height(walks.hub_angles))
    speeds = _typical(np.degrees(walks.speed_angles), 100 * walks.speeds, ripple)
    model.plots += [
        Plot("Hub height as built", "hub angle, °", "height, mm", (*heights, ideal)),
        Plot("Travel speed as built", "hub angle, °", "speed, % of its mean", speeds),
    ]


def describe_walk(model: Model, sizes: Sizes, stack: Stack, drive: GearPair) -> None:
    """Add the walk as built: under the design's loads, and as a range from no payload to one.

    It also gives the assembly's press fits their loads.
    """
    design, tolerance = sizes.design, sizes.design.print.tolerance
    loads = printed_loads(design, model.assembly)
    fits = tuple(map(glued_if_crushed, loaded_fits(sizes, stack, loads, model.assembly.press_fits)))
    model.assembly = replace(model.assembly, press_fits=fits)
    _describe_builds(model, walker_of(sizes, stack, drive, loads, fits), tolerance)

    def bounces(ground: float) -> tuple[float, float]:
        """The median and the 95th percentile with this force on the ground, and a pull in proportion."""
        if ground == loads.ground_reaction:
            return model.figures["built_bounce_mm"], model.figures["built_bounce_p95_mm"]
        other = replace(loads, ground_reaction=ground, drawbar_pull=loads.drawbar_pull * ground / loads.ground_reaction)
        walker = walker_of(sizes, stack, drive, other, fits)
        bounce = walk(walker, Ensemble(tolerance, walker.causes, with_trials=False)).bounce
        return percentile(bounce, 50), percentile(bounce, 95)

    bare = design.changed("loads.ground_reaction", None).changed("loads.payload", 0.0)
    unladen = min(printed_loads(bare, model.assembly).ground_reaction, loads.ground_reaction)
    laden = loads.ground_reaction
    if laden < (1 + _LEAST_PAYLOAD) * unladen:  # the design has no payload, so one that it bears stands in
        unladen, laden = laden, laden + min(laden, GRAVITY * model.figures["payload_limit_kg"])
    figures = {"built_payload_kg": (laden - unladen) / GRAVITY}
    for name, ground in (("unladen", unladen), ("laden", laden)):
        figures[f"built_{name}_bounce_mm"], figures[f"built_{name}_bounce_p95_mm"] = bounces(ground)
    model.figures.add("estimated", figures)
    payload, least, least_p95, most, most_p95 = (number(value, "estimated") for value in figures.values())
    model.notes.append(
        f"As built, the walker bounces {least} mm with no payload and {most} mm with {payload} kg. One build in twenty "
        f"bounces more than {least_p95} and {most_p95} mm."
    )


def _typical(degrees: Array, curves: Array, ranges: Array) -> tuple[Series, ...]:
    """Of the `(rows, samples)` curves, those of the builds whose `ranges` are nearest to the figures reported."""
    builds = {label: np.abs(ranges[:BUILDS] - percentile(ranges, share)).argmin() for label, share in _SHOWN.items()}
    return tuple(Series(label, degrees, curves[build]) for label, build in builds.items())
