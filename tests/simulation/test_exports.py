"""MJCF and URDF, read back by MuJoCo and held against the assembly."""

from xml.etree import ElementTree

import mujoco
import numpy as np
import pytest
import trimesh
from shapely import Point, Polygon, union_all

from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.kinds.walker.simulation.rig import Rig
from kshd_cad.simulation.urdf import urdf

UPRIGHT = np.array([[1, 0, 0, 0], [0, 0, -1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])


def read_back(walker, language, hub_angle):
    """The posed model, with the hub axis through the origin. Joints follow by the ratios in the file."""
    robot = walker.robot
    if language == "mjcf":
        rig = Rig.of_walker(robot, walker.drive, 0.8)
        text = str(rig.mjcf(None))
        couplings = ElementTree.fromstring(text).find("equality")
        ratios = {each.get("joint1"): float(each.get("polycoef").split()[1]) for each in couplings}
        angles = {name: ratio * hub_angle for name, ratio in ratios.items()}
        angles |= {"pinion": hub_angle / ratios["hub"], "lift": -rig.height}
    else:
        root = ElementTree.fromstring(urdf(robot, UPRIGHT, ""))
        followers = root.findall("joint[mimic]")
        angles = {each.get("name"): float(each.find("mimic").get("multiplier")) * hub_angle for each in followers}
        root.append(ElementTree.fromstring('<mujoco><compiler fusestatic="false" discardvisual="false"/></mujoco>'))
        text = ElementTree.tostring(root, "unicode")
    model = mujoco.MjModel.from_xml_string(text, robot.meshes)
    data = mujoco.MjData(model)
    for name, angle in (angles | {"hub": hub_angle}).items():
        data.joint(name).qpos = angle
    mujoco.mj_kinematics(model, data)
    return model, data


def placed(walker, hub_angle):
    """Each instance with its solid, in metres with Z up."""
    for instance in walker.results.assembly.at(hub_angle):
        mesh = Mesh.of(instance.part.shape.manifold)
        solid = trimesh.Trimesh(mesh.vertices, mesh.faces, process=False)
        yield instance, solid.apply_transform(UPRIGHT @ instance.matrix())


@pytest.mark.parametrize("language", ["mjcf", "urdf"])
@pytest.mark.parametrize(("name", "hub_angle"), [("round", 0.6), ("left", 3 * np.pi / 4)])
def test_every_part_is_where_the_assembly_has_it_with_its_mass(walkers, name, hub_angle, language):
    # At these angles the pinion is where its mean ratio puts it.
    model, data = read_back(walkers(name), language, hub_angle)
    drawn = (model.geom_type == mujoco.mjtGeom.mjGEOM_MESH) & (model.geom_contype == 0)
    mass, moment, inertia = 0, np.zeros(3), np.zeros((3, 3))
    for instance, solid in placed(walkers(name), hub_angle):
        same_part = [index for index in np.flatnonzero(drawn) if mesh_of(model, index) == instance.part.name]
        assert min(np.abs(bounds(model, data, index) - solid.bounds).max() for index in same_part) < 0.01, instance.name
        solid.density = instance.part.material.density * 1e-6
        mass, moment = mass + solid.mass, moment + solid.mass * solid.center_mass / 1e3
        inertia += solid.moment_inertia_frame(np.eye(4)) / 1e6
    assert drawn.sum() == len(walkers(name).results.assembly.instances)

    moving = [index for index in range(model.nbody) if model.body(index).name != "kerb"]
    masses, centers, axes = model.body_mass[moving], data.xipos[moving], data.ximat[moving].reshape(-1, 3, 3)
    found = np.einsum("bij,bj,bkj->ik", axes, model.body_inertia[moving], axes)
    found += masses @ (centers**2).sum(axis=1) * np.eye(3) - centers.T * masses @ centers
    assert masses.sum() == pytest.approx(mass, rel=1e-5)
    assert masses @ centers == pytest.approx(moment, abs=1e-6)
    assert found == pytest.approx(inertia, abs=1e-5 * inertia.max())


def mesh_of(model, geom):
    return model.mesh(model.geom_dataid[geom]).name


def bounds(model, data, geom):
    mesh = model.mesh(model.geom_dataid[geom])
    vertices = model.mesh_vert[mesh.vertadr[0] :][: mesh.vertnum[0]]
    points = 1e3 * (vertices @ data.geom_xmat[geom].reshape(3, 3).T + data.geom_xpos[geom])
    return np.array([points.min(axis=0), points.max(axis=0)])


def test_the_shoe_hulls_cover_the_shoe_and_leave_the_hollow_beside_its_stem(walkers):
    def shadow(name):
        hull = Mesh.from_stl(walkers("level").robot.meshes[f"meshes/{name}.stl"]).hull
        return Polygon(np.column_stack([hull.real, hull.imag]))

    pieces = union_all([shadow("shoe_sole_hull"), shadow("shoe_stem_hull")])
    assert all(pieces.distance(Point(corner)) < 0.01 for corner in shadow("shoe").exterior.coords)
    assert shadow("shoe").difference(pieces).area > 0.05 * shadow("shoe").area


def test_the_urdf_says_what_it_cannot_express(walkers):
    comment = urdf(walkers("level").robot, UPRIGHT, "").partition("-->")[0]
    assert all(words in comment for words in ("cannot express", "varying gear ratio", "Closed loops", "Backlash"))
