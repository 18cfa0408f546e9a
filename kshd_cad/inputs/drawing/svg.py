"""The edges of what an SVG drawing paints, and the centre lines of its strokes."""

from dataclasses import replace

import numpy as np
import shapely

from kshd_cad.geometry.plane import Array, Points
from kshd_cad.inputs.drawing.paint import Mark, flattened
from kshd_cad.inputs.drawing.sheet import (
    GAP,
    LEAST_EMBLEM,
    LUMINANCE,
    MOST_HOLLOW,
    PALEST_TONE,
    WHOLE_PAGE,
    Sheet,
    is_round_bore,
    is_tile,
)
from kshd_cad.inputs.drawing.svg_marks import painted_marks
from kshd_cad.inputs.drawing.svg_source import prepared

_PIXEL = 25.4 / 96  # mm
_WHITE = np.ones(3)
_FAINTEST = 0.03  # contrast that can be seen
_TINT = 0.1  # contrast: a rectangle with less is a card or a frame, and one with more may be a plate
_OPAQUE = 0.8  # a fill with more opacity hides a line
_PALE = 0.6  # luminance: a tile that is darker is the shape
_ON_TILE = 0.9  # of the area that the rest of the drawing spans, which lies on a background
_DETAILS = 0.25  # of a pale shape's area: dark parts that are smaller are its details
_HAIR = 1e-4  # of the drawing's size: a crack or a sliver that is thinner comes from rounding


def read_svg(data: bytes) -> Sheet:
    """What stands out from the paper, in millimetres if the page's size has a unit, and else in pixels."""
    source = prepared(data)
    sheet = Sheet(unit=1.0 if source.has_unit else None, counts_down=True, remarks=source.left_out)
    scale = _PIXEL if source.has_unit else 1.0
    marks, page = painted_marks(source.text, scale)
    if not marks:  # some CAD programs give a hairline no width at all
        marks, page = painted_marks(source.with_hairlines(), scale)
    marks = _with_bands(marks)
    if source.has_page:
        marks = _on_page(marks, page, sheet)
    page_area = WHOLE_PAGE * page.area if source.has_page else np.inf
    paper = _WHITE
    while len(marks) > 1 and _is_background(marks[0], marks[1:], paper, page_area):
        paper, marks = marks[0].over(paper), marks[1:]
        sheet.remarks.append("a background")
    faces, strokes = flattened(marks), _uncovered_strokes(marks)
    least = _least_contrast(faces + strokes, paper)
    ink = _joined([face.geometry for face in faces if _contrast(face, paper) > least])
    if any(_FAINTEST < _contrast(face, paper) <= least for face in faces):
        sheet.remarks.append("pale parts")
    strokes = [each for each in strokes if _contrast(each, paper) > least]
    # The stroke round a fill that shows would only repeat its edge.
    strokes = [each for each in strokes if not each.fill or _contrast(each.fill, paper) <= least]
    solid = [*shapely.get_rings(ink), *(each.geometry for each in strokes if not each.is_dashed)]
    sheet.add(_polylines(solid), _polylines([each.geometry for each in strokes if each.is_dashed]))
    tinted = [each.fill.geometry for each in strokes if each.fill and _contrast(each.fill, paper) > _TINT]
    for part in (*ink, *shapely.get_parts(tinted)):
        hollow = max((shapely.Polygon(ring).area for ring in part.interiors), default=0)
        if hollow / MOST_HOLLOW < (area := shapely.Polygon(part.exterior).area) < page_area:
            sheet.solid_area = max(sheet.solid_area, area)
    return sheet


def _contrast(mark: Mark, paper: Array) -> float:
    return float(np.abs(mark.over(paper) - paper).max())


def _span(marks: list[Mark]) -> shapely.Geometry:
    return shapely.geometrycollections([mark.geometry for mark in marks]).convex_hull


def _with_bands(marks: list[Mark]) -> list[Mark]:
    """A wide stroke is paint if it swells a fill that shows, or if it is no part of a loop. Else it is an outline."""
    reach = GAP * np.sqrt(_span(marks).area)
    wide = {mark: mark.band for mark in marks if mark.band and mark.width > reach}
    lines = [mark.geometry for mark in marks if mark.width and not mark.is_dashed]
    if not wide:
        return marks
    network = shapely.union_all([*wide.values(), *shapely.buffer(lines, reach, quad_segs=1)])
    insides = shapely.MultiPolygon([(ring, []) for part in shapely.get_parts(network) for ring in part.interiors])
    shapely.prepare(insides)

    def is_paint(mark: Mark) -> bool:
        is_eraser = _contrast(mark, _WHITE) < _FAINTEST and len(marks) > len(lines)
        if is_eraser or (mark.fill and _contrast(mark.fill, _WHITE) > _FAINTEST):
            return True
        return not (mark.geometry.is_closed or insides.dwithin(mark.geometry, mark.width + reach))

    return [mark.as_fill() if mark in wide and is_paint(mark) else mark for mark in marks]


def _on_page(marks: list[Mark], page: shapely.Polygon, sheet: Sheet) -> list[Mark]:
    """Fills end at the page's edge. An outline that runs over it is kept whole, as a cutter would follow it.

    A drawing that misses its page altogether is kept too.
    """
    size = np.sqrt(page.area)
    reach = page.buffer(_HAIR * size, join_style="mitre")
    if reach.covers(_span(marks)) or not page.intersects(_span(marks)):
        return marks
    boxes = shapely.envelope([mark.geometry for mark in marks if mark.width and not mark.is_dashed])
    groups = shapely.get_parts(shapely.union_all(shapely.buffer(boxes, GAP * size / 2, quad_segs=1)))
    outlines = shapely.union_all([page, *groups[shapely.intersects(groups, page)]])
    kept = [mark.within(outlines if mark.width else page) for mark in marks]
    if any(not new.geometry.equals_exact(old.geometry, 0) for old, new in zip(marks, kept, strict=True)):
        sheet.remarks.append("things off the page")
    return [mark for mark in kept if not mark.geometry.is_empty]


def _is_background(mark: Mark, later: list[Mark], paper: Array, page_area: float) -> bool:
    """Whether it is a tile under all the rest, and either fills the page or is pale and bears a dark emblem."""
    if mark.width or not is_tile(mark.geometry):
        return False
    color = mark.over(paper)
    # White on a tile may be a hole in it or the shape, which `pick_shape` tells apart.
    emblems = [each for each in later if _contrast(each, color) > _FAINTEST]
    is_page = mark.geometry.area > page_area
    emblems = [each for each in emblems if _contrast(each, _WHITE) > _FAINTEST or (is_page and each.width)]
    if not is_page and _contrast(mark, paper) > _TINT:
        emblems = [
            each
            for each in emblems
            if not is_round_bore(each.geometry.convex_hull if each.width else each.geometry, mark.geometry)
        ]
    emblems = [each for each in emblems if not (each.fill and each.fill.geometry.equals_exact(mark.geometry, 0))]
    if is_page:
        return bool(emblems)
    tone = min(_contrast(mark, paper), PALEST_TONE)
    emblems = [each for each in emblems if (color - each.over(color)) @ LUMINANCE > tone]
    is_card = tone < _TINT and mark.geometry.area > WHOLE_PAGE * mark.geometry.envelope.area
    is_large = (each.geometry.convex_hull.area > LEAST_EMBLEM * mark.geometry.area for each in emblems)
    if color @ LUMINANCE < _PALE or not (any(is_large) or (is_card and any(not each.width for each in emblems))):
        return False
    span = _span(later)
    return bool((span & mark.geometry).area > _ON_TILE * span.area)


def _uncovered_strokes(marks: list[Mark]) -> list[Mark]:
    """The strokes, but not where a later fill hides their whole width."""
    covers = shapely.STRtree([mark.geometry if not mark.width and mark.opacity > _OPAQUE else None for mark in marks])
    strokes = []
    for number, mark in enumerate(marks):
        if mark.width:
            met = covers.query(mark.geometry, "intersects")
            hidden = shapely.union_all(shapely.buffer(covers.geometries[met[met > number]], -mark.width / 2))
            strokes.append(replace(mark, geometry=mark.geometry - hidden) if hidden else mark)
    return [stroke for stroke in strokes if stroke.geometry]


def _least_contrast(marks: list[Mark], paper: Array) -> float:
    """Beside dark parts, pale ones are paper. If nothing stands out at all, the shape is white on nothing."""
    contrasts = np.array([_contrast(mark, paper) for mark in marks])
    areas = np.array([(mark.geometry.convex_hull if mark.width else mark.geometry).area for mark in marks])
    if not (contrasts > _FAINTEST).any():
        return -1
    dark, seen = (areas[contrasts > least].sum() for least in (PALEST_TONE, _FAINTEST))
    return PALEST_TONE if dark > _DETAILS * seen else _FAINTEST


def _joined(faces: list[shapely.Geometry]) -> Array:
    """The separate polygons that these make up."""
    ink = shapely.union_all(faces)
    if len(faces) > 1:
        hair = _HAIR * np.sqrt(ink.area)
        for distance in (hair, -2 * hair, hair):
            ink = ink.buffer(distance, join_style="mitre", mitre_limit=1 / GAP)
    return shapely.get_parts(ink)


def _polylines(lines: list[shapely.Geometry]) -> list[Points]:
    return [shapely.get_coordinates(part) @ [1, 1j] for line in lines for part in shapely.get_parts(line)]
