"""The edges of what is dark, or not transparent, in a PNG or JPEG picture."""

import io
import warnings

import numpy as np
import shapely
from contourpy import contour_generator
from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError
from scipy import ndimage
from scipy.interpolate import griddata

from kshd_cad.geometry.plane import Array
from kshd_cad.inputs.drawing.sheet import (
    LEAST_EMBLEM,
    LUMINANCE,
    MOST_HOLLOW,
    MOST_PIXELS,
    PALEST_TONE,
    WHOLE_PAGE,
    DrawingError,
    Sheet,
    is_round_bore,
    is_tile,
    require_few_points,
)

_TRACED_PIXELS = 1_500_000  # a larger picture is reduced to about this many, which is finer than any teeth follow
_LEAST_CONTRAST = 0.1  # between ink and paper, where 1 is black on white
_TONES = 50  # from white to black, that are told apart
_TONE_SHARE = 0.002  # of the picture, that a tone must cover evenly
_CARD = 0.95  # of its upright box, that a rectangle fills
_DARKEST_TILE = 0.6  # of ink: a tile that is darker is the shape
_MOST_WHITE = 0.25  # of a shape on a transparent ground: more white is one of its colours
_BLUR = 0.7  # pixels: smooths the steps of a hard edge, and spares a line that is one pixel wide
_LIGHT_CELLS = 160  # along the picture, in which the lighting is measured
_SHADING = 0.06  # of the brightness: a greater change from cell to cell is an edge
_EVEN_LIGHT = 0.08  # of white: paper whose brightness varies less round the picture's margin is evenly lit
_MARGIN = 0.1  # of the picture's width and height
_QUARTER_TURNS = range(5, 9)  # the Exif orientations that swap width and height


def read_picture(data: bytes) -> Sheet:
    """The contours halfway between ink and paper, in pixel widths. A resolution is too seldom meant as a size."""
    limit = f"the limit is {MOST_PIXELS // 10**6} million"
    try:
        with warnings.catch_warnings(action="ignore", category=Image.DecompressionBombWarning):
            picture = Image.open(io.BytesIO(data), formats=["PNG", "JPEG"])
        if picture.width * picture.height > MOST_PIXELS:
            raise DrawingError(f"has {picture.width} × {picture.height} pixels, and {limit}")
        factor = int(np.ceil(np.sqrt(picture.width * picture.height / _TRACED_PIXELS)))
        pixel = factor * np.array([1, -_pixel_height(picture)])
        ink = _ink(picture, factor)
    except DrawingError:
        raise
    except Image.DecompressionBombError:
        raise DrawingError(f"has too many pixels: {limit}") from None
    except UnidentifiedImageError:
        raise DrawingError("is not a PNG or JPEG file; save it as one, as renaming it is not enough") from None
    except (OSError, ValueError, SyntaxError) as error:
        raise DrawingError(f"is a damaged picture: {str(error).partition('<')[0][:100]}") from None
    sheet = Sheet(counts_down=True)
    if np.ptp(ink) < _LEAST_CONTRAST:
        return sheet
    # Paper all round closes a shape that touches the picture's edge.
    ink = np.pad(ndimage.gaussian_filter(ink, _BLUR), 1, constant_values=ink.min())
    level = _edge_level(ink)
    is_dark = ink > level
    require_few_points(sum(int(np.diff(is_dark, axis=axis).sum()) for axis in (0, 1)))
    contours = [np.asarray(each) for each in contour_generator(z=ink, line_type="Separate").lines(level)]
    sheet.lines = [((each - 0.5) * pixel) @ [1, 1j] for each in contours]
    sheet.solid_area = _solid_area(contours, ink.size) * abs(pixel.prod())
    return sheet


def _pixel_height(picture: Image.Image) -> float:
    """Over its width, once the picture is upright."""
    info = picture.info
    across, down = info.get("aspect") or info.get("jfif_density") or info.get("dpi") or (1, 1)
    height = float(across / down) if across > 0 and down > 0 else 1.0
    return 1 / height if picture.getexif().get(ExifTags.Base.Orientation) in _QUARTER_TURNS else height


def _solid_area(contours: list[Array], page_area: float) -> float:
    """That of the largest dark shape which is neither the background nor a line. Dark and light alternate inward."""
    areas = [*sorted((shapely.Polygon(each).area for each in contours if len(each) > 3), reverse=True), 0, 0, 0, 0]
    if areas[1] < MOST_HOLLOW * areas[0] and areas[0] < WHOLE_PAGE * page_area:
        return areas[0]
    return areas[2] if areas[2] > max(areas[3] / MOST_HOLLOW, LEAST_EMBLEM * areas[1]) else 0


def _edge_level(ink: Array) -> float:
    """Halfway from the paper to the palest even tone that stands out from it, or else to the darkest ink."""
    halfway = float(ink.min() + ink.max()) / 2
    if np.median(np.append(ink[[1, -2]], ink[:, [1, -2]])) > halfway:
        return halfway  # the shape is light on dark
    is_even = np.hypot(*np.gradient(ink)) < 1 / _TONES
    counts = np.bincount(np.round(ink[is_even] * _TONES).astype(int))
    tones = np.flatnonzero(counts > _TONE_SHARE * ink.size) / _TONES
    # Shading on the paper has every tone between its ends, so leaves no such step.
    steps = np.flatnonzero(np.diff(tones) >= PALEST_TONE)
    for level in (tones[steps] + tones[steps + 1]) / 2:
        if not _is_background(ink > level, ink):
            return min(halfway, float(level))
        halfway = float(np.quantile(ink[ink > level], _MARGIN) + ink.max()) / 2 if level < tones[steps[-1]] else halfway
    return halfway


def _is_background(is_covered: Array, ink: Array) -> bool:
    """Whether these pixels `(rows, columns)` make up an upright rectangle, or a pale tile that bears a dark emblem."""
    rows = np.flatnonzero(is_covered.any(axis=1))
    if is_covered.sum() > _CARD * is_covered.any(axis=0).sum() * len(rows):
        return True
    if not rows.size:
        return False
    is_rim = is_covered & ~ndimage.binary_erosion(is_covered, iterations=6)
    hull = shapely.multipoints(np.argwhere(is_covered & ~ndimage.binary_erosion(is_covered))).convex_hull
    tone, dark = np.quantile(ink[is_rim], 1 - _MARGIN), ink[is_covered]
    is_emblem = tone < _DARKEST_TILE and (dark > tone + PALEST_TONE).mean() > LEAST_EMBLEM
    if not (is_emblem and dark.size > _CARD * hull.area and is_tile(hull)):
        return False
    is_dark = is_covered & (ink > tone + PALEST_TONE)
    emblem = shapely.multipoints(np.argwhere(is_dark & ~ndimage.binary_erosion(is_dark))).convex_hull
    return not (is_round_bore(emblem, hull) and is_dark.sum() > _CARD * emblem.area)


def _ink(picture: Image.Image, factor: int) -> Array:
    """How far each pixel `(rows, columns)` is from white or from nothing, from 0 to 1, reduced by `factor`."""
    ImageOps.exif_transpose(picture, in_place=True)
    if picture.mode.startswith("I"):  # sixteen bits of grey, which Pillow would clip to eight
        greys = np.asarray(picture)
        is_opaque = greys != picture.info.get("transparency", -1)
        picture = Image.fromarray(np.dstack([(greys >> 8).astype(np.uint8), is_opaque * np.uint8(255)]))
    red, green, blue, opacity = (
        np.asarray(band, np.float32) / 255 for band in picture.convert("RGBA").reduce(factor).split()
    )
    # Yellow is nearly as bright as white, so the darkest primary counts too.
    luminance = sum(float(share) * band for share, band in zip(LUMINANCE, (red, green, blue), strict=True))
    brightness = (np.minimum(np.minimum(red, green), blue) + luminance) / 2
    ink = np.clip(1 - (_evenly_lit(brightness) if opacity.min() == 1 else brightness), 0, 1) * opacity
    is_opaque = opacity > opacity.max() / 2
    if np.ptp(ink) < _LEAST_CONTRAST:
        return opacity
    if _is_background(is_opaque, ink):
        return ink
    # The shape lies on nothing, so its colours do not matter. Only a little white with colour all round it is a hole.
    is_white = is_opaque & (brightness > 1 - _LEAST_CONTRAST / 2)
    is_white &= ndimage.binary_fill_holes(is_opaque & ~is_white) if is_white.any() else False
    return opacity * ~is_white if is_white.sum() < _MOST_WHITE * is_opaque.sum() else opacity


def _evenly_lit(brightness: Array) -> Array:
    """The brightness over that of the paper nearby. The paper is what reaches the margin without crossing an edge."""
    picture = Image.fromarray(brightness)
    cells = np.asarray(picture.reduce(-(-max(picture.size) // _LIGHT_CELLS)))
    is_smooth = ndimage.morphological_gradient(cells, 3) < 2 * _SHADING * (cells + _LEAST_CONTRAST)
    labels = ndimage.label(is_smooth)[0]
    is_margin = np.ones(cells.shape, bool)
    is_margin[tuple(slice(int(_MARGIN * count) + 1, -int(_MARGIN * count) - 1) for count in cells.shape)] = False
    is_paper = is_smooth & (labels == np.bincount(labels[is_margin & is_smooth], minlength=1).argmax())
    if not is_paper.any() or np.ptp(np.quantile(cells[is_paper & is_margin], [0.02, 0.98])) < _EVEN_LIGHT:
        return brightness
    light = griddata(np.argwhere(is_paper), cells[is_paper], np.indices(cells.shape).transpose(1, 2, 0))
    nearest = ndimage.distance_transform_edt(~is_paper, return_distances=False, return_indices=True)
    light = np.where(np.isnan(light), cells[tuple(nearest)], light).astype(np.float32)
    if (cells - light).sum() > 0:  # the shape is light on dark
        return brightness
    light = np.asarray(Image.fromarray(light).resize(picture.size, Image.Resampling.BILINEAR))
    return brightness / np.maximum(light, _LEAST_CONTRAST)
