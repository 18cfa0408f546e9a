"""A kind that the rest of the code has never heard of is advised, built, checked and simulated."""

import sys
from dataclasses import replace

import pytest

import kshd_cad
from kshd_cad import kinds
from kshd_cad.mechanics.kinematics import MechanismError
from kshd_cad.mechanics.mechanism import FRAME, Pin
from tests.kinds import scotch_yoke
from tests.support import model_of

YOKE = {"kind": "scotch-yoke"}


@pytest.fixture(autouse=True)
def registered(monkeypatch):
    monkeypatch.setitem(kinds._PACKAGES, "scotch-yoke", "yoke")
    monkeypatch.setitem(kinds.SCHEMAS, "scotch-yoke", lambda: scotch_yoke.Design)
    monkeypatch.setitem(sys.modules, "yoke.kind", scotch_yoke)


def test_it_is_built_and_its_loose_yoke_is_noticed(tmp_path):
    result = kshd_cad.build(YOKE, tmp_path, formats=["step"])
    verdicts = {check["name"]: check["passed"] for check in result.manifest["checks"]}
    assert (result.figures["stroke_mm"], verdicts["parts_overlap"], verdicts["safety_factor"]) == (30, True, True)
    assert not verdicts["parts_free_to_slide_off"]  # it has no frame
    assert (tmp_path / "assembly.step").is_file()


def test_it_runs_on_the_bench(tmp_path):
    pytest.importorskip("mujoco")
    checks = kshd_cad.simulate(YOKE, tmp_path).manifest["checks"]
    assert {check["name"] for check in checks if check["passed"]} >= {"link_angle_error", "link_position_error"}


def test_its_refusal_is_advised():
    with pytest.raises(kshd_cad.DesignError, match="crank = 6 would work"):
        model_of(YOKE, {"crank": 2})


@pytest.mark.parametrize(
    ("spoiled", "message"),
    [
        (lambda mechanism: replace(mechanism, joints=(*mechanism.joints, Pin(FRAME, "yoke", 15))), "cannot hold"),
        (lambda mechanism: replace(mechanism, joints=mechanism.joints[:1], contacts=()), "yoke, which no joint names"),
    ],
)
def test_a_faulty_mechanism_is_refused_with_the_analysis(spoiled, message, monkeypatch):
    kind = replace(scotch_yoke.KIND, plan=lambda design: spoiled(scotch_yoke.plan(design)))
    monkeypatch.setattr(scotch_yoke, "KIND", kind)
    with pytest.raises(MechanismError, match=message):
        model_of(YOKE)
