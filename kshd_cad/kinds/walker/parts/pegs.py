"""Hollow pegs round screws, which locate two parts and carry the shear between them."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass

from kshd_cad.geometry.shape import Turned, turned
from kshd_cad.kinds.walker.parts.journals import PEG, SOCKET
from kshd_cad.making.joints import LEAD_IN, OVERCUT, Fits
from kshd_cad.making.standards import Thread
from kshd_cad.model.part import Fit

_SHORTFALL = 0.3  # mm between a peg's end and the bottom of its socket, so that the faces meet
_RIBBED_HEIGHT = 2.4  # mm: the socket's lead-in, and a crush rib with both its ramps
_RIBBED_WALL = 1.25  # mm: the smallest ribs would split a thinner socket, or crush a thinner peg
_BORED_ROOF = 0.75  # screw diameters over a machined socket, so that a tight nut does not punch through aluminium


def socket(fits: Fits, diameter: float, depth: float, thread: Thread, top: float, center: complex) -> Turned:
    """A screw's hole that starts as a socket in a part's bottom. The socket's roof is a cone, and bears nothing."""
    snug, hole, deep = fits.pressed(diameter, printed_mate=True), fits.sliding(thread.diameter), depth + _SHORTFALL
    steps = [(snug, deep), (hole, deep + fits.cone * (snug - hole)), (hole, top + OVERCUT)]
    return turned(*fits.mouth(snug, 0, -1), *steps, center=center)


def socket_height(fits: Fits, diameter: float, depth: float, thread: Thread) -> float:
    """The least thickness of a part with such a socket."""
    cone = fits.cone * (fits.pressed(diameter, printed_mate=True) - fits.sliding(thread.diameter))
    roof = max(fits.wall, _BORED_ROOF * thread.diameter) if fits.is_machined else fits.wall
    return round(depth + _SHORTFALL + cone + roof, 1)


@dataclass(frozen=True)
class Peg:
    """A peg stands on top of one part as it prints, and enters a socket in the bottom of the other."""

    thread: Thread
    fits: Fits

    @property
    def _wall(self) -> float:
        return self.fits.wall if self.fits.is_machined else max(self.fits.wall, _RIBBED_WALL)

    @property
    def diameter(self) -> float:
        least = self.fits.sliding(self.thread.diameter) + 2 * max(0.35 * self.thread.diameter, self._wall)
        return float(math.ceil(round(least, 6))) if self.fits.is_machined else least  # a reamer has a whole size

    @property
    def height(self) -> float:
        size = self.thread.diameter
        return max(0.5 * size, 1.5) if self.fits.is_machined else max(0.65 * size, _RIBBED_HEIGHT)

    @property
    def pad_radius(self) -> float:
        """The radius of the material that a socket, or the washer over it, needs."""
        round_socket = (self.fits.pressed(self.diameter, printed_mate=True) + LEAD_IN) / 2 + self._wall
        return max(round_socket, self.thread.washer().outside / 2 + 0.5, 1.4 * self.thread.diameter)

    @property
    def pad_height(self) -> float:
        return socket_height(self.fits, self.diameter, self.height, self.thread)

    def peg_fits(self, centers: Iterable[complex]) -> tuple[Fit, ...]:
        return tuple(Fit(self.diameter, PEG, "peg", at) for at in centers)

    def socket_fits(self, centers: Iterable[complex]) -> tuple[Fit, ...]:
        return tuple(Fit(self.diameter, SOCKET, "socket for a peg", at) for at in centers)

    def on(self, face: float) -> list[tuple[float, float]]:
        """The last steps for `turned` of something that ends in a peg on its `face`."""
        return [(self.diameter, face), (self.diameter, face + self.height)]

    def socket(self, top: float, center: complex) -> Turned:
        return socket(self.fits, self.diameter, self.height, self.thread, top, center)
