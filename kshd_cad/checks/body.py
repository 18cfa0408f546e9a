"""A mesh in its place, and what two such bodies do to each other while one moves in the plane."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from kshd_cad.checks.swept_distance import RESOLUTION, Approach, deepest, meet, nearest, one_pitch
from kshd_cad.checks.track import Track
from kshd_cad.geometry.layers import INSET, Layer
from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.region import Region
from kshd_cad.geometry.triangle_mesh import Mesh

THINNEST_SLICE = 0.01  # mm: a sloping layer is not halved below this
_UPRIGHT = 1e-9


@dataclass(frozen=True, eq=False)
class Body:
    """`matrix` is the mesh's `(4, 4)` placement in the machine at rest, where it moves with `link`."""

    name: str
    mesh: Mesh
    matrix: Array
    link: str = ""

    def moved(self, matrix: Array) -> Body:
        return replace(self, matrix=matrix @ self.matrix)

    @cached_property
    def upright(self) -> Body:
        """The same body, with a mesh whose layers are level. Only a tilted body needs a new one."""
        if abs(self.matrix[2, 2]) > 1 - _UPRIGHT:
            return self
        return replace(self, mesh=self.mesh.moved(self.matrix), matrix=np.eye(4))

    @cached_property
    def plane(self) -> Track:
        """Takes the points of an upright body's layers to their places."""
        return Track.of_matrix(self.matrix)

    @cached_property
    def box(self) -> Array:
        """`(2, 3)`: the low and the high corner of the body at rest."""
        body = self.upright
        hull = body.plane.place(body.mesh.hull, 0)
        bottom, top = body.heights(*body.mesh.z_range)
        return np.array([[hull.real.min(), hull.imag.min(), bottom], [hull.real.max(), hull.imag.max(), top]])

    def heights(self, bottom: float, top: float) -> tuple[float, float]:
        """A range of an upright body's own heights, in the machine."""
        way, z = self.matrix[2, 2:].tolist()
        return (z + bottom, z + top) if way > 0 else (z - top, z - bottom)

    def own_heights(self, bottom: float, top: float) -> tuple[float, float]:
        """The reverse of `heights`."""
        way, z = self.matrix[2, 2:].tolist()
        return (bottom - z, top - z) if way > 0 else (z - top, z - bottom)

    def section(self, layer: Layer, height: float) -> Region:
        """The cut through a layer of an upright body, at a height of the machine."""
        return self.mesh.layers.section(layer, self.own_heights(height, height)[0])

    def layer(self, bottom: float, top: float) -> Layer | None:
        """All of an upright body's layers that reach between these heights of the machine, as one."""
        layers = self.mesh.layers.within(*self.own_heights(bottom, top))
        return self.mesh.layers.between(layers[0].bottom, layers[-1].top) if layers else None


class Encounter:
    """Two bodies, the second of which follows `track` as seen from the first."""

    def __init__(self, first: Body, second: Body, track: Track) -> None:
        self.first, self.second, self._given = first.upright, second.upright, track

    @cached_property
    def track(self) -> Track:
        """The track between the meshes' own frames. Bodies that share no height never need it."""
        return self.first.plane.inverse.after(self._given).after(self.second.plane)

    def closest(self, reach: float, enough: float) -> Approach | None:
        """The least distance over the whole track, if it is under `reach`. It errs on the small side.

        The search starts with the shadows of the whole bodies, and halves them in height wherever they
        come near. A sloping layer is taken as its shadow, unless that brings it closer than `enough`.
        """
        found = None
        ours, theirs = self._facing(reach)
        waiting = self._bounds([(ours, theirs)], reach) if ours and theirs else []
        while waiting and reach > 0:
            bound, ours, theirs = waiting.pop()
            if bound.distance >= reach:
                continue
            if halves := self.halves(ours, theirs, THINNEST_SLICE if bound.distance < enough else np.inf):
                waiting += self._bounds(halves, reach)
            else:
                found, reach = bound, bound.distance - RESOLUTION
        return found

    def deepest_poses(self, beyond: float) -> Iterator[float]:
        """For each height at which the bodies cut into each other by over `beyond`, the pose where that is worst."""
        ours, theirs = self._facing(0)
        if not (ours and theirs):
            return
        if not nearest(ours.shadow, theirs.shadow, one_pitch(ours.shadow, theirs.shadow, self.track), RESOLUTION):
            return
        for fixed, moving in self.sections():
            if (pose := deepest(fixed, moving, self.track, beyond)) is not None:
                yield pose

    def sections(self, pose: int | None = None) -> Iterator[tuple[Region, Region]]:
        """Cuts through both bodies at one height, at both ends of every stretch that two of their layers share.

        With a `pose`, layers are not cut if even their shadows are apart there.
        """
        seen = set()
        for ours, theirs, bottom, top in self.facing_layers():
            if pose is not None and not meet(ours.shadow, theirs.shadow, self.track, pose):
                continue
            for height in (bottom + INSET, top - INSET):
                pair = self.first.section(ours, height), self.second.section(theirs, height)
                if pair not in seen:
                    seen.add(pair)
                    yield pair

    def facing_layers(self) -> Iterator[tuple[Layer, Layer, float, float]]:
        """The pairs of layers that share a stretch of height, with its bottom and top in the machine."""
        for ours in self.first.mesh.layers.within(*self.first.own_heights(*self.second.box[:, 2])):
            bottom, top = self.first.heights(ours.bottom, ours.top)
            for theirs in self.second.mesh.layers.within(*self.second.own_heights(bottom, top)):
                low, high = self.second.heights(theirs.bottom, theirs.top)
                if min(top, high) - max(bottom, low) > 3 * INSET:  # or they only rest on each other
                    yield ours, theirs, max(bottom, low), min(top, high)

    def shadows_meet(self, depth: float = 0.0) -> bool:
        """A quick test of the first pose that misses no overlap: do two layers at one height cover each other?

        With a `depth`, one must reach that far into the other.
        """
        shadows = ((ours.shadow, theirs.shadow) for ours, theirs, *_ in self.facing_layers())
        for ours, theirs in (pair for pair in shadows if meet(*pair, self.track, 0)):
            if not depth or meet(ours.shrunk(depth), theirs, self.track, 0):
                return True
            if meet(ours, theirs.shrunk(depth), self.track, 0):
                return True
        return False

    def _facing(self, reach: float) -> tuple[Layer | None, Layer | None]:
        """Of each body, all that comes within `reach` of the other's heights."""
        ours, theirs = self.first.box[:, 2], self.second.box[:, 2]
        margin = np.array([-reach, reach])
        return self.first.layer(*(theirs + margin)), self.second.layer(*(ours + margin))

    def _bounds(self, pairs: list[tuple[Layer, Layer]], reach: float) -> list[tuple[Approach, Layer, Layer]]:
        """The pairs of layers that may come within `reach`, each with how close; the closest last."""
        bounds = [(bound, *pair) for pair in pairs if (bound := self.approach(*pair, reach))]
        return sorted(bounds, key=lambda each: -each[0].distance)

    def approach(self, ours: Layer, theirs: Layer, reach: float) -> Approach | None:
        """How close two layers come, each taken as its shadow; None if that is not under `reach`."""
        bottom, top = self.first.heights(ours.bottom, ours.top)
        low, high = self.second.heights(theirs.bottom, theirs.top)
        apart = max(bottom - high, low - top, 0)
        if apart >= reach:
            return None
        level = nearest(ours.shadow, theirs.shadow, self.track, float(np.sqrt(reach**2 - apart**2)))
        return Approach(float(np.hypot(level.distance, apart)), level.pose) if level else None

    def halves(self, ours: Layer, theirs: Layer, thinnest: float) -> list[tuple[Layer, Layer]]:
        """The pair with one of its two layers halved, the taller if it can be; nothing if neither can.

        A single sloping layer is halved only while it is thicker than `thinnest`.
        """
        options = [(self.first, ours), (self.second, theirs)]
        for body, layer in sorted(options, key=lambda option: option[1].bottom - option[1].top):
            layers = body.mesh.layers
            inner = layers.within(layer.bottom, layer.top)
            if len(inner) > 1:
                middle = inner[len(inner) // 2].bottom
            elif not layer.is_straight and layer.top - layer.bottom > thinnest:
                middle = (layer.bottom + layer.top) / 2
            else:
                continue
            halves = layers.between(layer.bottom, middle), layers.between(middle, layer.top)
            return [(half, theirs) if body is self.first else (ours, half) for half in halves]
        return []
