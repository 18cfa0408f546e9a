"""Cross-sections, held against sums over a fine grid and against exact solutions."""

import numpy as np
import pytest

from kshd_cad.mechanics.sections import Section, flat_pressure, hexagon_pressure, von_mises

STEP = 0.01
X, Y = np.meshgrid(*2 * [np.arange(-6, 6, STEP) + STEP / 2])


@pytest.mark.parametrize(
    ("section", "is_inside"),
    [
        (Section.tube(10, 6), (np.hypot(X, Y) < 5) & (np.hypot(X, Y) > 3)),
        (Section.bar(10, 4), (abs(X) < 5) & (abs(Y) < 2)),
        (Section.box(10, 6, 2, 1), (abs(X) < 5) & (abs(Y) < 3) & ((abs(X) > 3) | (abs(Y) > 2))),
    ],
    ids=["tube", "bar", "box"],
)
def test_areas_and_bending_moduli_are_those_of_a_grid(section, is_inside):
    x, y = X[is_inside], Y[is_inside]
    moduli = [STEP**2 * (each**2).sum() / (each.max() + STEP / 2) for each in (y, x)]
    assert [section.area, section.modulus, section.flat_modulus] == pytest.approx([STEP**2 * len(x), *moduli], rel=2e-3)


@pytest.mark.parametrize("ratio", [1, 2, 4, 10])
def test_a_rectangle_twists_as_saint_venant_s_series_says(ratio):
    odd = np.arange(1, 40, 2)
    stiffness = (1 - 192 / (np.pi**5 * ratio) * (np.tanh(odd * np.pi * ratio / 2) / odd**5).sum()) / 3
    peak = 1 - 8 / np.pi**2 * (1 / (odd**2 * np.cosh(odd * np.pi * ratio / 2))).sum()
    section = Section.bar(ratio, 1)
    assert section.torsion == pytest.approx(stiffness * ratio, rel=0.005)
    assert section.torsion_modulus == pytest.approx(stiffness * ratio / peak, rel=0.005)


def test_von_mises_agrees_with_the_principal_stresses():
    first, second = np.linalg.eigvalsh([[30, 20], [20, 0]])
    assert von_mises(30, 20) == pytest.approx(np.sqrt(first**2 - first * second + second**2))


def test_the_pressure_on_half_of_each_flat_balances_the_torque():
    """A flat 1 deep on a shaft of 10 is 6 wide, and a hexagon of side 6 has six such."""
    moment = 3 * 7 * 1.5  # of a unit pressure on half a flat that is 7 long
    assert flat_pressure(moment, 10, 1, 7) == pytest.approx(1)
    assert hexagon_pressure(6 * moment, 6 * np.sqrt(3), 7) == pytest.approx(1)
