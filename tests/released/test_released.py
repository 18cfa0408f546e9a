"""Design files and output folders that a release accepted or wrote still open. README.md says where they are from."""

import json
import shutil
import tomllib
from pathlib import Path

import pytest

import kshd_cad
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds import SCHEMAS
from tests.support import contents, failed

HERE = Path(__file__).parent
DESIGNS = {path.stem: path for path in sorted(HERE.glob("designs/*.toml"))}
# These would break under their own loads, or fail at their kerb.
WRONGLY_PASSED = {"paper": ["safety_factor"], "steering": ["safety_factor"], "rover": ["kerb_reach", "safety_factor"]}


def keys_of(design):
    return read_design(design, {}, SCHEMAS).model_dump(mode="json")


def lost(given, kept):
    """The keys of a design file that are missing from a manifest's design, or have another value there."""
    missing = []
    for key, value in given.items():
        if isinstance(value, dict):
            missing += lost(value, kept.get(key, {}))
        elif kept.get(key) != value:
            missing.append(key)
    return missing


@pytest.mark.parametrize("name", DESIGNS)
def test_a_released_design_opens_whole(name, tmp_path):
    result = kshd_cad.analyze(DESIGNS[name], tmp_path)
    assert lost(tomllib.loads(DESIGNS[name].read_text(encoding="utf-8")), result.manifest["design"]) == []
    assert [check["name"] for check in result.checks if not check["passed"]] == WRONGLY_PASSED.get(name, [])


@pytest.mark.slow
@pytest.mark.parametrize("name", ["desktop-first", "eccentric-reducer"])
def test_a_released_design_still_makes_a_kit(built, name):
    assert failed(built(DESIGNS[name], formats="stl")) == []


def test_a_released_manifest_still_opens():
    folder = HERE / "cam-analysis"
    manifest = json.loads((folder / "manifest.json").read_bytes())
    result = kshd_cad.Result(folder, manifest)
    assert (result.passed, result.warnings, result.figures) == (True, [], manifest["figures"])
    assert result.checks[0]["name"] == manifest["checks"][0]["name"]
    assert "peak_lift_mm" in result._repr_html_()
    assert keys_of(manifest["design"])["curve"] == keys_of(HERE / "designs/cam.toml")["curve"]


@pytest.mark.parametrize("design", ["cam", "elliptical"])
def test_a_released_folder_is_replaced_as_our_own(tmp_path, design):
    """The cam is changed so that its files differ. The gears write other files, so the cam's must go."""
    folder = shutil.copytree(HERE / "cam-analysis", tmp_path / "out")
    (folder / "tables/mine.csv").write_text("mine")
    before = contents(folder)
    overrides = {"curve.roller_radius": 5} if design == "cam" else {}
    result = kshd_cad.analyze(HERE / f"designs/{design}.toml", folder, overrides=overrides)
    after = contents(folder)
    assert set(after) - {".kshd-lock"} == {*result.manifest["files"], "manifest.json", "tables/mine.csv"}
    assert after.get("dxf/cam.dxf") != before["dxf/cam.dxf"]
    if design == "cam":
        released = json.loads(before["manifest.json"])
        for part in ("figures", "files"):
            assert set(released[part]) <= set(result.manifest[part])
        assert set(released) <= set(result.manifest)
