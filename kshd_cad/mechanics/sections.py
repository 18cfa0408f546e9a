"""Stresses in round sections and on flats. Lengths are in mm, forces in N, moments in N·mm and stresses in MPa."""

from __future__ import annotations

from math import hypot, pi, sqrt

PRINTED_WALL = 1.6  # mm: four perimeters from a common nozzle. The infill within them is taken to bear nothing.


def round_stress(
    outside: float, inside: float = 0, *, bending: float = 0, torque: float = 0, shear: float = 0
) -> float:
    """The von Mises stress in a rod or a tube, with the `shear` force spread evenly over its section."""
    modulus, area = pi * (outside**4 - inside**4) / (32 * outside), pi / 4 * (outside**2 - inside**2)
    return hypot(bending / modulus, sqrt(3) * (torque / (2 * modulus) + shear / area))


def post_stress(diameter: float, force: float, lever: float, has_infill: bool) -> float:
    """The stress at the foot of a round post that a force pushes sideways, `lever` above it."""
    core = max(diameter - 2 * PRINTED_WALL, 0) if has_infill else 0
    return round_stress(diameter, core, bending=force * lever, shear=force)


def flat_pressure(torque: float, diameter: float, depth: float, length: float) -> float:
    """The pressure of a shaft's flat on its hub. Half of the flat bears, and yields all over before it strips."""
    return 2 * torque / (depth * (diameter - depth) * length)
