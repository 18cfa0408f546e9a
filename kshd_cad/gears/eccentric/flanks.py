"""A flank of the satellite, and the wheel's flank as its envelope.

All is seen from the satellite, with one of its teeth centred on +X. The pitch point goes round at
the `phase` angle, and the normal at a contact passes through it. The flank is that tooth's upper
one; as the phase rises, the contact climbs the wheel's tooth. Lengths are in mm and angles in radians.
A function of phases takes an array of any shape, and returns the same shape.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from kshd_cad.geometry.plane import TURN, Array, Edge, Points, arc, cross, dot, line

_NUDGE = 1e-5  # rad: the step of a central difference
_CLEARANCE = 0.12  # modules
_CLEARANCE_PER_BACKLASH = 0.3  # about the error in the throw that uses up a unit of backlash
_WIDEST_COSINE = 0.2  # a lobe that meets its root within 12° past its widest point has no waist to speak of


@dataclass(frozen=True)
class Gearing:
    """The tooth counts, and the distance between the axes of the wheel and of the satellite that goes round it."""

    wheel_teeth: int
    satellite_teeth: int
    eccentricity: float
    backlash: float = 0.0  # the total play, as an arc at the pitch circles

    @property
    def module(self) -> float:
        """The module at the pitch circles. The teeth stand outside those, and are larger."""
        return 2 * self.eccentricity / (self.satellite_teeth - self.wheel_teeth)

    @property
    def wheel_radius(self) -> float:
        """The radius of the wheel's pitch circle."""
        return self.module * self.wheel_teeth / 2

    @property
    def satellite_radius(self) -> float:
        """The radius of the satellite's pitch circle."""
        return self.module * self.satellite_teeth / 2

    @property
    def lag(self) -> float:
        """How far the wheel turns back for each radian of the crank."""
        return self.satellite_teeth / self.wheel_teeth - 1

    @property
    def clearance(self) -> float:
        """The gap in mm between a tip and the root that it faces. Errors that need backlash need this too."""
        return max(_CLEARANCE * self.module, _CLEARANCE_PER_BACKLASH * self.backlash)

    @property
    def thinning(self) -> float:
        """The angle by which each of the wheel's flanks is turned into its tooth, to make the play."""
        return self.backlash / (2 * self.wheel_radius)

    def on_wheel(self, points: Points, phases: Array) -> Points:
        """The satellite's points in the frame of the wheel, which has a gap centred on +X."""
        return (points - self.eccentricity * np.exp(1j * phases)) * np.exp(1j * self.lag * phases)


@dataclass(frozen=True)
class Flank(ABC):
    """The satellite's flank, which touches the wheel from the phase `first` until it meets its tip at `last`."""

    gearing: Gearing
    first: float
    last: float

    @abstractmethod
    def contact(self, phases: Array) -> tuple[Points, Points]:
        """The points of contact, and the unit normals there, which point into the satellite."""

    @property
    @abstractmethod
    def curvature(self) -> float:
        """The curvature of the satellite's flank, in 1/mm."""

    @abstractmethod
    def edges(self, root_radius: float) -> list[Edge]:
        """The satellite's flank, from its tip out to its root."""

    @property
    def contact_ratio(self) -> float:
        """The mean number of pairs in contact, for ideal flanks. `Orbit.contact_ratio` counts them on the outlines."""
        return (self.last - self.first) * self.gearing.satellite_teeth / TURN

    def envelope(self, phases: Array) -> tuple[Points, Points]:
        """The wheel's flank with its play, as a `Curve` of the phase."""
        points, normals = self.contact(phases)
        turn = np.exp(1j * self.gearing.thinning)
        tangents = 1j * normals * np.exp(1j * self.gearing.lag * phases)
        return self.gearing.on_wheel(points, phases) * turn, tangents * turn

    def envelope_rates(self, phases: Array) -> tuple[Array, Array]:
        """How fast the envelope advances and turns with the phase. Where it runs backward it is undercut."""
        (before, arriving), (after, leaving) = self.envelope(phases - _NUDGE), self.envelope(phases + _NUDGE)
        return dot(arriving, after - before) / (2 * _NUDGE), cross(arriving, leaving) / (2 * _NUDGE)

    def relative_curvature(self, phases: Array) -> Array:
        """The sum of both flanks' curvatures where they touch, in 1/mm, with a hollow one negative."""
        advance, turn = self.envelope_rates(phases)
        return self.curvature + turn / advance


@dataclass(frozen=True)
class RoundFlank(Flank):
    """A round lobe, centred on +X at `center`. Its envelope runs parallel to an epitrochoid."""

    center: float
    radius: float

    def contact(self, phases: Array) -> tuple[Points, Points]:
        reach = self.center - self.gearing.satellite_radius * np.exp(1j * phases)
        normals = reach / np.abs(reach)
        return self.center - self.radius * normals, normals

    @property
    def curvature(self) -> float:
        return 1 / self.radius

    def edges(self, root_radius: float) -> list[Edge]:
        start = float(np.angle(self.contact(np.array(self.first))[0] - self.center))
        # The lobe meets the root circle at the angle, about its own centre, that has this cosine.
        cosine = (root_radius**2 - self.center**2 - self.radius**2) / (2 * self.center * self.radius)
        if cosine < _WIDEST_COSINE:
            return [arc(self.center, self.radius, start, np.arccos(cosine) - start, "flank")]
        # Past its widest the lobe would narrow to a waist, so it goes on straight.
        lobe = arc(self.center, self.radius, start, np.pi / 2 - start, "flank")
        return [lobe, line(lobe.end, complex(np.sqrt(root_radius**2 - self.radius**2), self.radius), "flank")]


@dataclass(frozen=True)
class StraightFlank(Flank):
    """A line at `distance` from the satellite's axis, whose normal points to the angle `direction`."""

    distance: float
    direction: float

    def contact(self, phases: Array) -> tuple[Points, Points]:
        normal = np.exp(1j * self.direction)
        along = self.gearing.satellite_radius * np.sin(phases - self.direction)
        return (self.distance + 1j * along) * normal, np.full(np.shape(phases), normal)

    @property
    def curvature(self) -> float:
        return 0.0

    def edges(self, root_radius: float) -> list[Edge]:
        end = (self.distance + 1j * np.sqrt(root_radius**2 - self.distance**2)) * np.exp(1j * self.direction)
        return [line(complex(self.contact(np.array(self.first))[0]), complex(end), "flank")]
