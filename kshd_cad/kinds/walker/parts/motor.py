"""The motor behind the pinion's shaft, with its mount and its coupling."""

from kshd_cad.geometry.outlines import circle, d_section, hexagon, rounded
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.kinds.walker.kinematics.mechanism import PINION
from kshd_cad.kinds.walker.parts.mount_sizes import MountSizes
from kshd_cad.making import bought
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.kit import MOVER, STRUCTURE, Kit
from kshd_cad.making.stack import Span
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.part import Part

_COUPLING_PLAY = 0.1  # mm at each end, beyond the sliding gap
_SPARE_THREAD = 0.5  # mm by which a screw stops short of the bottom of its hole in the motor


class MotorDrive:
    """The kit offers its parts even if the walker has no motor."""

    def __init__(self, kit: Kit, mount: MountSizes) -> None:
        self.kit, self.mount = kit, mount
        process, motor, washer = kit.process, mount.motor, mount.motor.screw.washer()
        # The coupling floats between the hex and the plate, which covers the round part of the motor's shaft.
        self.play = process.settings.sliding_gap + _COUPLING_PLAY
        self.coupling = Span(mount.driver.bottom - mount.tail - self.play - motor.flat_length, mount.driver.top)
        top = self.coupling.bottom - self.play
        self.plate = Span(top - motor.shaft_length + motor.flat_length, top)

        screws, outside_plate = motor.screw.screws("cap"), washer.thickness + motor.thread_depth - _SPARE_THREAD
        longest = self.plate.height - screws.head_height - washer.thickness + outside_plate
        self.screw_length = max(each for each in screws.lengths if each <= longest)
        self.floor = self.screw_length - outside_plate  # the thickness of plate under their washers
        beside_pilot = (process.sliding(motor.pilot) + process.sliding(washer.outside)) / 2 + process.wall
        self.screws = [at for at in motor.screws if abs(at) >= beside_pilot]

    def _coupling_part(self) -> Part:
        process, mount, motor, height = self.kit.process, self.mount, self.mount.motor, self.coupling.height
        bore = d_section(process.pressed(motor.shaft), motor.flat_depth)
        body = Prism(circle(mount.coupling_diameter), 0, height, (bore,))
        socket = Prism(hexagon(process.snug(mount.hex)), height - mount.driver.height - self.play, height + OVERCUT)
        # The cap and the nut lie below the socket, in a bore that leaves the hexagon's corners as a stop.
        well = cylinder(process.snug(mount.sizes.pinion.shoulder) + 0.1, motor.flat_length, height + OVERCUT)
        description = 'Joins the motor\'s shaft to the hex, for drive.input = "motor"'
        return self.kit.part("motor_coupling", description, MOVER, [body], [socket, well], solid=True)

    def _mount_part(self) -> Part:
        process, motor, plate, sizes = self.kit.process, self.mount.motor, self.plate, self.mount.sizes
        pillars, radius, top = self.mount.motor_pillars, sizes.peg.pad_radius, self.mount.stack.mount.bottom
        wide, hole = process.sliding(motor.screw.washer().outside), process.sliding(motor.screw.diameter)
        margin = wide / 2 + process.wall + 0.5
        rise = max(*(abs(at.imag) + margin for at in self.screws), motor.pilot / 2 + margin, radius + 1)
        corner = complex(pillars[0].real + radius + 1, rise)
        base = rounded([corner.conjugate(), corner, -corner.conjugate(), -corner], margin)
        added: list[Feature] = [Prism(base, 0, plate.height, (circle(process.sliding(motor.pilot)),))]
        added += [cylinder(2 * radius, plate.height, top - plate.bottom, at) for at in pillars]
        steps = (hole, -OVERCUT), (hole, self.floor), (wide, self.floor), (wide, plate.height + OVERCUT)
        removed = [turned(*steps, center=at) for at in self.screws]
        removed += [sizes.pin.bore_through(top - plate.bottom, at) for at in pillars]
        description = f'Holds the motor ({motor.designation}), for drive.input = "motor"'
        return self.kit.part("motor_mount", description, STRUCTURE, added, removed)

    def fit(self) -> tuple[str, ...]:
        """Returns the names of the motor and of its shaft, which turns in it, or none if the walker has no motor."""
        kit, motor, axis, face = self.kit, self.mount.motor, self.mount.pinion_axis, self.plate.bottom
        coupling, holder, shaft = self._coupling_part(), self._mount_part(), bought.motor_shaft(motor)
        if self.mount.sizes.design.drive.input != "motor":
            kit.would_press(coupling, shaft, z=face + motor.pilot_height - self.coupling.bottom)
            return ()
        kit.step("motor", "Prepare the motor", "Screw the motor to its mount and push the coupling on its shaft.")
        kit.place(holder, FRAME, axis, face, 1)
        body = kit.place(bought.motor(motor), FRAME, axis, face - motor.length, -1)
        kit.thread(kit.place(shaft, PINION, axis, face + motor.pilot_height, -1), body)
        kit.together()
        for at in self.screws:
            under = kit.steel_washer(motor.screw.washer(), FRAME, axis + at, face + self.floor, 1)
            kit.thread(kit.cap_screw(motor.screw, self.screw_length, FRAME, axis + at, under, 1), body)
        kit.place(coupling, PINION, axis, self.coupling.bottom, 1)
        kit.presses(coupling, shaft)
        text = "Turn the motor's shaft until the coupling slides over the hex, and bolt the motor on from behind."
        kit.step("walker", "Fit the motor", text)
        kit.bring("motor", -1)
        stud = kit.process.fastening(self.mount.sizes.thread, -face).as_studding()
        for at in self.mount.motor_pillars:
            kit.fasten(stud, FRAME, axis + at, face, -1)
        return bought.motor(motor).name, shaft.name
