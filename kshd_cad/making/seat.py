"""The seat of a ball bearing's outer ring. None of its forms needs supports."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from kshd_cad.geometry.shape import Turned, turned
from kshd_cad.making.allowances import END_PLAY, LEAD_IN, OVERCUT
from kshd_cad.making.standards import Bearing
from kshd_cad.model.part import Fit

if TYPE_CHECKING:
    from kshd_cad.making.process import Process

_DEEP = 1.5  # bearing widths: a deeper pocket is relieved above its bearing
_RELIEF = 0.2  # mm on the diameter, beyond a sliding fit
_LIP_SLOPE = 0.6  # the height that is allowed for a lip's cone, for each unit of diameter


@dataclass(frozen=True)
class Seat:
    """Its forms are holes to remove from a part that lies on z = 0. A lip holds the outer ring on one side."""

    bearing: Bearing
    process: Process

    @property
    def diameter(self) -> float:
        return self.process.pressed(self.bearing.outside)

    @property
    def radius(self) -> float:
        return self.diameter / 2

    @property
    def lip_height(self) -> float:
        return round((self.diameter - self.bearing.outer_ring) * _LIP_SLOPE + self.process.wall, 1)

    @property
    def twin_height(self) -> float:
        """The least thickness of a part with a `twin` seat."""
        return 2 * self.bearing.width + self.lip_height

    def fit(self, tolerance_class: str, center: complex = 0) -> Fit:
        return Fit(self.bearing.outside, tolerance_class, f"seat for {self.bearing.designation}", center)

    def pocket(self, lip: float, top: float, center: complex = 0) -> Turned:
        """For a bearing that goes in from the `top`, until its lower face is at the height `lip`."""
        return turned((self.bearing.outer_ring, -OVERCUT), *self.upper_steps(lip, top), center=center)

    def lower(self, top: float) -> Turned:
        """For a bearing that is flush with the part's bottom."""
        return turned(*self._lower_steps(), (self.bearing.outer_ring, top + OVERCUT))

    def twin(self, top: float, center: complex = 0) -> Turned:
        """For one bearing that is flush with the part's bottom, and one that is flush with its `top`."""
        return turned(*self._lower_steps(), *self.upper_steps(top - self.bearing.width, top), center=center)

    def upper_steps(self, lip: float, top: float) -> list[tuple[float, float]]:
        """The steps for `turned` of a `pocket`, from its lip up."""
        snug, width, floor = self.diameter, self.bearing.width, lip - END_PLAY
        steps = [(self.bearing.outer_ring, floor), (snug, floor)]
        if top <= lip + _DEEP * width:
            return steps + self.process.mouth(snug, top, 1)
        loose = self.process.sliding(self.bearing.outside) + _RELIEF
        return [*steps, (snug, lip + width), (loose, lip + width + LEAD_IN), (loose, top + OVERCUT)]

    def _lower_steps(self) -> list[tuple[float, float]]:
        snug, width, lip = self.diameter, self.bearing.width, self.bearing.outer_ring
        return [*self.process.mouth(snug, 0, -1), (snug, width), (lip, width + self.process.cone * (snug - lip))]
