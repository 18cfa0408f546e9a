"""The space that moving parts sweep, as a stack of convex outlines. It is never smaller than the true space."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise, product
from typing import NamedTuple

import numpy as np
import shapely
from manifold3d import Manifold

from kshd_cad.checks.body import Body
from kshd_cad.checks.scene import Scene
from kshd_cad.checks.track import Track
from kshd_cad.geometry.layers import INSET
from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.plane import TURN, Array, Edge, Outline, arc_between, closed, dot, xy
from kshd_cad.geometry.region import convex_hull
from kshd_cad.geometry.shape import Prism, Shape
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh
from kshd_cad.mechanics.mechanism import FRAME

_SIDES = 96  # of the polygon round a sweep that is no disc: its corners stand out by 0.05 % of the radius
_STRAY = 0.05  # mm: poses are skipped as long as the paths between them stray less than this
_STEP = 0.05  # mm: an outline that differs less from its neighbour's is taken as the larger of the two
_NORMALS = np.exp(2j * np.pi * np.arange(_SIDES) / _SIDES)
_SLACK = 0.5  # mm by which the envelope may be too large, sideways and in height, in return for having few faces
_LEDGE = 2.0  # mm: the envelope has no narrower steps, whose thin crescents a CAD program cannot mesh
_FLATTEST_ARC = 2e-3  # rad: a flatter one would be drawn as a line, and cut corners off
_STRAIGHT = 1e-6  # rad: corners that bend by less lie on one line


class _Stretch(NamedTuple):
    """A range of heights over which a link sweeps the same convex outline."""

    bottom: float
    top: float
    reaches: Array  # (sides,): the outline's extent along each normal; or (1,): the radius of a disc
    center: complex  # of a disc


def envelope(scene: Scene) -> Shape | None:
    """The space that the moving links sweep, in few faces; None if there are no such links.

    Nested assemblies count too, and must stand upright on the frame, as a vehicle's walkers do.
    """
    prisms = [
        _rounded(stretch)
        for bodies, track in _moving_links(scene, np.eye(4))
        for stretch in _stretches(bodies, track, _SLACK, _LEDGE)
    ]
    return Shape(tuple(_uncovered(prisms))) if prisms else None


def _moving_links(scene: Scene, matrix: Array) -> Iterator[tuple[list[Body], Track]]:
    """The bodies and the track of each link that moves, with the scene placed by `matrix`."""
    by_link: dict[str, list[Body]] = defaultdict(list)
    for body in scene.bodies:
        if not scene.motions.between(FRAME, body.link).is_still:
            by_link[body.link].append(body.moved(matrix))
    placed = Track.of_matrix(matrix)
    for link, bodies in by_link.items():
        yield bodies, placed.after(scene.motions.between(FRAME, link)).after(placed.inverse)
    for child in scene.assembly.children:
        yield from _moving_links(scene.children[child.name], matrix @ child.matrix)


def swept_body(body: Body, track: Track) -> Body:
    """The space that one body sweeps on a track."""
    space = Shape(tuple(map(_faceted, _stretches([body.upright], track))))
    return replace(body, mesh=Mesh.of(space.manifold), matrix=np.eye(4))


def swept_box(body: Body, track: Track) -> Body:
    """A box round the space that a body sweeps on a track. It is quick to find, for ruling out pairs."""
    if track.is_still:
        return body
    corners = np.array([complex(x, y) for x, y in product(*body.box[:, :2].T)])
    right, back, left, front = _supports(corners, track)[:: _SIDES // 4]
    low, high = np.array([[-left, -front, body.box[0, 2]], [right, back, body.box[1, 2]]])
    return replace(body, mesh=Mesh.of(Manifold.cube(high - low).translate(low)), matrix=np.eye(4))


def _stretches(bodies: Sequence[Body], track: Track, grid: float = 0.0, step: float = _STEP) -> list[_Stretch]:
    """The sweep of upright bodies on one track. With a `grid`, heights are rounded outward to its multiples.

    Neighbouring outlines that differ by less than `step` are joined into the one that holds them all.
    """
    spins = track.pivot is not None and track.turns_right_round
    slices = []
    for body in bodies:
        for layer in body.mesh.layers.all:
            if not layer.shadow.is_empty:
                bottom, top = body.heights(layer.bottom, layer.top)
                if grid:
                    bottom, top = grid * np.floor((bottom + INSET) / grid), grid * np.ceil((top - INSET) / grid)
                slices.append((bottom, top, body.plane.place(layer.shadow.hull, 0)))
    heights = np.unique(np.round([z for bottom, top, _ in slices for z in (bottom, top)], 4))
    stack: list[tuple[float, float, Array]] = []
    joined: list[Array] = []  # the outlines that the top of the stack stands for
    for bottom, top in pairwise(heights.tolist()):
        present = [points for low, high, points in slices if low < top - INSET / 2 and high > bottom + INSET / 2]
        if not present:
            continue
        points = np.concatenate(present)
        reaches = np.abs(points - track.pivot).max(keepdims=True) if spins else _supports(points, track)
        if stack and stack[-1][1] == bottom and np.ptp([*joined, reaches], axis=0).max() < step:
            bottom = stack.pop()[0]
        else:
            joined.clear()
        joined.append(reaches)
        stack.append((bottom, top, np.max(joined, axis=0)))
    center = complex(track.place(track.pivot, 0)) if track.pivot is not None else 0j
    return [_Stretch(bottom, top, reaches + MESH_TOLERANCE, center) for bottom, top, reaches in stack]


def _supports(points: Array, track: Track) -> Array:
    """`(sides,)`: the furthest that any of the points ever gets along each of the normals."""
    hull = convex_hull(points)
    radius, span = np.abs(hull).max(), track.steps
    while span > 1 and track.stray(radius, slice(None), span).max() > _STRAY:
        span //= 2
    # The corner that leads along a normal is the one between the two sides that face most nearly that way.
    facings = np.angle((np.roll(hull, -1) - hull) / 1j)
    hull, facings = (np.roll(each, -facings.argmin()) for each in (hull, facings))
    turns, shifts = track.turns[::span, None], track.shifts[::span, None]
    facings = (facings + TURN * np.arange(-1, 3)[:, None]).ravel()  # a difference of two angles may be a turn off
    leading = np.tile(hull, 4)[np.searchsorted(facings, np.angle(_NORMALS) - np.angle(turns))]
    reaches = dot(_NORMALS, leading * turns + shifts)
    return reaches.max(axis=0) + track.stray(radius, slice(None), span).max()


def _corners(reaches: Array) -> Array:
    """`(sides,)` complex: the corners of the polygon that has a side at each reach."""
    angle = 2 * np.pi / _SIDES
    sideways = (np.roll(reaches, -1) - reaches * np.cos(angle)) / np.sin(angle)
    return _NORMALS * (reaches + 1j * sideways)


def _faceted(stretch: _Stretch) -> Prism:
    """The stretch as a disc or a polygon, as tight as it is known."""
    bottom, top, reaches, center = stretch
    outline = circle(2 * reaches[0], center) if len(reaches) == 1 else closed(_corners(reaches).tolist())
    return Prism(outline, bottom, top)


def _rounded(stretch: _Stretch) -> Prism:
    """The stretch as a disc, or else within a few arcs. Either stands out of its polygon by `_SLACK` at most."""
    bottom, top, reaches, _ = stretch
    if len(reaches) == 1:
        return _faceted(stretch)
    corners = _corners(reaches)
    center = complex(np.round(2 * np.mean(reaches * _NORMALS), 1))  # a disc's reaches are r + dot(normal, center)
    radius = np.abs(corners - center).max()
    if radius - (reaches - dot(_NORMALS, center)).min() < _SLACK:
        return Prism(circle(2 * radius, center), bottom, top)
    return Prism(_arcs_round(np.append(corners, corners[0])), bottom, top)


def _arcs_round(corners: Array) -> Outline:
    """Few arcs that hold a convex polygon, whose first corner is repeated at the end."""
    edges: list[Edge] = []
    while len(corners) > 1:
        count = _held_by_one_arc(corners)
        edges.append(arc_between(corners[0], corners[count - 1], _arc_over(corners[:count])[0]))
        corners = corners[count - 1 :]
    return Outline(tuple(edges))


def _held_by_one_arc(corners: Array) -> int:
    """How many corners from the first one an arc can hold within `_SLACK`. A line always holds two."""
    counts = range(3, len(corners) + 1)
    return 2 + bisect_left(counts, True, key=lambda count: _arc_over(corners[:count])[1] >= _SLACK)


def _arc_over(corners: Array) -> tuple[float, float]:
    """The turn of the flattest arc from the first corner to the last that holds the rest, and its gap to them."""
    start, inner, end = corners[0], corners[1:-1], corners[-1]
    # Seen from any point of an arc, the way to its ends bends by half of the arc's turn.
    turn = 2 * np.angle((end - inner) / (inner - start)).max(initial=0)
    if turn < _STRAIGHT:
        return 0.0, 0.0
    if turn > np.pi:
        return turn, np.inf
    turn = max(turn, _FLATTEST_ARC)
    center = (start + end) / 2 + 1j * (end - start) / (2 * np.tan(turn / 2))
    sides = np.diff(corners)
    shares = np.clip(dot(sides, center - corners[:-1]) / np.abs(sides) ** 2, 0, 1)
    return turn, abs(start - center) - np.abs(corners[:-1] + shares * sides - center).min()


def _uncovered(prisms: list[Prism]) -> list[Prism]:
    """The same space in few prisms: at each height, only those that no other one holds."""
    regions = [shapely.Polygon(xy(prism.outline.polyline(MESH_TOLERANCE / 2))) for prism in prisms]
    order = sorted(range(len(prisms)), key=lambda k: -regions[k].area)
    grown = [region.buffer(MESH_TOLERANCE / 2, quad_segs=1) for region in regions]
    heights = sorted({z for prism in prisms for z in (prism.bottom, prism.top)})
    needed: dict[int, list[int]] = defaultdict(list)
    for band, (bottom, top) in enumerate(pairwise(heights)):
        kept: list[int] = []
        for k in order:
            is_there = prisms[k].bottom <= bottom and prisms[k].top >= top
            if is_there and not any(grown[other].contains(regions[k]) for other in kept):
                kept.append(k)
                needed[k].append(band)
    found = []
    for k, bands in needed.items():
        for _, run in groupby(enumerate(bands), lambda each: each[1] - each[0]):
            first, *rest = (band for _, band in run)
            found.append(replace(prisms[k], bottom=heights[first], top=heights[first + len(rest) + 1]))
    return found
