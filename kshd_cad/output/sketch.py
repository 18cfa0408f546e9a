"""Small SVG pictures of plane curves, for a notebook or a page of the docs. They are not to scale."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array, Edge, Outline

_LARGEST = (420, 300)  # pixels of width and height, without the margin
_MARGIN = 16  # pixels
_SAG = 0.15  # pixels by which a chord may miss its curve


class Stroke(NamedTuple):
    """Chains of edges that are drawn alike. If they are filled, a chain inside another is a hole."""

    chains: Sequence[Sequence[Edge]]
    color: str
    fill: str = "none"
    width: float = 1.0  # pixels
    is_dashed: bool = False


def sketch(strokes: Sequence[Stroke], dots: Sequence[complex] = (), labels: Mapping[str, complex] | None = None) -> str:
    """The strokes with Y up, then the dots, then each label centred on its point."""
    labels = labels or {}
    nodes = [edge.points for stroke in strokes for chain in stroke.chains for edge in chain]
    points = np.concatenate([*nodes, dots, list(labels.values())])
    size = np.ptp(points.real), np.ptp(points.imag)
    scale = 1 / max(size[0] / _LARGEST[0], size[1] / _LARGEST[1])  # pixels to a millimetre
    top_left = complex(points.real.min(), points.imag.max())

    def pixels(point: complex) -> tuple[str, str]:
        place = (point - top_left) * scale
        return f"{_MARGIN + place.real:.1f}", f"{_MARGIN - place.imag:.1f}"

    width, height = (round(scale * length) + 2 * _MARGIN for length in size)
    elements = [f'<rect width="{width}" height="{height}" fill="#fff"/>']  # so that it shows on a dark page too
    for stroke in strokes:
        paths = ("M" + " ".join(",".join(pixels(at)) for at in _chords(chain, _SAG / scale)) for chain in stroke.chains)
        dashes = "4 3" if stroke.is_dashed else "none"
        elements.append(
            f'<path stroke="{stroke.color}" stroke-width="{stroke.width:g}" stroke-dasharray="{dashes}" '
            f'fill="{stroke.fill}" d="{" ".join(paths)}"/>'
        )
    elements += [f'<circle cx="{x}" cy="{y}" r="2.5" fill="#222"/>' for x, y in map(pixels, dots)]
    for text, point in labels.items():
        x, y = pixels(point)
        elements.append(f'<text x="{x}" y="{y}" dy="0.3em">{escape(text)}</text>')
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        'fill-rule="evenodd" stroke-linejoin="round" stroke-linecap="round" font-family="sans-serif" font-size="14" '
        'text-anchor="middle">\n' + "\n".join(elements) + "\n</svg>\n"
    )


def _chords(chain: Sequence[Edge], sag: float) -> Array:
    """Complex points from the chain's start to its end, whose chords stay within `sag` millimetres of it."""
    return np.append(Outline(tuple(chain)).polyline(sag), chain[-1].end)
