"""What a simulation is asked, and what it hands back. This module does not load MuJoCo."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from kshd_cad.model.findings import Finding


class Request(NamedTuple):
    """The options of `simulate`. Each is None if the caller left it open."""

    kerb: float | None  # mm
    friction: float | None
    tell: Callable[[str], None]  # is told of each stage that begins


class Simulated(NamedTuple):
    findings: Iterable[Finding]
    files: Mapping[str, bytes | str]  # MJCF, URDF, meshes and pictures, by path
    plot_names: Sequence[str] = ()  # of the files to draw the plots in, in their order
    replay: str = ""  # a web page that plays the runs; with one, a report is written round it
