import locale
import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from io import BytesIO
from xml.etree import ElementTree

import numpy as np
import pytest
import trimesh

from kshd_cad.geometry.outlines import rectangle
from kshd_cad.geometry.shape import Prism, Shape
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.inputs.schema import Print
from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.instance import Instance
from kshd_cad.model.part import Part
from kshd_cad.output.plates import _library, make_plates
from tests.support import model_of


def test_plates_repeat_hold_their_parts_and_leave_the_locale_alone(tmp_path):
    assembly = model_of("cam").assembly
    meshes = {part.name: Mesh.of(part.shape.manifold) for part in assembly.parts}
    before = locale.setlocale(locale.LC_ALL)
    locale.setlocale(locale.LC_CTYPE, "C.UTF-8")
    try:
        plates = make_plates(assembly, meshes, Print())
        assert locale.getencoding().upper() == "UTF-8"
    finally:
        locale.setlocale(locale.LC_ALL, before)
    assert make_plates(assembly, meshes, Print()) == plates

    volume = 0
    for name, data in plates.items():
        (tmp_path / name).write_bytes(data)
        volume += sum(mesh.volume for mesh in trimesh.load(tmp_path / name).dump())
    printed = [part for part in assembly.parts if part.is_made]
    needed = sum(assembly.quantities[part.name] * part.shape.manifold.volume() for part in printed)
    np.testing.assert_allclose(volume, needed, rtol=1e-5)


def block(name, width, **details):
    return Part(name, Shape((Prism(rectangle(width, 20), 0, 6),), ()), "", MATERIALS["PLA"], "#808080", **details)


def plates_of(fitted, loose=(), settings=None):
    parts = (*dict.fromkeys(fitted), *loose)
    instances = tuple(Instance(f"piece_{number}", part, FRAME) for number, part in enumerate(fitted))
    meshes = {part.name: Mesh.of(part.shape.manifold) for part in parts}
    return make_plates(Assembly(parts, instances), meshes, settings or Print())


def blocks(*solid, settings=None):
    """The plate of two small blocks and a large one, of which those named are solid."""
    small, large = (block(name, width, solid=name in solid) for name, width in (("small", 20), ("large", 40)))
    return plates_of([small, small, large], settings=settings)["pla_plate_1.3mf"]


def xml_in(plate, path="3D/3dmodel.model"):
    return ElementTree.fromstring(zipfile.ZipFile(BytesIO(plate)).read(path))


def test_a_plate_with_a_solid_part_repeats_and_is_strictly_valid():
    assert blocks("small") == blocks("small") != blocks()
    model = _library().CreateModel()
    reader = model.QueryReader("3mf")
    reader.SetStrictModeActive(True)
    reader.ReadFromBuffer(blocks("small"))
    assert (reader.GetWarningCount(), model.GetMeshObjects().Count()) == (0, 3)


def test_each_piece_has_its_own_settings_where_bambu_studio_orca_and_cura_look():
    plate = blocks("small", settings=Print(nozzle=0.6))
    model = xml_in(plate)
    objects = {each.get("id"): each for each in model.findall(".//{*}object")}
    # These slicers split an object that is placed twice before they read its settings, and the copy gets none.
    assert sorted(item.get("objectid") for item in model.findall(".//{*}item")) == sorted(objects)
    entries = {each.get("id"): each for each in xml_in(plate, "Metadata/model_settings.config")}
    for number, body in objects.items():
        infill = "100" if body.get("name") == "small" else "25"
        bambu = {each.get("key"): each.get("value") for each in entries[number].findall("metadata")}
        assert (bambu["name"], bambu["sparse_infill_density"], bambu["wall_loops"]) == (
            body.get("name"),
            f"{infill}%",
            "3",
        )
        cura = {each.get("name").partition(":")[2]: each.text for each in body.findall("{*}metadatagroup/{*}metadata")}
        assert (cura["infill_sparse_density"], cura["wall_line_count"]) == (infill, "3")


def test_the_fit_test_is_first_and_alone_and_a_machined_part_is_on_no_plate():
    gear, coupon = block("gear", 30), block("fit_coupon", 20)
    pinion = replace(block("pinion", 10, source="machined"), material=MATERIALS["steel"])
    plates = plates_of([gear, pinion], [block("spare", 10), coupon, block("fit_peg", 5)])
    names = {
        file: sorted(each.get("name") for each in xml_in(data).findall(".//{*}object")) for file, data in plates.items()
    }
    assert list(names.items()) == [("fit_test_plate_1.3mf", ["fit_coupon", "fit_peg"]), ("pla_plate_1.3mf", ["gear"])]
    assert plates_of([pinion], [replace(coupon, source="machined")]) == {}


@pytest.mark.skipif(not shutil.which("prusa-slicer"), reason="needs prusa-slicer on the PATH")
def test_the_slicer_gives_every_piece_its_walls_and_infill_whatever_its_own_profile(tmp_path):
    def cubic_centimetres(plate):
        (tmp_path / "plate.3mf").write_bytes(plate)
        flags = ["--fill-density=0", "--perimeters=1", "--top-solid-layers=0", "--bottom-solid-layers=0", "--skirts=0"]
        command = ["prusa-slicer", "--datadir=.", "-g", "--dont-arrange", *flags, "-o", "plate.gcode", "plate.3mf"]
        subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
        return float(re.search(r"filament used \[cm3\] = (.*)", (tmp_path / "plate.gcode").read_text())[1])

    # A small block has 2.4 cm³. The large one has walls of 1.6 mm, and within them a quarter of the space is filled.
    core = 3.68 * 1.68 * 0.6
    assert cubic_centimetres(blocks("small")) == pytest.approx(2 * 2.4 + 4.8 - 0.75 * core, rel=0.05)
