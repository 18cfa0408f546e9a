"""Hollow pegs round screws, which locate two parts and carry the shear between them."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from kshd_cad.geometry.shape import Turned, turned
from kshd_cad.making.allowances import LEAD_IN, OVERCUT
from kshd_cad.making.standards import Thread
from kshd_cad.model.part import Fit

if TYPE_CHECKING:
    from kshd_cad.making.process import Process

SOCKET, PEG = "H7", "g6"  # their tolerance classes
_SHORTFALL = 0.3  # mm between a peg's end and the bottom of its socket, so that the faces meet
_PEG_WALL, _PAD_RADIUS = 0.35, 1.4  # screw diameters, at least
_BEYOND_WASHER = 0.5  # mm


@dataclass(frozen=True)
class Peg:
    """A peg stands on top of one part, and enters a socket in the bottom of the other. Sizes are millimetres.

    Any other plug, such as a shaft's end, gets its socket from a copy with its own `diameter` and `height`.
    """

    thread: Thread
    process: Process
    diameter: float
    height: float
    wall: float  # round the socket
    roof: float  # over the socket
    least_depth: float = 0.0  # to which a plug that has a lead-in of its own must enter a socket

    @staticmethod
    def least_diameter(process: Process, thread: Thread, wall: float) -> float:
        return process.sliding(thread.diameter) + 2 * max(_PEG_WALL * thread.diameter, wall)

    @property
    def _bore(self) -> float:
        return self.process.pressed(self.diameter, made_mate=True)

    @property
    def _socket_top(self) -> float:
        """The height at which the socket has narrowed to the screw's hole."""
        return self.height + _SHORTFALL + self.process.cone * (self._bore - self.process.sliding(self.thread.diameter))

    @property
    def pad_radius(self) -> float:
        """The radius of the material that a socket, or the washer over it, needs."""
        round_socket, under_washer = (self._bore + LEAD_IN) / 2 + self.wall, self.thread.washer().outside / 2
        return max(round_socket, under_washer + _BEYOND_WASHER, _PAD_RADIUS * self.thread.diameter)

    @property
    def pad_height(self) -> float:
        """The least thickness of a part with a socket."""
        return round(self._socket_top + self.roof, 1)

    def peg_fits(self, centers: Iterable[complex]) -> tuple[Fit, ...]:
        return tuple(Fit(self.diameter, PEG, "peg", at) for at in centers)

    def socket_fits(self, centers: Iterable[complex]) -> tuple[Fit, ...]:
        return tuple(Fit(self.diameter, SOCKET, "socket for a peg", at) for at in centers)

    def on(self, face: float) -> list[tuple[float, float]]:
        """The last steps for `turned` of something that ends in a peg on its `face`."""
        return [(self.diameter, face), (self.diameter, face + self.height)]

    def socket(self, top: float, center: complex) -> Turned:
        """The screw's hole through a part, which starts as a socket. The socket's roof bears nothing."""
        hole = self.process.sliding(self.thread.diameter)
        steps = [(self._bore, self.height + _SHORTFALL), (hole, self._socket_top), (hole, top + OVERCUT)]
        return turned(*self.process.mouth(self._bore, 0, -1), *steps, center=center)
