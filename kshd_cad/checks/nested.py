"""The sweep in three dimensions: between parts of different assemblies, which may lie at any angle.

The way from one such part to the other leads through the tree of assemblies, and in each assembly on
it one link may move against another. If at most one does, the pair is a plane problem there, and is
solved exactly. If several do, one motion is followed, and each of the others is replaced by the space
that it sweeps. That covers every combination of the inputs, and errs on the safe side.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from kshd_cad.checks.body import Body
from kshd_cad.checks.envelope import swept_body, swept_box
from kshd_cad.checks.pieces import Piece, pieces_of
from kshd_cad.checks.scene import AT_REST, RIGID, Scene
from kshd_cad.checks.track import FEWEST_STEPS, Track
from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.mechanism import FRAME


class Level(NamedTuple):
    """One assembly on the way from the top of the tree down to a part, and its link that carries the part."""

    scene: Scene
    link: str
    matrix: Array  # (4, 4): where this assembly lies in the top one, at rest


@dataclass(frozen=True, eq=False)
class Member:
    """A piece anywhere in the tree. Its `body` is placed in the top assembly."""

    body: Body
    levels: tuple[Level, ...]
    is_shield: bool = False

    @property
    def moves(self) -> bool:
        return not all(level.scene.motions.between(FRAME, level.link).is_still for level in self.levels)

    @cached_property
    def box(self) -> Array:
        """`(2, 3)`: a box that the piece never leaves."""
        body = self.body
        for scene, link, matrix in self.levels[::-1]:
            body = swept_box(body.moved(np.linalg.inv(matrix)), scene.motions.between(FRAME, link)).moved(matrix)
        return body.box


class Meeting(NamedTuple):
    """Two pieces that may come near each other."""

    names: str
    ways: list[tuple[Body, Body, Track]]  # each shows the pair as a plane problem
    cycle: float = 0.0
    may_touch: bool = False
    is_rigid: bool = False


class _Motion(NamedTuple):
    track: Track  # of the side that is nearer the second piece, seen from the other
    matrix: Array  # of the assembly in whose plane it takes place
    cycle: float


def members_of(
    scene: Scene, prefix: str = "", above: tuple[Level, ...] = (), matrix: Array | None = None
) -> list[Member]:
    """The pieces of a scene and of all that are nested in it. Names and links get the path as a prefix."""
    here = np.eye(4) if matrix is None else matrix

    def member(piece: Piece) -> Member:
        body = replace(piece.body.moved(here), name=prefix + piece.body.name, link=prefix + piece.body.link)
        return Member(body, (*above, Level(scene, piece.body.link, here)), piece.is_shield)

    members = [member(piece) for piece in pieces_of(scene)]
    for child in scene.assembly.children:
        levels = (*above, Level(scene, child.link, here))
        members += members_of(scene.children[child.name], f"{prefix}{child.name}/", levels, here @ child.matrix)
    return members


def meetings_across(scene: Scene, reach: float) -> Iterator[Meeting]:
    """Every pair of pieces from different assemblies that may come within `reach`."""
    if not scene.children:
        return
    groups: dict[Scene, list[Member]] = {}
    for member in members_of(scene):
        groups.setdefault(member.levels[-1].scene, []).append(member)
    # Each input runs at a pace of its own, so links keep together only if something ties them.
    shares = np.linspace(0, 1, FEWEST_STEPS)
    cycles = scene.assembly.inputs
    matrices = scene.assembly.link_matrices({name: cycles[name] * shares**k for k, name in enumerate(cycles, 1)})

    @cache
    def are_rigid(first: str, second: str) -> bool:
        return bool(np.abs(matrices[first] - matrices[second]).max() < RIGID)

    for ours, theirs in combinations(groups.values(), 2):
        our_boxes, their_boxes = (np.array([member.box for member in group]) for group in (ours, theirs))
        apart = np.maximum(our_boxes[:, None, 0] - their_boxes[:, 1], their_boxes[:, 0] - our_boxes[:, None, 1])
        for i, j in np.argwhere(np.linalg.norm(np.maximum(apart, 0), axis=2) < reach):
            first, second = ours[i], theirs[j]
            if are_rigid(first.body.link, second.body.link):
                names = f"{first.body.name} and {second.body.name}"
                yield Meeting(names, [(first.body, second.body, AT_REST)], is_rigid=True)
            else:
                yield meeting_of(first, second)


def box_gap(first: Array, second: Array) -> float:
    """The distance between two `(2, 3)` boxes."""
    return float(np.linalg.norm(np.maximum(np.maximum(first[0] - second[1], second[0] - first[1]), 0)))


def meeting_of(first: Member, second: Member) -> Meeting:
    """Two pieces that move against each other, with one way to see them for each motion between them."""
    motions = _motions_between(first, second)
    ways = []
    for number, followed in enumerate(motions):
        ours, theirs = first.body, second.body
        for motion in motions[:number]:
            ours = _swept(ours, motion.track.inverse, motion.matrix)
        for motion in motions[:number:-1]:
            theirs = _swept(theirs, motion.track, motion.matrix)
        into_plane = np.linalg.inv(followed.matrix)
        ways.append((ours.moved(into_plane), theirs.moved(into_plane), followed.track))
    names = f"{first.body.name} and {second.body.name}"
    return Meeting(names, ways, motions[0].cycle, first.is_shield or second.is_shield)


def _motions_between(first: Member, second: Member) -> list[_Motion]:
    """Up the tree from the first piece to the lowest assembly that holds both, and down to the second."""
    common = sum(a.scene is b.scene for a, b in zip(first.levels, second.levels, strict=False)) - 1
    steps = [(level, level.link, FRAME) for level in first.levels[:common:-1]]
    steps.append((first.levels[common], first.levels[common].link, second.levels[common].link))
    steps += [(level, FRAME, level.link) for level in second.levels[common + 1 :]]
    motions = [
        _Motion(level.scene.motions.between(watcher, link), level.matrix, level.scene.assembly.cycle)
        for level, watcher, link in steps
    ]
    return [motion for motion in motions if not motion.track.is_still] or motions[:1]


def _swept(body: Body, track: Track, matrix: Array) -> Body:
    """The space that a body sweeps on a track in the plane of the assembly at `matrix`."""
    return swept_body(body.moved(np.linalg.inv(matrix)), track).moved(matrix)
