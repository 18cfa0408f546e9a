"""What every reader of a drawing gives, and the limits that all of them keep."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
import shapely

from kshd_cad.geometry.plane import Array, Points, xy

MOST_POINTS = 50_000  # as drawn, counting each copy of a group or a block
POINTS_IN_ARC = 12  # that a circle, an ellipse or a lone arc counts as: those of four Bézier curves
MOST_NESTING = 50  # groups, clones or blocks within each other
MOST_PIXELS = 25_000_000
CURVE_TOLERANCE = 1e-4  # of a curve's own size, within which it is followed by chords
DETAIL = 2e-5  # of the drawing's size: finer detail is dropped
GAP = 0.01  # of the drawing's width or height, whichever is greater: loose ends that are nearer are joined
WHOLE_PAGE = 0.95  # of its area: a shape that covers more is the background or a frame
PALEST_TONE = 0.22  # against the paper, that is part of a darker shape; the chequers that stand for nothing are paler
LEAST_EMBLEM = 0.06  # of a pale tile's area: something dark that is smaller marks the tile, and is not the shape
MOST_HOLLOW = 0.6  # of its area: a shape with a larger hole is a line round that hole
LUMINANCE = np.array([0.2125, 0.7154, 0.0721])  # of red, green and blue
_TILE = 0.96  # of the convex hull of itself and itself turned by 180°, that a tile fills
_LARGEST_BORE = 0.25  # of the area of the shape round it
_BORE_OFFSET = 0.1  # of that shape's width: a hole that is not truly round must be this near to its middle
_TRULY_ROUND, _ROUND = 0.95, 0.8  # of the circle round it, that a hole fills
_SQUARE = 0.77  # of a square or keyed hole, that the circle within it fills
_ONE_LOOP = 1.2  # times the way round them: lines that are longer draw more than one hole
_MOST_CROSSINGS = 4 * MOST_POINTS  # pairs of chords whose boxes meet, beyond each chord's own two neighbours
_BATCH = 64  # chords that are tested for crossings at once


class DrawingError(ValueError):
    """The drawing cannot be used. The message is a predicate, which follows the file's name."""


@dataclass
class Sheet:
    """The lines of a drawing, in its own unit, with Y up as they are seen."""

    lines: list[Points] = field(default_factory=list)  # polylines; a closed one repeats its first point
    unit: float | None = None  # in mm, if the drawing states it
    counts_down: bool = False  # its own Y runs down the page, so is minus that of the lines
    solid_area: float = 0.0  # within the rim of the largest dark shape, unless that is a background
    remarks: list[str] = field(default_factory=list)  # what was left out

    def add(self, solid: list[Points], construction: list[Points]) -> None:
        """Construction lines are not part of the shape, unless nothing else is drawn, or only a bore within them."""
        if solid and construction and not _is_only_a_bore(solid, construction):
            self.remarks.append("construction lines")
            construction = []
        self.lines += solid + construction


def _is_only_a_bore(solid: list[Points], construction: list[Points]) -> bool:
    hole = shapely.multipoints(xy(np.concatenate(solid))).convex_hull
    if not hole.area or shapely.MultiLineString([xy(line) for line in solid]).length > _ONE_LOOP * hole.length:
        return False
    merged = shapely.get_parts(shapely.line_merge(shapely.MultiLineString([xy(line) for line in construction])))
    loops = (shapely.Polygon(ring) for ring in merged[shapely.is_ring(merged)])
    rims = (loop for loop in loops if loop.contains(hole) and hole.area < LEAST_EMBLEM * loop.area)
    return any(is_round_bore(hole, rim) and rim.area < WHOLE_PAGE * rim.envelope.area for rim in rims)


def _roundness(hole: shapely.Geometry) -> float:
    return float(hole.area / (np.pi * shapely.minimum_bounding_radius(hole) ** 2))


def is_round_bore(hole: shapely.Geometry, shape: shapely.Geometry) -> bool:
    return 0 < hole.area < _LARGEST_BORE * shape.area and _roundness(hole) > _TRULY_ROUND


def is_bore(hole: shapely.Geometry, shape: shapely.Geometry) -> bool:
    """Whether it looks like a hole for a shaft: round or, near the middle, with a flat, a keyway or a few corners."""
    if not 0 < hole.area < _LARGEST_BORE * shape.area:
        return False
    if hole.centroid.distance(shape.centroid) > _BORE_OFFSET * np.sqrt(shape.area):
        return is_round_bore(hole, shape)
    inscribed = np.pi * shapely.maximum_inscribed_circle(hole).length ** 2
    return bool(
        _roundness(hole) > _ROUND or (hole.area < LEAST_EMBLEM * shape.area and inscribed > _SQUARE * hole.area)
    )


def is_tile(shape: shapely.Geometry) -> bool:
    """Whether it is as plain as the backing of an emblem is: a disc, an oval, a rectangle or a hexagon."""
    corners = shapely.get_coordinates(shape.convex_hull)
    turned = 2 * shapely.get_coordinates(shape.centroid) - corners
    return bool(shape.area > _TILE * shapely.multipoints(np.vstack([corners, turned])).convex_hull.area)


def chords_of(lines: Sequence[shapely.LineString]) -> Array:
    """The x and y of both ends of each straight piece, `(n, 2, 2)`."""
    corners, owners = shapely.get_coordinates(lines, return_index=True)
    return np.stack([corners[:-1], corners[1:]], axis=1)[np.diff(owners) == 0]


def place_text(point: Sequence[float], counts_down: bool) -> str:
    """The x and y of a point of a sheet, in the drawing's own coordinates."""
    x, y = point
    return f"[{round(x, 4):z.5g}, {round(-y if counts_down else y, 4):z.5g}]"


def require_few_points(count: float) -> None:
    if count > MOST_POINTS:
        raise DrawingError(f"has more than {MOST_POINTS} points, which is the limit; simplify it")


def require_shallow(depth: int) -> None:
    if depth > MOST_NESTING:
        raise DrawingError(f"is nested more than {MOST_NESTING} deep, which is the limit, or holds a copy of itself")


def require_untangled(lines: Sequence[shapely.LineString]) -> None:
    """Lines can cross as often as the square of their number, and each crossing is a point to be worked out."""
    chords = shapely.linestrings(chords_of(lines))
    tree, count = shapely.STRtree(chords), -3 * len(chords)
    for first in range(0, len(chords), _BATCH):
        count += tree.query(chords[first : first + _BATCH]).shape[1]
        if count > _MOST_CROSSINGS:
            raise DrawingError("is a tangle of lines that cross each other too often; keep only the shape's outline")
