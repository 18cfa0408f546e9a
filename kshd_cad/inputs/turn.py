"""Makes a table span one turn: it may stop a step short, and a table of lift may hold one lobe or crank degrees."""

import re
from dataclasses import replace

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.geometry.tables.curve import MOST_ROWS
from kshd_cad.geometry.tables.rows import Rows, scatter_of
from kshd_cad.inputs.table import COARSEST_ROUNDING, AngleTable

_END_SLACK = 0.3  # of a step, by which rounding or scatter may move the last angle
_MOST_SLACK = 0.5  # degrees
_CLOSING_SCATTERS = 6  # standard deviations of a row, by which two rows of one level may differ
_SHORTEST_LOBE = 20  # degrees; a table that spans less is in some other unit
_CRANK = re.compile(r"crank|crk|kurbel|kw\b|(?<![a-z])ca(?![a-z])|коленч|коленвал|пкв", re.IGNORECASE)
# These mean crank degrees unless the heading says that the angle is the cam's.
_CRANK_HINT = re.compile(r"\b[ab][tb]dc\b|\b(against|versus|vs|over)\W+crank", re.IGNORECASE)
_CAM = re.compile(r"cam|nocken|кулач|распред", re.IGNORECASE)


def rows_of(table: AngleTable, periodic: bool) -> Rows:
    """The table of lengths or curvatures in radians. A `periodic` one ends exactly as it starts."""
    values = np.append(table.values[:-1], table.values[0 if periodic else -1])
    return Rows(np.radians(table.degrees), values, table.resolution, periodic)


def leeway_of(table: AngleTable) -> float:
    """By how much two of the table's values may differ, and still stand for the same."""
    scatter = scatter_of(rows_of(table, periodic=False).thinned(MOST_ROWS)).max()
    return max(1.5 * min(table.resolution, COARSEST_ROUNDING), _CLOSING_SCATTERS * scatter)


def _slack(table: AngleTable) -> float:
    return min(_END_SLACK * float(np.median(np.diff(table.degrees))), _MOST_SLACK)


def spanning(key: str, table: AngleTable, degrees: float, advice: str = "") -> AngleTable:
    """The table over exactly these `degrees`, both ends included. Refuses one that misses by more than rounding."""
    span = np.ptp(table.degrees)
    if abs(span - degrees) > _slack(table):
        if abs(span / np.radians(degrees) - 1) < 0.1:
            advice = "; they look like radians, so say (rad) in the header, or give degrees"
        ends = f"{table.degrees[0]:g} to {table.degrees[-1]:g}"
        raise DesignError(key, f"its angles run from {ends} and must span {degrees:g}°, both ends included{advice}")
    return replace(table, degrees=np.append(table.degrees[:-1], table.degrees[0] + degrees))


def require_return(key: str, table: AngleTable) -> None:
    """Refuse a table of lengths over a whole turn whose last row misses its first by more than its scatter."""
    start, end = table.values[0], table.values[-1]
    if start != end and abs(end - start) > leeway_of(table):
        raise DesignError(key, f"does not close: it starts at {start:g} mm and ends, a turn later, at {end:g} mm")


def with_last_row(table: AngleTable) -> AngleTable:
    """The table with its first row again, if it ends just one step short of a turn and leads smoothly back to it."""
    closed = _closed(table)
    steps, changes = np.diff(closed.degrees), np.abs(np.diff(closed.values))
    if abs(steps[-1] - steps[-2]) > 2 * _slack(table) or steps[-1] <= _slack(table):
        return table
    return closed if changes[-1] <= 2 * max(changes[0], changes[-2]) + leeway_of(table) else table


def _closed(table: AngleTable) -> AngleTable:
    degrees, values = np.append(table.degrees, table.degrees[0] + 360), np.append(table.values, table.values[0])
    return replace(table, degrees=degrees, values=values)


def cam_turn(key: str, table: AngleTable) -> AngleTable:
    """A table of lift over one whole turn of the cam."""
    span, step = np.ptp(table.degrees), np.median(np.diff(table.degrees))
    is_turn = -step - _slack(table) <= span - 360 <= _slack(table)
    is_cycle = -step - _slack(table) <= span - 720 <= _slack(table)
    says_cam = _CAM.search(table.angle_heading)
    is_hinted = _CRANK_HINT.search(f"{table.title}\n{table.angle_heading}")
    says_crank = _CRANK.search(table.angle_heading) or (is_hinted and not says_cam)
    if is_turn and says_crank:
        note = (
            "The table's crank degrees span 360°, and were read as one turn of the cam. If the cam turns at half the "
            "crank's speed, halve them."
        )
        table = replace(table, notes=(*table.notes, note))
    elif not is_turn and (says_crank or (is_cycle and not says_cam)):
        note = "The table's angles were read as crank degrees, of which 720 make one turn of the cam."
        table = replace(table, degrees=table.degrees / 2, notes=(*table.notes, note))
    table = with_last_row(table)
    if _SHORTEST_LOBE < np.ptp(table.degrees) < 360 - _slack(table) and _is_lobe(table):
        note = (
            f"The table holds the lobe from {table.degrees[0]:g}° to {table.degrees[-1]:g}° of the cam's turn, "
            "and the rest is base circle."
        )
        table = _with_base_circle(replace(table, notes=(*table.notes, note)))
    advice = "; a lobe alone must start and end on the base circle, and crank degrees need 'crank' in the header"
    table = spanning(key, table, 360, advice)
    require_return(key, table)
    return table


def _is_lobe(table: AngleTable) -> bool:
    """Whether the table starts and ends at its lowest lift."""
    return bool(table.values[[0, -1]].max() - table.values.min() <= leeway_of(table))


def _with_base_circle(table: AngleTable) -> AngleTable:
    """The lobe, with level rows at its own spacing for the rest of the turn."""
    gap = 360 - np.ptp(table.degrees)
    count = int(np.clip(gap / np.median(np.diff(table.degrees)), 1, MOST_ROWS))
    degrees = np.append(table.degrees, table.degrees[-1] + gap * np.arange(1, count + 1) / count)
    return replace(table, degrees=degrees, values=np.append(table.values, np.full(count, table.values[0])))
