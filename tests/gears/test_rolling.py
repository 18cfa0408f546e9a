"""Each rolling check against the smallest and least convenient fault that it must catch."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from shapely import affinity

from kshd_cad.gears import gaps
from kshd_cad.gears.checks import pair_checks
from kshd_cad.gears.closure import Source, closed_law
from kshd_cad.gears.errors import MeshFault
from kshd_cad.gears.form import ToothForm
from kshd_cad.gears.pair import cut_pair, round_pair
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.geometry.plane import Edge, Outline, arc_between, closed, line, xy
from tests.support import free_turns, model_of, polygon

FORM = ToothForm(np.radians(20))


def failing(pair):
    return {MeshFault(check.name.strip("_")) for check in pair_checks("", pair) if not check.passed}


@pytest.fixture(scope="module")
def pair():
    return round_pair(20, 40, 2, FORM, 0.2)


def nearest(outline, role, point):
    """The number of the edge of this role that is nearest to a point."""
    numbers = [number for number, edge in enumerate(outline.edges) if edge.role == role]
    return min(numbers, key=lambda number: abs(outline.edges[number].middle - point))


def with_edges(outline, changes):
    """An outline with some edges replaced by lists of others, and lines across any gaps that this leaves."""
    return closed(new for number, edge in enumerate(outline.edges) for new in changes.get(number, [edge]))


def with_flank_turned(outline, point, millimetres):
    """One flank is turned into its gap by this arc, or into its tooth if that is negative."""
    number = nearest(outline, "flank", point)
    flank = outline.edges[number]
    toward_gap = np.sign(abs(flank.start) - abs(flank.end))
    return with_edges(outline, {number: [flank.moved(np.exp(1j * toward_gap * millimetres / abs(point)))]})


@pytest.mark.parametrize("module", [0.3, 2, 8])
@pytest.mark.parametrize(("teeth", "angle"), [((8, 12), 25), ((14, 30), 20), ((20, 40), 20)])
def test_exact_involutes_show_no_more_error_than_the_resolution(teeth, angle, module):
    rolled = round_pair(*teeth, module, ToothForm(np.radians(angle)), 0.1 * module).rolled
    assert rolled.resolution / 10 < rolled.transmission_error < rolled.resolution
    assert np.abs(rolled.play - 0.1 * module).max() < 2 * rolled.resolution


@pytest.mark.parametrize(("gear", "point"), [("driver", -20), ("driven", 40j)])
def test_one_proud_flank_far_from_the_first_tooth_is_found(pair, gear, point):
    def proud(millimetres):
        return replace(pair, **{gear: with_flank_turned(getattr(pair, gear), point, millimetres)})

    assert failing(proud(0.0105)) == {MeshFault.TRANSMISSION_ERROR}
    assert proud(0.0095).rolled.transmission_error == pytest.approx(0.0095, abs=pair.rolled.resolution)


def test_an_overlap_of_little_more_than_a_micrometre_on_one_tooth_is_found():
    tight = round_pair(20, 40, 2, FORM, 0)
    assert not failing(tight)
    assert failing(replace(tight, driven=with_flank_turned(tight.driven, 40, 0.0013))) == {MeshFault.OVERLAP}


@pytest.mark.parametrize(("gear", "radius"), [("driver", 20), ("driven", 40), ("driven", 40.03), ("driven", 40.07)])
def test_a_spike_narrower_than_the_samples_is_found_where_the_flanks_do_not_slide(pair, gear, radius):
    outline = getattr(pair, gear)
    number = nearest(outline, "flank", radius)
    flank = outline.edges[number].resampled(400)
    apex = np.abs(np.abs(flank.points) - radius).argmin()
    points = flank.points.copy()
    points[apex] -= 0.0105j * flank.tangents[apex]
    nodes = np.unique([*range(0, 401, 40), apex - 1, apex, apex + 1])
    spiked = with_edges(outline, {number: [Edge(points[nodes], flank.tangents[nodes], role="flank")]})
    assert failing(replace(pair, **{gear: spiked})) == {MeshFault.TRANSMISSION_ERROR}


def test_tips_that_brush_between_two_poses_are_found():
    ring = round_pair(20, 27, 2, replace(FORM, addendum=(0.88, 0.88)), 0.2, internal=True)
    assert failing(ring) == {MeshFault.TRANSMISSION_ERROR}
    # Bisection on polygons sees half of it at the poses, and all of it between them.
    hole, worst = polygon(ring.driven), ring.rolled.free_turn[:, 0].argmin()
    body = shapely.Polygon(hole.envelope.buffer(5).exterior, [hole.exterior])
    angles = (worst + np.linspace(-1, 1, 33)) / 32 * 2 * np.pi / 20
    turns = free_turns(polygon(ring.driver), body, 7, angles, angles * 20 / 27, reach=0.005)
    errors = 0.1 - 27 * turns[:, 0]
    assert errors[::16].max() < 0.007
    assert errors.max() == pytest.approx(ring.rolled.transmission_error, abs=1e-3)


def test_tips_that_foul_inside_a_tight_ring_are_found():
    assert MeshFault.OVERLAP in failing(round_pair(20, 23, 2, FORM, 0.2, internal=True))


def test_a_tip_in_the_root_counts_as_overlap(pair):
    proud = [
        arc_between(edge.start, edge.end, 3.1, "tip") if edge.role == "tip" else edge for edge in pair.driver.edges
    ]
    assert replace(pair, driver=Outline(tuple(proud))).rolled.overlap > 0.1


def test_teeth_for_another_pressure_angle_are_found(pair):
    other = round_pair(20, 40, 2, ToothForm(np.radians(21)), 0.2)
    assert MeshFault.TRANSMISSION_ERROR in failing(replace(pair, driver=other.driver))


@pytest.mark.parametrize("share", [0.895, 1.105])
def test_play_just_outside_its_tenth_is_found(pair, share):
    assert failing(replace(pair, backlash=0.2 / share)) == {MeshFault.PLAY_ERROR}


@pytest.mark.parametrize("driver_teeth", [8, 16])
def test_gears_that_never_touch_have_no_figures_that_pass(pair, driver_teeth):
    apart = replace(pair, driver=round_pair(driver_teeth, 40, 2, FORM, 0.2).driver)
    assert apart.rolled.transmission_error == apart.rolled.play.min() == np.inf
    assert failing(apart) == {MeshFault.TRANSMISSION_ERROR, MeshFault.PLAY_ERROR, MeshFault.CONTACT_RATIO}


@pytest.mark.parametrize(
    ("teeth", "addendum", "expected"),
    [
        ((20, 40), 0.54, 0.95),
        ((20, 40), 0.56, 0.98),
        ((20, 40), 0.58, 1.01),
        ((150, 200), 0.5, 0.97),
        ((20, 40), 0.5705, 0.998),
        ((20, 40), 0.573, 1.002),
    ],
)
def test_a_contact_ratio_just_under_1_is_found_though_it_costs_under_a_micrometre(teeth, addendum, expected):
    stubs = round_pair(*teeth, 2, replace(FORM, addendum=(addendum, addendum)), 0.2)
    path = sum(np.sqrt((r + 2 * addendum) ** 2 - (r * np.cos(FORM.pressure_angle)) ** 2) for r in teeth)
    ratio = (path - sum(teeth) * np.sin(FORM.pressure_angle)) / (2 * np.pi * np.cos(FORM.pressure_angle))
    assert ratio == pytest.approx(expected, abs=0.005)
    assert stubs.rolled.contact_ratios.min() == pytest.approx(ratio, abs=0.001)
    assert failing(stubs) == ({MeshFault.CONTACT_RATIO} if expected < 1 else set())


@pytest.mark.parametrize(("amplitude", "teeth", "module"), [(0.3, 40, 2), (0.25, 24, 2), (0.25, 24, 20)])
def test_the_contact_ratio_at_a_sharp_bend_is_that_of_the_closed_form(monkeypatch, amplitude, teeth, module):
    # The engine knows the arcs between which each flank works, which the check must find from the outlines alone.
    worked, pieces = [], gaps._pieces

    def recording(sides, top_rises):
        owners, drops, roles = found = pieces(sides, top_rises)
        owners, drops = (values[np.equal(roles, "flank")] for values in (owners, drops))
        assert (owners == sides.numbers).all()
        worked.append(np.sort(sides.flanks.rolls(owners[:, None], -drops)))
        return found

    monkeypatch.setattr(gaps, "_pieces", recording)
    law, count = closed_law(Source(lambda t: t - amplitude * np.sin(2 * t), False), teeth, None, False)
    curves = PitchCurves(law, module / PitchCurves(law, 1, count).module, count)
    bent = cut_pair(curves, ToothForm(np.radians(25), balance=2), 0.2)
    driver, driven = worked[0], np.vstack([worked[1][-1] - curves.length, worked[1][:-1]])
    periods = curves.length * np.arange(-1, 3)[:, None, None]
    starts, ends = np.maximum(driver, driven)[:, 0] + periods, np.minimum(driver, driven)[:, 1] + periods
    windows = np.linspace(0, curves.length, 2000)[:, None]
    shares = (np.minimum(ends, windows + curves.pitch) - np.maximum(starts, windows)).clip(0).sum(axis=0) / curves.pitch
    exact = min(shares[:, side::2].sum(axis=1).min() for side in (0, 1))
    assert bent.rolled.contact_ratios.min() == pytest.approx(exact, abs=0.003)
    assert failing(bent) == ({MeshFault.CONTACT_RATIO} if amplitude == 0.3 else set())


def test_round_gears_lock_at_the_friction_that_the_driven_tip_s_pressure_angle_gives(pair):
    base = 40 * np.cos(FORM.pressure_angle)
    assert pair.rolled.jamming_friction.min() == pytest.approx(base / np.sqrt(42**2 - base**2), rel=0.02)


def test_a_stretch_rolls_as_it_does_in_the_whole():
    law, teeth = closed_law(Source(lambda t: 1 + 0.1 * np.cos(t), True), 20, None, False)
    whole = cut_pair(PitchCurves(law, 40, teeth), FORM, 0.2)
    stretch = whole.rolled_near(296)
    assert stretch.free_turn == pytest.approx(whole.rolled.free_turn[200:392], abs=1e-6)
    assert stretch.contact_ratios[16:-17] == pytest.approx(whole.rolled.contact_ratios[216:375], abs=0.005)
    assert stretch.contact_ratios.min() == stretch.contact_ratios[15:-17].min()


def test_one_short_tooth_lowers_the_contact_ratio(pair):
    number = nearest(pair.driven, "tip", 42)
    rising, falling = (pair.driven.edges[number + k].resampled(40) for k in (-1, 1))
    stumps = [
        Edge(edge.points[kept], edge.tangents[kept], role="flank")
        for edge in (rising, falling)
        if (kept := np.abs(edge.points) < 39.6).any()
    ]
    changes = {number - 1: stumps[:1], number: [line(stumps[0].end, stumps[1].start, "tip")], number + 1: stumps[1:]}
    assert replace(pair, driven=with_edges(pair.driven, changes)).rolled.contact_ratios.min() < 1.2


def test_one_corner_of_one_tip_too_near_the_root_is_found(pair):
    number = nearest(pair.driver, "tip", -22)
    tip = pair.driver.edges[number]
    corner = (0.8 * tip.start + 0.2 * tip.end) * 22.33 / 22
    peak = [line(tip.start, corner, "tip"), line(corner, tip.end, "tip")]
    faulty = replace(pair, driver=with_edges(pair.driver, {number: peak}))
    assert 60 - 37.5 - abs(corner) <= faulty.tip_clearance < 0.2
    assert failing(faulty) == {MeshFault.TIP_CLEARANCE}


def test_the_tip_clearance_of_oval_gears_agrees_with_shapely():
    law, teeth = closed_law(Source(lambda t: 1 + 0.4 * np.cos(2 * t), True), 16, None, False)
    oval = cut_pair(PitchCurves(law, 32, teeth), ToothForm(np.radians(25), balance=2), 0.2)

    def lines(outline, role):
        return shapely.MultiLineString([xy(edge.resampled(12).points) for edge in outline.edges if edge.role == role])

    least = np.inf
    for ours, theirs in (("tip", "root"), ("root", "tip")):
        moving, fixed = lines(oval.driver, ours), lines(oval.driven, theirs)
        for driver_angle, driven_angle in zip(oval.poses.driver_angle, oval.poses.driven_angle, strict=True):
            placed = affinity.translate(affinity.rotate(moving, driver_angle, (0, 0), use_radians=True), -32)
            least = min(least, affinity.rotate(placed, -driven_angle, (0, 0), use_radians=True).distance(fixed))
    assert oval.tip_clearance == pytest.approx(least, abs=2e-3)


def test_one_tip_that_is_thin_pointed_or_slanted_is_found(pair):
    number = nearest(pair.driver, "tip", -22)
    tip = pair.driver.edges[number]

    def thinnest(*edges):
        return replace(pair, driver=with_edges(pair.driver, {number: edges})).thinnest_tip

    left, right = -22.1 + 0.195j, -22.1 - 0.195j
    assert thinnest(line(left, right, "tip")) == pytest.approx(0.39)
    assert thinnest(line(tip.start, -22.1, "flank"), line(-22.1, tip.end, "flank")) == 0
    # A chisel edge on a blade 0.39 mm thick is 0.49 mm long.
    blade = [
        line(left + 0.1, left, "flank"),
        line(left, right - 0.3, "tip"),
        line(right - 0.3, right + 0.1, "flank"),
    ]
    assert thinnest(*blade) == pytest.approx(0.39)
    assert MeshFault.THINNEST_TIP in failing(replace(pair, driver=with_edges(pair.driver, {number: blade})))


@pytest.mark.parametrize(
    ("law", "gears", "expected"),
    [
        ({"preset": "round"}, {"pressure_angle": 38, "driven_teeth": 52, "internal": True}, 1.0012),
        ({"driven_angle": "t-0.511*sin(t)", "sweep": 90}, {"pressure_angle": 38}, 1.0083),
        ({"driven_angle": "t-0.606*sin(t)"}, {"driver_teeth": 10, "module": 0.5}, 1),
    ],
    ids=["ring", "sector", "one pair works alone for over a pitch"],
)
def test_a_pair_that_only_just_stays_in_contact_passes(law, gears, expected):
    # The ratios are from the arcs at which the normals of each flank's ends meet its pitch curve.
    model = model_of({"kind": "gear-pair", "law": law, "gears": {"driver_teeth": 12} | gears})
    assert model.figures["lowest_contact_ratio"] == pytest.approx(expected, abs=0.001)
