"""A machine as a few rigid bodies and their poses, for the 3D view, the GLB and the GIF."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.model.assembly import OWN_INPUT, placement_matrix
from kshd_cad.model.findings import Model
from kshd_cad.output.render import Item

FRAME_RATE = 24
GROUND, STRIPES = "ground", "ground_stripes"
_STRIPES_PER_CYCLE = 16
_POSES_FOR_BOUNDS = 25
_SHEER = "38"  # a cover's opacity, in hexadecimal
Poses = dict[str, Array]
"""For each link, the `(poses, 4, 4)` placements of its meshes."""


@dataclass(frozen=True, eq=False)
class Animation:
    model: Model
    meshes: Mapping[str, Mesh]

    @property
    def up(self) -> str:
        """A walker stands on the ground; other machines lie on their base."""
        return "y" if self.model.ground else "z"

    def input_angles(self) -> Array:
        """For one loop at the frame rate. A machine that does not turn right round goes there and back."""
        cycle = self.model.assembly.cycle
        shares = np.linspace(0, 1, int(FRAME_RATE * np.clip(cycle / 2, 8, 24)) + 1)
        return cycle * (shares if cycle > 2 * np.pi - 1e-6 else np.sin(np.pi * shares) ** 2)

    @cached_property
    def _origins(self) -> dict[str, Array]:
        """A viewer goes from frame to frame in straight lines, so each link's meshes lie about the link's own axis."""
        return self.model.assembly.link_frames()

    def _link_poses(self, angles: Array) -> Poses:
        moves = self.model.assembly.link_matrices({OWN_INPUT: angles})
        return {link: moves[link] @ self._origins[link] for link in self._machine}

    @cached_property
    def _machine(self) -> dict[str, dict[str, Mesh]]:
        pieces: dict[str, dict[str, list[Mesh]]] = defaultdict(lambda: defaultdict(list))
        for _, part, link, matrix in self.model.assembly.members:
            mesh = self.meshes[part.name].coarse.moved(np.linalg.solve(self._origins[link], matrix))
            pieces[link][part.color + (_SHEER if part.is_cover else "ff")].append(mesh)
        return {link: {color: Mesh.joined(each) for color, each in colors.items()} for link, colors in pieces.items()}

    @cached_property
    def bounds(self) -> Array:
        """`(2, 3)`: the box that the moving machine stays in."""
        poses, points = self._link_poses(np.linspace(0, self.model.assembly.cycle, _POSES_FOR_BOUNDS)), []
        for link, colors in self._machine.items():
            for mesh in colors.values():
                corners = [[at.real, at.imag, z, 1] for at in mesh.hull for z in mesh.z_range]
                points.append(np.einsum("pij,cj->pci", poses[link][:, :3], corners).reshape(-1, 3))
        visited = np.concatenate(points)
        return np.array([visited.min(axis=0), visited.max(axis=0)])

    @cached_property
    def _stripe_spacing(self) -> float:
        assert self.model.ground
        return float(self.model.ground(np.array([self.model.assembly.cycle]))[1][0]) / _STRIPES_PER_CYCLE

    def bodies(self, walking: bool = False) -> dict[str, dict[str, Mesh]]:
        """For each link its meshes by #rrggbbaa, about its own origin. `walking` lays ground for a whole cycle."""
        if not self.model.ground:
            return self._machine
        spacing, (low, high) = self._stripe_spacing, self.bounds[:, 2]
        behind = int(np.ceil(np.abs(self.bounds[:, 0]).max() / spacing)) + 1
        ahead = behind + _STRIPES_PER_CYCLE * walking
        width, near, thick = 2.4 * (high - low), low - 0.7 * (high - low), 0.06 * spacing

        def slab(start: float, length: float, proud: float) -> Mesh:
            size = (length, thick + proud, width + 2 * proud)
            return Mesh.of(Manifold.cube(size).translate((start, -thick, near - proud)))

        stripes = [slab(spacing * k, 0.08 * spacing, 0.004 * spacing) for k in range(1 - behind, ahead + (not walking))]
        floor = slab(-behind * spacing, (behind + ahead + 0.1) * spacing, 0)
        return self._machine | {GROUND: {"#d8d2c4ff": floor}, STRIPES: {"#8f8775ff": Mesh.joined(stripes)}}

    def poses(self, angles: Array, walking: bool = False) -> Poses:
        """Unless it is `walking`, a walker stays in view and the ground's stripes pass under it."""
        poses = self._link_poses(angles)
        if not self.model.ground:
            return poses
        depth, travel = self.model.ground(angles)
        ahead, passed = (travel, 0 * travel) if walking else (0 * travel, travel % self._stripe_spacing)
        carried = placement_matrix(ahead + 1j * depth)
        ground = {GROUND: placement_matrix(0 * travel), STRIPES: placement_matrix(-passed)}
        return {link: carried @ matrices for link, matrices in poses.items()} | ground

    def keyframes(self, angles: Array, walking: bool = False) -> dict[str, tuple[Array, Array]]:
        """For each link, the `poses` as `(n, 3)` positions and `(n, 4)` quaternions: x, y, z and w."""
        from scipy.spatial.transform import Rotation

        frames = {}
        for link, matrices in self.poses(angles, walking).items():
            turns = Rotation.from_matrix(matrices[:, :3, :3]).as_quat()
            # A quaternion and its negative are the same turn. A viewer needs the one nearer the frame before.
            jumps = np.append(0, np.cumsum((turns[1:] * turns[:-1]).sum(axis=1) < 0))
            frames[link] = matrices[:, :3, 3], turns * (-1) ** jumps[:, None]
        return frames

    def stills(self, angles: Array) -> list[list[Item]]:
        bodies, poses = self.bodies(), self.poses(angles)
        return [
            [
                Item(
                    mesh,
                    poses[link][k],
                    color[:7],
                    color[7:] == _SHEER,
                    link in (GROUND, STRIPES),
                )
                for link, colors in bodies.items()
                for color, mesh in colors.items()
            ]
            for k in range(len(angles))
        ]
