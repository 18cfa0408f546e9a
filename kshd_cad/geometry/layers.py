"""A mesh as a stack of level slices. Parts that only turn about Z can be compared slice by slice, in the plane."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection, Manifold, OpType

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.region import Region

INSET = 1e-3  # mm: sections are taken just inside a layer, clear of its flat faces
_NEXT_LEVEL = 3 * INSET  # heights that are nearer than this make one level
_SAME_AREA = 1e-3  # mm² by which two sections may differ and count as one
_UPRIGHT = 2e-3  # mm: a face that leans by less over its whole height is a vertical wall


@dataclass(frozen=True, eq=False)
class _Area:
    """A section or a shadow. Layers that share one also share the work of making it ready for queries."""

    outline: CrossSection

    @cached_property
    def region(self) -> Region:
        return Region.of(self.outline)


@dataclass(frozen=True, eq=False)
class Layer:
    """A stretch of height. If it `is_straight`, all its sections are the same."""

    bottom: float
    top: float
    is_straight: bool
    area: _Area  # of its shadow

    @property
    def shadow(self) -> Region:
        """All of the layer, seen along Z."""
        return self.area.region


class _Faces(NamedTuple):
    """Faces that are not vertical. Each array is `(faces,)`."""

    lows: Array
    highs: Array
    is_up: Array

    def look_up(self, bottom: float, top: float) -> Array:
        """For each face that reaches into this range of heights, whether it looks up."""
        return self.is_up[(self.lows < top - INSET) & (self.highs > bottom + INSET)]


class Layers:
    """The slices of one mesh, each made when it is first asked for. Heights are in the mesh's own frame."""

    def __init__(self, body: Manifold, boxes: Sequence[Array], area_vectors: Array, levels: Sequence[float]) -> None:
        """`boxes` holds the faces' low corners and their high ones, which are `(m, 3)` as `area_vectors` is.

        The flat faces add to the given `levels`.
        """
        self._body = body
        lows, highs = (corners[:, 2] for corners in boxes)
        # A face's lean is the width of its shadow: the shadow's area over its length.
        lengths = np.hypot(*(boxes[1] - boxes[0])[:, :2].T)
        leans = 2 * area_vectors[:, 2] / np.maximum(lengths, _UPRIGHT)
        is_flat, is_leaning = highs - lows < INSET / 2, np.abs(leans) > _UPRIGHT
        self._leaning, self._slopes = (
            _Faces(lows[chosen], highs[chosen], leans[chosen] > 0) for chosen in (is_leaning, is_leaning & ~is_flat)
        )
        heights = np.sort(np.concatenate([levels, lows[is_flat & is_leaning], [lows.min(), highs.max()]]))
        self._levels = heights[np.append(True, np.diff(heights) > _NEXT_LEVEL)]
        self._between: dict[tuple[float, float], Layer] = {}
        self._sections: dict[float, _Area] = {}
        self._unions: dict[tuple[_Area, ...], _Area] = {}

    @cached_property
    def all(self) -> list[Layer]:
        """From the bottom up. Straight layers with the same section are joined."""
        layers: list[Layer] = []
        for bottom, top in pairwise(self._levels.tolist()):
            layer = self._cut(bottom, top)
            if layers and layers[-1].is_straight and layer.is_straight and _same(layers[-1].area, layer.area):
                layer = Layer(layers.pop().bottom, top, True, layer.area)
            layers.append(layer)
        return layers

    def within(self, bottom: float, top: float) -> list[Layer]:
        """The layers that reach into this range of heights."""
        return [layer for layer in self.all if layer.bottom < top - INSET and layer.top > bottom + INSET]

    def between(self, bottom: float, top: float) -> Layer:
        """One layer from `bottom` to `top`. That is several whole layers, or one, or a piece of one that slopes."""
        key = bottom, top
        if key not in self._between:
            layers = self.within(bottom, top)
            if len(layers) > 1:
                self._between[key] = Layer(bottom, top, False, self._union(layers))
            elif key == (layers[0].bottom, layers[0].top):
                self._between[key] = layers[0]
            else:
                self._between[key] = self._cut(bottom, top)
        return self._between[key]

    def section(self, layer: Layer, height: float) -> Region:
        """The cut through a layer at a height within it."""
        if layer.is_straight:
            return layer.shadow
        return self._section(height).region

    def _section(self, height: float) -> _Area:
        height = round(height, 5)
        if height not in self._sections:
            self._sections[height] = _Area(self._body.slice(height))
        return self._sections[height]

    def _union(self, layers: Sequence[Layer]) -> _Area:
        """The shadow of layers that lie on each other. Joining them is slow, so those that are covered are left out."""
        covered = set()
        for lower, upper in pairwise(layers):
            # Where no face looks up, the body only widens on the way up; where none looks down, it only narrows.
            if not self._leaning.look_up(lower.bottom, lower.top + _NEXT_LEVEL).any():
                covered.add(lower)
            elif self._leaning.look_up(upper.bottom - _NEXT_LEVEL, upper.top).all():
                covered.add(upper)
        areas = tuple(layer.area for layer in layers if layer not in covered)
        if len(areas) == 1:
            return areas[0]
        if areas not in self._unions:
            self._unions[areas] = _Area(CrossSection.batch_boolean([area.outline for area in areas], OpType.Add))
        return self._unions[areas]

    def _cut(self, bottom: float, top: float) -> Layer:
        faces_up = self._slopes.look_up(bottom, top)
        if faces_up.all():  # it never widens on the way up, so its lowest section covers the rest
            area = self._section(bottom + INSET)
        elif not faces_up.any():
            area = self._section(top - INSET)
        else:
            above = self._body.trim_by_plane((0, 0, 1), bottom + INSET)
            area = _Area(above.trim_by_plane((0, 0, -1), INSET - top).project())
        return Layer(bottom, top, not len(faces_up), area)


def _same(lower: _Area, upper: _Area) -> bool:
    first, second = lower.outline, upper.outline
    return abs(first.area() - second.area()) < _SAME_AREA and (first - second).area() < _SAME_AREA
