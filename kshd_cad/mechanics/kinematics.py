"""The pose of every link of a mechanism, for many input angles at once.

Nothing is iterated. What is known spreads from the frame and the input by rules in closed form: Willis' equation for
gears of constant ratio, the law of any other contact, a pin on a link that is placed, and a dyad, which is two links
between placed ones. A dyad stays on the branch that it is drawn on, and is refused at a dead point, where it could
leave that branch. At the end every joint must hold.
"""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, permutations
from typing import NamedTuple

import numpy as np

from kshd_cad._errors import KshdError
from kshd_cad.geometry.plane import Array, cross, dot
from kshd_cad.mechanics.mechanism import FRAME, Contact, Joint, Lock, Mechanism, Pin, Slider, apply

_APART = 1e-6  # mm or radians by which a joint may fail to hold, for rounding
_RANK = 1e-10  # relative: a smaller singular value is zero
_DIGITS = 14  # of a ratio, so that a whole one is exact
_STEP = np.radians(2)  # of the fastest link, between the poses at which a dyad is followed
_JUMP = np.radians(45)  # a link that turns further between two such poses has jumped
_Pins = dict[str, dict[str, complex]]


class MechanismError(KshdError):
    """The input leaves a link free, or no pose satisfies all joints and contacts."""


class Pose(NamedTuple):
    """Where a link is at each input angle."""

    origin: Array  # complex: where its `Mechanism.origin` has gone
    turn: Array


def poses(mechanism: Mechanism, input_angles: Array) -> dict[str, Pose]:
    """The pose of each link. Raises `MechanismError`, which names the links and the input angle at fault."""
    solver, asked = _Solver(mechanism, input_angles), np.arange(len(input_angles))
    if solver.unplaced:  # a dyad's branch and its whole turns are only known by following it from the start
        start, end = min(input_angles.min(), 0), max(input_angles.max(), 0)
        rough = _Solver(mechanism, np.arange(start, end + 2 * _STEP, _STEP).clip(max=end))
        speed = max(np.abs(np.diff(list(rough.turns.values()))).max() / _STEP, 1)
        dense = np.arange(start, end, _STEP / speed)
        angles, places = np.unique(np.concatenate([input_angles, dense, [0]]), return_inverse=True)
        solver, asked = _Solver(mechanism, angles), places[asked]
        while solver.unplaced:
            solver.solve_dyad()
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
        if not callable(each.law)
        and not {(each.carrier, each.driver), (each.carrier, each.driven)} & {*mechanism.sliders}
    ]
    return np.reshape(rows, (-1, len(own)))


def _pins(mechanism: Mechanism) -> _Pins:
    """For each link, where each other link is pinned to it."""
    pins: _Pins = {link: {} for link in mechanism.links}
    for joint in mechanism.joints:
        if isinstance(joint, Pin):
            pins[joint.first][joint.second] = pins[joint.second][joint.first] = joint.at
    for own in pins.values():  # three links may share a pin
        for (one, at), (other, there) in permutations(list(own.items()), 2):
            if at == there:
                pins[one][other] = at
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
        self.turns = {mechanism.input: apply(mechanism.drive, angles), FRAME: np.zeros_like(angles, float)}
        self.shifts: dict[str, Array] = {FRAME: np.zeros_like(angles, complex)}
        self.rotations: dict[str, Array] = {FRAME: np.ones_like(angles, complex)}
        self._spread()

    @property
    def unplaced(self) -> list[str]:
        return [link for link in self.mechanism.links if link not in self.shifts]

    def point(self, link: str, at: complex) -> Array:
        return self.shifts[link] + at * self.rotations[link]

    def _place(self, link: str, at: complex, where: Array) -> None:
        self.rotations[link] = np.exp(1j * self.turns[link])
        self.shifts[link] = where - at * self.rotations[link]

    def _guides(self, link: str) -> list[Slider]:
        """The link's sliders on links that are placed."""
        return [each for (guide, own), each in self.mechanism.sliders.items() if own == link and guide in self.shifts]

    def _way(self, slider: Slider) -> Array:
        return slider.along * self.rotations[slider.first]

    def _spread(self) -> None:
        """Apply the rules of gears, contacts and single joints until they give nothing new."""
        known = 0
        while self.unplaced and known < (known := len(self.turns) + len(self.shifts)):
            turns = np.array(list(self.turns.values()))
            self.turns |= {link: row @ turns for link, row in _ratios(self.mechanism, tuple(self.turns)).items()}
            for contact in self.mechanism.contacts:
                self._follow(contact)
            for joint in (each for each in self.mechanism.joints if not isinstance(each, Slider)):
                for placed, link in permutations((joint.first, joint.second)):
                    if placed in self.shifts and link not in self.shifts and link in self.turns:
                        self._place(link, joint.at, self.point(placed, joint.at))
            for link in self.unplaced:
                if link in self.turns and len(guides := self._guides(link)) > 1:
                    self._place_on_guides(link, *guides[:2])

    def _motion(self, link: str, carrier: str) -> Array | None:
        """The link's travel on a slider of the carrier, or else its turn on that. It is None until it is known."""
        if not (slider := self.mechanism.sliders.get((carrier, link))):
            return self.turns[link] - self.turns[carrier] if {link, carrier} <= self.turns.keys() else None
        is_known = {link, carrier} <= self.shifts.keys()
        return dot(self._way(slider), self.shifts[link] - self.shifts[carrier]) if is_known else None

    def _follow(self, contact: Contact) -> None:
        carrier, driven = contact.carrier, contact.driven
        if self._motion(driven, carrier) is not None or (motion := self._motion(contact.driver, carrier)) is None:
            return
        if not (slider := self.mechanism.sliders.get((carrier, driven))):
            self.turns[driven] = self.turns[carrier] + apply(contact.law, motion)
        elif carrier in self.shifts:
            self.turns[driven] = self.turns[carrier]
            self._place(driven, 0, self.shifts[carrier] + apply(contact.law, motion) * self._way(slider))

    def _place_on_guides(self, link: str, first: Slider, second: Slider) -> None:
        """Two sliders that cross fix a link, as they do a Scotch yoke."""
        one, other = self._way(first), self._way(second)
        if abs(cross(first.along, second.along)) > _APART:
            offsets = cross(one, self.shifts[first.first]), cross(other, self.shifts[second.first])
            self._place(link, 0, (offsets[0] * other - offsets[1] * one) / cross(one, other))

    def solve_dyad(self) -> None:
        """Find the turn of one link that is pinned to a placed one and is held elsewhere too, and all that follows."""
        pins = _pins(self.mechanism)
        for link in (each for each in self.unplaced if each not in self.turns):
            for placed, foot in (each for each in pins[link].items() if each[0] in self.shifts):
                for rotations in self._rotations(link, pins, foot, self.point(placed, foot)):
                    turns = np.unwrap(np.angle(rotations))
                    self._require(
                        np.abs(np.diff(turns, prepend=turns[0])) < _JUMP, f"{link} swings too suddenly to follow"
                    )
                    self.turns[link] = turns - turns[np.searchsorted(self.angles, 0)]
                    return self._spread()
        raise MechanismError(f"the input and the joints do not settle the motion of {', '.join(self.unplaced)}")

    def _rotations(self, link: str, pins: _Pins, foot: complex, start: Array) -> Iterator[Array]:
        """The direction in which the link has turned, whose pin `foot` is at `start`, for each way that it is held."""

        def side(mate: str, hypotenuse: Array | float, other: Array | float, drawn: float) -> Array:
            """The third side of a right triangle, with the sign that it is drawn with."""
            squares = hypotenuse**2 - other**2
            # A side that is half as long as one step away would vanish within the next step.
            step = np.diff(self.angles).max(initial=0)
            beside = np.maximum(*(np.interp(self.angles + way, self.angles, squares) for way in (step, -step)))
            self._require(4 * squares > np.maximum(beside, _APART), f"{link} and {mate} reach a dead point")
            return np.sign(drawn) * np.sqrt(squares)

        def pivots(mate: str, *taken: complex) -> list[tuple[complex, Array]]:
            """The mate's pins on placed links, but those `taken`: each as it is drawn, and as seen from `start`."""
            held = [(on, at) for on, at in pins[mate].items() if on in self.shifts and at not in taken]
            return [(at, self.point(on, at) - start) for on, at in held]

        for mate, knee in ((mate, at) for mate, at in pins[link].items() if at != foot):
            arm = knee - foot
            if mate in self.shifts:
                yield (self.point(mate, knee) - start) / arm
            for hip, span in pivots(mate, foot, knee):  # as in a four-bar
                along = (abs(arm) ** 2 - abs(knee - hip) ** 2 + np.abs(span) ** 2) / (2 * np.abs(span))
                yield (along + 1j * side(mate, abs(arm), along, cross(hip - foot, arm))) * span / arm
            for guide in self._guides(mate):  # as in a slider-crank
                across = cross(self._way(guide), self.point(guide.first, knee) - start)
                yield (side(mate, abs(arm), across, dot(guide.along, arm)) + 1j * across) * self._way(guide) / arm
        for (own, mate), slider in self.mechanism.sliders.items():
            for hip, span in pivots(mate, foot) if own == link else ():  # as in a quick-return drive
                across = cross(slider.along, hip - foot)
                along = side(mate, np.abs(span), across, dot(slider.along, hip - foot))
                yield span / (slider.along * (along + 1j * across))

    def _require(self, holds: Array, fault: str) -> None:
        if not np.all(holds):
            angle = np.degrees(min(self.angles[~holds], key=abs))
            raise MechanismError(f"{fault} at an input angle of {angle:.0f}°")

    def verify(self) -> None:
        """Raise `MechanismError` if a joint parts, or a contact is forced off its law."""
        for joint in self.mechanism.joints:
            self._require(self._gap(joint) < _APART, f"the joint of {joint.first} and {joint.second} cannot hold")
        for each in self.mechanism.contacts:
            driver, driven = (np.asarray(self._motion(link, each.carrier)) for link in (each.driver, each.driven))
            error = np.abs(driven - apply(each.law, driver))
            self._require(error < _APART, f"the contact of {each.driver} and {each.driven} cannot hold")

    def _gap(self, joint: Joint) -> Array:
        gap = self.point(joint.second, joint.at) - self.point(joint.first, joint.at)
        if isinstance(joint, Slider):
            gap = cross(self._way(joint), gap)
        twist = self.turns[joint.second] - self.turns[joint.first] if isinstance(joint, Slider | Lock) else 0
        return np.abs(gap) + np.abs(twist)
