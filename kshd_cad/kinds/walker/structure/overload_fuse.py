"""The overload fuse: a waist in the hand crank's arm, which is to break in a jam before the pinion's shaft does.

The crank is behind the machine, so it is replaced without taking the wheel or the hub off.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kshd_cad.kinds.walker.parts.faces import MountSizes
from kshd_cad.kinds.walker.structure.stresses import pinion_limit
from kshd_cad.mechanics.materials import MATERIALS, Material

_SHARE = 0.75  # of the torque at which the shaft fails; the rest allows for the errors of both estimates
_WIDTHS = 200  # are tried


class Fuse(NamedTuple):
    width: float  # mm
    torque: float  # N·m at which it breaks


def overload_fuse(mount: MountSizes, material: Material | None = None) -> Fuse:
    """The waist lies midway along the arm. A hand on the middle of the grip both bends and twists it."""
    fits, height = mount.sizes.process, mount.driver.height
    material = material or MATERIALS[fits.settings.material]
    widths = np.linspace(fits.wall, 1.5 * mount.crank_radius, _WIDTHS)
    thin, wide = np.minimum(widths, height), np.maximum(widths, height)
    # These are the stresses for each newton on the grip.
    bending = 6 * mount.throw / 2 / (height * widths**2)
    shear = (height + mount.grip[1]) / 2 * (3 + 1.8 * thin / wide) / (wide * thin**2)  # of a twisted rectangle
    torques = mount.throw / 1000 * material.strength / np.sqrt(bending**2 + 3 * shear**2)
    width = np.interp(_SHARE * pinion_limit(mount.sizes, material), torques, widths)
    return Fuse(float(width), float(np.interp(width, widths, torques)))
