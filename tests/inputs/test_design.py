import tomllib

import jsonschema
import pytest

from kshd_cad import DesignError
from kshd_cad.inputs.catalog import builtin_designs
from kshd_cad.inputs.design import parse_value, read_design
from kshd_cad.kinds import SCHEMAS
from kshd_cad.kinds.json_schema import design_schema


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251"])
def test_a_design_reads_the_same_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "desktop.toml"
    path.write_text("# Шагающее колесо\n" + builtin_designs()["desktop"].read_text(), encoding, newline="\r\n")
    assert read_design(path, {}, SCHEMAS) == read_design("desktop", {}, SCHEMAS)


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        ({"drive.backlsh": 0.2}, "drive.backlsh: is not a key here; did you mean backlash?"),
        ({"linkge.crank_length": 2}, "linkge: is not a key here; did you mean linkage?"),
        (
            {"linkage.crank_length": float("nan")},
            "linkage.crank_length: should be a finite number, not nan; 25 is an example",
        ),
        (
            {"linkage.leg_length": -1},
            "linkage.leg_length: should be greater than or equal to 0.01, not -1; 161 is an example",
        ),
        (
            {"drive.pinion_teeth": 10**6},
            "drive.pinion_teeth: should be less than or equal to 250, not 1000000; 15 is an example",
        ),
        ({"drive.pinion_teeth": True}, "drive.pinion_teeth: should be a valid integer, not true; 15 is an example"),
        (
            {"shoe.profile": "flat"},
            'shoe.profile: should be "level", "round" or "curvature", not "flat"; "level" is an example',
        ),
        (
            {"drive.pinion_teeth": "15"},
            'drive.pinion_teeth: should be a valid integer, not the text "15"; 15 is an example',
        ),
        (
            {"drive.backlash": "0.2mm"},
            'drive.backlash: should be a valid number, not the text "0.2mm", as a number takes',
        ),
        ({"print.bed": "[22, 2"}, 'print.bed: should be a valid list, not the text "[22, 2", which has an unclosed'),
        ({"name": ""}, "name: is empty"),
        ({"print.bed": [220, 220]}, "print.bed: should have at least 3 items, not 2; [220, 220, 250] is an example"),
        ({"format": 2}, "format: 2 is not a format that this version reads"),
        ({"kind": "waker"}, "kind: 'waker' is not a kind; did you mean walker?"),
        ({"side.x": 1}, "side.x: side is a value"),
    ],
)
def test_refusals_name_the_key_the_reason_and_a_value(overrides, message):
    with pytest.raises(DesignError) as refusal:
        read_design("desktop", overrides, SCHEMAS)
    assert str(refusal.value).startswith(message)


@pytest.mark.parametrize(
    ("key", "message"),
    [
        ("brakes.x", "brakes.x: should be a valid string"),
        ("rows.3.kk", "rows.3.kk: is not a key here; did you mean k?"),
    ],
)
def test_a_refusal_names_the_entry_of_a_table_of_the_user_s_own_names(key, message):
    with pytest.raises(DesignError) as refusal:
        read_design("steering", {key: 3}, SCHEMAS)
    assert str(refusal.value).startswith(message)


def test_a_decimal_comma_is_named(tmp_path):
    (tmp_path / "a.toml").write_text("format = 1\n[drive]\nbacklash = 0,2\n")
    with pytest.raises(DesignError, match=r"line 3.*backlash = 0,2.*decimals with a point"):
        read_design(tmp_path / "a.toml", {}, SCHEMAS)


def test_an_override_displaces_the_file_s_own_alternative():
    design = read_design("elliptical", {"law.driven_angle": "t", "gears.center_distance": 50}, SCHEMAS)
    assert (design.law.preset, design.law.eccentricity, design.gears.module) == (None, None, None)


@pytest.mark.parametrize("name", builtin_designs())
def test_the_json_schema_takes_each_built_in_design_and_no_misspelling(name):
    design = tomllib.loads(builtin_designs()[name].read_text(encoding="utf-8"))
    validator = jsonschema.Draft202012Validator(design_schema())
    assert validator.is_valid(design)
    assert not validator.is_valid(design | {"print": {"bd": [1, 1, 1]}})


def test_a_choice_may_have_any_case():
    typed = {"kind": "Gear Pair", "gears.teeth": "SPUR", "print.material": "pla", "law.preset": "Eccentric_circle"}
    design = read_design("elliptical", typed, SCHEMAS)
    assert [design.value(key) for key in typed] == ["gear-pair", "spur", "PLA", "eccentric-circle"]


def test_a_design_pasted_from_a_document_is_read(tmp_path):
    text = "```toml\nformat = 1\nkind = “gear-pair”\ngears.helix_angle = –15\n```\n"
    (tmp_path / "a.toml").write_text(text, encoding="utf-8")
    assert read_design(tmp_path / "a.toml", {}, SCHEMAS).gears.helix_angle == -15
    assert parse_value("−0.5") == -0.5
    assert parse_value('"a – b"') == "a – b"


def test_a_value_that_is_given_is_not_the_same_design_as_its_default():
    pair = {"kind": "gear-pair", "law": {"speed_ratio": 0.7}}
    left_out, given = (read_design(pair, keys, SCHEMAS) for keys in ({}, {"gears.driver_teeth": 24}))
    assert left_out.identity() != given.identity()


def test_every_key_is_described_in_a_sentence():
    for table in design_schema()["$defs"].values():
        for key, field in table.get("properties", {}).items():
            if "$ref" not in field:
                assert field["description"].endswith(".") and len(field["description"].split()) >= 3, key
