"""Helical gears as catalogues state them, and the data table against gauges that are laid on the teeth."""

import numpy as np
import pytest
import shapely
from scipy.optimize import brentq, minimize_scalar
from scipy.signal import argrelmax

from kshd_cad import DesignError, GearPair
from tests.support import exported, model_of, part_named, section

HANDBOOK = {"module": 3, "pressure_angle": 20, "helix_angle": 30, "driver_teeth": 12, "driven_teeth": 60}
HELICAL = {"teeth": "helical", "plane": "normal", "face_width": 2}


def points_of(shape):
    return shapely.get_coordinates(shape.exterior) @ [1, 1j]


def test_the_handbook_pair_is_exported_at_its_sizes(tmp_path):
    gears = HANDBOOK | HELICAL | {"face_width": 4, "stand": False}
    model = model_of(
        {"kind": "gear-pair", "law": {"preset": "round"}, "gears": gears, "driver": {"profile_shift": 0.09809}}
    )
    assert model.gear_pairs[0].center_distance == pytest.approx(125, abs=0.002)
    assert model.figures["normal_module_mm"] == pytest.approx(3)
    pinion = exported(part_named(model, "driver"), tmp_path)
    low, high = (points_of(section(pinion, height)) for height in (1, 3.5))
    assert (2 * abs(low).max(), 2 * abs(low).min()) == pytest.approx((48.154, 34.658), abs=0.005)

    def phase(points):
        """The angle of the teeth, from the twelfth harmonic of the area that they enclose."""
        middles, sweeps = (points[1:] + points[:-1]) / 2, (points[:-1].conj() * points[1:]).imag
        return np.angle((abs(sweeps) * np.exp(12j * np.angle(middles))).sum()) / 12

    reference_radius = 12 * 3 / np.cos(np.radians(30)) / 2
    assert np.degrees(np.arctan((phase(high) - phase(low)) * reference_radius / 2.5)) == pytest.approx(30, abs=0.01)


def test_the_centres_may_be_given_in_place_of_the_module():
    keys = HANDBOOK | HELICAL | {"module": None, "center_distance": 125}
    data = GearPair(preset="round", driver={"profile_shift": 0.09809}, **keys).driver.data
    assert (data["normal_module_mm"], data["normal_pressure_angle_deg"]) == pytest.approx((3, 20), abs=1e-4)
    assert "cannot be gauged" in data["remark"]


def test_a_helix_angle_in_the_normal_plane_is_not_ignored():
    with pytest.raises(DesignError, match=r"ignore the helix angle.*helical"):
        GearPair(preset="round", plane="normal", **HANDBOOK)


def test_other_gears_take_the_normal_plane_but_have_no_data():
    pair = GearPair(preset="ellipse", eccentricity=0.1, order=2, driver_teeth=18, module=2, **HELICAL)
    assert pair.figures["module_mm"] == pytest.approx(2 / np.cos(np.radians(20)))
    with pytest.raises(DesignError, match="only whole round gears"):
        _ = pair.driver.data


def gauged_span(points, data, twist, is_ring):
    """The distance between the two flanks, along the normal that they share, from the outline and its lead alone."""
    pitch, count = 2 * np.pi / data["teeth"], data["span_teeth"]
    points = points * np.exp(-1j * pitch * ((count - 1) / 2 + is_ring / 2))  # the spanned teeth straddle +X
    inner, outer = abs(points).min(), abs(points).max()
    is_last_flank = abs(np.angle(points) - pitch * (count / 2 - 0.25)) < pitch / 4
    flank = points[is_last_flank & (abs(points) > inner + 0.3) & (abs(points) < outer - 0.1)]
    # A flat anvil touches a helix along a slanting line. Two sections that are turned against each other give it.
    turns, reaches = 4 * abs(twist) + np.array([0, 0.02]), []
    for turn in turns:
        heights = (flank * np.exp(-1j * turn)).imag
        (crest,) = argrelmax(heights)[0]  # there is none if the anvil would rest on an edge
        reaches.append(heights[crest])
    slope, reach = np.polyfit(turns, reaches, 1)
    return 2 * reach / np.hypot(1, twist * slope)


def gauged_pins(points, data, twist, is_ring):
    """The size over two balls, each of which is pushed into its gap until it touches the twisted outline."""
    pitch, radius = 2 * np.pi / data["teeth"], data["pin_diameter_mm"] / 2
    wall = shapely.LineString(np.column_stack([points.real, points.imag]))

    def room(distance):
        def gap(z):
            center = distance * np.exp(1j * (pitch / 2 + twist * z))
            return np.hypot(wall.distance(shapely.Point(center.real, center.imag)), z)

        return minimize_scalar(gap, bounds=(0, radius), options={"xatol": 1e-4}).fun - radius

    outward = -1 if is_ring else 1
    center = brentq(
        room, data["root_diameter_mm"] / 2 + outward * radius, data["tip_diameter_mm"] / 2 + outward * radius
    )
    assert outward * (center - data["tip_diameter_mm"] / 2) + radius > 0
    return center * abs(1 - np.exp(1j * pitch * (data["teeth"] // 2))) + 2 * outward * radius


@pytest.mark.parametrize(
    "keys",
    [
        {"driver_teeth": 20, "driven_teeth": 33, "backlash": 0.3},
        {"driver_teeth": 10, "driven_teeth": 25, "driver": {"profile_shift": 0.6}, "driven": {"profile_shift": 0.1}},
        {"driver_teeth": 18, "driven_teeth": 45, "internal": True, "driven": {"profile_shift": 0.3}},
        {"driver_teeth": 15, "driven_teeth": 24, "helix_angle": -30, "driver": {"profile_shift": 0.4}} | HELICAL,
        {"driver_teeth": 17, "driven_teeth": 40, "helix_angle": 25, "internal": True} | HELICAL,
    ],
    ids=["spur", "shortened", "ring", "helical", "helical ring"],
)
def test_the_table_is_what_gauges_read(keys):
    pair = GearPair(preset="round", module=2, **keys)
    helix = np.radians(keys.get("helix_angle", 0))
    assert any("shortened" in note for note in pair.notes) == (keys["driver_teeth"] == 10)
    for gear, is_ring in ((pair.driver, False), (pair.driven, keys.get("internal", False))):
        data, points = gear.data, gear.outline.points(40_000) @ [1, 1j]
        teeth, radii = data["teeth"], abs(points)
        reference = 2 * teeth / np.cos(helix)
        assert data["reference_diameter_mm"] == pytest.approx(reference)
        transverse = np.arctan(np.tan(np.radians(20)) / np.cos(helix))
        assert data["base_diameter_mm"] == pytest.approx(reference * np.cos(transverse))
        ends = sorted((data["root_diameter_mm"], data["tip_diameter_mm"]), reverse=is_ring)
        assert ends == [data["root_diameter_mm"], data["tip_diameter_mm"]]
        assert sorted(ends) == pytest.approx((2 * radii.min(), 2 * radii.max()), abs=1e-3)
        # Turn the middle of a tooth onto +X.
        points *= np.exp(-1j * np.angle((abs(radii - ends[0] / 2) * (points / radii) ** teeth).sum()) / teeth)
        twist = 2 * np.tan(helix) / reference
        assert data["span_mm"] == pytest.approx(gauged_span(points, data, twist, is_ring), abs=1e-3)
        assert data["over_pins_mm"] == pytest.approx(gauged_pins(points, data, twist, is_ring), abs=1e-3)


def test_shifted_gears_have_the_roots_that_their_cutter_leaves():
    shifts = {"driver": {"profile_shift": 0.6}, "driven": {"profile_shift": 0.36}}
    pair = GearPair(preset="round", module=3, driver_teeth=12, driven_teeth=24, **shifts)
    roots = [gear.data["root_diameter_mm"] for gear in (pair.driver, pair.driven)]
    assert roots == pytest.approx([36 - 6 * (1.25 - 0.6), 72 - 6 * (1.25 - 0.36)], abs=0.002)
