"""The parts that move: input shaft, eccentrics, satellite with its web, and output wheel."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kshd_cad.geometry.outlines import circle, d_section, hexagon, rectangle
from kshd_cad.geometry.plane import Outline, arc, closed, polar
from kshd_cad.geometry.shape import Drilling, Prism, Turned, cylinder, turned
from kshd_cad.kinds.eccentric_reducer import flange
from kshd_cad.kinds.eccentric_reducer.counterweight import Counterweight
from kshd_cad.kinds.eccentric_reducer.key import KEY, KEY_CENTER, KEY_LENGTH, KEY_SEAT
from kshd_cad.kinds.eccentric_reducer.sizes import Sizes
from kshd_cad.kinds.eccentric_reducer.stack import Stack
from kshd_cad.making.joints import CONE, END_PLAY, OVERCUT, SHAFT_SHORTFALL
from kshd_cad.making.kit import GEAR, MATE, MOVER, Kit
from kshd_cad.making.standards import NEMA_17
from kshd_cad.model.assembly import Part

_ROOF_MARGIN = 0.1  # mm by which the roof of the key's window is wider on each side than the window


@dataclass(frozen=True, eq=False)
class Rotors:
    kit: Kit
    sizes: Sizes
    stack: Stack

    @property
    def shaft_bottom(self) -> float:
        return self.stack.input_bearing + END_PLAY

    def input_shaft(self) -> Part:
        """Its flat ends under the eccentric, and that step keeps it from creeping up.

        The flat faces +Y. Opposite is a window, through which the key lies on the motor's flat.
        """
        shaft, stack, fits = self.sizes.shafts.input, self.stack, self.kit.fits
        length = stack.gears + shaft.bearing.width - SHAFT_SHORTFALL - self.shaft_bottom
        bore = d_section(fits.pressed(NEMA_17.shaft), NEMA_17.flat_depth, -np.pi / 2)
        flat = shaft.flat(stack.counterweight - END_PLAY - self.shaft_bottom, length)
        rod = Prism(circle(shaft.diameter), 0, length, (bore,))
        # The window's pointed roof closes in just over the key's upper corners.
        width, sill = fits.snug(KEY), stack.counterweight - self.shaft_bottom
        roof = width + 2 * _ROOF_MARGIN
        eaves = sill + KEY_LENGTH - np.sqrt(roof**2 - (KEY + _ROOF_MARGIN) ** 2) / 2
        window = rectangle(width, shaft.diameter, -1j * (KEY_SEAT - _ROOF_MARGIN + shaft.diameter / 2))
        removed = [flat, Prism(window, sill, eaves), Drilling(roof, eaves, -np.pi / 2, shaft.diameter)]
        description = "Presses on the motor's shaft, with a window for the key"
        return self.kit.part("input_shaft", description, MOVER, [rod], removed, solid=True)

    def eccentric(self, weight: Counterweight) -> Part:
        sizes, stack, fits = self.sizes, self.stack, self.kit.fits
        shoulder, top = stack.web - stack.counterweight, stack.eccentric_top - stack.counterweight
        steps = [(sizes.eccentric_shoulder, weight.height), (sizes.eccentric_shoulder, shoulder)]
        steps += [(sizes.eccentric.diameter, shoulder), (sizes.eccentric.diameter, top)]
        added = [Prism(weight.outline(), 0, weight.height), turned(*steps, center=sizes.throw)]
        keyway = rectangle(fits.snug(KEY), fits.snug(KEY), KEY_CENTER)
        removed = [Prism(each, -OVERCUT, top + OVERCUT) for each in (sizes.shafts.input.keyed_hole(np.pi), keyway)]
        return self.kit.part("eccentric", "Eccentric with its counterweight", MOVER, added, removed, solid=True)

    def guide_eccentric(self) -> Part:
        """An extra eccentric. Its bush is on the Z axis, and its journal toward +X by the throw."""
        sizes, stack, journal = self.sizes, self.stack, self.sizes.guide_eccentric
        flange, top = stack.guide_bearing - stack.guide_eccentric, stack.gears_top - stack.guide_eccentric
        steps = [(journal.bearing.inner_ring, 0), (journal.bearing.inner_ring, flange)]
        body = turned(*steps, (journal.diameter, flange), (journal.diameter, top), center=sizes.throw)
        description = "Extra eccentric, which turns on a greased steel pin"
        bush = cylinder(sizes.bush, -OVERCUT, top + OVERCUT)
        return self.kit.part("guide_eccentric", description, MOVER, [body], [bush], solid=True)

    def _rim(self) -> Outline:
        """The satellite's outside, with a notch for each bolt that stands in its way."""
        radius, bolt, notch = self.sizes.satellite_radius, self.sizes.lugs[0].real, self.sizes.notch_radius
        if not self.sizes.is_compact or bolt - notch >= radius:
            return circle(2 * radius)
        half = np.arccos((radius**2 + bolt**2 - notch**2) / (2 * radius * bolt))
        mouth = float(np.angle(polar(radius, half) - bolt))
        side = [arc(bolt, notch, -mouth, -2 * (np.pi - mouth)), arc(0, radius, half, np.pi - 2 * half)]
        return closed([*side, *(edge.moved(-1) for edge in side)])

    def satellite(self) -> Part:
        """A web over the teeth could not be printed, so it is a part of its own that presses into a collar."""
        sizes, fits, teeth, width = self.sizes, self.kit.fits, self.sizes.teeth, self.sizes.face_width
        guides = [at.conjugate() for at in sizes.guides]  # as it is fitted upside down
        hole, seats = sizes.guide_hole, []
        if not sizes.has_rollers:
            hole, lip = sizes.guide_bearing.outer_ring, self.stack.gears_top - self.stack.guide_bearing_top
            seats = [fits.seat(sizes.guide_bearing, lip, width, at) for at in guides]
        ring = Prism(teeth.satellite, 0, width, tuple(circle(hole, at) for at in guides), self._chamfer, self._rim())
        ledge, top = width + sizes.gap, self.stack.gears_top - self.stack.web
        inside, seat = teeth.satellite_root + 0.5, fits.pressed(2 * sizes.web_radius, True) / 2
        outside = sizes.collar_radius
        collar = Turned(
            ((inside, width), (outside, width), (outside, top), (seat, top), (seat, ledge), (inside, ledge))
        )
        description = "Orbits on the guides without turning"
        return self.kit.part(
            "satellite",
            description,
            GEAR,
            [ring, collar],
            seats,
            profile=ring.boundaries,
            module=teeth.module,
            solid=True,
        )

    def web(self) -> Part:
        """It carries no torque: the guides hold the satellite directly."""
        sizes, fits, bearing = self.sizes, self.kit.fits, self.sizes.eccentric.bearing
        height = self.stack.web_top - self.stack.web
        inner, outer = fits.pressed(bearing.outside) / 2 + 1.5 * sizes.wall, sizes.web_radius - 1.5 * sizes.wall
        middle = (inner + outer) / 2
        window = min(outer - inner, middle - 2 * sizes.wall)
        windows = tuple(circle(window, polar(middle, k * np.pi / 3)) for k in range(6) if window > 4)
        disc = Prism(circle(2 * sizes.web_radius), 0, height, windows)
        description = "Holds the eccentric's bearing in the satellite"
        return self.kit.part(
            "satellite_web", description, GEAR, [disc], [fits.seat(bearing, height - bearing.width, height)], solid=True
        )

    def output_wheel(self) -> Part:
        """In one piece with its shaft. Underneath it holds a bearing for the input shaft's far end."""
        sizes, stack, fits, pilot = self.sizes, self.stack, self.kit.fits, self.sizes.shafts.input.bearing
        top = stack.output_top - stack.gears
        stub = sizes.shafts.output.stub(sizes.face_width, stack.cover - stack.gears, top)
        seat, bore = fits.pressed(pilot.outside), (flange.HEX.tail_diameter + flange.HEX.across_flats) / 2
        hole = turned(
            *fits.mouth(seat, 0, -1),
            (seat, pilot.width),
            (bore, pilot.width + CONE * (seat - bore)),
            (bore, top + OVERCUT),
        )
        socket = Prism(hexagon(fits.snug(flange.HEX.across_flats)), top - flange.HEX.length - sizes.gap, top + OVERCUT)
        body = Prism(sizes.teeth.wheel, 0, sizes.face_width, (), self._chamfer)
        return self.kit.part(
            "output_wheel",
            f"Wheel and output shaft, with a socket for a hex of {flange.HEX.across_flats:g} mm",
            MATE,
            [body, stub],
            [hole, socket],
            profile=(sizes.teeth.wheel, circle(seat)),
            module=sizes.teeth.module,
            solid=True,
        )

    @property
    def _chamfer(self) -> float:
        return self.kit.fits.chamfer(self.sizes.face_width)
