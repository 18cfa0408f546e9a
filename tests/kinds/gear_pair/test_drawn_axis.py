"""The holes in a drawing mark the axis."""

import numpy as np
import pytest
import shapely

from kshd_cad.gears.silhouette.bore import marked_axis
from tests.support import model_of

RIM = '<path d="M 10,40 C 10,10 50,5 70,20 C 95,38 90,62 65,70 C 40,78 10,70 10,40 Z"/>'


def model(tmp_path, x, **law):
    path = tmp_path / "a.svg"
    lines = f'<g fill="none" stroke="black" stroke-width="0.2">{RIM}<circle cx="{x}" cy="42" r="2"/></g>'
    path.write_text(f'<svg width="100mm" height="85mm" viewBox="0 0 100 85">{lines}</svg>')
    return model_of({"kind": "gear-pair", "law": {"outline": path} | law, "gears": {"driver_teeth": 30}})


def left_edge(found):
    return found.tables["driver_pitch_curve"]["x_mm"].min()


def test_a_single_hole_is_the_axis_unless_one_is_given(tmp_path):
    found = model(tmp_path, 38)
    assert left_edge(found) == pytest.approx(10 - 38, abs=0.05)
    assert any("at the drawn hole, [38, 42]" in note for note in found.notes)
    found = model(tmp_path, 38, axis=[45, 40])
    assert left_edge(found) == pytest.approx(10 - 45, abs=0.05)
    assert "Left out of the drawing: holes." in found.notes


def test_a_hole_at_the_rim_is_passed_over_with_a_warning(tmp_path):
    found = model(tmp_path, 13)
    assert found.figures["outline_likeness"] > 0.99
    assert any("can turn about its hole at [13, 42]" in warning for warning in found.warnings)


def disc(center, radius):
    return shapely.Point(center.real, center.imag).buffer(radius, quad_segs=40)


def bolts(count, radius):
    return [disc(5 + 15 * np.exp(2j * np.pi * n / count + 0.3j), radius) for n in range(count)]


@pytest.mark.parametrize(
    ("holes", "axis"),
    [
        ([disc(5, 4) | shapely.box(5, -1.5, 10.4, 1.5)], 5),  # a keyway
        ([disc(5, 4) - shapely.box(8, -4, 10, 4)], 5),  # a flat
        ([shapely.box(2, -3, 8, 3)], 5),
        ([disc(5, 4), *bolts(4, 1.5)], 5),
        ([*bolts(5, 6), disc(5, 3)], 5),  # lightening holes, larger than the bore
        ([*bolts(2, 6), disc(5, 3)], 5),
        ([*bolts(2, 3), disc(5, 3)], 5),
        (bolts(3, 2), 5),
        ([disc(5, 4), disc(20j, 2)], 5),  # a crank pin
        ([shapely.box(-20, -9, -5, 9), disc(5, 4)], 5),  # a window
        ([disc(-9 + 9j, 3), disc(9 + 9j, 3)], None),  # eyes
        ([disc(20j, 6), disc(5, 3)], None),
        ([], None),
    ],
)
def test_the_bore_among_holes(holes, axis):
    assert marked_axis(holes, 0j) == pytest.approx(axis, abs=0.02)
