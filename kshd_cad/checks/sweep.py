"""Turns a machine through its whole cycle, and finds how close its parts come and how deep they overlap.

Within one assembly every link moves in the plane, so two parts are compared layer by layer; `swept_distance`
does that without stepping over any pose. `nested` brings the parts of different assemblies into one plane.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from kshd_cad.checks.body import Body, Encounter
from kshd_cad.checks.nested import Meeting, meetings_across
from kshd_cad.checks.pieces import Piece, pieces_of
from kshd_cad.checks.scene import Scene, neighbours
from kshd_cad.checks.swept_distance import LEAST_DEPTH, RESOLUTION
from kshd_cad.checks.track import Track
from kshd_cad.geometry.layers import INSET
from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE
from kshd_cad.mechanics.limits import Check, at_least, at_most
from kshd_cad.mechanics.mechanism import FRAME

_LOOKED_FOR = 1.5  # times the clearance: a wider gap is reported as this
_ROUGH_POSES = 256  # by which pairs that never come near are ruled out


@dataclass
class _Worst:
    value: float
    where: str = ""


class _Sweep:
    """The deepest overlap and the least gap among the pairs that it has been shown."""

    def __init__(self, scene: Scene, clearance: float) -> None:
        self._scene = scene
        self.limit = clearance - 2 * MESH_TOLERANCE  # each of two meshes may stray toward the other
        self.overlap, self.gap = _Worst(0.0), _Worst(_LOOKED_FOR * clearance)

    def at_rest(self, first: Body, second: Body, where: str, interference: float = 0.0) -> None:
        """Only what lies beyond the `interference` of a press fit counts."""
        depth = self._scene.overlap(first, second, interference)
        if depth > self.overlap.value:
            self.overlap = _Worst(depth, where)

    def in_motion(self, meeting: Meeting) -> None:
        """Each of the meeting's ways errs on the safe side, so the one with the widest gap counts."""

        def where(pose: float) -> str:
            return f"{meeting.names} at {np.degrees(meeting.cycle * pose / max(track.steps, 1)):.1f}°"

        ways = meeting.ways
        first, second, track = ways[0]
        poses = []
        if not meeting.may_touch:
            # Once two parts have touched, the others still matter for how deep they go.
            reach = max(self.gap.value, MESH_TOLERANCE)
            approaches = [Encounter(*way).closest(reach, self.limit) for way in ways]
            if not all(approaches):
                return
            found, (first, second, track) = max(
                zip(filter(None, approaches), ways, strict=True), key=lambda each: each[0].distance
            )
            if found.distance < self.gap.value:
                self.gap = _Worst(found.distance, where(found.pose))
            if found.distance > 0:
                return
            poses.append(found.pose)
        poses += Encounter(first, second, track).deepest_poses(self.overlap.value)
        for pose in dict.fromkeys(poses):
            self.at_rest(first, second.moved(track.matrix(pose)), where(pose))


def sweep_checks(scene: Scene, clearance: float) -> list[Check]:
    """No two parts overlap. Those that move on each other keep `clearance`, unless they work by touching."""
    sweep = _Sweep(scene, clearance)
    for prefix, own in scene.family():
        pieces = pieces_of(own)
        for first, second in _fixed_pairs(pieces):
            names = f"{prefix}{first.body.name} and {prefix}{second.body.name}"
            interference = own.assembly.interference(first.instance.part, second.instance.part)
            sweep.at_rest(first.body, second.body, names, interference)
        for first, second in _moving_pairs(own, pieces, sweep.gap.value):
            track = own.motions.between(first.body.link, second.body.link)
            names = f"{prefix}{first.body.name} and {prefix}{second.body.name}"
            ways = [(first.body, second.body, track)]
            sweep.in_motion(Meeting(names, ways, own.assembly.cycle, first.may_touch(second, own.assembly)))
    for meeting in meetings_across(scene, sweep.gap.value):
        if meeting.is_rigid:
            sweep.at_rest(*meeting.ways[0][:2], meeting.names)
        else:
            sweep.in_motion(meeting)
    return [
        at_most(
            "parts_overlap", sweep.overlap.value, MESH_TOLERANCE, "mm", sweep.overlap.where, resolution=LEAST_DEPTH
        ),
        at_least("running_clearance", sweep.gap.value, sweep.limit, "mm", sweep.gap.where, resolution=2 * RESOLUTION),
    ]


def _fixed_pairs(pieces: list[Piece]) -> Iterator[tuple[Piece, Piece]]:
    """Neighbours on one link."""
    for i, j in neighbours([piece.body for piece in pieces], -INSET):
        if pieces[i].body.link == pieces[j].body.link and pieces[i].instance is not pieces[j].instance:
            yield pieces[i], pieces[j]


def _moving_pairs(scene: Scene, pieces: list[Piece], reach: float) -> Iterator[tuple[Piece, Piece]]:
    """Pairs on different links that share a height, and whose enclosing circles may come within `reach`."""
    if not pieces:
        return
    bodies = [piece.body for piece in pieces]
    boxes, links = np.array([body.box for body in bodies]), np.array([body.link for body in bodies])
    centers = boxes[:, :, :2].mean(axis=1) @ [1, 1j]
    radii = np.array([np.abs(b.plane.place(b.mesh.hull, 0) - c).max() for b, c in zip(bodies, centers, strict=True)])
    rough = [_rough_path(scene.motions.between(FRAME, b.link), c) for b, c in zip(bodies, centers, strict=True)]
    paths, slacks = zip(*rough, strict=True)
    radii += slacks
    level = boxes[:, None, 0, 2] < boxes[None, :, 1, 2] + reach
    for i, j in np.argwhere(np.triu(level & level.T & (links[:, None] != links))):
        if np.abs(paths[i] - paths[j]).min() < radii[i] + radii[j] + reach:
            yield pieces[i], pieces[j]


def _rough_path(track: Track, point: complex) -> tuple[Array, float]:
    """The point's places at few poses, and the furthest that it gets from one of them before the next."""
    stride = track.steps // _ROUGH_POSES
    path = track.place(point, slice(None, None, stride))
    return path, float((np.abs(np.diff(path)) + track.stray(abs(point), slice(None), stride)).max())
