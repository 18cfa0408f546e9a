"""What the kernel's process is asked to do. Arguments and results are plain data."""

from __future__ import annotations

from collections.abc import Sequence

from kshd_cad.geometry.shape import Prism
from kshd_cad.model.part import Part, Reading
from kshd_cad.solids.build import blaming, fused, make_solid
from kshd_cad.solids.probes import probes
from kshd_cad.solids.reading import read_back
from kshd_cad.solids.step import to_step
from kshd_cad.solids.volume import volume

_ENVELOPE_COLOR = "#d1495b"


def ready() -> None:
    """Do nothing. Asking for this job makes the kernel load."""


def part_step(part: Part, epoch: int) -> tuple[bytes, Reading | None]:
    """The part's STEP file, and what is read back from it: None if that is no valid solid."""
    with blaming(part.name):
        data = to_step(make_solid(part), part.name, part.color, epoch)
        solid = read_back(data)
        return data, None if solid is None else Reading(volume(solid), probes(solid))


def envelope_step(space: Sequence[Prism], epoch: int) -> bytes:
    """The space that a machine sweeps. Unlike a part, it may come in several pieces."""
    with blaming("envelope"):
        return to_step(fused(space), "envelope", _ENVELOPE_COLOR, epoch)
