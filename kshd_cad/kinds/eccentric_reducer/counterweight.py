"""Sizes the half disc that balances all that orbits, and measures the balance on the finished parts."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kshd_cad.geometry.plane import Outline, arc, closed
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.kinds.eccentric_reducer.key import KEY_CENTER, key
from kshd_cad.kinds.eccentric_reducer.sizes import Sizes
from kshd_cad.mechanics.limits import Check, at_most
from kshd_cad.mechanics.materials import STEEL
from kshd_cad.model.assembly import Assembly, Instance

GUIDE = "guide"  # how the link of each extra eccentric is named, before its number
THINNEST = 3.0  # mm
UNBALANCE = 5.0  # per cent of what orbits: less than two spools of filament differ by


@dataclass(frozen=True)
class Counterweight:
    hub_radius: float
    radius: float
    height: float

    @classmethod
    def against(cls, sizes: Sizes, orbiting_mass: float, density: float) -> Counterweight:
        """As wide as the guides allow, and so as thin as it can be. Grams, and g/mm³."""
        journal = sizes.eccentric.diameter**2 * sizes.eccentric.bearing.width + sizes.eccentric_shoulder**2 * sizes.gap
        moment = sizes.throw * (orbiting_mass / density + np.pi / 4 * journal)
        moment += KEY_CENTER * key().mass * (1 / density - 1000 / STEEL.density)  # over the plastic in its place
        hub = sizes.throw + sizes.eccentric_shoulder / 2 + 0.5
        widest = sizes.guide_radius - sizes.pillar_radius - sizes.gap
        # A half disc's moment of area about its centre is 2r³/3.
        height = max(np.ceil(5 * 1.5 * moment / (widest**3 - hub**3)) / 5, THINNEST, sizes.wall)
        return cls(hub, float(np.cbrt(1.5 * moment / height + hub**3)), float(height))

    def outline(self) -> Outline:
        """Heavy toward −X."""
        return closed([arc(0, self.radius, np.pi / 2, np.pi), arc(0, self.hub_radius, -np.pi / 2, np.pi)])


def balance_check(assembly: Assembly) -> Check:
    """The unbalance that turns with the input, over the satellite's alone, from the triangles of solid parts.

    Half a turn apart the turning part of a moment is reversed, while the rest stays and shakes nothing.
    The difference between two such poses therefore holds only what turns.
    """
    turning = {"input": 0j, "satellite": 0j}
    for start, opposite in zip(assembly.at(0), assembly.at(np.pi), strict=True):
        link = "input" if start.link.startswith(GUIDE) else start.link
        if link in turning:
            turning[link] += _moment(start) - _moment(opposite)
    return at_most("unbalance", 100 * abs(sum(turning.values()) / turning["satellite"]), UNBALANCE, "%")


def _moment(instance: Instance) -> complex:
    """A part's mass times the offset of its centre of mass from the axis, in g·mm."""
    mesh = Mesh.of(instance.part.shape.manifold)
    corners = mesh.vertices[mesh.faces]
    volumes = np.linalg.det(corners)
    x, y, *_ = instance.matrix() @ np.append(volumes @ corners.sum(axis=1) / (4 * volumes.sum()), 1)
    return instance.part.mass * complex(x, y)
