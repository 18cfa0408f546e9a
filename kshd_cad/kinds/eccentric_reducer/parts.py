"""The reducer's parts: first those that move, from the input to the output, and then those that stand still."""

from dataclasses import dataclass, replace

import numpy as np

from kshd_cad.geometry.outlines import belt, circle, d_section, hexagon, rectangle
from kshd_cad.geometry.plane import Outline, arc, closed, polar
from kshd_cad.geometry.shape import Drilling, Feature, Prism, Shape, Turned, cylinder, turned
from kshd_cad.kinds.eccentric_reducer.sizes import FLANGE_HOLES, FLANGE_THREAD, HEX, KEY, KEY_CENTER, KEY_LENGTH, Sizes
from kshd_cad.kinds.eccentric_reducer.stack import FLOOR, Stack
from kshd_cad.making.allowances import CONE, END_PLAY, OVERCUT, SHAFT_SHORTFALL
from kshd_cad.making.kit import BODY, GEAR, MATE, MOVER, STRUCTURE, Kit
from kshd_cad.making.shaft import Shaft
from kshd_cad.making.standards import NEMA_17
from kshd_cad.mechanics.materials import STEEL
from kshd_cad.model.part import Part

_ROOF_MARGIN = 0.1  # mm by which the roof of the key's window is wider on each side than the window
_WINDOW = 7.0  # mm: passes a grease nozzle, but not a finger or a screw's head


def key() -> Part:
    """It stands on z = 0, centred on the Z axis."""
    shape = Shape((Prism(rectangle(KEY, KEY), 0, KEY_LENGTH),))
    description = f"Parallel key, DIN 6885 B, {KEY:g} × {KEY:g} × {KEY_LENGTH:g}"
    return Part(f"key_{KEY:g}x{KEY:g}x{KEY_LENGTH:g}", shape, description, STEEL, "#7d838c", "bought")


@dataclass(frozen=True, eq=False)
class Parts:
    kit: Kit
    sizes: Sizes
    stack: Stack

    def input_shaft(self) -> Part:
        """Its flat ends under the eccentric, and that step keeps it from creeping up.

        The flat faces +Y. Opposite is a window, through which the key lies on the motor's flat.
        """
        shaft, stack, process = self.sizes.shafts.input, self.stack, self.kit.process
        length = stack.gears.bottom + shaft.bearing.width - SHAFT_SHORTFALL - stack.shaft_bottom
        bore = d_section(process.pressed(NEMA_17.shaft), NEMA_17.flat_depth, -np.pi / 2)
        flat = shaft.flat(stack.counterweight.bottom - END_PLAY - stack.shaft_bottom, length)
        rod = Prism(circle(shaft.diameter), 0, length, (bore,))
        # The window's pointed roof closes in just over the key's upper corners.
        width, sill = process.snug(KEY), stack.counterweight.bottom - stack.shaft_bottom
        roof = width + 2 * _ROOF_MARGIN
        eaves = sill + KEY_LENGTH - np.sqrt(roof**2 - (KEY + _ROOF_MARGIN) ** 2) / 2
        window = rectangle(width, shaft.diameter, -1j * (KEY_CENTER - KEY / 2 - _ROOF_MARGIN + shaft.diameter / 2))
        removed = [flat, Prism(window, sill, eaves), Drilling(roof, eaves, -np.pi / 2, shaft.diameter)]
        description = "Presses on the motor's shaft, with a window for the key"
        return self.kit.part("input_shaft", description, MOVER, [rod], removed, solid=True)

    def _journal(self, journal: Shaft, bottom: float, shoulder: float, top: float) -> Turned:
        """An eccentric's journal, off the Z axis by the throw, on a shoulder for its bearing's inner ring."""
        ring, diameter = journal.bearing.inner_ring, journal.diameter
        return turned((ring, bottom), (ring, shoulder), (diameter, shoulder), (diameter, top), center=self.sizes.throw)

    def eccentric(self, weight: Outline) -> Part:
        sizes, stack, process = self.sizes, self.stack, self.kit.process
        face, shoulder, top = (z - stack.counterweight.bottom for z in (stack.counterweight.top, *stack.eccentric))
        added = [Prism(weight, 0, face), self._journal(sizes.eccentric, face, shoulder, top)]
        keyway = rectangle(process.snug(KEY), process.snug(KEY), KEY_CENTER)
        removed = [Prism(each, -OVERCUT, top + OVERCUT) for each in (sizes.shafts.input.keyed_hole(np.pi), keyway)]
        return self.kit.part("eccentric", "Eccentric with its counterweight", MOVER, added, removed, solid=True)

    def guide_eccentric(self) -> Part:
        """An extra eccentric. Its bush is on the Z axis, and its journal toward +X by the throw."""
        sizes, stack = self.sizes, self.stack
        shoulder, top = stack.guide_bearing.bottom - stack.guide_eccentric, stack.gears.top - stack.guide_eccentric
        body, bush = self._journal(sizes.guide_journal, 0, shoulder, top), cylinder(sizes.bush, -OVERCUT, top + OVERCUT)
        description = "Extra eccentric, which turns on a greased steel pin"
        return self.kit.part("guide_eccentric", description, MOVER, [body], [bush], solid=True)

    def _rim(self) -> Outline:
        """The satellite's outside, with a notch for each bolt that stands in its way."""
        radius, bolt = self.sizes.satellite_radius, self.sizes.bolts[0].real
        if not self.sizes.is_compact or bolt - (notch := self.sizes.notch_radius) >= radius:
            return circle(2 * radius)
        half = np.arccos((radius**2 + bolt**2 - notch**2) / (2 * radius * bolt))
        mouth = float(np.angle(polar(radius, half) - bolt))
        side = [arc(bolt, notch, -mouth, -2 * (np.pi - mouth)), arc(0, radius, half, np.pi - 2 * half)]
        return closed([*side, *(edge.moved(-1) for edge in side)])

    def satellite(self) -> Part:
        """A web over the teeth could not be printed, so it is a part of its own that presses into a collar."""
        sizes, process, teeth, width = self.sizes, self.kit.process, self.sizes.teeth, self.sizes.face_width
        guides = [at.conjugate() for at in sizes.guides]  # as it is fitted upside down
        hole, seats = sizes.guide_hole, []
        if not sizes.has_rollers:
            hole, lip = sizes.guide_bearing.outer_ring, self.stack.gears.top - self.stack.guide_bearing.top
            seats = [sizes.guide_journal.seat.pocket(lip, width, at) for at in guides]
        ring = replace(self.kit.teeth(teeth.satellite, width, *(circle(hole, at) for at in guides)), rim=self._rim())
        ledge, top = width + sizes.gap, self.stack.gears.top - self.stack.web.bottom
        inside, seat = teeth.satellite_root + 0.5, process.pressed(2 * sizes.web_radius, made_mate=True) / 2
        outside = sizes.collar_radius
        collar = (inside, width), (outside, width), (outside, top), (seat, top), (seat, ledge), (inside, ledge)
        description = "Orbits on the guides without turning"
        details = {"profile": ring.boundaries, "module": teeth.module, "solid": True}
        return self.kit.part("satellite", description, GEAR, [ring, Turned(collar)], seats, **details)

    def web(self) -> Part:
        """It carries no torque: the guides hold the satellite directly."""
        sizes, seat, height = self.sizes, self.sizes.eccentric.seat, self.stack.web.height
        inner, outer = seat.radius + 1.5 * sizes.wall, sizes.web_radius - 1.5 * sizes.wall
        middle = (inner + outer) / 2
        window = min(outer - inner, middle - 2 * sizes.wall)
        windows = tuple(circle(window, polar(middle, k * np.pi / 3)) for k in range(6) if window > 4)
        disc = Prism(circle(2 * sizes.web_radius), 0, height, windows)
        pocket = seat.pocket(height - seat.bearing.width, height)
        description = "Holds the eccentric's bearing in the satellite"
        return self.kit.part("satellite_web", description, GEAR, [disc], [pocket], solid=True)

    def output_wheel(self) -> Part:
        """In one piece with its shaft. Underneath it holds a bearing for the input shaft's far end."""
        sizes, stack, process, pilot = self.sizes, self.stack, self.kit.process, self.sizes.shafts.input.bearing
        top = stack.output_lip.top - stack.gears.bottom
        stub = sizes.shafts.output.stub(sizes.face_width, stack.cover.bottom - stack.gears.bottom, top)
        seat, bore = sizes.shafts.input.seat.diameter, (HEX.tail_diameter + HEX.across_flats) / 2
        cone = (seat, pilot.width), (bore, pilot.width + CONE * (seat - bore))
        hole = turned(*process.mouth(seat, 0, -1), *cone, (bore, top + OVERCUT))
        socket = Prism(hexagon(process.snug(HEX.across_flats)), top - HEX.length - sizes.gap, top + OVERCUT)
        body = self.kit.teeth(sizes.teeth.wheel, sizes.face_width)
        description = f"Wheel and output shaft, with a socket for a hex of {HEX.across_flats:g} mm"
        details = {"profile": (sizes.teeth.wheel, circle(seat)), "module": sizes.teeth.module, "solid": True}
        return self.kit.part("output_wheel", description, MATE, [body, stub], [hole, socket], **details)

    def housing(self) -> Part:
        sizes, stack, process = self.sizes, self.stack, self.kit.process
        floor, recess = max(FLOOR, sizes.wall), process.snug(2 * sizes.cover_radius) / 2
        section = [(0.0, 0.0), (sizes.housing_radius, 0), (sizes.housing_radius, stack.cover.top)]
        section += [(recess, stack.cover.top), (recess, stack.cover.bottom), (sizes.cavity_radius, stack.cover.bottom)]
        section += [(sizes.cavity_radius, floor), (sizes.shafts.motor_boss_radius, floor)]
        section += [(sizes.shafts.motor_boss_radius, stack.input_bearing.top), (0, stack.input_bearing.top)]
        added: list[Feature] = [Turned(tuple(section)), *(self._pillar(floor, at) for at in sizes.guides)]
        removed = [self._input_seat()]
        if sizes.is_compact:
            added += [cylinder(2 * sizes.lug_radius, floor, stack.cover.bottom, at) for at in sizes.bolts]
            removed += [cylinder(sizes.bush, -OVERCUT, stack.cover.bottom + OVERCUT, at) for at in sizes.bolts]
        else:
            bolt = process.screw_hole(sizes.thread, sizes.bolts[0])
            added += [Prism(self._lug().moved(side), 0, stack.cover.top, (bolt.moved(side),)) for side in (1, -1)]
        removed += [process.counterbore(stack.motor_bolt, stack.input_bearing.top, at) for at in NEMA_17.screws]
        pin = process.pressed(sizes.pin)
        steps, top = [(pin, stack.pin.bottom), (pin, stack.pin_seat)], stack.pillar_top + OVERCUT
        steps += [(sizes.pillar_bore, z) for z in (stack.pin_seat, top)] if sizes.has_rollers else [(pin, top)]
        removed += [turned(*steps, center=at) for at in sizes.guides]
        description = f"Takes a NEMA 17 motor; two {sizes.thread.name} bolts, {2 * sizes.bolts[0].real:.4g} mm apart"
        return self.kit.part("housing", description, STRUCTURE, added, removed)

    def _pillar(self, floor: float, center: complex) -> Turned:
        """What holds a guide's pin. Under a roller it narrows, to enter the satellite's hole."""
        sizes, stack, wide = self.sizes, self.stack, 2 * self.sizes.pillar_radius
        if not sizes.has_rollers:
            return cylinder(wide, floor, stack.pillar_top, center)
        narrow, step = sizes.roller_shoulder, stack.pin_seat
        return turned((wide, floor), (wide, step), (narrow, step), (narrow, stack.pillar_top), center=center)

    def _lug(self) -> Outline:
        """Rooted in the wall, short of the cover's recess."""
        radius, root = self.sizes.lug_radius, self.sizes.housing_radius - 0.75 * self.sizes.wall
        end = arc(self.sizes.bolts[0], radius, -np.pi / 2, np.pi)
        return closed([complex(root, -radius), end, complex(root, radius)])

    def _input_seat(self) -> Turned:
        """The motor's pilot from below, and the input's bearing from above."""
        seat, pilot = self.sizes.shafts.input.seat, self.kit.process.snug(NEMA_17.pilot)
        lip, depth = seat.bearing.outer_ring, NEMA_17.pilot_height + 0.5
        steps = (pilot, -OVERCUT), (pilot, depth), (lip, depth + CONE * (pilot - lip))
        return turned(*steps, *seat.upper_steps(*self.stack.input_bearing))

    def cover(self) -> Part:
        sizes, stack, process, output = self.sizes, self.stack, self.kit.process, self.sizes.shafts.output
        face, lip, top = (z - stack.cover.bottom for z in (stack.cover.top, *stack.output_lip))
        # Windows show the teeth, where they weaken neither the boss nor a guide.
        radius = sizes.teeth.wheel_tip
        room = min(radius - sizes.shafts.boss / 2, sizes.guide_radius - sizes.pillar_radius - radius)
        holes = [circle(_WINDOW, radius * 1j ** (k + 0.5)) for k in range(4) if room > _WINDOW / 2 + 1]
        if sizes.is_compact:
            holes += [process.screw_hole(sizes.thread, at) for at in sizes.bolts]
        added = [Prism(circle(2 * sizes.cover_radius), 0, face, tuple(holes)), cylinder(sizes.shafts.boss, face, top)]
        seat, opening = output.seat.diameter, output.bearing.outer_ring
        bore = (seat, lip), (opening, lip + CONE * (seat - opening)), (opening, top + OVERCUT)
        removed = [turned(*process.mouth(seat, 0, -1), *bore), *map(self._pin_hole, sizes.guides)]
        floor = stack.head_pockets - stack.cover.bottom
        removed += [cylinder(sizes.shafts.head_pocket, floor, face + OVERCUT, at) for at in FLANGE_HOLES]
        description = "Holds the output's bearings and the guides' far ends"
        return self.kit.part("cover", description, BODY, added, removed, is_cover=True)

    def _pin_hole(self, center: complex) -> Turned:
        """It narrows in a cone just over the pin's end, and goes on as a hole to push the pin out by."""
        process, stack, pin = self.kit.process, self.stack, self.sizes.pin
        hole = process.snug(pin)
        cone = stack.pin.top - stack.cover.bottom + END_PLAY - CONE * (hole - pin)
        narrow = (pin / 2, cone + CONE * (hole - pin / 2)), (pin / 2, stack.cover.height + OVERCUT)
        return turned(*process.mouth(hole, 0, -1), (hole, cone), *narrow, center=center)

    def flange(self) -> Part:
        sizes, stack, process = self.sizes, self.stack, self.kit.process
        radius, pillar = sizes.flange_end_radius, sizes.shafts.flange_pillar
        face, top = stack.flange.height, stack.mount - stack.cover.top
        middle = (0j, max(sizes.shafts.boss / 2 + 2 * sizes.wall, radius + 1))
        outline = belt([(sizes.bolts[0], radius), middle, (sizes.bolts[1], radius), middle])
        holes = (circle(process.snug(sizes.shafts.boss)), *(process.screw_hole(sizes.thread, at) for at in sizes.bolts))
        added = [Prism(outline, 0, face, holes), *(cylinder(pillar, face, top, at) for at in FLANGE_HOLES)]
        removed = [process.counterbore(stack.mount_bolt, top, at) for at in FLANGE_HOLES]
        screws = f"two {FLANGE_THREAD.name} screws, {2 * abs(FLANGE_HOLES[0]):g} mm apart"
        description = f"Clamps the cover; mounts by {screws}"
        return self.kit.part("flange", description, STRUCTURE, added, removed, is_cover=True)
