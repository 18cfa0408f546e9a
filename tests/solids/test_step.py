"""`assembly.step`, as its records have it and as CadQuery reads it."""

import re
from collections import Counter

import cadquery as cq
import numpy as np
import pytest

from kshd_cad.geometry.shape import Shape, cylinder
from kshd_cad.mechanics.materials import STEEL
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.assembly import Assembly, Child
from kshd_cad.model.instance import Instance
from kshd_cad.model.part import Part
from kshd_cad.solids.build import make_solid
from kshd_cad.solids.repeatable import repeatable
from kshd_cad.solids.step import assembly_step

COLORS = ["#336699", "#ff0000", "#336699", "#808080", "#123456", "#fedcba"]
PINS = [Part(f"pin{k}", Shape((cylinder(2, 0, k + 1),)), "", STEEL, color) for k, color in enumerate(COLORS)]
ROW = Assembly(tuple(PINS), tuple(Instance(f"{pin.name}_{n}", pin, FRAME, 5 * n) for pin in PINS for n in (1, 2)))
UPRIGHT = np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 50], [0, 0, 0, 1.0]])
NESTED = Assembly((), children=(Child("left", ROW, np.eye(4)), Child("right", ROW, UPRIGHT)))


def written(name, assembly):
    return assembly_step(name, assembly, {pin.name: make_solid(pin) for pin in PINS})


def read(data, folder):
    (folder / "assembly.step").write_bytes(data)
    return cq.Assembly.importStep(str(folder / "assembly.step"))


def test_each_part_is_stored_once_under_its_name_and_no_assembly_shares_that():
    text = written("pin0", NESTED).decode("ascii")
    numbers = [int(number) for number in re.findall(r"^#(\d+) =", text, re.MULTILINE)]
    assert numbers == list(range(1, len(numbers) + 1))
    assert {int(number) for number in re.findall(r"#(\d+)", text)} == set(numbers)
    products = re.findall(r"= PRODUCT\('(.*?)'", text)
    assert sorted(products) == sorted(["pin0_assembly", "left", "right", *(pin.name for pin in PINS)])
    assert text.count("MANIFOLD_SOLID_BREP") == len(PINS)


def test_nested_instances_keep_their_names_colours_and_places(tmp_path):
    left, right = read(written("whole", NESTED), tmp_path).children
    assert (left.name, right.name) == ("left", "right")
    assert [child.name for child in right.children] == [each.name for each in ROW.instances]
    for child, instance in zip(right.children, ROW.instances, strict=True):
        assert bytes(round(255 * channel) for channel in child.color.toTuple()[:3]).hex() == instance.part.color[1:]
    box = right.toCompound().BoundingBox()
    assert (box.xmax, box.ymin, box.zmax) == pytest.approx((11, -6, 51), abs=1e-3)


def test_a_second_export_has_the_same_bytes():
    assert len({written("whole", NESTED) for _ in range(6)}) == 1


@pytest.mark.parametrize("name", ["Ann's \\ колесо", "a" + "轮𠀀" * 60, "'" * 99, "a" + "\\" * 99, "x',(#1));" * 20])
def test_any_name_is_read_back(name, tmp_path):
    data = written(name, ROW)
    assert data.isascii()
    assert read(data, tmp_path).name == name


def test_a_file_that_is_cut_short_is_not_published():
    with pytest.raises(OSError, match="cut short"):
        repeatable(written("whole", ROW)[:-100], 0)


def test_a_build_s_assembly_has_the_geometry_of_the_files_that_were_checked(built):
    def points(path):
        return Counter(re.findall(r"CARTESIAN_POINT\('',(.*?)\);", re.sub(r"\s", "", path.read_text())))

    result = built("cam")
    whole = points(result.folder / "assembly.step")
    for part in result.manifest["parts"]:
        if part["quantity"]:
            assert points(result.folder / f"step/{part['name']}.step") <= whole
