"""Gear pairs read back from STEP, and rolled against their laws as written here."""

import numpy as np
import pytest
from scipy.integrate import cumulative_simpson

import kshd_cad
from tests.support import assert_meshes, exported, free_turns, model_of, part_named, polygon, section

FINE = np.linspace(0, 2 * np.pi, 7201)


def pair_of(law, **gears):
    bodies = {name: gears.pop(name) for name in ("driver", "driven", "print") if name in gears}
    return model_of(
        {"kind": "gear-pair", "law": {"driven_angle": law} if isinstance(law, str) else law, "gears": gears, **bodies}
    )


def assert_follows(model, shapes, ratio, sweep=2 * np.pi, sense=-1, poses=67):
    """`ratio` is the speed ratio as a function; the driven angle is its integral."""
    assert all(check.passed for check in model.checks)
    distance = model.gear_pairs[0].center_distance
    angles = np.linspace(0, sweep, poses)
    driven = np.interp(angles, FINE, cumulative_simpson(ratio(FINE), x=FINE, initial=0))
    turns = free_turns(*shapes, distance, angles, sense * driven, reach=0.05)
    assert_meshes(turns, distance / (1 - sense * ratio(angles)), model.figures["least_play_mm"])


def sections(model, folder, *heights):
    solids = [exported(part_named(model, name), folder) for name in ("driver", "driven")]
    assert all(solid.isValid() for solid in solids)
    return [[section(solid, height) for solid in solids] for height in heights]


def ellipse(e):
    return lambda t: (1 - e**2) / (1 + e**2 - 2 * e * np.cos(t))


LAWS = {
    "gentle": ("t - 0.08*sin(2*t)", {}, lambda t: 1 - 0.16 * np.cos(2 * t)),
    "strong": ("t - 0.25*sin(2*t)", {}, lambda t: 1 - 0.5 * np.cos(2 * t)),
    "strong at 20°": ("t - 0.25*sin(2*t)", {"pressure_angle": 20}, lambda t: 1 - 0.5 * np.cos(2 * t)),
    "stronger": ("t - 0.3*sin(2*t)", {"driver_teeth": 40}, lambda t: 1 - 0.6 * np.cos(2 * t)),
    "one to four": ("t/4 + 0.03*sin(t)", {"driver_teeth": 15}, lambda t: 0.25 + 0.03 * np.cos(t)),
    "ellipse 0.3": ({"preset": "ellipse", "eccentricity": 0.3}, {"driver_teeth": 25}, ellipse(0.3)),
    "ellipse 0.6": ({"preset": "ellipse", "eccentricity": 0.6}, {"driver_teeth": 25}, ellipse(0.6)),
    "asymmetric": (
        "t + 0.15*sin(t) + 0.06*sin(2*t + 1)",
        {},
        lambda t: 1 + 0.15 * np.cos(t) + 0.12 * np.cos(2 * t + 1),
    ),
    "two to three": ({"speed_ratio": "2/3 + 0.1*sin(2*t)"}, {}, lambda t: 2 / 3 + 0.1 * np.sin(2 * t)),
    "corners": (
        {"speed_ratio": "1 + 0.2*(abs(t - pi) - pi/2)"},
        {},
        lambda t: 1 + 0.2 * (np.abs(t - np.pi) - np.pi / 2),
    ),
    "function": ({"speed_ratio": ellipse(0.2)}, {"driver_teeth": 18}, ellipse(0.2)),
}


@pytest.mark.parametrize("name", LAWS)
def test_laws(tmp_path, name):
    law, gears, ratio = LAWS[name]
    model = pair_of(law, **gears)
    assert_follows(model, sections(model, tmp_path, 4)[0], ratio)


def test_a_ring(tmp_path):
    model = pair_of("t/3 + 0.04*sin(t)", driver_teeth=18, internal=True)
    assert_follows(model, sections(model, tmp_path, 4)[0], lambda t: 1 / 3 + 0.04 * np.cos(t), sense=1)


def test_open_sectors(tmp_path):
    model = pair_of({"speed_ratio": "0.6*exp(0.2*t)", "sweep": 200}, driver_teeth=14)
    assert (model.figures["driver_teeth"], model.figures["driven_teeth"]) == (14, 15)
    assert_follows(model, sections(model, tmp_path, 4)[0], lambda t: 0.6 * np.exp(0.2 * t), np.radians(200))


@pytest.mark.parametrize(("teeth", "mirrored"), [("helical", False), ("herringbone", True)])
def test_twisted_teeth_mesh_at_every_height(tmp_path, teeth, mirrored):
    model = pair_of("t - 0.08*sin(2*t)", driver_teeth=16, teeth=teeth, face_width=8)
    low, high = sections(model, tmp_path, 1.3, 6.7)
    for shapes in (low, high):
        assert_follows(model, shapes, lambda t: 1 - 0.16 * np.cos(2 * t), poses=29)
    assert (low[0].symmetric_difference(high[0]).area < 0.5) == mirrored


def test_a_positive_helix_angle_is_a_right_hand_of_that_angle():
    wall = (
        part_named(pair_of({"preset": "round"}, driver_teeth=20, teeth="helical", helix_angle=30), "driver")
        .shape.added[0]
        .wall[0]
    )
    twist = np.angle(wall[-1][1].edges[0].start / wall[0][1].edges[0].start)
    assert twist == pytest.approx(10 * np.tan(np.radians(30)) / 20, rel=1e-4)


def test_a_pitch_radius_sets_the_distance_that_closes_the_mate():
    # Equal ellipses roll on each other with their foci a major axis apart.
    assert pair_of({"pitch_radius": "30*(1 - 0.4^2) / (1 - 0.4*cos(t))"}).gear_pairs[
        0
    ].center_distance == pytest.approx(60, abs=1e-7)


@pytest.mark.parametrize(("step", "digits"), [(1, 3), (10, 6), (15, 8)])
def test_a_table_beside_its_design_file(tmp_path, step, digits):
    folder = tmp_path / "мои колёса"
    folder.mkdir()
    angles = np.radians(np.arange(0, 361, step))
    rows = np.degrees(np.column_stack([angles, angles - 0.08 * np.sin(2 * angles)]))
    np.savetxt(folder / "закон 1.csv", rows, f"%.{digits}f", ";")
    (folder / "pair.toml").write_text('format = 1\nkind = "gear-pair"\n[law]\ntable = "закон 1.csv"\n', "utf-8")
    model = model_of(folder / "pair.toml")
    shapes = [polygon(part_named(model, name).profile[0]) for name in ("driver", "driven")]
    assert_follows(model, shapes, lambda t: 1 - 0.16 * np.cos(2 * t))


@pytest.mark.parametrize(
    ("law", "reason"),
    [
        ("t + 1.2*sin(t)", r"runs backward: its speed ratio is -0\.2 at t = 1[78]"),
        ("1.01*t", r"does not close.*a miss of 3\.6°"),
        ("2*t/3 + 0.05*sin(t)", r"must repeat every 180°.*misses that by 5\.73°"),
        ("t + 0.1*sin(t/2)", r"speed ratio jumps by 0\.1,"),
        ("t + 0.05*abs(sin(t))", "speed ratio jumps"),
        ("t + 0.95*sin(t)", r"too sharply.*driver angle \d+.*driven_angle = .* would work"),
        ({"driven_angle": "t", "speed_ratio": 1}, "has both driven_angle and speed_ratio"),
        ({}, "give one of driven_angle"),
        ({"pitch_radius": "10*cos(t)"}, "pitch radius is -10"),
        ({"speed_ratio": 2, "sweep": 300}, "driven gear turns 600"),
    ],
    ids=str,
)
def test_laws_that_no_gears_can_follow(law, reason):
    with pytest.raises(kshd_cad.DesignError, match=reason):
        pair_of(law)


def test_random_laws_are_right_or_refused(record_property):
    generator, built = np.random.default_rng(4), 0
    for _ in range(12):
        teeth, orders = int(generator.integers(16, 33)), np.arange(1, 4)
        sizes, phases = generator.uniform(0, 0.3, 3) / orders, generator.uniform(0, 2 * np.pi, 3)

        def ratio(t, sizes=sizes, phases=phases, orders=orders):
            return 1 + np.cos(np.multiply.outer(t, orders) + phases) @ sizes

        try:
            model = pair_of({"speed_ratio": ratio}, driver_teeth=teeth)
        except kshd_cad.DesignError:
            continue
        assert_follows(
            model, [polygon(part_named(model, name).profile[0]) for name in ("driver", "driven")], ratio, poses=41
        )
        built += 1
    record_property("built", built)
    assert built >= 10
