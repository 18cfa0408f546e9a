"""The checks of STEP and STL files."""

from dataclasses import replace

import numpy as np
import pytest
from manifold3d import Manifold

from kshd_cad.checks.solids import step_checks, watertight_check
from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.shape import Prism, cylinder
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.making.labels import dot_mark
from kshd_cad.solids import jobs
from kshd_cad.solids.reading import read_back
from tests.checks.little import failing, machine, new_kit, piece


def test_file_checks():
    scene = machine()
    part = scene.assembly.parts[1]
    data, reading = jobs.part_step(part, 0)
    mesh = scene.meshes[part.name]
    assert not failing(step_checks({"arm": reading}, {"arm": mesh}))
    assert failing(step_checks({"arm": reading._replace(volume=1.01 * reading.volume)}, {"arm": mesh})) == {
        "step_volume_error"
    }
    assert failing(
        step_checks({"arm": reading}, {"arm": replace(mesh, vertices=mesh.vertices + np.array([0.02, 0, 0]))})
    ) == {"stl_deviation"}
    assert read_back(data.replace(b"CLOSED_SHELL('',(#17,", b"CLOSED_SHELL('',(")) is None
    assert failing(step_checks({"arm": None}, {"arm": mesh})) == {"step_invalid"}
    two_bodies = Mesh.of(Manifold.cube() + Manifold.cube().translate((2, 0, 0)))
    for broken in (Mesh(mesh.vertices, mesh.faces[1:]), two_bodies):
        assert not watertight_check({"arm": broken}).passed


@pytest.mark.parametrize("diameter", [0.8, 2.8])
def test_a_thin_axle_has_the_volume_of_its_cylinder(diameter):
    volume = Prism(circle(diameter), 0, 20).manifold.volume()
    assert volume == pytest.approx(np.pi * diameter**2 / 4 * 20, rel=0.0021)


def test_two_shapes_cannot_share_a_name():
    kit = new_kit()
    assert piece(kit, "pin", cylinder(5, 0, 9)) is piece(kit, "pin", cylinder(5, 0, 9))
    with pytest.raises(ValueError, match="both named pin"):
        piece(kit, "pin", cylinder(5, 0, 9.001))


def test_a_dot_that_only_the_stl_has_is_found():
    """It takes 0.002 % of the volume, and no probe of the STEP file's faces lies near it."""
    plate = Prism(circle(100), 0, 8)
    plain, dotted = (
        piece(new_kit(), "plain", plate),
        piece(new_kit(), "dotted", plate, removed=[dot_mark(-31 + 7j, 8, 1.5)]),
    )
    reading = jobs.part_step(plain, 0)[1]
    assert failing(step_checks({"part": reading}, {"part": Mesh.of_shape(dotted.shape)})) == {"stl_faces_not_in_step"}
