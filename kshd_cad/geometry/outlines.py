"""Everyday outlines, all counter-clockwise: circles, keyed bores and rounded plates. Sizes are in mm."""

from collections.abc import Sequence

import numpy as np

from kshd_cad.geometry.plane import TURN, Edge, Outline, arc, arc_between, closed, polar

Disc = tuple[complex, float]
"""A disc's centre and radius."""

_LEAST_WRAP = 1e-6  # rad: a belt that wraps less of a disc only grazes it
_LEAST_CORNER = 0.02  # rad: a flatter corner is left sharp, as its arc would be a sliver
_MOST_CUT = 0.45  # of a side, that the rounding at each end may take, so that some of the side is left


def circle(diameter: float, center: complex = 0) -> Outline:
    """A whole circle, as one arc that starts on +X."""
    return Outline((arc(center, diameter / 2, 0, TURN),))


def rectangle(width: float, height: float, center: complex = 0) -> Outline:
    """A rectangle whose width lies along X."""
    corners = [(1, -1), (1, 1), (-1, 1), (-1, -1)]
    return closed(center + complex(x * width, y * height) / 2 for x, y in corners)


def hexagon(across_flats: float, center: complex = 0) -> Outline:
    """A regular hexagon with a corner on +X."""
    return closed(center + polar(across_flats / np.sqrt(3), k * np.pi / 3) for k in range(6))


def d_section(diameter: float, flat_depth: float, flat_angle: float = np.pi / 2) -> Outline:
    """A circle with one flat, which faces `flat_angle`."""
    half = np.arccos(1 - 2 * flat_depth / diameter)
    return closed([arc(0, diameter / 2, flat_angle + half, 2 * (np.pi - half))])


def bar(start: complex, end: complex, width: float) -> Outline:
    """A straight bar with round ends."""
    return belt([(start, width / 2), (end, width / 2)])


def belt(discs: Sequence[Disc]) -> Outline:
    """A taut belt round discs that it all touches, listed counter-clockwise."""
    normals = []  # of the straight run from each disc to the next
    for (center, radius), (following, next_radius) in zip(discs, [*discs[1:], discs[0]], strict=True):
        span = following - center
        normals.append(span / abs(span) * np.exp(-1j * np.arccos((radius - next_radius) / abs(span))))
    arcs = []
    for index, (center, radius) in enumerate(discs):
        before, after = normals[index - 1], normals[index]
        turn = np.angle(after / before) % TURN
        if _LEAST_WRAP < turn < TURN - _LEAST_WRAP:
            arcs.append(arc_between(center + radius * before, center + radius * after, turn))
    return closed(arcs)


def rounded(corners: Sequence[complex], radius: float) -> Outline:
    """A polygon with every corner rounded to `radius`, or to less where its sides are short."""
    pieces: list[Edge | complex] = []
    for index, corner in enumerate(corners):
        arriving, leaving = corner - corners[index - 1], corners[(index + 1) % len(corners)] - corner
        turn = float(np.angle(leaving / arriving))
        cut = min(radius * abs(np.tan(turn / 2)), _MOST_CUT * abs(arriving), _MOST_CUT * abs(leaving))
        ends = corner - cut * arriving / abs(arriving), corner + cut * leaving / abs(leaving)
        pieces.append(arc_between(*ends, turn) if abs(turn) > _LEAST_CORNER else corner)
    return closed(pieces)
