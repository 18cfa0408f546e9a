"""The steering mechanism's figures, against the tables of Dobretsov et al. and textbook gearboxes."""

import tomllib
from pathlib import Path

import pytest

from kshd_cad import DesignError
from kshd_cad.inputs.design import as_toml
from tests.kinds.steering.trains import RAVIGNEAUX, SIMPSON, row, train
from tests.support import model_of

PUBLISHED_LINKS = {
    "turn_1": {"x1": 1.180, "x2": 0.820, "3": 0.268, "4": 0, "a": 0.5, "b": 0},
    "turn_2": {"x1": 0.810, "x2": 1.190, "3": 0, "4": -0.580, "a": 0.5, "b": 0},
}
PUBLISHED_PLANETS = {
    "turn_1": {"differential": 0.722, "0": -2.000, "4": -1.047, "3": -0.799},
    "turn_2": {"differential": -0.760, "0": -2.000, "4": -2.260, "3": -1.725},
}


@pytest.fixture(scope="module")
def model():
    return model_of("steering")


def lookup(table, mode, key, value):
    return {name: each for own, name, each in zip(table["mode"], table[key], table[value], strict=True) if own == mode}


def failures(model):
    return {check.name: check.detail for check in model.checks if not check.passed}


@pytest.mark.parametrize("mode", PUBLISHED_LINKS)
def test_speeds_are_the_published_ones(model, mode):
    links = lookup(model.tables["link_speeds"], mode, "link", "speed")
    assert links == pytest.approx(PUBLISHED_LINKS[mode] | {"0": 1}, abs=0.002)
    planets = lookup(model.tables["planet_speeds"], mode, "row", "speed")
    assert planets == pytest.approx(PUBLISHED_PLANETS[mode], abs=0.01)


def test_ratios_and_turning_radius(model):
    figures = model.figures
    for kind in ("ratio", "built_ratio"):
        assert [round(figures[f"{mode}_{kind}_x2"], 2) for mode in ("turn_1", "turn_2")] == [1.22, 0.84]
    assert round(figures["turn_1_turning_radius_tracks"], 2) == 2.77
    assert figures["turn_1_turning_radius_mm"] == pytest.approx(2.77 * 300, abs=1.5)
    teeth = model.tables["rows"]
    k0, k3 = (teeth["ring_teeth"][index] / teeth["sun_teeth"][index] for index in (1, 2))
    assert figures["turn_2_ratio_error_x2_percent"] == pytest.approx(100 * (k0 / k3 / (2 / 2.38) - 1))


@pytest.mark.parametrize("column", ["speed", "built_speed"])
def test_it_runs_straight_when_locked_and_turns_on_the_spot(model, column):
    locked, spot = (lookup(model.tables["link_speeds"], mode, "link", column) for mode in ("locked", "zero_radius"))
    assert [locked["x1"], locked["x2"]] == pytest.approx([1, 1])
    assert spot["x1"] == pytest.approx(-spot["x2"])
    assert spot["x2"] > 1
    assert model.figures["zero_radius_turning_radius_tracks"] == 0
    assert "locked_turning_radius_tracks" not in model.figures


def test_power_balances_without_losses(model):
    ideal = model_of("steering", {"train.external_mesh_loss": 0, "train.internal_mesh_loss": 0})
    for mode, loads in {"turn_1": (10, -5), "turn_2": (-5, 10), "locked": (10, 5), "zero_radius": (10, 10)}.items():
        speeds = lookup(ideal.tables["link_speeds"], mode, "link", "built_speed")
        delivered = (loads[0] * abs(speeds["x1"]) + loads[1] * abs(speeds["x2"])) / 100
        assert ideal.figures[f"{mode}_input_torque_nm"] == pytest.approx(delivered, abs=1e-12)
        assert ideal.figures[f"{mode}_efficiency"] == pytest.approx(1, abs=1e-12)
        assert (model.figures[f"{mode}_efficiency"] < 0.99) == (mode != "locked")


def test_each_mesh_of_a_row_takes_its_loss():
    for k, expected in ((-2, 0.98 * 0.99), (2, 0.98**2 * 0.99)):
        design = train({"only": row("in", "out", "cage", k)}, ["cage"], {"on": {"engage": ["cage"]}})
        assert model_of(design).figures["on_efficiency"] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("design", "ratios"),
    [
        (SIMPSON, {"first": 2 + 30 / 72, "second": 1 + 30 / 72, "third": 1, "reverse": -72 / 30}),
        (
            RAVIGNEAUX,
            {
                "first": 60 / 24,
                "second": 60 * (24 + 30) / (24 * (60 + 30)),
                "third": 1,
                "fourth": 60 / (60 + 30),
                "reverse": -60 / 30,
            },
        ),
    ],
)
def test_textbook_gearboxes_give_their_ratios(design, ratios):
    model = model_of(design)
    assert {mode: model.figures[f"{mode}_ratio_out"] for mode in ratios} == pytest.approx(ratios)
    assert not failures(model)


def test_modes_that_do_not_run_are_named():
    modes = {"modes.stuck.engage": ["lock", "brake_0"], "modes.loose.engage": ["lock"]}
    model = model_of("steering", modes)
    assert failures(model) == {"modes_that_do_not_run": "stuck: locked solid, loose: free links a b 3 4"}
    assert model.figures["loose_ratio_x1"] == pytest.approx(1)


def test_a_mode_that_only_the_exact_k_allows_is_named():
    # Both rows have one equation, but their tooth counts miss it differently.
    rows = {"one": row("in", "held", "out", -2.05), "two": row("in", "out", "held", 3.05)}
    model = model_of(train(rows, ["held"], {"on": {"engage": ["held"]}}))
    assert failures(model)["modes_that_do_not_run"] == "on: locked solid with these tooth counts"


def test_a_planet_over_its_bearing_limit_fails():
    assert failures(model_of("steering", {"train.input_speed": 200})) == {
        "planet_speed": "row differential in mode zero_radius"
    }


def test_a_planet_just_over_its_limit_fails_whichever_way_it_turns():
    # With k = -2 and the ring held, a planet turns -2 times as fast as the sun against its carrier: 4/3 of the input.
    design = train({"one": row("in", "held", "out", -2)}, ["held"], {"on": {"engage": ["held"]}})
    speed = {"train.input_speed": 300}
    assert not failures(model_of(design, speed | {"train.planet_speed_limit": 400.01}))
    assert list(failures(model_of(design, speed | {"train.planet_speed_limit": 399.99}))) == ["planet_speed"]


def test_a_mode_fails_if_only_a_row_that_drives_no_output_is_loose():
    rows = {"one": row("in", "held", "out", -2), "idle": row("in", "a", "b", -2)}
    model = model_of(train(rows, ["held"], {"on": {"engage": ["held"]}}))
    assert failures(model) == {"modes_that_do_not_run": "on: free links a b"}


def test_a_mode_that_turns_no_output_is_a_warning():
    model = model_of(train({"one": row("in", "a", "out", -2)}, ["out"], {"park": {"engage": ["out"]}}))
    assert (failures(model), model.warnings) == ({}, ["In mode park the input turns, but no output does."])


def test_a_mode_that_only_friction_stops_fails():
    # Two nearly equal rows make a great reduction, which locks itself when it is driven from its slow end.
    rows = {"one": row("out", "held", "cage", -2), "two": row("out", "in", "cage", -2.05)}
    design = train(rows, ["held"], {"on": {"engage": ["held"]}})
    assert failures(model_of(design))["modes_that_do_not_run"] == "on: jammed by friction"
    lossless = {"train.external_mesh_loss": 0, "train.internal_mesh_loss": 0}
    assert "modes_that_do_not_run" not in failures(model_of(design, lossless))


def test_one_unused_brake_on_a_link_that_is_shut_in_leaves_no_layout():
    # One ring goes round all three rows, so only the carriers at its two ends can be reached.
    rows = {name: row("in", "out", name, -2) for name in "abc"}
    modes = {"on": {"engage": ["a"]}}
    assert not failures(model_of(train(rows, ["a", "b"], modes)))
    assert "shut in" in failures(model_of(train(rows, ["a", "b", "c"], modes)))["layouts_found"]


def test_links_that_must_cross_still_get_their_analysis():
    rows = {"one": row("in", "a", "b", -2), "two": row("out", "b", "a", -2.5)}
    model = model_of(train(rows, ["a"], {"on": {"engage": ["a"]}}))
    assert failures(model)["layouts_found"].endswith("links b and a would cross")
    assert model.figures["on_ratio_out"] == pytest.approx(-3 / 2.5)
    assert not model.assembly.instances
    assert {"sun_one", "ring_gear_two"} <= {part.name for part in model.assembly.parts}


def test_rows_are_reordered_if_a_link_would_have_to_pass_one():
    rows = {"one": row("in", "held", "a", -2), "three": row("b", "held2", "out", -2), "two": row("a", "b", "c", -2)}
    model = model_of(train(rows, ["held", "held2", "c"], {"on": {"engage": ["held", "held2", "c"]}}))
    heights = {each.part.name: each.z for each in model.assembly.instances}
    assert heights["sun_one"] < heights["sun_two"] < heights["sun_three"]


@pytest.mark.parametrize(
    ("overrides", "key", "remedy"),
    [
        ({"rows.4.k": -1.05}, "rows.4.k", -1.5),
        ({"rows.4.k": 1}, "rows.4.k", -2),
        ({"rows.4.planets": 8, "rows.4.k": -3}, "rows.4.planets", 3),
        ({"rows.4.k": -2.0501, "gears.k_tolerance": 0}, "gears.k_tolerance", 0.5),
        ({"gears.backlash": 2}, "gears.backlash", 0.45),
        ({"modes.turn_1.loads": [0.1]}, "modes.turn_1.loads", [0.1, 0.1]),
        ({"rows.0.carrier": "B"}, "rows.0.carrier", "b"),
    ],
)
def test_a_refusal_gives_a_value_that_works(overrides, key, remedy):
    with pytest.raises(DesignError) as refusal:
        model_of("steering", overrides)
    assert refusal.value.key == key
    assert f"{as_toml(remedy)} would work" in refusal.value.reason
    assert model_of("steering", overrides | {key: remedy}).assembly.instances


@pytest.mark.parametrize(
    ("key", "value", "reason"),
    [
        ("rows.4.k", -0.5, "exchange the links of sun and ring, and k = -2"),
        ("rows.4", row("x2", "3", "3", -2), "two members on one link"),
        ("train.input", "engine", "is not a link; use one of x2, 0"),
        ("train.outputs", ["x1", "x1"], "twice"),
        ("brakes.brake_b", "c", "is not a link"),
        ("clutches.lock", ["x1", "x1"], "twice"),
        ("clutches.brake_b", ["x1", "x2"], "is also a brake's name"),
        ("modes.locked.engage", ["lok"], "is not a brake or clutch"),
        ("modes.locked.input", "", "is not a link"),
        ("pose.mode", "turn_3", "is not a mode"),
    ],
)
def test_a_scheme_that_makes_no_sense_is_refused(key, value, reason):
    with pytest.raises(DesignError, match=reason) as refusal:
        model_of("steering", {key: value})
    assert refusal.value.key == key


def test_a_mode_that_does_not_run_cannot_be_posed():
    with pytest.raises(DesignError, match="mode idle has no one motion"):
        model_of("steering", {"modes.idle.engage": [], "pose.mode": "idle"})


def test_the_example_in_the_docs_runs():
    page = (Path(__file__).parents[3] / "docs/steering.md").read_text(encoding="utf-8")
    model = model_of(tomllib.loads(page.split("```toml")[1].split("```")[0]))
    assert model.figures["first_ratio_out"] == pytest.approx(2 + 1 / 2.4)
    assert not failures(model)
