"""The height of every plane along the axis, and the screws that clamp them.

From the motor's face, z = 0, upward: input bearing, counterweight, eccentric in the satellite's
web, both gears, cover with the output's bearings, flange.
"""

import math
from dataclasses import replace

from kshd_cad.kinds.eccentric_reducer.sizes import FLANGE_GRIP, FLANGE_THREAD, HEX, Sizes
from kshd_cad.making.allowances import END_PLAY
from kshd_cad.making.stack import AxialStack, Span
from kshd_cad.making.standards import NEMA_17

FLOOR = 4.0  # mm
THINNEST_WEIGHT = 3.0  # mm
_SUNK = 0.2  # mm: keeps a sunk head off the part that covers it
_FLANGE = 6.0  # mm thick
_MOTOR_SCREW, _MOTOR_THREAD = 12.0, 4.0  # mm: the length of the motor's screws, and how much of it is in the motor
_PIN_IN_COVER, _PIN_IN_PILLAR = 1.0, 2.0  # diameters of a guide's pin; it goes at least so deep into its pillar
_ROUNDING = 1e-6
_PIN_STEP = 5  # mm: pins are stocked in such lengths


class Stack:
    """A height that is no `Span` is that of a lower face, unless it says top."""

    def __init__(self, sizes: Sizes, weight: float) -> None:
        """`weight` is the thickness of the counterweight."""
        process, gap = sizes.process, sizes.gap
        self.spacer = round(max(process.wall + 0.1, gap), 1)  # also the lip over the eccentric's bearing
        pile = AxialStack(NEMA_17.shaft_length - NEMA_17.flat_length)  # the input shaft starts with the motor's flat
        self.input_bearing = pile.add(sizes.shafts.input.bearing.width)
        self.shaft_bottom = self.input_bearing.bottom + END_PLAY
        self.counterweight = pile.add(weight, self.spacer)
        self.web = pile.add(sizes.eccentric.bearing.width + self.spacer + END_PLAY, gap)
        self.eccentric = Span.above(self.web.bottom, sizes.eccentric.bearing.width)
        self.gears = pile.add(sizes.face_width, gap)
        # The cover has pockets for the heads of the flange's screws, or for the nuts of studding in their place.
        # It is the satellite's thrust face, so it lies closer than other moving parts.
        tallest = process.fastening(FLANGE_THREAD, 0).as_studding().head_room + 0.5
        self.cover = pile.add(round(tallest + _SUNK + process.wall, 1), process.settings.sliding_gap + 0.3)
        self.flange = pile.add(max(_FLANGE, process.wall))
        self.housing_bolt = process.fastening(sizes.thread, self.flange.top).as_studding()

        screw = process.fastening(NEMA_17.screw, self.input_bearing.top)
        sink = self.input_bearing.top + _MOTOR_THREAD + NEMA_17.screw.washer().thickness - _MOTOR_SCREW
        self.motor_bolt = replace(screw, length=_MOTOR_SCREW, sink=sink)  # it has no nut
        self._place_guides(sizes)
        self._place_output(sizes)

    def _place_guides(self, sizes: Sizes) -> None:
        gears, cover, width = self.gears, self.cover.bottom, sizes.guide_bearing.width
        beside = (sizes.face_width - width) / 2  # of a bearing that lies in the middle of the teeth
        if sizes.has_rollers:
            self.guide_bearing = Span.below(cover - round(max(cover - gears.top + beside, self.spacer), 1), width)
            self.pillar_top = self.guide_bearing.bottom
            # Under a roller the pillar has a narrow end, which a press fit would split.
            self.pin_seat = min(gears.bottom, self.pillar_top) - sizes.gap
        else:
            self.guide_bearing = Span.below(gears.top - max(beside, sizes.guide_lip), width)
            # An extra eccentric has a flange under its bearing, which rests on the pillar below the satellite.
            self.guide_eccentric = min(gears.bottom - sizes.gap, self.guide_bearing.bottom - self.spacer)
            self.pillar_top = self.pin_seat = self.guide_eccentric - sizes.process.settings.sliding_gap - END_PLAY
        top = cover + _PIN_IN_COVER * sizes.pin
        self.pin_length = _PIN_STEP * math.ceil((top - self.pin_seat + _PIN_IN_PILLAR * sizes.pin) / _PIN_STEP)
        self.pin = Span.below(top, self.pin_length)

    def _place_output(self, sizes: Sizes) -> None:
        """The output is long enough for the driven shaft to end short of the input, and the nuts short of the machine.

        Then it grows until a standard screw ends just beyond its nut on the driven machine.
        """
        process, cover, seat = sizes.process, self.cover, sizes.shafts.output.seat
        width, hollow = seat.bearing.width, HEX.length + HEX.tail_length + sizes.gap
        shortest = cover.bottom + 2 * (width + END_PLAY) + seat.lip_height
        past_input = self.gears.bottom + sizes.shafts.input.bearing.width + hollow
        past_nuts = self.flange.top + self.housing_bolt.head_room + sizes.gap - HEX.start
        between = max(max(past_input, past_nuts) - shortest, self.spacer, width / 2)
        grip = shortest + between + HEX.start + FLANGE_GRIP - cover.top
        between += process.fastening(FLANGE_THREAD, grip + _SUNK).spare
        between = math.floor(10 * between - _ROUNDING) / 10  # the next tenth below, whatever the last digits are
        pile = AxialStack(cover.bottom)
        self.output_bearings = pile.add(width), pile.add(width, between)
        self.output_lip = pile.add(seat.lip_height, 2 * END_PLAY)
        self.mount = pile.top + HEX.start  # where the driven machine's face comes
        self.mount_bolt = process.fastening(FLANGE_THREAD, self.mount + FLANGE_GRIP - cover.top)
        self.head_pockets = cover.top - self.mount_bolt.head_room - _SUNK
