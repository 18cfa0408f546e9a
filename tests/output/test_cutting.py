"""The cutting files, read by ezdxf and svgelements."""

from dataclasses import replace

import ezdxf
import numpy as np
import pytest
import shapely
import svgelements

import kshd_cad
from kshd_cad.checks.cutting import deviation
from kshd_cad.geometry.arcs import Contour
from kshd_cad.geometry.outlines import circle, rectangle, rounded
from kshd_cad.geometry.shape import Prism, Shape, cylinder, turned
from kshd_cad.mechanics.materials import STEEL
from kshd_cad.model.blank import Blank, is_cut_from_plate
from kshd_cad.model.part import Part
from kshd_cad.pipeline.cutting import cut, paths
from tests.support import contents, exported, failed, free_turns, model_of, part_named, section

KERF = 0.3
PAIR = {
    "format": 1,
    "kind": "gear-pair",
    "law": {"driven_angle": "t - 0.08*sin(2*t)"},
    "gears": {"driver_teeth": 24, "module": 2, "backlash": 0.2, "stand": False},
    "driver": {"bore": 10, "bore_shape": "keyed"},
}


def dxf_rings(path):
    document = ezdxf.readfile(path)
    assert document.units == ezdxf.units.MM and not document.audit().has_errors
    rings = []
    for polyline in document.modelspace():
        assert polyline.dxftype() == "LWPOLYLINE" and polyline.closed
        points = []
        for piece, (x, y, bulge) in zip(polyline.virtual_entities(), polyline.get_points("xyb"), strict=True):
            along = [point.xyz[:2] for point in piece.flattening(1e-4)] if bulge else [(x, y), None]
            points += (along[::-1] if bulge < 0 else along)[:-1]
        rings.append(shapely.LinearRing(points))
    return rings


def region(rings):
    return shapely.Polygon(rings[-1], rings[:-1])


def apart(first, second):
    """The most by which two boundaries stray from each other, both ways."""

    def one_way(ours, theirs):
        corners = [shapely.get_coordinates(ring) for ring in shapely.get_rings(theirs)]
        chords = shapely.linestrings(np.concatenate([np.stack([each[:-1], each[1:]], axis=1) for each in corners]))
        points = shapely.points(shapely.get_coordinates(ours.segmentize(0.5)))
        return shapely.STRtree(chords).query_nearest(points, return_distance=True)[1].max()

    return max(one_way(first, second), one_way(second, first))


def part(*added, removed=(), **details):
    return Part("plate", Shape(added, tuple(removed)), "", STEEL, "#000000", **details)


@pytest.fixture(scope="module")
def analysed(tmp_path_factory):
    result = kshd_cad.analyze(PAIR, tmp_path_factory.mktemp("cut"))
    assert not failed(result) and "cut_path_deviation" in [check["name"] for check in result.checks]
    return result.folder


def test_a_gear_s_paths_follow_its_step_file_with_few_segments(analysed, tmp_path):
    true = section(exported(part_named(model_of(PAIR), "driver"), tmp_path), 3)
    bore, teeth = rings = dxf_rings(analysed / "cut/driver.dxf")
    assert apart(region(rings), true) < 0.005
    assert teeth.is_ccw and not bore.is_ccw
    counts = [len(each) for each in ezdxf.readfile(analysed / "cut/driver.dxf").modelspace()]
    assert counts[0] <= 5 and counts[1] <= 16 * 24


def test_the_svg_holds_the_same_paths_in_millimetres(analysed):
    drawing = svgelements.SVG.parse(analysed / "cut/driver.svg", ppi=25.4, reify=False)
    assert drawing.width == pytest.approx(drawing.viewbox.width, rel=1e-5)
    found = [each for each in drawing.elements() if isinstance(each, svgelements.Path)]
    for path, ring in zip(found, dxf_rings(analysed / "cut/driver.dxf"), strict=True):
        move, *pieces, close = path
        assert isinstance(move, svgelements.Move) and isinstance(close, svgelements.Close)
        assert all(isinstance(piece, svgelements.Line | svgelements.Arc) for piece in pieces)
        points = [(point.x, -point.y) for piece in pieces for point in map(piece.point, (0.3, 0.5, 1))]
        assert shapely.distance(ring, shapely.points(points)).max() < 2e-4


@pytest.mark.parametrize("kerf", [0, KERF])
def test_teeth_that_are_cut_by_the_files_roll(kerf, analysed, tmp_path):
    folder = kshd_cad.analyze(PAIR, tmp_path, overrides={"print.kerf": kerf}).folder if kerf else analysed
    gears = []
    for name in ("driver", "driven"):
        path = dxf_rings(folder / f"cut/{name}.dxf")[-1]
        gears.append(shapely.Polygon(path).buffer(-kerf / 2, quad_segs=32).segmentize(0.03))
    distance = model_of(PAIR).figures["center_distance_mm"]
    angles = np.linspace(0, 2 * np.pi, 61, endpoint=False)
    ratios = 1 - 0.16 * np.cos(2 * angles)
    radii = distance / (1 + ratios)
    turns = free_turns(*gears, distance, angles, 0.08 * np.sin(2 * angles) - angles, 0.13 / radii.min())
    assert np.ptp((turns - np.median(turns, axis=0)) * radii[:, None], axis=0).max() < 0.010
    np.testing.assert_allclose(turns.sum(axis=1) * radii.min(), 0.2, rtol=0.1)


def test_lines_and_arcs_stay_exact_and_move_by_half_the_kerf(tmp_path):
    plate = Prism(rounded([30 - 20j, 30 + 20j, -30 + 20j, -30 - 20j], 5), 0, 6, (rectangle(8, 6, -15),))
    counterbored, blind = turned((5, -1), (5, 3), (9, 3), (9, 7), center=15), cylinder(6, 2, 7)
    files, (check, *warnings) = cut([part(plate, removed=[counterbored, blind])], KERF, ["dxf"])
    assert check.passed and not warnings and list(files) == ["cut/plate.dxf"]
    (tmp_path / "plate.dxf").write_text(files["cut/plate.dxf"])
    hole, window, outside = (
        list(each.virtual_entities()) for each in ezdxf.readfile(tmp_path / "plate.dxf").modelspace()
    )
    assert [arc.dxf.radius for arc in hole] == pytest.approx([2.35] * 2, abs=5e-4)
    assert sorted(line.dxf.start.distance(line.dxf.end) for line in window) == pytest.approx([5.7, 5.7, 7.7, 7.7])
    assert len(outside) == 8
    assert [each.dxf.radius for each in outside if each.dxftype() == "ARC"] == pytest.approx([5.15] * 4, abs=2e-3)


@pytest.mark.parametrize("hole", [circle(0.45), rectangle(0.45, 0.45), rectangle(10, 0.45, 10)])
def test_a_kerf_that_does_not_fit_a_hole_or_a_slot_is_a_warning(hole):
    plate = part(Prism(rectangle(20, 20), 0, 2), removed=[Prism(hole, -1, 3)])
    _, (check, (warning,)) = cut([plate], 1, ["svg"])
    assert check.passed and "print.kerf = 0.4 or less" in warning
    assert [each.name for each in cut([plate], 0.4, ["svg"]).findings] == [check.name]


def test_a_kerf_that_does_not_fit_the_roots_is_a_warning(tmp_path):
    result = kshd_cad.analyze(PAIR, tmp_path, overrides={"print.kerf": 2.0})
    assert not failed(result) and sum("does not fit into a root" in each for each in result.warnings) == 2


def test_the_check_sees_a_wrong_path():
    blank = Blank(Shape((Prism(rectangle(20, 20), 0, 2, (circle(5),)),)))
    hole, outside = right = paths(blank, KERF)
    shifted = [Contour(hole.corners + 0.006, hole.bulges), outside]
    flattened = [Contour(hole.corners, hole.bulges * 0.99), outside]
    assert deviation([right, right], blank, KERF) < 0.001
    for wrong in (shifted, flattened, [outside], paths(blank, 0)):
        assert deviation([wrong], blank, KERF) > 0.005
        assert deviation([right, wrong], blank, KERF) > 0.005


def test_only_what_can_be_cut_from_plate_has_a_file(tmp_path):
    assert is_cut_from_plate(part(cylinder(20, 0, 3)))
    assert not is_cut_from_plate(part(cylinder(20, 0, 30)))
    assert not is_cut_from_plate(part(cylinder(60, 0, 3), cylinder(10, 0, 20)))
    assert is_cut_from_plate(part(cylinder(200, 0, 3), cylinder(10, 0, 20), source="machined"))
    assert not is_cut_from_plate(part(cylinder(20, 0, 3), source="bought"))
    gear = part_named(model_of(PAIR), "driver")
    for diameter, is_cut in ((20, True), (50, False)):  # the wider shaft stands over the teeth
        shape = Shape((*gear.shape.added, cylinder(diameter, -30, 0)))
        assert is_cut_from_plate(replace(gear, shape=shape)) == is_cut
    helical = {"law.driven_angle": "t", "gears.teeth": "helical"}
    files = contents(kshd_cad.analyze(PAIR, tmp_path, overrides=helical).folder)
    assert "dxf/driver_pitch_curve.dxf" in files and not [name for name in files if name.startswith("cut/")]
