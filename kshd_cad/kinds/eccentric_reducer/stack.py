"""The height of every plane along the axis, and the screws that clamp them.

From the motor's face, z = 0, upward: input bearing, counterweight, eccentric in the satellite's
web, both gears, cover with the output's bearings, flange.
"""

from __future__ import annotations

import math
from dataclasses import replace

from kshd_cad.kinds.eccentric_reducer.sizes import FLANGE_GRIP, FLANGE_THREAD, HEX, Sizes
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.joints import END_PLAY
from kshd_cad.making.standards import NEMA_17

FLOOR = 4.0  # mm
THINNEST_WEIGHT = 3.0  # mm
_SUNK = 0.2  # mm: keeps a sunk head off the part that covers it
_FLANGE = 6.0  # mm thick
_MOTOR_SCREW, _MOTOR_THREAD = 12.0, 4.0  # mm: the length of the motor's screws, and how much of it is in the motor
_PIN_IN_COVER, _PIN_IN_PILLAR = 1.0, 2.0  # diameters of a guide's pin; it goes at least so deep into its pillar
_PIN_STEP = 5  # mm: pins are stocked in such lengths


class Stack:
    """Each name is the height of that thing's lower face, unless it says top."""

    def __init__(self, sizes: Sizes, weight: float) -> None:
        """`weight` is the thickness of the counterweight."""
        self.weight = weight
        fits, thread, gap = sizes.fits, sizes.thread, sizes.gap
        inner, outer = sizes.shafts.input.bearing, sizes.shafts.output.bearing
        self.spacer = round(max(fits.wall + 0.1, gap), 1)  # also the lip over the eccentric's bearing

        # The input shaft starts where the motor's flat does.
        self.input_bearing = NEMA_17.shaft_length - NEMA_17.flat_length
        self.shaft_bottom = self.input_bearing + END_PLAY
        self.boss_top = self.input_bearing + inner.width
        self.counterweight = self.boss_top + self.spacer
        self.web = self.counterweight + weight + gap
        self.eccentric_top = self.web + sizes.eccentric.bearing.width
        self.web_top = self.eccentric_top + self.spacer + END_PLAY
        self.gears = self.web_top + gap
        self.gears_top = self.gears + sizes.face_width

        # The cover is the satellite's thrust face, so it lies closer than other moving parts.
        self.cover = self.gears_top + fits.settings.sliding_gap + 0.3
        # It has pockets for the heads of the flange's screws, or for the nuts of studding in their place.
        tallest = Fastening.through(FLANGE_THREAD, 0).as_studding().head_room + 0.5
        self.cover_top = self.cover + round(tallest + _SUNK + fits.wall, 1)
        bearing = sizes.guide_bearing
        beside = (sizes.face_width - bearing.width) / 2  # of a guide's bearing that lies in the middle of the teeth
        if sizes.has_rollers:
            self.guide_bearing_top = self.cover - round(max(self.cover - self.gears_top + beside, self.spacer), 1)
        else:
            self.guide_bearing_top = self.gears_top - max(beside, sizes.guide_lip)
        self.guide_bearing = self.guide_bearing_top - bearing.width
        # An extra eccentric has a flange under its bearing, which rests on the pillar below the satellite.
        self.guide_eccentric = min(self.gears - gap, self.guide_bearing - self.spacer)
        self.pillar_top = self.guide_bearing
        if not sizes.has_rollers:
            self.pillar_top = self.guide_eccentric - fits.settings.sliding_gap - END_PLAY

        # Under a roller the pillar has a narrow end, which a press fit would split.
        self.pin_seat = min(self.gears, self.pillar_top) - gap if sizes.has_rollers else self.pillar_top
        self.pin_top = self.cover + _PIN_IN_COVER * sizes.pin
        least = self.pin_top - self.pin_seat + _PIN_IN_PILLAR * sizes.pin
        self.pin_length = _PIN_STEP * math.ceil(least / _PIN_STEP)
        self.pin = self.pin_top - self.pin_length

        # The output is long enough for the tail of the driven shaft to end short of the input shaft, and the housing's
        # nuts short of the driven machine. Then it grows until a standard screw ends just beyond its nut there.
        self.flange_top = self.cover_top + max(_FLANGE, fits.wall)
        self.housing_bolt = Fastening.through(thread, self.flange_top).as_studding()
        hollow = HEX.length + HEX.tail_length + gap
        shortest = self.cover + 2 * (outer.width + END_PLAY) + fits.lip_height(outer)
        past_nuts = self.flange_top + self.housing_bolt.head_room + gap - HEX.start
        between = max(max(self.gears + inner.width + hollow, past_nuts) - shortest, self.spacer, outer.width / 2)
        grip = shortest + between + HEX.start + FLANGE_GRIP - self.cover_top
        between += Fastening.through(FLANGE_THREAD, grip + _SUNK).spare
        self.output_bearings = (self.cover, self.cover + outer.width + math.floor(10 * between) / 10)
        self.output_lip = self.output_bearings[1] + outer.width + 2 * END_PLAY
        self.output_top = self.output_lip + fits.lip_height(outer)
        self.mount = self.output_top + HEX.start  # where the driven machine's face comes
        self.mount_bolt = Fastening.through(FLANGE_THREAD, self.mount + FLANGE_GRIP - self.cover_top)
        self.head_pockets = self.cover_top - self.mount_bolt.head_room - _SUNK

        screw = Fastening.through(NEMA_17.screw, self.boss_top)
        sink = self.boss_top + _MOTOR_THREAD + NEMA_17.screw.washer().thickness - _MOTOR_SCREW
        self.motor_bolt = replace(screw, length=_MOTOR_SCREW, sink=sink)  # it has no nut
