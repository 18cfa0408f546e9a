"""Labels beside a picture, each with a line to the thing that it names."""

from collections.abc import Mapping
from functools import cache
from importlib.metadata import distribution

import numpy as np
from PIL import Image, ImageDraw, ImageFont
from scipy import ndimage
from scipy.optimize import isotonic_regression

from kshd_cad.geometry.plane import Array

# Matplotlib's font, found without the time of importing it.
FONT_FILE = str(distribution("matplotlib").locate_file("matplotlib/mpl-data/fonts/ttf/DejaVuSans.ttf"))
_TEXT_SIZE, _LINE_HEIGHT, _PADDING, _DOT = 14, 24, 8, 3  # pixels
INK = "#20242b"
_MOST_DEPTH = 6  # pixels by which a line's end keeps inside its part


def with_callouts(picture: Image.Image, callouts: Mapping[str, Array]) -> Image.Image:
    """The picture with a margin on its right for the labels. Each has a `(height, width)` mask of where it applies.

    Something that cannot be seen is listed last, without a line.
    """
    if not callouts:
        return picture
    targets = {text: _target(mask) for text, mask in callouts.items() if mask.any()}
    texts = sorted(targets, key=lambda text: targets[text][1])
    texts += [f"{text} (hidden)" for text in callouts if text not in targets]
    wanted = np.array([targets[text][1] if text in targets else picture.height for text in texts])
    width = picture.width + 3 * _PADDING + round(max(map(font().getlength, texts)))
    height = max(picture.height, _LINE_HEIGHT * (len(texts) + 1))
    page = Image.new("RGB", (width, height), "white")
    page.paste(picture)
    pen = ImageDraw.Draw(page)
    for text, row in zip(texts, spaced(wanted, _LINE_HEIGHT, _LINE_HEIGHT, height - _LINE_HEIGHT), strict=True):
        pen.text((picture.width + 2 * _PADDING, row), text, INK, font(), anchor="lm")
        if text in targets:
            x, y = targets[text]
            pen.line([(x, y), (picture.width, row), (picture.width + _PADDING, row)], INK)
            pen.ellipse([x - _DOT, y - _DOT, x + _DOT, y + _DOT], INK, "white")
    return page


@cache
def font() -> ImageFont.FreeTypeFont:
    """Pillow's own font has no multiplication sign."""
    return ImageFont.truetype(FONT_FILE, _TEXT_SIZE)


def spaced(wanted: Array, pitch: float, low: float = -np.inf, high: float = np.inf) -> Array:
    """The nearest places `(n,)` to these rising ones that are at least `pitch` apart, and from `low` to `high`."""
    steps = pitch * np.arange(len(wanted))
    return np.clip(isotonic_regression(wanted - steps).x, low, high - pitch * (len(wanted) - 1)) + steps


def _target(mask: Array) -> tuple[int, int]:
    """The column and the row of a pixel that is well inside the mask, and of those the nearest to the labels."""
    (window,) = ndimage.find_objects(mask.view(np.uint8))
    depths = ndimage.distance_transform_cdt(np.pad(mask[window], 1), "taxicab")[1:-1, 1:-1]
    rows, columns = np.nonzero(depths >= min(depths.max(), _MOST_DEPTH))
    rows = rows[columns == columns.max()]
    return window[1].start + int(columns.max()), window[0].start + int(rows[len(rows) // 2])
