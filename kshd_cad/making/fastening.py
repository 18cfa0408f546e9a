"""Chooses what clamps a stack of parts: a socket cap screw that the standard lists, or else studding."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from kshd_cad.making.standards import Nut, NutKind, Thread, Washer, WasherKind

_TAIL = 1  # pitches beyond the nut: a screw's first turn is chamfered, and a lock nut grips with its last
_SAWN_TAIL = 2  # pitches beyond each nut on studding, whose ends are sawn by hand
_ROUNDING = 1e-6  # mm


@dataclass(frozen=True)
class Fastening:
    """A screw and its nut through `grip` of parts, or studding with a nut at each end. Sizes are millimetres.

    The grip runs from the face on the head's side to the face on which the nut or its washer bears.
    """

    thread: Thread
    grip: float
    length: float
    sink: float  # the depth of the flat counterbore in which the head, with its washer, bears
    head_washer: Washer | None
    nut_washer: Washer | None
    nut: Nut
    is_studding: bool = False

    @classmethod
    def through(
        cls,
        thread: Thread,
        grip: float,
        *,
        lengths: Sequence[float] = (),
        sink: float = 0.0,
        most_sink: float = 0.0,
        most_tail: float = math.inf,
        head_washer: WasherKind | None = "plain",
        nut_washer: WasherKind | None = "plain",
        nut: NutKind = "lock",
    ) -> Fastening:
        """The shortest screw whose thread takes the whole nut, from the preferred `lengths` if one of them will do.

        The head is sunk by `sink`, or by up to `most_sink` if a shorter screw then reaches. Nut and tip stand at
        most `most_tail` beyond the grip. If no screw suits, the result is studding.
        """
        washers = [thread.washer(kind) if kind else None for kind in (head_washer, nut_washer)]
        bare = cls(thread, grip, 0, sink, washers[0], washers[1], thread.nut_of(nut))
        screws, needed = thread.screws("cap"), bare.clamped + bare.nut.height + _TAIL * thread.pitch
        for length in sorted(screws.lengths, key=lambda each: (each not in lengths, each)):
            sunk = round(sink + max(needed - length, 0), 6)
            if sunk > max(sink, most_sink) + _ROUNDING:
                continue
            found = replace(bare, length=length, sink=sunk)
            is_on_thread = found.clamped >= screws.thread_start(length) - _ROUNDING
            if is_on_thread and found.tail_room <= most_tail + _ROUNDING:
                return found
        return bare.as_studding()

    def as_studding(self) -> Fastening:
        """The same joint made with studding, cut to a whole millimetre."""
        length = self.clamped + 2 * (self.nut.height + _SAWN_TAIL * self.thread.pitch)
        return replace(self, length=math.ceil(length - _ROUNDING), is_studding=True)

    @property
    def words(self) -> str:
        """What `Kit.insert` puts in, for the text of a step."""
        washer = " on a washer" if self.head_washer else ""
        if self.is_studding:
            return f"{self.length:g} mm of {self.thread.name} studding with a nut{washer}"
        return f"an {self.thread.name} × {self.length:g} screw{washer}"

    @property
    def clamped(self) -> float:
        """The distance from under the head to under the nut."""
        return self.grip - self.sink + sum(each.thickness for each in (self.head_washer, self.nut_washer) if each)

    @property
    def spare(self) -> float:
        """By how much the grip could grow before the screw is too short. Studding is cut to suit, so it has none."""
        if self.is_studding:
            return 0.0
        return self.length - self.clamped - self.nut.height - _TAIL * self.thread.pitch

    @property
    def head_room(self) -> float:
        """How far the head stands out of its face. It is negative if the head lies below the face."""
        head = (self.length - self.clamped) / 2 if self.is_studding else self.thread.screws("cap").head_height
        return head + (self.head_washer.thickness if self.head_washer else 0) - self.sink

    @property
    def tail_room(self) -> float:
        """How far the washer, the nut and the tip stand out beyond the grip."""
        beyond = (self.length - self.clamped) / (2 if self.is_studding else 1)
        return beyond + (self.nut_washer.thickness if self.nut_washer else 0)

    @property
    def head_diameter(self) -> float:
        """The diameter of the widest thing on the head's side."""
        head = 2 * self.nut.radius if self.is_studding else self.thread.screws("cap").head
        return max(head, self.head_washer.outside if self.head_washer else 0)

    @property
    def tail_diameter(self) -> float:
        """The diameter of the widest thing on the nut's side."""
        return max(2 * self.nut.radius, self.nut_washer.outside if self.nut_washer else 0)
