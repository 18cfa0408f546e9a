"""A plane mechanism as data: links, the joints between them, and the contacts that drive one from another.

A link is a name. Points are complex, in millimetres, and lie where they are at input angle 0. Turns are in radians,
counter-clockwise, and are counted from that pose. `kinematics` solves the motion.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TypeVar

import numpy as np

from kshd_cad.geometry.plane import TURN, Array

FRAME = "frame"  # the link that stands still

Law = float | Callable[[Array], Array]
"""One motion against another: a constant ratio, or a function that is 0 at 0."""


def apply(law: Law, turns: Array) -> Array:
    """The motion that the law gives for these turns."""
    return law(turns) if callable(law) else law * turns


@dataclass(frozen=True)
class Joint:
    """What lets the `second` link move in one way on the `first`, or not at all."""

    first: str
    second: str
    at: complex = 0j
    parts: tuple[str, ...] = field(default=(), kw_only=True)  # if any touch: a part, and then those that it touches


_JointT = TypeVar("_JointT", bound=Joint)


class Pin(Joint):
    """A revolute joint."""


class Lock(Joint):
    """An engaged clutch or brake, which makes two links move as one."""


@dataclass(frozen=True)
class Slider(Joint):
    """A prismatic joint."""

    along: complex = 1  # the direction in which travel counts, of length 1


@dataclass(frozen=True)
class Contact:
    """A gear mesh, a rack or a cam: the `driver`'s motion on the `carrier` sets that of the `driven` link on it.

    A link's motion is its travel in millimetres if it is on a slider of the carrier, and otherwise its turn. So the
    ratio of an external gear mesh is negative, and that of an internal one positive. Only gears of constant ratio
    work both ways; for any other contact the driver is the link that is nearer the input.
    """

    driver: str
    driven: str
    law: Law
    carrier: str = FRAME
    parts: tuple[str, ...] = ()  # a part, and then those that it touches


@dataclass(frozen=True, eq=False)
class Mechanism:
    """One input moves all links. With no joints it is a structure, in which nothing moves."""

    joints: tuple[Joint, ...] = ()
    contacts: tuple[Contact, ...] = ()
    input: str = FRAME  # the link that is turned
    drive: Law = 1.0  # that link's turn against the input angle
    cycle: float = TURN  # the span of input angle that shows all of the motion

    @cached_property
    def tree(self) -> dict[str, Joint]:
        """For each moving link, parents first, the joint by which it hangs on a link nearer the frame.

        That link is the joint's `first`. The joints that are left over close loops.
        """
        free = [joint for joint in self.joints if not isinstance(joint, Lock)]
        tree: dict[str, Joint] = {}
        reached = [FRAME]
        for parent in reached:
            for joint in (*free, *map(_reversed, free)):
                if joint.first == parent and joint.second not in reached:
                    tree[joint.second] = joint
                    reached.append(joint.second)
        return tree

    @cached_property
    def links(self) -> tuple[str, ...]:
        """The frame, and every link that a joint or a contact names."""
        names = [name for joint in self.joints for name in (joint.first, joint.second)]
        names += [name for contact in self.contacts for name in (contact.driver, contact.driven, contact.carrier)]
        return tuple(dict.fromkeys([FRAME, self.input, *names]))

    @cached_property
    def touching(self) -> frozenset[frozenset[str]]:
        """The pairs of parts that work by touching, and so need no running clearance."""
        groups = [joint.parts for joint in self.joints] + [contact.parts for contact in self.contacts]
        return frozenset(frozenset((parts[0], other)) for parts in groups for other in parts[1:])

    def origin(self, link: str) -> complex:
        """The point of a link by which its place is given: that of its joint in the `tree`."""
        return self.tree[link].at if link in self.tree else 0j

    @cached_property
    def sliders(self) -> dict[tuple[str, str], Slider]:
        """Each slider from both its sides, by its `first` and its `second` link."""
        stated = [joint for joint in self.joints if isinstance(joint, Slider)]
        return {(each.first, each.second): each for each in (*stated, *map(_reversed, stated))}

    def turned_round(self) -> Mechanism:
        """The same mechanism half a turn about Y, and run backward."""
        joints = [replace(joint, at=-np.conj(joint.at)) for joint in self.joints]
        # A slider's travel counts the other way too, so that every law changes as that of two gears does.
        joints = [replace(each, along=np.conj(each.along)) if isinstance(each, Slider) else each for each in joints]
        contacts = tuple(replace(contact, law=_backward(contact.law)) for contact in self.contacts)
        return replace(self, joints=tuple(joints), contacts=contacts, drive=_backward(self.drive))


STILL = Mechanism()


def _reversed(joint: _JointT) -> _JointT:
    return replace(joint, first=joint.second, second=joint.first)


def _backward(law: Law) -> Law:
    return (lambda turns: -apply(law, -turns)) if callable(law) else law
