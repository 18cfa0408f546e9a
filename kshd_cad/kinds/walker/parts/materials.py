"""What each of the walker's parts is made of, and the stress that it may bear."""

from __future__ import annotations

from dataclasses import dataclass

from kshd_cad.kinds.walker.design import Design
from kshd_cad.mechanics.materials import MATERIALS, SHAFT_NOTCH, YIELD_PRESSURE, Material

# The parts that a key of the table `materials` stands for, where they are not just the part of that name.
_PARTS = {
    "crank": ("crank_short", "crank_long", "crank_extension"),
    "hub": ("hub_outer",),
    "mount": ("mount", "ring_arm"),
    "ring_gear": ("ring_gear", "ring_gear_top", "ring_gear_left", "ring_gear_right"),
}
_PLAIN = 1.5  # what holes, size and finish together take off the fatigue limit of a bar or a plate; an estimate


def material_of(design: Design, key: str, usual: Material | None = None) -> Material:
    """The material for a key of the table `materials`. `usual` stands in for `print.material`."""
    if name := getattr(design.materials, key):
        return MATERIALS[name]
    return usual or MATERIALS[design.print.material]


def shaft_key(design: Design) -> str:
    """The key for the material of the pinion's shaft, which is part of a machined pinion."""
    return "drive_pinion" if design.is_machined else "pinion_shaft"


def own_materials(design: Design) -> dict[str, Material]:
    """By the part's name, the materials that the design gives to single parts."""
    return {part: MATERIALS[name] for key, name in design.materials if name for part in _PARTS.get(key, (key,))}


@dataclass(frozen=True)
class Limits:
    """The stresses in MPa at which parts give, by their keys in the table `materials`."""

    design: Design
    usual: Material  # of the parts that have no material of their own
    is_repeated: bool = True  # whether metals are held to their fatigue limits, and not only to their strength

    def material(self, key: str) -> Material:
        return material_of(self.design, key, self.usual)

    def has_infill(self, key: str) -> bool:
        """Whether a part that need not be solid is printed with infill, which is taken to bear nothing."""
        return not self.material(key).is_metal and not self.design.has_solid_parts

    def static(self, key: str) -> float:
        """For a pressure, which starts no crack."""
        return self.material(key).strength

    def plain(self, key: str) -> float:
        """For a bar or a plate that is bent along its layers."""
        return self._lasting(key, self.static(key), self.material(key).fatigue / _PLAIN)

    def upright(self, key: str) -> float:
        """For a shaft or a peg. It is printed upright, so it is pulled across its layers."""
        material = self.material(key)
        return self._lasting(key, material.strength * material.across_layers, material.fatigue / SHAFT_NOTCH)

    def root(self, key: str, reversal: float = 0.0) -> float:
        """For a tooth whose other flank bears the share `reversal` of its load."""
        return self.material(key).root_limit(reversal) if self.is_repeated else self.static(key)

    def body(self, key: str) -> float:
        """For the edge of a hole in a gear, where the stress is known with its notch."""
        return self.material(key).body_limit if self.is_repeated else self.static(key)

    def flanks(self, *keys: str) -> float:
        """For the pressure between the teeth of these gears."""
        if self.is_repeated:
            return min(self.material(key).flank_limit for key in keys)
        return YIELD_PRESSURE * min(map(self.static, keys))

    def _lasting(self, key: str, static: float, fatigue: float) -> float:
        return min(static, fatigue) if self.is_repeated and self.material(key).is_metal else static
