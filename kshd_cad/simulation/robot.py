"""A walker's assembly as a tree of rigid bodies, from which both MJCF and URDF are written.

All bodies keep the assembly's axes: X forward, Y up, and every hinge along Z.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from manifold3d import Manifold
from trimesh.triangles import mass_properties

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh, to_stl
from kshd_cad.model.assembly import FRAME, Assembly, Instance, Part

METRE = 1000.0  # mm
HUB, PINION = "hub", "pinion"
# A tree has no loops, so each leg hangs on one of its two cranks; the couplings keep it on the other.
_LEG_CRANKS = {"leg_inner": "crank_0", "leg_outer": "crank_1"}
_OUTLINE_TOLERANCE = 0.2  # mm: for hulls that only ever bump into a kerb
_STEM_END = 0.08  # of a shoe's length: takes in the rounded end of its stem, and none of its spokes


class Inertia(NamedTuple):
    mass: float
    center: Array
    tensor: Array  # (3, 3), about the centre


class Placed(NamedTuple):
    mesh: str
    matrix: Array  # (4, 4), from the body's hinge
    color: str = ""


class Disc(NamedTuple):
    """A plain wheel about a body's hinge, in metres."""

    radius: float
    width: float
    middle: float  # along the hinge


@dataclass(frozen=True, eq=False)
class Body:
    name: str
    parent: str | None
    offset: Array  # of its hinge from its parent's, at hub angle 0
    ratio: float  # its counter-clockwise turn on its parent for each clockwise one of the hub; the pinion's mean
    inertia: Inertia
    visuals: tuple[Placed, ...]
    colliders: tuple[Placed, ...]  # each is convex
    disc: Disc | None = None  # collides too

    @property
    def axis(self) -> tuple[int, int, int]:
        """Makes the hub's joint angle the hub angle of the design."""
        return (0, 0, -1 if self.name == HUB else 1)


@dataclass(frozen=True, eq=False)
class Robot:
    name: str
    bodies: tuple[Body, ...]  # parents first
    meshes: dict[str, bytes]  # STL in millimetres, by name
    height: float  # of the hub at hub angle 0
    reach: float  # of the foremost point from the hub, at hub angle 0

    @property
    def mass(self) -> float:
        return sum(body.inertia.mass for body in self.bodies)


def mesh_path(name: str) -> str:
    return f"meshes/{name}.stl"


def robot_of(name: str, assembly: Assembly) -> Robot:
    parts = {instance.part.name: instance.part for instance in assembly.instances}
    files = {key: to_stl(part.shape.manifold) for key, part in parts.items()}
    meshes = {key: Mesh.from_stl(data) for key, data in files.items()}
    inertias = {key: part_inertia(part, meshes[key]) for key, part in parts.items()}
    soles: dict[str, dict[str, Manifold]] = {
        key: _convex_pieces(key, meshes[key]) for key in meshes if key in ("shoe", "tread")
    }
    files |= {key: to_stl(piece) for pieces in soles.values() for key, piece in pieces.items()}

    poses = assembly.link_poses(np.array([0, 2 * np.pi]))
    hinges = {link: complex(np.ravel(origin)[0]) for link, (origin, _) in poses.items()}
    turns = {link: float(np.diff(np.broadcast_to(angle, 2))[0]) / (2 * np.pi) for link, (_, angle) in poses.items()}
    parents: dict[str, str | None] = {FRAME: None, PINION: FRAME, HUB: FRAME}
    parents |= {link: HUB for link in sorted(poses) if link not in (*parents, *_LEG_CRANKS)}
    parents |= _LEG_CRANKS

    bodies = []
    for link, parent in parents.items():
        members = [(each.part, placement(each, hinges[link])) for each in assembly.instances if each.link == link]
        colliders = [Placed(key, matrix) for part, matrix in members for key in soles.get(part.name, ())]
        if link in (FRAME, HUB, *_LEG_CRANKS):
            points = [
                meshes[part.name].vertices @ matrix[:3, :3].T + METRE * matrix[:3, 3]
                for part, matrix in members
                if part.name not in soles and part.printed
            ]
            files[f"{link}_hull"] = to_stl(Manifold.hull_points(np.vstack(points)).simplify(_OUTLINE_TOLERANCE))
            colliders.append(Placed(f"{link}_hull", np.eye(4)))
        offset = (hinges[link] - hinges[parent or link]) / METRE
        bodies.append(
            Body(
                link,
                parent,
                np.array([offset.real, offset.imag, 0]),
                round(turns[link] - turns[parent or link], 12),
                combined([(inertias[part.name], matrix) for part, matrix in members]),
                tuple(Placed(part.name, matrix, part.color) for part, matrix in members),
                tuple(colliders),
            )
        )
    outline = np.concatenate(
        [
            each.position + each.mirror(meshes[each.part.name].hull) * np.exp(1j * each.angle)
            for each in assembly.instances
        ]
    )
    return Robot(name, tuple(bodies), files, -outline.imag.min() / METRE, outline.real.max() / METRE)


def placement(instance: Instance, hinge: complex) -> Array:
    matrix = instance.matrix()
    matrix[:3, 3] = (matrix[:3, 3] - (hinge.real, hinge.imag, 0)) / METRE
    return matrix


def part_inertia(part: Part, mesh: Mesh) -> Inertia:
    # Worked in millimetres, because trimesh takes a small screw's volume in m³ for zero.
    found = mass_properties(mesh.vertices[mesh.faces], density=part.material.density * 1e-6)
    return Inertia(float(found.mass), found.center_mass / METRE, np.asarray(found.inertia) / METRE**2)


def combined(members: Sequence[tuple[Inertia, Array]]) -> Inertia:
    masses = np.array([inertia.mass for inertia, _ in members])
    centers = np.array([matrix[:3, :3] @ inertia.center + matrix[:3, 3] for inertia, matrix in members])
    center = masses @ centers / masses.sum()
    tensor = np.zeros((3, 3))
    for (inertia, matrix), arm in zip(members, centers - center, strict=True):
        tensor += matrix[:3, :3] @ inertia.tensor @ matrix[:3, :3].T
        tensor += inertia.mass * (arm @ arm * np.eye(3) - np.outer(arm, arm))
    return Inertia(float(masses.sum()), center, tensor)


def _convex_pieces(name: str, mesh: Mesh) -> dict[str, Manifold]:
    """MuJoCo collides hulls. One hull round a shoe would fill the hollow beside its stem, where a kerb's edge goes."""
    if name == "tread":
        return {"tread_hull": mesh.manifold.hull()}
    across, along = np.abs(mesh.vertices[:, 0]), mesh.vertices[:, 1]
    stem_half_width = across[along < along.min() + _STEM_END * np.ptp(along)].max()
    is_wide = across > stem_half_width + _OUTLINE_TOLERANCE
    fork = along[mesh.faces[is_wide[mesh.faces].any(axis=1)]].min()  # where the first face leaves the stem's width
    fan, stem = mesh.manifold.split_by_plane((0, 1, 0), fork)
    return {f"{name}_{key}_hull": piece.hull() for key, piece in (("sole", fan), ("stem", stem)) if piece.volume() > 0}
