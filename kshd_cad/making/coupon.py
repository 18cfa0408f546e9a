"""A small print that tries the design's fits before the kit is printed."""

from kshd_cad.geometry.outlines import circle, rounded
from kshd_cad.geometry.shape import Prism, cylinder, turned
from kshd_cad.making import bought
from kshd_cad.making.allowances import LEAD_IN, OVERCUT
from kshd_cad.making.kit import SMALL, Kit
from kshd_cad.making.shaft import Shaft
from kshd_cad.making.standards import BEARINGS, Bearing, Thread

_LEAST_PEGGED = BEARINGS["608"]  # stands in for a bearing whose peg would be too thin to print
_SEAT_WALLS = 5  # across a ring that is only a seat


def add_fit_tests(kit: Kit, bearing: Bearing, thread: Thread) -> None:
    """The coupon for this hardware. A bearing that is too small for a peg gets only a seat, beside a larger coupon."""
    process = kit.process
    if (shaft := process.shaft(bearing, thread)).has_wall:
        _add_coupon(kit, shaft)
        return
    if (larger := process.shaft(_LEAST_PEGGED, thread)).has_wall:
        _add_coupon(kit, larger)
    seat = shaft.seat.diameter
    ring = Prism(circle(seat + _SEAT_WALLS * process.wall), 0, bearing.width, (circle(seat),))
    part = kit.part("fit_seat", f"Fit test: seat for this kit's {bearing.name}", SMALL, [ring])
    kit.would_press(part, bought.bearing(bearing))


def _add_coupon(kit: Kit, shaft: Shaft) -> None:
    """A plate with a seat, a socket, a bush and a nut pocket, and a peg to try in them and in the bearing.

    The plate's walls are as thin as the kit's thinnest, so that they would split first.
    """
    process, bearing, nut = kit.process, shaft.bearing, shaft.thread.nut_of()
    socket, bush = process.pressed(shaft.diameter, made_mate=True), process.sliding(shaft.diameter)
    sizes, margin = [process.pressed(bearing.outside), socket, bush, 2.2 * nut.radius], process.wall + LEAD_IN / 2 + 0.1
    centers = [sum(sizes[:k]) + k * margin + sizes[k] / 2 for k in range(len(sizes))]
    left, right, half = -margin, centers[-1] + sizes[-1] / 2 + margin, sizes[0] / 2 + margin
    outline = rounded([right - 1j * half, right + 1j * half, left + 1j * half, left - 1j * half], margin)
    height = bearing.width + margin
    removed = [
        shaft.seat.pocket(margin, height, centers[0]),
        turned((socket, -OVERCUT), *process.mouth(socket, height, 1), center=centers[1]),
        cylinder(bush, -OVERCUT, height + OVERCUT, centers[2]),
        process.nut_pocket(nut, margin, height, centers[3]),
    ]
    plate = Prism(outline, 0, height, (process.screw_hole(shaft.thread, centers[3]),))
    description = (
        f"Fit test. A {bearing.designation} must need a firm push into the large ribbed seat, and then neither rock "
        f"nor drag; the wall must not crack or whiten. An {shaft.thread.name} nut must go into its pocket by hand"
    )
    coupon = kit.part("fit_coupon", description, SMALL, [plate], removed)
    length = bearing.width + height + 2 * LEAD_IN
    rod = turned((shaft.diameter, 0), (shaft.diameter, length - LEAD_IN), (shaft.diameter - LEAD_IN / 2, length))
    description = (
        "Fit test. Its ribbed end must press into that bearing, and its plain end into the small ribbed hole, both "
        "without play. The plain end must turn freely in the plain hole"
    )
    peg = kit.part("fit_peg", description, SMALL, [rod], [cylinder(shaft.hole, -OVERCUT, length + OVERCUT)])
    kit.would_press(coupon, bought.bearing(bearing), centers[0], margin)
    kit.would_press(coupon, peg, centers[1])
    kit.would_press(peg, bought.bearing(bearing))
