"""A walker's sole and its drive pair without the rest of it, so that no hardware is chosen or can refuse them."""

from __future__ import annotations

import numpy as np

from kshd_cad._errors import Refusal
from kshd_cad.advice.adviser import Attempt, settle
from kshd_cad.gears.choosing import proportion_notes
from kshd_cad.gears.form import ToothForm
from kshd_cad.gears.pair import GearPair
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.gears import drive_pair, pitch_curves, with_sound_mesh
from kshd_cad.kinds.walker.kinematics.linkage import Sole
from kshd_cad.kinds.walker.kinematics.sole import sole_of
from kshd_cad.kinds.walker.parts.stack import face_width
from kshd_cad.kinds.walker.remedies import REMEDIES
from kshd_cad.making.joints import Fits
from kshd_cad.making.kit import GEAR, MATE, Kit
from kshd_cad.model.findings import Model
from kshd_cad.reporting.gear_pair import report_mesh, report_pair, report_round_gears


def sole_alone(design: Design) -> Sole:
    """The design's sole. A refusal says what would work."""
    return settle(design, Attempt(sole_of, REMEDIES._replace(yielding=()))).plan  # a sole has no notes to tell in


def drive_alone(design: Design) -> tuple[GearPair, Model]:
    """The drive pair, and a model of it whose parts `driver` and `driven` have teeth but no bores."""
    planned = settle(design, Attempt(_teeth, REMEDIES))
    (design, pair), notes = planned.plan, planned.notes
    kit = Kit(Fits(design.print, design.is_machined))
    for name, outline, color in (("driver", pair.driver, GEAR), ("driven", pair.driven, MATE)):
        kit.part(name, f"{name.capitalize()} gear", color, [kit.teeth(outline, face_width(design))])
    notes += proportion_notes(pair, ToothForm(pair.form.pressure_angle))
    model = Model(kit.assembly(), notes=notes)
    model.add(report_mesh("drive", pair, "driver", "driven"))
    model.add(report_round_gears(pair, ("driver", "driven")))
    model.add(report_pair(pair, "driver", "driven", close_up_angle=np.pi))
    return pair, model


def _teeth(design: Design) -> tuple[Design, GearPair]:
    if design.drive.method == "published":
        raise Refusal.proposing("drive.method", "the published curves cannot roll, so have no teeth", "exact")
    sole = sole_of(design)
    return with_sound_mesh(design, lambda chosen: (chosen, drive_pair(chosen, pitch_curves(chosen, sole))))
