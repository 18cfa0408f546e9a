"""The rigid pieces of a machine. Most parts are one piece, but a bearing's two rings move with different links."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

from kshd_cad.checks.body import Body
from kshd_cad.checks.scene import Scene
from kshd_cad.geometry.shape import Turned
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.instance import Instance


@dataclass(frozen=True, eq=False)
class Piece:
    body: Body
    instance: Instance
    is_shield: bool = False  # a bearing's middle, whose distance from the faces of its rings the maker sets

    def may_touch(self, other: Piece, assembly: Assembly) -> bool:
        """Whether the two need no running clearance. They still must not overlap."""
        names = frozenset((self.instance.part.name, other.instance.part.name))
        return (
            self.is_shield or other.is_shield or self.instance is other.instance or names in assembly.mechanism.touching
        )


def pieces_of(scene: Scene) -> list[Piece]:
    pieces = []
    for instance, body in zip(scene.instances, scene.bodies, strict=True):
        if not (rings := instance.part.rings):
            pieces.append(Piece(body, instance))
            continue
        for words, shape, link in (
            ("inner ring", rings.inner, instance.inner_link),
            ("shield", rings.shield, instance.link),
            ("outer ring", rings.outer, instance.link),
        ):
            ring = Body(f"{instance.name}'s {words}", _mesh(shape), body.matrix, link)
            pieces.append(Piece(ring, instance, shape is rings.shield))
    return pieces


@lru_cache(maxsize=64)
def _mesh(ring: Turned) -> Mesh:
    return Mesh.of(ring.manifold)
