"""The rover and its twin in MuJoCo. A real simulation runs every start; here each course has one."""

from dataclasses import replace
from xml.etree import ElementTree

import mujoco
import numpy as np
import pytest

import kshd_cad
from kshd_cad import kinds
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.vehicle.analysis import statics_of
from kshd_cad.kinds.vehicle.blows import impact
from kshd_cad.kinds.vehicle.simulation import courses, driver, trials
from kshd_cad.kinds.vehicle.simulation.bodies import twin_of, vehicle_of
from kshd_cad.model.findings import Model
from scripts.kerb_promises import promising, rising_trials
from tests.rover import planned_rover
from tests.support import failed, read_columns


@pytest.fixture(scope="module")
def statics():
    return statics_of(*planned_rover()[:2])


@pytest.fixture(scope="module")
def vehicle(statics):
    return vehicle_of("rover", statics)


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    every = courses.courses
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(courses, "all_starts", lambda: [(0.3, 0.5)])
        patch.setattr(courses, "courses", lambda *given: {name: each[-1:] for name, each in every(*given).items()})
        patch.setattr(driver, "_SPARE_STEPS", 4)
        patch.setattr(trials, "_KERB_RESOLUTION", 0.7)
        patch.setattr(trials, "_SLOPE_RESOLUTION", 1)
        return kshd_cad.simulate("rover", tmp_path_factory.mktemp("run"), kerb=44)


def test_it_walks_level_turns_and_climbs_more_than_the_smooth_twin(run):
    figures, table = run.figures, read_columns(run.folder / "tables/courses.csv")
    assert not failed(run)
    assert figures["hub_bounce_mm"] < 1 and figures["roll_deg"] < 0.3 and figures["turn_on_the_spot_deg"] == 360
    assert figures["highest_kerb_mm"] >= 44 and figures["kerb_safety_factor"] > 1
    assert {name for name, count in zip(table["course"], table["finished"], strict=True) if count != "1 of 1"} <= {
        "stones"  # where it can jam
    }
    stuck = {name for name, count in zip(table["course"], table["wheel_finished"], strict=True) if count == "0 of 1"}
    assert stuck >= {"kerb", "stairs", "log"}
    assert any("wheels win" in note for note in run.manifest["notes"])
    report = (run.folder / "report.html").read_text(encoding="utf-8")
    assert all(words in report for words in ("On walkers", "On plain wheels", *table["course"]))


def test_the_exported_files_have_the_analysed_mass_and_walk_forward(run, statics, monkeypatch):
    monkeypatch.chdir(run.folder)
    urdf = ElementTree.parse("vehicle.urdf").getroot()
    urdf.append(ElementTree.fromstring('<mujoco><compiler fusestatic="false" strippath="false"/></mujoco>'))
    models = [mujoco.MjModel.from_xml_path(name) for name in ("vehicle.xml", "twin.xml")]
    for model in (*models, mujoco.MjModel.from_xml_string(ElementTree.tostring(urdf, "unicode"))):
        data = mujoco.MjData(model)
        mujoco.mj_kinematics(model, data)
        assert model.body_mass.sum() == pytest.approx(statics.mass.kilograms, rel=1e-3)
        x, _, z = statics.mass.center
        assert 1000 * np.average(data.xipos[:, :2], axis=0, weights=model.body_mass) == pytest.approx([x, -z], abs=0.1)
        assert data.xaxis[[model.joint(f"{side}_hub").id for side in ("left", "right")], 1] == pytest.approx([1, 1])
    for model in models:
        data = mujoco.MjData(model)
        mujoco.mj_resetDataKeyframe(model, data, model.key("walk").id)
        mujoco.mj_step(model, data, round(0.5 / model.opt.timestep))
        assert 0.025 < data.qpos[0] < 0.05 and abs(data.qpos[1]) < 0.002


def test_a_vehicle_that_falls_on_its_nose_has_not_finished():
    design = read_design("rover", {"tail.length": 270, "battery.mass": 0.02}, kinds.SCHEMAS)
    light = vehicle_of("light", statics_of(design, planned_rover().plan))
    runs = [driver.Driver(light, 0.8).run(each) for each in courses.courses(light, 0.09)["down a kerb"]]
    assert {each.finished for each in runs} == {True, False}
    assert all(abs(each.pitch[-1]) < 0.05 for each in runs if each.finished)


@pytest.mark.parametrize(("force", "breaks"), [(10.0, False), (150.0, True)])
def test_a_kerb_that_breaks_a_part_says_so_and_fails_the_check(vehicle, statics, monkeypatch, force, breaks):
    walking = driver.Driver(vehicle, 0.8)
    climb = walking.run(courses.kerb(vehicle, 0.02, 0, 0))
    runs = [replace(climb, forces=np.full_like(climb.forces, force))]
    monkeypatch.setattr(trials, "_halved", lambda passes, low, *_: low)
    monkeypatch.setattr(courses, "all_starts", lambda: [(0, 0)])
    result, heat = Model(statics.rig.assembly), trials.Heat(runs, runs)
    trials.describe_limits(result, heat, walking, walking, statics)
    trials.describe_kerb(result, heat, statics, is_checked=True)
    assert result.headline[:2] == ["highest_kerb_mm", "highest_kerb_safety_factor"]
    assert any("20 mm" in each and "may break" in each for each in result.warnings) == breaks
    assert {each.name: each.passed for each in result.checks} == {"kerb_climbed": True, "kerb_strength": not breaks}


def test_a_slow_twin_climbs_what_statics_allow_a_wheel(vehicle):
    """As the wheel leaves the ground, its load must lie in the edge's cone of friction."""
    twin, limit = driver.Driver(twin_of(vehicle), 0.8), vehicle.height * (1 - 1 / np.hypot(1, 0.8))
    assert [twin.run(courses.kerb(vehicle, share * limit, 0, 0)).finished for share in (0.85, 1.25)] == [True, False]


def test_a_slope_takes_the_static_torque_and_stalls_a_motor_that_is_limited_below_it(vehicle):
    course = courses.slope(vehicle, 0.3)
    needed = vehicle.mass * 9.81 * np.sin(0.3) / 2 * vehicle.stride / (2 * np.pi)
    assert np.median(driver.Driver(vehicle, 0.8).run(course).torques) == pytest.approx(needed, rel=0.05)
    weak = replace(vehicle, power=vehicle.power._replace(current_limit=vehicle.power.current(0.9 * needed)))
    assert not driver.Driver(weak, 0.8).run(course).finished


def test_a_blow_is_felt_as_by_a_mass_on_a_spring():
    """An impulse J gives a peak of Jω·exp(−ζ·arccos ζ / √(1 − ζ²))."""
    loads = np.zeros((200, 5, 1))
    loads[1, 0] = 1 / 1e-3
    assert driver._felt(loads, 50, 1e-3).max() == pytest.approx(
        50 * np.exp(-0.3 * np.arccos(0.3) / 0.91**0.5), rel=0.01
    )
    assert driver._felt(loads, 50, 1e-3).max() == pytest.approx(impact(speed=1, mass=1, stiffness=50**2), rel=0.01)


def test_the_rover_keeps_its_promise(statics):
    assert next(rising_trials(statics, starts=8, seed=0)).is_sound


@pytest.mark.slow
def test_random_vehicles_keep_their_promises():
    """scripts/kerb_promises.py tries many more."""
    vehicles = [each for number in range(3) for each in promising(1, number, variants=2)]
    found = [next(rising_trials(each, starts=6, seed=0)) for each in vehicles]
    assert len(found) >= 3 and [trial for trial in found if not trial.is_sound] == []
