"""Helical teeth. On a non-circular gear they are no twist of one outline.

At each height the teeth stand a little further along the same pitch curves, so each section is a
spur pair of its own, and the sections are joined edge for edge.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.interpolate import make_interp_spline

from kshd_cad.gears.errors import MeshError, MeshFault
from kshd_cad.gears.pair import GearPair, recut
from kshd_cad.geometry.plane import Array, Edge, Outline

_SECTIONS_PER_PITCH = 8
_FEWEST_SECTIONS = 4  # that a cubic can pass through
_SPANS = {"flank": 12, "fillet": 8}  # of each edge, since sections are joined node for node
_ARC_SPANS = 2  # the same for tips and roots


@dataclass(frozen=True, eq=False)
class Helix:
    """Matching sections of both gears at the rising `heights` `(sections,)`, in mm. The first is `pair`'s own."""

    pair: GearPair
    heights: Array
    drivers: list[Outline]
    drivens: list[Outline]

    def between(self, height: float) -> GearPair:
        """The pair that the joined surfaces give at any height."""
        weights = make_interp_spline(self.heights, np.eye(len(self.heights)))(height)
        return replace(self.pair, driver=_blended(self.drivers, weights), driven=_blended(self.drivens, weights))


def section_count(pair: GearPair, helix_angle: float, width: float) -> int:
    """How many sections are cut across a face of `width` mm."""
    pitches = width * np.tan(helix_angle) / pair.curves.pitch
    return max(int(np.ceil(abs(pitches) * _SECTIONS_PER_PITCH)) + 1, _FEWEST_SECTIONS)


def cut_helix(pair: GearPair, helix_angle: float, start: float, end: float, fineness: int = 1) -> Helix:
    """Carries the teeth of `pair` from the height `start` up to `end`, in mm.

    A positive `helix_angle`, in radians, gives the driver a right-hand helix. `fineness` multiplies the flanks' spans.
    """
    pitches = (end - start) * np.tan(helix_angle) / pair.curves.pitch * pair.curves.driver.sense
    shares = np.linspace(0, 1, section_count(pair, helix_angle, end - start))
    pairs = [pair, *(recut(pair, replace(pair.form, phase=pair.form.phase + pitches * share)) for share in shares[1:])]
    if len({tuple(edge.role for edge in each.driver.edges + each.driven.edges) for each in pairs}) > 1:
        raise MeshError(
            MeshFault.HELIX_CHANGES_FORM,
            "helical teeth need a gentler law: a tooth changes its form on the way through a sharp bend",
        )
    spans = _SPANS | {"flank": fineness * _SPANS["flank"]}
    drivers = [_resampled(each.driver, spans) for each in pairs]
    drivens = [_resampled(each.driven, spans) for each in pairs]
    return Helix(pair, start + shares * (end - start), drivers, drivens)


def _resampled(outline: Outline, spans: dict[str, int]) -> Outline:
    """The outline with as many nodes on each edge as every other section has."""
    return Outline(tuple(edge.resampled(spans.get(edge.role, _ARC_SPANS)) for edge in outline.edges))


def _blended(outlines: list[Outline], weights: Array) -> Outline:
    """The sum of matching outlines, node for node, with the `weights` `(outlines,)`."""
    edges = []
    for versions in zip(*(outline.edges for outline in outlines), strict=True):
        points, tangents = weights @ [edge.points for edge in versions], weights @ [edge.tangents for edge in versions]
        edges.append(Edge(points, tangents / np.abs(tangents), role=versions[0].role))
    return Outline(tuple(edges))
