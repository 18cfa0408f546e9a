"""Which STEP files are read back as valid."""

import re

import cadquery as cq
import pytest

from kshd_cad.solids.reading import read_back
from kshd_cad.solids.step import to_step

BOX = cq.Solid.makeBox(5, 6, 7)


def written(shape):
    return to_step(shape, "sample", "#000000")


@pytest.mark.parametrize("periodic", [False, True])
def test_a_wall_that_is_one_closed_curve_is_valid(periodic):
    points = [(10, 0), (0, 14), (-9, 0), (0, -8), (10, 0)]
    cam = cq.Workplane().spline(points[:-1] if periodic else points, periodic=periodic, makeWire=True).extrude(8).val()
    assert read_back(written(cam)).Volume() == pytest.approx(cam.Volume())


def test_a_solid_with_a_void_is_valid():
    (hollow,) = BOX.cut(cq.Solid.makeBox(1, 2, 3, (1, 1, 1))).Solids()
    assert read_back(written(hollow)).Volume() == pytest.approx(210 - 6)


@pytest.mark.parametrize(
    ("record", "spoilt"),
    [
        pytest.param(rb"(CLOSED_SHELL\('',\()#\d+,", rb"\1", id="a missing face"),
        pytest.param(rb"(ADVANCED_FACE[^;]*)\.T\.", rb"\1.F.", id="a reversed face"),
        pytest.param(rb"\(5\.,6\.,7\.\)", rb"(5.,6.,7.02)", id="a moved corner"),
    ],
)
def test_a_spoilt_record_is_not_repaired(record, spoilt):
    data = written(BOX)
    assert read_back(data).Volume() == pytest.approx(210)
    assert read_back(re.sub(record, spoilt, data, count=1)) is None


def test_an_outline_that_crosses_itself_is_not_valid():
    assert (
        read_back(written(cq.Workplane().polyline([(0, 0), (5, 5), (5, 0), (0, 3)]).close().extrude(2).val())) is None
    )


def test_two_solids_are_not_one_part():
    assert read_back(written(cq.Compound.makeCompound([BOX, BOX.translate((20, 0, 0))]))) is None


def test_no_edge_of_a_round_face_may_run_the_wrong_way():
    data = written(cq.Workplane().rect(10, 8).extrude(3).edges("|Z").fillet(1).faces(">Z").hole(2).val())
    assert read_back(data) is not None
    senses = list(re.finditer(rb"ORIENTED_EDGE\([^;]*\.([TF])\.\);", data))
    assert len(senses) == 54
    for sense in senses:
        flipped = b"F" if sense[1] == b"T" else b"T"
        assert read_back(data[: sense.start(1)] + flipped + data[sense.end(1) :]) is None
