"""The prediction as built, against MuJoCo with play in the joints."""

import pytest

from kshd_cad import kinds
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.walker.as_built.walk import walk
from kshd_cad.kinds.walker.simulation.play import as_simulated, compare_with_play, walk_with_play
from kshd_cad.mechanics.monte_carlo import MonteCarlo
from kshd_cad.mechanics.play import Gap, Spring
from tests.ideal_walker import ring_train, walker_with

PINS = ((Gap("seats", 0.05), Spring("shafts", 0.003)), (Gap("seats", 0.1), Spring("shafts", 0.008)))
CASES = {
    "backlash": (0.25, {}),
    "backlash and loose gears": (0.45, {"crank_bearing": (Gap("seats", 0.1),)}),
    "loose, soft pins": (0.25, {"pins": PINS, "ring": (Spring("ring", 1e-6),)}),
}


@pytest.mark.parametrize("case", CASES)
def test_bounce_and_ripple_agree_within_a_quarter(case):
    backlash, joints = CASES[case]
    walker = as_simulated(walker_with(ring_train(backlash), **joints))
    predicted, gait = walk(walker, MonteCarlo(0, walker.causes)), walk_with_play(walker)
    assert predicted.bounce[0] == pytest.approx(gait.bounce, rel=0.25)
    assert predicted.ripple[0] == pytest.approx(gait.ripple, rel=0.25)


def test_the_dip_in_speed_at_the_desktop_walker_s_hand_over_agrees_within_a_tenth():
    """The dip's shape was chosen from such runs, so for the ripple this guards a fit."""
    gait, predicted = compare_with_play(
        kinds.analysis_of(read_design("desktop", {}, kinds.SCHEMAS)).results.prediction.walker
    )
    assert predicted == pytest.approx(gait, rel=0.1)
