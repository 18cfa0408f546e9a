"""Hertz's line contact."""

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.materials import Material


def line_contact_stress(
    load_per_width: Array | float, relative_curvature: Array | float, first: Material, second: Material
) -> Array:
    """The peak pressure in MPa, from N/mm and the sum of both curvatures in 1/mm, hollow ones negative."""
    compliance = sum((1 - material.poisson**2) / material.modulus for material in (first, second))
    return np.sqrt(np.maximum(np.multiply(load_per_width, relative_curvature), 0) / (np.pi * compliance))
