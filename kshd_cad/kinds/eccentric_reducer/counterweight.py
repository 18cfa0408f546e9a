"""Sizes the half disc that balances all that orbits, and measures the balance on the finished parts."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from kshd_cad.geometry.plane import Outline, arc, closed
from kshd_cad.geometry.shape import Shape
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.kinds.eccentric_reducer.parts import Parts, key
from kshd_cad.kinds.eccentric_reducer.sizes import KEY_CENTER, Sizes
from kshd_cad.kinds.eccentric_reducer.stack import THINNEST_WEIGHT, Stack
from kshd_cad.making import bought
from kshd_cad.making.kit import Kit
from kshd_cad.mechanics.materials import STEEL
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.instance import Instance


@lru_cache(maxsize=4)
def stack_up(sizes: Sizes) -> tuple[Stack, Outline]:
    """The heights, and the outline of the counterweight on which they depend.

    It is heavy toward −X, and as wide as the guides allow, so as thin as it can be.
    """
    density, journal = sizes.process.material.density / 1000, sizes.eccentric  # g/mm³
    shoulder = journal.bearing.inner_ring
    volume = np.pi / 4 * (journal.diameter**2 * journal.bearing.width + shoulder**2 * sizes.gap)
    moment = sizes.throw * (_orbiting_mass(sizes) / density + volume)  # as a volume of the counterweight's material
    moment += KEY_CENTER * key().mass * (1 / density - 1000 / STEEL.density)  # over the material in its place
    hub, widest = sizes.throw + shoulder / 2 + 0.5, sizes.guide_radius - sizes.pillar_radius - sizes.gap
    # A half disc's moment of area about its centre is 2r³/3.
    height = float(max(np.ceil(5 * 1.5 * moment / (widest**3 - hub**3)) / 5, THINNEST_WEIGHT, sizes.wall))
    radius = float(np.cbrt(1.5 * moment / height + hub**3))
    return Stack(sizes, height), closed([arc(0, radius, np.pi / 2, np.pi), arc(0, hub, -np.pi / 2, np.pi)])


def _orbiting_mass(sizes: Sizes) -> float:
    """The grams that go round with the satellite. They are the same at any height, so any stack will do."""
    parts = Parts(Kit(sizes.process), sizes, Stack(sizes, THINNEST_WEIGHT))
    mass = parts.satellite().mass + parts.web().mass + bought.bearing(sizes.eccentric.bearing).mass
    if not sizes.has_rollers:
        # An extra eccentric counts with its bush filled in, since what would fill it lies on its axis.
        part = parts.guide_eccentric()
        filled = replace(part, shape=Shape(part.shape.added))
        mass += sizes.guide_count * (filled.mass + bought.bearing(sizes.guide_bearing).mass)
    return mass


def unbalance(assembly: Assembly) -> float:
    """The unbalance that turns with the input, over the satellite's own, from the triangles of solid parts.

    Half a turn apart the turning part of a moment is reversed, while the rest stays and shakes nothing.
    The difference between two such poses therefore holds only what turns.
    """
    moments = [
        (start.link, _moment(start) - _moment(opposite))
        for start, opposite in zip(assembly.at(0), assembly.at(np.pi), strict=True)
        if start.link not in (FRAME, "output")
    ]
    return abs(sum(moment for _, moment in moments) / sum(moment for link, moment in moments if link == "satellite"))


def _moment(instance: Instance) -> complex:
    """A part's mass times the offset of its centre of mass from the axis, in g·mm."""
    x, y, _ = Mesh.of(instance.part.shape.manifold).moved(instance.matrix()).centroid
    return instance.part.mass * complex(x, y)
