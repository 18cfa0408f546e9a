"""The overload fuse: a waist in the hand crank's arm, which is to break in a jam before the pinion's shaft does.

The crank is behind the machine, so it is replaced without taking the wheel or the hub off.
"""

from typing import NamedTuple

from scipy.optimize import brentq

from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.kinds.walker.structure.train_stresses import pinion_limit
from kshd_cad.mechanics.materials import Material
from kshd_cad.mechanics.sections import Section

_SHARE = 0.75  # of the torque at which the shaft fails; the rest allows for the errors of both estimates
_WIDEST = 1.5  # times the half width of the arm


class Fuse(NamedTuple):
    width: float  # mm
    torque: float  # N·m at which it breaks


def overload_fuse(mount: MountSizes, material: Material | None = None) -> Fuse:
    """The waist lies midway along the arm. A hand on the middle of the grip both bends and twists it."""
    material, height = material or mount.sizes.process.material, mount.driver.height

    def breaking_torque(width: float) -> float:
        per_newton = Section.bar(width, height).stress(in_plane=mount.throw / 2, torque=(height + mount.grip[1]) / 2)
        return mount.throw / 1000 * material.strength / per_newton

    thinnest, widest = mount.sizes.process.wall, _WIDEST * mount.crank_radius
    torque = min(max(_SHARE * pinion_limit(mount, material), breaking_torque(thinnest)), breaking_torque(widest))
    return Fuse(brentq(lambda width: breaking_torque(width) - torque, thinnest, widest, xtol=1e-6), torque)
