"""The whole reducer in its order of assembly."""

import numpy as np

from kshd_cad.geometry.plane import Outline
from kshd_cad.kinds.eccentric_reducer.counterweight import stack_up
from kshd_cad.kinds.eccentric_reducer.design import Design
from kshd_cad.kinds.eccentric_reducer.mechanism import guide_link, mechanism_of
from kshd_cad.kinds.eccentric_reducer.parts import Parts, key
from kshd_cad.kinds.eccentric_reducer.sizes import FLANGE_GRIP, FLANGE_HOLES, FLANGE_THREAD, HEX, KEY_CENTER, Sizes
from kshd_cad.making import bought
from kshd_cad.making.kit import Kit
from kshd_cad.making.standards import NEMA_17
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.face import MountingFace
from kshd_cad.model.instance import placement_matrix
from kshd_cad.model.part import Supply

_BENCH = "reducer"


def assemble(design: Design, sizes: Sizes, current_setting: str) -> Assembly:
    """The kit. Its last step ends with the sentence `current_setting`."""
    kit, (stack, weight) = Kit(sizes.process, safety=design.wanted_safety_factor), stack_up(sizes)
    parts = Parts(kit, sizes, stack)
    _fit_input(parts, weight)
    _fit_satellite(parts)
    _fit_output(parts)
    _fit_flange(parts, current_setting)
    sizes.process.add_fit_tests(kit, sizes.shafts.input.bearing, sizes.shafts.input.thread)
    grip = stack.mount - stack.cover.top
    face = MountingFace(placement_matrix(0, stack.mount), FLANGE_HOLES, FLANGE_THREAD.diameter, grip)
    return kit.assembly(mechanism_of(sizes), pose=np.radians(design.pose.crank_angle), faces={"output": face})


def _fit_input(parts: Parts, weight: Outline) -> None:
    kit, stack, shaft = parts.kit, parts.stack, parts.sizes.shafts.input
    text = f"Fix the motor from inside the housing, with {stack.motor_bolt.words} in each hole. Press in the bearing."
    kit.step(_BENCH, "Fit the motor", text)
    body, input_shaft, eccentric = parts.housing(), parts.input_shaft(), parts.eccentric(weight)
    kit.place(body, FRAME, 0, 0, 1)
    motor = kit.place(bought.motor(), FRAME, 0, -NEMA_17.length, -1)
    kit.thread(kit.place(bought.motor_shaft(), "input", 0, NEMA_17.pilot_height, -1, -np.pi / 2), motor)
    kit.together()
    for at in NEMA_17.screws:
        kit.thread(kit.insert(stack.motor_bolt, FRAME, at, stack.input_bearing.top, 1), motor)
    kit.bearing(shaft.bearing, "input", FRAME, 0, stack.input_bearing.bottom, 1, body, input_shaft)
    kit.presses(input_shaft, bought.motor_shaft(), eccentric)
    kit.presses(bought.bearing(parts.sizes.eccentric.bearing), eccentric)
    kit.presses(bought.rod(parts.sizes.pin, stack.pin_length), body)

    text = (
        "Lay the thin spacer on the bearing. Put the key in the input shaft's window, and push both over the motor's "
        "shaft, round end first and with the key on the motor's flat, until they stop. Add the eccentric with its "
        "counterweight down."
    )
    kit.step(_BENCH, "Build the input", text)
    kit.place(kit.spacer(shaft, stack.spacer), "input", 0, stack.input_bearing.top, 1)
    kit.place(input_shaft, "input", 0, stack.shaft_bottom, 1, np.pi / 2)
    kit.place(key(), "input", KEY_CENTER, stack.counterweight.bottom, 1)
    kit.together()
    kit.place(eccentric, "input", 0, stack.counterweight.bottom, 1)


def _fit_satellite(parts: Parts) -> None:
    kit, sizes, stack, at = parts.kit, parts.sizes, parts.stack, parts.sizes.throw
    text = "Press the web into the satellite's collar, lip first, and the bearing into the web."
    kit.step("satellite", "Build the satellite", text)
    satellite, web = parts.satellite(), parts.web()
    # Flipped and turned half round, it is its own mirror image in X, and so meshes as it was cut.
    kit.place(satellite, "satellite", at, stack.gears.top, -1, np.pi, flipped=True)
    kit.place(web, "satellite", at, stack.web.top, -1, flipped=True)
    kit.presses(web, satellite)
    kit.bearing(sizes.eccentric.bearing, "input", "satellite", at, stack.web.bottom, -1, web)
    if not sizes.has_rollers:
        text = (
            "From the collar's side, press a bearing into each seat, and an extra eccentric into it up to its flange."
        )
        kit.step("satellite", "Fit the extra eccentrics", text)
        extra, z = parts.guide_eccentric(), stack.guide_bearing.bottom
        for number, guide in enumerate(sizes.guides):
            link = guide_link(number)
            kit.bearing(sizes.guide_bearing, link, "satellite", guide + at, z, -1, satellite, extra)
            kit.place(extra, link, guide, stack.guide_eccentric, -1)

    text = "Press its bearing on the eccentric, teeth up, with a pillar at each guide. "
    text += "Its notches go round the bolts' bosses." if sizes.is_compact else "Any guide suits any pillar."
    kit.step(_BENCH, "Fit the satellite", text + " Then put the thick spacer on the input shaft.")
    kit.bring("satellite", 1)
    # With a large throw this spacer overhangs the eccentric, so it must follow the bearing.
    spacer = kit.spacer(sizes.shafts.input, stack.gears.bottom - stack.eccentric.top)
    kit.place(spacer, "input", 0, stack.eccentric.top, 1)


def _fit_output(parts: Parts) -> None:
    kit, sizes, stack, shaft = parts.kit, parts.sizes, parts.stack, parts.sizes.shafts.output
    text = "Press the small bearing under the wheel, and the two large ones on its shaft with the spacer between."
    kit.step("output", "Build the output", text)
    wheel, cover = parts.output_wheel(), parts.cover()
    kit.place(wheel, "output", 0, stack.gears.bottom, 1)
    kit.bearing(sizes.shafts.input.bearing, "input", "output", 0, stack.gears.bottom, -1, wheel)
    lower, upper = stack.output_bearings
    kit.bearing(shaft.bearing, "output", FRAME, 0, lower.bottom, 1, wheel, cover)
    kit.place(kit.spacer(shaft, upper.bottom - lower.top), "output", 0, lower.top, 1)
    kit.bearing(shaft.bearing, "output", FRAME, 0, upper.bottom, 1)

    text = (
        "Grease the teeth and the satellite's upper face. Press the output on the input shaft, turning it until the "
        "teeth drop in. They need no timing."
    )
    if sizes.has_rollers:
        guides = "Press a steel pin to the bottom of each pillar, and put a roller and a spacer on it."
    else:
        guides = (
            "Turn each extra eccentric until its hole lies over the pillar's; all then point as the input's does. "
            "Grease a steel pin, and press it through to the bottom of the pillar."
        )
    kit.step(_BENCH, "Fit the guides and the output", f"{guides} {text}")
    for number, at in enumerate(sizes.guides):
        kit.place(bought.rod(sizes.pin, stack.pin_length), FRAME, at, stack.pin.bottom, 1)
        if sizes.has_rollers:
            kit.bearing(sizes.guide_bearing, FRAME, guide_link(number), at, stack.guide_bearing.bottom, 1)
            bore, height = kit.process.snug(sizes.pin), stack.cover.bottom - stack.guide_bearing.top
            kit.place(kit.ring(bore, sizes.roller_shoulder, height), FRAME, at, stack.guide_bearing.top, 1)
    kit.bring("output", 1)

    text = "Turn the cover until its two pockets point at the bolt holes. Press it over bearings and pins until flush."
    kit.step(_BENCH, "Close the housing", text)
    kit.place(cover, FRAME, 0, stack.cover.bottom, 1)


def _fit_flange(parts: Parts, current_setting: str) -> None:
    kit, sizes, stack = parts.kit, parts.sizes, parts.stack
    text = (
        f"Drop {stack.housing_bolt.words} through each end of the flange, and push {stack.mount_bolt.words} up through "
        f"each pillar. They reach through a plate of {FLANGE_GRIP:g} mm. Bolt the flange to the driven machine now, "
        "with a washer and a nut on each, as the reducer will cover the heads."
    )
    kit.step("flange", "Prepare the flange", text)
    for part in 2 * [bought.washer(FLANGE_THREAD.washer()), bought.nut(FLANGE_THREAD)]:
        kit.supply(Supply(f"mounting_{part.name}", part.description, part.material.name))
    kit.place(parts.flange(), FRAME, 0, stack.cover.top, 1)
    studs = [kit.insert(stack.housing_bolt, FRAME, at, stack.flange.top, 1) for at in sizes.bolts]
    for at in FLANGE_HOLES:
        kit.insert(stack.mount_bolt, FRAME, at, stack.cover.top, -1)

    text = (
        f"Slide the reducer over the studding, turning the driven shaft until its {HEX.across_flats:g} mm "
        "hexagon enters the socket. Tighten a nut on a washer under the housing on each, while a spanner holds the "
        f"other nut. {current_setting}"
    )
    kit.step(_BENCH, "Mount the reducer", text.strip())
    kit.bring("flange", 1)
    for at, stud in zip(sizes.bolts, studs, strict=True):
        kit.tighten(stack.housing_bolt, stud, FRAME, at, stack.flange.top, 1)
