"""The smallest faults that the checks of screws must find. An M5 × 40 to ISO 4762 has 22 mm of thread, of pitch 0.8."""

import pytest

from kshd_cad.checks.fasteners import screw_checks
from kshd_cad.checks.press_fits import press_check
from kshd_cad.checks.sweep import sweep_checks
from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.plane import closed
from kshd_cad.geometry.shape import Prism, cylinder
from kshd_cad.inputs.schema import Print
from kshd_cad.making import bought
from kshd_cad.making.kit import Kit
from kshd_cad.making.printed import Printed
from kshd_cad.making.standards import BEARINGS, THREADS
from kshd_cad.mechanics.mechanism import FRAME
from tests.checks.little import TURNING, failing, new_kit, piece
from tests.support import scene_of

M5 = THREADS[5]
SIDES = pytest.mark.parametrize("way", [1, -1])


def faults(kit):
    scene = scene_of(kit.assembly(TURNING))
    return failing([*screw_checks(scene, 0.6), press_check(scene, 0.1)])


def with_screw(way=1, length=40):
    """The screw's shank starts at z = 0, and runs this way along Z."""
    kit = new_kit()
    kit.cap_screw(M5, length, FRAME, 7j, 0, -way)
    return kit


@SIDES
@pytest.mark.parametrize(("face", "is_sound"), [(18, True), (17.95, False), (34.2, True), (34.25, False)])
def test_a_nut_lies_on_the_thread_with_a_pitch_to_spare(way, face, is_sound):
    kit = with_screw(way)
    kit.steel_nut(M5, FRAME, 7j, way * face, way)
    assert faults(kit) == (set() if is_sound else {"nuts_off_the_thread"})


@pytest.mark.parametrize(("size", "position"), [(6, 7j), (5, 7.1j)])
def test_a_nut_of_another_size_or_beside_its_screw_is_off_the_thread(size, position):
    kit = with_screw()
    kit.steel_nut(THREADS[size], FRAME, position, 25, 1)
    assert faults(kit) == {"nuts_off_the_thread"}


@SIDES
@pytest.mark.parametrize(("far_face", "is_sound"), [(14, True), (14.05, False)])
def test_a_bearing_ends_before_the_thread_runs_out(way, far_face, is_sound):
    kit = with_screw(way)
    kit.bearing(BEARINGS["625"], FRAME, "arm", 7j, min(way * far_face, way * (far_face - 5)), 1)
    assert faults(kit) == (set() if is_sound else {"bearings_on_thread"})


@pytest.mark.parametrize(
    ("link", "bore", "is_sound"),
    [("arm", 5.4, False), ("arm", 6.4, False), ("arm", 9.9, False), ("arm", 10.1, True), (FRAME, 5.4, True)],
)
def test_only_what_turns_closely_round_studding_is_a_bush_on_thread(link, bore, is_sound):
    kit = new_kit()
    kit.place(bought.studding(M5, 90), FRAME, 7j, 0, 1)
    kit.place(piece(kit, "wheel", Prism(circle(30, 4), 0, 5, (circle(bore),))), link, 7j, 3, 1, 1.0, flipped=True)
    assert faults(kit) == (set() if is_sound else {"bearings_on_thread"})


@pytest.mark.parametrize(("width", "is_sound"), [(1, False), (4, False), (40, True)])
def test_a_slit_bush_is_a_bush_and_half_of_one_is_none(width, is_sound):
    kit = new_kit()
    kit.place(bought.studding(M5, 90), FRAME, 7j, 0, 1)
    slit = Prism(closed([complex(x, y * width / 2) for x, y in ((-0.5, -1), (20, -1), (20, 1), (-0.5, 1))]), -1, 6)
    bush = kit.part("bush", "", "#888888", [Prism(circle(30), 0, 5, (circle(5.4),))], [slit])
    kit.place(bush, "arm", 7j, 3, 1)
    assert faults(kit) == (set() if is_sound else {"bearings_on_thread"})


@pytest.mark.parametrize(("sleeve_bottom", "is_sound"), [(3, True), (9, False)])
def test_a_wheel_may_turn_on_a_sleeve_over_the_thread(sleeve_bottom, is_sound):
    kit = new_kit()
    kit.place(bought.studding(M5, 90), FRAME, 7j, 0, 1)
    kit.place(kit.ring(5.4, 8, 5), FRAME, 7j, sleeve_bottom, 1)
    kit.place(piece(kit, "wheel", Prism(circle(30), 0, 5, (circle(8.4),))), "arm", 7j, 3, 1)
    assert faults(kit) == (set() if is_sound else {"bearings_on_thread"})


@pytest.mark.parametrize(("length", "is_listed"), [(50, True), (55, False), (22, False)])
def test_a_screw_has_a_length_that_its_standard_lists(length, is_listed):
    assert faults(with_screw(length=length)) == (set() if is_listed else {"screws_not_in_the_standard"})


@pytest.mark.parametrize(
    ("hole", "is_declared", "is_sound"), [(10.4, True, True), (10.4, False, True), (9.95, True, False)]
)
def test_a_press_fit_may_overlap_by_its_ribs_and_no_more(hole, is_declared, is_sound):
    kit = Kit(Printed(Print()))
    kit.step("bench", "", "")
    pin, plate = piece(kit, "pin", cylinder(10, 0, 5)), piece(kit, "plate", Prism(circle(20), 0, 5, (circle(hole),)))
    for part in (pin, plate):
        kit.place(part, FRAME, 0, 0, 1)
    if is_declared:
        kit.presses(pin, plate)
    assert failing(sweep_checks(scene_of(kit.assembly(TURNING)), 0.2)) == (set() if is_sound else {"parts_overlap"})


@pytest.mark.parametrize(
    ("hole", "height", "is_sound"), [(10.4, 0, True), (10.5, 0, False), (10.2, 5, False), (9, 5, False)]
)
def test_a_declared_press_fit_meets_on_its_walls(hole, height, is_sound):
    kit = new_kit()
    pin, plate = piece(kit, "pin", cylinder(10, 0, 5)), piece(kit, "plate", Prism(circle(20), 0, 5, (circle(hole),)))
    kit.place(pin, FRAME, 3j, height, 1)
    kit.place(plate, FRAME, 3j, 0, 1)
    kit.presses(pin, plate)
    assert faults(kit) == (set() if is_sound else {"press_fits_apart"})


@pytest.mark.parametrize(("height", "is_sound"), [(0, True), (5, False)])
def test_every_instance_of_a_pressed_part_meets_a_mate(height, is_sound):
    kit = new_kit()
    pin = piece(kit, "pin", cylinder(10, 0, 5))
    plate = piece(kit, "plate", Prism(circle(60), 0, 5, (circle(10.2), circle(10.2, 15))))
    for part, position, bottom in ((plate, 0, 0), (pin, 0, 0), (pin, 15, height)):
        kit.place(part, FRAME, position, bottom, 1)
    kit.presses(pin, plate)
    assert faults(kit) == (set() if is_sound else {"press_fits_apart"})


@pytest.mark.parametrize(("seat", "is_sound"), [(16.2, True), (16.4, False), (20, True)])
def test_a_bearing_that_its_shaft_holds_may_not_lie_loose_in_its_seat(seat, is_sound):
    """The widest hole is no seat."""
    kit = new_kit()
    shaft = piece(kit, "shaft", cylinder(5, 0, 5))
    plate = piece(kit, "plate", Prism(circle(80), 0, 5, (circle(16.2), circle(seat, 25))))
    kit.place(plate, FRAME, 0, 0, 1)
    for position in (0, 25):
        kit.place(shaft, FRAME, position, 0, 1)
        kit.bearing(BEARINGS["625"], FRAME, FRAME, position, 0, 1, plate, shaft)
    assert faults(kit) == (set() if is_sound else {"press_fits_apart"})
