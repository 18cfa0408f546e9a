"""Rigid bodies in motion: what the web viewer plays, the GLB holds and the pictures show. Lengths are millimetres."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.output.render import Item, View

GROUND_COLOR = "#d8d2c4"


@dataclass(frozen=True, eq=False)
class Body:
    """Items that move as one. A viewer moves its origin straight from frame to frame, so that should be on its axis."""

    name: str
    items: Sequence[Item]  # in the body's own frame
    poses: Array  # (frames, 4, 4); after the last of them it stands still
    period: float = 0.0  # of a pattern that passes along X without end, and so is shown within one period of x = 0

    def at(self, frame: int) -> list[Item]:
        """The items where they are in this frame."""
        pose = self.poses[min(frame, len(self.poses) - 1)].copy()
        if self.period:
            pose[0, 3] = np.fmod(pose[0, 3], self.period)
        return [replace(item, matrix=pose @ item.matrix) for item in self.items]

    def merged(self) -> Body:
        """The body with one item for each colour, which is quicker to draw."""
        meshes: dict[tuple[str, bool, bool], list[Mesh]] = defaultdict(list)
        for item in self.items:
            meshes[item.color, item.is_sheer, item.is_backdrop].append(item.mesh.moved(item.matrix))
        return replace(self, items=[Item(Mesh.joined(each), np.eye(4), *look) for look, each in meshes.items()])

    def keyframes(self) -> tuple[Array, Array]:
        """The poses as `(frames, 3)` positions and `(frames, 4)` quaternions, whose real part is last."""
        from scipy.spatial.transform import Rotation  # slow to import

        turns = Rotation.from_matrix(self.poses[:, :3, :3]).as_quat()
        # A quaternion and its negative are the same turn. A viewer needs the one nearer the frame before.
        jumps = np.append(0, np.cumsum((turns[1:] * turns[:-1]).sum(axis=1) < 0))
        return self.poses[:, :3, 3], turns * (-1) ** jumps[:, None]


@dataclass(frozen=True, eq=False)
class Scene:
    """Bodies, and how they are first seen."""

    bodies: Sequence[Body]
    frame_rate: float
    focus: Array  # (frames, 3): the point that the camera follows; one row if it stands still
    size: float  # the width round the focus that the camera takes in
    view: View
    title: str = ""  # the viewer offers a list of the titles, and plays the scenes that share one side by side
    caption: str = ""
    chequer: float = 0.0  # the side of the squares on a backdrop that is level with XY, by which motion can be seen

    @property
    def frames(self) -> int:
        return max(len(body.poses) for body in self.bodies)

    def at(self, frame: int) -> list[Item]:
        """All items where they are in this frame."""
        return [item for body in self.bodies for item in body.at(frame)]

    def merged(self) -> Scene:
        return replace(self, bodies=[body.merged() for body in self.bodies])
