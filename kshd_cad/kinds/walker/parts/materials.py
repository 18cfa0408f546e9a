"""What each of the walker's parts is made of."""

from kshd_cad.kinds.walker.design import Design
from kshd_cad.making.processes import process_of
from kshd_cad.mechanics.materials import MATERIALS, Material

# The parts that a key of the table `materials` stands for, where they are not just the part of that name.
_PARTS = {
    "crank": ("crank_short", "crank_long", "crank_extension"),
    "hub": ("hub_outer",),
    "mount": ("mount", "ring_arm"),
    "ring_gear": ("ring_gear", "ring_gear_top", "ring_gear_left", "ring_gear_right"),
}


def material_of(design: Design, key: str, usual: Material | None = None) -> Material:
    """The material for a key of the table `materials`. `usual` stands in for `print.material`."""
    if name := getattr(design.materials, key):
        return MATERIALS[name]
    return usual or MATERIALS[design.print.material]


def shaft_key(design: Design) -> str:
    """The key for the material of the pinion's shaft, which may be one piece with the pinion."""
    return process_of(design).pinion_joint.shaft_part("drive_pinion", "pinion_shaft")


def own_materials(design: Design) -> dict[str, Material]:
    """By the part's name, the materials that the design gives to single parts."""
    return {part: MATERIALS[name] for key, name in design.materials if name for part in _PARTS.get(key, (key,))}
