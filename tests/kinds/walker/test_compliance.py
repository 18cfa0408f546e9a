"""The beams of the hub, the ring and the shoes, against closed forms and statics."""

import numpy as np
import pytest

from kshd_cad import kinds
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.walker.kinematics.linkage import step_angles
from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.plan import plan
from kshd_cad.kinds.walker.structure import frame_compliance
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.mechanics.beams import Frame, Point
from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.mechanics.sections import Section

PLA = MATERIALS["PLA"]


@pytest.fixture(scope="module")
def sizes():
    return plan(read_design("desktop", {}, kinds.SCHEMAS)).sizes


def shoe(sizes):
    return frame_compliance.ShoeFrame(sizes, Stack(sizes), PLA, step_angles(31))


def test_a_cranked_rod_bends_and_twists_as_the_textbook_says():
    rod, frame = Section.tube(2, 0), Frame(PLA)
    wall, knee, end = Point("wall", 5j, 3), Point("knee", 200 + 5j, 3), Point("end", 200 + 5j, 103)
    frame.join(wall, knee, rod)
    frame.join(knee, end, rod)
    expected = ((200**3 + 100**3) / 3 + 100**2 * 200 * (1 + PLA.poisson)) / (PLA.modulus * np.pi / 4)
    assert frame.compliances({end: 1j})[0] == pytest.approx(expected, rel=1e-3)


def test_a_thin_ring_is_squeezed_as_the_textbook_says():
    frame, points = Frame(PLA), [Point(k, 100 * np.exp(2j * np.pi * k / 72)) for k in range(72)]
    for k in range(72):
        frame.join(points[k - 1], points[k], Section.bar(1, 12))
    found = frame.compliances({points[0]: -1, points[36]: 1})[0]
    assert found == pytest.approx((np.pi / 4 - 2 / np.pi) * 100**3 / PLA.modulus, rel=0.01)


def test_the_ring_deflects_most_where_its_posts_are_furthest_apart(sizes):
    post, bottom, top = frame_compliance.ring_compliance(
        MountSizes(sizes, Stack(sizes)), PLA, np.radians([305, 270, 90])
    )
    assert 0 < max(post, bottom) < top / 3


def test_the_shoe_s_truss_deflects_a_fifth_as_much_as_spokes_from_one_root(sizes, monkeypatch):
    def sag():
        return shoe(sizes).deflection(Loads(1, 0.4, 0, 0, 0, 0)).imag

    truss, fan = sag(), [(1j * sizes.leg.lap_bolts[1], angle) for _, angle in frame_compliance.spokes(sizes)]
    monkeypatch.setattr(frame_compliance, "spokes", lambda _: fan)
    assert 0 < np.ptp(truss) < np.ptp(sag()) / 5


def test_the_spokes_carry_the_ground_s_force(sizes):
    by_ground = shoe(sizes).spoke_thrusts(Loads(1, 0, 0, 0, 0, 0))
    roots, meets = np.transpose(frame_compliance.spokes(sizes))
    ways = sizes.sole.profile(meets.real, sizes.shoe.rim / 2) - roots
    assert by_ground[:, 15] @ (ways / abs(ways)).imag == pytest.approx(1, rel=0.05)  # their bending bears the rest


def test_a_spoke_buckles_between_euler_s_loads_for_pinned_and_for_clamped_ends(sizes, desktop_model):
    table, slenderness = (
        desktop_model.tables["stresses"],
        shoe(sizes).spoke_lengths.max() / (sizes.shoe.rim / 2 / 12**0.5),
    )
    row, pinned = table["place"].index("shoe_spokes"), np.pi**2 * PLA.modulus / slenderness**2
    assert pinned < table["stress_mpa"][row] * table["safety_pla"][row] < 4 * pinned < PLA.strength
