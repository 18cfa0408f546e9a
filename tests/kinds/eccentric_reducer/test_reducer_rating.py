"""The reducer's strength, and the defaults that follow from it."""

import re

import numpy as np
import pytest

from kshd_cad.inputs.design import parse_value
from tests.support import model_of


def reducer(ratio, keys=None):
    return model_of({"kind": "eccentric-reducer", "reducer": {"ratio": ratio}}, keys)


def failures(model):
    return {check.name: check.detail for check in model.checks if not check.passed}


def words_of(model):
    parts = [f"{part.name} {part.description}" for part in model.assembly.parts]
    steps = [f"{step.title} {step.text}" for step in model.assembly.steps]
    return " ".join([*model.notes, *model.warnings, *parts, *steps])


@pytest.mark.parametrize("ratio", [2, 9, 40])
def test_the_smallest_design_is_sound_and_knows_of_no_walker(ratio):
    model = reducer(ratio)
    assert (failures(model), model.warnings) == ({}, [])
    assert model.figures["safety_factor"] >= 1
    assert "walker" not in words_of(model)


def test_a_load_that_twists_the_output_off_fails_and_each_advised_value_passes():
    keys = {"loads.output_torque": 15}
    model = reducer(60, keys)
    loads = dict(zip(*(model.tables["safety_factors"][column] for column in ("place", "load")), strict=True))
    # Six half flats, each 15 / 2√3 mm wide and 8 long, bear at half that width from the axis.
    assert loads["the output's socket"] == pytest.approx(15_000 / (6 * 4.33 * 8 * 4.33 / 2), rel=1e-3)
    assert loads["the output shaft"] == pytest.approx(
        np.sqrt(3) * 15_000 * 12.5 / (np.pi / 32 * (25**4 - 17.6**4)), 0.1
    )
    advised = re.findall(r"([\w.]+) = (\S+?)\.?(?: |$)", failures(model)["safety_factor"])
    assert [key for key, _ in advised] == ["print.material", "loads.output_torque"]
    for key, text in advised:
        assert not failures(reducer(60, keys | {key: parse_value(text)}))


def test_open_sizes_grow_for_the_wanted_safety_factor():
    model = reducer(15, {"loads.output_torque": 2, "loads.safety_factor": 1.7})
    assert model.figures["safety_factor"] >= 1.7 and model.figures["ratio"] == pytest.approx(-15)
    assert "reducer.face_width = 14" in model.notes[0]


def test_a_jam_at_the_advised_current_breaks_nothing():
    model = reducer(30)
    percent = float(re.search(r"at most ([\d.]+) % of the rated current", model.assembly.steps[-1].text)[1])
    jam = percent / 100 * 0.46 * 30 * model.figures["efficiency_percent"] / 100
    fixed = {"reducer.face_width": 10, "reducer.eccentricity": 0.75}
    assert 1 <= reducer(30, fixed | {"loads.output_torque": jam}).figures["safety_factor"] < 1.1


def test_too_little_backlash_is_told_what_frees_it():
    assert "reducer.backlash = 0.95" in reducer(9, {"reducer.backlash": 0.2}).warnings[0]


@pytest.mark.parametrize(("guides", "key"), [("rollers", "bush_friction"), ("eccentrics", "guide_friction")])
def test_the_friction_of_the_other_guides_is_reported_as_unused(guides, key):
    assert f"loads.{key} is unused" in words_of(reducer(9, {"reducer.guides": guides, f"loads.{key}": 0.05}))


@pytest.mark.parametrize("name", ["eccentric-reducer", "steering"])
def test_in_metal_nothing_is_printed(name):
    model = model_of(name, {"print.material": "aluminium"})
    assert (failures(model), model.warnings) == ({}, [])
    assert all(part.source == "machined" for part in model.assembly.parts if part.is_made)
    assert not re.findall(r"print(?!\.)|fit_coupon|fit_peg", words_of(model))
