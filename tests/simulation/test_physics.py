"""What the exported walker does on flat ground and at a kerb."""

from dataclasses import replace
from itertools import cycle
from types import SimpleNamespace

import numpy as np
import pytest

from kshd_cad import KshdError
from kshd_cad.kinds.walker.kinematics.mechanism import pinion_angles
from kshd_cad.kinds.walker.simulation.flat import report_flat_walk, walk_on_flat_ground
from kshd_cad.kinds.walker.simulation.kerb import Attempt, Climber, common_limit, report_kerbs, try_kerbs
from kshd_cad.kinds.walker.simulation.rig import Kerb, Rig, Walk
from kshd_cad.model.findings import Model
from kshd_cad.simulation.couplings import Coupling


def rig_of(walker, friction=0.8, robot=None, drive=None):
    return Rig.of_walker(robot or walker.robot, drive or walker.drive, friction)


def walk(walker, gait=None, **changes):
    rig, gait = rig_of(walker, **changes), gait or walker.gait
    return Model().add(report_flat_walk(walk_on_flat_ground(rig, gait), gait, rig))


def failures(result):
    return {check.name for check in result.checks if not check.passed}


def test_level_soles_with_exact_gears_walk_level_and_evenly(walkers):
    result = walk(walkers("level"))
    assert result.figures["hub_bounce_mm"] < 0.1
    assert result.figures["speed_ripple_percent"] < 2
    assert result.figures["travel_per_turn_mm"] == pytest.approx(2937.34, rel=0.005)
    assert not failures(result)


def test_round_soles_with_round_gears_bounce_and_surge(walkers):
    result = walk(walkers("round"))
    assert result.figures["hub_bounce_mm"] == pytest.approx(17.4, abs=0.1)
    assert result.figures["speed_ripple_percent"] == pytest.approx(36, abs=1)
    assert result.figures["travel_per_turn_mm"] == pytest.approx(2907.45, rel=0.005)
    assert not failures(result)


def test_the_drive_torque_is_what_lifts_the_weight(walkers):
    walker = walkers("round")
    table = walk(walker).tables["flat_ground"]
    angles = np.radians((table["hub_angle_deg"] + 45) % 90 - 45)
    climb = (-100 * np.sin(angles) + 100 * np.sin(2 * angles) - 130 * np.sin(angles)) / 1000  # dY0/dφ
    away_from_blows = np.abs(angles) < np.radians(40)
    lifting = walker.robot.mass * 9.81 * climb / 4
    assert np.abs(lifting[away_from_blows]).max() > 0.6
    assert table["drive_torque_nm"][away_from_blows] == pytest.approx(lifting[away_from_blows], abs=0.09)


def test_a_left_walker_on_treads_walks_forward_as_analysed(walkers):
    result = walk(walkers("left"))
    assert result.figures["travel_per_turn_mm"] == pytest.approx(2907.45 / 2, rel=0.005)
    assert result.figures["hub_bounce_mm"] == pytest.approx(17.37 / 2, abs=0.1)
    assert not failures(result)


@pytest.mark.parametrize("name", ["level", "round", "left"])
def test_the_hub_lags_the_ideal_law_by_half_the_play(walkers, name):
    design, curves = walkers(name).results.design, walkers(name).results.pair.curves
    drive, ideal = Coupling("drive", "hub", "pinion", walkers(name).drive), np.linspace(-4, 4, 200)
    lag = (ideal - [drive.at(angle) for angle in pinion_angles(curves.law, ideal)]) * curves.driven.smallest_radius
    assert lag == pytest.approx(design.drive.backlash / 2, abs=0.002)


def test_an_error_of_the_teeth_fails_the_ripple_check(walkers):
    drive = walkers("level").drive
    wavy = replace(drive, follower=drive.follower + 5e-4 * np.sin(15 * drive.leader))
    assert failures(walk(walkers("level"), drive=wavy)) == {"ripple_error"}


def test_the_wrong_shoes_fail_the_bounce_and_travel_checks(walkers):
    assert failures(walk(walkers("level"), robot=walkers("round").robot)) >= {"bounce_error", "travel_error"}


def test_a_hub_that_bounces_as_far_but_at_other_angles_fails_the_path_check(walkers):
    gait = walkers("round").gait
    sole = SimpleNamespace(bounce=gait.sole.bounce, travel_per_turn=gait.sole.travel_per_turn)
    sole.hub_height = lambda angles: gait.sole.hub_height(angles - np.radians(0.25))
    late = SimpleNamespace(sole=sole, ripple=gait.ripple, heights=gait.heights, speeds=gait.speeds)
    assert failures(walk(walkers("round"), late)) == {"path_error"}


def test_sliding_between_two_samples_fails_the_slip_check(walkers, monkeypatch):
    # For one time step in the middle of each sample's 24, the shoe slides at a fifth of the walking speed.
    readings = cycle([0] * 11 + [0.2 * 0.19] + [0] * 12)
    monkeypatch.setattr(Rig, "_sliding", lambda rig: next(readings))
    assert failures(walk(walkers("level"))) == {"slip"}


def test_ice_fails_the_slip_check(walkers):
    assert "slip" in failures(walk(walkers("round"), friction=0.002))


def test_an_unstable_run_is_an_error_and_no_result(walkers, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)  # MuJoCo writes a log
    wheel = rig_of(walkers("level")).with_wheel()
    wheel._engine.model.opt.gravity[2] = -1e12
    with pytest.raises(KshdError, match="unstable"):
        wheel.walk(1)


@pytest.mark.parametrize("friction", [0.3, 0.8])
def test_a_slow_wheel_climbs_what_statics_allows(walkers, monkeypatch, friction):
    """The edge's normal then leans by the angle of friction."""
    rig = rig_of(walkers("level"), friction)
    static, with_run_up = 0.372 * (1 - np.cos(np.arctan(friction))), Climber.wheel(rig).highest()
    monkeypatch.setattr("kshd_cad.kinds.walker.simulation.rig._STEP_TIME", 200)
    slow = Climber.wheel(rig).highest()
    assert slow == pytest.approx(static, abs=0.003)
    assert slow < with_run_up < static + 0.05 * rig.height


def test_the_walker_ends_on_top_of_a_kerb_that_it_climbs(walkers):
    climber = Climber.walker(rig_of(walkers("level")), walkers("level").gait)
    low, high = (climber.attempt(Kerb(climber.edges[0], height)) for height in (0.2, 0.4))
    assert low.climbed
    assert low.walk.height[-1] == pytest.approx(0.572, abs=1e-3)
    assert not high.climbed
    assert high.walk.travel.max() < climber.edges[0]


def test_a_kerb_that_fails_from_one_approach_only_fails_the_check(walkers, monkeypatch):
    def attempt(climber, kerb):
        return Attempt(kerb, kerb.height < (0.1 if kerb.edge == climber.edges[-1] else 0.2), Walk(*np.zeros((9, 2))))

    monkeypatch.setattr(Climber, "attempt", attempt)
    climber = Climber.walker(rig_of(walkers("level")), walkers("level").gait)
    result = Model().add(report_kerbs(try_kerbs(climber, 0.101), climber))
    assert [(check.name, check.value, check.passed) for check in result.checks] == [("kerb_climbed", 7, False)]
    assert result.figures["highest_kerb_mm"] == pytest.approx(100, abs=result.figures.resolutions["highest_kerb_mm"])


def test_the_search_stops_at_the_first_failure_and_satisfies_every_approach():
    assert common_limit([lambda height: height <= 77 or height >= 120], 512) == 77
    assert common_limit([lambda height: height <= 77, lambda height: height <= 41], 512) == 41
    assert common_limit([lambda height: height <= 77 and height != 41, lambda height: height <= 41], 512) == 40
    assert common_limit([lambda height: True, lambda height: False], 512) == 0
