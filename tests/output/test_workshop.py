"""What a builder is told besides the steps."""

import math
import re
from functools import cache

import pytest

from kshd_cad import kinds
from kshd_cad.inputs.design import read_design
from kshd_cad.output.tables import bill_of_materials
from kshd_cad.output.workshop import preparation

# Across flats, in mm: the sockets of ISO 4762 and of ISO 4026, and the nuts of ISO 4032.
CAP_KEYS, SET_KEYS = {2: 1.5, 3: 2.5, 4: 3, 5: 4, 6: 5, 8: 6}, {3: 1.5, 4: 2, 5: 2.5}
SPANNERS = {2: 4, 3: 5.5, 4: 7, 5: 8, 6: 10, 8: 13}
KITS = ["mini", "rover", "cam", "elliptical", "steering", "eccentric-reducer"]


@cache
def told(name, *overrides):
    """The model, and its sections as texts."""
    design, model = kinds.analyze(read_design(name, dict(overrides), kinds.SCHEMAS))
    return model, {heading: "\n".join(lines) for heading, lines in preparation(design, model).items()}


def fitted(model):
    return [member.part for member in model.assembly.members]


def torques(sections):
    return {
        int(size): float(torque) for size, torque in re.findall(r"M(\d+) nuts .*? ([\d.]+) N·m", sections["Torques"])
    }


@pytest.mark.parametrize("name", KITS)
def test_every_fastener_has_its_torque_and_its_tool(name):
    model, sections = told(name)
    fasteners = {part.fastener for part in fitted(model) if part.fastener}
    if name == "steering":
        fasteners |= {("cap", 3), ("nut", 3)}  # of the clutch that this mode leaves open
    assert set(torques(sections)) == {diameter for _, diameter in fasteners} != set()
    for kind, diameter in fasteners:
        tool = {"cap": f"key of {CAP_KEYS[diameter]:g} mm", "nut": f"socket of {SPANNERS[diameter]:g} mm"}
        assert kind == "studding" or f"{tool[kind]}, for the M{diameter:g}" in sections["Tools"]
    for size in map(int, re.findall(r"set_screw_M(\d+)", str(model.assembly.supplies))):
        assert f"key of {SET_KEYS[size]:g} mm, for the M{size} set" in sections["Tools"]
        assert f"An M{size} tap" in sections["Tools"]


@pytest.mark.parametrize("name", ["mini", "rover", "steering", "eccentric-reducer"])
def test_the_stock_is_as_long_as_the_solids_that_are_cut_from_it(name):
    model, sections = told(name)
    cut = [part for part in fitted(model) if not part.is_made and re.search(r"\bcut\b", part.description)]
    boxes = [part.shape.manifold.bounding_box() for part in cut]
    length = sum(
        max(box[3] - box[0], box[4] - box[1]) if "bar" in part.name else box[5] - box[2]
        for part, box in zip(cut, boxes, strict=True)
    )
    totals = re.findall(r"([\d.]+) mm in all, so buy at least (\d+) mm", sections["Stock to cut"])
    assert sum(float(total) for total, _ in totals) == pytest.approx(length, abs=0.01)
    assert all(float(total) < float(to_buy) for total, to_buy in totals)
    assert "hacksaw" in sections["Tools"]


@pytest.mark.parametrize("name", KITS)
def test_the_steps_and_the_bill_name_the_solid_parts_and_the_teeth_to_grease(name):
    model, sections = told(name)
    parts, bill = set(fitted(model)), bill_of_materials(model.assembly)
    solid = {part.name for part in parts if part.solid}
    is_all_solid = "every part solid" in sections["Slicer settings"]
    named = set(re.findall(r"`(\w+)`", sections["Slicer settings"]))
    assert solid == ({part.name for part in parts if part.is_made} if is_all_solid else named)
    rows = zip(bill["part"], bill["quantity"], bill["note"], strict=True)
    assert {part for part, count, note in rows if count and "solid" in note} == solid
    assert set(re.findall(r"`(\w+)`", sections["Glue and grease"])) == {part.name for part in parts if part.module}
    assert "4 walls" in sections["Slicer settings"] and "safe for plastics" in sections["Glue and grease"]


def test_a_nut_neither_crushes_a_print_nor_strips_its_thread():
    ((size, torque),) = torques(told("cam")[1]).items()
    outside, bore = {4: (9, 4.3), 5: (10, 5.3), 6: (12, 6.4)}[size]  # ISO 7089
    force = 1000 * torque / (0.12 * size)  # even with oil on the thread
    assert 5 < force / (math.pi / 4 * (outside**2 - bore**2)) < 23.2  # MPa, and the strength of printed PLA
    ((size, torque),) = torques(told("cam", ("print.material", "steel"))[1]).items()
    assert torque == pytest.approx({3: 0.65, 4: 1.5, 5: 3.1, 6: 5.2}[size], rel=0.15)  # usual for class 4.8


def test_a_walker_s_nuts_get_the_torque_that_its_clamps_are_rated_for():
    model, sections = told("mini")
    assert max(torques(sections).values()) == pytest.approx(model.figures["nut_torque_nm"], rel=0.05)


@pytest.mark.parametrize("name", ["rover", "paper"])
def test_the_steps_give_every_torque_that_the_walker_s_notes_do(name):
    model, sections = told(name)
    noted = re.findall(r"nut to (?:about )?([\d.]+) N·m", " ".join(model.notes))
    assert set() != set(map(float, noted)) <= set(torques(sections).values())


def test_glue_is_named_only_for_studding_and_where_a_step_asks_for_it():
    assert "No glue" in told("cam")[1]["Glue and grease"]
    assert re.search("studding .* cyanoacrylate", told("mini")[1]["Glue and grease"])
    assert "cyanoacrylate" in told("cam", ("cam.bore_shape", "round"))[1]["Glue and grease"]


def test_a_steel_pinion_in_a_plastic_walker_is_machined_and_the_rest_is_printed():
    model, sections = told("mini", ("materials.drive_pinion", "steel"))
    assert "`drive_pinion`" in sections["Machining"] and "`drive_pinion`" not in sections["Slicer settings"]
    assert "Print in PLA," in sections["Slicer settings"] and "safe for plastics" in sections["Glue and grease"]
    bill = bill_of_materials(model.assembly)
    row = bill["part"].index("drive_pinion")
    assert (bill["source"][row], bill["note"][row]) == ("machined", "")
