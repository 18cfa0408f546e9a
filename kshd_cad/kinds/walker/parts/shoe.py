"""A shoe, and the soft tread that may be screwed to it. The pin is at their origin, with Y toward the sole."""

import numpy as np
import shapely

from kshd_cad.geometry.frames import bars, frame, hull
from kshd_cad.geometry.plane import Array, Edge, Outline, arc_between, closed, fit
from kshd_cad.geometry.shape import Feature, Prism, cylinder
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER, Sole
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.kit import Kit
from kshd_cad.mechanics.materials import TPU
from kshd_cad.model.part import Part

SPOKES = np.radians([-40.5, -23, 23, 40.5])
"""The hub angles at which the spokes meet the rim.

Two shoes share the load at a hand-over, and the hub would jump up. Toes that stand out beyond their spokes deflect,
and lessen the jump.
"""
SPOKE_FLARE = 2.5  # times its own width, at the rim
_WIDEST_FLARE = np.radians(2.5)  # to each side of a spoke, which keeps the outer ones inside the toes
_BURIED = 0.2  # of the stem's half width: the spokes' root lies so far inside it, clear of its rounded corners
_LUGS = np.radians([-30, -11, 11, 30])
_TREAD_GAP = 0.02  # mm: keeps the facets of tread and rim apart
_SOLE_TOLERANCE = 5e-4  # mm


def sole_edge(sole: Sole, inset: float = 0) -> Edge:
    """From hub angle -45° to 45°: clockwise round the pin."""

    def curve(angles: Array) -> tuple[Array, Array]:
        return sole.profile(angles, inset), np.exp(-1j * angles)

    return fit(curve, -HAND_OVER, HAND_OVER, tolerance=_SOLE_TOLERANCE)


def _band(sole: Sole, outer: float, inner: float, toe_turn: float) -> Outline:
    """Between two insets of the sole. Its toes curl inside the sole's continued curve, so never dig in."""
    outside, inside = sole_edge(sole, outer).reversed(), sole_edge(sole, inner)
    toes = arc_between(outside.end, inside.start, toe_turn), arc_between(inside.end, outside.start, toe_turn)
    return closed([outside, toes[0], inside, toes[1]])


def lugs(sizes: Sizes) -> list[tuple[complex, complex]]:
    """For each of a tread's lugs, its screw and the way to the ground."""
    screws = sizes.sole.profile(_LUGS, sizes.design.shoe.tread + max(sizes.shoe.lug_radius + 1, sizes.shoe.rim / 2))
    return list(zip(screws, 1j * np.exp(-1j * _LUGS), strict=True))


def _tab(center: complex, way: complex, radius: float, reach: float) -> Outline:
    """Round about `center`, and square at `reach` from it."""
    side = 1j * way * radius
    return closed(
        [arc_between(center + side, center - side, np.pi), center - side + reach * way, center + side + reach * way]
    )


def spoke_width(sizes: Sizes) -> float:
    return max(0.5 * sizes.shoe.rim, 1.25 * sizes.process.wall)


def spoke_height(sizes: Sizes, stack: Stack) -> float:
    """A spoke buckles across its width, so a much taller one would be wasted."""
    return min(round(1.4 * spoke_width(sizes), 1), stack.shoe_web)


def spokes(sizes: Sizes) -> list[tuple[complex, float]]:
    """For each spoke, its root on the stem and the hub angle at which it meets the rim.

    Each toe has a spoke from both of the stem's screws, which makes the shoe a truss. Spokes from one root would
    let the whole rim swing round it, and only their bending would hold it.
    """
    first, last = (1j * reach for reach in sizes.leg.lap_bolts)
    return [(first, SPOKES[0]), *((last, angle) for angle in SPOKES), (first, SPOKES[-1])]


def _spoke_outlines(sizes: Sizes, middle: float) -> list[shapely.Polygon]:
    """Bars from the stem that flare out into the rim, whose middle is so far inside the sole."""
    sole, half, pieces = sizes.sole, spoke_width(sizes) / 2, []
    for root, angle in spokes(sizes):
        (end,), (radius,) = sole.profile(np.array([angle]), middle), sole.curvature_radius(np.array([angle])) - middle
        way = (end - root) / abs(end - root)
        throat = end - way * min(sizes.shoe.rim / 2 + 3 * half, abs(end - root) / 2)
        feet = sole.profile(angle + min(SPOKE_FLARE * half / radius, _WIDEST_FLARE) * np.array([-1, 1]), middle)
        pieces += [
            bars([root, end - way * sizes.shoe.rim / 4], half),
            hull([throat + 1j * way * half, throat - 1j * way * half, *feet]),
        ]
    return pieces


def shoe(kit: Kit, sizes: Sizes, stack: Stack) -> Part:
    """It prints on the face that lies on the leg."""
    process, tread, half = kit.process, sizes.design.shoe.tread, sizes.leg.stem_half_width
    inset = tread + _TREAD_GAP if tread else 0
    screws = [1j * reach for reach in sizes.leg.lap_bolts]
    pieces = [bars(screws, (1 - _BURIED) * half, "square"), *_spoke_outlines(sizes, inset + sizes.shoe.rim / 2)]
    added: list[Feature] = [
        Prism(_band(sizes.sole, inset, inset + sizes.shoe.rim, np.pi), 0, sizes.shoe.width),
        frame(pieces, spoke_width(sizes) / 2, spoke_height(sizes, stack)),
        frame([bars(screws, half, "square")], half / 2, stack.shoe_web),
    ]
    removed: list[Feature] = [sizes.peg.socket(stack.shoe_web, at) for at in screws]
    if tread:
        radius, floor = sizes.shoe.lug_radius, sizes.shoe.width - stack.lug
        top = max(sizes.shoe.width, stack.shoe_web) + OVERCUT
        for at, way in lugs(sizes):
            added.append(cylinder(2 * radius, 0, floor, at))
            removed.append(
                Prism(_tab(at, way, process.snug(2 * radius) / 2 + _TREAD_GAP, radius + sizes.shoe.rim), floor, top)
            )
            removed.append(sizes.pin.bore_through(sizes.shoe.width, at))
    description = f"Shoe with a {sizes.design.shoe.profile} sole"
    return kit.part("shoe", description, "#d1495b", added, removed, fits=sizes.peg.socket_fits(screws))


def tread(kit: Kit, sizes: Sizes, stack: Stack) -> Part:
    thickness, radius = sizes.design.shoe.tread, sizes.shoe.lug_radius
    reach = max(radius + 1, sizes.shoe.rim / 2) + thickness / 4
    added = [Prism(_band(sizes.sole, 0, thickness, 0), 0, sizes.shoe.width)]
    added += [Prism(_tab(at, way, radius, reach), 0, stack.lug) for at, way in lugs(sizes)]
    removed = [sizes.pin.bore_through(stack.lug, at) for at, _ in lugs(sizes)]
    return kit.part("tread", "Soft tread; its outer face is the sole", "#33363b", added, removed, material=TPU)
