"""The train solver against textbook formulas, and against the balance of power and of torque."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from kshd_cad.gears.planetary import Mode, Row, body, solve_speeds, solve_torques, train_of, turning_radius, with_ring
from kshd_cad.mechanics.kinematics import poses

SIMPLE = [Row("sun", "ring", "carrier", -3, 0.95)]


def torques(rows, mode, loads):
    return solve_torques(rows, mode, solve_speeds(rows, mode), loads)


def test_a_mode_with_too_many_brakes_is_locked_solid():
    speeds = solve_speeds(SIMPLE, Mode("sun", ("ring", "carrier")))
    assert speeds.locked
    assert not speeds.runs


def test_free_links_are_named_and_the_others_still_solved():
    rows = [*SIMPLE, Row("carrier", "x", "y", -2)]
    speeds = solve_speeds(rows, Mode("sun", ("ring",)))
    assert speeds.free == ("x", "y")
    assert speeds.of == pytest.approx({"sun": 1, "ring": 0, "carrier": 0.25})


def test_a_differential_moves_like_the_row_that_is_built_for_it():
    asked = Row("left", "right", "cage", -1)
    assert with_ring(asked).k == 2
    for mode in (Mode("left", ("cage",)), Mode("cage", ("right",)), Mode("right", ("left",))):
        assert solve_speeds([with_ring(asked)], mode).of == pytest.approx(solve_speeds([asked], mode).of)


@pytest.mark.parametrize(
    ("driven", "held", "output", "efficiency"),
    [
        ("sun", "carrier", "ring", 0.95),
        ("sun", "ring", "carrier", (1 + 3 * 0.95) / 4),
        ("carrier", "ring", "sun", 4 / (1 + 3 / 0.95)),
        ("ring", "sun", "carrier", (3 + 0.95) / 4),
    ],
)
def test_one_row_has_the_textbook_efficiency(driven, held, output, efficiency):
    assert torques(SIMPLE, Mode(driven, (held,)), {output: 7}).efficiency == pytest.approx(efficiency)


def test_a_row_that_turns_as_a_block_loses_nothing_and_loads_its_clutch():
    found = torques(SIMPLE, Mode("sun", joined=(("sun", "ring"),)), {"carrier": 8})
    assert found.efficiency == pytest.approx(1)
    assert found.rows == [pytest.approx((2, 6, -8))]
    assert found.clutches == pytest.approx([-6])


def test_a_steep_reduction_jams_when_driven_backward():
    rows = [Row("sun", "ring", "carrier", 1.02, 0.95)]
    assert torques(rows, Mode("sun", ("ring",)), {"carrier": 1}) is None
    assert 0 < torques(rows, Mode("carrier", ("ring",)), {"sun": 1}).efficiency < 0.5


def test_a_train_s_mechanism_is_posed_at_the_speeds_of_a_simpson_gearbox():
    """In first gear its ratio is 2 + sun / ring."""
    rows = [Row("sun", "in", "out", -72 / 30), Row("sun", "out", "low", -72 / 30)]
    turns = {link: pose.turn for link, pose in poses(train_of(rows, Mode("in", ("low",))), np.ones(1)).items()}
    assert turns[body("out")] == pytest.approx(1 / (2 + 30 / 72))
    assert turns[body("low")] == 0


def test_turning_radius():
    assert turning_radius(1, 0) == 0.5
    assert turning_radius(1, -1) == 0
    assert turning_radius(1, 1) is None


@st.composite
def trains(draw):
    """Each row adds one link, so holding one of the first two leaves one way to move."""
    links, rows = ["in", "held"], []
    for index in range(draw(st.integers(1, 5))):
        members = [*draw(st.permutations(links))[:2], f"link{index}"]
        k = draw(st.sampled_from([-4.3, -2.05, -1.5, 1.7, 2.38, 3.1]))
        rows.append(Row(*draw(st.permutations(members)), k))
        links.append(f"link{index}")
    return rows, {link: draw(st.sampled_from([-2, 0.5, 1, 3])) for link in links[2:][-2:]}


@settings(max_examples=60)
@given(trains(), st.sampled_from([1, 0.97]))
def test_any_train_obeys_willis_and_balances(train, efficiency):
    rows, loads = [row._replace(efficiency=efficiency) for row in train[0]], train[1]
    mode = Mode("in", ("held",))
    speeds = solve_speeds(rows, mode).of
    for row in rows:
        assert speeds[row.sun] == pytest.approx(row.k * speeds[row.ring] + (1 - row.k) * speeds[row.carrier], abs=1e-9)
    found = torques(rows, mode, loads)
    assume(found)
    resisting = {link: -load * (np.sign(speeds[link]) or 1) for link, load in loads.items()}
    assert found.input + sum(found.brakes) + sum(resisting.values()) == pytest.approx(0, abs=1e-7)
    # Each row loses its share of the larger of the two powers that it passes in its carrier's frame.
    lost = sum(
        (1 - efficiency)
        * max(abs(sun * (speeds[row.sun] - speeds[row.carrier])), abs(ring * (speeds[row.ring] - speeds[row.carrier])))
        for row, (sun, ring, _) in zip(rows, found.rows, strict=True)
    )
    assert found.input + sum(torque * speeds[link] for link, torque in resisting.items()) == pytest.approx(
        lost, abs=1e-7
    )
    assert found.power_in - found.power_out == pytest.approx(lost, abs=1e-7)
