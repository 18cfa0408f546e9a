"""The pinion on its shaft, and the hand crank or the motor that turns it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from kshd_cad.gears.choosing import mesh_dots
from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.outlines import bar, circle, d_section, hexagon, rounded
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.kinds.walker.parts.faces import MountSizes
from kshd_cad.kinds.walker.parts.journals import TURNING_SHAFT, Journal
from kshd_cad.kinds.walker.parts.ring import LARGEST_DOT
from kshd_cad.kinds.walker.parts.stack import RING_SHORTFALL, Span
from kshd_cad.making import bought
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.joints import CONE, OVERCUT, dot_mark
from kshd_cad.making.kit import GEAR, MOVER, SMALL, STRUCTURE, Kit
from kshd_cad.model.assembly import FRAME, Part

PAIR_TURN = -np.pi / 2  # turns the drive pair's own frame so that the pinion is above the hub
_COUPLING_PLAY = 0.1  # mm at each end, beyond the sliding gap
_SPARE_THREAD = 0.5  # mm by which a screw stops short of the bottom of its hole in the motor


def spacer(kit: Kit, journal: Journal, height: float) -> Part:
    """A ring on the journal that bears on a bearing's inner ring."""
    return kit.ring(journal.ring_bore, journal.shoulder, height)


def cap(kit: Kit, name: str, description: str, journal: Journal, height: float) -> Part:
    """A disc between a journal's end and the washer of its screw."""
    body = Prism(circle(journal.shoulder), 0, height, (circle(journal.hole),))
    return kit.part(name, description, SMALL, [body], solid=True)


@dataclass(frozen=True, eq=False)
class Pinion(MountSizes):
    kit: Kit
    drive: GearPair
    fuse_width: float | None

    @cached_property
    def gear(self) -> Part:
        """A printed pinion has grooves for its shaft's ridges. A machined one has the shaft under it, in one piece."""
        journal, stack, module = self.sizes.pinion, self.stack, self.drive.curves.module
        width, floor, hole = stack.wheel.height, stack.pinion_floor, circle(journal.hole)
        added: list[Feature] = [self.kit.teeth(self.drive.driver, width)]
        removed: list[Feature] = [*stack.pinion_ridges.grooves(), journal.bore_through(max(width, floor))]
        description = "Turns once for each step"
        if self.kit.fits.is_machined:
            description = "Pinion with its shaft; turns once for each step"
            added += self._own_shaft()
            removed = [cylinder(journal.hole, self.shaft_end - stack.wheel.bottom - OVERCUT, floor + OVERCUT)]
        if floor < width:
            removed.append(cylinder(self.sizes.pinion_pocket, floor, width + OVERCUT))
        elif floor > width:
            added.append(cylinder(journal.shoulder - 0.5, width / 2, floor))
        removed += [dot_mark(dot, width, min(module, LARGEST_DOT)) for dot in mesh_dots(self.drive, 0)[0]]
        details = {"profile": (self.drive.driver, hole), "module": module, "solid": True}
        held = (journal.shaft_fit(TURNING_SHAFT),)
        return self.kit.part("drive_pinion", description, GEAR, added, removed, fits=held, **details)

    def _own_shaft(self) -> list[Feature]:
        """From the teeth down: a neck for the cutter to run out in, a collar, the journal and the hexagon."""
        journal, stack, neck = self.sizes.pinion, self.stack, self.sizes.pinion_neck
        heights = np.array([self.shaft_end, self.driver.top + RING_SHORTFALL, stack.pinion_boss.top])
        end, start, collar = heights - stack.wheel.bottom
        steps = [(journal.diameter, start), (journal.diameter, collar), (journal.shoulder, collar)]
        steps += [(journal.shoulder, -stack.spacer), (neck, -stack.spacer), (neck, 0)]
        return [turned(*steps), Prism(hexagon(journal.hex).moved(np.exp(-1j * PAIR_TURN), 0), end, start)]

    @cached_property
    def shaft(self) -> Part:
        """It prints on its hexagon, and a cone leads from that to the round journal."""
        journal, ridges = self.sizes.pinion, self.stack.pinion_ridges
        face, start = self.stack.wheel.bottom - self.shaft_end, self.driver.top - self.shaft_end + RING_SHORTFALL
        narrow = journal.hex - 0.1
        full = start + CONE * (journal.diameter - narrow)
        steps = (narrow, start), (journal.diameter, full), (journal.diameter, face - ridges.shortfall)
        added = [turned(*steps), Prism(hexagon(journal.hex), 0, full + 0.5), *ridges.ridges(face)]
        return self.kit.part("pinion_shaft", "Pinion shaft", MOVER, added, [ridges.trimming(face)], solid=True)

    @cached_property
    def hand_crank(self) -> Part:
        journal, arm, grip, fillet = self.sizes.pinion, self.driver.height, 1j * self.throw, self.sizes.fillet
        thick, length = self.grip
        added = [
            Prism(bar(0, grip, 2 * self.crank_radius), 0, arm, (journal.hex_hole(),)),
            turned((thick + 2 * fillet, arm), (thick, arm + fillet), (thick, arm + length), center=grip),
        ]
        notch = 2 * self.crank_radius - (self.fuse_width or self.crank_radius)
        places = [grip / 2 + way * self.crank_radius for way in (1, -1)]
        notches = [cylinder(notch, -OVERCUT, arm + length, at) for at in places]
        description = 'Hand crank, for drive.input = "hand"; in a jam its neck is meant to break first'
        return self.kit.part("hand_crank", description, MOVER, added, notches)

    @cached_property
    def motor_hex(self) -> Part:
        body = Prism(hexagon(self.hex), 0, self.driver.height, (self.sizes.pinion.hex_hole(),))
        description = "Takes the hand crank's place, for a motor or the reducer"
        if self.kit.fits.is_machined:
            description = f"Hexagon for the drive; fit its hole to the shaft's {self.sizes.pinion.hex:.2f} mm flats"
        return self.kit.part("motor_hex", description, SMALL, [body], solid=True)

    @property
    def _coupling(self) -> Span:
        """It floats between the hex and the motor's plate."""
        return Span(self.driver.bottom - self.tail - self._play - self.motor.flat_length, self.driver.top)

    @property
    def _play(self) -> float:
        return self.kit.fits.settings.sliding_gap + _COUPLING_PLAY

    @property
    def _motor_plate(self) -> Span:
        """It covers the round part of the motor's shaft, so that the coupling meets only the flat."""
        top = self._coupling.bottom - self._play
        return Span(top - self.motor.shaft_length + self.motor.flat_length, top)

    @property
    def _motor_screw(self) -> tuple[float, float]:
        """The length of the screws into the motor, and the thickness of plate under their washers."""
        screws, washer = self.motor.screw.screws("cap"), self.motor.screw.washer().thickness
        outside = washer + self.motor.thread_depth - _SPARE_THREAD
        most = self._motor_plate.height - screws.head_height - washer + outside
        length = max(each for each in screws.lengths if each <= most)
        return length, length - outside

    @property
    def _motor_screws(self) -> list[complex]:
        """Those of the motor's holes whose washers have room beside its pilot."""
        fits, motor = self.kit.fits, self.motor
        least = (fits.sliding(motor.pilot) + fits.sliding(motor.screw.washer().outside)) / 2 + fits.wall
        return [at for at in motor.screws if abs(at) >= least]

    @cached_property
    def motor_coupling(self) -> Part:
        fits, motor, height = self.kit.fits, self.motor, self._coupling.height
        bore = d_section(fits.pressed(motor.shaft), motor.flat_depth)
        body = Prism(circle(self.coupling_diameter), 0, height, (bore,))
        floor = height - self.driver.height - self._play
        socket = Prism(hexagon(fits.snug(self.hex)), floor, height + OVERCUT)
        # The cap and the nut lie below the socket, in a bore that leaves the hexagon's corners as a stop.
        well = cylinder(fits.snug(self.sizes.pinion.shoulder) + 0.1, motor.flat_length, height + OVERCUT)
        description = 'Joins the motor\'s shaft to the hex, for drive.input = "motor"'
        return self.kit.part("motor_coupling", description, MOVER, [body], [socket, well], solid=True)

    @cached_property
    def motor_mount(self) -> Part:
        fits, motor, plate, radius = self.kit.fits, self.motor, self._motor_plate, self.sizes.peg.pad_radius
        wide, hole = fits.sliding(motor.screw.washer().outside), fits.sliding(motor.screw.diameter)
        margin = wide / 2 + fits.wall + 0.5
        rise = max(*(abs(at.imag) + margin for at in self._motor_screws), motor.pilot / 2 + margin, radius + 1)
        corner = complex(self.motor_pillars[0].real + radius + 1, rise)
        base = rounded([corner.conjugate(), corner, -corner.conjugate(), -corner], margin)
        top, floor = self.stack.mount.bottom - plate.bottom, self._motor_screw[1]
        added: list[Feature] = [Prism(base, 0, plate.height, (circle(fits.sliding(motor.pilot)),))]
        added += [cylinder(2 * radius, plate.height, top, at) for at in self.motor_pillars]
        steps = (hole, -OVERCUT), (hole, floor), (wide, floor), (wide, plate.height + OVERCUT)
        removed = [turned(*steps, center=at) for at in self._motor_screws]
        removed += [self.sizes.pin.bore_through(top, at) for at in self.motor_pillars]
        description = f'Holds the motor ({motor.designation}), for drive.input = "motor"'
        return self.kit.part("motor_mount", description, STRUCTURE, added, removed)

    def fit(self) -> None:
        kit, stack, journal, axis = self.kit, self.stack, self.sizes.pinion, self.pinion_axis
        by_hand = self.sizes.design.drive.input == "hand"
        kit.offer(self.hand_crank, self.motor_hex, self.motor_coupling, self.motor_mount)
        behind = f"Behind go the long spacer, the {'hand crank' if by_hand else 'hex'} and the cap."
        if kit.fits.is_machined:
            text = (
                "Press the pinion's shaft through both bearings from the front, up to its collar, and back the rear "
                f"bearing's inner ring meanwhile. {behind} Hold them on with studding through the shaft."
            )
            kit.step("walker", "Fit the pinion", text)
            shaft = self.gear
        else:
            text = (
                "Push the shaft through from the front, hexagon first. Put the short spacer on it, and seat the "
                f"pinion's grooves on its ridges. {behind} Clamp it all with studding, holding the nut in the pinion "
                "with a socket."
            )
            kit.step("walker", "Fit the pinion", text)
            shaft = self.shaft
            kit.place(shaft, "pinion", axis, self.shaft_end, 1)
            kit.place(spacer(kit, journal, stack.spacer - RING_SHORTFALL), "pinion", axis, stack.pinion_boss.top, 1)
        kit.place(self.gear, "pinion", axis, stack.wheel.bottom, 1, PAIR_TURN)
        kit.place(spacer(kit, journal, stack.mount.bottom - self.driver.top), "pinion", axis, self.driver.top, -1)
        driver = self.hand_crank if by_hand else self.motor_hex
        kit.place(driver, "pinion", axis, self.driver.top, -1, np.pi, flipped=True)
        kit.presses(shaft, driver)
        kit.would_press(self.motor_hex if by_hand else self.hand_crank, shaft)
        if self.sizes.design.drive.input != "motor":
            under = self._motor_plate.bottom + self.motor.pilot_height - self._coupling.bottom
            kit.would_press(self.motor_coupling, bought.motor_shaft(self.motor), z=under)
        kit.presses(shaft, bought.bearing(journal.bearing))
        end = cap(kit, "pinion_cap", "Cap behind the hand crank or the hex", journal, stack.spacer)
        kit.place(end, "pinion", axis, self.shaft_end - stack.spacer, -1)
        kit.fasten(self.pinion_stud, "pinion", axis, stack.wheel.bottom + stack.pinion_floor, 1)

    def fit_motor(self) -> tuple[str, str]:
        """Returns the names of the motor and its shaft, which turns in it."""
        kit, motor, axis, face = self.kit, self.motor, self.pinion_axis, self._motor_plate.bottom
        kit.step("motor", "Prepare the motor", "Screw the motor to its mount and push the coupling on its shaft.")
        kit.place(self.motor_mount, FRAME, axis, face, 1)
        body = kit.place(bought.motor(motor), FRAME, axis, face - motor.length, -1)
        kit.thread(kit.place(bought.motor_shaft(motor), "pinion", axis, face + motor.pilot_height, -1), body)
        kit.together()
        length, floor = self._motor_screw
        for at in self._motor_screws:
            under = kit.steel_washer(motor.screw.washer(), FRAME, axis + at, face + floor, 1)
            kit.thread(kit.cap_screw(motor.screw, length, FRAME, axis + at, under, 1), body)
        kit.place(self.motor_coupling, "pinion", axis, self._coupling.bottom, 1)
        kit.presses(self.motor_coupling, bought.motor_shaft(motor))
        text = "Turn the motor's shaft until the coupling slides over the hex, and bolt the motor on from behind."
        kit.step("walker", "Fit the motor", text)
        kit.bring("motor", -1)
        for at in self.motor_pillars:
            kit.fasten(Fastening.through(self.sizes.thread, -face).as_studding(), FRAME, axis + at, face, -1)
        return bought.motor(motor).name, bought.motor_shaft(motor).name
