"""The whole train, and how it moves. Its input angle is that of the link which the chosen mode drives."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from kshd_cad.gears.planetary import Row, links_of
from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.shape import Prism
from kshd_cad.kinds.steering.design import Design
from kshd_cad.kinds.steering.frame import Frame
from kshd_cad.kinds.steering.gears import RowGears, planet_name
from kshd_cad.kinds.steering.layout import Layout
from kshd_cad.kinds.steering.rows import Rows, body, planet_body, row_letter
from kshd_cad.kinds.steering.sizes import CLUTCH_THREAD, USUAL_HARDWARE, Sizes
from kshd_cad.kinds.steering.stack import Span, Stack
from kshd_cad.making import bought
from kshd_cad.making.coupon import add_coupon
from kshd_cad.making.joints import Shaft
from kshd_cad.making.kit import GEAR, MATE, MOVER, SMALL, Kit
from kshd_cad.mechanics.mechanism import FRAME, Contact, Joint, Lock, Mechanism, Pin
from kshd_cad.model.assembly import Assembly

_MOST_TURNS = 8  # of the input, in a sweep
_SEAT_WALLS = 5  # across a test seat, both sides together, as on the coupon


def _mechanism(design: Design, rows: Mapping[str, Row], gears: Mapping[str, RowGears], mode: str) -> Mechanism:
    """The rows, with the brakes and clutches that the mode engages."""
    engaged = design.modes[mode].engage
    joints: list[Joint] = [Pin(FRAME, body(link)) for link in links_of(list(rows.values()))]
    joints += [Lock(FRAME, body(design.brakes[name])) for name in engaged if name in design.brakes]
    joints += [Lock(*map(body, design.clutches[name])) for name in engaged if name in design.clutches]  # type: ignore[arg-type]
    contacts = []
    for name, row in rows.items():
        teeth, carrier, part = gears[name].teeth, body(row.carrier), planet_name(name, gears)
        for index, planet in enumerate(teeth.planets()):
            link, is_outer = planet_body(name, index), teeth.double and index % 2
            joints.append(Pin(carrier, link, design.gears.module * planet.center))
            if is_outer:
                contacts.append(Contact(planet_body(name, index - 1), link, -1.0, carrier, (part, part)))
            else:
                contacts.append(Contact(body(row.sun), link, planet.spin, carrier, (f"sun_{name}", part)))
            if is_outer or not teeth.double:
                ratio = teeth.planet / teeth.ring
                contacts.append(Contact(link, body(row.ring), ratio, carrier, (part, f"ring_gear_{name}")))
    return Mechanism(tuple(joints), tuple(contacts), body(design.modes[mode].input or design.train.input))


def stack_up(
    design: Design, sizes: Sizes, layout: Layout, rows: Mapping[str, Row], gears: Mapping[str, RowGears]
) -> Stack:
    """The layout at its real heights, with the clutches that it has room for."""
    clutches = {name: site for name, links in design.clutches.items() if (site := layout.clutch(links))}
    ring_root = max(each.ring.radii()[1] for each in gears.values())
    return Stack(layout, rows, clutches, sizes, design.gears.face_width, ring_root)


def assemble(
    design: Design,
    stack: Stack,
    rows: Mapping[str, Row],
    gears: Mapping[str, RowGears],
    mode: str,
    speeds: Mapping[str, float],
) -> Assembly:
    kit, engaged = Kit(stack.sizes.fits, safety=design.wanted_safety_factor), design.modes[mode].engage
    parts, frame = Rows(kit, design, stack, rows, gears), Frame(kit, stack)
    for name in stack.layout.order:
        parts.fill(name, engaged)
    begun = frame.begin()
    _thread_on(parts)
    held = [design.brakes[name] for name in engaged if name in design.brakes]
    frame.finish(begun, list(dict.fromkeys(design.brakes.values())), held, _how_to_run(design, stack))
    if not design.is_machined:
        _add_fit_tests(kit, stack.sizes)
    slowest = min(abs(speed) for speed in speeds.values() if speed)
    mechanism = replace(_mechanism(design, rows, gears, mode), cycle=2 * np.pi * min(1 / slowest, _MOST_TURNS))
    assembly = kit.assembly(mechanism, pose=np.radians(design.pose.input_angle))
    for name in engaged:
        if name in stack.clutches:
            assembly = _bolted(assembly, *sorted(design.clutches[name]))
    return assembly


def _add_fit_tests(kit: Kit, sizes: Sizes) -> None:
    """A peg for a smaller bearing than the usual one would be too thin to print, so that bearing gets only a seat."""
    fits, bearing = sizes.fits, sizes.hardware.bearing
    pegged = max(bearing, USUAL_HARDWARE.bearing, key=lambda each: each.bore)
    if (sample := Shaft(pegged, CLUTCH_THREAD, fits)).is_sound:
        add_coupon(kit, sample)
    if bearing != pegged:
        seat = fits.pressed(bearing.outside)
        ring = Prism(circle(seat + _SEAT_WALLS * fits.wall), 0, bearing.width, (circle(seat),))
        part = kit.part("fit_seat", f"Fit test: seat for this kit's {bearing.name}", SMALL, [ring])
        kit.would_press(part, bought.bearing(bearing))


def _bolted(assembly: Assembly, first: str, second: str) -> Assembly:
    """Two links with a bolt through them are one rigid body, whose parts may touch."""

    def joined(link: str) -> str:
        return body(first) if link == body(second) else link

    instances = (
        replace(each, link=joined(each.link), inner_link=joined(each.inner_link)) for each in assembly.instances
    )
    return replace(assembly, instances=tuple(instances))


def _how_to_run(design: Design, stack: Stack) -> str:
    """Which pawls and bolts give which mode, and what to turn."""
    drums = ", ".join(sorted(stack.layout.drum_links, key=stack.drum_span))
    text = f"The crank turns link {stack.layout.shaft}, and drives the train in every mode in which that link moves."
    if drums:
        text += f" Any notched drum can be turned by its rim. From the base up they are those of links {drums}."
    for name, mode in design.modes.items():
        clutches = [each for each in mode.engage if each in design.clutches]
        if missing := [each for each in clutches if each not in stack.clutches]:
            text += f" The kit cannot be set to {name}, as it has no part for the clutch {missing[0]}."
            continue
        actions = [f"swing in the pawl of link {design.brakes[each]}" for each in mode.engage if each in design.brakes]
        actions += [f"bolt link {' to link '.join(design.clutches[each])}" for each in clutches]
        driven = mode.input or design.train.input
        text += f" For {name}, {' and '.join(actions) or 'engage nothing'}; the input is link {driven}."
    for name, site in stack.clutches.items():
        text += f" To bolt link {' to link '.join(design.clutches[name])}, {stack.clutch_words(site)}."
    return text + " Leave all other pawls clear, and all other bolts out."


def _thread_on(parts: Rows) -> None:
    """Slides webs, rows, tubes and sleeves down the shaft, from the lowest up."""
    kit, stack, layout = parts.kit, parts.stack, parts.stack.layout

    def add_what_starts_in(span: Span) -> None:
        for tube in (each for each in stack.tubes if each.bottom == span.top):
            length = math.floor(2 * (tube.top - tube.bottom) + 1e-6) / 2  # what a ruler can measure
            text = f"Slide the {length:g} mm brass tube down the shaft as far as it goes, and grease it."
            kit.step("train", "Add a tube", text)
            kit.place(
                bought.brass_tube(stack.sizes.shaft, stack.sizes.liner, length), body(layout.shaft), 0, tube.bottom, 1
            )
        for sleeve in (each for each in stack.sleeves if span.bottom <= each.bottom < span.top):
            text = "Slide it down the tube, cone first, and press its flat into the keyed hole as far as it goes."
            text += " Grease its round middle."
            kit.step("train", f"Add the sleeve of link {sleeve.link}", text)
            kit.place(parts.sleeve(sleeve), body(sleeve.link), 0, sleeve.bottom, 1)

    add_what_starts_in(stack.lower_collar)
    for gap, joints in enumerate(layout.gaps):
        for joint in (each for each in joints if each.is_web):
            text = "Slide it down the shaft, boss up, and press it home on the pegs or the flat that it meets."
            kit.step("train", f"Add the {'drum' if joint.drum else 'web'} of link {joint.link}", text)
            kit.place(parts.web(gap, joint), body(joint.link), 0, stack.webs[gap, joint.link].bottom, 1)
            add_what_starts_in(stack.web_with_boss(gap, joint.link))
        for name in layout.order[gap : gap + 1]:
            text = (
                "Slide it down the shaft, cover up. Turn its members until flats and pegs line up, and press it home."
            )
            kit.step("train", f"Add row {name}, marked {row_letter(layout, name)}", text)
            kit.bring(f"row {name}", 1)
            add_what_starts_in(stack.pieces[name, "ring"])
    for link in links_of(list(parts.rows.values())):
        kit.presses_within(body(link))


def loose_gears(design: Design, sizes: Sizes, gears: Mapping[str, RowGears]) -> Assembly:
    """For a train that has no layout: each row's gears with plain bores, to be mounted some other way."""
    kit, module = Kit(sizes.fits), design.gears.module
    for name, each in gears.items():
        post, rim = sizes.post(module * each.teeth.planet_root), circle(2 * (each.ring.radii()[1] + sizes.pillar))
        sun, planet = (
            kit.teeth(outline, design.gears.face_width, circle(sizes.fits.sliding(bore)))
            for outline, bore in ((each.sun, sizes.shaft), (each.planet, post))
        )
        ring = replace(kit.teeth(each.ring, design.gears.face_width), rim=rim)
        for part, description, color, teeth in (
            (f"sun_{name}", f"Sun of row {name}", MATE, sun),
            (planet_name(name, gears), "Planet; the table of rows says how many", GEAR, planet),
            (f"ring_gear_{name}", f"Ring of row {name}", MOVER, ring),
        ):
            kit.part(part, description, color, [teeth], profile=teeth.boundaries, module=module)
    return kit.assembly()
