"""The exported steering mechanism, measured from its STEP and STL files."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
import shapely
import trimesh
from scipy.spatial import cKDTree

from kshd_cad import kinds
from kshd_cad.checks.geometric import check_meshes
from kshd_cad.checks.scene import Scene
from kshd_cad.geometry.triangle_mesh import Mesh, to_stl
from kshd_cad.inputs.design import read_design
from kshd_cad.output.tables import bill_of_materials
from tests.kinds.steering.trains import RAVIGNEAUX, SIMPSON, TWO_STAGES, row, train
from tests.support import assert_meshes, failed, free_turns, in_place, model_of, read_solid, section

BACKLASH, MODULE, PRESSURE_ANGLE = 0.45, 1.5, np.radians(25)
MODES = ("turn_1", "turn_2", "locked", "zero_radius")


@pytest.fixture(scope="module")
def result(built):
    return built("steering")


@cache
def assembly_in(mode):
    return model_of("steering", {"pose.mode": mode}).assembly


@pytest.fixture(scope="module")
def meshes(result):
    """The exported STL files, which are the same in every mode."""
    return {
        part.name: Mesh.from_stl((result.folder / f"stl/{part.name}.stl").read_bytes(), part.shape.levels)
        for part in assembly_in("turn_1").parts
    }


@pytest.fixture(scope="module")
def sections(result):
    return cache(lambda part: section(read_solid(result.folder / f"step/{part}.step"), 4))


@pytest.fixture(scope="module")
def gap(result):
    """The distance between the teeth of two gears in their STL files, or infinity if it is over 0.3 mm."""

    @cache
    def teeth(part):
        lines = trimesh.intersections.mesh_plane(trimesh.load(result.folder / f"stl/{part}.stl"), (0, 0, 1), (0, 0, 4))
        return cKDTree(shapely.get_coordinates(shapely.segmentize(shapely.linestrings(lines[..., :2]), 0.04)))

    def between(first, second):
        small, large = sorted((first, second), key=lambda each: teeth(each.part.name).n)
        points = teeth(small.part.name).data @ [1, 1j] * np.exp(1j * small.angle) + small.position
        points = (points - large.position) * np.exp(-1j * large.angle)
        return teeth(large.part.name).query(np.c_[points.real, points.imag], distance_upper_bound=0.3)[0].min()

    return between


def meshes_of(assembly):
    return {part.name: Mesh.from_stl(to_stl(part.shape.manifold), part.shape.levels) for part in assembly.parts}


def loose_parts(assembly, meshes):
    """Instances that a twist of their link would leave behind. Collars and the crank hold by their set screws."""

    @cache
    def solid(name, twist=0.0):
        each = next(each for each in assembly.instances if each.name == name)
        matrix = replace(each, angle=each.angle + twist).matrix()
        return meshes[each.part.name].manifold.transform(np.ascontiguousarray(matrix[:3]))

    graph = nx.Graph(assembly.threads)
    coaxial = [each for each in assembly.instances if each.link.startswith("link") and each.position == 0]
    coaxial = [each for each in coaxial if not each.part.name.startswith(("tube", "large_washer"))]  # idle
    graph.add_nodes_from(each.name for each in coaxial)
    for first, second in combinations(coaxial, 2):
        shared = ((solid(first.name, twist) ^ solid(second.name)).volume() for twist in (-0.2, 0.2))
        if first.link == second.link and min(shared) > 0.02:
            graph.add_edge(first.name, second.name)
    firsts = {each.link: each.name for each in coaxial[::-1]}
    return [each.name for each in coaxial if not nx.has_path(graph, each.name, firsts[each.link])]


def test_the_built_in_design_passes_every_check(result):
    assert not failed(result)
    assert {"parts_overlap", "parts_free_to_slide_off", "bed_fit_scale"} <= {check["name"] for check in result.checks}


@pytest.mark.parametrize("mode", MODES)
def test_every_mesh_stays_in_the_middle_of_its_play(gap, mode):
    """Gears out of phase, or at a wrong speed, would come closer on one side than half the backlash."""
    assembly = assembly_in(mode)
    for angle in np.array([0.137, 0.871]) * assembly.cycle:
        gears = [each for each in assembly.at(angle) if each.part.module]
        gaps = [gap(first, second) for first, second in combinations(gears, 2) if first.z == second.z]
        meshing = [each for each in gaps if np.isfinite(each)]
        assert len(meshing) == 3 * 3 * 3 + 4 * 2  # three rows of three double planets, and one of four single
        np.testing.assert_allclose(meshing, BACKLASH / 2 * np.cos(PRESSURE_ANGLE), atol=0.008)  # the facets


@pytest.mark.parametrize(("mate", "teeth"), [("sun_4", 25), ("ring_gear_4", -51)])
def test_one_planet_rolls_on_both_its_mates(sections, mate, teeth):
    # At input angle 0 the first planet is on +X, so its mate's axis is on -X: half a turn from the usual frame.
    planet = next(each for each in assembly_in("turn_1").instances if each.part.name == "planet_13t")
    turns = np.linspace(0, 2 * np.pi / 13, 9)
    driver = shapely.Polygon(sections("planet_13t").exterior)
    distance, angles = MODULE * abs(teeth + 13) / 2, (planet.angle + np.pi + turns, np.pi - turns * 13 / teeth)
    assert_meshes(free_turns(driver, sections(mate), distance, *angles), MODULE * abs(teeth) / 2, BACKLASH)


def test_every_link_is_joined_for_torque(meshes):
    assembly = assembly_in("turn_1")
    assert not loose_parts(assembly, meshes)
    without_sleeve = tuple(each for each in assembly.instances if not each.part.name.startswith("sleeve"))
    on_sleeves = tuple(each for each in without_sleeve if each.link == "link x2")
    assert loose_parts(replace(assembly, instances=on_sleeves), meshes) == ["sun_4_1", "sun_3_1", "web_1_x2_1"]


@pytest.mark.parametrize(("mode", "held"), [("turn_1", {"b", "4"}), ("zero_radius", {"0", "3"})])
def test_the_pawls_hold_just_the_links_that_the_mode_brakes(meshes, mode, held):
    assembly = assembly_in(mode)
    scene = Scene(assembly, meshes)
    pawls = [each for each in assembly.instances if each.part.name == "pawl"]
    stopped = {
        drum.link.removeprefix("link ")
        for drum in assembly.instances
        for pawl in pawls
        if drum.link.startswith("link")
        and all(scene.overlap(scene.body(replace(drum, angle=turn)), scene.body(pawl)) > 0.02 for turn in (-0.02, 0.02))
    }
    assert stopped == held


@pytest.mark.parametrize(
    ("source", "link"),
    [("steering", "0"), (train({"only": row("a", "in", "out", -2)}, ["a"], {"on": {"engage": ["a"]}}), "in")],
)
def test_the_crank_turns_the_input_even_where_that_is_a_ring(source, link):
    assembly = model_of(source).assembly
    start, turned = (next(each for each in assembly.at(angle) if each.part.name == "crank_handle") for angle in (0, 1))
    assert (start.link, turned.angle - start.angle) == (f"link {link}", pytest.approx(1))


def test_the_clutch_bolt_is_listed_always_and_fitted_when_engaged():
    for mode in MODES:
        bill = bill_of_materials(assembly_in(mode))
        counts = {name.removeprefix("clutch_"): each for name, each in zip(bill["part"], bill["quantity"], strict=True)}
        assert [counts[name] for name in ("cap_screw_M3x20", "nut_M3", "washer_M3")] == [1, 1, 2]
        assert ("nut_M3" in assembly_in(mode).quantities) == (mode == "locked")


def test_no_plain_bush_runs_on_a_flat():
    """Near the top of each plate that turns round the shaft, whatever fills its bore is round."""
    instances = assembly_in("turn_1").instances
    cores = [each for each in instances if each.part.name.startswith(("shaft", "tube", "sleeve"))]
    bushes = 0
    for each in (each for each in instances if each.part.name.startswith(("carrier", "cover", "sun", "web"))):
        height = each.z + 3
        inside = [(core.part.shape.manifold.slice(height - core.z), core.link) for core in cores]
        cut, link = max(inside, key=lambda found: found[0].hull().area())
        if link != each.link:
            bushes += 1
            assert cut.hull().area() == pytest.approx(np.pi * cut.bounds()[2] ** 2, rel=0.005), each.name
    assert bushes == 8  # the two plates of each carrier


def test_the_steps_say_which_pawls_give_each_mode_and_tags_name_them():
    assembly = assembly_in("turn_1")
    text = assembly.steps[-1].text
    assert "For zero_radius, swing in the pawl of link 0 and swing in the pawl of link 3; the input is link b." in text
    assert "For locked, swing in the pawl of link b and bolt link x1 to link 0;" in text
    tags = {each.position: each.part.description for each in assembly.instances if each.part.name.startswith("tag")}
    for pawl in (each for each in assembly.instances if each.part.name == "pawl"):
        drums = [each for each in assembly.instances if "drum" in each.part.description.lower()]
        drum = max((each for each in drums if each.z < pawl.z), key=lambda each: each.z)
        assert tags[pawl.position].endswith(drum.link)


BOLTED = train({"only": row("a", "in", "out", 2.2)}, ["a"], {"on": {"engage": ["lock"]}}, {"lock": ["in", "out"]})
STOUT = {
    "print.min_wall": 3.2,
    "print.sliding_gap": 0.35,
    "print.hole_compensation": 0.2,
    "gears.face_width": 5,
    "gears.module": 2.5,
}


@pytest.mark.parametrize(
    ("source", "overrides"),
    [(SIMPSON, STOUT), (RAVIGNEAUX, {"gears.module": 2}), (BOLTED, {}), (TWO_STAGES, {})],
)
def test_other_trains_make_sound_kits(source, overrides):
    design, model = kinds.analyze(read_design(source, overrides, kinds.SCHEMAS))
    meshes = meshes_of(model.assembly)
    model.checks += check_meshes(design, model, Scene(model.assembly, meshes))
    assert "parts_overlap" in {check.name for check in model.checks}
    assert not [check for check in model.checks if not check.passed]
    if source is not BOLTED:  # whose two links are one body, joined off the axis
        assert not loose_parts(model.assembly, meshes)


def drums_of(assembly):
    drums = (each for each in assembly.instances if "drum" in each.part.description.lower() and each.link != "frame")
    return sorted(drums, key=lambda each: each.z)


def test_no_row_has_the_letter_of_a_link_and_the_last_step_names_the_drums_in_their_order():
    assembly = assembly_in("turn_1")
    links = [each.link.removeprefix("link ") for each in drums_of(assembly)]
    assert f"those of links {', '.join(links)}." in assembly.steps[-1].text
    letters = [step.title[-1].lower() for step in assembly.steps if ", marked " in step.title]
    assert len(set(letters)) == 4 and "b" in links and not set(letters) & set(links)


@pytest.mark.parametrize("links", [["x1", "0"], ["3", "a"]])
def test_a_clutch_screw_slides_out_sideways_whatever_lies_above_and_below(links):
    model = model_of("steering", {"pose.mode": "locked", "clutches.lock": links})
    hardware = [each for each in model.assembly.instances if "_M3" in each.part.name]
    drums, outward = [in_place(each) for each in drums_of(model.assembly)], hardware[0].position

    def overlap(factor):
        moved = (in_place(replace(each, position=outward * factor)) for each in hardware)
        return sum((one ^ drum).volume() for one in moved for drum in drums)

    assert len(hardware) == 4 and model.warnings == []
    assert max(overlap(factor) for factor in (1, 1.03, 1.06, 1.1)) < 0.01
    assert overlap(np.exp(0.02j)) > 1


def test_the_last_step_says_which_mode_has_no_clutch():
    text = model_of("steering", {"clutches.lock": ["x1", "x2"]}).assembly.steps[-1].text
    assert "cannot be set to locked" in text and "bolt link" not in text
