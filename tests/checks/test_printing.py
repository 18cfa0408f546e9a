"""The checks of single parts: each finds the least convenient fault, and measures it."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from kshd_cad.checks.printing import print_checks
from kshd_cad.checks.wall_thickness import thinnest_wall
from kshd_cad.gears.form import ToothForm
from kshd_cad.gears.pair import round_pair
from kshd_cad.geometry.outlines import circle, hexagon, rectangle
from kshd_cad.geometry.plane import closed, polar
from kshd_cad.geometry.shape import Drilling, Prism, Turned, cylinder, turned
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.inputs.schema import Print
from kshd_cad.making.kit import Kit
from kshd_cad.making.printed import Printed
from kshd_cad.mechanics.mechanism import STILL
from tests.checks.little import by_name, failing, machine, new_kit, piece
from tests.support import model_of, scene_of


@pytest.mark.parametrize(
    ("features", "settings", "expected"),
    [
        ([cylinder(20, 0, 5)], {"bed": [30, 30, 6], "nozzle": 0.25}, set()),
        ([cylinder(10, 0, 3), cylinder(20, 3, 5)], {}, {"overhang"}),
        ([Prism(circle(20), 0, 5, (circle(18),))], {}, {"thinnest_wall"}),
        ([cylinder(20, 0, 1)], {}, {"thinnest_wall"}),
        ([cylinder(20, 0, 5)], {"nozzle": 0.4}, {"smallest_module"}),
        ([cylinder(20, 0, 5)], {"bed": [30, 30, 4]}, {"bed_fit_scale"}),
    ],
)
def test_print_checks(features, settings, expected):
    kit = Kit(Printed(Print(**settings)))
    scene = scene_of(kit.loose({kit.part("part", "", "#888888", features, module=1.0 if settings else None): 0}, STILL))
    assert failing(print_checks(scene.assembly.parts, scene.meshes, kit.process)) == expected


def test_a_part_too_large_gets_the_scale_that_would_fit():
    scene = machine()
    check = print_checks(scene.assembly.parts, scene.meshes, Printed(Print(bed=[46, 50, 50])))[-1]
    assert not check.passed
    assert check.value == pytest.approx(0.5, rel=1e-3)
    assert "base is too large for the bed; it would fit at scale 0." in check.detail


def checked(*added, removed=(), **details):
    kit = new_kit()
    scene = scene_of(kit.loose({piece(kit, "part", *added, removed=removed, **details): 0}, STILL))
    return by_name(print_checks(scene.assembly.parts, scene.meshes, Printed(Print())))


PLATE = Prism(rectangle(40, 20), 0, 5)


def notch(left, half_angle, turn=1):
    """A V from above that leaves `left` of the plate's 20 mm."""
    point, half = 1j * (left - 10), 30 * np.tan(np.radians(half_angle))
    return Prism(closed([point, point + half + 30j, point - half + 30j]).moved(turn), -1, 6)


NECKS = {
    "a sharp notch": lambda left: [notch(left, 10)],
    "a blunt notch": lambda left: [notch(left, 70)],
    "two notches, point to point": lambda left: [notch(10 + left / 2, 45), notch(10 + left / 2, 45, -1)],
    "a hexagon's corner and the side": lambda left: [Prism(hexagon(8, 20 - left - 8 / 3**0.5), -1, 6)],
    "two holes": lambda left: [cylinder(6, -1, 6, polar(3 + left / 2, 0.4) * way) for way in (1, -1)],
    "the point of a pit and the bed": lambda left: [Turned(((0, left), (6, 6 + left), (0, 6 + left)), 3j)],
    "a pocket's floor": lambda left: [cylinder(0.5, left, 6, 7)],
    "pockets from both faces, corner to corner": lambda left: [
        Prism(rectangle(6, 6, -3 - 0.3 * left), 2.5 + 0.4 * left, 6),
        Prism(rectangle(6, 4, 3 + 0.3 * left), -1, 2.5 - 0.4 * left),
    ],
    "a level hole across a standing one": lambda left: [
        Drilling(1.5, 2.4, 0, 25),
        cylinder(4, -1, 6, 12 + 1j * (2.75 + left)),
    ],
}


@pytest.mark.parametrize("left", [0.05, 1.15, 1.25])
@pytest.mark.parametrize("neck", NECKS)
def test_the_thinnest_neck_is_measured(neck, left):
    check = checked(PLATE, removed=NECKS[neck](left))["thinnest_wall"]
    assert check.value == pytest.approx(left, abs=0.012)
    assert check.passed == (left > 1.2)


@pytest.mark.parametrize("neck", NECKS)
def test_a_neck_is_as_thin_whichever_way_the_part_lies(neck):
    part = piece(new_kit(), "part", PLATE, removed=NECKS[neck](0.9))
    mesh, matrix = Mesh.of_shape(part.shape), np.eye(4)
    matrix[2, 3] = 100
    for turn in Rotation.random(4, np.random.default_rng(1)).as_matrix():
        matrix[:3, :3] = turn
        assert thinnest_wall(part, mesh.moved(matrix), reach=0.95)[0] == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize("sides", [100, 250, 256, 300, 600])
def test_the_floor_of_a_pocket_whose_rim_is_all_slivers_is_measured(sides):
    pocket = Prism(closed(list(3 * np.exp(2j * np.pi * np.arange(sides) / sides))), 0.3, 11)
    assert checked(PLATE, removed=[pocket])["thinnest_wall"].value == pytest.approx(0.3, abs=1e-3)


@pytest.mark.parametrize("radius", [0.3, 1, 2])
def test_a_narrow_pit_is_no_wall_but_a_narrow_spike_is(radius):
    pit = Turned(((0, 1.5), (radius, 7.5), (0, 7.5)))
    assert checked(PLATE, removed=[pit])["thinnest_wall"].value == pytest.approx(1.5, abs=1e-3)
    spike = Turned(((0, 4), (radius, 4), (0, 20)))
    assert checked(PLATE, spike)["thinnest_wall"].value < 0.01


def test_a_fin_that_tapers_is_as_thin_as_its_tip():
    fin = Prism(closed([19 - 1j, 30 - 0.1j, 30 + 0.1j, 19 + 1j]), 0, 5)
    assert checked(PLATE, fin)["thinnest_wall"].value == pytest.approx(0.2, abs=0.01)


def test_corners_and_cracks_are_no_walls():
    wedge = Prism(closed([19 - 4j, 30, 19 + 4j]), 0, 5)
    assert checked(PLATE, wedge, removed=[notch(15, 1)])["thinnest_wall"].passed


def test_a_tooth_is_no_wall_but_the_rim_under_one_root_is():
    pair = model_of({"kind": "gear-pair", "law": {"preset": "round"}, "gears": {"module": 0.8}})
    outline = pair.assembly.parts[0].profile[0]
    assert checked(Prism(outline, 0, 4), module=0.8)["thinnest_wall"].passed
    root = next(edge.middle for edge in outline.edges if edge.role == "root")
    hole = circle(3, root * (1 - (1.5 + 0.3) / abs(root)))
    assert checked(Prism(outline, 0, 4, (hole,)), module=0.8)["thinnest_wall"].value == pytest.approx(0.3, abs=0.01)


@pytest.mark.parametrize(("module", "rim"), [(2, 0.1), (8, 0.1), (8, 0.8)])
def test_a_bore_or_a_hole_close_under_the_roots_is_not_taken_for_a_tooth(module, rim):
    outline = round_pair(20, 20, module, ToothForm(np.radians(20)), 0.2).driver
    inside = outline.radii()[0] - rim
    for hole in (circle(2 * inside), circle(1, polar(inside - 0.5, np.pi / 20))):
        wall = checked(Prism(outline, 0, 6, (hole,)), module=module)["thinnest_wall"]
        assert wall.value == pytest.approx(rim, abs=0.01)


@pytest.mark.parametrize("face_width", [2.5, 5])
def test_a_timing_dot_beside_a_leaning_flank_leaves_no_wall(face_width):
    gears = {"module": 1, "teeth": "helical", "helix_angle": 35, "face_width": face_width}
    driver = model_of({"kind": "gear-pair", "law": {"preset": "round"}, "gears": gears}).assembly.parts[0]
    assert checked(*driver.shape.added, removed=driver.shape.removed, module=1)["thinnest_wall"].passed


def test_a_lip_that_hangs_down_overhangs_though_its_outside_is_upright():
    assert not checked(Turned(((0, 0), (2, 0), (2, 2), (9, 12), (12, 6), (12, 16), (0, 16))))["overhang"].passed


def test_a_narrow_ledge_of_many_small_facets_overhangs():
    assert checked(turned((1.5, 0), (1.5, 3), (1.51, 3), (1.51, 5)))["overhang"].value == pytest.approx(90)


def test_a_point_that_hangs_down_overhangs_however_steep():
    funnel = turned((4, 0), (4, 2), (24, 14), (24, 16))
    drip = Turned(((0, 5), (1.5, 15), (0, 15)), 9)
    assert checked(funnel)["overhang"].passed
    assert not checked(funnel, drip)["overhang"].passed
