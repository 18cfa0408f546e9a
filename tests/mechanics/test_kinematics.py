"""Mechanisms that no kind makes, against closed forms and against what a ruler would measure."""

from itertools import permutations

import numpy as np
import pytest
from scipy.optimize import brentq

from kshd_cad.mechanics.kinematics import MechanismError, poses
from kshd_cad.mechanics.mechanism import FRAME, Contact, Lock, Mechanism, Pin, Slider

ANGLES = np.random.default_rng(0).uniform(-15, 15, 200)
A, B, C, S = 18j, 55 + 40j, 60 + 0j, 120 + 40j


def four_bar(a=A, b=B, c=C):
    return Pin(FRAME, "crank"), Pin("crank", "coupler", a), Pin("coupler", "rocker", b), Pin(FRAME, "rocker", c)


def path(mechanism, link, point, angles=ANGLES):
    origin, turn = poses(mechanism, angles)[link]
    return origin + (point - mechanism.origin(link)) * np.exp(1j * turn)


def test_a_six_bar_keeps_its_lengths_and_its_branch():
    rod = Pin("rocker", "rod", B), Pin("rod", "block", S), Slider(FRAME, "block", S)
    six_bar = Mechanism((*four_bar(), *rod), input="crank")
    for angle, knee, end in zip(ANGLES, path(six_bar, "rocker", B), path(six_bar, "block", S), strict=True):
        pin = A * np.exp(1j * angle)

        def miss(turn, pin=pin):
            return abs(C + abs(B - C) * np.exp(1j * turn) - pin) - abs(B - A)

        upper = brentq(miss, np.angle(C - pin), np.angle(C - pin) + np.pi)
        assert knee == pytest.approx(C + abs(B - C) * np.exp(1j * upper))
        assert end == pytest.approx(knee.real + np.sqrt(65**2 - (40 - knee.imag) ** 2) + 40j)


def test_a_drag_link_counts_its_whole_turns_and_passes_them_to_a_gear():
    joints = (*four_bar(30j, 35 + 25j, 10), Pin(FRAME, "gear", 70))
    mechanism = Mechanism(joints, (Contact("rocker", "gear", -0.25),), "crank")
    turns = poses(mechanism, 2 * np.pi * np.array([3, -2]))["gear"].turn
    assert turns == pytest.approx(2 * np.pi * np.array([-0.75, 0.5]))


def test_a_geared_up_dyad_is_followed_through_its_turns():
    joints = (*four_bar(30j, 35 + 25j, 10), Pin(FRAME, "wheel", 70))
    mechanism = Mechanism(joints, (Contact("wheel", "crank", 100.0),), "wheel")
    assert poses(mechanism, np.radians([36]))["rocker"].turn == pytest.approx([20 * np.pi])


@pytest.mark.parametrize("links", list(permutations(("coupler", "rocker", "rod"))))
def test_three_links_on_one_pin_may_be_joined_in_any_order(links):
    ends = Pin(FRAME, "crank"), Pin("crank", "coupler", A), Pin(FRAME, "rocker", C), Pin("rod", "block", S)
    joints = (*ends, Slider("block", FRAME, S), Pin(*links[:2], B), Pin(*links[1:], B))
    knees = path(Mechanism(four_bar(), input="crank"), "rocker", B)
    assert np.abs(path(Mechanism(joints, input="crank"), "block", S) - knees) == pytest.approx(65)


def test_a_quick_return_lever_points_at_its_crank_pin():
    pin = 20 + 50j
    block = Pin("crank", "block", pin), Slider("lever", "block", pin, pin / abs(pin))
    mechanism = Mechanism((Pin(FRAME, "crank", 50j), Pin(FRAME, "lever"), *block), input="crank")
    assert poses(mechanism, ANGLES)["lever"].turn == pytest.approx(np.angle((50j + 20 * np.exp(1j * ANGLES)) / pin))


def test_a_scotch_yoke_moves_harmonically_and_drives_a_pinion_by_its_rack():
    yoke = Pin("crank", "block", 15), Slider("yoke", "block", 15, 1j), Slider(FRAME, "yoke", 40)
    joints = Pin(FRAME, "crank"), *yoke, Pin(FRAME, "pinion", 40 + 10j)
    mechanism = Mechanism(joints, (Contact("yoke", "pinion", 1 / 10),), "crank")
    assert path(mechanism, "yoke", 15) == pytest.approx(15 * np.cos(ANGLES))
    assert poses(mechanism, ANGLES)["pinion"].turn == pytest.approx(1.5 * (np.cos(ANGLES) - 1))


def by_lengths(crank, rod, rocker, ground, degrees):
    """A four-bar with its crank at this angle, and its knee to the left of the way to the rocker's pivot."""
    pin = crank * np.exp(1j * np.radians(degrees))
    span = abs(ground - pin)
    knee = pin + rod * (ground - pin) / span * np.exp(1j * np.arccos((rod**2 + span**2 - rocker**2) / (2 * rod * span)))
    return Mechanism(four_bar(pin, knee, ground), input="crank")


def test_a_change_point_between_two_poses_is_found():
    with pytest.raises(MechanismError, match=r"dead point at .* 31[23]°"):
        poses(by_lengths(13, 19, 15, 9, 47), np.radians([360]))


def test_a_long_rod_is_at_no_dead_point():
    turns = poses(by_lengths(5, 250, 10, 250, 90), np.linspace(0, 2 * np.pi, 361))["rocker"].turn
    assert np.ptp(turns) == pytest.approx(2 * np.arcsin(5 / 10), rel=0.01)


def test_a_parallelogram_passes_its_change_points():
    moved = poses(Mechanism(four_bar(A, A + C, C), input="crank"), np.linspace(0, 2 * np.pi, 9))
    assert moved["rocker"].turn == pytest.approx(np.linspace(0, 2 * np.pi, 9))
    assert not moved["coupler"].turn.any()


def planetary(*locks):
    """A sun of 12 teeth, a planet of 18 and a ring of 48."""
    joints = *(Pin(FRAME, link) for link in ("sun", "carrier", "ring")), Pin("carrier", "planet", 15), *locks
    meshes = Contact("sun", "planet", -12 / 18, "carrier"), Contact("planet", "ring", 18 / 48, "carrier")
    return Mechanism(joints, meshes, "sun")


@pytest.mark.parametrize(
    ("lock", "link", "ratio"),
    [((FRAME, "ring"), "carrier", 1 / 5), ((FRAME, "carrier"), "ring", -1 / 4), (("sun", "ring"), "planet", 1)],
)
def test_a_planetary_row_has_the_handbook_ratios(lock, link, ratio):
    assert poses(planetary(Lock(*lock)), ANGLES)[link].turn == pytest.approx(ratio * ANGLES)


def test_a_rack_travels_by_its_pinions_arc_and_its_twin_is_its_mirror_image():
    joints = Pin(FRAME, "pinion", 5), Slider(FRAME, "rack", 17, along=0.6 + 0.8j)
    for law in (12.0, lambda turns: 12 * turns + 1 - np.cos(turns)):
        rack = Mechanism(joints, (Contact("pinion", "rack", law),), "pinion")
        travel = law(ANGLES) if callable(law) else law * ANGLES
        assert path(rack, "rack", 17) == pytest.approx(17 + travel * (0.6 + 0.8j))
        assert path(rack.turned_round(), "rack", -17, -ANGLES) == pytest.approx(-np.conj(path(rack, "rack", 17)))


@pytest.mark.parametrize(
    ("mechanism", "message"),
    [
        (planetary(), "do not settle the motion of carrier, ring, planet"),
        (planetary(Lock(FRAME, "ring"), Lock(FRAME, "carrier")), "cannot hold"),
        (Mechanism((*four_bar(), Pin(FRAME, "coupler", 30 + 30j)), input="crank"), "cannot hold"),
        # Coupler and rocker lie in line when the crank's pin is 70 mm from C, which is at 90° by the law of cosines.
        (Mechanism(four_bar(42, 49 + np.sqrt(35**2 - 7**2) * 1j, 56), input="crank"), "dead point at .* 9[01]°"),
        (
            Mechanism(four_bar(20j, 40 + 40j, 20), input="crank"),
            "too suddenly to follow at .* 27[01]°",
        ),  # a kite, as its pins meet
        (Mechanism(four_bar(20j, 24 - 12j, 40), input="crank"), "dead point at .* (89|90)°"),  # a crossed parallelogram
    ],
)
def test_a_mechanism_that_cannot_move_as_one_is_refused(mechanism, message):
    with pytest.raises(MechanismError, match=message):
        poses(mechanism, np.radians(np.arange(360.0)))
