"""What is said of the drive pair's finite elements. Import it only for that, as it is slow to load."""

from __future__ import annotations

from kshd_cad.gears.choosing import GREASED_FRICTION
from kshd_cad.gears.pair import GearPair
from kshd_cad.gears.stress.rating import Rating
from kshd_cad.model.findings import Report
from kshd_cad.reporting.gear_rating import places_of, report_rating
from kshd_cad.reporting.safety import report_safety


def report_drive_rating(pair: GearPair, rating: Rating) -> Report:
    """The rating's figures, table and pictures. The efficiency is that of greased flanks."""
    yield from report_rating(pair, rating, ("drive_pinion", "carrier_wheel"), GREASED_FRICTION)


def report_bare_drive(pair: GearPair, rating: Rating, wanted: float | None) -> Report:
    """The same for a drive without its walker, with the verdict against the `wanted` safety factor."""
    yield from report_drive_rating(pair, rating)
    advice = "Use a stronger print.material, or a larger drive.face_width."
    yield from report_safety(places_of(rating, advice), (), wanted)
