"""A drawing as a design refers to it: loaded, but not yet understood."""

from pathlib import Path, PurePath
from typing import Annotated, Any, NamedTuple

from pydantic import PlainSerializer, PlainValidator, ValidationInfo

from kshd_cad._errors import DesignError
from kshd_cad.inputs.text import read_bytes, read_text

MOST_BYTES = 20_000_000  # leaves room for a photograph that was traced and left in an SVG file
PICTURE_FORMATS = (".png", ".jpg", ".jpeg")
DRAWN_FORMATS = (".svg", ".dxf", *PICTURE_FORMATS)
_UNREAD_FORMATS = (".heic", ".gif", ".bmp", ".webp", ".tif", ".tiff", ".pdf", ".ai", ".eps", ".dwg", ".svgz")
_BUILT_IN = Path(__file__).parent / "shapes"
LISTED = "a list of points"


class DrawingFile(NamedTuple):
    """The content of a drawing. That of a table or of a list of points is UTF-8 text."""

    given: str | list[list[float]]  # as the design has it
    suffix: str
    data: bytes

    @property
    def name(self) -> str:
        return self.given if isinstance(self.given, str) else LISTED


def built_in_shapes() -> dict[str, Path]:
    """The drawings that come with the package, by name."""
    return {path.stem: path for path in sorted(_BUILT_IN.glob("*.svg"))}


def _drawing_file(value: Any, info: ValidationInfo) -> DrawingFile:
    if isinstance(value, DrawingFile):
        return value
    if isinstance(value, list | tuple) and all(map(_is_point, value)):
        points = [[float(x), float(y)] for x, y in value]
        rows = "".join(f"{x:.12f};{y:.12f}\n" for x, y in points + points[:1])
        return DrawingFile(points, ".csv", f"x_mm;y_mm\n{rows}".encode())
    if not isinstance(value, str | PurePath):
        raise ValueError('should be the path of a drawing in quotes, such as "shape.svg", or a list of [x, y] points')
    # Either kind of slash, so that a design moves between systems.
    path = (info.context or {}).get("folder", Path()) / str(value).replace("\\", "/")
    path = built_in_shapes().get(str(value), path)
    suffix = path.suffix.lower()
    if suffix in _UNREAD_FORMATS:
        raise ValueError(f"{suffix} files are not read; save the drawing as SVG, DXF, PNG or JPEG")
    try:
        data = read_bytes(path, MOST_BYTES) if suffix in DRAWN_FORMATS else read_text(path).encode()
    except DesignError as error:
        shapes = "" if suffix else f"; the built-in shapes are {', '.join(built_in_shapes())}"
        raise ValueError(f"{error.key} {error.reason}{shapes}") from None
    return DrawingFile(str(value), suffix, data)


def _is_point(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2 and all(type(each) in (int, float) for each in value)


DrawingPath = Annotated[
    DrawingFile,
    PlainValidator(_drawing_file, json_schema_input_type=str | list[list[float]]),
    PlainSerializer(lambda drawing: drawing.given),
]
