"""Chooses smaller forms of those parts whose usual ones are too large for the bed."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kshd_cad.geometry.packing import best_fit
from kshd_cad.geometry.shape import Prism
from kshd_cad.kinds.walker.parts.hardware import lighter_sizes
from kshd_cad.kinds.walker.parts.legs import leg_part
from kshd_cad.kinds.walker.parts.mount import mount_plate
from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.kinds.walker.parts.ring import ring_parts
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.making.kit import Kit
from kshd_cad.model.part import Part

_SPARE = 0.02  # mm beyond the root that is found, so that a shortened leg is on the side that fits


def fitted_to_bed(sizes: Sizes) -> Sizes:
    """The sizes whose parts fit the bed. The hardware stays the same unless only a thinner screw makes them fit."""
    if not sizes.process.bed:
        return sizes
    fitted = _in_smaller_forms(sizes)
    if _all_fit(fitted) or sizes.design.loads.safety_factor:  # its hardware is then sized for the load
        return fitted
    lighter = lighter_sizes(sizes)
    return lighter if lighter and _all_fit(lighter := _in_smaller_forms(lighter)) else fitted


def _all_fit(sizes: Sizes) -> bool:
    return all(_scale(sizes, parts) >= 1 for parts in (_leg, _mount, ring_parts))


def _in_smaller_forms(sizes: Sizes) -> Sizes:
    """The same hardware, with each part in the least changed form that fits, or else in its smallest."""
    if _scale(sizes, ring_parts) < 1:
        sizes = replace(sizes, has_ring_arms=True, is_ring_split=True)
    elif _scale(sizes, _mount) < 1:
        sizes = replace(sizes, has_ring_arms=True)
    sizes = replace(sizes, leg_shortening=_shortening(sizes))
    return replace(sizes, crank_stub=_crank_stub(sizes))


def bed_notes(usual: Sizes, sizes: Sizes) -> list[str]:
    """What was changed from the `usual` sizes for the bed."""
    changes = []
    if sizes.thread != usual.thread:
        changes.append(f"the screws are {sizes.thread.name} instead of {usual.thread.name}, with bearings to suit")
    if sizes.crank_stub:
        changes.append("each long crank is made in two pieces")
    if (shortening := sizes.leg_shortening - usual.leg_shortening) > 0:
        changes.append(f"each leg is {2 * shortening:.1f} mm shorter, with its shoes screwed on further in")
    if sizes.has_ring_arms:
        changes.append("the ring gear stands on four arms that are screwed to the mount")
    if sizes.is_ring_split:
        changes.append("the ring gear is made in four segments")
    if not changes:
        return []
    return [f"For print.bed, {'; '.join(changes)}. The figures allow for this; a larger bed gives a stiffer walker."]


def _shortening(sizes: Sizes) -> float:
    """The least by which a leg must be shortened at each end, or else the most by which it can be."""

    def surplus(shortening: float) -> float:
        return _scale(replace(sizes, leg_shortening=shortening), _leg) - 1

    least, most = sizes.leg_shortening, sizes.leg.most_shortening
    if surplus(least) >= 0:
        return least
    if surplus(most) < 0:
        return most
    from scipy.optimize import brentq  # slow to import, and most legs fit

    return min(brentq(surplus, least, most, xtol=_SPARE / 2) + _SPARE, most)


def _crank_stub(sizes: Sizes) -> float:
    """Where to part a long crank that is too tall, or 0. The nearer to its arm the joint is, the less it is bent."""
    assert sizes.process.bed
    stack = Stack(sizes)
    top, ridges = stack.arm_tops[1], stack.crank_ridges
    excess = top - stack.gears.top + ridges.bearing_depth - sizes.process.bed[2]
    if excess <= 0:
        return 0.0
    shortest, longest = stack.arm + sizes.fillet + sizes.wall, top - stack.boss_tops[0] - ridges.depth - sizes.wall
    return float(np.clip(np.ceil(excess + 0.1), shortest, longest))


def _leg(kit: Kit, sizes: Sizes, stack: Stack) -> list[Part]:
    return [leg_part(kit, sizes, stack)]


def _mount(kit: Kit, sizes: Sizes, stack: Stack) -> list[Part]:
    return [mount_plate(kit, MountSizes(sizes, stack))]


def _scale(sizes: Sizes, draw: Callable[[Kit, Sizes, Stack], list[Part]]) -> float:
    """The largest scale at which each of these parts fits the bed. Only their outlines are meshed."""
    assert sizes.process.bed
    bed, scales = complex(*sizes.process.bed[:2]), []
    for part in draw(Kit(sizes.process), sizes, Stack(sizes)):
        bodies = [Prism(each.boundaries[0], 0, 1) if isinstance(each, Prism) else each for each in part.shape.added]
        points = np.concatenate([ring for body in bodies for ring in body.manifold.project().to_polygons()])
        scales.append(best_fit(points @ [1, 1j], bed)[1])
    return min(scales)
