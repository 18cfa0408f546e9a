"""A curve through every row of a table that keeps its dwells and does not overshoot."""

from dataclasses import replace
from itertools import pairwise, product

import numpy as np
from scipy.interpolate import CubicHermiteSpline, CubicSpline, PPoly

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.sampled import Function
from kshd_cad.geometry.tables.rows import Rows, resolves

_PADDING = 24  # rows, over which a cubic spline forgets its end
_STEEPEST = 3  # times the chord's slope: with no more at either end, a cubic is monotone
_GAP = 2.5  # times the steps beside it: so long a step may leave out the rows of a held stretch
_TYPED = 1e-3  # rad: a motion table with a coarser last decimal was typed, so three rows in line are meant to be
_POWERS = np.linspace(2, 3, 11)  # of the angle, with which a stroke may leave its dwell
_LEAST_SHARE = 0.05  # of a step: a dwell that runs on for less ends at its row
_RISE_345 = np.array([6, -15, 10])  # the 3-4-5 law's terms, from the fifth power down


def overshoots(curve: Function, rows: Rows, allowed: float) -> bool:
    """Whether the curve leaves a held stretch, or passes the rows on either side of it, by more than is `allowed`."""
    shares = np.linspace(0, 1, 9)[:, None]
    values, changes = curve(rows.angles[:-1] + shares * np.diff(rows.angles)) - rows.values[:-1], np.diff(rows.values)
    beyond = np.abs(values - changes / 2) - np.abs(changes) / 2
    is_resolved = resolves(rows)
    # A parabola rises above two rows by a quarter of their step times the change of its slope, at the most.
    slopes = rows.padded(1).slopes
    beyond -= (is_resolved[1:] & is_resolved[:-1]) * np.abs(slopes[2:] - slopes[:-2]) * np.diff(rows.angles) / 4
    return bool(np.where(held(rows), np.abs(values - shares * changes), beyond).max() > allowed)


def held(rows: Rows) -> Array:
    """For each step from row to row, whether it is part of a dwell, or in a motion of a stretch at a constant ratio."""
    padded = rows.padded(2)
    steps, slopes = np.diff(padded.angles), padded.slopes
    if not rows.is_motion:
        is_resolved = resolves(rows)
        return (rows.slopes == 0) & ~(is_resolved[1:] & is_resolved[:-1])
    changes = np.abs(np.diff(slopes))
    in_line = changes / (1 / steps[1:] + 1 / steps[:-1]) <= (rows.resolution if rows.resolution < _TYPED else 0) + 1e-12
    if not rows.periodic:
        in_line[[0, 1, -2, -1]] = False
    if rows.resolution < _TYPED:  # three rows astride an inflection are in line too, so it takes four
        in_line &= np.append(in_line[1:], False) | np.append(False, in_line[:-1])
    levels_off = (changes[1:-2] <= changes[:-3]) & (changes[2:-1] <= changes[3:])
    is_gap = steps[2:-2] > _GAP * np.maximum(steps[1:-3], steps[3:-1])
    return in_line[1:-2] | in_line[2:-1] | (is_gap & levels_off)


def through_rows(rows: Rows) -> PPoly:
    """A cubic spline that is cut wherever a row's slope must be fixed, for a dwell or against overshoot.

    Between two rows at rest, which give only the corners of a stroke, it is the 3-4-5 law.
    """
    rows = rows if rows.is_motion else _with_whole_dwells(rows)
    count = _PADDING if rows.periodic else 0
    padded = rows.padded(count)
    angles, values, own = padded.angles, padded.values, slice(count, count + len(rows.angles))
    before, after = (np.pad(padded.slopes, ends, "edge") for ends in ((1, 0), (0, 1)))
    is_held = np.pad(held(rows), count, "wrap")
    ends, starts = np.append(False, is_held), np.append(is_held, False)
    reach = _STEEPEST * np.sign(after) * np.minimum(np.abs(before), np.abs(after)) * (before * after > 0)
    is_free = np.append(np.pad(resolves(rows)[:-1], count, "wrap"), False) & (not rows.is_motion)
    lowest, highest = np.where(is_free, -np.inf, np.minimum(reach, 0)), np.where(is_free, np.inf, np.maximum(reach, 0))
    is_fixed = ends | starts | (lowest == highest)
    slopes = np.clip((before * ends + after * starts) / np.maximum(ends.astype(int) + starts, 1), lowest, highest)
    while True:
        for first, last in pairwise(np.union1d(np.flatnonzero(is_fixed), [0, len(angles) - 1])):
            conditions = tuple((1, slopes[row]) if is_fixed[row] else "not-a-knot" for row in (first, last))
            part = slice(first, last + 1)
            if not is_fixed[part].all():
                free = CubicSpline(angles[part], values[part], bc_type=conditions)(angles[part], 1)
                slopes[part] = np.where(is_fixed[part], slopes[part], free)
        is_beyond = (slopes < lowest) | (slopes > highest)
        if not is_beyond.any():
            break
        is_fixed, slopes = is_fixed | is_beyond, np.clip(slopes, lowest, highest)
    terms = np.pad(CubicHermiteSpline(rows.angles, rows.values, slopes[own]).c, ((2, 0), (0, 0)))
    is_stroke = (slopes[own][1:] == 0) & (slopes[own][:-1] == 0)
    law = _RISE_345[:, None] * np.diff(rows.values) / np.diff(rows.angles) ** np.array([[5], [4], [3]])
    terms[:3, is_stroke], terms[3, is_stroke] = law[:, is_stroke], 0
    return PPoly(terms, rows.angles)


def _with_whole_dwells(rows: Rows) -> Rows:
    """With a row where each dwell really ends, if the next three rows show that it runs on past its last one."""
    around, added = rows.padded(3), {}
    for row, way in product(np.flatnonzero(rows.in_dwell), (1, -1)):
        stroke = 3 + row + (way > 0) + way * np.arange(4)
        offsets, heights = (each[stroke[1:]] - each[stroke[0]] for each in (around.angles, around.values))
        if heights[0] == 0 or (np.diff(heights / heights[0]) <= 0).any():
            continue
        # The right root of the heights is a straight line, which starts at the dwell's end.
        roots = np.abs(heights) ** (1 / _POWERS[:, None])
        slopes = np.diff(roots) / np.diff(offsets)
        best = np.abs(slopes[:, 1] / slopes[:, 0] - 1).argmin()
        longer = offsets[0] - roots[best, 0] / slopes[best, 0]
        angle = (around.angles[stroke[0]] + longer - rows.angles[0]) % rows.period + rows.angles[0]
        if longer / offsets[0] > _LEAST_SHARE and (
            rows.periodic or 3 <= stroke.min() < stroke.max() < len(rows.angles) + 3
        ):
            added[angle] = around.values[stroke[0]]
    angles, order = np.unique([*rows.angles, *added], return_index=True)
    return replace(rows, angles=angles, values=np.array([*rows.values, *added.values()])[order])
