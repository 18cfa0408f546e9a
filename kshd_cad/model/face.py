"""The faces by which a machine is joined to something else."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array

_FACE_TO_FACE = np.diag([1.0, -1, -1, 1])  # half a turn about X


class HexDrive(NamedTuple):
    """A hexagon on a shaft that stands out of a face, on the face's Z axis. Sizes are millimetres."""

    across_flats: float
    start: float  # from the face to the hexagon
    length: float
    tail_diameter: float  # of what lies beyond it: a washer, a nut and the end of a screw
    tail_length: float


@dataclass(frozen=True, eq=False)
class MountingFace:
    """A flat face with bolt holes. `matrix` is the `(4, 4)` placement of a frame on it, with Z out of the part."""

    matrix: Array
    holes: tuple[complex, ...]  # in that frame
    thread: float  # the bolts' diameter
    grip: float  # from the face to where the part's nuts or the bolts' heads bear
    shaft: HexDrive | None = None

    def against(self, other: MountingFace) -> Array:
        """The `(4, 4)` placement that lays this face on the other, origin on origin and X along X."""
        return other.matrix @ _FACE_TO_FACE @ np.linalg.inv(self.matrix)
