"""An assembly with the meshes of its exported parts, ready to be measured."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import cached_property

import numpy as np

from kshd_cad.checks.body import Body, Encounter
from kshd_cad.checks.depth import overlap_depth
from kshd_cad.checks.paring import without_ribs
from kshd_cad.checks.swept_distance import LEAST_DEPTH
from kshd_cad.checks.track import FEWEST_STEPS, Motions, Track
from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.mechanics.mechanism import apply
from kshd_cad.model.assembly import OWN_INPUT, Assembly, Child
from kshd_cad.model.flat import flattened
from kshd_cad.model.instance import Instance

AT_REST = Track(np.zeros(1, complex), np.ones(1, complex))
RIGID = 1e-6  # mm by which two links may shift against each other and still count as one


class Scene:
    """The assembly's own instances. Each assembly that is nested in it has a scene of its own.

    Its bodies are the `meshes` without their crush ribs. `pared` gives those, if they have been made already.
    """

    def __init__(self, assembly: Assembly, meshes: Mapping[str, Mesh], pared: Mapping[str, Mesh] | None = None) -> None:
        self._pared = pared or without_ribs(assembly.parts, meshes)
        self.assembly, self.meshes = assembly, meshes
        self.instances = assembly.instances
        self.bodies = [self.body(instance) for instance in self.instances]
        self.children = {
            child.name: Scene(_as_swept(child, assembly.cycle), meshes, self._pared) for child in assembly.children
        }
        self._depths: dict[tuple, float] = {}

    def body(self, instance: Instance) -> Body:
        return Body(instance.name, self._pared[instance.part.name], instance.matrix(), instance.link)

    def family(self) -> Iterator[tuple[str, Scene]]:
        """This scene and all that are nested in it, each with the prefix that its instances' names get.

        An assembly that is used several times comes once, as what holds within one copy holds within all.
        """
        yield "", self
        seen: set[Assembly] = set()
        for name, child in self.children.items():
            for prefix, scene in child.family():
                if scene.assembly not in seen:
                    seen.add(scene.assembly)
                    yield f"{name}/{prefix}", scene

    @cached_property
    def flat(self) -> Scene:
        """The scene with its children's parts as its own, at rest. It shows the joints between them."""
        return Scene(flattened(self.assembly), self.meshes, self._pared) if self.children else self

    @cached_property
    def radius(self) -> float:
        """The radius of a ball about the origin that holds the machine at rest."""
        own = [np.linalg.norm(np.abs(body.box).max(axis=0)) for body in self.bodies]
        nested = [
            np.linalg.norm(child.matrix[:3, 3]) + self.children[child.name].radius for child in self.assembly.children
        ]
        return float(max(own + nested))

    @cached_property
    def motions(self) -> Motions:
        return Motions(self.assembly, self.radius)

    def encounter(self, first: Body, second: Body) -> Encounter:
        """The encounter of two bodies on this scene's links, over the whole cycle."""
        return Encounter(first, second, self.motions.between(first.link, second.link))

    def overlap(self, first: Body, second: Body, interference: float = 0.0) -> float:
        """How deep two bodies lie in each other, beyond a press fit's `interference`. Like pairs are measured once."""
        key = (*likeness(first, second), interference)
        if key not in self._depths:
            may_overlap = Encounter(first, second, AT_REST).shadows_meet(interference + LEAST_DEPTH)
            self._depths[key] = max(overlap_depth(first, second) - interference, 0.0) if may_overlap else 0.0
        return self._depths[key]


def _as_swept(child: Child, parent_cycle: float) -> Assembly:
    """The child's assembly. If it is driven beyond its cycle and does not repeat itself there, its cycle is widened."""
    assembly = child.assembly
    if child.drive is None:
        return assembly
    angles = child.drive(np.linspace(0, parent_cycle, FEWEST_STEPS))
    low, high = min(angles.min(), 0), max(angles.max(), 0)
    if low > -RIGID and high < assembly.cycle + RIGID:
        return assembly
    moves = assembly.link_matrices({OWN_INPUT: np.array([assembly.cycle])})
    if all(np.abs(matrix - np.eye(4)).max() < RIGID for (matrix,) in moves.values()):
        return assembly
    middle, half = (high + low) / 2, (high - low) / 2

    def swing(phases: Array) -> Array:
        """From rest to both ends of the range, and back."""
        return middle + half * np.sin(phases - np.arcsin(middle / half))

    def following(inner: Child) -> Child:
        drive = inner.drive
        return replace(inner, drive=lambda phases: drive(swing(phases))) if drive else inner

    children = tuple(map(following, assembly.children))
    drive = assembly.mechanism.drive
    swung = replace(assembly.mechanism, drive=lambda phases: apply(drive, swing(phases)), cycle=2 * np.pi)
    return replace(assembly, mechanism=swung, children=children)


def likeness(first: Body, second: Body) -> tuple:
    """A key that is the same for pairs of the same meshes in the same place against each other."""
    return first.mesh, second.mesh, *np.round(np.linalg.solve(first.matrix, second.matrix), 5).ravel().tolist()


def neighbours(bodies: list[Body], reach: float) -> Array:
    """`(pairs, 2)`: the indices of the bodies whose boxes come within `reach` of each other at rest."""
    boxes = np.reshape([body.box for body in bodies], (-1, 2, 3))
    near = (boxes[:, None, 0] < boxes[None, :, 1] + reach).all(axis=2)
    return np.argwhere(np.triu(near & near.T, 1))
