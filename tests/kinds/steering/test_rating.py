"""The strength of planetary trains, against hand calculations and finite elements."""

import re
import tomllib

import numpy as np
import pytest

from kshd_cad.gears.planetary_teeth import RowTeeth
from kshd_cad.gears.stress.body import Body
from kshd_cad.gears.stress.rating import rate
from kshd_cad.geometry.outlines import circle
from kshd_cad.kinds.steering.design import Gears
from kshd_cad.kinds.steering.gears import cut_row
from kshd_cad.mechanics.materials import MATERIALS
from tests.kinds.steering.trains import SIMPSON, counted, row, train
from tests.support import model_of

PLA = MATERIALS["PLA"]
LOSSLESS = {"train.external_mesh_loss": 0, "train.internal_mesh_loss": 0}
SMALLEST = train({"a": row("in", "ring", "out", -3)}, ["ring"], {"run": {"engage": ["ring"]}})
COUNTED = SMALLEST | {"rows": {"a": counted(18, 27, 72, planets=3)}}


def loads_of(model, column="load"):
    table = model.tables["safety_factors"]
    return {place.partition(", in mode")[0]: value for place, value in zip(table["place"], table[column], strict=True)}


def failures(model):
    return {check.name: check.detail for check in model.checks if not check.passed}


@pytest.fixture(scope="module")
def loads():
    """1 N·m on the carrier of an 18/27/72 row is 200 N·mm on its sun. Two planets bear it, with 7.41 N each."""
    return loads_of(model_of(COUNTED, LOSSLESS))


def test_the_places_agree_with_a_hand_calculation(loads):
    force, angle = 200 / 13.5 / 2, np.radians(25)
    # Hertz at the inner point of single contact, one base pitch before the sun's tip.
    line = 33.75 * np.sin(angle)
    on_sun = np.sqrt(15**2 - (13.5 * np.cos(angle)) ** 2) - 1.5 * np.pi * np.cos(angle)
    curvature = 1 / on_sun + 1 / (line - on_sun)
    hertz = np.sqrt(force / np.cos(angle) / 8 * curvature * 1997 / (2 * np.pi * (1 - 0.36**2)))
    assert loads["the flanks between planet and sun in row a"] == pytest.approx(hertz, rel=0.02)
    # The flat of an 8 mm shaft is 2√7 mm wide. Half of it bears, at a quarter of its width from the axis.
    assert loads["the sun's flat in row a"] == pytest.approx(200 / (np.sqrt(7) * 8 * np.sqrt(7) / 2))
    assert loads["the planets' bushes in row a"] == pytest.approx(2 * force / (18 * 8))  # on a post of 18 mm


@pytest.mark.parametrize("mate", ["sun", "ring"])
def test_the_teeth_agree_with_finite_elements(loads, mate):
    pair = cut_row(RowTeeth(18, 27, 72, 3, False), Gears(backlash=0.45)).pairs[mate]
    other = Body(PLA, 8, rim=circle(135)) if mate == "ring" else Body(PLA, 8, (circle(8),))
    rating = rate(pair, (Body(PLA, 8, (circle(18),)), other), 200 / 2 * 27 / 18)
    assert loads[f"the flanks between planet and {mate} in row a"] == pytest.approx(rating.contact_stress, rel=0.05)
    assert 0.95 < loads[f"the {mate}'s tooth roots in row a"] / rating.driven.root_stress < 1.35
    assert 0.95 < loads["the planets' tooth roots in row a"] / rating.driver.root_stress < 1.35


def test_machined_planets_share_the_load_and_are_held_to_reversed_bending(loads):
    model = model_of(COUNTED, LOSSLESS | {"print.material": "steel"})
    bushes = "the planets' bushes in row a"
    share = loads_of(model)[bushes] / (2 * loads[bushes])  # a printed planet bears half
    assert 1 / 3 < share < 0.4
    limits = {place.split()[1]: limit for place, limit in loads_of(model, "limit").items() if "tooth roots" in place}
    assert limits["planets'"] < limits["sun's"] == limits["ring's"] == MATERIALS["steel"].root_fatigue


def test_a_joint_is_rated_for_torque_that_only_circulates():
    """In turn_1 the web on the shaft passes the differential's 0.21 N·m, while the input gives only 0.09."""
    model = model_of("steering")
    table = model.tables["torques"]
    ring = table["torque_nm"][table["element"].index("row differential ring")]
    assert loads_of(model)["the flat in web_1_0"] >= 2 * 1000 * ring / (7 * 5)
    assert (failures(model), model.warnings) == ({}, [])
    names = " ".join(loads_of(model))
    assert all(word in names for word in ("posts", "sleeve_1 in torsion", "pegs", "pawl", "clutch's screw", "bearings"))


@pytest.mark.parametrize("keys", [{"modes.run.loads": [2000]}, {"modes.run.loads": [4], "gears.module": 1.5}])
def test_an_overload_fails_and_each_advised_value_passes(keys):
    keys = keys | {"gears.face_width": 8}
    detail = failures(model_of(SMALLEST, keys))["safety_factor"]
    advised = [dict(re.findall(r"([\w.]+) = (\[.*?\]|\S+)", sentence)) for sentence in detail.split(". ")[1:]]
    assert advised
    for each in advised:
        typed = {key: tomllib.loads(f"x = {text}")["x"] for key, text in each.items()}
        assert not failures(model_of(SMALLEST, keys | typed))


def test_open_sizes_grow_for_the_load_and_the_wanted_safety_factor():
    model = model_of(SMALLEST, {"modes.run.loads": [3], "loads.safety_factor": 1.5})
    assert model.figures["safety_factor"] >= 1.5 and model.figures["run_ratio_out"] == pytest.approx(4)
    assert "gears.face_width = " in model.notes[0]


@pytest.mark.parametrize(
    "design", [SMALLEST, SIMPSON | {"clutches": {}, "modes": {"back": SIMPSON["modes"]["reverse"]}}]
)
def test_a_train_that_states_no_load_is_sound(design):
    model = model_of(design)
    assert (failures(model), model.warnings) == ({}, [])
    assert model.figures["safety_factor"] >= 1 and model.figures["built_binding_percent"] < 5


def test_the_crank_is_not_moved_to_an_input_where_a_web_s_short_flat_would_then_strip():
    rows = {"one": row("a", "in", "b", -2), "two": row("a", "out", "in", -2.5)}
    design = train(rows, ["a"], {"on": {"engage": ["a"], "loads": [0.8]}})
    assert not failures(model_of(design, {"gears.module": 1.5, "gears.face_width": 8}))


def test_too_little_backlash_is_told_what_frees_it():
    assert "gears.backlash = 0.45" in model_of(SMALLEST, {"gears.backlash": 0.2}).warnings[0]


@pytest.mark.parametrize(
    ("design", "keys"),
    [
        (SMALLEST, {"train.track_width": 300}),
        (SMALLEST, {"rows.a.shift_to_fit": True, "rows.a.k": -3}),
        (SMALLEST, {"rows.a.double_planets": False, "rows.a.k": 2}),
        (SMALLEST, {"train.input": "out", "modes.run.input": "in"}),
        (SMALLEST, {"loads.safety_factor": 2, "modes.run.loads": [0]}),
        (SMALLEST, {"pose.input_angle": 30, "modes.run.engage": []}),
        (COUNTED, {"gears.k_tolerance": 2}),
    ],
)
def test_a_key_that_has_nothing_to_do_is_reported(design, keys):
    assert any(note.startswith(f"{next(iter(keys))} is unused") for note in model_of(design, keys).notes)
