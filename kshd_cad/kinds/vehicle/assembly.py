"""The whole vehicle in the order of assembly. Each walker has an input of its own."""

import numpy as np

from kshd_cad.kinds.vehicle.chassis import Chassis, block
from kshd_cad.kinds.vehicle.layout import ROOM, Layout
from kshd_cad.making.kit import Kit
from kshd_cad.mechanics.mechanism import FRAME, Mechanism, Pin
from kshd_cad.model.assembly import Assembly, Child
from kshd_cad.model.face import MountingFace
from kshd_cad.model.instance import SIDEWAYS, placement_matrix
from kshd_cad.model.part import Supply

SIDES = {"right": 1, "left": -1}
TAIL_WHEEL = "tail_wheel"
_BENCH = "vehicle"
_KEY_ARM = 30.0  # mm behind a screw for the short arm of a hex key
_SPANNER_WIDTH = 2.2  # of an open spanner's head, in its own sizes
_STRAP = Supply("strap", "Hook-and-loop strap, 20 mm wide, with foam to lie under what it holds", "nylon")


def assemble(layout: Layout) -> Assembly:
    kit = Kit(layout.process, {}, layout.side.sizes.design.has_solid_parts)
    chassis = Chassis(layout, kit)
    _build_tail(kit, chassis)
    deck = _clamp_chassis(kit, chassis)
    faces = {name: _face(layout, way) for name, way in SIDES.items()}
    children = tuple(_fit_walker(kit, layout, name, face) for name, face in faces.items())
    _load_deck(kit, layout, deck)
    rolling = Mechanism((Pin(FRAME, TAIL_WHEEL, layout.wheel_center),), input=TAIL_WHEEL, drive=-1.0)
    return kit.assembly(rolling, children=children)


def _build_tail(kit: Kit, chassis: Chassis) -> None:
    at = chassis.layout
    half, thickness = at.root_width / 2, at.bar[1]
    bolt = kit.process.fastening(at.thread, 2 * (half + thickness))
    text = (
        "Clamp the two bars together, then saw and drill them as the bill of materials says. Screw them to both "
        "sides of the root with their lower edges flush with its underside. The wheel turns on the sleeve between "
        "their far ends. File off anything on the underside that an edge could catch on."
    )
    kit.step(_BENCH, "Build the tail", text)
    start = at.on_tail(at.bar_holes[0] - at.hole_margin)
    kit.place(chassis.bar, FRAME, start, -half - thickness, 1, at.slope)
    kit.place(chassis.tail_root, FRAME, 0, -half, 1)
    kit.place(chassis.sleeve, FRAME, at.wheel_center, -half, 1)
    kit.place(chassis.wheel, TAIL_WHEEL, at.wheel_center, -at.wheel_width / 2, 1)
    kit.place(chassis.bar, FRAME, start, half, 1, at.slope)
    for along in at.bar_holes:
        kit.fasten(bolt, FRAME, at.on_tail(along, at.hole_line), half + thickness, 1)


def _clamp_chassis(kit: Kit, chassis: Chassis) -> str:
    """Return the name of the instance of the deck's left half."""
    at = chassis.layout
    text = (
        "Saw the tubes, and file their ends square and to length: the two halves of the deck and the root together "
        "must be as long as a strut. Stack them between the side plates, and pass the studding through. Two pieces lie "
        "in opposite corners inside the deck. Lay the deck upside down on a flat table. Tighten each nut a quarter "
        "turn beyond snug, and no more, or the thin struts sink into the plates."
    )
    kit.step(_BENCH, "Clamp the chassis", text)
    kit.place(chassis.deck, FRAME, at.front, at.root_width / 2, 1)
    deck = kit.place(chassis.deck, FRAME, at.front, -at.deck_width / 2, -1)
    kit.place(chassis.side_plate, FRAME, 0, -at.width / 2, -1)
    for strut in at.struts:
        kit.place(chassis.strut, FRAME, strut, -at.deck_width / 2, 1)
    kit.place(chassis.side_plate, FRAME, 0, at.deck_width / 2, 1)
    for stud in (*at.deck_studs, *at.struts):
        kit.fasten(at.stud, FRAME, stud, at.width / 2, 1)
    return deck


def _face(layout: Layout, way: int) -> MountingFace:
    """The outside of a side plate, as the counterpart of the walker's face."""
    theirs = layout.face
    right = placement_matrix(complex(*theirs.matrix[:2, 3]), layout.width / 2, np.pi)
    holes = tuple(at.conjugate() for at in theirs.holes)
    return MountingFace(placement_matrix(0, flipped=way < 0) @ right, holes, theirs.thread, layout.plate)


def _fit_walker(kit: Kit, layout: Layout, name: str, face: MountingFace) -> Child:
    way, thread = SIDES[name], layout.thread
    bolt = kit.process.fastening(thread, face.grip + layout.face.grip)
    inside, front = way * layout.deck_width / 2, way * (layout.width / 2 + layout.face.grip)
    text = (
        f"Hold a finished walker against the {name} side plate, with its motor inside. For each bolt, slide "
        f"a washer and a nut in sideways behind the gears, hold them with an open spanner, and put {bolt.words} "
        "through from between the plates. Fit the outer bolts first, and of those the two nearer the motor."
    )
    if way < 0:
        text += " The left walker is the same as the right one, turned round."
    kit.step(_BENCH, f"Fit the {name} walker", text)
    kit.join(name, way)
    # The spanner comes at an outer nut across its spoke, where an inner nut or a lower one may bar the way.
    places = [complex(*(face.matrix @ [hole.real, hole.imag, 0, 1])[:2]) for hole in face.holes]
    for at in sorted(places, key=lambda at: (-round(abs(at)), -at.imag)):
        with kit.moving(side=SIDEWAYS):
            under = kit.steel_washer(thread.washer(), FRAME, at, front, way)
        with kit.moving(side=SIDEWAYS, tool=_SPANNER_WIDTH * thread.nut_of().across_flats):
            nut = kit.steel_nut(thread, FRAME, at, under, way)
        with kit.moving(reach=bolt.length + _KEY_ARM):
            kit.thread(kit.insert(bolt, FRAME, at, inside, -way), nut)
    return Child.joined(name, layout.side.assembly, "chassis", face, sense=way)


def _load_deck(kit: Kit, layout: Layout, deck: str) -> None:
    battery, controller = layout.design.battery, layout.design.controller
    pack = f"Battery, {battery.voltage:g} V and {battery.capacity:g} Ah, of at most {_size(battery.size)} mm"
    board = (
        "Two-channel controller for brushed DC motors, with radio (servo pulse) inputs, mixing and an adjustable "
        f"current limit, such as a RoboClaw 2x7A; with the receiver at most {_size(controller.size)} mm"
    )
    text = (
        "Strap the battery to the back of the deck and the controller to its left end, with insulating foam under "
        "each. Keep the straps' ends off the underside. The rest of the deck is for the payload."
    )
    kit.step(_BENCH, "Load the deck", text)
    corner, left = layout.back, ROOM - layout.deck_width / 2
    middle = max(-battery.size[0] / 2, left + controller.size[0] + ROOM)
    for part, z in (
        (block("battery", pack, battery.size, battery.mass, "#3b4252"), middle),
        (block("controller", board, controller.size, controller.mass, "#2e8b57"), left),
    ):
        kit.thread(kit.place(part, FRAME, corner, z, SIDEWAYS), deck)
        kit.supply(_STRAP)


def _size(size: list[float]) -> str:
    return " × ".join(f"{each:g}" for each in size)
