import pickle
from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

from kshd_cad.gears.checks import pair_checks
from kshd_cad.gears.closure import Source, closed_law, closing_distance, sector_law
from kshd_cad.gears.errors import LawError, LawFault, MeshError, MeshFault
from kshd_cad.gears.form import ToothForm
from kshd_cad.gears.pair import cut_pair, round_pair
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.gears.shifted import shifted_form
from kshd_cad.gears.stress_estimate import contacts
from kshd_cad.kinds.walker.kinematics.drive_law import exact_law
from kshd_cad.kinds.walker.kinematics.linkage import Linkage, level_sole
from tests.support import free_turns, polygon

ANGLE = np.radians(20)
FORM = ToothForm(ANGLE)


def failing(pair):
    return {check.name.strip("_") for check in pair_checks("", pair) if not check.passed}


@pytest.fixture(scope="module")
def pair():
    return round_pair(20, 40, 2, FORM, 0.2)


def test_round_gears_have_the_standard_circles_and_contact_ratio(pair):
    assert pair.driver.radii() == pytest.approx((17.5, 22), abs=1e-3)
    assert pair.driven.radii() == pytest.approx((37.5, 42), abs=1e-3)
    path = sum(np.sqrt((r + 2) ** 2 - (r * np.cos(ANGLE)) ** 2) for r in (20, 40)) - 60 * np.sin(ANGLE)
    assert pair.rolled.contact_ratios.min() == pytest.approx(path / (2 * np.pi * np.cos(ANGLE)), abs=0.01)
    assert pair.tip_clearance == pytest.approx(0.5, abs=0.01)
    assert not failing(pair)


@pytest.mark.parametrize("teeth", [10, 14, 16, 17, 18])
def test_an_undercut_gear_is_what_a_rack_leaves(teeth):
    """A rack with sharp corners, at the depth where the rounded one's flank ends, must not cut it further."""
    gear = polygon(round_pair(teeth, 30, 2, FORM, 0).driver).buffer(-1e-3)
    half = np.pi / 2 + np.tan(ANGLE) * np.array([2, -2])
    tooth = shapely.Polygon(
        [
            (teeth + 2, np.pi - half[0]),
            (teeth - 2, np.pi - half[1]),
            (teeth - 2, np.pi + half[1]),
            (teeth + 2, np.pi + half[0]),
        ]
    )
    for turn in np.linspace(-1.2, 0.8, 200):
        assert not affinity.rotate(
            affinity.translate(tooth, 0, teeth * turn), -turn, (0, 0), use_radians=True
        ).intersects(gear)


ELLIPSE = closed_law(Source(lambda t: 0.64 / (1.36 - 1.2 * np.cos(t)), True), 25, None, False)[0]
CORNER = exact_law(level_sole(Linkage(100, 50, 322)))


@pytest.mark.parametrize(("law", "distance", "teeth", "is_sound"), [(CORNER, 75, 10, False), (ELLIPSE, 55, 25, True)])
def test_the_rolling_check_agrees_with_plain_bisection(law, distance, teeth, is_sound):
    pair = cut_pair(PitchCurves(law, distance, teeth), FORM, 0.2)
    rolled, poses = pair.rolled, slice(0, None, 3)
    angles = pair.poses.driver_angle[poses], pair.poses.driven_angle[poses]
    truth = free_turns(polygon(pair.driver), polygon(pair.driven), distance, *angles)
    assert (rolled.transmission_error < 0.01) == is_sound
    assert (np.abs(rolled.free_turn[poses] - truth) * rolled.pitch_radii[poses, None]).max() < 1e-3


@pytest.mark.parametrize(
    ("cause", "cut"),
    [
        (MeshFault.POINTED_TEETH, lambda: round_pair(8, 8, 2, ToothForm(np.radians(40)), 0.2)),
        (MeshFault.TIP_FILLET_TOO_LARGE, lambda: round_pair(20, 40, 2, replace(FORM, tip_fillet=0.7), 0.2)),
        (MeshFault.SHIFTS_TOO_CLOSE, lambda: shifted_form(FORM, (12, 12), (-0.5, -0.5), False)),
        (LawFault.RUNS_BACKWARD, lambda: closed_law(Source(lambda t: 1 + 1.1 * np.cos(t), True), 20, None, False)),
        (LawFault.RATIO_JUMPS, lambda: closed_law(Source(lambda t: 1 + 0.01 * t, True), 20, None, False)),
        (LawFault.ANGLE_JUMPS, lambda: closed_law(Source(lambda t: t + 0.1 * (t > 2), False), 20, None, False)),
        (LawFault.DOES_NOT_CLOSE, lambda: closed_law(Source(lambda t: 1.01 * t, False), 20, 20, False)),
        (LawFault.DOES_NOT_REPEAT, lambda: closed_law(Source(lambda t: 2 + np.cos(t), True), 20, 10, False)),
        (LawFault.RING_TOO_FAST, lambda: closed_law(Source(lambda t: t, False), 20, None, True)),
        (LawFault.SECTOR_TOO_LONG, lambda: sector_law(Source(lambda t: t, False), 6, 20)),
        (LawFault.RADIUS_NOT_POSITIVE, lambda: closing_distance(np.cos, 1, False)),
        (LawFault.RING_TOO_FEW_TEETH, lambda: closing_distance(np.ones_like, 1, True)),
    ],
)
def test_a_refusal_carries_its_cause_even_to_another_process(cause, cut):
    with pytest.raises((MeshError, LawError)) as caught:
        cut()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (copy.cause, str(copy)) == (cause, caught.value.message)


def test_a_pair_tells_how_much_its_tips_were_shortened(pair):
    steep = round_pair(16, 40, 0.8, ToothForm(np.radians(32)), 0.16, internal=True)
    assert steep.tip_shortening == pytest.approx((0.8 * 9 - steep.driver.radii()[1], 0), abs=1e-3)
    assert steep.tip_shortening[0] > 0.05
    assert pair.tip_shortening == (0, 0)


def test_tooth_forces_and_curvatures_are_the_involute_s(pair):
    found = contacts(pair)
    np.testing.assert_allclose(np.bincount(found.poses, found.forces), 1 / (20 * np.cos(ANGLE)), rtol=0.01)
    at_pitch_point = (found.poses == 8) & (np.bincount(found.poses)[found.poses] == 1)
    assert found.curvatures[at_pitch_point] == pytest.approx((1 / 20 + 1 / 40) / np.sin(ANGLE), rel=0.02)
    # Lewis's form factor for 20 teeth loaded near the middle is about 0.54, and the notch doubles the stress.
    assert found.bending[at_pitch_point, 0] == pytest.approx(2 / (20 * 2 * 0.54), rel=0.2)
