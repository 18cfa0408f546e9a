"""Cross-sections and the stresses in them. Lengths are in mm, forces in N, moments in N·mm and stresses in MPa."""

from __future__ import annotations

from math import pi, sqrt
from typing import Any, NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array

PRINTED_WALL = 1.6  # mm: four perimeters from a common nozzle. The infill within them is taken to bear nothing.
_HEXAGON_TORSION = 0.188  # its section modulus in torsion, over the cube of its width across flats
_RECTANGLE_SHEAR = (0.91, -1.8023, 0.8865, 0.6095, 1)  # its peak shear over a thin strip's, by the ratio of its sides

Load = Array | float


def von_mises(normal: Load = 0.0, shear: Load = 0.0) -> Any:
    """The tensile stress that is as severe as these two together. It is an array if either is one."""
    return np.hypot(normal, sqrt(3) * shear)


class Section(NamedTuple):
    """A beam's cross-section. Its width lies in the machine's plane, and its height along the machine's axes."""

    area: float
    torsion: float  # the torsion constant
    upright: float  # the second moment against bending out of the plane
    flat: float  # the second moment against bending in the plane
    width: float
    height: float
    torsion_modulus: float

    @classmethod
    def tube(cls, diameter: float, bore: float = 0.0) -> Section:
        """A tube, or a round bar if it has no bore."""
        area, moment = pi * (diameter**2 - bore**2) / 4, pi * (diameter**4 - bore**4) / 64
        return cls(area, 2 * moment, moment, moment, diameter, diameter, 4 * moment / diameter)

    @classmethod
    def d(cls, diameter: float, depth: float, bore: float = 0.0) -> Section:
        """A shaft with a flat or a keyway of this depth. Only the largest circle inside it is counted."""
        return cls.tube(diameter - depth, bore)

    @classmethod
    def hexagon(cls, across_flats: float) -> Section:
        """It counts as the circle inside it, except that it is a little weaker than that in torsion."""
        return cls.tube(across_flats)._replace(torsion_modulus=_HEXAGON_TORSION * across_flats**3)

    @classmethod
    def bar(cls, width: float, height: float) -> Section:
        """A rectangle. Roark's formulas put its torsion constant and modulus within 0.5 % of the exact ones."""
        thin, wide = sorted((width, height))
        torsion = wide * thin**3 * (1 / 3 - 0.21 * thin / wide * (1 - (thin / wide) ** 4 / 12))
        modulus = wide * thin**2 / (3 * float(np.polyval(_RECTANGLE_SHEAR, thin / wide)))
        return cls(width * height, torsion, width * height**3 / 12, height * width**3 / 12, width, height, modulus)

    @classmethod
    def box(cls, width: float, height: float, wall: float, skin: float) -> Section:
        """A hollow rectangle, with a `wall` on each side and a `skin` above and below. Its torsion is Bredt's."""
        solid = cls.bar(width, height)
        if width <= 2 * wall or height <= 2 * skin:
            return solid
        hollow, wide, tall = cls.bar(width - 2 * wall, height - 2 * skin), width - wall, height - skin
        return solid._replace(
            area=solid.area - hollow.area,
            torsion=min(2 * (wide * tall) ** 2 / (wide / skin + tall / wall), solid.torsion),
            upright=solid.upright - hollow.upright,
            flat=solid.flat - hollow.flat,
            torsion_modulus=min(2 * wide * tall * min(wall, skin), solid.torsion_modulus),
        )

    @property
    def modulus(self) -> float:
        """The section modulus against bending out of the plane, which for a round section is that for any bending."""
        return 2 * self.upright / self.height

    @property
    def flat_modulus(self) -> float:
        """The section modulus against bending in the plane."""
        return 2 * self.flat / self.width

    def stress(self, *, bending: Load = 0.0, in_plane: Load = 0.0, torque: Load = 0.0, shear: Load = 0.0) -> Any:
        """The von Mises stress, as if all peaks met. The `shear` force is spread evenly over the section."""
        normal = bending / self.modulus + in_plane / self.flat_modulus
        return von_mises(normal, torque / self.torsion_modulus + shear / self.area)


def flat_pressure(torque: float, diameter: float, depth: float, length: float) -> float:
    """The pressure of a shaft's flat, of this depth, on its hub."""
    return _stripping_pressure(torque, 2 * sqrt(depth * (diameter - depth)), length)


def hexagon_pressure(torque: float, across_flats: float, length: float) -> float:
    """The pressure of a hexagon on its hub."""
    return _stripping_pressure(torque / 6, across_flats / sqrt(3), length)


def _stripping_pressure(torque: float, width: float, length: float) -> float:
    """Half of a flat of this width bears, and yields all over before it strips."""
    return 8 * torque / (width**2 * length)
