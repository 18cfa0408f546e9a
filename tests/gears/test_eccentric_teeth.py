from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from kshd_cad.gears.eccentric.flanks import Gearing
from kshd_cad.gears.eccentric.orbit import roll_orbit
from kshd_cad.gears.eccentric.proportions import cycloidal_flanks, straight_flanks
from kshd_cad.gears.eccentric.teeth import Teeth
from kshd_cad.gears.errors import MeshError, MeshFault
from kshd_cad.geometry.plane import Outline
from kshd_cad.kinds.eccentric_reducer.teeth import mesh_checks
from tests.support import assert_meshes, free_turns, polygon

GEARING = Gearing(15, 16, 1.5, 0.2)


def failures(gearing, wheel, satellite):
    orbit = roll_orbit(gearing, wheel.wheel, satellite.satellite, wheel.module)
    return {check.name for check in mesh_checks(orbit) if not check.passed}


@settings(max_examples=16)
@given(
    st.sampled_from([cycloidal_flanks, straight_flanks]),
    st.integers(8, 45),
    st.integers(1, 5),
    st.floats(1.5, 4),
    st.floats(0.05, 0.3),
)
def test_any_teeth_mesh_with_the_play_asked_for(choose, count, difference, module, backlash):
    gearing = Gearing(count, count + difference, module * difference / 2, backlash)
    teeth = Teeth(choose(gearing)[0])
    wheel, hole = polygon(teeth.wheel), polygon(teeth.satellite)
    assert wheel.is_valid and hole.is_valid
    ring = shapely.Polygon(hole.envelope.buffer(5).exterior, [hole.exterior])
    cranks = np.linspace(0, 2 * np.pi / gearing.satellite_teeth, 7) + 1
    turns = free_turns(wheel, ring, gearing.eccentricity, -cranks * (count + difference) / count, -cranks, reach=0.04)
    assert_meshes(turns, module * (count + difference) / 2, backlash)


@pytest.mark.parametrize(("choose", "shape"), [(cycloidal_flanks, "arc"), (straight_flanks, "line")])
def test_the_satellite_has_the_flanks_that_its_form_names(choose, shape):
    edges = Teeth(choose(GEARING)[0]).satellite.edges
    assert [edge.shape for edge in edges if edge.role == "flank"] == [shape] * 32


def test_the_lobes_curvature_agrees_with_euler_savary():
    flank = cycloidal_flanks(GEARING)[0]
    phases = np.linspace(flank.first, flank.last, 9)
    toward = np.exp(1j * phases)
    reach = flank.center - GEARING.satellite_radius * toward
    lobe, sine = np.abs(reach), (reach / np.abs(reach) / toward).real
    # Both centres of curvature, from the pitch point along the normal.
    wheel = 1 / (1 / lobe + (1 / GEARING.satellite_radius - 1 / GEARING.wheel_radius) / sine)
    expected = 1 / flank.radius + 1 / (lobe - flank.radius - wheel)
    np.testing.assert_allclose(flank.relative_curvature(phases), expected, rtol=1e-5)


def test_tips_that_collide_outside_the_mesh_are_found():
    flank = straight_flanks(GEARING)[0]
    assert not failures(GEARING, Teeth(flank), Teeth(flank))
    # The same flanks, so still conjugate; only the tips are longer.
    longer = Teeth(replace(flank, first=flank.first - 0.02, last=flank.last + 0.15))
    found = failures(GEARING, longer, longer)
    assert found & {"mesh_overlap", "mesh_play_error"}


def test_a_root_that_is_too_shallow_fails_the_clearance():
    flank = cycloidal_flanks(GEARING)[0]
    shallow = Teeth(replace(flank, last=flank.last - 0.1))
    assert failures(GEARING, Teeth(flank), shallow) == {"mesh_tip_clearance"}


def test_teeth_for_another_eccentricity_fail_the_roll():
    teeth = Teeth(cycloidal_flanks(GEARING)[0])
    assert "mesh_play_error" in failures(replace(GEARING, eccentricity=1.4), teeth, teeth)


def scaled(outline, factor):
    return Outline(tuple(replace(edge, points=factor * edge.points) for edge in outline.edges))


def test_the_ratio_and_the_contact_ratio_are_measured_on_the_outlines():
    teeth = Teeth(cycloidal_flanks(GEARING)[0])
    orbit = roll_orbit(GEARING, teeth.wheel, teeth.satellite, teeth.module)
    assert orbit.ratio == pytest.approx(-15, rel=1e-5)
    assert orbit.contact_ratio == pytest.approx(teeth.flank.contact_ratio, abs=0.01)


@pytest.mark.parametrize(("factor", "cause"), [(0.85, MeshFault.NO_CONTACT), (1.01, MeshFault.OVERLAP)])
def test_a_wheel_that_slips_or_jams_has_no_ratio(factor, cause):
    teeth = Teeth(cycloidal_flanks(GEARING)[0])
    orbit = roll_orbit(GEARING, scaled(teeth.wheel, factor), teeth.satellite, teeth.module)
    with pytest.raises(MeshError) as caught:
        _ = orbit.ratio
    assert caught.value.cause == cause
    assert not all(check.passed for check in mesh_checks(orbit))


def test_one_faulty_tooth_among_many_has_the_whole_orbit_rolled():
    gearing = Gearing(59, 60, 0.75, 0.2)
    teeth = Teeth(cycloidal_flanks(gearing)[0])
    edges = list(teeth.satellite.edges)
    number = 3 * len(edges) // 4 + 1
    edges[number] = edges[number].moved(np.exp(0.012j / 45))
    orbit = roll_orbit(gearing, teeth.wheel, Outline(tuple(edges)), teeth.module)
    assert len(orbit.crank_angles) == 60 * 32
    assert orbit.rolled.transmission_error > 0.01
