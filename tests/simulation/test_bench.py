"""Every kind that runs on the bench, and mechanisms that no kind makes yet."""

from dataclasses import replace
from xml.etree import ElementTree

import mujoco
import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import kshd_cad
from kshd_cad.geometry.outlines import rectangle
from kshd_cad.geometry.shape import Prism, Shape
from kshd_cad.mechanics.materials import STEEL
from kshd_cad.mechanics.mechanism import FRAME, STILL, Contact, Lock, Mechanism, Pin, Slider
from kshd_cad.model.assembly import Assembly, Child
from kshd_cad.model.findings import Model
from kshd_cad.model.instance import Instance
from kshd_cad.model.part import Part
from kshd_cad.simulation import bench
from kshd_cad.simulation.couplings import Coupling, Tabulated
from kshd_cad.simulation.engine import Engine
from kshd_cad.simulation.request import Request
from kshd_cad.simulation.robot import robot_of
from kshd_cad.simulation.urdf import urdf
from tests.support import failed, read_columns

BLOCK = Part("block", Shape((Prism(rectangle(20, 10), 0, 5),)), "", STEEL, "#808080")
A, B, C, S = 18j, 55 + 40j, 60 + 0j, 120 + 40j
FOUR_BAR = Pin(FRAME, "crank"), Pin("crank", "coupler", A), Pin("coupler", "rocker", B), Pin(FRAME, "rocker", C)
ROD = Pin("rocker", "rod", B), Pin("rod", "ram", S), Slider(FRAME, "ram", S)
SIX_BAR = Mechanism((*FOUR_BAR, *ROD, Pin(FRAME, "gear", 90)), (Contact("rocker", "gear", -2.0),), "crank")
WAVY = Mechanism(
    (Pin(FRAME, "first"), Pin(FRAME, "second", 40), Pin(FRAME, "third", 80)),
    (Contact("first", "second", lambda turns: -turns - 0.3 * np.sin(turns)), Contact("second", "third", -0.5)),
    "first",
)


def assembly_of(mechanism, links=None, **details):
    """A block on each link, off its axis."""
    links = links or mechanism.links
    instances = tuple(Instance(link, BLOCK, link, mechanism.origin(link) + 7 + 3j) for link in links)
    return Assembly((BLOCK,), instances, mechanism, **details)


def failures(robot, mechanism):
    model = Model().add(bench.report_cycle(robot, bench.turn_through_cycle(robot, mechanism)))
    return {check.name for check in model.checks if not check.passed}


@pytest.mark.parametrize("design", ["elliptical", "cam", "eccentric-reducer", "steering"])
def test_each_kind_follows_its_kinematics_and_mujoco_loads_both_its_files(design, tmp_path, monkeypatch):
    result = kshd_cad.simulate(design, tmp_path)
    assert {"link_angle_error", "link_position_error"} < {check["name"] for check in result.checks}
    assert not failed(result)
    monkeypatch.chdir(tmp_path)
    root = ElementTree.parse("machine.urdf").getroot()
    root.append(ElementTree.fromstring('<mujoco><compiler fusestatic="false" discardvisual="false"/></mujoco>'))
    model, from_urdf = (
        mujoco.MjModel.from_xml_path("machine.xml"),
        mujoco.MjModel.from_xml_string(ElementTree.tostring(root, "unicode")),
    )
    assert model.ngeom == from_urdf.ngeom == sum(part["quantity"] for part in result.manifest["parts"])
    assert [each.body_mass.sum() for each in (model, from_urdf)] == pytest.approx([result.figures["mass_kg"]] * 2)
    followers = {joint.get("name") for joint in root.findall("joint[mimic]")}
    assert followers == {model.joint(number).name for number in range(model.njnt)} - {
        model.joint(model.actuator("motor").trnid[0]).name
    }


def test_the_table_has_the_law_that_was_asked_for(tmp_path):
    design = {"kind": "gear-pair", "law": {"driven_angle": "t - 0.08*sin(2*t)"}}
    table = read_columns(kshd_cad.simulate(design, tmp_path).folder / "tables/motion.csv")
    angles = np.radians(table["input_angle_deg"])
    assert angles[-1] == pytest.approx(2 * np.pi, abs=0.01)
    assert -np.radians(table["driven_angle_deg"]) == pytest.approx(angles - 0.08 * np.sin(2 * angles), abs=1e-4)


def test_loops_are_closed_and_mujoco_finds_the_motion_of_their_joints():
    robot = robot_of("six-bar", assembly_of(SIX_BAR))
    assert len(robot.loops) == 2 and [each[1:] for each in robot.couplings] == [("gear", "rocker", -2)]
    assert not failures(robot, SIX_BAR)
    assert failures(replace(robot, loops=robot.loops[:1]), SIX_BAR) == {"link_angle_error", "link_position_error"}
    joints = ElementTree.fromstring(urdf(robot, np.eye(4), ""))
    assert joints.find("joint[@name='ram']").get("type") == "prismatic"
    assert [each.get("name") for each in joints.findall("joint[mimic]")] == ["gear"]


def test_a_varying_law_is_tabulated_once_and_its_mean_ratio_without_it_fails_the_check():
    robot = robot_of("wavy", assembly_of(WAVY))
    second, third = robot.couplings
    assert isinstance(second.law, Tabulated) and (third.leader, third.law) == ("second", -0.5)
    assert not failures(robot, WAVY)
    mean = second._replace(law=second.mean_ratio)
    assert failures(replace(robot, couplings=(mean, third)), WAVY) == {"link_angle_error"}
    mimic = ElementTree.fromstring(urdf(robot, np.eye(4), "")).find("joint[@name='third']/mimic")
    assert (mimic.get("joint"), float(mimic.get("multiplier"))) == ("first", 0.5)


def test_a_model_that_locks_is_an_error_and_does_not_run_for_ever():
    robot = robot_of("six-bar", assembly_of(SIX_BAR))
    braked = replace(robot, couplings=(Coupling("brake", "rocker", "crank", 0.0),))
    with pytest.raises(kshd_cad.KshdError, match="locks at an input angle"):
        bench.turn_through_cycle(braked, SIX_BAR)


def test_every_part_of_a_nested_assembly_is_where_the_assembly_has_it():
    """`second` has no parts, `key` has only a lock, and no joint names `loose`."""
    keyed = replace(WAVY, joints=(*WAVY.joints, Lock("third", "key")), drive=-1.0)
    mount = np.eye(4)
    mount[:3, :3], mount[:3, 3] = Rotation.from_rotvec([0.3, 0.9, -0.4]).as_matrix(), (5, -20, 30)
    children = (
        Child("geared", assembly_of(WAVY), mount, "third", drive=lambda angles: 2 * angles),
        Child("own", assembly_of(WAVY), mount @ mount, "first", sense=-1),
    )
    assembly = assembly_of(keyed, ["first", "third", "key", "loose"], children=children)
    robot = robot_of("nested", assembly)
    assert robot.inputs == ("first", "own_first")
    engine = Engine(bench.bench_mjcf(robot, keyed))
    engine.turn(dict.fromkeys(robot.inputs, 8.0))
    mujoco.mj_kinematics(engine.model, engine.data)
    moves = assembly.link_matrices({"": np.array([8.0])})
    centers = [(moves[each.link][0] @ each.matrix @ [0, 0, 2.5, 1])[:3] for each in assembly.members]
    apart = np.linalg.norm(1000 * engine.data.geom_xpos[:, None] - centers, axis=2)
    assert apart.shape == (12, 12) and apart.min(axis=0).max() < 1e-3


def test_a_machine_in_which_nothing_moves_is_refused():
    with pytest.raises(kshd_cad.DesignError, match="nothing moves"):
        bench.simulate("still", assembly_of(STILL), Request(None, None, print))
