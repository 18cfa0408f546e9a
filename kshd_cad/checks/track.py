"""How one body moves in the plane of another, over a whole cycle."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import shapely

from kshd_cad.geometry.plane import Array, xy
from kshd_cad.model.assembly import Assembly

FEWEST_STEPS = 1024
_MOST_STEPS = 2**17
_STEP_STRAY = 1e-3  # mm: the most that a point should leave the straight line between two poses
_STEP_TURN = 0.1  # rad: the most that a link may turn between two poses, so that no whole turn hides there
_STILL = 1e-6  # mm, or rad


@dataclass(frozen=True, eq=False)
class Track:
    """At the pose k a point p goes to `shifts[k] + turns[k]·p`, or to that of its conjugate if `mirrored`.

    The number of steps between poses is a power of two, so that a stretch of the track can be halved.
    A track of a single pose is a fixed placement.
    """

    shifts: Array  # (poses,) complex, in millimetres
    turns: Array  # (poses,) complex, of length 1
    mirrored: bool = False

    @classmethod
    def of_matrix(cls, matrix: Array) -> Track:
        """The plane part of a `(4, 4)` placement that keeps Z upright, or turns it upside down."""
        shift, turn = matrix[0, [3, 0]] + 1j * matrix[1, [3, 0]]
        return cls(np.array([shift]), np.array([turn]), bool(matrix[2, 2] < 0))

    @property
    def steps(self) -> int:
        return len(self.shifts) - 1

    def place(self, points: Array | complex, poses: Array | int | slice = slice(None)) -> Array:
        """Where the points are at the poses. The two are broadcast against each other."""
        return self.shifts[poses] + self.turns[poses] * (np.conj(points) if self.mirrored else points)

    def placed(self, geometry: shapely.Geometry, pose: int) -> shapely.Geometry:
        return shapely.transform(geometry, lambda points: xy(self.place(points.view(complex)[:, 0], pose)))

    def matrix(self, pose: float) -> Array:
        """The `(4, 4)` placement at or between the poses of a track that is not mirrored."""
        shift, turn = (np.interp(pose, np.arange(self.steps + 1), each) for each in (self.shifts, self.turns))
        turn, matrix = turn / abs(turn), np.eye(4)
        matrix[:2] = [[turn.real, -turn.imag, 0, shift.real], [turn.imag, turn.real, 0, shift.imag]]
        return matrix

    def after(self, other: Track) -> Track:
        """The track of a point that `other` moves first, and this one then."""
        turns = self.turns * (np.conj(other.turns) if self.mirrored else other.turns)
        return Track(self.place(other.shifts), turns, self.mirrored != other.mirrored)

    @cached_property
    def inverse(self) -> Track:
        """The same motion, seen from the other body."""
        if self.mirrored:
            return Track(-np.conj(self.shifts) * self.turns, self.turns, True)
        return Track(-self.shifts * np.conj(self.turns), np.conj(self.turns))

    def first(self, steps: int) -> Track:
        """The start of the track: at least this many steps."""
        poses = slice(2 ** int(np.ceil(np.log2(max(steps, 1)))) + 1)
        return replace(self, shifts=self.shifts[poses], turns=self.turns[poses])

    @cached_property
    def is_still(self) -> bool:
        return bool(max(np.abs(each - each[0]).max() for each in (self.shifts, self.turns)) < _STILL)

    @cached_property
    def pivot(self) -> complex | None:
        """The moving body's point that stays where it is, if the body only spins."""
        furthest = np.abs(self.turns - self.turns[0]).argmax()
        if abs(swing := self.turns[furthest] - self.turns[0]) < _STILL:
            return None
        point = (self.shifts[0] - self.shifts[furthest]) / swing
        if np.abs(self.shifts + self.turns * point - self.shifts[0] - self.turns[0] * point).max() > _STILL:
            return None
        return complex(np.conj(point) if self.mirrored else point)

    @cached_property
    def turns_right_round(self) -> bool:
        angles = np.cumsum(np.angle(self.turns[1:] / self.turns[:-1]))
        return bool(np.ptp(np.append(angles, 0)) > 2 * np.pi - _STILL)

    @cached_property
    def _strays(self) -> dict[int, Array]:
        """By the length of a stretch, `(2, stretches)`: how far the shift and the turn leave their chords."""
        values = np.array([self.shifts, self.turns])
        # A smooth curve leaves a chord by an eighth of its second difference. A quarter leaves room for a kink.
        bends = np.pad(np.abs(np.diff(values, 2)), ((0, 0), (1, 1)), mode="edge") / 4 if self.steps > 1 else 0 * values
        strays = {1: np.maximum(bends[:, 1:], bends[:, :-1]).real}
        for span in (2**power for power in range(1, self.steps.bit_length())):
            # A stretch strays by no more than its middle does, and the worse of its halves on top of that.
            ends, middles, halves = values[:, ::span], values[:, span // 2 :: span], strays[span // 2]
            strays[span] = np.abs(middles - (ends[:, 1:] + ends[:, :-1]) / 2) + np.maximum(
                halves[:, ::2], halves[:, 1::2]
            )
        return strays

    def stray(self, radii: Array | float, starts: Array | slice, span: int) -> Array:
        """The most that points at these radii leave their chords, on stretches of `span` steps.

        `starts` counts the stretches, not the poses.
        """
        shifts, turns = self._strays[span]
        return shifts[starts] + radii * turns[starts]


class Motions:
    """The tracks of an assembly's links against each other. Each starts with the machine as it is at rest."""

    def __init__(self, assembly: Assembly, radius: float) -> None:
        """No point of the machine lies further than `radius` from its origin."""
        self.cycle, steps = assembly.cycle, FEWEST_STEPS
        while True:
            poses = assembly.link_poses(np.linspace(0, assembly.cycle, steps + 1))
            self._links = {link: _displacement(*pose) for link, pose in poses.items()}
            turn = max(np.abs(np.diff(angles)).max() for _, angles in poses.values())
            stray = max(track.stray(radius, slice(None), 1).max() for track in self._links.values())
            if steps >= _MOST_STEPS or (turn <= _STEP_TURN and stray <= _STEP_STRAY):
                break
            steps *= 2
        self.inputs = np.linspace(0, assembly.cycle, steps + 1)
        self._between: dict[tuple[str, str], Track] = {}

    def between(self, watcher: str, link: str) -> Track:
        """How `link` moves, seen from the link `watcher`."""
        if (watcher, link) not in self._between:
            self._between[watcher, link] = self._links[watcher].inverse.after(self._links[link])
        return self._between[watcher, link]


def _displacement(origins: Array, angles: Array) -> Track:
    turns = np.exp(1j * angles)
    return Track(origins - origins[0] * turns, turns)
