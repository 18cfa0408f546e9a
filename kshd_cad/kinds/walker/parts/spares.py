"""Parts that every build offers but does not fit: a test of the fits, and blanks of the drive pair."""

from __future__ import annotations

from kshd_cad.geometry.plane import Outline
from kshd_cad.geometry.shape import Prism
from kshd_cad.making.kit import GEAR, MATE, Kit


def add_blanks(kit: Kit, pinion: Outline, wheel: Outline, width: float) -> None:
    for name, outline, color in (("drive_pinion", pinion, GEAR), ("carrier_wheel", wheel, MATE)):
        kit.part(f"{name}_blank", "The extruded pitch curve", color, [Prism(outline, 0, width)], profile=(outline,))
