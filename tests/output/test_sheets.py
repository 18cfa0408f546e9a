"""The dimensioned sheets, read as text and held against the STEP files."""

import re
import subprocess
from collections import Counter
from functools import cache

import numpy as np
import pytest
import shapely

import kshd_cad
from kshd_cad import kinds
from kshd_cad.gears.identifying import read_gear
from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.shape import Prism, Shape, turned
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.inputs.design import read_design
from kshd_cad.inputs.schema import Print
from kshd_cad.making.labels import engraved
from kshd_cad.making.printed import Printed
from kshd_cad.mechanics.iso286 import limits
from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.model.part import Fit, Part
from kshd_cad.output.sheets.page import COLUMN
from kshd_cad.output.sheets.part_sheet import part_sheet
from kshd_cad.output.sheets.sketch import Sketch, corners, to_pdf
from kshd_cad.pipeline.sheets import sheet_files, sheets
from kshd_cad.reporting.gear_data import _row
from tests.support import exported, model_of, part_named

PAIR = {
    "format": 1,
    "kind": "gear-pair",
    "name": "A name that is far too long for its field, with $x^2$ and 歯車 in it",
    "law": {"driven_angle": "t/2"},
    "gears": {"driver_teeth": 12, "module": 2, "stand": False},
    "driver": {"bore": 8, "bore_shape": "keyed", "hub_length": 8, "set_screw": 3},
    "print": {"material": "case-hardened-steel"},
}
NUMBER = r"-?\d+(?:\.\d+)?"


@cache
def drawn(name):
    design, model = kinds.analyze(read_design(PAIR if name == "pair" else name, {}, kinds.SCHEMAS))
    meshes = {part.name: Mesh.of_shape(part.shape) for part in model.assembly.parts}
    return design, model, meshes, sheets(design, model, meshes)


def table_rows(sheet):
    """The texts in the tables' column, line by line from the top."""
    rows = {}
    for text in sheet.sketch.texts:
        if text.at.real > sheet.paper.real - COLUMN - 10:
            rows.setdefault(round(-text.at.imag, 1), []).append(text.words.replace("\u00a0", " "))
    return [rows[key] for key in sorted(rows)]


def listed_cylinders(sheet):
    """The x, y, diameter, bottom and top of each cylinder in the table of features."""
    found, places = [], []
    for row in table_rows(sheet):
        if row == ["Notes"] or row == ["Gear data"]:
            break
        if len(row) == 1:
            if re.match(r"[A-Z]+: ", row[0]):
                places, row = [], [row[0].partition("X, Y =")[2]]
            places += re.findall(rf"\(({NUMBER}), ({NUMBER})\)", row[0])
        elif size := re.fullmatch(rf"Ø({NUMBER})( [A-Za-z]+\d+)?(, in part)?(;.*)?", row[1]):
            found += [[*place, size[1], *row[-3:-1]] for place in places]
    return np.array(found, float).reshape(-1, 5)


def step_cylinders(solid):
    from OCP.BRepAdaptor import BRepAdaptor_Surface

    found = []
    for face in solid.Faces():
        if face.geomType() == "CYLINDER":
            cylinder, heights = BRepAdaptor_Surface(face.wrapped).Cylinder(), [each.Z for each in face.Vertices()]
            if abs(cylinder.Axis().Direction().Z()) > 0.5:
                wrap = face.Area() / (2 * np.pi * cylinder.Radius() * np.ptp(heights))
                found.append(
                    [*cylinder.Location().Coord()[:2], 2 * cylinder.Radius(), min(heights), max(heights), wrap]
                )
    return np.reshape(found, (-1, 6))


def overlaps(boxes):
    first, second = shapely.STRtree(boxes).query(boxes, "intersects")
    return [(a, b) for a, b in zip(first, second, strict=True) if a < b]


@pytest.mark.parametrize("name", ["pair", "cam", "eccentric-reducer", "desktop"])
def test_no_text_overlaps_another_or_leaves_the_frame(name):
    _, model, _, found = drawn(name)
    assert set(found) == {part.name for part in model.assembly.parts if part.is_made} | {"assembly"}
    for part, (sketch, paper) in found.items():
        boxes = [shapely.box(low.real, low.imag, high.real, high.imag) for low, high in
                 (corners(text.corners) for text in sketch.texts)]  # fmt: skip
        assert [(sketch.texts[a].words, sketch.texts[b].words) for a, b in overlaps(boxes)] == [], part
        assert sketch.bounds == pytest.approx((20 + 10j, paper - 10 - 10j)), part


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("desktop", ["hub_outer", "leg", "motor_mount", "crank_pin", "hand_crank"]),
        ("eccentric-reducer", ["cover", "satellite_web"]),
    ],
)
def test_the_sizes_are_those_of_the_step_file(name, parts, tmp_path):
    _, model, _, found = drawn(name)
    for part in parts:
        solid = exported(part_named(model, part), tmp_path)
        box, faces, listed = solid.BoundingBox(), step_cylinders(solid), listed_cylinders(found[part])
        (overall,) = (row[0] for row in table_rows(found[part]) if row[0].startswith("Overall"))
        wanted = [box.xmin, box.xmax, box.ymin, box.ymax, box.zmin, box.zmax]
        assert list(map(float, re.findall(NUMBER, overall))) == pytest.approx(wanted, abs=0.006), part
        is_same = np.abs(listed[:, None, :3] - faces[:, :3]).max(axis=2) < 0.006
        is_within = is_same & (faces[:, 3] > listed[:, 3:4] - 0.006) & (faces[:, 4] < listed[:, 4:] + 0.006)
        assert is_within.any(axis=0)[faces[:, 5] > 0.9].all(), f"a cylinder of {part} is not on its sheet"
        for row, own in zip(listed, is_within, strict=True):
            assert [faces[own, 3].min(), faces[own, 4].max()] == pytest.approx(row[3:], abs=0.006), part


def test_a_fit_stands_on_the_views_and_its_limits_in_the_table():
    sheet = drawn("pair")[3]["driver"]
    assert "B: Ø8 H7" in [text.words for text in sheet.sketch.texts]
    (row,) = (row for row in table_rows(sheet) if row[0] == "Through hole")
    assert row[1].startswith("Ø8 H7 with a key 2 wide") and row[2:] == ["8.000 to 8.015", "0", "18", "18"]
    assert ["Keyway", "2 JS9 wide", "1.9875 to 2.0125", "0", "18", "18"] in table_rows(sheet)
    assert "B: Ø8" in [text.words for text in drawn("cam")[3]["cam"].sketch.texts]  # a print has no fit


def test_every_stepped_bore_is_in_a_section_and_lettering_is_no_feature():
    places = {0: 10, 30: 8, 30j: 6}  # no one plane holds all three
    bores = [
        turned((3, -1), (3, 1 + size / 2), (size, 1 + size / 2), (size, 9), center=at) for at, size in places.items()
    ]
    shape = Shape((Prism(circle(80), 0, 8),), (*bores, *engraved("4", Printed(Print()), -25j, 8)))
    fits = tuple(Fit(size, "H7", "seat", at) for at, size in places.items())
    part = Part("plate", shape, "", MATERIALS["steel"], "#000000", fits=fits)
    sheet = part_sheet(part, Mesh.of_shape(shape), {}, [], ["A note."])
    words = Counter(text.words for text in sheet.sketch.texts)
    assert [words[each] for each in ("A–A", "B–B", "Ø10 H7", "Ø8 H7", "Ø6 H7", "Z 6", "Z 5", "Z 4")] == [1] * 8
    assert [row[0][0] for row in table_rows(sheet) if re.match(r"[A-Z]: ", row[0])] == ["C", "D", "E"]
    assert words["The lettering is engraved 0.4 deep."] and not words["Z 7.6"]


@pytest.mark.parametrize(
    ("size", "tolerance", "micrometres"),
    [
        (30, "H7", (0, 21)), (30.1, "H7", (0, 25)), (20, "k6", (2, 15)), (12, "g6", (-17, -6)), (25, "j6", (-4, 9)),
        (47, "K7", (-18, 7)), (62, "M7", (-30, 0)), (22, "N7", (-28, -7)), (40, "P7", (-42, -17)), (6, "N9", (-30, 0)),
        (10, "F8", (13, 35)), (3, "P9", (-31, -6)), (5, "JS9", (-15, 15)),
    ],
)  # fmt: skip
def test_limits_are_the_standard_s(size, tolerance, micrometres):
    assert 1000 * (np.array(limits(size, tolerance)) - size) == pytest.approx(micrometres)


def test_the_assembly_has_one_balloon_for_each_part_in_its_list():
    _, model, _, found = drawn("desktop")
    sheet, quantities = found["assembly"], [count for count in model.assembly.quantities.values() if count]
    listed = [(int(row[0]), int(row[1])) for row in table_rows(sheet) if len(row) == 5 and row[0].isdigit()]
    assert listed[: len(quantities)] == list(enumerate(quantities, 1))
    in_views = [text.words for text in sheet.sketch.texts if text.at.real < sheet.paper.real - COLUMN - 10]
    balloons = [int(words) for words in in_views if words.isdigit() and int(words) < 100]
    assert sorted(balloons) == list(range(1, len(quantities) + 1))


def test_gear_data_read_from_an_outline_are_those_of_the_design():
    model = model_of("steering")
    table = model.tables["gear_data"]
    for number, name in enumerate(table["gear"]):
        part = part_named(model, name)
        row = _row(read_gear(part.shape.added[0], part.module), np.inf)
        assert row == pytest.approx({column: table[column][number] for column in row}, abs=1e-3), name
    driver = part_named(model_of("elliptical"), "driver")
    assert read_gear(driver.shape.added[0], driver.module) is None


def test_a_design_in_metal_gets_pdfs_whose_words_do_not_overlap(tmp_path):
    folder = kshd_cad.build(PAIR, tmp_path).folder
    files = sheet_files(*drawn("pair")[:3])
    assert {name: (folder / name).read_bytes() for name in files} == files
    assert sorted(files) == ["drawings/assembly.pdf", "drawings/driven.pdf", "drawings/driver.pdf"]
    command = ["pdftotext", "-bbox", folder / "drawings/driver.pdf", "-"]
    page = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout
    words = re.findall(r'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)">(.+?)<', page)
    assert not overlaps(shapely.box(*np.array([word[:4] for word in words], float).T))
    text = " ".join(word[4] for word in words)
    for wanted in (
        "18CrNiMo7-6",
        "62 HRC, 0.3 to 0.5 deep",
        "ISO 2768",
        "Span over",
        "Normal module",
        "cut/driver.dxf",
        "M3 set screw",
        "Ø2.5",
    ):
        assert wanted in text
    assert all((folder / name).exists() for name in re.findall(r"\w+/driver\.\w+", text))


def test_text_takes_the_room_on_paper_that_the_layout_gives_it(tmp_path):
    sketch = Sketch()
    sketch.text("Ø22_H7×Wavy", 30 + 20j, size=5)
    (tmp_path / "text.pdf").write_bytes(to_pdf(sketch, 100 + 50j, "text"))
    page = subprocess.check_output(["pdftotext", "-bbox", tmp_path / "text.pdf", "-"], encoding="utf-8")
    left, top, right, bottom = (
        np.array(re.search(r'xMin="(.+?)" yMin="(.+?)" xMax="(.+?)" yMax="(.+?)"', page).groups(), float) / 72 * 25.4
    )
    low, high = sketch.bounds
    assert [left, 50 - bottom, right, 50 - top] == pytest.approx([low.real, low.imag, high.real, high.imag], abs=0.8)
