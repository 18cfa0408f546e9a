import re
from copy import copy
from dataclasses import replace

import numpy as np
import pytest
import shapely

import kshd_cad
from kshd_cad import DesignError, kinds
from kshd_cad.checks.geometric import check_meshes
from kshd_cad.checks.scene import Scene
from kshd_cad.gears.eccentric.forces import balance
from kshd_cad.geometry.triangle_mesh import Mesh, to_stl
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.eccentric_reducer.counterweight import unbalance
from kshd_cad.kinds.eccentric_reducer.design import Reducer
from kshd_cad.kinds.eccentric_reducer.teeth import counts_of
from kshd_cad.mechanics.materials import MATERIALS
from tests.support import assert_meshes, failed, free_turns, in_place, model_of, read_columns, read_solid, section

NAME = "eccentric-reducer"
STRAIGHT = {"reducer.tooth_form": "straight", "reducer.guide_count": 4}


def rating_of(source, overrides=None):
    """The sizes and the forces, without the cost of the assembly."""
    return kinds.plan(read_design(source, overrides or {}, kinds.SCHEMAS)).plan.rating


@pytest.fixture(scope="module")
def model():
    return model_of(NAME)


@pytest.fixture(scope="module", params=["cycloidal", "straight"])
def result(request, built):
    return built(NAME) if request.param == "cycloidal" else built(NAME, STRAIGHT, "step")


@pytest.fixture(scope="module")
def outlines(result):
    return [section(read_solid(result.folder / "step" / f"{name}.step"), 5) for name in ("output_wheel", "satellite")]


def test_the_kit_passes_every_check(result):
    assert not failed(result)
    assert {"mesh_overlap", "unbalance", "parts_overlap", "bed_fit_scale"} <= {check["name"] for check in result.checks}


def test_the_exported_gears_mesh_over_a_whole_orbit(outlines):
    cranks = np.arange(37) * 2 * np.pi / 37
    assert_meshes(free_turns(*outlines, 1.5, -cranks * 16 / 15, -cranks), 24, 0.95)


def test_an_orbit_pushes_the_wheel_back_by_the_ratio(result, outlines):
    """The wheel is only ever moved toward the middle of its play, so no ratio is assumed."""
    wheel = 0.0
    for crank in np.append(np.linspace(0, 2 * np.pi, 130), [2 * np.pi] * 3):
        ((clockwise, counter),) = free_turns(*outlines, 1.5, [wheel - crank], [-crank], reach=0.04)
        wheel += (clockwise - counter) / 2
    assert 2 * np.pi / wheel == pytest.approx(-15, rel=1e-4)
    assert result.figures["measured_ratio"] == pytest.approx(-15, rel=1e-5)


def test_the_guide_holes_follow_the_rollers(model):
    rollers = [each for each in model.assembly.instances if each.part.name == "bearing_624"]
    assert len(rollers) == 6
    for crank in (0, 1, 4):
        satellite = next(each for each in model.assembly.at(crank) if each.part.name == "satellite")
        cut = in_place(satellite).slice(sum(rollers[0].z_range) / 2)
        walls = shapely.MultiLineString([shapely.LinearRing(ring) for ring in cut.to_polygons()])
        gaps = [walls.distance(shapely.Point(each.position.real, each.position.imag)) - 13 / 2 for each in rollers]
        np.testing.assert_allclose(gaps, 0.2, atol=0.01)


def test_a_roller_does_not_slip_in_its_hole(model):
    """The roller touches its hole on the side away from the throw. Both surfaces must move alike there."""
    crank, step = 0.8, 1e-5
    before, after = ({each.name: each for each in model.assembly.at(angle)} for angle in (crank, crank + step))
    touch = before["bearing_624_2"].position - 13 / 2 * np.exp(1j * crank)

    def velocity(name):
        start, end = before[name], after[name]
        return (end.position + (touch - start.position) * np.exp(1j * (end.angle - start.angle)) - touch) / step

    assert velocity("bearing_624_2") == pytest.approx(velocity("satellite_1"), abs=1e-4)
    assert abs(velocity("satellite_1")) == pytest.approx(1.5)


def test_twelve_guides_carry_a_third_of_what_four_do():
    four, twelve = (rating_of(NAME, {"reducer.guide_count": count}).statics.guide_forces.max() for count in (4, 12))
    assert four / twelve == pytest.approx(3, rel=0.02)


def test_only_the_bearings_lose_power_without_friction(model):
    ideal = model_of(NAME, {"loads.tooth_friction": 0, "loads.guide_friction": 0}).figures["efficiency_percent"]
    assert model.figures["efficiency_percent"] < 90 < 97 < ideal < 100


def test_one_key_is_enough_and_the_forces_are_tabled(tmp_path):
    result = kshd_cad.analyze({"kind": NAME, "reducer": {"wheel_teeth": 21}}, tmp_path / "out")
    assert result.passed
    assert result.manifest["design"]["reducer"]["satellite_teeth"] == 22
    paper = read_columns(result.folder / "tables" / "paper_forces.csv")
    assert paper["crank_angle_deg"][paper["N_C_n"].argmin()] == pytest.approx(90, abs=10)
    assert paper["N_B_n"].max() > read_columns(result.folder / "tables" / "forces.csv")["most_loaded_tooth_n"].max()


def test_too_much_torque_fails_and_says_how_much_would_do():
    def stresses(torque):
        return [check for check in model_of(NAME, {"loads.output_torque": torque}).checks if "stress" in check.name]

    overloaded = stresses(200)
    assert [check.passed for check in overloaded] == [False, False]
    most = float(re.search(r"torque of ([\d.]+)", overloaded[0].detail)[1])
    assert stresses(most)[0].value == pytest.approx(overloaded[0].limit, rel=0.005)


@pytest.mark.parametrize(("material", "torque"), [("PLA", 6.37), ("PETG", 17.05), ("nylon", 29.7)])
def test_a_torque_that_only_the_generic_plastic_bears_fails_the_safety_factor(material, torque):
    model = model_of(NAME, {"print.material": material, "loads.output_torque": torque})
    tooth = next(check for check in model.checks if check.name == "tooth_contact_stress")
    assert 0.99 * tooth.limit < tooth.value <= tooth.limit
    assert model.figures["safety_factor"] < 1
    assert "The motor would stall" in model.warnings[-1]


def test_the_contact_stress_is_the_peak_between_the_table_s_angles_too():
    rating = rating_of(NAME, STRAIGHT)

    def peaks(cranks):
        other = copy(rating)
        other.statics = balance(rating.sizes.teeth.flank, rating.guides, 2000, rating.load.tooth_friction, cranks)
        return other.contact_stresses(MATERIALS["PLA"])

    stresses, coarse = rating.contact_stresses(MATERIALS["PLA"]), peaks(np.radians(np.arange(0, 360, 0.25)))
    assert stresses == pytest.approx(peaks(np.linspace(0, np.pi, 30_000)), rel=5e-5)
    assert stresses["tooth"] > 1.0005 * coarse["tooth"]


def test_the_ideal_and_the_rolled_contact_ratio_are_told_apart(model):
    figures = model.figures
    assert figures["contact_ratio"] == pytest.approx(figures["lowest_contact_ratio"], abs=0.01)
    assert figures.bases["contact_ratio"] == "nominal"
    assert figures["lowest_contact_ratio"] == next(each.value for each in model.checks if "contact_ratio" in each.name)
    assert figures.bases["lowest_contact_ratio"] == "measured"


def test_a_light_counterweight_fails_although_a_lopsided_satellite_hides_it_in_one_pose(model):
    def spoiled(each):
        if each.link == "input":
            material = replace(each.part.material, density=0.94 * each.part.material.density)
            return replace(each, part=replace(each.part, material=material))
        if each.link == "satellite":
            return replace(each, position=each.position - 0.06 * 1.5)
        return each

    percent = 100 * unbalance(replace(model.assembly, instances=tuple(map(spoiled, model.assembly.instances))))
    assert percent == pytest.approx(6, abs=0.5)
    assert percent > next(check.limit for check in model.checks if check.name == "unbalance")


def test_a_counterweight_on_the_wrong_side_fails(model):
    assert unbalance(model.assembly) < 0.01
    turned = [
        replace(each, angle=np.pi) if each.part.name == "eccentric" else each for each in model.assembly.instances
    ]
    assert unbalance(replace(model.assembly, instances=tuple(turned))) > 1.9


@pytest.mark.parametrize(
    ("overrides", "key", "cause"),
    [
        ({"reducer.guide_count": 3}, "reducer.guide_count", "dead point"),
        ({"reducer.satellite_teeth": 15}, "reducer.satellite_teeth", "round the wheel"),
        ({"reducer.eccentricity": 0.3, "reducer.backlash": 0.05}, "reducer.eccentricity", "too small for its shaft"),
        ({"reducer.eccentricity": 24}, "reducer.eccentricity", "no standard bearing"),
        ({"reducer.backlash": 9}, "reducer.backlash", "too little of the teeth"),
        ({"reducer.face_width": 2}, "reducer.face_width", "as wide as"),
        ({**STRAIGHT, "reducer.wheel_teeth": 5, "reducer.satellite_teeth": 6}, "reducer.wheel_teeth", "collide"),
        (
            {
                "reducer.wheel_teeth": 36,
                "reducer.satellite_teeth": 37,
                "reducer.eccentricity": 0.5,
                "print.sliding_gap": 0.3,
            },
            "reducer.eccentricity",
            "would skip",
        ),
        ({**STRAIGHT, "loads.tooth_friction": 0.5}, "loads.tooth_friction", "wedge"),
        ({"print.min_wall": 2.5}, "print.min_wall", "no room"),
    ],
)
def test_a_refusal_names_the_cause_and_values_that_work(overrides, key, cause):
    with pytest.raises(DesignError, match=cause) as refusal:
        model_of(NAME, overrides)
    assert refusal.value.key == key
    advice = refusal.value.remedy
    assert advice, refusal.value.reason
    assert all(check.passed for check in model_of(NAME, overrides | advice).checks)


@pytest.fixture(scope="module")
def walker():
    return model_of("desktop", {"drive.input": "motor"}).assembly


@pytest.fixture(scope="module")
def coupled(model, walker):
    """`coupled(hub_angle)`: the walker without its motor, and the reducer with its bracket against the mount."""
    by_part = {each.part.name: each for each in (*walker.instances, *model.assembly.instances)}
    axis, lift = by_part["motor_hex"].position, by_part["mount"].z_range[0] - by_part["flange"].z_range[1]
    steps = [step for step in walker.steps if "motor" in step.title]
    replaced = {name for step in steps for move in step.moves for name in move.instances}

    def at(hub_angle, twist=0.0):
        kept = [each for each in walker.at(hub_angle) if each.name not in replaced]
        turn = next(each.angle for each in kept if each.part.name == "motor_hex") - by_part["motor_hex"].angle
        reducer = model.assembly.at(model.figures["ratio"] * (turn + twist))
        return kept, [replace(each, position=each.position + axis, z=each.z + lift) for each in reducer]

    return at


def _collisions(walker, reducer):
    top = max(each.z_range[1] for each in reducer)
    near = [(each.part.name, in_place(each)) for each in walker if each.z_range[0] < top + 1]
    ours = [(each.part.name, in_place(each)) for each in reducer]
    return {(first, second) for first, one in near for second, other in ours if (one ^ other).volume() > 0.01}


def test_the_reducer_fits_the_walker_and_turns_with_it(coupled):
    for hub_angle in (0, 0.3, 2):
        assert not _collisions(*coupled(hub_angle))


def test_the_socket_drives_the_walkers_hex_over_its_whole_length(coupled):
    for twist in np.radians([-2, 2]):
        assert _collisions(*coupled(0, twist)) == {("motor_hex", "output_wheel")}
    named = {each.part.name: each for group in coupled(0, np.radians(20)) for each in group}
    shared = (in_place(named["motor_hex"]) ^ in_place(named["output_wheel"])).bounding_box()
    assert (shared[2], shared[5]) == pytest.approx(named["motor_hex"].z_range)


def test_the_brackets_bolts_take_the_nuts_of_the_walkers_motor(coupled, walker):
    kept, reducer = coupled(0)
    mount = next(each for each in kept if each.part.name == "mount")
    nuts = [each for each in walker.instances if each.part.fastener and each.name not in {each.name for each in kept}]
    nuts = [each for each in nuts if each.part.fastener.kind == "nut" and each.z > mount.z_range[0]]
    assert len(nuts) == 2
    for nut in nuts:
        bolt = max(
            (each for each in reducer if abs(each.position - nut.position) < 1e-6), key=lambda each: each.z_range[1]
        )
        assert bolt.part.fastener.diameter == nut.part.fastener.diameter
        assert 0.69 < bolt.z_range[1] - nut.z_range[1] < 2  # one pitch or a little more


def test_the_key_is_rated_on_the_strip_that_the_motor_s_flat_presses(model):
    """The flat's edge, the key's side and their common length are measured on the placed solids."""
    named = {each.part.name: each for each in model.assembly.instances}
    key, shaft = in_place(named["key_5x5x10"]), in_place(named["motor_nema17_shaft"])
    face, _, bottom, _, side, _ = key.bounding_box()
    (corners,) = shaft.slice(bottom + 1).to_polygons()
    edge = corners[np.isclose(corners[:, 0], face, atol=1e-6), 1].max()
    strip = 2 * (side - edge) * (shaft.bounding_box()[5] - bottom)
    table = model.tables["safety_factors"]
    row = table["place"].index("the eccentric's keyway")
    assert table["limit"][row] == pytest.approx(MATERIALS["PLA"].strength * strip * edge / 1000, rel=0.02)
    assert table["load"][row] == pytest.approx(2 / 15 / (model.figures["efficiency_percent"] / 100), rel=0.02)


def test_the_key_joins_the_motor_s_shaft_to_the_eccentric(model):
    named = {each.part.name: each for each in model.assembly.instances}
    for name in ("motor_nema17_shaft", "eccentric"):
        for twist in (-0.1, 0.1):
            assert (
                in_place(replace(named[name], angle=named[name].angle + twist)) ^ in_place(named["key_5x5x10"])
            ).volume() > 0.1


def sized(**reducer):
    return {"kind": NAME, "reducer": reducer}


@pytest.mark.parametrize(
    "design",
    [sized(ratio=9, outside_diameter=90), sized(ratio=9, outside_diameter=110, guides="eccentrics", guide_count=5)],
)
def test_a_reducer_that_is_given_by_its_size_fits_and_passes_every_check(design):
    completed, model = kinds.analyze(read_design(design, {}, kinds.SCHEMAS))
    meshes = {part.name: Mesh.from_stl(to_stl(part.shape.manifold), part.shape.levels) for part in model.assembly.parts}
    checks = model.checks + check_meshes(completed, model, Scene(model.assembly, meshes))
    assert [check for check in checks if not check.passed] == []
    assert model.figures["measured_ratio"] == pytest.approx(-9, rel=1e-5)
    corners = np.vstack([ring for each in model.assembly.instances for ring in in_place(each).project().to_polygons()])
    asked = design["reducer"]["outside_diameter"]
    assert asked - 4 < 2 * np.hypot(*corners.T).max() <= asked
    assert model_of(completed.model_dump(mode="json")).figures == model.figures


def test_too_small_a_diameter_is_refused_with_the_smallest_that_works():
    with pytest.raises(DesignError, match="smallest diameter that has is 86 mm") as refusal:
        model_of(sized(ratio=9, outside_diameter=85))
    model = model_of(sized(ratio=9, outside_diameter=85), refusal.value.remedy)
    assert 85 < model.figures["outside_diameter_mm"] <= 86
    assert all(check.passed for check in model.checks)


def test_a_load_can_need_a_larger_diameter():
    design = sized(ratio=9, outside_diameter=90, face_width=10) | {"loads": {"output_torque": 4}}
    with pytest.raises(DesignError, match="bear an output torque of 4 N·m") as refusal:
        rating_of(design)
    assert all(check.passed for check in model_of(design, refusal.value.remedy).checks)


def test_the_built_in_load_fits_9_to_1_in_90_mm():
    model = model_of(NAME, {"reducer.ratio": 9, "reducer.outside_diameter": 90})
    assert model.figures["outside_diameter_mm"] <= 90
    assert model.figures["safety_factor"] >= 1


def test_a_throw_that_is_set_from_outside_must_still_fit_the_file_s_diameter():
    sizes = rating_of(sized(ratio=9, outside_diameter=90), {"reducer.eccentricity": 1.6}).sizes
    assert sizes.throw == 1.6
    assert sizes.outside_diameter <= 90


def test_extra_eccentrics_that_friction_would_lock_are_refused():
    """A friction circle of 0.5 × 4.4 / 2 mm and 0.2 mm of play leave nothing of a throw of 1.25 mm."""
    keys = {"reducer.guides": "eccentrics", "reducer.eccentricity": 1.25, "loads.bush_friction": 0.5}
    with pytest.raises(DesignError, match="would lock on their pins") as refusal:
        rating_of(NAME, keys)
    assert rating_of(NAME, keys | refusal.value.remedy).sizes.throw > 1.3


@pytest.mark.parametrize(
    ("keys", "counts"),
    [
        ({"ratio": -9}, (9, 10)),
        ({"ratio": 9.33}, (28, 31)),
        ({"ratio": 3}, (6, 8)),
        ({"ratio": 15, "tooth_form": "straight"}, (30, 32)),
        ({"ratio": 9, "wheel_teeth": 18}, (18, 20)),
    ],
)
def test_a_ratio_gives_the_fewest_teeth(keys, counts):
    assert counts_of(Reducer(**keys)) == counts


@pytest.mark.parametrize(
    ("keys", "reason"),
    [({"ratio": 9.1}, "ratio = 9 would work"), ({"ratio": 9, "wheel_teeth": 15}, "give 7.5"), ({}, "is missing")],
)
def test_a_ratio_that_no_teeth_give_is_refused(keys, reason):
    with pytest.raises(DesignError, match=reason):
        model_of(sized(**keys))


def test_extra_eccentrics_lose_what_their_loads_and_their_number_say():
    """Links that push and pull carry 4M/πr in all, however many they are. So only their idle drag tells 4 from 12."""
    keys = {"reducer.guides": "eccentrics", "loads.tooth_friction": 0}
    four, twelve, smooth = (
        model_of(NAME, keys | {"reducer.guide_count": count, "loads.bush_friction": friction}).figures
        for count, friction in ((4, 0.02), (12, 0.02), (12, 0))
    )
    carried = 4 / np.pi * 2000 * 16 / 15 / twelve["guide_radius_mm"]
    assert twelve["input_torque_nm"] - smooth["input_torque_nm"] == pytest.approx(carried * 0.02 * 2.2e-3, rel=0.02)
    few, many = (
        rating_of(NAME, keys | {"reducer.guide_count": count, "loads.output_torque": 0.001}).input_torques.mean()
        for count in (4, 12)
    )
    assert many > 2.5 * few
    assert twelve["input_torque_nm"] - four["input_torque_nm"] == pytest.approx(many - few, rel=0.02)
    assert four["peak_guide_force_n"] == pytest.approx(2 * 2000 * 16 / 15 / (4 * four["guide_radius_mm"]), rel=0.01)
