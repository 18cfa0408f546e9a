"""The mechanics of a ribbed press fit, against finite elements and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
import skfem
from skfem.helpers import sym_grad
from skfem.models.elasticity import lame_parameters, linear_elasticity, linear_stress

from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.mechanics.press_fit import PressFit, Wall

PLA = MATERIALS["PLA"]
SEAT = PressFit(("boss", "bearing"), 0.1, 0.15, 0.2, 1, Wall(8.1, 1.65, 5.6, PLA), PLA, count=10, length=1.5)
SOCKET = PressFit(("shoe", "leg"), 0.2, 0.25, 0.2, 2, Wall(2.65, 1.55, 3.3, PLA), PLA, count=6)
LONG = replace(SEAT, wall=Wall(16.1, 2.75, 7.6, PLA), count=12, length=4.0)
COLLAR = replace(SEAT, wall=Wall(36, 2.4, 8.5, PLA), count=16, length=0.8)


def outside_stresses(fit, force):
    """By elements: the greatest hoop and axial stress on the wall's outside, and the mean hoop stress in a cut.

    The model is the piece of the wall between a rib's two planes of symmetry and the middle between two ribs.
    """
    wall, half = fit.wall, np.pi / fit.count
    patch, length = 0.35 / wall.radius, (fit.length + 0.4) / 2
    radii = wall.radius + wall.thickness * np.linspace(0, 1, 4)
    angles = np.append(0, np.geomspace(patch, half, 5))
    box = skfem.MeshHex.init_tensor(radii, angles, np.append(0, np.linspace(length, wall.width / 2, 3)))
    loaded = box.facets_satisfying(lambda x: np.isclose(x[0], wall.radius) & (x[1] < patch) & (x[2] < length))
    planes = [
        box.facets_satisfying(lambda x, k=k, at=at: np.isclose(x[k], at)) for k, at in ((1, 0), (2, 0), (1, half))
    ]
    radius, angle, height = box.p
    mesh = skfem.MeshHex(np.array([radius * np.cos(angle), radius * np.sin(angle), height]), box.t)
    basis, constants = (
        skfem.Basis(mesh, skfem.ElementVector(skfem.ElementHexS2())),
        lame_parameters(PLA.modulus, PLA.poisson),
    )
    stiffness = linear_elasticity(*constants).assemble(basis)
    sliding = skfem.BilinearForm(lambda u, v, w: 1e8 * (u * w.n).sum(axis=0) * (v * w.n).sum(axis=0))
    stiffness += sliding.assemble(basis.boundary(np.concatenate(planes)))
    pressure = force / 4 / (patch * wall.radius * length)
    load = skfem.LinearForm(lambda v, w: -pressure * (v * w.n).sum(axis=0)).assemble(basis.boundary(loaded))
    solution = skfem.solve(stiffness, load)

    def stresses(facets):
        on = basis.boundary(facets)
        stress, (x, y, _) = linear_stress(*constants)(sym_grad(on.interpolate(solution))), on.global_coordinates()
        way = np.array([-y, x, 0 * x]) / np.hypot(x, y)
        return np.einsum("i...,ij...,j...", way, stress, way), stress[2, 2], on.dx

    hoop, axial, _ = stresses(box.facets_satisfying(lambda x: np.isclose(x[0], radii[-1])))
    in_cut, _, areas = stresses(planes[2])
    return hoop.max(), axial.max(), np.average(in_cut, weights=areas)


@pytest.mark.parametrize("fit", [SEAT, SOCKET, LONG, COLLAR], ids=["seat", "socket", "long ribs", "collar"])
def test_the_wall_s_stresses_are_those_of_finite_elements(fit):
    hoop, round_axis, along_axis = fit.wall_stresses(30.0)
    outside, axial, mean = outside_stresses(fit, 30.0)
    assert hoop == pytest.approx(mean, rel=0.05)
    assert 0.95 < (hoop + round_axis) / outside < 1.2
    # A wide wall's bending along its axis is underrated, but there it is far from the greatest stress.
    assert along_axis == pytest.approx(axial, rel=0.1) or axial < 0.65 * outside


def test_an_even_pressure_gives_lame_s_hoop_stress():
    """A tube whose outside is twice its bore has a hoop stress of 5/3 of the pressure in it, and 8/3 of that on it."""
    assert Wall(5, 5, 1, PLA).lame_factor == pytest.approx(5 / 3)
    assert Wall(10, 5, 1, PLA, is_outside=False).lame_factor == pytest.approx(8 / 3)


def test_yielding_ribs_cap_the_stress_that_a_plain_wall_would_not_bear():
    """Three times the interference gives about one and a half times the force."""
    assert SEAT.rib_force(0.1) < 1.6 * SEAT.rib_force(0.25 / 3 - SEAT.bite)
    plain = replace(SEAT, gap=-0.05, count=0)  # the least interference that always holds
    assert plain.tight_stress == pytest.approx(PLA.modulus * 0.15 / 8.1)
    assert SEAT.tight_stress < PLA.strength < plain.tight_stress


def test_a_load_loosens_a_fit_once_it_crushes_the_ribs_past_their_bite():
    holding = float(SEAT.capacity(SEAT.bite))
    slacks = [replace(SEAT, load=share * holding).slack for share in (0, 0.99, 1.01, 10)]
    assert slacks[0] == -SEAT.bite
    assert slacks[1] < 0 < slacks[2]
    assert slacks[3] == pytest.approx(SEAT.gap)  # the walls then bear


@pytest.mark.parametrize("safety", [1.5, 2])
def test_ribs_are_as_long_as_the_wall_allows(safety):
    fit = LONG.sized(6, safety)
    assert PLA.strength / replace(fit, length=fit.length + 0.1).tight_stress < safety <= PLA.strength / fit.tight_stress
