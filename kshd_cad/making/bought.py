"""Bought parts, without threads or balls, for the assembly and the collision sweep."""

from dataclasses import replace
from functools import cache

from kshd_cad.geometry.outlines import circle, hexagon, rectangle, rounded
from kshd_cad.geometry.shape import Prism, Shape, Turned, cylinder, turned
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.standards import NEMA_17, ROD_DIAMETERS, Bearing, Motor, Thread, Washer
from kshd_cad.mechanics.materials import STEEL
from kshd_cad.model.part import Fastener, Part, Rings, Supply

_UNDERSIZE = 0.06  # mm: a 6g thread is about this far under its nominal diameter
_GROUND_UNDERSIZE = 0.02  # mm: ground rod is about this far under its own
_SHIELD_RECESS = 0.3  # mm
_SHIELD_GAP = 0.1  # mm on the diameter, between a shield and the inner ring
_SOCKET_DEPTH = 0.55  # of a screw's diameter
_SCREW_COLOR, _NUT_COLOR, _BRIGHT = "#4b5058", "#7d838c", "#c3c8cf"


def size_name(*sizes: float) -> str:
    """Sizes as they stand in a part's name, such as `5x16p5`."""
    return "x".join(f"{size:g}".replace(".", "p") for size in sizes)


def _threaded(name: str, shape: Shape, description: str, fastener: Fastener) -> Part:
    color = _NUT_COLOR if fastener.kind in ("nut", "studding") else _SCREW_COLOR
    return Part(name, shape, description, STEEL, color, "bought", fastener=fastener)


@cache
def cap_screw(thread: Thread, length: float) -> Part:
    """A socket cap screw, with the top of its head on z = 0."""
    size, shank = thread.screws("cap"), thread.diameter - _UNDERSIZE
    under = size.head_height
    body = turned((size.head, 0), (size.head, under), (shank, under), (shank, under + length))
    shape = Shape((body,), (Prism(hexagon(size.key), -1, _SOCKET_DEPTH * thread.diameter),))
    description = f"{thread.name} × {length:g} socket cap screw, ISO 4762 (DIN 912)"
    if size.plain_end(length):
        description += ", partly threaded"
    return _threaded(f"cap_screw_{thread.name}x{length:g}", shape, description, Fastener("cap", thread.diameter))


def set_screw(thread: Thread, reach: float) -> Supply:
    """The shortest that fills a tapped hole `reach` long, or else the longest. It lies across, so is not drawn."""
    lengths = thread.screws("set").lengths
    length = next((each for each in lengths if each >= reach), lengths[-1])
    description = f"{thread.name} × {length:g} socket set screw, flat point, ISO 4026 (DIN 913)"
    return Supply(f"set_screw_{thread.name}x{length:g}", description, STEEL.name)


def rubber_band(length: float) -> Supply:
    """`length` is that of the band laid flat."""
    return Supply("rubber_band", f"Rubber band, {length:g} mm flat length × 1.5 mm", "rubber")


@cache
def studding(thread: Thread, length: float) -> Part:
    shape = Shape((cylinder(thread.diameter - _UNDERSIZE, 0, length),))
    description = f"{thread.name} threaded rod, DIN 976, cut to {length:g} mm"
    name = f"studding_M{size_name(thread.diameter, length)}"
    return _threaded(name, shape, description, Fastener("studding", thread.diameter))


@cache
def nut(thread: Thread) -> Part:
    """The face that bears on the work is on z = 0."""
    size = thread.nut_of()
    shape = Shape((Prism(hexagon(size.across_flats), 0, size.height, (circle(thread.diameter),)),))
    description = f"{thread.name} nylon-insert lock nut, DIN 985"
    return _threaded(f"nut_{thread.name}", shape, description, Fastener("nut", thread.diameter))


@cache
def washer(size: Washer) -> Part:
    name, standard = f"washer_M{size.diameter:g}", "flat washer, ISO 7089 (DIN 125)"
    if size.kind == "large":
        name, standard = f"large_{name}", "large flat washer, ISO 7093 (DIN 9021)"
    description = f"M{size.diameter:g} {standard}, {size.bore:g} × {size.outside:g} × {size.thickness:g}"
    return Part(
        name, Shape((_tube(size.bore, size.outside, 0, size.thickness),)), description, STEEL, _BRIGHT, "bought"
    )


def parts_of(fastening: Fastening) -> list[Part]:
    """All that a fastening is made of, with a washer for each end."""
    thread, make = fastening.thread, studding if fastening.is_studding else cap_screw
    return [make(thread, fastening.length), nut(thread), washer(fastening.washer), washer(fastening.washer)]


@cache
def rod(diameter: float, length: float) -> Part:
    """Plain steel rod, from z = 0 up."""
    if diameter not in ROD_DIAMETERS:
        raise ValueError(f"steel rod is not stocked {diameter:g} mm thick")
    description = f"{diameter:g} mm ground steel rod, cut to {length:g} mm"
    shape = Shape((cylinder(diameter - _GROUND_UNDERSIZE, 0, length),))
    return Part(f"rod_{size_name(diameter, length)}", shape, description, STEEL, _BRIGHT, "bought")


def brass_tube(bore: float, outside: float, length: float) -> Part:
    description = f"Brass tube, {outside:g} mm outside × {bore:g} mm bore, cut to {length:g} mm"
    shape = Shape((_tube(bore + _GROUND_UNDERSIZE, outside, 0, length),))
    brass = replace(STEEL, name="brass", density=8.5)
    return Part(f"tube_{size_name(bore, outside, length)}", shape, description, brass, "#c9a94d", "bought")


@cache
def bearing(size: Bearing) -> Part:
    face = [(size.bore, 0.0), (size.inner_ring, 0.0), (size.inner_ring, _SHIELD_RECESS)]
    face += [(size.outer_ring, _SHIELD_RECESS), (size.outer_ring, 0.0), (size.outside, 0.0)]
    profile = [(d / 2, z) for d, z in face] + [(d / 2, size.width - z) for d, z in face[::-1]]
    description = f"{size.designation} ball bearing, {size.bore:g} × {size.outside:g} × {size.width:g}"
    material = replace(STEEL, density=6.0)  # the race is part air
    rings = Rings(
        _tube(size.bore, size.inner_ring, 0, size.width),
        _tube(size.inner_ring + _SHIELD_GAP, size.outer_ring, _SHIELD_RECESS, size.width - _SHIELD_RECESS),
        _tube(size.outer_ring, size.outside, 0, size.width),
    )
    shape = Shape((Turned(tuple(profile)),))
    return Part(f"bearing_{size.name}", shape, description, material, _BRIGHT, "bought", rings=rings)


def _tube(bore: float, outside: float, bottom: float, top: float) -> Turned:
    return Turned(((bore / 2, bottom), (outside / 2, bottom), (outside / 2, top), (bore / 2, top)))


@cache
def motor(size: Motor = NEMA_17) -> Part:
    """Its body, with its back on z = 0 and its shaft on the Z axis."""
    face = size.length
    if size.side:
        outline = rounded([size.center + size.side / 2 * (1 + 1j) * 1j**k for k in range(4)], 5)
    else:
        outline = circle(size.diameter, size.center)
    added = (Prism(outline, 0, face), cylinder(size.pilot, face, face + size.pilot_height))
    holes = tuple(cylinder(size.screw.diameter, face - size.thread_depth, face + 1, at) for at in size.screws)
    material = replace(STEEL, density=round(1000 * size.mass / (outline.area * face), 1))
    return Part(f"motor_{size.name}", Shape(added, holes), size.designation, material, "#2f3338", "bought")


@cache
def motor_shaft(size: Motor = NEMA_17) -> Part:
    """What stands out of the motor's pilot, with its flat toward +Y. It turns, so it is a part of its own."""
    tip = size.shaft_length - size.pilot_height
    flat = rectangle(size.shaft, size.shaft, 1j * (size.shaft - size.flat_depth))
    shape = Shape((cylinder(size.shaft, 0, tip),), (Prism(flat, tip - size.flat_length, tip + 1),))
    return Part(f"motor_{size.name}_shaft", shape, "The motor's own shaft; nothing to buy", STEEL, _BRIGHT, "bought")
