"""Pictures of meshes, drawn with NumPy alone: no display, GPU or OpenGL is needed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor

from kshd_cad.geometry.plane import Array, spread
from kshd_cad.geometry.triangle_mesh import Mesh

_LIGHT = np.array([-0.35, 0.55, 0.76])  # from the upper left, behind the eye
_CREASE = np.cos(np.radians(32))  # faces that meet at a greater angle get a line between them
SHEER = 0.22  # the opacity of a cover
_FILL = 0.92  # the share of the picture that the frame takes
_EDGE_ON = 1e-4  # a face whose normal points less toward the eye is not drawn
_AMBIENT, _DIRECT = 0.52, 0.52  # the light that every face gets, and that which one facing the lamp gets on top
_LINE_SHADE = 0.3  # of the part's colour
_DEPTH_BITS, _FACE_BITS = 38, 24
_UPRIGHT = {"y": np.eye(3), "z": [[1, 0, 0], [0, 0, 1], [0, -1, 0]], "-z": [[1, 0, 0], [0, 0, -1], [0, 1, 0]]}


@dataclass(frozen=True, eq=False)
class Item:
    """A mesh in its place."""

    mesh: Mesh
    matrix: Array  # (4, 4)
    color: str  # #rrggbb
    is_sheer: bool = False  # it is seen through
    is_backdrop: bool = False  # it may run off the picture
    name: str = ""  # of the assembly's member that it shows


class View(NamedTuple):
    """The direction of the eye, in degrees. `up` is the machine's "y", "z" or "-z"."""

    azimuth: float
    elevation: float
    up: str = "y"

    @property
    def matrix(self) -> Array:
        """Rows: right, up and toward the eye."""
        angles = np.radians([self.azimuth, self.elevation])
        (ca, ce), (sa, se) = np.cos(angles), np.sin(angles)
        return np.array([[ca, 0, -sa], [-sa * se, ce, -ca * se], [sa * ce, se, ca * ce]]) @ _UPRIGHT[self.up]


def _seen(item: Item, view: Array) -> Array:
    """`(3, vertices)`: to the right, up and toward the eye. NumPy is quickest along long rows like these."""
    return view @ item.matrix[:3, :3] @ item.mesh.vertices.T + view @ item.matrix[:3, 3:]


def frame_of(items: Sequence[Item], view: Array) -> Array:
    """`(2, 2)`: the lower left and upper right corner of the items as seen."""
    points = np.hstack([_seen(item, view)[:2] for item in items if not item.is_backdrop])
    return np.array([points.min(axis=1), points.max(axis=1)])


def render(items: Sequence[Item], view: Array, size: tuple[int, int], frame: Array, oversample: float) -> Image.Image:
    """A parallel projection, flat-shaded, with lines on creases and between parts."""
    covered, _ = render_solid(items, view, size, frame, oversample)
    bare = [item for item in items if not item.is_sheer]
    if len(bare) == len(items):
        return covered
    return Image.blend(render_solid(bare, view, size, frame, oversample)[0], covered, SHEER)


def render_solid(
    items: Sequence[Item], view: Array, size: tuple[int, int], frame: Array, oversample: float
) -> tuple[Image.Image, Array]:
    """The picture with nothing sheer, and the item's number `(height, width)` at each pixel, or the items' count."""
    width, height = (round(side * oversample) for side in size)
    triangles, normals, owners = _in_sight(items, view, frame, width, height)
    keys, depth_unit = _rasterise(triangles, normals, width, height)
    # One more face, for the background.
    normals, owners = np.column_stack([normals, [0, 0, 1]]), np.append(owners, len(items))
    palette = np.array([(*ImageColor.getrgb(item.color), 255) for item in items] + [(255, 255, 255, 255)])
    light = np.append(_AMBIENT + _DIRECT * np.maximum(_LIGHT @ normals[:, :-1], 0), 1)
    faces = keys & (2**_FACE_BITS - 1)
    pixels, inks = _packed(palette.take(owners, axis=0) * light[:, None])[faces], _packed(palette * _LINE_SHADE)
    for axis, step in ((0, 1), (1, width)):
        at = np.flatnonzero(faces[step:] != faces[:-step])
        here, there = faces[at], faces[at + step]
        ours, theirs = normals.take(here, axis=1), normals.take(there, axis=1)
        rise = np.abs((keys[at] >> _FACE_BITS) - (keys[at + step] >> _FACE_BITS)) * depth_unit
        is_step = rise > 2 + 2 * np.abs(ours[axis] / ours[2])  # more than the face's own slope explains
        lined = (owners[here] != owners[there]) | ((ours * theirs).sum(axis=0) < _CREASE) | is_step
        pixels[at[lined]] = inks[np.minimum(owners[here], owners[there])[lined]]
    image = Image.frombytes("RGB", (width, height), pixels.tobytes(), "raw", "RGBX")
    resampling = Image.Resampling.BOX if oversample >= 2 else Image.Resampling.BILINEAR
    columns, rows = (((np.arange(side) + 0.5) * oversample).astype(int) for side in size)
    return image.resize(size, resampling), owners[faces.reshape(height, width)[rows].take(columns, axis=1)]


def _packed(colors: Array) -> Array:
    """Each row of `(n, 4)` colour channels as one integer of four bytes."""
    return np.minimum(colors, 255).astype(np.uint8).view(np.uint32).ravel()


def _in_sight(items: Sequence[Item], view: Array, frame: Array, width: int, height: int) -> tuple[Array, Array, Array]:
    """The triangles that face the eye and may cover a pixel's middle. In a small picture most cover none.

    They come as corners `(3 axes, 3 corners, n)` in pixels from the top left, normals `(3, n)`, and their items `(n,)`.
    """
    scale = _FILL * min(np.array([width, height]) / (frame[1] - frame[0]))
    seen = [_seen(item, view) for item in items]
    points = (np.hstack(seen) - np.append(frame.mean(axis=0), 0)[:, None]) * [[scale], [-scale], [scale]]
    points += [[width / 2], [height / 2], [0]]
    starts = np.cumsum([0, *(each.shape[1] for each in seen)])
    normals = np.hstack([view @ item.matrix[:3, :3] @ item.mesh.normals.T for item in items])
    owners = np.repeat(np.arange(len(items)), [len(item.mesh.faces) for item in items])
    corners = np.concatenate([item.mesh.faces + start for item, start in zip(items, starts, strict=False)])
    kept = np.flatnonzero(normals[2] > _EDGE_ON)
    for along, extent in ((points[1], height), (points[0], width)):
        first, second, third = _next_pixel(along, extent)[corners.take(kept, axis=0)].T
        kept = kept[(first != second) | (first != third)]
    return points.take(corners.take(kept, axis=0).T, axis=1), normals.take(kept, axis=1), owners[kept]


def _next_pixel(places: Array, extent: int) -> Array:
    """The first row or column whose middle lies at or beyond each place."""
    return np.clip(np.ceil(places - 0.5), 0, extent).astype(int)


def _rasterise(triangles: Array, normals: Array, width: int, height: int) -> tuple[Array, float]:
    """A key for each pixel, row by row, and the depth in pixels that one step of a key's high bits stands for.

    The low bits hold the nearest triangle, or their count where there is none. Depth and triangle share one
    integer, so that a single maximum keeps the nearest of both.
    """
    count = triangles.shape[2]
    keys = np.full(width * height, count, np.int64)
    if not count:
        return keys, 0.0
    from_top = np.argsort(triangles[1], axis=0, kind="stable")
    x, y, z = triangles.reshape(3, -1).take(from_top * count + np.arange(count), axis=1)
    face, row, left, lengths = _runs(x, y, width, height)
    across, down = (-normals[0] / normals[2])[face], (normals[1] / normals[2])[face]
    low, high = z.min(), z.max() + 1
    unit = (high - low) / 2**_DEPTH_BITS
    start = z[0][face] + across * (left + 0.5 - x[0][face]) + down * (row + 0.5 - y[0][face])
    start, end = (np.clip(each, low, high) for each in (start, start + across * (lengths - 1)))
    first_keys = (((start - low) / unit).astype(np.int64) + 1) << _FACE_BITS | face
    key_steps = ((end - start) / unit / np.maximum(lengths - 1, 1)).astype(np.int64) << _FACE_BITS
    places = _counted(row * width + left, np.ones_like(lengths), lengths)
    np.maximum.at(keys, places, _counted(first_keys, key_steps, lengths))
    return keys, unit


def _runs(x: Array, y: Array, width: int, height: int) -> tuple[Array, Array, Array, Array]:
    """The stretches of a row of pixels that one triangle covers: their triangles, rows, first columns and lengths.

    `x` and `y` are `(3, n)`, with the corners from the top down. No run is empty.
    """
    first = _next_pixel(y[0], height)
    face, rank = spread(_next_pixel(y[2], height) - first)
    row = first[face] + rank
    middle = row + 0.5

    def along(start: int, end: int) -> Array:
        slopes = (x[end] - x[start]) / (y[end] - y[start] + 1e-12)
        return x[start][face] + (middle - y[start][face]) * slopes[face]

    edges = along(0, 2), np.where(middle < y[1][face], along(0, 1), along(1, 2))
    left = _next_pixel(np.minimum(*edges), width)
    lengths = _next_pixel(np.maximum(*edges), width) - left
    kept = np.flatnonzero(lengths > 0)
    return face[kept], row[kept], left[kept], lengths[kept]


def _counted(firsts: Array, steps: Array, lengths: Array) -> Array:
    """Runs of whole numbers, one after the other. Each has its own first number, step and length. None is empty."""
    lasts = firsts + steps * (lengths - 1)
    differences = np.repeat(steps, lengths)
    differences[np.cumsum(lengths) - lengths] = firsts - np.append(0, lasts)[:-1]
    return np.cumsum(differences, out=differences)
