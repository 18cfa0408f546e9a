"""Chosen tooth counts, measured from where their planets stand."""

from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from kshd_cad.gears.planetary_teeth import choose_teeth


def pitches(direction, phase, teeth):
    """How many pitches from a tooth's middle the gear is touched in `direction`."""
    return (direction - phase) * teeth / (2 * np.pi)


def assert_whole(value):
    assert value == pytest.approx(round(value), abs=1e-9)


@settings(max_examples=40)
@given(st.floats(1.5, 5), st.sampled_from([-1, 1]), st.sampled_from([(3,), (3, 4)]))
def test_any_row_is_coaxial_in_phase_and_clear(size, sign, sets):
    teeth = choose_teeth(sign * size, 0.01, 18, 12, sets, 0.5)
    assert teeth.k == pytest.approx(sign * size, rel=0.0100001)
    assert teeth.sets in sets
    planets, per_set = teeth.planets(), 1 + (sign > 0)
    for inner, outer in zip(planets[::per_set], planets[per_set - 1 :: per_set], strict=True):
        assert abs(inner.center) == pytest.approx((teeth.sun + teeth.planet) / 2)
        assert abs(outer.center) == pytest.approx((teeth.ring - teeth.planet) / 2)
        way = np.angle(inner.center)
        assert_whole(pitches(way, 0, teeth.sun) + pitches(way + np.pi, inner.phase, teeth.planet) + 0.5)
        way = np.angle(outer.center)
        assert_whole(pitches(way, teeth.ring_phase, teeth.ring) - pitches(way, outer.phase, teeth.planet))
        if sign > 0:
            assert abs(outer.center - inner.center) == pytest.approx(teeth.planet)
            way = np.angle(outer.center - inner.center)
            assert_whole(
                pitches(way, inner.phase, teeth.planet) + pitches(way + np.pi, outer.phase, teeth.planet) + 0.5
            )
            tip = teeth.planet / 2 + 1
            assert abs(inner.center) + tip + 0.5 <= teeth.ring / 2 - 1 + 1e-9
            assert abs(outer.center) - tip - 0.5 >= teeth.sun / 2 + 1 - 1e-9
    for (i, first), (j, second) in combinations(enumerate(planets), 2):
        assert i // per_set == j // per_set or abs(first.center - second.center) >= teeth.planet + 2.5 - 1e-9


def test_room_for_a_larger_ring_is_spent_on_a_truer_ratio():
    smallest, truer = (choose_teeth(2.38, 0.005, 22, 12, (3, 4), 0.5, room) for room in (0, 60))
    assert smallest.ring < truer.ring <= 60
    assert abs(truer.k - 2.38) < abs(smallest.k - 2.38)


def test_planets_that_cannot_clear_each_other_give_no_row():
    assert choose_teeth(-4, 0.01, 18, 12, (6,), 0.5) is None
