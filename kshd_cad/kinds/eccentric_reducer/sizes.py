"""Chooses the reducer's hardware, and its sizes in the plane, from the teeth outward."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.gears.eccentric.teeth import Teeth
from kshd_cad.geometry.plane import polar
from kshd_cad.kinds.eccentric_reducer import flange
from kshd_cad.kinds.eccentric_reducer.design import GuideKind
from kshd_cad.making.joints import END_PLAY, LEAD_IN, Fits, Shaft, pin_bearing
from kshd_cad.making.standards import BEARINGS, NEMA_17, THREADS, Bearing, Thread

_ECCENTRIC_BEARINGS = ("6804", "6805", "6806", "6808", "6810", "6812")
_GUIDE_BEARINGS = ("688", "6800", "6801", "6802", "6803", *_ECCENTRIC_BEARINGS)  # round an extra eccentric
_GUIDE_STEP = 0.5  # mm, to which the radius of the guides' circle is rounded up
_INSET = 0.1  # mm: keeps the boss round a bolt inside the housing's outer face
_LEDGE = 1.0  # mm of the housing's wall on which the cover lies, where the wall has to be thin
_COLLAR = 2.0  # mm: the least wall of the satellite's collar, which bears the thrust of its crush ribs
SHALLOWEST_TOOTH = 3  # sliding gaps
_GUIDE_THREADS = ((25, 3), (70, 4), (np.inf, 5))  # up to this radius of the satellite's roots, this screw


@dataclass(frozen=True)
class Shafts:
    """What the motor and the flange settle, whatever the teeth."""

    fits: Fits
    input: Shaft  # bored for the motor's shaft where others have their screw
    output: Shaft

    @classmethod
    def choose(cls, fits: Fits) -> Shafts:
        input_, output = (Shaft(BEARINGS[name], THREADS[NEMA_17.shaft], fits) for name in ("6801", "6805"))
        shafts = cls(fits, input_, output)
        widest = max(fits.pressed(shafts.input.bearing.outside), fits.pressed(flange.HEX.across_flats) * 2 / np.sqrt(3))
        rooms = (
            (shafts.output.diameter - widest) / 2,
            abs(flange.HOLES[0]) - (shafts.head_pocket + fits.snug(shafts.boss)) / 2,
        )
        if not (shafts.input.is_sound and shafts.output.is_sound and min(rooms) >= fits.wall):
            reason = "the shafts, which must suit the motor and the flange, have no room for this wall and these gaps"
            raise DesignError("print.min_wall", reason)
        return shafts

    @property
    def wall(self) -> float:
        """Round a loaded hole."""
        return max(2.4, self.fits.wall + 0.3)

    @property
    def boss(self) -> float:
        """The diameter that holds the output's bearings."""
        return self.fits.pressed(self.output.bearing.outside) + 2 * self.wall

    @property
    def head_pocket(self) -> float:
        """The diameter of the cover's pockets for the flange's screws, with their washers."""
        return self.fits.sliding(flange.THREAD.washer().outside)

    @property
    def bracket_pillar(self) -> float:
        """The diameter of the bracket's pillars, through which those screws run."""
        return self.head_pocket + 2 * self.fits.wall - 0.5

    @property
    def least_wheel_root(self) -> float:
        return self.output.shoulder / 2 + 1


@dataclass(frozen=True, eq=False)
class Sizes:
    """Sizes are diameters in millimetres, unless they are named otherwise.

    A reducer that `is_compact` has its two bolts inside the housing's wall, between the guides. Any other has lugs.
    """

    shafts: Shafts
    teeth: Teeth
    guide_count: int
    face_width: float
    guide_kind: GuideKind = "rollers"
    is_compact: bool = False

    @property
    def fits(self) -> Fits:
        return self.shafts.fits

    @property
    def wall(self) -> float:
        return self.shafts.wall

    @property
    def _light_wall(self) -> float:
        """A wall that carries little, which a compact reducer makes thinner."""
        return max(1.5, self.fits.wall + 0.3) if self.is_compact else self.wall

    @property
    def gap(self) -> float:
        """Between parts that pass each other; generous, as printed parts flex."""
        return max(1.0, 2 * self.fits.settings.sliding_gap)

    @property
    def throw(self) -> float:
        return self.teeth.gearing.eccentricity

    @property
    def bearing_width(self) -> float:
        """The width over which the teeth touch. One gear is upside down, so both chamfers count."""
        return self.face_width - 2 * self.fits.chamfer(self.face_width)

    def _journal(self, bore: float, bearings: tuple[str, ...]) -> Shaft:
        """The smallest journal that holds a hole of this diameter off its centre by the throw."""
        for name in bearings:
            journal = Shaft(BEARINGS[name], self.thread, self.fits)
            if journal.diameter >= bore + 2 * (self.throw + self.fits.wall):
                return journal
        raise DesignError("reducer.eccentricity", f"no standard bearing goes round a throw of {self.throw:g} mm")

    @cached_property
    def eccentric(self) -> Shaft:
        """The journal of the input's eccentric."""
        return self._journal(self.shafts.input.bore, _ECCENTRIC_BEARINGS)

    @property
    def has_rollers(self) -> bool:
        return self.guide_kind == "rollers"

    @property
    def bush(self) -> float:
        """The hole by which an extra eccentric turns on its pin."""
        return self.fits.sliding(self.thread.diameter)

    @cached_property
    def guide_eccentric(self) -> Shaft:
        """The journal of an extra eccentric."""
        return self._journal(self.bush, _GUIDE_BEARINGS)

    @property
    def eccentric_shoulder(self) -> float:
        return self.eccentric.bearing.inner_ring

    @property
    def thread(self) -> Thread:
        """The size of the lugs' studding, and the diameter of the guides' pins."""
        return next(THREADS[size] for radius, size in _GUIDE_THREADS if self.teeth.satellite_root <= radius)

    @property
    def washer_radius(self) -> float:
        return self.thread.washer().outside / 2

    @property
    def lug_radius(self) -> float:
        """The radius of what each of the two bolts runs through."""
        hole = self.fits.sliding(self.thread.diameter) / 2
        if self.is_compact:
            return hole + min(self.wall, 2 * self.fits.wall - _INSET)
        return max(self.washer_radius + 2, hole + self.wall)

    @cached_property
    def guide_bearing(self) -> Bearing:
        """A roller, or the bearing round an extra eccentric."""
        return pin_bearing(self.thread) if self.has_rollers else self.guide_eccentric.bearing

    @property
    def guide_lip(self) -> float:
        """The least of the satellite's width that must be left over the bearing of an extra eccentric."""
        return self.fits.wall + END_PLAY

    @property
    def neck_bore(self) -> float:
        """The hole by which a pin passes through the neck of its pillar, well clear of it."""
        return self.fits.sliding(self.thread.diameter) + 0.2

    @property
    def roller_shoulder(self) -> float:
        """The diameter of what clamps a roller's inner ring."""
        return max(self.guide_bearing.inner_ring, self.neck_bore + 2 * self.fits.wall)

    @property
    def guide_hole(self) -> float:
        """The hole in the satellite: a roller's track, or a bearing's seat."""
        if self.has_rollers:
            # The gap takes up the errors in the throw and in the places of the holes and the pins.
            fit = self.fits.snug if self.fits.is_machined else self.fits.sliding
            return fit(self.guide_bearing.outside) + 2 * self.throw
        return self.fits.pressed(self.guide_bearing.outside)

    @property
    def guide_slack(self) -> float:
        """How far the satellite can move from side to side on one guide."""
        if self.has_rollers:
            return self.guide_hole - 2 * self.throw - self.guide_bearing.outside
        return self.bush - self.thread.diameter

    @property
    def pillar_radius(self) -> float:
        return self.fits.sliding(2 * self.thread.diameter) / 2 + self.fits.wall + 0.3

    @property
    def web_radius(self) -> float:
        """The web rests on a ledge just outside the satellite's roots."""
        seat = self.fits.pressed(self.eccentric.bearing.outside) / 2
        return max(self.teeth.satellite_root + (1.5 if self.is_compact else 2), seat + self.wall)

    @property
    def collar_radius(self) -> float:
        return self.fits.pressed(2 * self.web_radius, True) / 2 + max(self._light_wall, _COLLAR)

    @property
    def motor_boss_radius(self) -> float:
        return abs(NEMA_17.screws[0]) + self.fits.sliding(NEMA_17.screw.washer().outside) / 2 + self.wall

    @property
    def guide_phase(self) -> float:
        """The angle of the first guide. A compact reducer keeps all as far as it can from its bolts."""
        if not self.is_compact:
            return 0.0
        return np.pi / self.guide_count / (2 if self.guide_count % 2 else 1)

    @cached_property
    def guide_radius(self) -> float:
        """The least at which the guides clear the satellite's collar, each other, and all screws."""
        pitch = self.guide_hole + self.wall
        least = max(
            self.collar_radius + self.guide_hole / 2 + 0.5,
            self.collar_radius + self.throw + self.gap + self.pillar_radius,
            pitch / (2 * np.sin(np.pi / self.guide_count)),
        )
        pocket = flange.HOLES[0]
        past_pocket = self.shafts.head_pocket / 2 + self.fits.wall + self.fits.snug(self.thread.diameter) / 2
        if self.is_compact:
            # The pillars may stand on the motor's boss, but not over the heads of its screws.
            least = max(least, self.motor_boss_radius - self.wall + self.pillar_radius + 0.5)
            least = _beyond(least, abs(pocket), self.guide_phase, past_pocket + LEAD_IN)
        else:
            motor = max(self.motor_boss_radius, NEMA_17.side / np.sqrt(2))
            least = max(least, motor + self.pillar_radius + 0.5, abs(pocket) + past_pocket)
        return float(_GUIDE_STEP * np.ceil(least / _GUIDE_STEP))

    @property
    def guides(self) -> list[complex]:
        angles = self.guide_phase + 2 * np.pi * np.arange(self.guide_count) / self.guide_count
        return [polar(self.guide_radius, angle) for angle in angles.tolist()]

    @property
    def satellite_radius(self) -> float:
        """A roller has no leverage when it touches the outer side of its hole, so it puts no load there."""
        return self.guide_radius + self.guide_hole / 2 + (self._light_wall if self.has_rollers else self.wall)

    @property
    def notch_radius(self) -> float:
        """The radius of the notch by which a compact reducer's satellite passes each bolt."""
        return self.lug_radius + self.throw + self.gap

    @property
    def _bolt_margin(self) -> float:
        """The distance from a compact reducer's bolt to the edge of its cover."""
        return self.fits.sliding(self.thread.diameter) / 2 + self.fits.wall

    @cached_property
    def cavity_radius(self) -> float:
        """The satellite's orbit, unless bolts inside the wall need more room."""
        orbit = self.satellite_radius + self.throw + self.gap
        if not self.is_compact:
            return orbit
        # A bolt's nut and its spanner must pass the bracket's pillar, and its notch keep a wall from the guide holes.
        pillar = abs(flange.HOLES[0]) + self.shafts.bracket_pillar / 2
        bolt = max(orbit + _LEDGE - self._bolt_margin, pillar + self.thread.nut_of().socket / 2)
        bolt = _beyond(bolt, self.guide_radius, self.guide_phase, self.notch_radius + self.guide_hole / 2 + self.wall)
        return bolt + self._bolt_margin - _LEDGE

    @property
    def cover_radius(self) -> float:
        return self.cavity_radius + (_LEDGE if self.is_compact else 1.5)

    @property
    def housing_radius(self) -> float:
        """A compact housing has the least wall round its cover, where nothing loads it."""
        return self.fits.snug(2 * self.cover_radius) / 2 + (self.fits.wall if self.is_compact else self.wall)

    @property
    def lugs(self) -> tuple[complex, complex]:
        """Where the two bolts stand."""
        if self.is_compact:
            reach = self.cover_radius - self._bolt_margin
        else:
            reach = float(np.ceil(self.housing_radius + self.washer_radius))
        return reach + 0j, -reach + 0j

    @property
    def bracket_end_radius(self) -> float:
        """The radius of the bracket round each bolt."""
        return self.housing_radius - self.lugs[0].real if self.is_compact else self.lug_radius

    @property
    def outside_diameter(self) -> float:
        """The circle round the whole reducer, with the washers on its bolts."""
        return 2 * (self.lugs[0].real + max(self.bracket_end_radius, self.washer_radius))

    def refuse_misfits(self) -> None:
        depth, gap = self.teeth.wheel_tip - self.teeth.wheel_root, self.fits.settings.sliding_gap
        if depth < SHALLOWEST_TOOTH * gap:
            reason = f"teeth only {depth:.2f} mm deep would skip, between parts that need gaps of {gap:g} mm"
            raise DesignError("reducer.eccentricity", reason)
        if not self.has_rollers:
            if self.face_width < (least := self.guide_bearing.width + self.guide_lip):
                reason = f"the satellite needs {least:.3g} mm for the bearings of its extra eccentrics and their lips"
                raise DesignError("reducer.face_width", reason)
            return
        if self.face_width < self.guide_bearing.width:
            reason = f"the satellite must be as wide as its guide rollers, {self.guide_bearing.width:g} mm"
            raise DesignError("reducer.face_width", reason)
        if self.roller_shoulder >= self.guide_bearing.outer_ring:
            raise DesignError("print.min_wall", "a spacer with this wall would rub on its guide roller's outer ring")


def _beyond(radius: float, other: float, angle: float, distance: float) -> float:
    """The least radius from `radius` outward at which a point keeps `distance` from one at `other`, `angle` away."""
    along, across = other * np.cos(angle), other * np.sin(angle)
    if np.hypot(radius - along, across) >= distance:
        return radius
    return float(along + np.sqrt(distance**2 - across**2))
