"""Soles, drive laws and crank loads against the papers' tables and closed forms."""

import numpy as np
import pytest

from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.kinds.walker.kinematics.drive_law import PublishedCurves, exact_coefficient, exact_law
from kshd_cad.kinds.walker.kinematics.linkage import Linkage, curvature_sole, level_sole, round_sole, step_angles
from kshd_cad.kinds.walker.kinematics.mechanism import LEGS, cranks, mechanism
from kshd_cad.kinds.walker.structure.statics import CRANKS, Loads, balancing_torque, crank_moments, hub_torque
from kshd_cad.mechanics.hertz import line_contact_stress
from kshd_cad.mechanics.kinematics import poses
from kshd_cad.mechanics.materials import Material
from tests.support import REFERENCE, read_columns

PROTOTYPE = Linkage(100, 50, 322)
SOLES = {"level": level_sole(PROTOTYPE), "round": round_sole(PROTOTYPE, 192)}
LOADS = Loads(750, 300, 0.05, 50, 75, 250)


@pytest.mark.parametrize("name", SOLES)
def test_the_shoe_tables_are_met_to_their_rounding(name):
    table = read_columns(REFERENCE / f"shoe_{name}.csv")
    points = SOLES[name].profile(np.radians(table["hub_angle_deg"])) / 1000
    for column, values, rounding in (
        ("x_m", points.real, 5e-5),
        ("y_m", points.imag, 5e-5),
        ("polar_radius_m", np.abs(points), 5e-5),
        ("polar_angle_deg", 90 - np.degrees(np.angle(points)), 5e-3),
    ):
        np.testing.assert_allclose(values, table[column], atol=rounding, rtol=0)


def test_bounce_and_travel():
    assert SOLES["level"].bounce < 1e-9
    assert SOLES["round"].bounce == pytest.approx(17.37, abs=0.005)
    assert SOLES["level"].travel_per_turn == pytest.approx(2 * np.pi * 372 + 12 * 50, abs=1e-8)


def test_the_solved_mechanism_moves_as_the_paper_says():
    """The solver knows only pins and the ring's ratio. In the paper, cranks turn by 2φ and legs turn with the hub."""
    angles, moving = np.linspace(0, 7, 29), mechanism(PROTOTYPE, PitchCurves(exact_law(SOLES["level"]), 75, 15))
    solved = poses(moving, angles)
    for crank in cranks(PROTOTYPE):
        leg, center = solved[LEGS[crank.leg]], (1, -1)[crank.leg] * PROTOTYPE.leg_center(angles)
        pin = leg.origin + (crank.pin - moving.origin(LEGS[crank.leg])) * np.exp(1j * leg.turn)
        np.testing.assert_allclose([solved[crank.link].turn, leg.turn], [2 * angles, -angles], atol=1e-9)
        np.testing.assert_allclose(pin, center + crank.axis * np.exp(-1j * angles), atol=1e-9)


def test_the_published_method_gives_the_published_table():
    curves, table = PublishedCurves.solve(SOLES["level"], 75), read_columns(REFERENCE / "pitch_curves.csv")
    assert curves.coefficient == pytest.approx(3.207678, abs=2e-6)
    radii = curves.pinion_radius(np.radians(table["wheel_angle_deg"]))
    np.testing.assert_allclose(radii, table["pinion_radius_mm"], atol=0.005, rtol=0)
    np.testing.assert_allclose(75 - radii, table["wheel_radius_mm"], atol=0.005, rtol=0)
    assert np.degrees(curves.pinion_turn_per_step) == pytest.approx(362.8, abs=0.05)
    assert curves.center_distance_miss == pytest.approx(0.24, abs=0.005)


def test_the_exact_method_has_its_closed_form_and_keeps_the_corner():
    assert exact_coefficient(SOLES["level"]) == pytest.approx(3.1829356, abs=5e-8)
    law = exact_law(SOLES["level"])
    np.testing.assert_allclose(
        np.degrees(law.driven_angle(np.radians([0, 66.128, 127.33, 180]))), [0, 15, 30, 45], atol=2e-5
    )
    curves = PitchCurves(law, 75, 15)
    assert curves.length == pytest.approx(94.6119, abs=5e-5)
    assert [np.degrees(corner.turn) for corner in curves.corners] == [pytest.approx(21.8, abs=0.05)]
    assert curves.driver.outline().radii() == pytest.approx((13.7202, 17.93), abs=1e-4)


@pytest.mark.parametrize("name", SOLES)
def test_all_published_crank_moments(name):
    table = read_columns(REFERENCE / f"crank_moments_{name}.csv")
    moments = crank_moments(SOLES[name], LOADS, np.radians(table["hub_angle_deg"])) / 1000
    assert moments.size == 76
    np.testing.assert_allclose(moments, [table[f"{crank}_nm"] for crank in CRANKS], atol=0.01, rtol=0)


@pytest.mark.parametrize("name", SOLES)
def test_hub_torque_meets_the_power_balance(name):
    angles = step_angles(31)
    np.testing.assert_allclose(
        hub_torque(SOLES[name], LOADS, angles), balancing_torque(SOLES[name], LOADS, angles), rtol=1e-4
    )


@pytest.mark.parametrize(
    ("name", "law"), [("level", lambda t: 1 / (372 - 150 * np.cos(2 * t))), ("round", lambda t: 0 * t + 1 / 192)]
)
def test_a_sole_is_recovered_from_its_own_curvature(name, law):
    angles = step_angles(91)
    np.testing.assert_allclose(
        curvature_sole(PROTOTYPE, law).profile(angles), SOLES[name].profile(angles), atol=1e-9, rtol=0
    )


def test_hertz_stress_of_two_steel_cylinders():
    # The handbook form for a Poisson's ratio of 0.3: 0.418·√(q·E·(1/r1 + 1/r2)).
    steel = Material("steel", 7.8, 210000, 0.3, 335)
    stress = line_contact_stress(100, 1 / 20 + 1 / 50, steel, steel)
    assert stress == pytest.approx(0.418 * np.sqrt(100 * 210000 * (1 / 20 + 1 / 50)), rel=1e-3)
