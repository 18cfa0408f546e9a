"""The lines of a DXF drawing's model space, as seen from +Z."""

import io
import re
import struct
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import Any

import ezdxf
import numpy as np
from ezdxf import path, recover
from ezdxf.document import Drawing
from ezdxf.entities.layer import Layer
from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Matrix44

from kshd_cad.geometry.plane import Array
from kshd_cad.inputs.drawing.dxf_spline import spline_points
from kshd_cad.inputs.drawing.sheet import (
    CURVE_TOLERANCE,
    MOST_POINTS,
    POINTS_IN_ARC,
    DrawingError,
    Sheet,
    require_few_points,
    require_shallow,
)
from kshd_cad.inputs.text import decode

_BINARY = b"AutoCAD Binary DXF"  # begins a file that is not text
_TAIL = 4096  # bytes at the end of the file, among which its end is marked
_MOST_TAGS = 20 * MOST_POINTS
_X_CODES = (b"10", b"11")  # the group codes that begin a point
_POINTS_IN_COPY = 4  # placing a block costs as much as several points
_BROKEN_LINE = re.compile("dash|dot|cent(er|re)|hidden|phantom")  # some files name a line type and give no pattern
_CONSTRUCTION_LAYER = re.compile(
    r"defpoints|constr|konstruktionslin|cent(er|re)[ _-]?(line|mark)|hilfslin|mittellin|вспомог|осев"
    r"|(?<![^\W_])(dims?|dimensions?)(?![^\W_])|^(cent(er|re)s?|ax[ie]s|оси)$|^(hidden|guide)(s|lines?)?(?![^\W_])"
)
_ARCS = ("ARC", "CIRCLE", "ELLIPSE")
_CURVES = ("LINE", *_ARCS, "SPLINE", "LWPOLYLINE", "POLYLINE", "HATCH")
_LEFT_OUT = {"TEXT": "text", "MTEXT": "text", "IMAGE": "pictures", "DIMENSION": "dimensions"} | dict.fromkeys(
    ("SOLID", "3DFACE", "REGION", "MESH", "3DSOLID"), "faces or solids"
)
# By the value of $INSUNITS: inches, feet, millimetres, centimetres, metres, mils, micrometres and decimetres.
_MILLIMETRES = {1: 25.4, 2: 304.8, 4: 1.0, 5: 10.0, 6: 1000.0, 9: 0.0254, 13: 0.001, 14: 100.0}
_FEWEST_CHORDS = 4  # of each Bézier curve
_FLAT = 1e-3  # of a drawing's extent: one that is thinner lies in a plane
_LEVEL = 0.9999  # the cosine of the greatest tilt of that plane, by which the shape is foreshortened


def read_dxf(data: bytes) -> Sheet:
    """The curves on visible layers, with those of every block in its place. No external reference is followed."""
    sheet = Sheet()
    try:
        document = _loaded(data, sheet)
        _require_few_copies(document)
        lines: dict[bool, list[Array]] = {False: [], True: []}
        for entity, matrix, is_construction in _Walk(document, sheet).placed(document.modelspace(), Matrix44()):
            lines[is_construction] += _polylines(entity, matrix)
        _refuse_a_tilt(lines[False] or lines[True])
    except DrawingError:
        raise
    except (ezdxf.DXFError, ValueError, TypeError, LookupError, ArithmeticError, StopIteration, struct.error) as error:
        raise DrawingError(f"is not a valid DXF file: {str(error)[:100]}") from None
    sheet.add(*([line[:, :2] @ [1, 1j] for line in each] for each in lines.values()))
    if not sheet.lines and any(entity.dxftype() in _CURVES for layout in document.layouts for entity in layout):
        sheet.remarks.append("curves in paper space or on hidden layers")
    return sheet


def _loaded(data: bytes, sheet: Sheet) -> Drawing:
    """The document, and the sheet's unit. Points are counted first, as loading takes longer than a refusal should."""
    if is_binary := data.startswith(_BINARY):
        codes = [b"%d" % tag.code for tag in islice(binary_tags_loader(data), _MOST_TAGS + 1)]
    else:
        if b"\0" in data[:_TAIL]:  # UTF-16, which the library does not read
            data = (decode(data) or "").encode()
        lines = [line.strip() for line in data.removeprefix(BOM_UTF8).lstrip().splitlines()[: 2 * _MOST_TAGS + 2]]
        codes, data = lines[::2], b"\n".join(lines)
    arcs = sum(data.count(b"\n0\n%b\n" % kind.encode()) for kind in _ARCS)
    require_few_points(
        max(sum(map(codes.count, _X_CODES)), arcs * POINTS_IN_ARC, len(codes) * MOST_POINTS / _MOST_TAGS)
    )
    if b"EOF" not in data[-_TAIL:]:
        raise DrawingError("is not a valid DXF file, or is cut short: it does not end with EOF")
    if is_binary:
        document = Drawing.load(binary_tags_loader(data))
    else:
        document, auditor = recover.read(io.BytesIO(data))
        if any(fix.message.startswith("Removed SPLINE") for fix in auditor.fixes):
            sheet.remarks.append("damaged splines")
    if b"$INSUNITS" in data:
        sheet.unit = _MILLIMETRES.get(document.header.get("$INSUNITS", 0))
    return document


def _require_few_copies(document: Drawing) -> None:
    """A block counts as often as it is placed."""

    @cache
    def points(name: str, depth: int) -> int:
        require_shallow(depth)
        count = 0
        entities: Iterable[Any] = document.blocks.get(name, [])
        for entity in entities:
            if entity.dxftype() == "INSERT":
                count += entity.mcount * (_POINTS_IN_COPY + points(entity.dxf.name, depth + 1))
            elif entity.dxftype() in _ARCS:
                count += POINTS_IN_ARC
            elif entity.dxftype() == "SPLINE":
                count += len(entity.control_points) + len(entity.fit_points)
            elif entity.dxftype() == "HATCH":
                count += sum(len(each) for each in path.from_hatch(entity))
            else:
                count += len(entity) if entity.dxftype().endswith("POLYLINE") else 2
            require_few_points(count)
        return count

    points(document.modelspace().block_record.dxf.name, 0)


class _Walk:
    """Goes through entities and the blocks that they insert. Names of layers and line types are in lower case."""

    def __init__(self, document: Drawing, sheet: Sheet) -> None:
        self._sheet = sheet
        self._layers = {layer.dxf.name.lower(): layer for layer in document.layers}
        self._dashed = {each.dxf.name.lower() for each in document.linetypes if len(each.simplified_line_pattern()) > 1}

    def placed(
        self, entities: Iterable[Any], matrix: Matrix44, block_layer: str = "0", block_line_type: str = ""
    ) -> Iterator[tuple[Any, Matrix44, bool]]:
        """Each visible curve, the matrix that puts it in its place, and whether it is a construction line."""
        for entity in entities:
            kind = entity.dxftype()
            if kind in _LEFT_OUT:
                self._sheet.remarks.append(_LEFT_OUT[kind])
            if kind not in (*_CURVES, "INSERT") or entity.dxf.invisible:
                continue
            # What is on layer 0 in a block is on the layer where the block is placed.
            name = block_layer if entity.dxf.layer == "0" else entity.dxf.layer.lower()
            layer = self._layers.get(name) or Layer()
            line_type = entity.dxf.linetype.lower()
            line_type = {"bylayer": layer.dxf.linetype.lower(), "byblock": block_line_type}.get(line_type, line_type)
            if layer.is_frozen() or (layer.is_off() and kind != "INSERT"):
                continue
            if kind != "INSERT":
                is_broken = line_type in self._dashed or bool(_BROKEN_LINE.search(line_type))
                yield entity, matrix, is_broken or not layer.dxf.plot or bool(_CONSTRUCTION_LAYER.search(name))
            elif entity.block() is None or entity.is_xref():
                self._sheet.remarks.append("links to shapes that are not in the file")
            else:
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    yield from self.placed(entity.block(), copy.matrix44() @ matrix, name, line_type)


def _polylines(entity: Any, matrix: Matrix44) -> Iterator[Array]:
    """Each unbroken run `(n, 3)` of a curve, in its place."""
    if entity.dxftype() == "SPLINE":
        rows = np.array(list(matrix.rows()))
        yield spline_points(entity) @ rows[:3, :3] + rows[3, :3]
        return
    if entity.dxftype() == "POLYLINE":
        if not (entity.is_2d_polyline or entity.is_3d_polyline):
            return  # it is a mesh
        # A polyline that was smoothed keeps its former corners among its vertices, but does not show them.
        entity.vertices[:] = [each for each in entity.vertices if not each.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]
    for curve in path.make_path(entity).transform(matrix).sub_paths():
        size = np.ptp(np.array(curve.control_vertices()), axis=0).max() if len(curve) else 0
        if size > 0:
            yield np.array(list(curve.flattening(CURVE_TOLERANCE * size, _FEWEST_CHORDS)))


def _refuse_a_tilt(lines: list[Array]) -> None:
    """A sketch on another plane than XY would be seen foreshortened, or edge on."""
    points = np.concatenate([np.empty((0, 3)), *lines])
    if len(points) < 3 or not np.isfinite(points).all():
        return
    _, (length, width, thickness), directions = np.linalg.svd(points - points.mean(axis=0), full_matrices=False)
    if thickness < _FLAT * length < width and abs(directions[2, 2]) < _LEVEL:
        raise DrawingError("is drawn on a plane that is tilted against XY; export the sketch as seen square on")
