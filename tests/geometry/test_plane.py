import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from kshd_cad._errors import FitError
from kshd_cad.geometry.outlines import bar, circle, d_section, hexagon, rectangle, rounded
from kshd_cad.geometry.packing import MARGIN, best_fit, pack
from kshd_cad.geometry.plane import Outline, fit, xy


@pytest.mark.parametrize(
    ("outline", "area"),
    [
        (circle(10, 3 + 4j), 25 * np.pi),
        (hexagon(8), 32 * np.sqrt(3)),
        (bar(0, 10 + 10j, 4), 4 * np.sqrt(200) + 4 * np.pi),
        (d_section(10, 5), 12.5 * np.pi),
        (rounded([0, 10, 10 + 6j, 6j], 2), 60 - (4 - np.pi) * 4),
        (rectangle(10, 6).inset(1), 32),
    ],
)
def test_areas(outline, area):
    assert outline.area == pytest.approx(area, rel=1e-6)


def ellipse(angles):
    ways = -30 * np.sin(angles) + 8j * np.cos(angles)
    return 30 * np.cos(angles) + 8j * np.sin(angles), ways / np.abs(ways)


@pytest.mark.parametrize("tolerance", [1e-2, 1e-4])
def test_a_fit_and_its_polyline_keep_their_tolerances(tolerance):
    outline = Outline(
        (fit(ellipse, 0, np.pi, tolerance=tolerance), fit(ellipse, np.pi, 2 * np.pi, tolerance=tolerance))
    )
    truth = shapely.points(xy(ellipse(np.linspace(0, 2 * np.pi, 999))[0]))
    assert shapely.distance(shapely.LinearRing(xy(outline.polyline(tolerance))), truth).max() < 2.5 * tolerance


@pytest.mark.parametrize(
    "fault",
    [
        lambda angles: 1e-3j * (angles > 1.234),
        lambda angles: np.where(np.abs(angles - 1.234) < 0.05, np.nan, 0),
        lambda angles: 1e-3j * np.sin(12345678.9 * angles),
    ],
    ids=["a step of a micrometre", "not a number", "noise"],
)
def test_a_fit_that_cannot_converge_is_refused(fault):
    with pytest.raises(FitError, match="near x = "):
        fit(lambda angles: (ellipse(angles)[0] + fault(angles), ellipse(angles)[1]), 0, np.pi)


def test_a_fit_follows_a_kink_that_takes_many_halvings():
    def vee(x):
        return x + 1j * np.abs(x - 12.3), (1 + 1j * np.where(x < 12.3, -1, 1)) / np.sqrt(2)

    points = fit(vee, 0, 40, tolerance=5e-5).beziers
    assert np.abs(points.imag - np.abs(points.real - 12.3)).max() < 2e-4


@settings(max_examples=50)
@given(st.lists(st.tuples(st.floats(1, 210), st.floats(1, 210)), min_size=1, max_size=25))
def test_packed_boxes_lie_on_the_bed_and_apart(sizes):
    places = pack([complex(*size) for size in sizes], 220 + 220j)
    boxes = [
        (plate, shapely.box(at.real, at.imag, at.real + w, at.imag + h))
        for (plate, at), (w, h) in zip(places, sizes, strict=True)
    ]
    for index, (plate, box) in enumerate(boxes):
        assert shapely.box(MARGIN, MARGIN, 220 - MARGIN + 1e-9, 220 - MARGIN + 1e-9).covers(box)
        assert all(box.distance(other) > 3.99 for number, other in boxes[:index] if number == plate)


def test_a_long_part_goes_across_the_bed():
    angle, scale = best_fit(rectangle(260, 10).sample(50), 220 + 220j)
    assert scale == pytest.approx(214 * np.sqrt(2) / 270, rel=1e-3)
    assert 0.5 < angle < 1.1
