"""OLD: the names that `making.process` and `making.shaft` replace."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from kshd_cad.making.allowances import CONE, END_PLAY, FINEST_GAP, LEAD_IN, OVERCUT, SHAFT_SHORTFALL
from kshd_cad.making.labels import dot_mark
from kshd_cad.making.machined import Machined
from kshd_cad.making.printed import Printed
from kshd_cad.making.shaft import Shaft as RoundShaft
from kshd_cad.making.standards import pin_bearing

__all__ = ["CONE", "END_PLAY", "FINEST_GAP", "LEAD_IN", "OVERCUT", "SHAFT_SHORTFALL", "Fits", "RoundShaft", "Shaft"]
__all__ += ["dot_mark", "pin_bearing"]

if TYPE_CHECKING:
    Fits = Any
else:

    def Fits(settings, is_machined=False):  # noqa
        return (Machined if is_machined else Printed)(settings)


class Shaft(RoundShaft):
    @property
    def is_sound(self) -> bool:
        return self.has_flat and super().is_sound
