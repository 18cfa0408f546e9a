"""Chooses the reducer's hardware, and its sizes in the plane, from the teeth outward.

Sizes are diameters in millimetres, unless they are named otherwise.
"""

from dataclasses import dataclass

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.gears.eccentric.teeth import Teeth
from kshd_cad.geometry.plane import TURN, polar
from kshd_cad.kinds.eccentric_reducer.design import GuideKind
from kshd_cad.making.allowances import END_PLAY, LEAD_IN
from kshd_cad.making.process import Process
from kshd_cad.making.shaft import Shaft
from kshd_cad.making.standards import BEARINGS, NEMA_17, THREADS, pin_bearing
from kshd_cad.model.face import HexDrive

# The output is joined by two screws through the flange, and a socket for a hexagon. The sizes are those of the motor's
# face on the built-in `desktop`, and a test holds them against it.
FLANGE_HOLES = (28.15 + 0j, -28.15 + 0j)
FLANGE_THREAD = THREADS[4]
FLANGE_GRIP = 7.5  # the thickness of the plate that the flange is bolted to
HEX = HexDrive(across_flats=15.0, start=8.9, length=8.0, tail_diameter=14.7, tail_length=9.34)

# A steel key joins the motor's flat to the eccentric, as a printed bore would strip in a jam.
KEY, KEY_LENGTH = 5.0, 10.0  # the side of its square section, and its length
KEY_CENTER = NEMA_17.shaft / 2 - NEMA_17.flat_depth + KEY / 2  # from the axis, as it lies on the motor's flat

_ECCENTRIC_BEARINGS = ("6804", "6805", "6806", "6808", "6810", "6812")
_GUIDE_BEARINGS = ("688", "6800", "6801", "6802", "6803", *_ECCENTRIC_BEARINGS)  # round an extra eccentric
_GUIDE_THREADS = ((25, 3), (70, 4), (np.inf, 5))  # up to this radius of the satellite's roots, this screw
_GUIDE_STEP = 0.5  # to which the radius of the guides' circle is rounded up
_INSET = 0.1  # keeps the boss round a bolt inside the housing's outer face
_LEDGE = 1.0  # of the housing's wall on which the cover lies, where the wall has to be thin
_COLLAR = 2.0  # the least wall of the satellite's collar, which bears the thrust of its crush ribs
_SHALLOWEST_TOOTH = 3  # sliding gaps


class Shafts:
    """What the motor and the flange settle, whatever the teeth."""

    def __init__(self, process: Process) -> None:
        self.process = process
        # The input is bored for the motor's shaft, where other shafts have their screw.
        self.input, self.output = (process.shaft(BEARINGS[name], THREADS[NEMA_17.shaft]) for name in ("6801", "6805"))
        self.least_wheel_root = self.output.shoulder / 2 + 1
        self.wall = max(2.4, process.wall + 0.3)  # round a loaded hole
        self.gap = max(1.0, 2 * process.settings.sliding_gap)  # between moving parts; generous, as printed ones deflect
        self.boss = self.output.seat.diameter + 2 * self.wall  # holds the output's bearings
        self.head_pocket = process.sliding(FLANGE_THREAD.washer().outside)  # in the cover, for the flange's screws
        self.flange_pillar = self.head_pocket + 2 * process.wall - 0.5  # through which those screws run
        counterbore = process.sliding(NEMA_17.screw.washer().outside)
        self.motor_boss_radius = abs(NEMA_17.screws[0]) + counterbore / 2 + self.wall

        bore = max(self.input.seat.diameter, process.pressed(HEX.across_flats) * 2 / np.sqrt(3))
        beside_pocket = abs(FLANGE_HOLES[0]) - (self.head_pocket + process.snug(self.boss)) / 2
        has_walls = min((self.output.diameter - bore) / 2, beside_pocket) >= process.wall
        if not (has_walls and self.input.is_sound and self.input.has_flat and self.output.is_sound):
            reason = "the shafts, which must suit the motor and the flange, have no room for this wall and these gaps"
            raise DesignError("print.min_wall", reason)


@dataclass(eq=False)
class Sizes:
    """All that follows from the teeth. Raises `DesignError` if they leave no room for it.

    A reducer that `is_compact` has its two bolts inside the housing's wall, between the guides. Any other has lugs.
    """

    shafts: Shafts
    teeth: Teeth
    guide_count: int
    face_width: float
    guide_kind: GuideKind
    is_compact: bool

    def __post_init__(self) -> None:
        self.process, self.wall, self.gap = self.shafts.process, self.shafts.wall, self.shafts.gap
        self.throw = self.teeth.gearing.eccentricity
        self.has_rollers = self.guide_kind == "rollers"
        # One gear is upside down, so both chamfers shorten the line of contact.
        self.contact_width = self.face_width - 2 * self.process.chamfer(self.face_width)

        depth, gap = self.teeth.wheel_tip - self.teeth.wheel_root, self.process.settings.sliding_gap
        if depth < _SHALLOWEST_TOOTH * gap:
            reason = f"teeth only {depth:.2f} mm deep would skip, between parts that need gaps of {gap:g} mm"
            raise DesignError("reducer.eccentricity", reason)

        # The size of the two bolts is also the diameter of the guides' pins.
        self.thread = next(THREADS[size] for radius, size in _GUIDE_THREADS if self.teeth.satellite_root <= radius)
        self.pin = self.thread.diameter
        self.pillar_radius = self.process.sliding(2 * self.pin) / 2 + self.process.wall + 0.3
        self.bush = self.process.sliding(self.pin)  # the hole of an extra eccentric, and of each bolt
        if self.has_rollers:
            self._size_rollers()
        else:
            self._size_extra_eccentrics()
        self.eccentric = self._journal(self.shafts.input.bore, _ECCENTRIC_BEARINGS)
        self._size_satellite()
        self._size_housing()

    def _journal(self, bore: float, bearings: tuple[str, ...]) -> Shaft:
        """The smallest journal that holds a hole of this diameter off its centre by the throw."""
        for name in bearings:
            journal = self.process.shaft(BEARINGS[name], self.thread)
            if journal.diameter >= bore + 2 * (self.throw + self.process.wall):
                return journal
        raise DesignError("reducer.eccentricity", f"no standard bearing goes round a throw of {self.throw:g} mm")

    def _size_rollers(self) -> None:
        self.guide_bearing = roller = pin_bearing(self.thread)
        self.pillar_bore = self.bush + 0.2  # by which the pin passes, well clear, through the pillar's narrow end
        self.roller_shoulder = max(roller.inner_ring, self.pillar_bore + 2 * self.process.wall)
        # The slack takes up the errors in the throw and in the places of the holes and the pins.
        self.guide_slack = self.process.floating(roller.outside) - roller.outside
        self.guide_hole = roller.outside + self.guide_slack + 2 * self.throw
        if self.face_width < roller.width:
            reason = f"the satellite must be as wide as its guide rollers, {roller.width:g} mm"
            raise DesignError("reducer.face_width", reason)
        if self.roller_shoulder >= roller.outer_ring:
            raise DesignError("print.min_wall", "a spacer with this wall would rub on its guide roller's outer ring")

    def _size_extra_eccentrics(self) -> None:
        self.guide_journal = self._journal(self.bush, _GUIDE_BEARINGS)
        self.guide_bearing = self.guide_journal.bearing
        self.guide_lip = self.process.wall + END_PLAY  # the least of the satellite's width over that bearing
        self.guide_slack = self.bush - self.pin
        self.guide_hole = self.guide_journal.seat.diameter
        if self.face_width < (least := self.guide_bearing.width + self.guide_lip):
            reason = f"the satellite needs {least:.3g} mm for the bearings of its extra eccentrics and their lips"
            raise DesignError("reducer.face_width", reason)

    def _size_satellite(self) -> None:
        process, shafts, count = self.process, self.shafts, self.guide_count
        light_wall = max(1.5, process.wall + 0.3) if self.is_compact else self.wall  # one that carries little
        # The web rests on a ledge just outside the satellite's roots.
        ledge = 1.5 if self.is_compact else 2
        self.web_radius = max(self.teeth.satellite_root + ledge, self.eccentric.seat.radius + self.wall)
        self.collar_radius = process.pressed(2 * self.web_radius, made_mate=True) / 2 + max(light_wall, _COLLAR)

        # The guides stand on the smallest circle that clears the collar, each other, and all screws.
        least = max(
            self.collar_radius + self.guide_hole / 2 + 0.5,
            self.collar_radius + self.throw + self.gap + self.pillar_radius,
            (self.guide_hole + self.wall) / (2 * np.sin(np.pi / count)),
        )
        pocket, past_pocket = abs(FLANGE_HOLES[0]), shafts.head_pocket / 2 + process.wall + process.snug(self.pin) / 2
        self.guide_phase = 0.0  # the angle of the first guide
        if self.is_compact:
            self.guide_phase = np.pi / count / (2 if count % 2 else 1)  # all are as far as can be from the bolts
            # The pillars may stand on the motor's boss, but not over the heads of its screws.
            least = max(least, shafts.motor_boss_radius - self.wall + self.pillar_radius + 0.5)
            least = _beyond(least, pocket, self.guide_phase, past_pocket + LEAD_IN)
        else:
            motor = max(shafts.motor_boss_radius, NEMA_17.side / np.sqrt(2))
            least = max(least, motor + self.pillar_radius + 0.5, pocket + past_pocket)
        self.guide_radius = float(_GUIDE_STEP * np.ceil(least / _GUIDE_STEP))
        # A roller has no leverage when it touches the outer side of its hole, so it puts no load there.
        rim = light_wall if self.has_rollers else self.wall
        self.satellite_radius = self.guide_radius + self.guide_hole / 2 + rim

    def _size_housing(self) -> None:
        process, washer = self.process, self.thread.washer().outside / 2
        orbit = self.satellite_radius + self.throw + self.gap
        if self.is_compact:
            self.lug_radius = self.bush / 2 + min(self.wall, 2 * process.wall - _INSET)  # of what a bolt runs through
            self.notch_radius = self.lug_radius + self.throw + self.gap  # by which the satellite passes a bolt
            margin = self.bush / 2 + process.wall  # from a bolt to the edge of the cover
            # A bolt's nut and its spanner must pass the flange's pillar, and its notch keep a wall from the guides.
            pillar = abs(FLANGE_HOLES[0]) + self.shafts.flange_pillar / 2
            bolt = max(orbit + _LEDGE - margin, pillar + self.thread.nut_of().socket / 2)
            past_guide = self.notch_radius + self.guide_hole / 2 + self.wall
            bolt = _beyond(bolt, self.guide_radius, self.guide_phase, past_guide)
            self.cavity_radius, self.cover_radius = bolt + margin - _LEDGE, bolt + margin
            self.housing_radius = process.snug(2 * self.cover_radius) / 2 + process.wall  # nothing loads that wall
            self.flange_end_radius = self.housing_radius - bolt
        else:
            self.lug_radius = self.flange_end_radius = max(washer + 2, self.bush / 2 + self.wall)
            self.cavity_radius, self.cover_radius = orbit, orbit + 1.5
            self.housing_radius = process.snug(2 * self.cover_radius) / 2 + self.wall
            bolt = float(np.ceil(self.housing_radius + washer))
        self.bolts = bolt + 0j, -bolt + 0j
        self.outside_diameter = 2 * (bolt + max(self.flange_end_radius, washer))

    @property
    def guides(self) -> list[complex]:
        """Where the guides' pins stand."""
        step = TURN / self.guide_count
        return [polar(self.guide_radius, self.guide_phase + index * step) for index in range(self.guide_count)]


def _beyond(radius: float, other: float, angle: float, distance: float) -> float:
    """The least radius from `radius` outward at which a point keeps `distance` from one at `other`, `angle` away."""
    along, across = other * np.cos(angle), other * np.sin(angle)
    if np.hypot(radius - along, across) >= distance:
        return radius
    return float(along + np.sqrt(distance**2 - across**2))
