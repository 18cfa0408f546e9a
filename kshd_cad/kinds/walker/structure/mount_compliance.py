"""The mount's compliance on its chassis bolts. The chassis is flat and rigid, and no bolt's preload is counted on."""

import numpy as np

from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.mechanics.beams import SHEAR_AREA
from kshd_cad.mechanics.materials import Material
from kshd_cad.mechanics.sections import Section

# Of a solid bar's stiffness: about what four walls, five skins and 25 % infill give a leg or a spoke.
WITH_INFILL = 0.7
AXLE_WITH_INFILL = 0.5  # the same for the axle, which is thicker


def solidity(sizes: Sizes, with_infill: float = WITH_INFILL) -> float:
    """The share of a solid part's stiffness that this walker's part has. One that is sized or machined is solid."""
    return 1.0 if sizes.design.has_solid_parts else with_infill


def tilt_compliance(mount: MountSizes, material: Material) -> float:
    """The radians by which the axle's root tilts, for each N·mm with which the ground bends the axle upward.

    The root is a stiff disc on springs. Each spoke is one, as a cantilever out to its inner bolt. The disc's upper
    edge is another, as it is pressed on the chassis, unless the ring's arms hold it off.
    """
    sizes, thickness = mount.sizes, mount.stack.mount.height
    bar, radius = Section.bar(2 * mount.bar_half_width, thickness), mount.chassis_circles[0]
    length, seat = radius - mount.core_radius, _seat_compliance(mount, material)
    spoke = length**3 / (3 * solidity(sizes) * material.modulus * bar.upright)
    spoke += length / (SHEAR_AREA * _shear_modulus(sizes, material) * bar.area)
    springs = [(radius * np.sin(angle), 1 / (spoke + seat)) for angle in sizes.ring.spoke_angles]
    if not sizes.has_ring_arms:
        springs.append((sizes.axle.diameter / 2, 1 / seat))
    heights, rates = np.transpose(springs)
    levers = heights - np.average(heights, weights=rates)
    rigidity = solidity(sizes, AXLE_WITH_INFILL) * material.modulus * Section.tube(2 * mount.core_radius).upright
    root = thickness / 2 / rigidity
    return float(1 / (rates @ levers**2) + root)


def post_compliance(mount: MountSizes, material: Material) -> float:
    """The millimetres by which a post deflects at the ring's teeth, for each newton across its spoke.

    The post bends, the spoke twists between it and the outer bolt, and the spoke rocks on its edge under that bolt.
    The ring is not counted on to hold the post upright.
    """
    sizes, stack, half = mount.sizes, mount.stack, mount.bar_half_width
    section, torsion = (
        Section.tube(2 * sizes.ring.post_radius, sizes.pin.hole),
        Section.bar(2 * half, stack.mount.height).torsion,
    )
    post = stack.post_length**3 / (3 * solidity(sizes) * material.modulus * section.upright)
    length = sizes.ring.post_circle - sizes.ring.post_radius - mount.chassis_circles[-1]
    turn = length / (_shear_modulus(sizes, material) * torsion) + _seat_compliance(mount, material) / half**2
    return float(post + turn * (stack.post_length + stack.mount.height / 2) ** 2)


def _shear_modulus(sizes: Sizes, material: Material) -> float:
    return solidity(sizes) * material.modulus / (2 * (1 + material.poisson))


def _seat_compliance(mount: MountSizes, material: Material) -> float:
    """The millimetres by which each newton squeezes the plastic under a washer."""
    area = Section.tube(2 * mount.sizes.washer_radius, mount.sizes.pin.hole).area
    return -mount.stack.back / (solidity(mount.sizes) * material.modulus * area)
