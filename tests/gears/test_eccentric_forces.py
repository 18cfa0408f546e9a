import numpy as np
import pytest

from kshd_cad.gears.eccentric.flanks import Gearing
from kshd_cad.gears.eccentric.forces import Guides, PaperModel, balance
from kshd_cad.gears.eccentric.proportions import cycloidal_flanks, straight_flanks

TORQUE = 2000.0
GEARING = Gearing(15, 16, 1.5)
CRANKS = np.radians(np.arange(0.1, 360, 0.25))


def free_bodies(paper, crank):
    """N_B and N_C from the equilibrium of wheel and satellite, as vectors. B and C lie along +X from A."""

    def moment(point, force):
        return point[0] * force[1] - point[1] * force[0]

    def unit(angle):
        return np.array([np.cos(angle), np.sin(angle)])

    a = paper.eccentricity * unit(crank)
    b, c = a + np.array([paper.contact_radius, 0]), a + np.array([paper.guide_radius, 0])
    tooth = unit(np.pi / 2 - paper.flank_angle) + paper.tooth_friction * unit(np.pi - paper.flank_angle)
    guide = unit(crank) + paper.guide_friction * unit(crank + np.pi / 2)
    # Unknown: N_B, N_C and the eccentric's two components. Every moment is about the wheel's axis.
    equations = [
        [moment(b, tooth), 0, 0, 0],
        [-tooth[0], guide[0], 1, 0],
        [-tooth[1], guide[1], 0, 1],
        [-moment(b, tooth), moment(c, guide), -a[1], a[0]],
    ]
    return np.linalg.solve(equations, [paper.torque, 0, 0, 0])[:2]


@pytest.mark.parametrize(("eccentricity", "teeth", "tolerance"), [(1.5, 16, 0.01), (0.15, 160, 1e-4)])
@pytest.mark.parametrize("friction", [0, 0.15])
def test_the_papers_formulas_are_a_static_balance_as_the_throw_gets_small(eccentricity, teeth, tolerance, friction):
    paper = PaperModel(TORQUE, eccentricity, teeth, 32, np.radians(44), 47, friction, friction / 2)
    cranks = np.radians(np.arange(5, 170, 5))
    expected = np.array([free_bodies(paper, crank) for crank in cranks])
    np.testing.assert_allclose(paper.tooth_force(cranks), expected[:, 0], rtol=tolerance)
    np.testing.assert_allclose(paper.guide_force(cranks), expected[:, 1], rtol=tolerance)


def test_one_guide_has_a_dead_point():
    paper = PaperModel(TORQUE, 1.5, 16, 32, 0.7, 47, 0.1, 0.1)
    near, far = paper.guide_force(np.array([paper.dead_point - 1e-4, np.pi / 2]))
    assert near > 5000 * far


def test_where_one_straight_tooth_carries_all_it_carries_the_papers_force():
    flank = straight_flanks(GEARING)[0]
    phase = (flank.first + flank.last) / 2
    forces = balance(flank, Guides(6, 70, 8, 0), TORQUE, 0, np.array([np.pi - phase])).tooth_forces[0]
    point, normal = flank.contact(np.array(phase))
    lean = np.pi / 2 - np.angle(point / normal)
    # The paper's crank angle runs from the contact to the crank, and its flank leans the other way round.
    crank = np.angle(point / -np.exp(1j * phase))
    paper = PaperModel(TORQUE, 1.5, 16, abs(point), lean, 70, 0, 0)
    assert np.count_nonzero(forces) == 1
    assert forces.max() == pytest.approx(paper.tooth_force(crank), rel=0.01)


@pytest.mark.parametrize("choose", [cycloidal_flanks, straight_flanks])
@pytest.mark.parametrize(("tooth_friction", "guide_friction"), [(0, 0), (0.15, 0.05)])
def test_power_in_is_power_out_and_friction(choose, tooth_friction, guide_friction):
    flank = choose(GEARING)[0]
    statics = balance(flank, Guides(5, 70, 8, guide_friction), TORQUE, tooth_friction, CRANKS)
    # In the ground's frame, for a crank that turns clockwise at 1 rad/s.
    center = 1.5 * np.exp(-1j * CRANKS)[:, None]
    seats = np.exp(2j * np.pi * np.arange(16) / 16)
    points = center + flank.contact(np.angle(-center / seats))[0] * seats
    sliding = np.abs(1j * points / 15 + 1j * center)
    losses = tooth_friction * (statics.tooth_forces * sliding).sum(axis=1)
    losses += guide_friction * 1.5 * statics.guide_forces.sum(axis=1)
    np.testing.assert_allclose(statics.input_torque, TORQUE / 15 + losses, rtol=1e-9)


@pytest.mark.parametrize("count", [4, 6, 12])
def test_the_peak_guide_force_is_that_of_elastic_sharing(count):
    statics = balance(cycloidal_flanks(GEARING)[0], Guides(count, 47, 8, 0), TORQUE, 0, CRANKS)
    np.testing.assert_allclose(statics.satellite_torque, TORQUE * 16 / 15)
    assert statics.guide_forces.min() == 0
    assert statics.guide_forces.max() == pytest.approx(4 * TORQUE * 16 / 15 / (count * 47), rel=1e-4)
