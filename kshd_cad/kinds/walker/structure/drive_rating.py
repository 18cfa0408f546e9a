"""The walker's drive pair, rated by finite elements under the torque that walking takes.

Import it only for that, as it is slow to load.
"""

from __future__ import annotations

from kshd_cad._errors import DesignError
from kshd_cad.gears.choosing import GREASED_FRICTION
from kshd_cad.gears.pair import GearPair
from kshd_cad.gears.stress.rating import Rating, rate
from kshd_cad.geometry.plane import TURN, Array
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.linkage import Sole
from kshd_cad.kinds.walker.kinematics.sole import sole_of
from kshd_cad.kinds.walker.parts.stack import face_width
from kshd_cad.kinds.walker.structure.loads import PULL_SHARE, given_loads
from kshd_cad.kinds.walker.structure.statics import Loads, hub_torque
from kshd_cad.model.findings import Model
from kshd_cad.model.part import Part
from kshd_cad.reporting.gear_rating import body_of, places_of, report_rating
from kshd_cad.reporting.safety import report_safety


def rate_drive(
    pair: GearPair, pinion: Part, wheel: Part, width: float, sole: Sole, loads: Loads, fineness: float = 1.0
) -> Rating:
    """The rating of both finished gears, whose teeth are `width` mm wide. Every hole in them holds them."""
    law = pair.curves.law

    def torque(pinion_angles: Array) -> Array:
        within_step = (pinion_angles + TURN / 2) % TURN - TURN / 2
        return hub_torque(sole, loads, law.driven_angle(within_step)) * law.speed_ratio(within_step)

    bodies = body_of(pinion, pair.driver, width, is_bolted=True), body_of(wheel, pair.driven, width, is_bolted=True)
    return rate(pair, bodies, torque, fineness)


def rate_bare_drive(design: Design, pair: GearPair, pinion: Part, wheel: Part) -> Rating:
    """The rating of a drive without its walker, whose legs then weigh nothing."""
    ground = design.loads.ground_reaction
    if ground is None:
        raise DesignError("loads.ground_reaction", "is needed to rate a drive alone, which has no walker to weigh")
    weightless = {"drawbar_pull": PULL_SHARE * ground, "leg_weight": 0.0, "shoe_weight": 0.0, "shoe_center": 0.0}
    loads = Loads(**weightless | given_loads(design))
    if not loads.drawbar_pull and not loads.rolling_resistance:
        raise DesignError("loads.drawbar_pull", "is 0, as is the rolling resistance, which leaves no torque to rate")
    return rate_drive(pair, pinion, wheel, face_width(design), sole_of(design), loads)


def describe_drive_alone(model: Model, design: Design, pair: GearPair) -> None:  # OLD
    rating = rate_bare_drive(design, pair, *model.assembly.parts)
    model.add(report_rating(pair, rating, ("drive_pinion", "carrier_wheel"), GREASED_FRICTION))
    advice = "Use a stronger print.material, or a larger drive.face_width."
    model.add(report_safety(places_of(rating, advice), (), design.loads.safety_factor))
