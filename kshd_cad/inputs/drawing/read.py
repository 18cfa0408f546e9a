"""From a drawing's bytes to its shape."""

from functools import lru_cache
from typing import NamedTuple

import shapely

from kshd_cad._errors import DesignError
from kshd_cad.geometry.plane import Points
from kshd_cad.inputs.drawing.file import PICTURE_FORMATS, DrawingFile
from kshd_cad.inputs.drawing.shape import pick_shape
from kshd_cad.inputs.drawing.sheet import DrawingError, Sheet, place_text


class Drawing(NamedTuple):
    """A drawing's shape, in its own unit, with Y up as it is seen."""

    rim: Points  # (n,): counter-clockwise, and not repeating its first point
    holes: list[shapely.Polygon]  # the largest first
    unit: float | None  # in mm, if the drawing states it
    counts_down: bool  # its own Y runs down the page, so is minus that of the rim
    left_out: list[str]  # the kinds of things in the drawing that are not part of the shape

    def place(self, point: complex) -> str:
        """A point in the drawing's own coordinates, as a design file would give it."""
        return place_text((point.real, point.imag), self.counts_down)


def read_drawing(key: str, file: DrawingFile) -> Drawing:
    """The shape, or a `DesignError` that says why there is not just one. `key` names the drawing in messages."""
    return _read(key, file.suffix, file.data)


@lru_cache(maxsize=1)  # the adviser tries one drawing many times
def _read(key: str, suffix: str, data: bytes) -> Drawing:
    try:
        if not data.strip():
            raise DrawingError("is empty")
        sheet = _sheet(key, suffix, data)
        rim, holes, left_out = pick_shape(sheet)
    except DrawingError as error:
        raise DesignError(key, str(error)) from None
    return Drawing(rim, holes, sheet.unit, sheet.counts_down, left_out)


def _sheet(key: str, suffix: str, data: bytes) -> Sheet:
    """Each reader's library is slow to import, so only the one that is needed is."""
    if suffix == ".svg":
        from kshd_cad.inputs.drawing.svg import read_svg

        return read_svg(data)
    if suffix == ".dxf":
        from kshd_cad.inputs.drawing.dxf import read_dxf

        return read_dxf(data)
    if suffix in PICTURE_FORMATS:
        from kshd_cad.inputs.drawing.picture import read_picture

        return read_picture(data)
    from kshd_cad.inputs.drawing.points import read_points

    return read_points(key, data.decode())
