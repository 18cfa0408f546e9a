"""The stage that writes the cutting files, reads them back, and says where the kerf does not fit."""

from bisect import bisect_left
from collections.abc import Collection, Sequence
from typing import NamedTuple

from kshd_cad.checks.cutting import CUT_TOLERANCE, RESOLUTION, deviation, read_dxf, read_svg, uncut
from kshd_cad.geometry.arcs import Contour, fitted
from kshd_cad.mechanics.limits import Check, at_most
from kshd_cad.model.blank import SAG, Blank, is_cut_from_plate
from kshd_cad.model.findings import Caution
from kshd_cad.model.part import Part
from kshd_cad.output.cutting import cutting_dxf, cutting_svg
from kshd_cad.pipeline.publish import Files

# Half of what is promised, so that two gears together stay within their limit of transmission error.
_FIT_TOLERANCE = 0.0024  # mm
_USUAL_KERFS = (0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.4, 0.5, 0.6, 0.8, 1.0, 1.5)  # mm, from a wire to a plasma torch


class Cutting(NamedTuple):
    files: Files
    findings: list[Check | Caution]


def cut(parts: Sequence[Part], kerf: float, formats: Collection[str] = ()) -> Cutting:
    """The files of those parts that can be cut from plate, with paths that lie half of `kerf` mm outside them.

    The check and the warnings are the same whatever the `formats`, and also with none.
    """
    files: Files = {}
    deviations, warnings = {}, []
    for part in filter(is_cut_from_plate, parts):
        blank = Blank(part.shape)
        contours = paths(blank, kerf)
        svg = cutting_svg(contours)
        readings = [read_svg(svg)]
        if "svg" in formats:
            files[f"cut/{part.name}.svg"] = svg
        if "dxf" in formats:
            files[f"cut/{part.name}.dxf"] = dxf = cutting_dxf(contours)
            readings.append(read_dxf(dxf))
        deviations[part.name] = deviation(readings, blank, kerf)
        if kerf:
            warnings += _kerf_warnings(part.name, blank, kerf)
    if not deviations:
        return Cutting(files, [])
    worst = max(deviations, key=deviations.__getitem__)
    check = at_most("cut_path_deviation", deviations[worst], CUT_TOLERANCE, "mm", worst, RESOLUTION)
    return Cutting(files, [check, *warnings])


def paths(blank: Blank, kerf: float) -> list[Contour]:
    """The paths of the middle of the cut: the holes, and then the outside."""
    joints = blank.joints(kerf / 2)
    return [fitted(loop, joints, SAG, _FIT_TOLERANCE) for loop in blank.offset(kerf / 2)]


def _kerf_warnings(name: str, blank: Blank, kerf: float) -> list[Caution]:
    depth, place = uncut(blank, kerf)
    if depth <= CUT_TOLERANCE:
        return []
    narrower = [each for each in _USUAL_KERFS if each < kerf]
    fitting = bisect_left(narrower, True, key=lambda each: uncut(blank, each)[0] > CUT_TOLERANCE)
    remedy = f"Cut it with print.kerf = {narrower[fitting - 1]:g} or less, or finish" if fitting else "Finish"
    warning = (
        f"A kerf of {kerf:g} mm does not fit into a root, a slot or a hole of {name}: its cutting file leaves "
        f"material standing near x = {place.real:z.1f}, y = {place.imag:z.1f}. {remedy} such places afterwards."
    )
    return [Caution(warning)]
