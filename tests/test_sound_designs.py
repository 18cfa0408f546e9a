"""Ordinary designs that once failed the product's own checks. Each is checked only where it failed."""

import subprocess
import sys

import pytest

from kshd_cad import kinds
from kshd_cad.checks.geometric import check_meshes
from kshd_cad.checks.solids import step_checks
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.inputs.design import read_design
from kshd_cad.solids import jobs
from tests.support import model_of, part_named, scene_of


def gear_pair(law, chamfer=0.0, driver=None, **gears):
    return {"kind": "gear-pair", "law": law, "gears": gears, "driver": driver or {}, "print": {"chamfer": chamfer}}


ROUND = {"preset": "round"}
PARTS = {
    "a thin axle": (gear_pair(ROUND, driver={"bore": 3}), "driver_axle"),
    "a chamfer under a tip fillet": (gear_pair(ROUND, 0.5, driver_teeth=12, module=1.5, tip_fillet=0.1), "driver"),
    "a chamfer under tiny teeth": (gear_pair(ROUND, 0.4, driver_teeth=12, module=0.3), "driver"),
    "a chamfer that twists": (
        gear_pair({"preset": "eccentric-circle", "eccentricity": 0.28}, 0.3, driver_teeth=36, module=1),
        "driven",
    ),
}


@pytest.mark.parametrize("case", PARTS)
def test_step_and_stl_agree(case):
    design, name = PARTS[case]
    part = part_named(model_of(design), name)
    checks = step_checks({name: jobs.part_step(part, 0)[1]}, {name: Mesh.of_shape(part.shape)})
    assert [check for check in checks if not check.passed] == []


MACHINES = {
    "a reducer with a large throw": {"kind": "eccentric-reducer", "reducer": {"wheel_teeth": 9, "eccentricity": 2.76}},
    "a small walker with a motor": {
        "kind": "walker",
        "linkage": {"crank_offset": 30, "crank_length": 15.1, "leg_length": 95},
        "drive": {"pinion_teeth": 21, "input": "motor"},
        "print": {"sliding_gap": 0.15},
    },
}


@pytest.mark.parametrize("case", MACHINES)
def test_the_machine_passes(case):
    design, model = kinds.analyze(read_design(MACHINES[case], {}, kinds.SCHEMAS))
    assert [check for check in check_meshes(design, model, scene_of(model.assembly)) if not check.passed] == []


IN_A_POOL = """
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import kshd_cad

with ProcessPoolExecutor(1, get_context("spawn")) as pool:
    assert pool.submit(kshd_cad.build, "cam", formats="stl").result().passed
"""


def test_a_build_in_the_user_s_own_process_pool_lets_it_end(tmp_path):
    subprocess.run([sys.executable, "-c", IN_A_POOL], cwd=tmp_path, check=True, timeout=300)
