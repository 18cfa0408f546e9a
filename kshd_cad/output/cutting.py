"""Cutting files: each contour is one closed path of lines and arcs, in the order of cutting."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np

from kshd_cad.geometry.arcs import Contour
from kshd_cad.output.drawings import dxf_text, svg_text

_WIDEST_SVG_ARC = np.radians(100)  # SVG gives no centre, and that of a half circle is lost in rounding
_FIRST_HANDLE, _NEXT_HANDLE = 0x1000, 0x100000  # the entities' numbers lie between these, clear of the frame's
_BOUNDS_SAG = 0.01  # mm to which an SVG's extent is found


def cutting_dxf(contours: Sequence[Contour]) -> str:
    """One closed LWPOLYLINE for each contour."""
    head, owner, tail = _empty_dxf()
    records = []
    for handle, contour in enumerate(contours, _FIRST_HANDLE):
        records.append(
            f"  0\nLWPOLYLINE\n  5\n{handle:X}\n330\n{owner}\n100\nAcDbEntity\n  8\n0\n"
            f"100\nAcDbPolyline\n 90\n{len(contour.corners)}\n 70\n1\n"
        )
        for corner, bulge in zip(contour.corners.tolist(), contour.bulges.tolist(), strict=True):
            records.append(f" 10\n{corner.real:z.6f}\n 20\n{corner.imag:z.6f}\n 42\n{bulge:z.9f}\n")
    return head + "".join(records) + tail


@cache
def _empty_dxf() -> tuple[str, str, str]:
    """The text before the entities, the handle of the space that owns them, and the text after them.

    ezdxf takes longer over this frame than all the rest of a cutting file takes, so it is made only once.
    """
    owners = []

    def reserve_handles(space: Any) -> None:
        owners.append(space.layout_key)
        space.doc.entitydb.handles.reset(f"{_NEXT_HANDLE:X}")

    head, start, tail = dxf_text(reserve_handles).partition("  2\nENTITIES\n")
    return head + start, owners[0], tail


def cutting_svg(contours: Sequence[Contour]) -> str:
    """One closed path for each contour, of the commands M, L, A and Z."""
    return svg_text([_path(contour) for contour in contours], contours[-1].polygon(_BOUNDS_SAG))


def _path(contour: Contour) -> str:
    contour = contour.divided(1 + (np.abs(contour.turns) // _WIDEST_SVG_ARC).astype(int))
    ends = [f"{point.real:z.6f},{-point.imag:z.6f}" for point in np.roll(contour.corners, -1).tolist()]
    commands = [f"M{ends[-1]}"]
    for end, length, turn in zip(ends, contour.lengths.tolist(), contour.turns.tolist(), strict=True):
        if turn:
            radius = length / abs(turn)
            commands.append(f"A{radius:.6f},{radius:.6f} 0 0 {int(turn < 0)} {end}")
        else:
            commands.append(f"L{end}")
    return " ".join([*commands, "Z"])
