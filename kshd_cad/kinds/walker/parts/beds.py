"""Chooses smaller forms of those parts whose usual ones are too large for the bed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from kshd_cad.geometry.packing import best_fit
from kshd_cad.geometry.shape import Prism
from kshd_cad.kinds.walker.parts.hardware import lighter_sizes
from kshd_cad.kinds.walker.parts.legs import leg_of
from kshd_cad.kinds.walker.parts.mount import Mount
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.making.kit import Kit
from kshd_cad.model.assembly import Part

_HALVINGS = 7  # of the range by which a leg can be shortened, which find the least to a hundredth of it


def fitted_to_bed(sizes: Sizes) -> Sizes:
    """The sizes whose parts fit the bed. The hardware stays the same unless only a thinner screw makes them fit."""
    if not sizes.design.print.bed or sizes.design.is_machined:
        return sizes
    fitted = _in_smaller_forms(sizes)
    if _all_fit(fitted):
        return fitted
    if sizes.design.loads.safety_factor:  # the hardware is sized for the load
        return fitted
    lighter = lighter_sizes(sizes)
    if lighter and _all_fit(lighter := _in_smaller_forms(lighter)):
        return lighter
    return fitted


def _all_fit(sizes: Sizes) -> bool:
    mount = _mount(sizes)
    return all(_fits(sizes, part) for part in (leg_of(mount.kit, sizes, mount.stack), mount.plate, *mount.ring))


def _in_smaller_forms(sizes: Sizes) -> Sizes:
    """The same hardware, with each part in the least changed form that fits, or else in its smallest."""
    if not _fits(sizes, *_mount(sizes).ring):
        sizes = replace(sizes, has_ring_arms=True, is_ring_split=True)
    elif not _fits(sizes, _mount(sizes).plate):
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


def _mount(sizes: Sizes) -> Mount:
    return Mount(sizes, Stack(sizes), Kit(sizes.fits))


def _shortening(sizes: Sizes) -> float:
    def fits(shortening: float) -> bool:
        trial = replace(sizes, leg_shortening=shortening)
        return _fits(trial, leg_of(Kit(trial.fits), trial, Stack(trial)))

    too_little, enough = sizes.leg_shortening, sizes.leg.most_shortening
    if fits(too_little):
        return too_little
    for _ in range(_HALVINGS):
        middle = (too_little + enough) / 2
        too_little, enough = (too_little, middle) if fits(middle) else (middle, enough)
    return enough


def _crank_stub(sizes: Sizes) -> float:
    """Where to part a long crank that is too tall, or 0. The nearer to its arm the joint is, the less it is bent."""
    assert sizes.design.print.bed
    stack = Stack(sizes)
    top, ridges = stack.arm_tops[1], stack.crank_ridges
    excess = top - stack.gears.top + ridges.bearing_depth - sizes.design.print.bed[2]
    if excess <= 0:
        return 0.0
    shortest, longest = stack.arm + sizes.fillet + sizes.wall, top - stack.boss_tops[0] - ridges.depth - sizes.wall
    return float(np.clip(np.ceil(excess + 0.1), shortest, longest))


def _fits(sizes: Sizes, part: Part) -> bool:
    """Whether the part's outline fits the bed. Holes and inner teeth do not matter, so they are never meshed."""
    assert sizes.design.print.bed
    width, depth, _ = sizes.design.print.bed
    bodies = [Prism(each.boundaries[0], 0, 1) if isinstance(each, Prism) else each for each in part.shape.added]
    points = np.concatenate([ring for body in bodies for ring in body.manifold.project().to_polygons()])
    return best_fit(points @ [1, 1j], complex(width, depth))[1] >= 1
