"""Rows that are given by their tooth counts, and hardware that follows the size of the gears."""

import numpy as np
import pytest
import shapely

from kshd_cad import DesignError, kinds
from kshd_cad.inputs.design import read_design
from tests.kinds.steering.trains import counted, row, train
from tests.support import assert_meshes, free_turns, model_of, part_named, polygon

MODULE, PRESSURE_ANGLE, BACKLASH = 1.5, np.radians(20), 0.2


def stage(entry, **gears):
    return train({"a": entry}, ["ring"], {"on": {"engage": ["ring"]}}) | {
        "gears": {"pressure_angle": 20, "backlash": BACKLASH} | gears
    }


def counts_of(model):
    return tuple(model.tables["rows"][f"{member}_teeth"][0] for member in ("sun", "planet", "ring"))


def involute(angle):
    return np.tan(angle) - angle


@pytest.fixture(scope="module")
def model():
    return model_of(stage(counted(12, 18, 48)))


def crossings(outline, radius):
    """The sorted angles at which a circle crosses an outline."""
    points = polygon(outline).exterior & shapely.Point(0, 0).buffer(radius, 2000).exterior
    return np.sort(np.angle(shapely.get_coordinates(points) @ [1, 1j]))


def test_the_parts_have_the_teeth_that_were_asked_for(model):
    for name, index, teeth in (("sun_a", 0, 12), ("planet_18t", 0, 18), ("ring_gear_a", 1, 48)):
        assert len(crossings(part_named(model, name).profile[index], MODULE * teeth / 2)) == 2 * teeth
    assert model.figures["on_built_ratio_out"] == pytest.approx(5)
    assert all(check.passed for check in model.checks)


def test_the_shifted_sun_is_a_whole_involute_down_to_its_base_circle(model):
    """Undercut would leave the tooth thinner there than the handbook's formula for a shift of 0.3."""
    assert model.tables["rows"]["sun_shift"] == [0.3]
    base, orbit = MODULE * 6 * np.cos(PRESSURE_ANGLE), model.tables["rows"]["planet_orbit_mm"][0]
    at_base = (np.pi + 4 * 0.3 * np.tan(PRESSURE_ANGLE)) / 12 + 2 * involute(PRESSURE_ANGLE)
    for radius in (1.005 * base, 1.1 * base, 1.2 * base):
        width = 2 * np.abs(crossings(part_named(model, "sun_a").profile[0], radius)).min()
        expected = at_base - 2 * involute(np.arccos(base / radius)) - BACKLASH / 2 / (orbit * 12 / 30)
        assert radius * width == pytest.approx(radius * expected, abs=0.003)


@pytest.mark.parametrize("counts", [(12, 18, 48), (30, 23, 78), (12, 19, 48)])
def test_every_planet_rolls_on_its_shifted_mates_where_it_is_placed(counts):
    model = model_of(stage(counted(*counts, shift_to_fit=True)))
    assert counts_of(model) == counts
    assert all(check.passed for check in model.checks)
    assert_planets_roll(model, counts[1], "sun_a", counts[0])
    assert_planets_roll(model, counts[1], "ring_gear_a", -counts[2])


def assert_planets_roll(model, planet_teeth, mate, teeth):
    """A ring's `teeth` are negative."""
    name = f"planet_{planet_teeth}t"
    driver, outlines = polygon(part_named(model, name).profile[0]), part_named(model, mate).profile
    driven = polygon(outlines[0]) if teeth > 0 else polygon(outlines[0]) - polygon(outlines[1])
    planets = [each for each in model.assembly.instances if each.part.name == name]
    assert len(planets) == 3
    turns = np.linspace(0, 2 * np.pi / planet_teeth, 3, endpoint=False)
    for planet in planets:
        distance, way = abs(planet.position), np.pi - np.angle(planet.position)
        free = free_turns(driver, driven, distance, planet.angle + way + turns, way - turns * planet_teeth / teeth)
        assert_meshes(free, distance * abs(teeth / (teeth + planet_teeth)), BACKLASH)


def test_the_data_table_gives_the_handbook_s_span_of_each_shifted_gear(model):
    table = model.tables["gear_data"]
    assert table["gear"] == ["sun_a", "planet_18t", "ring_gear_a"]
    assert table["reference_diameter_mm"] == pytest.approx([18, 27, 72])
    for index, (teeth, shift, thinned) in enumerate(((12, 0.3, 1), (18, 0, 1), (48, 0.3, -1))):
        arc = np.pi * (table["span_teeth"][index] - 0.5) + teeth * involute(PRESSURE_ANGLE)
        span = MODULE * (arc * np.cos(PRESSURE_ANGLE) + 2 * shift * np.sin(PRESSURE_ANGLE))
        assert table["span_mm"][index] == pytest.approx(
            span - thinned * BACKLASH / 2 * np.cos(PRESSURE_ANGLE), abs=0.003
        )


def test_gears_that_have_no_undercut_get_no_shift():
    table = model_of(stage(counted(12, 18, 48), pressure_angle=25)).tables["rows"]
    assert (table["sun_shift"], table["planet_orbit_mm"]) == ([0], [22.5])


@pytest.mark.parametrize("counts", [(12, 18, None), (12, None, 48), (None, 18, 48)])
def test_two_counts_are_enough_and_the_completed_design_opens_again(counts):
    design, model = kinds.analyze(read_design(stage(counted(*counts)), {}, kinds.SCHEMAS))
    assert counts_of(model) == counts_of(model_of(design.model_dump(mode="json"))) == (12, 18, 48)


@pytest.mark.parametrize(
    ("entry", "module", "condition", "nearest"),
    [
        (counted(12, 18, 50), 1.5, "ring = sun . 2 × planet, which is 48", (12, 18, 48)),
        (counted(30, 23, 78), 1.5, "which is 76 .with rows.a.shift_to_fit", (30, 24, 78)),
        (counted(12, 20, 48, shift_to_fit=True), 1.5, "within 2 teeth", (12, 19, 48)),
        (counted(12, 17, 46, planets=3), 1.5, "3 divides sun . ring, which is 58", (13, 17, 47)),
        (counted(12, 18, 48, planets=6), 1.5, "no clearance", (19, 14, 47)),
        (counted(12, 18, 48), 0.5, "the sun's roots are 5.0 mm across.*module 0.6 has room", (16, 20, 56)),
        (counted(6, 18, 42), 1.5, "pointed", (8, 16, 40)),
        (counted(12, 12, 90, double_planets=True), 1.5, "reach from sun to ring", (12, 20, 90)),
    ],
)
def test_counts_are_refused_with_the_condition_and_the_nearest_that_work(entry, module, condition, nearest):
    design = stage(entry, module=module, backlash=BACKLASH)
    with pytest.raises(DesignError, match=condition) as refusal:
        model_of(design)
    assert "the nearest counts that work are {}/{}/{}".format(*nearest) in refusal.value.reason
    mended = model_of(design, refusal.value.remedy)
    assert counts_of(mended) == (nearest if module > 1 else (12, 18, 48))  # a larger module keeps the ratio
    assert all(check.passed for check in mended.checks)


@pytest.mark.parametrize(
    ("entry", "reason"), [(counted(12, 18, 48, k=-4), "has both k and sun_teeth"), (counted(12, None, None), "two of")]
)
def test_a_row_needs_either_k_or_its_counts(entry, reason):
    with pytest.raises(DesignError, match=reason):
        model_of(stage(entry))


def test_a_shifted_planet_does_not_take_the_name_of_a_plain_one():
    rows = {"a": counted(12, 18, 48, ("in", "ring", "mid")), "b": counted(18, 18, 54, ("mid", "ring", "out"))}
    quantities = model_of(stage({}) | {"rows": rows}).assembly.quantities
    assert (quantities["planet_18t_a"], quantities["planet_18t"]) == (3, 3)


@pytest.mark.parametrize(("module", "shaft"), [(0.8, 5), (1.5, 8), (3, 10)])
def test_the_shaft_follows_the_module_so_that_the_counts_need_not(module, shaft):
    model = model_of(stage(row("in", "ring", "out", -3), module=module, k_tolerance=0))
    assert counts_of(model) == (18, 18, 54)
    assert model.assembly.quantities[f"collar_{shaft}"] == 2
    bearing = next(part.name for part in model.assembly.parts if part.name.startswith("bearing"))
    seats = [part.description for part in model.assembly.parts if part.name.startswith("fit_")]
    assert any(bearing.removeprefix("bearing_") in each for each in seats)


def test_chosen_counts_grow_if_the_backlash_would_leave_too_little_of_their_teeth():
    model = model_of(stage(row("in", "ring", "out", -3), pressure_angle=25, backlash=1.3))
    assert counts_of(model)[0] > 12
    assert all(check.passed for check in model.checks)


def test_counts_that_are_set_from_outside_displace_the_file_s_k_and_the_other_way_round():
    counts = {"rows.a.sun_teeth": 12, "rows.a.planet_teeth": 18}
    assert counts_of(model_of(stage(row("in", "ring", "out", -3)), counts)) == (12, 18, 48)
    assert counts_of(model_of(stage(counted(12, 18, 48)), {"rows.a.k": -3})) == (18, 18, 54)
