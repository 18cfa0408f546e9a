import hashlib
import json
import re
import struct
from xml.etree import ElementTree

import ezdxf
import numpy as np
import pytest
import shapely
import trimesh
from ezdxf.path import make_path
from PIL import Image

import kshd_cad
from kshd_cad.mechanics.limits import at_most
from kshd_cad.output.junit import junit_xml
from kshd_cad.output.tables import table_csv
from tests.support import contents, read_columns, read_solid, section


def test_the_manifest_describes_the_files_and_rebuilds_them(built, tmp_path):
    result = built("elliptical")
    files, manifest = contents(result.folder), result.manifest
    assert json.loads(files["manifest.json"]) == manifest
    assert manifest["files"] == {
        name: hashlib.sha256(data).hexdigest()
        for name, data in files.items()
        if name not in ("manifest.json", ".kshd-lock")
    }
    assert manifest["gear_pairs"] == [
        {"driver": "driver", "driven": "driven", "center_distance": pytest.approx(result.figures["center_distance_mm"])}
    ]
    assert manifest["design"]["gears"]["driven_teeth"] == 25
    again = kshd_cad.analyze(manifest["design"], tmp_path)
    assert again.manifest["files"]["dxf/driven.dxf"] == manifest["files"]["dxf/driven.dxf"]


def test_an_unchanged_design_is_not_built_again_unless_its_files_were_touched(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")

    def works(**overrides):
        stages = []
        kshd_cad.build("cam", tmp_path, overrides=overrides, formats="step", progress=stages.append)
        return "Making solids" in stages

    assert works()
    first = (tmp_path / "step/cam.step").read_bytes()
    assert b"'2023-11-14T22:13:20'" in first
    assert not works()
    (tmp_path / "step/cam.step").write_text("altered")
    assert works()
    (tmp_path / "assembly.step").unlink()
    assert works()
    assert (tmp_path / "step/cam.step").read_bytes() == first
    assert works(**{"curve.width": 9})


def test_a_changed_table_or_function_is_never_taken_for_unchanged(tmp_path):
    def fastest(law):
        return kshd_cad.analyze({"kind": "gear-pair", "law": law}, tmp_path / "out").figures["greatest_speed_ratio"]

    t = np.radians(np.arange(0, 361, 15))
    for size in (0.1, 0.2):
        np.savetxt(tmp_path / "law.csv", np.degrees(np.column_stack([t, t + size * np.sin(t)])), delimiter=",")
        assert fastest({"table": tmp_path / "law.csv"}) == pytest.approx(1 + size, abs=1e-4)
    for size in (0.1, 0.2):
        assert fastest({"driven_angle": lambda t, size=size: t + size * np.sin(t)}) == pytest.approx(1 + size)


def test_dxf_and_svg_are_the_part_in_true_millimetres(built):
    folder = built("elliptical").folder
    truth = section(read_solid(folder / "step/driver.step"), 4)
    document = ezdxf.readfile(folder / "dxf/driver.dxf")
    assert document.units == ezdxf.units.MM
    assert {entity.dxftype() for entity in document.modelspace()} == {"SPLINE", "ARC", "LINE"}
    drawn = shapely.MultiLineString(
        [[point.vec2 for point in make_path(entity).flattening(1e-3)] for entity in document.modelspace()]
    )
    assert drawn.length == pytest.approx(truth.length, rel=1e-3)
    assert shapely.distance(shapely.points(shapely.get_coordinates(drawn)[::7]), truth.boundary).max() < 2e-3

    svg = ElementTree.parse(folder / "svg/driver.svg").getroot()
    assert [svg.get("width"), svg.get("height")] == [f"{size}mm" for size in svg.get("viewBox").split()[2:]]
    ends = np.array(re.findall(r"(-?[\d.]+),(-?[\d.]+) [ACLZ]", " ".join(path.get("d") for path in svg)), float)
    assert shapely.distance(shapely.points(ends * [1, -1]), truth.boundary).max() < 2e-3


def test_the_glb_is_in_metres_and_walks_a_turn(built):
    path = built("desktop").folder / "assembly.glb"
    assert trimesh.load(path).bounds[1, 1] == pytest.approx(0.186 + 0.236, abs=1e-3)
    data = path.read_bytes()
    length = struct.unpack_from("<I", data, 12)[0]
    tree = json.loads(data[20 : 20 + length])
    (animation,) = tree["animations"]
    channel = next(each for each in animation["channels"] if tree["nodes"][each["target"]["node"]]["name"] == "hub")
    accessor = tree["accessors"][animation["samplers"][channel["sampler"]]["output"]]
    start = 28 + length + tree["bufferViews"][accessor["bufferView"]]["byteOffset"]
    track = np.frombuffer(data, "<f4", 3 * accessor["count"], start).reshape(-1, 3)
    np.testing.assert_allclose(track[[0, -1]], [[0, 0.186, 0], [1.468672, 0.186, 0]], atol=1e-6)


def test_the_pictures_show_something_and_the_gif_moves(built):
    folder = built("desktop").folder
    steps = re.findall(r"\((pictures/.*)\)", (folder / "assembly.md").read_text(encoding="utf-8"))
    assert len(steps) == len(list((folder / "pictures").iterdir())) > 10
    for name in ("preview.png", *steps):
        assert 0.02 < (np.array(Image.open(folder / name).convert("L")) < 240).mean() < 0.8
    with Image.open(folder / "preview.gif") as gif:
        first = np.array(gif.convert("L"), int)
        gif.seek(gif.n_frames // 4)
        assert (np.abs(np.array(gif.convert("L")) - first) > 40).mean() > 0.02


def test_text_never_becomes_a_spreadsheet_formula(tmp_path):
    (tmp_path / "t.csv").write_text(
        table_csv({"=name": ["=1+1", "+1", "-x", "@a", " =1", "plain"], "value": [-1.5] * 6})
    )
    table = read_columns(tmp_path / "t.csv")
    assert table["'=name"] == ["'=1+1", "'+1", "'-x", "'@a", "' =1", "plain"]
    assert (table["value"] == -1.5).all()


def test_junit_counts_failures():
    suite = ElementTree.fromstring(junit_xml("<a\0>", [at_most("good", 1, 2, "mm"), at_most("bad", 3, 2, "mm")]))[0]
    assert (suite.get("name"), suite.get("tests"), suite.get("failures")) == ("<a>", "2", "1")
    assert [case.get("name") for case in suite if case.find("failure") is not None] == ["bad"]
