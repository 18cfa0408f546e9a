"""A plane mechanism as data: links, the joints between them, and the contacts that drive one from another.

A link is a name. Points are complex, in millimetres, and lie where they are at input angle 0. Turns are in radians,
counter-clockwise, and are counted from that pose. `kinematics` solves the motion.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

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
    parts: tuple[str, ...] = ()  # if it works by touching: a part, and then those that it touches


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
    """A gear mesh, a rack or a cam: the `driver`'s turn on the `carrier` sets how the `driven` link moves on it.

    That is a travel in millimetres if the driven link is on a slider, and otherwise a turn. So the ratio of an
    external gear mesh is negative, and that of an internal one positive.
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

    def slider(self, contact: Contact) -> Slider | None:
        """The slider on which the contact's driven link travels, if it has one on the carrier."""
        sliders = (joint for joint in self.joints if isinstance(joint, Slider))
        return next((each for each in sliders if (each.first, each.second) == (contact.carrier, contact.driven)), None)

    def turned_round(self) -> Mechanism:
        """The same mechanism half a turn about Y, and run backward."""
        joints = [replace(joint, at=-np.conj(joint.at)) for joint in self.joints]
        # A slider's travel counts the other way too, so that every law changes as that of two gears does.
        joints = [replace(each, along=np.conj(each.along)) if isinstance(each, Slider) else each for each in joints]
        contacts = tuple(replace(contact, law=_backward(contact.law)) for contact in self.contacts)
        return replace(self, joints=tuple(joints), contacts=contacts, drive=_backward(self.drive))


STILL = Mechanism()


def _reversed(joint: Joint) -> Joint:
    return replace(joint, first=joint.second, second=joint.first)


def _backward(law: Law) -> Law:
    return (lambda turns: -apply(law, -turns)) if callable(law) else law
