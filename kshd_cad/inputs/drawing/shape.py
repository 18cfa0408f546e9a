"""Picks the one shape that a sheet of lines shows.

The lines are joined across small gaps and cut where they cross. Whatever they then enclose is filled, so neither
their order nor their direction matters, and shapes that overlap become one.
"""

import numpy as np
import shapely
from scipy.spatial import cKDTree

from kshd_cad.geometry.plane import Points, xy
from kshd_cad.inputs.drawing.sheet import (
    DETAIL,
    GAP,
    LEAST_EMBLEM,
    MOST_HOLLOW,
    DrawingError,
    Sheet,
    is_bore,
    is_round_bore,
    is_tile,
    place_text,
    require_untangled,
)

_SPECK = 0.02  # of the largest shape's area: anything smaller is no candidate
_PINHOLE = 1e-4  # of the shape's area: a smaller hole is a flaw in the drawing
_ENDS_JOINED = 3  # to each loose end, the nearest first
_RECTANGULAR = 0.99  # of its upright box, that a frame fills
_SHEET_OF_PAPER = 0.95  # of its box, that paper fills which lies askew in a photograph
_SAME_END = 1e-7  # of the drawing's size
_LARGEST_COORDINATE = 1e12
_CLEAR = 1e-4  # of a shape's size: a line that comes nearer to its rim touches it


def pick_shape(sheet: Sheet) -> tuple[Points, list[shapely.Polygon], list[str]]:
    """The shape's rim, counter-clockwise and not repeating its first point; its holes; and what was left out."""
    faces, loose = _faces(sheet)
    loops = _loops(sheet, faces)
    left_out = list(sheet.remarks)
    shapes = _filled(faces)
    while shapes and (framed := _framed(shapes[0], loops, sheet.solid_area, "a frame" in left_out)):
        shapes = framed
        left_out.append("a frame")
    _refuse_open_paths(sheet, loose, shapes[0] if shapes else None)
    if not shapes:
        raise _nothing(sheet)
    candidates = [shape for shape in shapes if shape.area >= _SPECK * shapes[0].area]
    if len(candidates) > 1:
        places = " and ".join(place_text(shape.centroid.coords[0], sheet.counts_down) for shape in candidates[:2])
        raise DrawingError(f"has {len(candidates)} separate shapes, the largest at {places}; keep only one")
    if len(shapes) > 1:
        left_out.append("specks")
    holes = _holes(shapes[0], loops)
    while holes and holes[0].area > MOST_HOLLOW * shapes[0].area:  # the inner edge of a broad line
        holes = _holes(holes[0], loops)
    holes = [hole for hole in holes if hole.area > _PINHOLE * shapes[0].area]
    rim = shapely.get_coordinates(shapely.orient_polygons(shapes[0]).exterior)[:-1] @ [1, 1j]
    return rim, holes, list(dict.fromkeys(left_out))


def _nothing(sheet: Sheet) -> DrawingError:
    if kinds := " and ".join(dict.fromkeys(sheet.remarks)):
        return DrawingError(f"has no closed shape, only {kinds}, which are not read; draw a path")
    return DrawingError("is empty: it shows no shape")


def _faces(sheet: Sheet) -> tuple[list[shapely.Polygon], list[shapely.LineString]]:
    """The areas that the lines enclose, and the paths that enclose nothing."""
    points = np.concatenate([np.empty(0, complex), *sheet.lines])
    if not (np.abs(points) < _LARGEST_COORDINATE).all():
        raise DrawingError("has a coordinate that is not a number, or is far too large")
    if not points.size or not (size := max(np.ptp(points.real), np.ptp(points.imag))):
        raise _nothing(sheet)
    lines = shapely.simplify(
        [shapely.LineString(xy(line)) for line in sheet.lines], DETAIL * size, preserve_topology=False
    )
    require_untangled(lines)
    paths = shapely.get_parts(shapely.line_merge(shapely.node(shapely.multilinestrings(lines))))
    joined = shapely.node(shapely.multilinestrings([*paths, *_bridges(paths, GAP * size)]))
    faces, cuts, dangles, _ = shapely.polygonize_full([joined])
    loose = shapely.line_merge(shapely.multilinestrings(shapely.get_parts([cuts, dangles])))
    return list(shapely.get_parts(faces)), list(shapely.get_parts(loose))


def _bridges(paths: list[shapely.LineString], gap: float) -> list[shapely.LineString]:
    """Lines from each loose end to the nearest others within `gap`."""
    ends = shapely.get_coordinates([shapely.get_point(paths, 0), shapely.get_point(paths, -1)])
    ends, counts = np.unique(ends, axis=0, return_counts=True)
    ends = ends[counts == 1]
    if len(ends) < 2:
        return []
    distances, others = cKDTree(ends).query(ends, range(2, 2 + _ENDS_JOINED), distance_upper_bound=gap)
    rows, columns = np.nonzero(np.isfinite(distances))
    return list(shapely.linestrings(np.stack([ends[rows], ends[others[rows, columns]]], axis=1)))


def _filled(faces: list[shapely.Polygon]) -> list[shapely.Polygon]:
    """The separate shapes that these faces make up, without their holes, the largest first."""
    whole = shapely.union_all(shapely.polygons(shapely.get_exterior_ring(faces))) if faces else None
    return sorted(shapely.get_parts(whole), key=lambda shape: -shape.area)


def _loops(sheet: Sheet, faces: list[shapely.Polygon]) -> list[shapely.Polygon]:
    """The gaps in the faces, and the closed lines as they were drawn, since a centre line may tie one to the rim."""
    grid = _SAME_END * np.abs(np.concatenate(sheet.lines)).max()
    lines = [shapely.linestrings(xy(np.round(line / grid) * grid)) for line in sheet.lines]
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    gaps = [ring for face in faces for ring in face.interiors]
    return [shapely.Polygon(ring) for ring in (*gaps, *merged[shapely.is_ring(merged)])]


def _holes(shape: shapely.Polygon, loops: list[shapely.Polygon]) -> list[shapely.Polygon]:
    """The shapes that lie inside this one and clear of its rim, the largest first."""
    rim, clearance = shape.exterior, _CLEAR * np.sqrt(shape.area)
    shapely.prepare([shape, rim])
    return _filled([loop for loop in loops if shape.contains(loop) and not rim.dwithin(loop.exterior, clearance)])


def _is_rectangle(shape: shapely.Polygon) -> bool:
    return bool(shape.area > _RECTANGULAR * shape.envelope.area)


def _framed(
    shape: shapely.Polygon, loops: list[shapely.Polygon], solid_area: float, is_on_ground: bool
) -> list[shapely.Polygon]:
    """The shapes inside this one if it is a frame.

    That is not dark itself. It is an upright rectangle round something dark or more than bores, or a tile round a dark
    emblem that is no bore. One that `is_on_ground`, within another frame, may lie askew.
    """
    if solid_area > _RECTANGULAR * shape.area or not is_tile(shape):
        return []
    inside = _holes(shape, loops)
    within = [loop for loop in loops if loop.area < _RECTANGULAR * shape.area] if inside else []
    is_dark = any(_RECTANGULAR * loop.area < solid_area < loop.area / _RECTANGULAR for loop in within)
    if _is_rectangle(shape) or (is_on_ground and shape.area > _SHEET_OF_PAPER * shape.oriented_envelope.area):
        return inside if is_dark or not all(is_bore(hole, shape) for hole in inside) else []
    is_emblem = is_dark and solid_area > LEAST_EMBLEM * shape.area
    return inside if is_emblem and not all(is_round_bore(hole, shape) for hole in inside) else []


def _refuse_open_paths(sheet: Sheet, loose: list[shapely.LineString], shape: shapely.Polygon | None) -> None:
    """A path that all but encloses more than the shape does was meant as the shape. So was one inside a frame."""
    if not loose:
        return
    path = max(loose, key=lambda each: each.convex_hull.area)
    if shape is not None and path.convex_hull.area <= shape.area * (_SPECK if _is_rectangle(shape) else 1):
        return
    ends = " and ".join(place_text(path.coords[index], sheet.counts_down) for index in (0, -1))
    raise DrawingError(f"has an open path, with ends at {ends}; close it, as only gaps of {GAP:.0%} are bridged")
