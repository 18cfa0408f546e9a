"""The pictures of the steps that time a walker's gears."""

import numpy as np
import pytest

from kshd_cad.geometry.shape import Turned
from kshd_cad.output import pictures
from tests.support import model_of, scene_of


@pytest.mark.parametrize("side", ["right", "left"])
def test_the_timing_steps_point_at_dots_that_are_there_and_can_be_seen(side, monkeypatch):
    assembly = model_of("desktop", {"side": side}).assembly
    matrices = {each.name: each.matrix() for each in assembly.instances}
    dots = [
        (each.matrix() @ [feature.center.real, feature.center.imag, 0, 1])[:2]
        for each in assembly.instances
        if each.part.module
        for feature in each.part.shape.added + each.part.shape.removed
        if isinstance(feature, Turned) and max(feature.profile)[0] < 2
    ]
    steps = [step for step in assembly.steps if step.marks]
    assert [step.title for step in steps] == ["Time the drive pair", "Time the cranks"]
    for mark in (mark for step in steps for mark in step.marks if "dot" in mark.label):
        point = (matrices[mark.instance] @ [*mark.point, 1])[:2]
        assert np.linalg.norm(dots - point, axis=1).min() < 1e-6, mark.label

    seen, labels = [], {mark.label for step in steps for mark in step.marks}
    monkeypatch.setattr(pictures, "with_callouts", lambda picture, masks: seen.append(masks) or picture)
    for page in pictures.pages(assembly, scene_of(assembly).meshes):
        if page.step.title == steps[-1].title:
            break
    assert [mask.any() for masks in seen for label, mask in masks.items() if label in labels] == [True] * 5
