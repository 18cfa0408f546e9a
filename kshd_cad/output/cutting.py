"""Cutting files: each contour is one closed path of lines and arcs, in the order of cutting."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from kshd_cad.geometry.arcs import Contour
from kshd_cad.geometry.plane import xy
from kshd_cad.output.drawings import dxf_text, svg_text

_WIDEST_SVG_ARC = np.radians(100)  # SVG gives no centre, and that of a half circle is lost in rounding
_BOUNDS_SAG = 0.01  # mm to which an SVG's extent is found


def cutting_dxf(contours: Sequence[Contour]) -> str:
    """One closed LWPOLYLINE for each contour."""

    def draw(space: Any) -> None:
        for contour in contours:
            space.add_lwpolyline(np.column_stack([xy(contour.corners), contour.bulges]).tolist(), "xyb", close=True)

    return dxf_text(draw)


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
