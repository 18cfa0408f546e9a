"""A machine's cycle as a scene, with the ground under it if it walks."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.model.assembly import OWN_INPUT
from kshd_cad.model.findings import Ground, Model
from kshd_cad.model.instance import placement_matrix
from kshd_cad.model.preview import loop
from kshd_cad.output.render import Item, View
from kshd_cad.output.scene import GROUND_COLOR, Body, Scene

_FRAME_RATE = 24
_SPEED = 2.0  # radians of the input in a second
_SHORTEST, _LONGEST = 8, 24  # seconds for one loop
_STRIPES_PER_CYCLE, _STRIPE_COLOR = 16, "#8f8775"
_POSES_FOR_BOUNDS = 25


@dataclass(frozen=True, eq=False)
class Animation:
    model: Model
    meshes: Mapping[str, Mesh]

    def scene(self, input_angles: Array | None = None, walking: bool = False) -> Scene:
        """A frame for each input angle, or else one loop.

        Unless it is `walking`, a machine on the ground stays in view, and the ground's stripes pass under it.
        """
        if input_angles is None:
            cycle = self.model.assembly.cycle
            seconds = np.clip(cycle / _SPEED, _SHORTEST, _LONGEST)
            input_angles = loop(cycle, np.linspace(0, 1, int(_FRAME_RATE * seconds) + 1))
        bodies, (low, high) = self._links(input_angles), self.bounds
        focus = (low + high) / 2
        if self.model.ground:
            depth, travel = self.model.ground(input_angles)
            ahead = travel if walking else np.zeros_like(travel)
            bodies = [replace(body, poses=placement_matrix(ahead + 1j * depth) @ body.poses) for body in bodies]
            bodies += self._ground(self.model.ground, travel - ahead, walking)
            focus[1] -= low[1]  # it is lifted until it stands on y = 0
        return Scene(bodies, _FRAME_RATE, focus[None], float(np.linalg.norm(high - low)), self._view())

    @cached_property
    def bounds(self) -> Array:
        """`(2, 3)`: the box that the moving machine stays in."""
        points = []
        for body in self._links(np.linspace(0, self.model.assembly.cycle, _POSES_FOR_BOUNDS)):
            for item in body.items:
                corners = np.array([[at.real, at.imag, z, 1] for at in item.mesh.hull for z in item.mesh.z_range])
                points.append(np.hstack(body.poses[:, :3] @ item.matrix @ corners.T))
        visited = np.hstack(points)
        return np.array([visited.min(axis=1), visited.max(axis=1)])

    def _view(self) -> View:
        """A machine lies on its base, unless it walks. Then it shows the side on which most of it lies."""
        if not self.model.ground:
            return View(20, 42, "z")
        if self.model.assembly.children:  # several units on one frame are seen from behind
            return View(-38, 22)
        return View(148 if self.bounds[:, 2].sum() > 0 else 32, 14)

    def _links(self, input_angles: Array) -> list[Body]:
        assembly = self.model.assembly
        origins, moves = assembly.link_frames(), assembly.link_matrices({OWN_INPUT: input_angles})
        items: dict[str, list[Item]] = defaultdict(list)
        for name, part, link, matrix in assembly.members:
            on_link = np.linalg.solve(origins[link], matrix)
            items[link].append(Item(self.meshes[part.name].coarse, on_link, part.color, part.is_cover, name=name))
        return [Body(link, each, moves[link] @ origins[link]) for link, each in items.items()]

    def _ground(self, ground: Ground, passed: Array, walking: bool) -> list[Body]:
        """The floor, and its stripes, which have `passed` so far backward. `walking` lays it for a whole cycle."""
        spacing = float(ground(np.array([self.model.assembly.cycle]))[1][0]) / _STRIPES_PER_CYCLE
        low, high = self.bounds[:, 2]
        behind = int(np.ceil(np.abs(self.bounds[:, 0]).max() / spacing)) + 1
        ahead = behind + _STRIPES_PER_CYCLE * walking
        width, near, thick = 2.4 * (high - low), low - 0.7 * (high - low), 0.06 * spacing

        def slab(start: float, length: float, proud: float, color: str) -> Item:
            block = Manifold.cube((length, thick + proud, width + 2 * proud)).translate((start, -thick, near - proud))
            return Item(Mesh.of(block), np.eye(4), color, is_backdrop=True)

        places = spacing * np.arange(1 - behind, ahead + (not walking))
        stripes = [slab(place, 0.08 * spacing, 0.004 * spacing, _STRIPE_COLOR) for place in places]
        floor = slab(-behind * spacing, (behind + ahead + 0.1) * spacing, 0, GROUND_COLOR)
        return [
            Body("ground", [floor], placement_matrix(np.zeros_like(passed))),
            Body("ground_stripes", stripes, placement_matrix(-passed), spacing),
        ]
