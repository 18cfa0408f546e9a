from functools import cache
from types import SimpleNamespace

import pytest

from kshd_cad import kinds
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.walker.simulation.robot import colliders, measured_drive
from kshd_cad.simulation.robot import robot_of
from tests.support import ROOT

IN_PLA = ROOT / "tests/released/designs/paper.toml"
_WALKERS = {
    "level": ("paper", {}),
    "round": (IN_PLA, {"shoe.profile": "round", "shoe.radius": 192, "drive.method": "circular"}),
    "left": ("desktop", {"side": "left", "shoe.tread": 3, "shoe.profile": "round", "drive.input": "motor"}),
}


@pytest.fixture(scope="session")
def walkers():
    """`walkers(name)` analyses and weighs each walker once."""

    @cache
    def walker(name):
        results = kinds.analysis_of(read_design(*_WALKERS[name], kinds.SCHEMAS)).results
        robot, drive = robot_of(name, results.assembly, colliders), measured_drive(results.pair, results.design.side)
        return SimpleNamespace(results=results, robot=robot, drive=drive, gait=results.gait)

    return walker
