"""Labels beside a picture, each with a line to the thing that it names."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from kshd_cad.geometry.plane import Array

_TEXT_SIZE, _LINE_HEIGHT, _PADDING, _DOT = 14, 24, 8, 3  # pixels
_INK = "#20242b"
_MOST_INSET = 5  # pixels by which a line's end keeps inside its part


def with_callouts(picture: Image.Image, callouts: Mapping[str, Array]) -> Image.Image:
    """The picture with a margin on its right for the labels. Each has a `(height, width)` mask of where it applies.

    Something that cannot be seen is listed last, without a line.
    """
    if not callouts:
        return picture
    targets = {text: _target(mask) for text, mask in callouts.items() if mask.any()}
    texts = sorted(targets, key=lambda text: targets[text][1])
    wanted = [float(targets[text][1]) for text in texts]
    for text in callouts:
        if text not in targets:
            texts.append(f"{text} (hidden)")
            wanted.append(picture.height)
    width = picture.width + 3 * _PADDING + round(max(map(font().getlength, texts)))
    height = max(picture.height, _LINE_HEIGHT * (len(texts) + 1))
    page = Image.new("RGB", (width, height), "white")
    page.paste(picture)
    pen = ImageDraw.Draw(page)
    for text, row in zip(texts, _spread(wanted, height), strict=True):
        pen.text((picture.width + 2 * _PADDING, row), text, _INK, font(), anchor="lm")
        if text in targets:
            x, y = targets[text]
            pen.line([(x, y), (picture.width, row), (picture.width + _PADDING, row)], _INK)
            pen.ellipse([x - _DOT, y - _DOT, x + _DOT, y + _DOT], _INK, "white")
    return page


@cache
def font() -> ImageFont.FreeTypeFont:
    """Matplotlib's font, found without the time of importing it. Pillow's own has no multiplication sign."""
    spec = find_spec("matplotlib")
    assert spec and spec.origin
    return ImageFont.truetype(Path(spec.origin).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf", _TEXT_SIZE)


def _target(mask: Array) -> tuple[int, int]:
    """The column and the row of a pixel that is well inside the mask, and of those the nearest to the labels."""
    margin = 0  # pixels that the mask has lost on each side
    while margin < _MOST_INSET:
        inner = mask[1:-1, 1:-1] & mask[:-2, 1:-1] & mask[2:, 1:-1] & mask[1:-1, :-2] & mask[1:-1, 2:]
        if not inner.any():
            break
        mask, margin = inner, margin + 1
    column = np.flatnonzero(mask.any(axis=0))[-1]
    rows = np.flatnonzero(mask[:, column])
    return margin + int(column), margin + int(rows[len(rows) // 2])


def _spread(wanted: list[float], height: int) -> Array:
    """Rows near the `wanted` ones, which rise, that are a line apart and within the page."""
    steps = _LINE_HEIGHT * np.arange(len(wanted))
    starts = np.maximum.accumulate(np.array(wanted) - steps)
    return np.clip(starts, _LINE_HEIGHT, height - _LINE_HEIGHT - steps[-1]) + steps
