"""Assemblies within assemblies: several inputs, parts at any angle, and machines joined by their faces."""

import io
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from scipy.spatial.transform import Rotation

from kshd_cad.checks.fasteners import screw_checks
from kshd_cad.checks.retention import retention_checks
from kshd_cad.checks.sequence import sequence_checks
from kshd_cad.checks.sweep import sweep_checks
from kshd_cad.geometry.outlines import circle, rectangle
from kshd_cad.geometry.plane import closed
from kshd_cad.geometry.shape import Prism
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.standards import THREADS
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.assembly import Assembly, Child
from kshd_cad.model.findings import Model
from kshd_cad.model.instance import SIDEWAYS, Instance
from kshd_cad.output.animation import Animation
from kshd_cad.output.glb import to_glb
from tests.checks.little import TURNING, by_name, failing, new_kit, piece
from tests.support import model_of, scene_of


def pose(position=(0, 0, 0), **turns):
    matrix = np.eye(4)
    matrix[:3, 3] = position
    for axis, degrees in turns.items():
        matrix[:3, :3] = Rotation.from_euler(axis, degrees, degrees=True).as_matrix() @ matrix[:3, :3]
    return matrix


def rotor(reach=30):
    """A bar of 4 by 4 mm that turns about its one end, and whose far end has a sharp edge at `reach`."""
    kit = new_kit()
    return kit.loose(
        {piece(kit, "arm", Prism(closed([-2 - 2j, reach - 3 - 2j, reach, reach - 3 + 2j, -2 + 2j]), 0, 4)): 0}, TURNING
    )


def tilted(name, part, matrix):
    """A single part at any angle."""
    return Child(name, Assembly((part,), (Instance(part.name, part, FRAME),)), matrix, drive=np.zeros_like)


def with_cycle(assembly, cycle):
    return replace(assembly, mechanism=replace(assembly.mechanism, cycle=cycle))


def gap_of(assembly, looked_for=10):
    checks = by_name(sweep_checks(scene_of(assembly), looked_for))
    return checks["running_clearance"].value, checks["parts_overlap"].value


@pytest.mark.parametrize("gap", [-0.05, 0.1, 3])
def test_a_tilted_part_is_held_against_a_turning_one(gap):
    """A cube stands on its edge over the path of the bar."""
    cube = piece(new_kit(), "cube", Prism(rectangle(6, 6), 0, 6))
    matrix = pose((0, 0, 4 + gap), z=100) @ pose((20, 0, 0), x=45) @ pose((0, 3, 0))
    whole = replace(rotor(), children=(tilted("stop", cube, matrix),))
    assert gap_of(whole) == pytest.approx((max(gap, 0), max(-gap, 0)), abs=0.015)


@pytest.mark.parametrize("gap", [-1, 0.5])
def test_two_inputs_are_swept_at_any_phase(gap):
    """Turned in step the two bars would never meet: one points at the other only when that points away."""
    sides = Child("left", rotor(), pose()), Child("right", rotor(), pose((60 + gap, 0, 0)))
    whole = Assembly((), children=sides)
    assert set(whole.inputs) == {"", "left", "right"}
    found, depth = gap_of(whole)
    assert found == pytest.approx(max(gap, 0), abs=0.03)
    assert (depth > 0.5) == (gap < 0)


def test_a_child_that_is_driven_beyond_its_cycle_is_not_passed_unseen():
    """Within half a radian the second bar points away from the first, but its drive turns it right round."""
    child = Child("driven", rotor(), pose((50, 0, 0)), drive=lambda angles: 3 * angles)
    assert gap_of(replace(rotor(), children=(child,)))[0] == 0
    child = replace(child, assembly=with_cycle(rotor(), 0.5))
    assert gap_of(replace(rotor(), children=(child,)))[0] == 0


def test_a_child_is_swept_just_as_far_as_it_is_driven():
    """The second bar swings 2.5 radians backward, out of its own cycle, toward the circle that the first one sweeps."""
    child = Child("driven", with_cycle(rotor(), 0.5), pose((58, 0, 0)), drive=lambda t: -2.5 * np.sin(t / 2))
    corners = np.array([30, 27 - 2j]) * np.exp(-2.5j)
    assert gap_of(replace(rotor(), children=(child,)))[0] == pytest.approx(np.abs(58 + corners).min() - 30, abs=0.1)


def test_an_assembly_on_a_moving_link_at_a_right_angle():
    """The small rotor stands on the large one's arm, and reaches 38 mm from the axis and 8 mm above its own."""
    kit = new_kit()
    wall = piece(kit, "wall", Prism(rectangle(10, 200, 45), 0, 60))
    small = replace(
        rotor(8),
        own_parts=(part := replace(rotor(8).parts[0], name="small"),),
        instances=(Instance("small", part, "arm"),),
    )
    big = replace(rotor(), children=(Child("small", small, pose((30, 0, 20), x=90), "arm"),))
    whole = Assembly((), children=(Child("big", big, pose()), tilted("wall", wall, pose(z=77))))
    assert gap_of(whole)[0] == pytest.approx(40 - np.hypot(38, 4), abs=0.05)
    assert whole.quantities == {"arm": 1, "small": 1, "wall": 1}
    tip = whole.link_matrices({"": np.zeros(1), "big": np.array([np.pi]), "big/small": np.array([np.pi / 2])})
    np.testing.assert_allclose(tip["big/small/arm"][0] @ [38, 0, 20, 1], [-30, 0, 28, 1], atol=1e-9)


def test_a_nested_assembly_is_exported_nested():
    whole = Assembly(
        (),
        children=(
            Child("left", rotor(), pose()),
            Child("right", replace(rotor(), pose=np.pi / 2), pose((0, 0, 50), x=90)),
        ),
    )
    animation = Animation(Model(whole), scene_of(whole).meshes)
    np.testing.assert_allclose(animation.bounds, [[-30, -30, 0], [30, 30, 80]], atol=0.01)
    assert len(trimesh.load(io.BytesIO(to_glb(animation)), "glb").geometry) == 2


@pytest.mark.parametrize(("ratio", "passed"), [(-15, True), (-14, False)])
def test_the_reducer_joins_the_walker_by_their_faces(ratio, passed):
    """Of the walker only its mount and the pinion's shaft are kept, since nothing else is near."""
    walker, reducer = model_of("desktop", {"drive.input": "motor"}).assembly, model_of("eccentric-reducer").assembly
    kept = ("mount", "motor_hex", "pinion_shaft")
    walker = replace(
        with_cycle(walker, np.pi / 2), instances=tuple(each for each in walker.instances if each.part.name in kept)
    )
    near = ("flange", "output_wheel")
    reducer = replace(
        with_cycle(reducer, 30 * np.pi), instances=tuple(each for each in reducer.instances if each.part.name in near)
    )
    walker, reducer = (
        replace(each, own_parts=tuple({one.part: 0 for one in each.instances})) for each in (walker, reducer)
    )

    def crank_angles(hub_angles):
        return ratio * walker.link_poses(hub_angles)["pinion"][1]

    child = Child.joined("reducer", reducer, "output", walker.faces["motor"], drive=crank_angles)
    assert (not failing(sweep_checks(scene_of(replace(walker, children=(child,))), 0.2))) == passed


def bolted_on(with_nut=True, nut_side=1, fenced=False, is_brought=True, link=FRAME):
    """A child of one block is screwed to its parent's plate. A fence on the block may stand round the nut."""
    inner, bolt = new_kit(), Fastening.through(THREADS[3], 10)
    fence = [Prism(circle(20), 5, 12, (circle(14),))] if fenced else []
    inner.place(piece(inner, "block", Prism(circle(20), 0, 5, (circle(3.4),)), *fence), link, 0, 0, 1)
    kit = new_kit()
    kit.place(piece(kit, "plate", Prism(circle(30), 0, 5, (circle(3.4),))), FRAME, 0, 0, 1)
    if is_brought:
        kit.join("child", 1)
    if with_nut:
        with kit.moving(side=nut_side):
            nut = kit.steel_nut(bolt.thread, FRAME, 0, 10, 1)
        kit.thread(kit.insert(bolt, FRAME, 0, 0, -1), nut)
    child = Child("child", inner.assembly(), pose((0, 0, 5), z=30))
    scene = scene_of(kit.assembly(children=(child,)))
    return failing(retention_checks(scene, 0.6) + sequence_checks(scene) + screw_checks(scene, 0.6))


@pytest.mark.parametrize(
    ("fault", "failures"),
    [
        ({}, set()),
        ({"nut_side": SIDEWAYS}, set()),
        ({"fenced": True}, set()),
        ({"with_nut": False}, {"parts_free_to_slide_off"}),
        ({"nut_side": SIDEWAYS, "fenced": True}, {"parts_blocked_in_assembly"}),
        ({"nut_side": -1}, {"parts_blocked_in_assembly", "fasteners_out_of_reach"}),
        ({"link": "wheel"}, {"bearings_on_thread", "floating_parts", "parts_free_to_slide_off"}),
        ({"is_brought": False}, {"parts_blocked_in_assembly"}),
    ],
    ids=lambda value: str(sorted(value) if isinstance(value, set) else value),
)
def test_the_joint_to_a_child_is_checked(fault, failures):
    assert bolted_on(**fault) == failures


def test_an_assembly_that_is_used_twice_is_checked_once():
    side = rotor()
    whole = Assembly((), children=(Child("left", side, pose()), Child("right", side, pose((0, 0, 9)), sense=-1)))
    assert [prefix for prefix, _ in scene_of(whole).family()] == ["", "left/"]
    assert whole.family()[side] == ["left/", "right/"]
