"""The stage that checks the exported geometry: each part for the printer, and all of them as a machine."""

from __future__ import annotations

from kshd_cad.checks.fasteners import fastener_checks
from kshd_cad.checks.ground import ground_check
from kshd_cad.checks.printing import print_checks
from kshd_cad.checks.retention import retention_checks
from kshd_cad.checks.scene import Scene
from kshd_cad.checks.sequence import sequence_checks
from kshd_cad.checks.solids import watertight_check
from kshd_cad.checks.sweep import sweep_checks
from kshd_cad.inputs.schema import BaseDesign, Print
from kshd_cad.making.standards import SCREWS
from kshd_cad.mechanics.limits import Check
from kshd_cad.model.findings import Model

_END_PLAY_GAPS = 3  # sliding gaps: a part that moves further along its axis is not held
_LEAST_END_PLAY = 0.6  # mm


def check_meshes(design: BaseDesign, model: Model, scene: Scene) -> list[Check]:
    """Every check of the STL meshes. Only the first runs unless they are all solid."""
    checks = [watertight_check(scene.meshes)]
    if not checks[0].passed:
        return checks
    checks += print_checks(model.assembly.parts, scene.meshes, design.print)
    if not model.assembly.members:
        return checks
    checks += sweep_checks(scene, design.print.sliding_gap)
    if model.ground:
        checks.append(ground_check(scene, model.ground))
    if any(each.assembly.steps for _, each in scene.family()):  # without them it is no kit, only parts in their places
        checks += retention_checks(scene, _end_play(design.print))
        checks += sequence_checks(scene)
        checks += fastener_checks(scene, SCREWS, _end_play(design.print), design.print.hole_compensation / 2)
    return checks


def _end_play(settings: Print) -> float:
    """How far, in millimetres, a part may move along its axis and still count as held."""
    # A compensated hole prints smaller than it is modelled, and so does the cone that it ends in.
    return max(_END_PLAY_GAPS * settings.sliding_gap, _LEAST_END_PLAY) + settings.hole_compensation
