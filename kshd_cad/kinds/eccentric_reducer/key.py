"""The steel key between the motor's flat and the eccentric. A printed bore alone would strip in a jam."""

from __future__ import annotations

from functools import cache

from kshd_cad.geometry.outlines import rectangle
from kshd_cad.geometry.shape import Prism, Shape
from kshd_cad.making.standards import NEMA_17
from kshd_cad.mechanics.materials import STEEL, Material
from kshd_cad.model.assembly import Part

KEY, KEY_LENGTH = 5.0, 10.0  # mm: the side of its square section, and its length
KEY_SEAT = NEMA_17.shaft / 2 - NEMA_17.flat_depth  # mm from the axis to the motor's flat
KEY_CENTER = KEY_SEAT + KEY / 2  # mm from the axis


@cache
def key() -> Part:
    """It stands on z = 0, centred on the Z axis."""
    size = f"{KEY:g} × {KEY:g} × {KEY_LENGTH:g}"
    shape = Shape((Prism(rectangle(KEY, KEY), 0, KEY_LENGTH),))
    return Part(
        f"key_{size.replace(' × ', 'x')}", shape, f"Parallel key, DIN 6885 B, {size}", STEEL, "#7d838c", "bought"
    )


def key_torque(bottom: float, material: Material) -> float:
    """The N·m at which the key sinks into the eccentric, if its lower end is `bottom` mm from the motor's face.

    The edge of the motor's flat pushes the key outward, off its middle. Only the strip of the key's back that is
    centred on that push is counted, over the length that lies on the flat. The keyway's sides would add to it.
    """
    lever = (NEMA_17.flat_depth * (NEMA_17.shaft - NEMA_17.flat_depth)) ** 0.5
    area = (KEY - 2 * lever) * min(NEMA_17.shaft_length - bottom, KEY_LENGTH)
    return material.strength * area * lever / 1000
