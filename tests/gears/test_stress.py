"""The finite elements against closed forms, and against themselves on a finer mesh."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from kshd_cad.gears.form import ToothForm
from kshd_cad.gears.pair import round_pair
from kshd_cad.gears.stress.body import Body, Layer
from kshd_cad.gears.stress.boundaries import Toothing
from kshd_cad.gears.stress.contacts import find_contacts
from kshd_cad.gears.stress.field import stress_field
from kshd_cad.gears.stress.plate import Plate
from kshd_cad.gears.stress.rating import rate
from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.plane import xy
from kshd_cad.mechanics.materials import STEEL

ANGLE, TORQUE = np.radians(20), 1e4
PAIR = round_pair(20, 30, 2, ToothForm(ANGLE), 0.1)
SOLID = Body(STEEL, 10)


@pytest.fixture(scope="module")
def solid():
    return rate(PAIR, (SOLID, SOLID), TORQUE)


def peaks(rating):
    return [rating.contact_stress, rating.driver.root_stress, rating.driven.root_stress, rating.loss_factor]


def test_the_mesh_has_converged(solid):
    coarse, fine = (peaks(rate(PAIR, (SOLID, SOLID), TORQUE, fineness)) for fineness in (0.5, 2))
    assert peaks(solid) == pytest.approx(fine, rel=0.01)
    assert coarse != fine
    assert coarse == pytest.approx(fine, rel=0.06)


def test_the_mesh_fills_the_part_and_leaves_its_holes():
    body = replace(SOLID, held=(circle(8),), free=(circle(5, 11j),))
    plate = Plate(Toothing(PAIR.driver, 1, 2), body, np.arange(20))
    assert plate.basis.dx.sum() == pytest.approx(PAIR.driver.area - np.pi * (4**2 + 2.5**2), rel=1e-4)


def test_one_tooth_bears_the_whole_torque_at_the_base_circle(solid):
    np.testing.assert_allclose(solid.driver.forces, TORQUE / (20 * np.cos(ANGLE)), rtol=1e-3)
    assert len(solid.driven.forces) == 30
    np.testing.assert_allclose(solid.driven.root_stresses, solid.driven.root_stress)


def test_a_tooth_that_is_touched_at_its_tip_is_softer_and_takes_less_than_half(solid):
    # Flanks slide fastest at their tips, so equal shares would lose the most. This is Ohlendorf's formula for them.
    parts = [
        (np.sqrt((z + 2) ** 2 - (z * np.cos(ANGLE)) ** 2) - z * np.sin(ANGLE)) / (2 * np.pi * np.cos(ANGLE))
        for z in (20, 30)
    ]
    equal_shares = np.pi * (1 / 20 + 1 / 30) * (1 - sum(parts) + parts[0] ** 2 + parts[1] ** 2)
    assert 0.92 < solid.loss_factor / equal_shares < 0.98


def test_the_picture_s_field_peaks_at_the_rated_root_stress(solid):
    stresses = stress_field(solid.driver, solid.worst[0])[2]
    assert stresses.max() == pytest.approx(solid.driver.root_stress, rel=0.04)


def test_a_small_hole_is_stressed_as_kirsch_found():
    place, toothing = -13.0, Toothing(PAIR.driven, 1, 2)
    plain, holed = (
        Plate(toothing, replace(SOLID, held=(circle(10),), free=free), np.array([0]))
        for free in ((), (circle(0.3, place),))
    )
    flank = toothing.below_tip(np.array([2.5]), np.array([0]))
    # The strain that the hole finds there is the slope of a cubic through the nearest nodes.
    nearest = np.argsort(np.abs(plain.points - place))[:20]
    x, y = xy(plain.points[nearest] - place).T
    terms = np.column_stack([x**i * y**j for i in range(4) for j in range(4 - i)])
    moved = plain.respond(flank).displacements.reshape(2, -1)[:, nearest]
    (uy, vy), (ux, vx) = np.linalg.lstsq(terms, moved.T)[0][[1, 4]]
    mean, radius = STEEL.modulus / 2 * np.array([(ux + vy) / 0.7, np.hypot(ux - vy, uy + vx) / 1.3])
    on_bore = len(plain.body_stresses(plain.respond(flank).displacements))  # the hole's probes follow the bore's
    at_hole = holed.body_stresses(holed.respond(flank).displacements)[on_bore:].max()
    assert at_hole == pytest.approx(2 * mean + 4 * radius, rel=0.06)


def test_a_thin_rim_or_a_thin_web_stresses_the_roots_more(solid):
    pocket = Layer(shapely.Point(0, 0).buffer(16.3), -9.5)
    stout, thin, pocketed = (
        rate(PAIR, (replace(SOLID, held=(circle(bore),), layers=layers), SOLID), TORQUE).driver.root_stress
        for bore, layers in ((12, ()), (32, ()), (12, (pocket,)))
    )
    assert stout == pytest.approx(solid.driver.root_stress, rel=0.01)
    assert thin > 1.3 * stout
    assert pocketed > 1.1 * stout


def test_a_ring_s_bolt_holes_show_in_the_teeth_beside_them():
    pair = round_pair(16, 36, 2, ToothForm(ANGLE), 0.1, internal=True)
    bolts = tuple(circle(4, 42.5 * 1j**quarter) for quarter in range(4))
    seated, bolted = (
        rate(pair, (SOLID, replace(SOLID, rim=circle(94), held=held)), TORQUE).driven for held in ((), bolts)
    )
    assert np.ptp(seated.root_stresses) == 0
    assert np.ptp(bolted.root_stresses) > 0.2 * seated.root_stress
    np.testing.assert_allclose(bolted.root_stresses, np.roll(bolted.root_stresses, 9))
    assert bolted.body_stress > 2 * seated.body_stress


def test_a_torque_that_turns_about_loads_the_other_flanks(solid):
    backward = rate(PAIR, (SOLID, SOLID), -TORQUE)
    np.testing.assert_allclose(
        backward.driver.side_stresses.argmax(axis=1), 1 - solid.driver.side_stresses.argmax(axis=1)
    )
    assert peaks(backward) == pytest.approx(peaks(solid), rel=0.015)


def test_contacts_lie_on_the_line_of_action():
    contacts = find_contacts(PAIR)
    np.testing.assert_allclose(contacts.levers, 20 * np.cos(ANGLE), rtol=1e-3)
    on_driver = contacts.on_driver * np.exp(1j * contacts.driver_angles[:, None])
    np.testing.assert_allclose(
        contacts.on_driven * np.exp(1j * contacts.driven_angles[:, None]) + 50, on_driver, atol=1e-9
    )
