"""Reads the data of a round involute gear back from its outline."""

import numpy as np

from kshd_cad.gears.gauging import RoundGear
from kshd_cad.gears.shifted import involute
from kshd_cad.geometry.plane import dot
from kshd_cad.geometry.shape import Prism

_ONE_BASE_CIRCLE = 2e-3  # mm: on a round involute gear, every flank's normals pass the axis at one distance


def read_gear(body: Prism, module: float) -> RoundGear | None:
    """The round spur gear that this body's outline is, if it is one."""
    flanks = [edge for edge in body.outline.edges if edge.role == "flank"]
    if body.bands or not flanks:
        return None
    points, tangents = (np.concatenate([getattr(edge, name) for edge in flanks]) for name in ("points", "tangents"))
    bases = np.abs(dot(points, tangents))
    if np.ptp(bases) > _ONE_BASE_CIRCLE:
        return None
    base, teeth = float(np.median(bases)), sum(edge.role == "tip" for edge in body.outline.edges)
    # A tooth, or a ring's gap, lies between a flank that rises and the next that falls.
    rising = next(number for number, edge in enumerate(flanks) if abs(edge.end) > abs(edge.start))
    falling = next(edge for edge in flanks[rising:] + flanks if abs(edge.end) < abs(edge.start))
    first, last = flanks[rising].end, falling.start
    angle = np.angle(last / first) + sum(involute(np.arccos(base / abs(point))) for point in (first, last))
    (inner, outer), is_ring = body.outline.radii(), body.rim is not None
    return RoundGear(
        teeth=teeth,
        is_ring=is_ring,
        reference_diameter=teeth * module,
        base_diameter=2 * base,
        tip_diameter=2 * (inner if is_ring else outer),
        root_diameter=2 * (outer if is_ring else inner),
        helix_angle=0.0,
        half_angle=float(angle / 2),
        flank=(2 * np.abs(points).min(), 2 * np.abs(points).max()),
    )
