"""Rigid bodies joined by elastic beams in space, under small loads. Units are millimetres and newtons.

Within, a load or a motion has six numbers: the force or the shift of the origin, and then the moment about the origin
or the turn.
"""

from collections.abc import Hashable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.materials import Material
from kshd_cad.mechanics.sections import Section

SHEAR_AREA = 5 / 6  # of a section's area
_GAUSS = 0.5 + np.array([-0.5, 0.5]) / np.sqrt(3)  # two sections at these shares of a beam integrate it exactly


class Point(NamedTuple):
    """A point of a body. A body is named by anything hashable, and exists once a beam ends on it."""

    body: Hashable
    at: complex
    height: float = 0.0


LoadCase = Mapping[Point, complex]
"""Forces that act together, each parallel to the plane."""


class Frame:
    """A space frame of one material. The body on which the first beam starts is held still."""

    def __init__(self, material: Material) -> None:
        self._material = material
        self._bodies: dict[Hashable, int] = {}
        self._beams: list[tuple[Point, Point, Section]] = []

    def join(self, start: Point, end: Point, section: Section) -> None:
        """Add a straight beam, which lies in a plane or stands upright."""
        for point in (start, end):
            self._bodies.setdefault(point.body, len(self._bodies))
        self._beams.append((start, end, section))

    def flexibility(self, cases: Sequence[LoadCase]) -> Array:
        """`(cases, cases)`: the work of each load case on the deflection that another causes.

        Where a case is one force of 1 N, its row is the deflection along that force.
        """
        count = len(self._bodies)
        stiffness, loads = np.zeros((count, count, 6, 6)), np.zeros((len(cases), count, 6))
        for (start, end, _), own in zip(self._beams, self._stiffnesses(), strict=True):
            ends = [self._bodies[start.body], self._bodies[end.body]]
            stiffness[ends, ends] += own
            stiffness[ends, ends[::-1]] -= own
        for load, case in zip(loads, cases, strict=True):
            for (body, at, height), force in case.items():
                moment = -height * force.imag, height * force.real, (np.conj(at) * force).imag
                load[self._bodies[body]] += force.real, force.imag, 0, *moment
        free = loads[:, 1:].reshape(len(cases), -1)
        return free @ np.linalg.solve(stiffness[1:, 1:].swapaxes(1, 2).reshape(6 * count - 6, -1), free.T)

    def compliances(self, *cases: LoadCase) -> Array:
        """The deflection of each load case along its own forces."""
        return np.diag(self.flexibility(cases))

    def _stiffnesses(self) -> Array:
        """`(beams, 6, 6)`: the load for each motion of one end against the other, by Castigliano's theorem."""
        ends = np.array([[(at.real, at.imag, height) for _, at, height in beam[:2]] for beam in self._beams])
        spans = ends[:, 1] - ends[:, 0]
        lengths = np.linalg.norm(spans, axis=1)
        along = spans / lengths[:, None]
        aside = np.where(np.abs(along[:, 2:]) > 0.5, [1.0, 0, 0], np.cross([0, 0, 1.0], along))
        axes = np.stack([along, aside, np.cross(along, aside)], axis=1)
        area, torsion, upright, flat = np.transpose([section[:4] for *_, section in self._beams])
        shear = 1 / (2 * (1 + self._material.poisson))
        sheared = shear * SHEAR_AREA * area
        rigidities = self._material.modulus * np.column_stack([area, sheared, sheared, shear * torsion, upright, flat])
        compliance = np.zeros((len(ends), 6, 6))
        for share in _GAUSS:
            internal = np.zeros_like(compliance)  # the section's forces and moments, for each load about the origin
            internal[:, :3, :3] = internal[:, 3:, 3:] = axes
            internal[:, 3:, :3] = np.cross((ends[:, 0] + share * spans)[:, None], axes)
            deformed = internal * (lengths[:, None] / len(_GAUSS) / rigidities)[..., None]
            compliance += internal.swapaxes(1, 2) @ deformed
        return np.linalg.inv(compliance)
