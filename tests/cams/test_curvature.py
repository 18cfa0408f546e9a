import math

import numpy as np
import pytest
from scipy.integrate import cumulative_simpson

import kshd_cad
from kshd_cad import DesignError, curvature_profile
from kshd_cad.cams.closing import close_curve
from kshd_cad.cams.curvature import solve_curve

T = np.linspace(0, 2 * np.pi, 721)
ELLIPSE = "((1 + 0.4*cos(t)) / sqrt(1 + 0.16 + 0.8*cos(t)))^3 / 30"


@pytest.mark.parametrize(
    ("law", "start", "radius"),
    [
        (1 / 30, (40, 0), 10 * np.cos(T) + np.sqrt(900 - 100 * np.sin(T) ** 2)),
        ("cos(pi/18) / (20*exp(t*tan(pi/18)))", (20, 10), 20 * np.exp(T * np.tan(np.pi / 18))),
        (ELLIPSE, (30 / 1.4, 0), 30 / (1 + 0.4 * np.cos(T))),
        (lambda t: 1 / 30 + 0 * math.sin(t), (30, 0), 30 + 0 * T),
    ],
    ids=["circle", "spiral", "ellipse", "scalar function"],
)
def test_closed_forms(law, start, radius):
    assert np.abs(curvature_profile(law, *start).radius(T) - radius).max() < 1e-7


def test_a_table_gives_the_same_ellipse(tmp_path):
    curvatures = ((1 + 0.4 * np.cos(T)) / np.sqrt(1.16 + 0.8 * np.cos(T))) ** 3 / 30
    np.savetxt(tmp_path / "k.csv", np.column_stack([np.degrees(T), curvatures]), delimiter=",")
    assert np.abs(curvature_profile(tmp_path / "k.csv", 30 / 1.4).radius(T) - 30 / (1 + 0.4 * np.cos(T))).max() < 1e-6


def test_an_arc_runs_into_a_straight_line():
    angles = np.linspace(1, 2, 50)
    profile = curvature_profile("(1 - sign(t - 1)) / 60", 30, sweep=120)
    assert np.abs(profile.radius(angles) - 30 / np.cos(angles - 1)).max() < 1e-7


def test_inflections():
    def law(t):
        radius, slope, bend = 30 + 4 * np.cos(4 * t), -16 * np.sin(4 * t), -64 * np.cos(4 * t)
        return (radius**2 + 2 * slope**2 - radius * bend) / (radius**2 + slope**2) ** 1.5

    assert law(T).min() < 0
    profile = curvature_profile(law, 34)
    assert np.abs(profile.radius(T) - 30 - 4 * np.cos(4 * T)).max() < 1e-6
    assert profile.gap == pytest.approx((0, 0), abs=1e-6)


def test_the_end_of_the_polar_form_is_named():
    # A circle of radius 10 about a centre 20 from the pole is seen up to asin(1/2).
    with pytest.raises(DesignError, match=r"ends at t = 30\.0°"):
        curvature_profile(0.1, 30)


def test_the_taylor_series_converges_on_the_solver_at_its_order():
    profile = curvature_profile("0.03 + 0.01*t - 0.02*t^2", 30, 12, sweep=40, tolerance=1e-9)

    def error(order, angle):
        return abs(kshd_cad.curvature_series([0.03, 0.01, -0.02], 30, 12, order=order)(angle) - profile.radius(angle))

    assert np.log2(error(4, 0.04) / error(4, 0.02)) == pytest.approx(5, abs=0.2)
    assert error(40, 0.4) < 1e-9


def test_the_paper_s_integral_identity():
    """Equations 11 to 13: sin γ from two integrals of K'·ρ."""
    profile = curvature_profile("(1 + 0.3*sin(3*t)) / 30", 29, 5)
    source = 0.03 * np.cos(3 * T) * profile.radius(T)
    first, second = (cumulative_simpson(values, x=T, initial=0) for values in (-source * np.cos(T), source * np.sin(T)))
    start = np.radians(5)
    sines = (np.cos(start) - 29 / 30 + first) * np.sin(T) + (np.sin(start) + second) * np.cos(T)
    np.testing.assert_allclose(sines, np.sin(np.radians(profile.pressure_angle(T))), atol=1e-6)


def test_closing_by_the_start_finds_the_nearby_ellipse():
    def law(t):
        return ((1 + 0.4 * np.cos(t)) / np.sqrt(1.16 + 0.8 * np.cos(t))) ** 3 / 30

    closed = close_curve(solve_curve(law, 21.6, 0.01), by_law=False)
    assert np.abs(closed.miss).max() < 1e-8
    assert closed.state(np.zeros(1))[0] == pytest.approx(30 / 1.4, abs=0.2)


def test_closing_by_the_law_takes_out_no_more_than_the_fault():
    # On a centred circle only the first harmonic opens the curve, so the least change is to cancel it.
    opened = solve_curve(lambda t: (1 + 0.01 * np.cos(t)) / 30, 30, 0)
    closed = close_curve(opened, by_law=True)
    assert not opened.is_closed
    assert closed.is_closed
    np.testing.assert_allclose(closed.curvature(T), 1 / 30, rtol=5e-4)
