"""The checks of a machine: it passes them when sound, and fails the right one for each planted fault."""

import numpy as np
import pytest
import shapely

from kshd_cad.checks.ground import ground_check
from kshd_cad.checks.retention import retention_checks
from kshd_cad.checks.sequence import sequence_checks
from kshd_cad.checks.sweep import sweep_checks
from kshd_cad.geometry.outlines import circle, rectangle
from kshd_cad.geometry.plane import closed, polar
from kshd_cad.geometry.shape import Prism, cylinder, turned
from kshd_cad.making.standards import BEARINGS
from kshd_cad.mechanics.mechanism import FRAME, Contact, Mechanism, Pin, Slider
from tests.checks.little import TURNING, by_name, failing, machine, new_kit, piece
from tests.support import model_of, scene_of


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        ({}, set()),
        ({"post": 29j}, {"parts_overlap", "running_clearance"}),
        ({"post": 29.6j}, {"running_clearance"}),
        ({"bush": 10.1}, {"running_clearance"}),
        ({"cap": 10}, {"parts_free_to_slide_off"}),
        ({"cap": 10.5}, {"parts_free_to_slide_off"}),
        ({"cap": 10.8}, set()),
        ({"stray": True}, {"floating_parts", "parts_free_to_slide_off"}),
        ({"order": ("cap", "arm")}, {"parts_blocked_in_assembly"}),
        ({"fence": True}, {"fasteners_out_of_reach"}),
    ],
)
def test_assembly_checks(fault, expected):
    scene = machine(**fault)
    assert failing(sweep_checks(scene, 0.2) + retention_checks(scene, 0.6) + sequence_checks(scene)) == expected


@pytest.mark.parametrize(("depth", "passed"), [(40, True), (40.03, False), (39.97, False)])
def test_the_lowest_point(depth, passed):
    assert ground_check(machine(), lambda angles: (0 * angles + depth, angles)).passed == passed


def test_a_point_that_dips_for_a_moment_is_below_the_ground():
    kit = new_kit()
    spike = Prism(closed([polar(39, 0.2), polar(39, 0.3), polar(4000, 0.25)][::-1]).counter_clockwise(), 0, 3)
    wheel = piece(kit, "arm", cylinder(80, 0, 3), spike)
    scene = scene_of(kit.loose({wheel: 0}, TURNING))
    check = ground_check(
        scene, lambda angles: (np.minimum(np.maximum(-4000 * np.sin(angles + 0.25), 40), 3999.97), angles)
    )
    assert not check.passed


def swept(kit, mechanism=TURNING, clearance=0.2):
    return by_name(sweep_checks(scene_of(kit.assembly(mechanism)), clearance))


@pytest.mark.parametrize("gap", [-0.5, -0.03, 0.1, 0.25])
@pytest.mark.parametrize("angle", [2 * np.pi * 10.5 / 251, 2 * np.pi * 700.5 / 1024])
def test_pins_that_pass_quickly_are_measured(gap, angle):
    """One pin is carried round at a radius of 200 mm, by an arm whose own axis wanders."""
    kit = new_kit()
    pin = piece(kit, "pin", cylinder(2, 0, 5))
    kit.place(pin, FRAME, polar(202 + gap, angle), 0, 1)
    kit.place(pin, "arm", 200, 0, 1)
    joints = Slider(FRAME, "axis"), Pin("axis", "arm")
    checks = swept(kit, Mechanism(joints, (Contact("arm", "axis", lambda turns: 1e-3 * np.sin(turns)),), "arm"))
    assert checks["parts_overlap"].value == pytest.approx(max(-gap, 0), abs=0.012, rel=0.06)
    assert checks["running_clearance"].value == pytest.approx(max(gap, 0), abs=0.012)
    assert failing(checks.values()) == {
        name for name, limit in (("parts_overlap", 0), ("running_clearance", 0.18)) if gap < limit
    }
    assert f"at {np.degrees(angle):.0f}" in checks["running_clearance"].detail or gap < 0


def test_pins_that_meet_head_on_between_any_two_poses_collide():
    kit = new_kit()
    pin = piece(kit, "pin", cylinder(2, 0, 5))
    kit.place(pin, FRAME, 200 * np.exp(2j * np.pi * 0.5 / 251), 0, 1)
    kit.place(pin, "arm", 200, 0, 1)
    assert swept(kit)["parts_overlap"].value == pytest.approx(1, abs=0.06)


def test_a_pin_that_darts_out_and_back_between_two_rough_poses_collides():
    kit, rough_step = new_kit(), 2 * np.pi / 256
    pin = piece(kit, "pin", cylinder(2, 0, 5))
    kit.place(pin, FRAME, 11, 0, 1)
    kit.place(pin, "arm", 0, 0, 1)

    dart = Contact("cam", "arm", lambda turns: 10 * np.exp(-((6 * (turns / rough_step - 100.5)) ** 2)))
    motion = Mechanism((Pin(FRAME, "cam"), Slider(FRAME, "arm")), (dart,), "cam")
    assert swept(kit, motion)["parts_overlap"].value == pytest.approx(1, abs=0.06)


@pytest.mark.parametrize("seed", range(4))
def test_the_least_gap_agrees_with_a_search_by_brute_force(seed):
    random, kit = np.random.default_rng(seed), new_kit()
    stars = [random.uniform(3, 12, 7) * np.exp(2j * np.pi * np.arange(7) / 7) for _ in range(2)]
    kit.place(piece(kit, "still", Prism(closed(stars[0].tolist()), 0, 4)), FRAME, 0, 0, 1)
    kit.place(piece(kit, "star", Prism(closed(stars[1].tolist()), 0, 4)), "arm", 30, 4, 1, flipped=True)

    joints = Pin(FRAME, "guide"), Slider("guide", "block"), Pin("block", "arm", 30)
    lift = Contact(FRAME, "block", lambda turns: 3 * np.cos(3 * turns) - 3, "guide")
    motion = Mechanism(joints, (lift, Contact("guide", "arm", -4.0)), "guide")
    angles = np.linspace(0, 2 * np.pi, 20_000)
    origins, turns = (27 + 3 * np.cos(3 * angles)) * np.exp(1j * angles), -4 * angles
    moved = origins[:, None] - np.conj(stars[1]) * np.exp(1j * turns)[:, None]
    still = shapely.Polygon(np.c_[stars[0].real, stars[0].imag])
    least = shapely.distance(still, shapely.polygons(np.stack([moved.real, moved.imag], axis=-1))).min()
    assert least - 0.005 < swept(kit, motion, clearance=20)["running_clearance"].value <= least + 1e-4


@pytest.mark.parametrize("link", [FRAME, "arm"])
@pytest.mark.parametrize("depth", [0.009, 0.02, 0.4])
def test_a_corner_s_overlap_is_its_depth(link, depth):
    kit = new_kit()
    kit.place(piece(kit, "wall", Prism(rectangle(10, 60, 5), 0, 9)), FRAME, 8 * 2**0.5 - depth, 0, 1)
    kit.place(piece(kit, "square", Prism(rectangle(16, 16), 0, 3)), link, 0, 2, 1, np.pi / 4 + (link == "arm"))
    check = swept(kit)["parts_overlap"]
    assert check.value == pytest.approx(depth, rel=0.06, abs=0.001)
    assert check.passed == (depth < 0.01)


@pytest.mark.parametrize(("z", "depth"), [(5, 0), (4.98, 0.02), (0, 4)])
def test_a_part_sunk_into_its_twin(z, depth):
    """Where the two coincide, the depth is twice their volume over their surface."""
    kit = new_kit()
    for height in (0, z):
        kit.place(piece(kit, "disc", cylinder(40, 0, 5)), FRAME, 0, height, 1)
    assert swept(kit)["parts_overlap"].value == pytest.approx(depth, rel=0.03)


@pytest.mark.parametrize(("lift", "passed"), [(0.3, True), (0.24, False)])
def test_cones_keep_their_gap_square_to_their_faces(lift, passed):
    kit = new_kit()
    cone = turned((10, 0), (11, 0.5))
    kit.place(piece(kit, "seat", cylinder(20, 0, 3), removed=[turned((10, 2.5), (12, 3.5))]), FRAME, 0, 0, 1)
    kit.place(piece(kit, "cone", cone), "arm", 0, 2.5 + lift, 1)
    assert swept(kit)["running_clearance"].passed == passed


@pytest.mark.parametrize(
    ("disc", "inner", "passed"),
    [(12, "arm", True), (17.2, "arm", True), (17.6, "arm", False), (22, "arm", False), (12, FRAME, False)],
)
def test_a_part_may_touch_only_the_ring_that_it_moves_with(disc, inner, passed):
    """A 608's outer ring starts at a diameter of 17.8 mm."""
    kit = new_kit()
    kit.bearing(BEARINGS["608"], inner, FRAME, 0, 0, 1)
    kit.place(piece(kit, "disc", cylinder(disc, 0, 3)), "arm", 0, 7, 1)
    assert failing(swept(kit).values()) == (set() if passed else {"running_clearance"})


def test_a_bearing_off_its_link_s_axis_breaks():
    kit = new_kit()
    kit.bearing(BEARINGS["608"], "arm", FRAME, 0.1, 0, 1)
    assert "parts_overlap" in failing(swept(kit).values())


@pytest.mark.parametrize(("fault", "passed"), [(None, True), ("ratio", False), ("tooth", False), ("phase", False)])
def test_gears_that_work_by_touching_may_not_overlap_at_any_tooth(fault, passed):
    gears = model_of(
        {
            "kind": "gear-pair",
            "law": {"preset": "round"},
            "gears": {"driver_teeth": 17, "driven_teeth": 34, "stand": False, "backlash": 0.2},
        }
    )
    driver, driven = (part.profile[0] for part in gears.assembly.parts)
    flank = [edge for edge in driven.edges if edge.role == "flank"][31]
    burr = [cylinder(0.5, 0, 5, flank.middle)] if fault == "tooth" else []
    kit = new_kit()
    parts = piece(kit, "driver", Prism(driver, 0, 5)), piece(kit, "driven", Prism(driven, 0, 5), *burr)
    kit.place(parts[0], "driver", 0, 0, 1)
    kit.place(parts[1], "driven", 51, 0, 1, 0.13 / 34 * (fault == "phase"))
    mesh = Contact("driver", "driven", -0.5003 if fault == "ratio" else -0.5, parts=("driver", "driven"))
    checks = swept(kit, Mechanism((Pin(FRAME, "driver"), Pin(FRAME, "driven", 51)), (mesh,), "driver", cycle=4 * np.pi))
    assert checks["parts_overlap"].passed == passed


@pytest.mark.parametrize(("keyway", "passed"), [(0, True), (3.4, False)])
def test_a_part_that_can_leave_at_one_angle_is_not_held(keyway, passed):
    """Like a bayonet: the arm's one lug can pass through a slot in the cap, when it has turned that far."""
    kit = new_kit()
    slot = [Prism(rectangle(4, keyway, 6).moved(polar(1, 2.03)), -1, 4)] if keyway else []
    base = kit.place(piece(kit, "base", cylinder(30, 0, 4), cylinder(6, 4, 9.5)), FRAME, 0, 0, 1)
    arm = piece(kit, "arm", Prism(circle(24), 0, 5, (circle(16),)), Prism(rectangle(4, 3, 7), 0, 5))
    kit.place(arm, "arm", 0, 4.25, 1)
    cap = kit.place(piece(kit, "cap", cylinder(14, 0, 3), removed=slot), FRAME, 0, 9.5, 1)
    kit.thread(cap, base)
    assert by_name(retention_checks(scene_of(kit.assembly(TURNING)), 0.6))["parts_free_to_slide_off"].passed == passed


@pytest.mark.parametrize(("bite", "passed"), [(-0.01, True), (0.03, False)])
def test_a_corner_that_scrapes_on_the_way_in_is_blocked(bite, passed):
    kit = new_kit()
    lip = Prism(closed([5 - bite, 12 - 3j, 12 + 3j]), 20, 20.2)
    kit.place(piece(kit, "base", cylinder(30, 0, 4), cylinder(8, 4, 20.2, 11), lip), FRAME, 0, 0, 1)
    kit.place(piece(kit, "block", Prism(rectangle(10, 10), 0, 5)), FRAME, 0, 4, 1)
    assert by_name(sequence_checks(scene_of(kit.assembly(TURNING))))["parts_blocked_in_assembly"].passed == passed
