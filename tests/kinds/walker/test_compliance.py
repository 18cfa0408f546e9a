"""The beams of the hub, the ring and the shoes, against closed forms and against finite elements."""

import numpy as np
import pytest

from kshd_cad import kinds
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.walker.kinematics.linkage import step_angles
from kshd_cad.kinds.walker.parts.faces import MountSizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.plan import plan
from kshd_cad.kinds.walker.structure import frame_compliance as frame_give
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.mechanics.beams import Beams, Section
from kshd_cad.mechanics.materials import MATERIALS

PLA = MATERIALS["PLA"]


@pytest.fixture(scope="module")
def sizes():
    return plan(read_design("desktop", {}, kinds.SCHEMAS)).sizes


def test_a_cranked_rod_bends_and_twists_as_the_textbook_says():
    rod, beams = Section.tube(2, 0), Beams(PLA)
    beams.join("wall", (5j, 3), "knee", (200 + 5j, 3), rod)
    beams.join("knee", (200 + 5j, 3), "end", (200 + 5j, 103), rod)
    expected = ((200**3 + 100**3) / 3 + 100**2 * 200 * (1 + PLA.poisson)) / (PLA.modulus * np.pi / 4)
    assert beams.compliance([[("end", (200 + 5j, 103), 1j)]])[0, 0] == pytest.approx(expected, rel=1e-3)


def test_a_thin_ring_is_squeezed_as_the_textbook_says():
    beams, points = Beams(PLA), 100 * np.exp(2j * np.pi * np.arange(72) / 72)
    for k in range(72):
        beams.join(k, (points[k], 0), (k + 1) % 72, (points[(k + 1) % 72], 0), Section.bar(1, 12))
    found = beams.compliance([[(0, (100, 0), -1), (36, (-100, 0), 1)]])[0, 0]
    assert found == pytest.approx((np.pi / 4 - 2 / np.pi) * 100**3 / PLA.modulus, rel=0.01)


def test_the_hub_is_no_stiffer_than_its_finite_elements(sizes):
    """The elements' figures are those of scripts/frame_stiffness.py."""
    found = [(give.pin, give.pin / 2 + give.axis) for give in frame_give.hub_give(sizes, Stack(sizes), PLA)]
    ratios = np.divide(found, [(0.0034, 0.0023), (0.0070, 0.0083)])
    assert 1 <= ratios.min() <= ratios.max() < 1.6


def test_the_ring_yields_most_where_its_posts_are_furthest_apart(sizes):
    post, bottom, top = frame_give.ring_give(MountSizes(sizes, Stack(sizes)), PLA, np.radians([305, 270, 90]))
    assert 0 < max(post, bottom) < top / 3


def test_the_shoe_s_truss_yields_a_fifth_as_much_as_spokes_from_one_root(sizes, monkeypatch):
    def sag():
        return frame_give.shoe_give(sizes, Stack(sizes), PLA, Loads(1, 0.4, 0, 0, 0, 0), step_angles(31)).imag

    truss, fan = sag(), [(1j * sizes.leg.lap_bolts[1], angle) for _, angle in frame_give.spokes(sizes)]
    monkeypatch.setattr(frame_give, "spokes", lambda _: fan)
    assert 0 < np.ptp(truss) < np.ptp(sag()) / 5


def test_the_spokes_carry_the_ground_s_force_and_the_longest_would_buckle_first(sizes, desktop_model):
    angles = step_angles(31)
    lengths, (_, by_ground) = frame_give.spoke_thrusts(sizes, Stack(sizes), PLA, angles)
    roots, meets = np.transpose(frame_give.spokes(sizes))
    ways = sizes.sole.profile(meets.real, sizes.shoe.rim / 2) - roots
    assert by_ground[:, 15] @ (ways / abs(ways)).imag == pytest.approx(1, rel=0.05)  # their bending bears the rest
    table = desktop_model.tables["stresses"]
    row = table["place"].index("shoe_spokes")
    euler = np.pi**2 * PLA.modulus * (sizes.shoe.rim / 2) ** 2 / 12 / (0.6 * lengths.max()) ** 2
    assert table["stress_mpa"][row] * table["safety_pla"][row] == pytest.approx(euler, rel=1e-3)
