"""Reads cutting files back, and measures their paths against the part. docs/shop.md describes both measurements."""

import re
from collections.abc import Sequence

import numpy as np

from kshd_cad.geometry.arcs import Contour, densified, distances
from kshd_cad.geometry.plane import Points
from kshd_cad.model.blank import SAG, Blank

CUT_TOLERANCE = 0.005  # mm
RESOLUTION = 2 * SAG  # mm: both the path and the true curve are measured as polygons
_SHARP = np.radians(20)  # a polygon turns by less at any vertex of a curve with a radius over 0.03 mm
_SHARPEST = np.radians(135)  # the uncut wedge in a corner that turns by more is counted, as it has no bound
_SVG_PATH = re.compile(r' d="M(\S+) ([^"]*) Z"')
_SVG_SEGMENT = re.compile(r"(?:L|A([^,]+),\S+ 0 0 ([01]) )([^,]+),(\S+)")
_DXF_POLYLINE = re.compile(r"\nAcDbPolyline\n 90\n\d+\n 70\n1\n(.*?)  0\n", re.DOTALL)  # the flag 1 closes it
_DXF_VERTEX = re.compile(r" 10\n(.+)\n 20\n(.+)\n(?: 42\n(.+)\n)?")  # a line may have no bulge


def read_svg(text: str) -> list[Contour]:
    """The closed paths of a cutting file."""
    contours = []
    for start, commands in _SVG_PATH.findall(text):
        rows = [(radius or "inf", sweep or "0", x, y) for radius, sweep, x, y in _SVG_SEGMENT.findall(commands)]
        radii, sweeps, x, y = np.array(rows, float).T
        corners = np.conj(np.append(complex(*map(float, start.split(","))), x + 1j * y))
        half_turns = np.arcsin(np.minimum(np.abs(np.diff(corners)) / (2 * radii), 1))
        contours.append(Contour(corners[:-1], np.tan(half_turns / 2) * (1 - 2 * sweeps)))
    return contours


def read_dxf(text: str) -> list[Contour]:
    """The closed polylines of a cutting file."""
    contours = []
    for polyline in _DXF_POLYLINE.findall(text):
        x, y, bulges = np.array([(x, y, bulge or 0) for x, y, bulge in _DXF_VERTEX.findall(polyline)], float).T
        contours.append(Contour(x + 1j * y, bulges))
    return contours


def deviation(readings: Sequence[Sequence[Contour]], blank: Blank, kerf: float) -> float:
    """The most, in mm, by which the paths of any of a part's files and its true curves stray from each other.

    The paths should lie half a kerf outside the blank, and should leave out no place that the cut can reach. The first
    file is measured in both of these ways, and the others against it.
    """
    wanted = [densified(loop) for loop in blank.offset(kerf / 2)]
    if any(len(contours) != len(wanted) for contours in readings):
        return float(np.ptp(wanted[-1].real))  # a contour is missing, which is as bad as the part is wide
    paths = [densified(contour.polygon(SAG)) for contour in readings[0]]
    edges = [densified(loop) for loop in blank.loops] if kerf else wanted
    strays = distances(np.concatenate(paths), edges, kerf / 2 + CUT_TOLERANCE / 2) - kerf / 2
    found = [np.abs(strays).max(), distances(np.concatenate(wanted), paths, CUT_TOLERANCE / 2).max()]
    differences = [
        _difference(ours, theirs) for other in readings[1:] for ours, theirs in zip(readings[0], other, strict=True)
    ]
    # Rounding alone parts two files by less than the resolution; left in, it would make the value follow the formats.
    return float(max(found) + max([0.0, *(each for each in differences if each > RESOLUTION)]))


def _difference(first: Contour, second: Contour) -> float:
    """How far apart two paths lie that start at the same place, however they are divided into segments."""
    ours, theirs = (np.append(0, np.cumsum(each.lengths)) for each in (first, second))
    stations = np.concatenate([ours[:-1], theirs[:-1], (ours[1:] + ours[:-1]) / 2, (theirs[1:] + theirs[:-1]) / 2])
    return float(np.abs(first.at(stations) - second.at(stations)).max())


def uncut(blank: Blank, kerf: float) -> tuple[float, complex]:
    """The most material, in mm, that a cut this wide cannot reach, and where it is left.

    Sharp inside corners do not count, since no cut can make them: they come out round.
    """
    edges = blank.loops
    points = np.concatenate([_clear_of_corners(loop, kerf) for loop in edges])
    paths = [densified(loop) for loop in blank.offset(kerf / 2)]
    depths = distances(points, paths, kerf / 2 + CUT_TOLERANCE) - kerf / 2
    # A small square hole is all corners, so a hole that is lost is looked for by itself.
    for loop in edges:
        gaps = distances(loop, paths, np.inf) - kerf / 2
        if gaps.min() > kerf:
            points, depths = np.append(points, loop[0]), np.append(depths, gaps.min())
    return float(depths.max()), complex(points[depths.argmax()])


def _clear_of_corners(loop: Points, kerf: float) -> Points:
    """Points along a polygon, but for those beside which a sharp inside corner keeps the cut away."""
    points = densified(loop)
    chords = np.roll(points, -1) - points
    turns = -np.angle(chords / np.roll(chords, 1))
    is_clear = np.ones(len(points), bool)
    for corner in np.flatnonzero(turns > _SHARP):
        is_clear &= np.abs(points - points[corner]) > kerf / 2 * np.tan(min(turns[corner], _SHARPEST) / 2)
    return points[is_clear]
