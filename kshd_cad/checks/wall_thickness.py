"""The least wall thickness of a part: the shortest chord through its material that ends square on both sides.

Such a chord crosses a *wall*, whose two faces are nearly parallel, or a *ligament*, from whose ends the
surface falls away whatever the angle of its faces: under a notch, or beside a hexagon's corner. On
a mesh the shortest one always has an end on an edge. So every edge is held against every face and
every edge near it, and nothing is left to samples.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.spatial import cKDTree

from kshd_cad.checks.boxes import Boxes
from kshd_cad.geometry.plane import Array, Outline, xy
from kshd_cad.geometry.shape import Prism
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh
from kshd_cad.model.part import Part

_OPPOSITE = -np.cos(np.radians(25))  # faces further from parallel make an edge or a tooth, not a wall
_FALLS_AWAY = np.sin(np.radians(1))  # a surface that nears the far end more steeply does not fall away
_SQUARE = np.sin(np.radians(10))  # a notch that runs more steeply toward the far face is no ligament but a wedge
_FLAT = 1e-4  # rad: faces that meet at a smaller angle are one
_TOUCH = 1e-4  # mm: the rounding of an STL file
_BOX_MARGIN = 20 * _TOUCH  # so that the search by boxes drops no pair that only rounding keeps apart
_TOOTH_REACH = 1 / 4  # modules: a point this near the toothed outline may lie on its chamfer or its helix
_MARK_WIDTH, _MARK_DEPTH = 1.3, 1.0  # modules, and mm: a timing dot is no larger
_CHUNK = 2000  # edges that are looked at together


def thinnest_wall(part: Part, mesh: Mesh, reach: float) -> tuple[float, Array | None]:
    """The length of the shortest chord, and its middle; or `reach` and None if there is none so short.

    A tooth is no wall: the checks of the module and of the tips answer for it.
    """
    where = None
    if mesh.z_range[1] < reach:  # a gear without a bore has no edge but its teeth's, so would hide this
        reach, where = mesh.z_range[1], mesh.vertices.mean(axis=0)
    surface = _Surface(mesh, _tooth_faces(part, mesh))
    for edges, faces, hollows in surface.searches(reach):
        for first in range(0, len(edges), _CHUNK):
            starts, ends = surface.chords(edges[first : first + _CHUNK], faces, hollows, reach)
            lengths = np.linalg.norm(ends - starts, axis=1)
            if len(lengths) and lengths.min() < reach:
                reach, where = float(lengths.min()), (starts + ends)[lengths.argmin()] / 2
    return reach, where


def _tooth_faces(part: Part, mesh: Mesh) -> Array:
    """`(faces,)`: whether each is a piece of the part's toothed wall. A sector's plain sides are not."""
    body = part.shape.added[0]
    if not (part.module and isinstance(body, Prism)):
        return np.zeros(len(mesh.faces), bool)
    outlines = [outline for band in body.wall for _, outline in band]
    toothed = [Outline(tuple(edge for edge in each.edges if edge.role) or each.edges) for each in outlines]
    tree = cKDTree(xy(np.concatenate([each.sample(_TOOTH_REACH * part.module / 2) for each in toothed])))
    is_near = np.isfinite(tree.query(mesh.vertices[:, :2], distance_upper_bound=_TOOTH_REACH * part.module)[0])
    is_near = is_near[mesh.faces].all(axis=1) & _is_side(mesh)
    # A bore can come as near, and leave a thin rim. But it is not joined to the outline's own corners.
    corners = cKDTree(xy(np.array([edge.start for each in toothed for edge in each.edges])))
    is_corner = np.isfinite(corners.query(mesh.vertices[:, :2], distance_upper_bound=MESH_TOLERANCE)[0])
    first, second = (mesh.twins // 3).T
    face_alike = _dot(mesh.normals[first, :2], mesh.normals[second, :2]) > 0  # unlike two chamfers that meet
    is_sliver = ~(mesh.has_normal[first] & mesh.has_normal[second])
    patches = mesh.patches(is_near[first] & is_near[second] & (face_alike | is_sliver))
    return (is_near & np.isin(patches, patches[is_corner[mesh.faces].any(axis=1)])) | _marks(mesh, part.module)


def _marks(mesh: Mesh, module: float) -> Array:
    """`(faces,)`: whether each is a side of a timing dot. That is punched into a tooth, and counts as a piece of it."""
    is_side = _is_side(mesh)
    patches = mesh.patches(is_side[mesh.twins // 3].all(axis=1))
    lows, highs = np.full((2, patches.max() + 1, 3), [[[np.inf]], [[-np.inf]]])
    np.minimum.at(lows, patches, mesh.boxes[0])
    np.maximum.at(highs, patches, mesh.boxes[1])
    is_small = (highs - lows < [_MARK_WIDTH * module, _MARK_WIDTH * module, _MARK_DEPTH]).all(axis=1)
    return is_side & is_small[patches]


def _is_side(mesh: Mesh) -> Array:
    """`(faces,)`: whether each has any height."""
    lows, highs = mesh.boxes
    return highs[:, 2] - lows[:, 2] > _TOUCH


def _has_normal(mesh: Mesh) -> Array:
    """`(faces,)`: whether each has a direction. A sliver has one too if it is a piece of a wider floor or ceiling.

    Such slivers can line the whole rim of a finely drawn pocket, whose floor would else have no edge to measure from.
    """
    lows, highs = mesh.boxes
    is_flat = (lows[:, 2] == highs[:, 2]) & (mesh.widths > _TOUCH)
    if mesh.has_normal[is_flat].all():
        return mesh.has_normal
    patches = mesh.patches(is_flat[mesh.twins // 3].all(axis=1))
    return np.isin(patches, patches[mesh.has_normal])


def _is_level(normals: Array) -> Array:
    return np.abs(normals[:, 2]) > 1 - _FLAT


class _Targets(NamedTuple):
    """Some of a mesh's faces or edges, by their indices."""

    indices: Array
    boxes: Boxes


class _Surface:
    """A mesh's faces, and the edges at which they meet at an angle."""

    def __init__(self, mesh: Mesh, is_tooth: Array) -> None:
        self._vertices, self._triangles, self._normals = mesh.vertices, mesh.triangles, mesh.normals
        self._has_normal, self._is_tooth = _has_normal(mesh), is_tooth
        starts, ends, apexes = (np.roll(mesh.faces, -k, axis=1).ravel() for k in range(3))
        self._neighbours = csr_array((np.ones(len(starts), bool), (starts, ends)))  # for each vertex, a row of them
        twins, faces = mesh.twins, mesh.twins // 3
        bends = np.linalg.norm(self._normals[faces[:, 0]] - self._normals[faces[:, 1]], axis=1)
        twins = twins[(bends > _FLAT) & self._has_normal[faces].any(axis=1)]
        self._on_tooth = is_tooth[twins // 3].any(axis=1)
        self._ends = np.column_stack([starts[twins[:, 0]], ends[twins[:, 0]]])
        self.edges = mesh.vertices[self._ends]  # (edges, 2, 3)
        self._ways = _unit(self.edges[:, 1] - self.edges[:, 0])
        # A sliver has no normal of its own, so the face across the edge stands in for it.
        twins = np.where(self._has_normal[twins // 3], twins, twins[:, ::-1])
        self._sides = self._normals[twins // 3]  # (edges, 2, 3): the normals of both faces
        wings = mesh.vertices[apexes[twins]] - self.edges[:, :1]
        self._wings = _unit(wings - _dot(wings, self._ways[:, None])[..., None] * self._ways[:, None])  # into them
        self._is_hollow = _dot(self._wings[:, 0], self._sides[:, 1]) > _FLAT / 2

    def searches(self, reach: float) -> Iterator[tuple[Array, _Targets, _Targets]]:
        """Edges, with the faces and the hollow edges to hold them against. Teeth are not held against teeth."""

        def targets(is_chosen: Array, corners: Array) -> _Targets:
            return _Targets(np.flatnonzero(is_chosen), Boxes(corners[is_chosen]))

        # A chord that meets a face square starts in the prism that lies behind the face.
        prisms = np.hstack([self._triangles, self._triangles - reach * self._normals[:, None]])
        faces, hollows = targets(self._has_normal, prisms), targets(self._is_hollow, self.edges)
        yield np.flatnonzero(~self._on_tooth), faces, hollows
        if self._on_tooth.any():
            faces = targets(self._has_normal & ~self._is_tooth & ~_is_level(self._normals), prisms)
            yield np.flatnonzero(self._on_tooth), faces, targets(np.zeros_like(self._is_hollow), self.edges)

    def chords(self, edges: Array, faces: _Targets, hollows: _Targets, reach: float) -> tuple[Array, Array]:
        """The `(n, 3)` starts and ends of the chords from these edges that may be shorter than `reach`."""
        own, near = faces.boxes.near(self.edges[edges], _BOX_MARGIN)
        to_faces = self._to_faces(edges[own], faces.indices[near], reach)
        edges = edges[self._is_hollow[edges]]
        own, near = hollows.boxes.near(self.edges[edges], reach)
        edges, others = edges[own], hollows.indices[near]
        once = (edges < others) | self._on_tooth[others]
        to_edges = self._to_edges(edges[once], others[once], reach)
        return np.concatenate([to_faces[0], to_edges[0]]), np.concatenate([to_faces[1], to_edges[1]])

    def _to_faces(self, edges: Array, faces: Array, reach: float) -> tuple[Array, Array]:
        """Chords from an edge that meet a face square."""
        opposed = np.minimum(
            *(_dot(side.take(edges, 0), self._normals.take(faces, 0)) for side in self._sides.swapaxes(0, 1))
        )
        kept = opposed < np.where(self._is_hollow[edges], -_FALLS_AWAY, _OPPOSITE)
        edges, faces = edges[kept], faces[kept]
        depths = _dot(self._triangles[faces, :1] - self.edges[edges], self._normals[faces, None])
        kept = (depths.max(axis=1) > -_TOUCH) & (depths.min(axis=1) < reach)
        edges, faces, depths = edges[kept], faces[kept], depths[kept]

        lows, highs = _behind(self.edges[edges], self._triangles[faces], self._normals[faces], depths)
        kept = lows <= highs
        edges, faces, depths = edges[kept], faces[kept], depths[kept]
        shares = np.where(depths[:, 1] > depths[:, 0], lows[kept], highs[kept])
        normals, lengths = self._normals[faces], depths[:, 0] + shares * (depths[:, 1] - depths[:, 0])
        starts = self._point(edges, shares)
        # Two faces that meet at a sharp angle make a blade if each lies behind the other, and else a crack.
        # An edge that runs on in front of the face, as from the point of a pit, is no blade's.
        is_blade = (_dot(self._wings[edges], normals[:, None]) < -_FLAT) & (depths > -_TOUCH).all(axis=1, keepdims=True)
        leaves = (lengths[:, None] > _TOUCH) | is_blade
        is_wall = ((_dot(self._sides[edges], normals[:, None]) < _OPPOSITE) & leaves).any(axis=1)
        is_ligament = (lengths > _TOUCH) & self._falls_away(edges, shares, normals)
        kept = is_wall | is_ligament
        return starts[kept], (starts + lengths[:, None] * normals)[kept]

    def _to_edges(self, edges: Array, others: Array, reach: float) -> tuple[Array, Array]:
        """Chords between two hollow edges."""
        shares, other_shares = _closest_shares(self.edges[edges], self.edges[others])
        starts, ends = self._point(edges, shares), self._point(others, other_shares)
        lengths = np.linalg.norm(ends - starts, axis=1)
        kept = np.flatnonzero((lengths > _TOUCH) & (lengths < reach))
        ways = _unit(ends - starts)
        kept = kept[self._falls_away(edges[kept], shares[kept], ways[kept])]
        kept = kept[self._falls_away(others[kept], other_shares[kept], -ways[kept])]
        return starts[kept], ends[kept]

    def _point(self, edges: Array, shares: Array) -> Array:
        return self.edges[edges, 0] + shares[:, None] * (self.edges[edges, 1] - self.edges[edges, 0])

    def _falls_away(self, edges: Array, shares: Array, ways: Array) -> Array:
        """Whether the surface falls away all round a point of an edge, seen along a chord into the material."""
        inward = self._is_hollow[edges] & (_dot(self._sides[edges].sum(axis=1), ways) < 0)
        along = _dot(self._ways[edges], ways)
        across = _unit(ways - along[:, None] * self._ways[edges])
        as_notch = (np.abs(along) < _SQUARE) & (_dot(self._wings[edges], across[:, None]) < _FALLS_AWAY).all(axis=1)
        found = inward & as_notch
        # At the edge's end it may be the point of a pit instead. Then every edge from there must fall away.
        for end in (0, 1):
            leaving = along if end == 0 else -along
            tried = np.flatnonzero(inward & ~found & (shares == end) & (leaving < _FALLS_AWAY))
            found[tried] = self._is_pit(self._ends[edges[tried], end], ways[tried])
        return found

    def _is_pit(self, vertices: Array, ways: Array) -> Array:
        """`(n,)`: whether every edge from each of these vertices falls away, seen along its one of `(n, 3)` ways."""
        if not len(vertices):
            return np.zeros(0, bool)
        spokes = self._neighbours[vertices].tocoo()
        directions = _unit(self._vertices[spokes.col] - self._vertices[vertices[spokes.row]])
        is_rising = _dot(directions, ways[spokes.row]) >= _FALLS_AWAY
        return np.bincount(spokes.row[is_rising], minlength=len(vertices)) == 0


def _behind(edges: Array, triangles: Array, normals: Array, depths: Array) -> tuple[Array, Array]:
    """The shares of each edge between which it lies squarely behind its triangle. None does if the first is more."""
    inward = _unit(np.cross(normals[:, None], np.roll(triangles, -1, axis=1) - triangles))
    inside = _dot(edges[:, :, None] - triangles[:, None], inward[:, None])  # (n, ends, sides)
    at_start, at_end = np.concatenate([inside, depths[..., None]], axis=2).transpose(1, 0, 2) + _TOUCH
    with np.errstate(divide="ignore", invalid="ignore"):
        crossings = at_start / (at_start - at_end)
    lows = np.where(at_start < 0, np.where(at_end < 0, np.inf, crossings), 0).max(axis=1)
    return lows, np.where(at_end < 0, crossings, 1).min(axis=1)


def _closest_shares(first: Array, second: Array) -> tuple[Array, Array]:
    """How far along each of two `(n, 2, 3)` edges their closest points lie."""
    ours, theirs, apart = first[:, 1] - first[:, 0], second[:, 1] - second[:, 0], second[:, 0] - first[:, 0]
    own, mixed, other = _dot(ours, ours), _dot(ours, theirs), _dot(theirs, theirs)
    skew = np.maximum(own * other - mixed**2, _FLAT**2 * own * other)
    shares = np.clip((_dot(ours, apart) * other - _dot(theirs, apart) * mixed) / skew, 0, 1)
    other_shares = np.clip((shares * mixed - _dot(theirs, apart)) / other, 0, 1)
    return np.clip((other_shares * mixed + _dot(ours, apart)) / own, 0, 1), other_shares


def _dot(first: Array, second: Array) -> Array:
    return np.einsum("...i,...i", first, second)


def _unit(vectors: Array) -> Array:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), _TOUCH**3)
