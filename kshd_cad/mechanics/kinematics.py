"""The pose of every link of a mechanism, for many input angles at once.

Nothing is iterated. What is known spreads from the frame and the input by rules in closed form: Willis' equation for
gears of constant ratio, the law of any other contact, a pin on a link that is placed, and a dyad, which is two links
between placed ones. A dyad stays on the branch that it is drawn on. At the end every joint must hold.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from kshd_cad._errors import KshdError
from kshd_cad.geometry.plane import Array, cross, dot
from kshd_cad.mechanics.mechanism import FRAME, Joint, Lock, Mechanism, Pin, Slider, apply

_APART = 1e-6  # mm or radians by which a joint may fail to hold, for rounding
_RANK = 1e-10  # relative: a smaller singular value is zero
_DIGITS = 14  # of a ratio, so that a whole one is exact
_STEP = np.radians(2)  # of the input, between the poses by which a dyad's whole turns are counted


class MechanismError(KshdError):
    """The input leaves a link free, or no pose satisfies all joints and contacts."""


class Pose(NamedTuple):
    """Where a link is at each input angle."""

    origin: Array  # complex: where its `Mechanism.origin` has gone
    turn: Array


def poses(mechanism: Mechanism, input_angles: Array) -> dict[str, Pose]:
    """The pose of each link. Raises `MechanismError`, which names the links and the input angle at fault."""
    solver, asked = _Solver(mechanism, np.asarray(input_angles, float)), np.s_[:]
    solver.spread()
    if solver.unplaced:
        dense = np.arange(min(solver.angles.min(), 0), max(solver.angles.max(), 0), _STEP)
        angles, places = np.unique(np.concatenate([solver.angles, dense, [0]]), return_inverse=True)
        solver, asked = _Solver(mechanism, angles), places[: len(solver.angles)]  # type: ignore[assignment]
        solver.spread()
        while solver.unplaced:
            solver.solve_dyad()
            solver.spread()
    solver.verify()
    return {
        link: Pose(solver.point(link, mechanism.origin(link))[asked], solver.turns[link][asked])
        for link in mechanism.links
    }


@lru_cache(maxsize=64)
def relations(mechanism: Mechanism) -> Array:
    """The linear relations between the links' turns, as the rows of a matrix whose product with the turns is 0.

    It has a column for each link. The rows of the locks and sliders come first, as the first link's turn less the
    second's, and those of the gears of constant ratio last, each in their order.
    """
    own = dict(zip(mechanism.links, np.eye(len(mechanism.links)), strict=True))
    rows = [own[joint.first] - own[joint.second] for joint in mechanism.joints if not isinstance(joint, Pin)]
    rows += [own[first] - own[second] for first, second in _parallel_links(mechanism)]
    rows += [
        own[each.driven] - own[each.carrier] - each.law * (own[each.driver] - own[each.carrier])
        for each in mechanism.contacts
        if not callable(each.law) and not mechanism.slider(each)
    ]
    return np.reshape(rows, (-1, len(own)))


def _pins(mechanism: Mechanism) -> dict[str, dict[str, complex]]:
    """For each link, where each other link is pinned to it."""
    pins: dict[str, dict[str, complex]] = {link: {} for link in mechanism.links}
    for joint in mechanism.joints:
        if isinstance(joint, Pin):
            pins[joint.first][joint.second] = pins[joint.second][joint.first] = joint.at
    return pins


def _parallel_links(mechanism: Mechanism) -> Iterator[tuple[str, str]]:
    """The opposite sides of each parallelogram. They turn alike, even through its change points."""
    pins = _pins(mechanism)
    for first, second in combinations(pins, 2):
        for one, other in combinations(pins[first].keys() & pins[second].keys(), 2):
            side, opposite = (pins[link][one] - pins[link][other] for link in (first, second))
            if abs(side - opposite) < _APART < abs(side):
                yield first, second


@lru_cache(maxsize=256)
def _ratios(mechanism: Mechanism, known: tuple[str, ...]) -> dict[str, Array]:
    """Each other link whose turn the linear relations fix, with its ratios to the turns of the `known` links."""
    matrix, links = relations(mechanism), mechanism.links
    others = [index for index, link in enumerate(links) if link not in known]
    inverse = np.linalg.pinv(matrix[:, others], _RANK)
    ratios = (-inverse @ matrix[:, [links.index(link) for link in known]]).round(_DIGITS)
    is_fixed = np.diag(inverse @ matrix[:, others]) > 1 - _RANK
    return {links[index]: row for index, row, fixed in zip(others, ratios, is_fixed, strict=True) if fixed}


class _Solver:
    """A link is *placed* once its turn and its shift are known. Its point p then lies at shift + p·e^(i·turn)."""

    def __init__(self, mechanism: Mechanism, angles: Array) -> None:
        self.mechanism, self.angles = mechanism, angles
        self.turns = {mechanism.input: apply(mechanism.drive, angles), FRAME: np.zeros_like(angles)}
        self.shifts: dict[str, Array] = {FRAME: np.zeros_like(angles, complex)}
        self.rotations: dict[str, Array] = {FRAME: np.ones_like(angles, complex)}

    @property
    def unplaced(self) -> list[str]:
        return [link for link in self.mechanism.links if link not in self.shifts]

    def point(self, link: str, at: complex) -> Array:
        return self.shifts[link] + at * self.rotations[link]

    def _place(self, link: str, at: complex, where: Array) -> None:
        self.rotations[link] = np.exp(1j * self.turns[link])
        self.shifts[link] = where - at * self.rotations[link]

    def spread(self) -> None:
        """Apply the rules of gears, contacts and single joints until they give nothing new."""
        known = 0
        while self.unplaced and known < (known := len(self.turns) + len(self.shifts)):
            turns = np.array(list(self.turns.values()))
            self.turns |= {link: row @ turns for link, row in _ratios(self.mechanism, tuple(self.turns)).items()}
            self._follow_contacts()
            for joint in (each for each in self.mechanism.joints if not isinstance(each, Slider)):
                for placed, link in permutations((joint.first, joint.second)):
                    if placed in self.shifts and link not in self.shifts and link in self.turns:
                        self._place(link, joint.at, self.point(placed, joint.at))

    def _follow_contacts(self) -> None:
        for contact in self.mechanism.contacts:
            if contact.driver not in self.turns or contact.carrier not in self.turns or contact.driven in self.shifts:
                continue
            carried, slider = self.turns[contact.carrier], self.mechanism.slider(contact)
            if not slider and contact.driven not in self.turns:
                self.turns[contact.driven] = carried + apply(contact.law, self.turns[contact.driver] - carried)
            elif slider and contact.carrier in self.shifts:
                travel, self.turns[contact.driven] = apply(contact.law, self.turns[contact.driver] - carried), carried
                moved = travel * slider.along * self.rotations[contact.carrier]
                self._place(contact.driven, 0, self.shifts[contact.carrier] + moved)

    def solve_dyad(self) -> None:
        """Find the turn of one link that is pinned to a placed one, and whose other end is held too."""
        pins = _pins(self.mechanism)
        for link in (each for each in self.unplaced if each not in self.turns):
            for (placed, foot), (mate, knee) in permutations(pins[link].items(), 2):
                if placed not in self.shifts or abs(knee - foot) < _APART:
                    continue
                start = self.point(placed, foot)
                for where in self._knee(mate, pins[mate], knee, foot, start):
                    turns = np.unwrap(np.angle((where - start) / (knee - foot)))
                    self.turns[link] = turns - turns[np.searchsorted(self.angles, 0)]
                    return
        raise MechanismError(f"the input and the joints do not settle the motion of {', '.join(self.unplaced)}")

    def _knee(self, mate: str, pins: dict[str, complex], knee: complex, foot: complex, start: Array) -> Iterator[Array]:
        """Where the `knee` of a link goes, whose `foot` is at `start`, for each way in which its `mate` is held.

        Where the links cannot reach, they lie as straight as they can, and `verify` names the joint that parts.
        """
        reach = abs(knee - foot)
        if mate in self.shifts:
            yield self.point(mate, knee)
        for placed, hip in pins.items():
            if placed in self.shifts and abs(hip - foot) > _APART:  # two circles meet
                span = self.point(placed, hip) - start
                along = (reach**2 - abs(knee - hip) ** 2 + np.abs(span) ** 2) / (2 * np.abs(span))
                across = np.sign(cross(hip - foot, knee - foot)) * np.sqrt(np.maximum(reach**2 - along**2, 0))
                yield start + (along + 1j * across) * span / np.abs(span)
        for joint in self.mechanism.joints:
            if isinstance(joint, Slider) and joint.second == mate and joint.first in self.shifts:  # a circle and a line
                way = joint.along * self.rotations[joint.first]
                across = cross(way, self.point(joint.first, knee) - start)
                along = np.sign(dot(joint.along, knee - foot)) * np.sqrt(np.maximum(reach**2 - across**2, 0))
                self._slide(joint, knee, where := start + (along + 1j * across) * way)
                yield where

    def _slide(self, slider: Slider, at: complex, where: Array) -> None:
        self.turns[slider.second] = self.turns[slider.first]
        self._place(slider.second, at, where)

    def verify(self) -> None:
        """Raise `MechanismError` if a joint parts, or a contact is forced off its law."""
        errors = [(f"the joint of {each.first} and {each.second}", self._gap(each)) for each in self.mechanism.joints]
        for contact in self.mechanism.contacts:
            carrier, driven, slider = contact.carrier, contact.driven, self.mechanism.slider(contact)
            motion = self.turns[driven] - self.turns[carrier]
            if slider:
                motion = dot(slider.along * self.rotations[carrier], self.shifts[driven] - self.shifts[carrier])
            error = motion - apply(contact.law, self.turns[contact.driver] - self.turns[carrier])
            errors.append((f"the contact of {contact.driver} and {driven}", np.abs(error)))
        for name, error in errors:
            if not np.all(error < _APART):
                angle = np.degrees(min(self.angles[~(error < _APART)], key=abs))
                raise MechanismError(f"{name} cannot hold at an input angle of {angle:.0f}°")

    def _gap(self, joint: Joint) -> Array:
        gap = self.point(joint.second, joint.at) - self.point(joint.first, joint.at)
        if isinstance(joint, Slider):
            gap = cross(joint.along * self.rotations[joint.first], gap)
        twist = self.turns[joint.second] - self.turns[joint.first] if isinstance(joint, Slider | Lock) else 0
        return np.abs(gap) + np.abs(twist)
