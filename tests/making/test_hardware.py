"""The choice of fastenings, the engraved letters, and the hardware of the small kits."""

import re
from dataclasses import replace
from string import ascii_uppercase, digits

import numpy as np
import pytest
import shapely

from kshd_cad.checks.fasteners import screw_checks
from kshd_cad.checks.printing import print_checks
from kshd_cad.geometry.outlines import rectangle
from kshd_cad.geometry.shape import Prism
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.inputs.schema import Print
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.labels import engraved, label_size
from kshd_cad.making.printed import Printed
from kshd_cad.making.standards import MOTORS, THREADS
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.output.tables import bill_of_materials
from tests.checks.little import TURNING, failing, new_kit, piece
from tests.support import in_place, model_of, scene_of

M5 = THREADS[5]


@pytest.mark.parametrize(
    ("grip", "options", "length", "is_studding"),
    [
        (22.2, {}, 30, False),  # two washers of 1, a nut of 5 and a pitch of 0.8
        (22.3, {}, 35, False),
        (22.3, {"most_tail": 9}, 38, True),
        (42.3, {}, 58, True),  # no M5 is longer than 50
    ],
)
def test_a_fastening_takes_a_listed_screw_or_else_studding(grip, options, length, is_studding):
    found = Fastening.through(M5, grip, **options)
    assert (found.length, found.is_studding) == (length, is_studding)


def test_fastenings_of_any_grip_pass_the_checks_and_take_the_room_that_they_say():
    kit, random = new_kit(), np.random.default_rng(0)
    fastenings = [Fastening.through(each, random.uniform(1, 12) * each.diameter) for each in 3 * [*THREADS.values()]]
    for index, fastening in enumerate(fastenings):
        kit.fasten(fastening, FRAME, 50 * index, 0, 1)
    assembly = kit.assembly(TURNING)
    assert {each.is_studding for each in fastenings} == {True, False}
    assert not failing(screw_checks(scene_of(assembly), 0.6))
    for index, fastening in enumerate(fastenings):
        heights = [each.z_range for each in assembly.instances if each.position == 50 * index]
        assert np.max(heights) == pytest.approx(fastening.head_room)
        assert np.min(heights) == pytest.approx(-fastening.grip - fastening.tail_room)


def test_every_letter_prints_and_stays_within_its_size():
    kit, text = new_kit(), ascii_uppercase + digits + "+-"
    size = label_size(text, kit.process) + 2 * (1 + 1j) * kit.process.wall
    plate = Prism(rectangle(size.real, size.imag), 0, 2)
    part = piece(kit, "plate", plate, removed=engraved(text, kit.process, 0, 2))
    assert len(part.shape.removed) == len(text)
    assert not failing(print_checks([part], {"plate": Mesh.of_shape(part.shape)}, Printed(Print())))


def test_the_gearmotor_runs_at_its_datasheets_best_point():
    assert MOTORS["37d"].speed_at(0.59) == pytest.approx(66, abs=0.5)


def radii(part, height):
    """The least and greatest distance of a section's outside from the axis."""
    outside = max((shapely.Polygon(each) for each in part.shape.manifold.slice(height).to_polygons()), key=shapely.area)
    return outside.exterior.distance(shapely.Point(0, 0)), np.hypot(*outside.exterior.xy).max()


@pytest.mark.parametrize(("design", "name"), [("cam", "cam"), ("elliptical", "driver")])
def test_an_axle_runs_on_whole_journals_and_comes_through_to_its_crank(design, name):
    placed = {each.part.name: each for each in model_of(design).assembly.instances}
    axle, crank = placed[f"{name}_axle"], placed["crank_handle"]
    assert placed["stand_bridge"].z_range[1] < crank.z < axle.z_range[1] - 5
    assert crank.link == axle.link
    assert np.ptp(radii(axle.part, 10)) > 0.5
    for journal in (axle, placed[f"{name}_sleeve"]):
        assert np.ptp(radii(journal.part, 1)) < 0.02


def test_the_cams_bill_lists_what_is_not_drawn():
    bill = bill_of_materials(model_of("cam").assembly)
    rows = zip(bill["part"], bill["quantity"], bill["source"], strict=True)
    bought = {name: count for name, count, source in rows if source == "bought"}
    assert bought == {"cap_screw_M4x35": 2, "washer_M4": 4, "nut_M4": 2, "rubber_band": 1, "set_screw_M3x5": 1}


@pytest.mark.parametrize(
    "overrides", [{}, {"curve.width": 3}, {"print.min_wall": 2}], ids=["usual", "thin", "thick walls"]
)
def test_the_cams_rubber_band_is_always_taut_and_touches_only_its_pillar_and_its_hook(overrides):
    assembly = model_of("cam", overrides).assembly
    (band,) = (each for each in assembly.supplies if each.name == "rubber_band")
    length, thickness = map(float, re.findall(r"[\d.]+", band.description))
    for angle in np.linspace(0, 2 * np.pi, 9):
        sections = [
            shapely.Polygon(ring)
            for each in assembly.posed(angle).instances
            if each.part.name in ("stand_base", "follower", "cam", "roller")
            for ring in in_place(each).slice(1.9).to_polygons()
        ]
        *others, pillar, hook = sorted(sections, key=lambda each: each.bounds[2])
        loop = (pillar | hook).convex_hull
        assert 1.1 < loop.length / 2 / length < 3.3
        assert min(loop.distance(each) for each in others if not pillar.contains(each)) > thickness


@pytest.mark.parametrize(("design", "name"), [("cam", "cam"), ("elliptical", "driver")])
@pytest.mark.parametrize(("gap", "slips"), [(0.1, False), (0.5, True)])
def test_an_axle_that_can_turn_in_its_bore_gets_a_warning(design, name, gap, slips):
    unloaded = {"loads.follower_force": 1} if design == "cam" else {}
    model = model_of(design, {f"{name}.bore": 5, "print.press_gap": gap} | unloaded)
    parts = {each.name: each for each in model.assembly.parts}
    bore = shapely.Polygon(min(parts[name].shape.manifold.slice(2).to_polygons(), key=lambda ring: np.abs(ring).max()))
    axle = parts[f"{name}_axle"]
    plain = replace(axle, shape=replace(axle.shape, ribs=()))
    assert (radii(plain, 10)[1] < bore.exterior.distance(shapely.Point(0, 0)) + 0.01) == slips
    assert any(f"slip in {name}.bore" in each for each in model.warnings) == slips


def test_the_step_that_times_a_pair_points_at_its_dots():
    assembly = model_of("elliptical").assembly
    (step,) = (each for each in assembly.steps if each.marks)
    placed = {each.name: each for each in assembly.instances}
    gears = [in_place(each) for each in placed.values() if each.part.module]
    assert len(step.marks) == 3
    for mark in step.marks:
        x, y, z, _ = placed[mark.instance].matrix() @ [*mark.point, 1]
        rings = [shapely.Polygon(ring) for gear in gears for ring in gear.slice(z - 0.1).to_polygons()]
        assert any(ring.area < 6 and ring.contains(shapely.Point(x, y)) for ring in rings)


@pytest.mark.parametrize("design", ["mini", "desktop"])
def test_the_batten_under_a_walkers_foot_leaves_room_for_a_socket_on_the_rings_nuts(design):
    assembly = model_of(design).assembly
    width = float(re.search(r"wider than (\d+) mm", assembly.steps[0].text)[1])
    (step,) = (each for each in assembly.steps if each.title == "Fit the ring gear")
    placed = {each.name: each for each in assembly.instances}
    nuts = [(placed[move.instances[0]].position, move.tool) for move in step.moves if move.tool]
    assert nuts and width >= 30
    assert all(abs(at.real) - socket / 2 >= width / 2 for at, socket in nuts)


@pytest.mark.parametrize(("shape", "bore"), [("d-flat", 40), ("hex", 30), ("keyed", 30)])
def test_a_follower_that_is_wide_for_its_axle_is_one_piece_with_its_hook(shape, bore):
    segments = [{"motion": "rise", "angle": 180, "lift": 10}, {"motion": "fall", "angle": 180}]
    curve = {"start_radius": 60, "segments": segments}
    model = model_of({"kind": "cam", "cam": {"bore": bore, "bore_shape": shape}, "curve": curve})
    (follower,) = (each for each in model.assembly.parts if each.name == "follower")
    assert Mesh.of_shape(follower.shape).is_one_body
