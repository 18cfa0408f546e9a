"""How far the open frames yield: the hub on its carrier wheel, the ring's rim, and a shoe. Each is a set of beams."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import TURN, Array, Points, polar
from kshd_cad.kinds.walker.kinematics.mechanism import STATIONS
from kshd_cad.kinds.walker.parts.faces import MountSizes
from kshd_cad.kinds.walker.parts.shoe import SPOKE_FLARE, SPOKES, spoke_height, spoke_width, spokes
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.structure.mount_compliance import post_compliance
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.mechanics.beams import Beams, Force, Section
from kshd_cad.mechanics.materials import Material

WALL, SKIN = 1.7, 1.0  # mm of four lines and of five layers. The infill within is not counted on.
_MOST_TRIMMED = 0.8
_SHOE_STIFFNESS = (
    0.85  # of flat, solid beams': by finite elements, with infill and with the spokes off the rim's middle
)
_RING_PIECES = 36
_ANGLE_DIGITS = 6  # of radians: points of a rim that are closer than this are one
_RIGID = 1e4  # times as stiff


class HubGive(NamedTuple):
    """The millimetres that the hub yields in one leg's plane, for each newton."""

    pin: float  # of one pin against the hub's axis
    axis: float  # of both pins together, beyond that


def _trimmed(start: complex, end: complex, first: float, last: float) -> tuple[complex, complex]:
    """The ends of a bar without the lengths that lie in what it joins. At least a fifth of it is left."""
    way = (end - start) / max(abs(end - start), (first + last) / _MOST_TRIMMED)
    return start + first * way, end - last * way


def hub_give(sizes: Sizes, stack: Stack, material: Material) -> list[HubGive]:
    """For the inner leg, and for the outer. The hub and the wheel each stand on a bearing that takes no moment."""
    beams, (inner, outer) = _hub_beams(sizes, stack, material), (each.middle for each in stack.axle_bearings)
    a, cases = sizes.sole.linkage.crank_offset, []
    for leg in stack.legs:
        far = (leg.middle - inner) / (outer - inner)
        for lower, upper in ((1, -1), (0.5, 0.5), (0.5j, 0.5j)):
            on_pins: list[Force] = [(0, (-1j * a, leg.middle), lower), (2, (1j * a, leg.middle), upper)]
            total = lower + upper
            cases.append([*on_pins, ("middle", (0, outer), -far * total), ("wheel", (0, inner), (far - 1) * total)])
    # The torque of the first case, a couple, goes to the wheel, which is the body that is held.
    found = np.diag(beams.compliance(cases)).reshape(2, 3)
    return [
        HubGive(couple / 2 + _boss_give(sizes, stack, material, leg), max(max(across, along) - couple / 4, 0))
        for leg, (couple, across, along) in enumerate(found)
    ]


def _boss_give(sizes: Sizes, stack: Stack, material: Material, leg: int) -> float:
    """What a crank's boss adds at the pin: it is a tube that stands out of the hub, and holds the outer bearing."""
    inner, outer = (each.middle for each in stack.crank_bearings[leg])
    if outer <= stack.hub.top:
        return 0
    beams, radius = Beams(material), sizes.hub.crank_boss_radius
    beams.join("hub", (0, stack.hub.top), "boss", (0, outer), Section.tube(2 * radius, 2 * sizes.crank.seat_radius))
    return float(beams.compliance([[("boss", (0, outer), (stack.legs[leg].middle - inner) / (outer - inner))]])[0, 0])


def _hub_beams(sizes: Sizes, stack: Stack, material: Material) -> Beams:
    """The bodies are the wheel's boss, the hub's middle boss, a crank's boss by its station, and the columns' ends.

    A boss is rigid within its bore, where its bearing fills it.
    """
    beams, a, peg = Beams(material), sizes.sole.linkage.crank_offset, sizes.peg
    middle, boss = (each.seat_radius for each in (sizes.pin, sizes.crank))
    web, low = stack.wheel.bottom + stack.wheel_web / 2, stack.hub.bottom + peg.pad_height / 2

    def printed(width: float, height: float) -> Section:
        if sizes.design.has_solid_parts:  # it is solid
            return Section.bar(width, height)
        return Section.box(width, height, WALL, SKIN)

    rib, level = Section.bar(2 * sizes.wall, stack.hub.height), low
    bar = Section.bar(2 * peg.pad_radius, peg.pad_height)
    if stack.is_hub_closed:  # the slab counts as a box along each rib and side; finite elements bear the widths out
        rib, level = printed(boss, stack.hub.height), stack.hub.middle
        bar = printed(2 * sizes.hub.well_radius + sizes.wall, stack.hub.height)
    for number, column in enumerate(sizes.hub.columns):
        foot, pad, way = ("foot", number), ("pad", number), column / abs(column)
        root = way * min(sizes.boss_radius(sizes.axle), abs(column) - sizes.hub.column_radius)
        end = column - way * sizes.hub.column_radius / 2
        beams.join("wheel", (root, web), foot, (end, web), printed(np.pi / 2 * abs(root), stack.wheel_web))
        # The web and the rim also run from each column to the next.
        beside, ends = (
            ("foot", (number + 1) % len(STATIONS)),
            _trimmed(column, 1j * column, *[sizes.hub.column_radius] * 2),
        )
        for section in (
            printed(abs(column) / 2, stack.wheel_web),
            Section.bar(sizes.drive.wheel_rim, stack.wheel.height),
        ):
            beams.join(foot, (ends[0], web), beside, (ends[1], web), section)
        tube = Section.tube(2 * sizes.hub.column_radius, sizes.pin.hole)
        beams.join(foot, (column, stack.wheel.top), pad, (column, low), tube)
        for station in (number, (number + 1) % len(STATIONS)):
            start, end = _trimmed(column, a * STATIONS[station], sizes.hub.column_radius, boss)
            beams.join(pad, (start, level), station, (end, level), bar)
        way, height = STATIONS[number], stack.hub.middle
        beams.join("middle", (middle * way, height), number, ((a - boss) * way, height), rib)
    return beams


def ring_give(mount: MountSizes, material: Material, places: Array) -> Array:
    """The radians that the ring's rim lets a crank turn for each N·mm, when its gear is at these polar angles.

    It is the mean of both flanks, and beyond what a rigid ring would yield on the same posts.
    """
    sizes, stack, timing = mount.sizes, mount.stack, mount.sizes.timing
    radius, height = (timing.ring_root_radius + sizes.ring.outer_radius) / 2, stack.post_length
    angles = TURN * (np.arange(_RING_PIECES) + 0.5) / _RING_PIECES
    rim = Section.bar(sizes.ring.outer_radius - timing.ring_root_radius, stack.gears.height)
    moment = height**3 / (3 * material.modulus * post_compliance(mount, material))
    post = Section(_RIGID * rim.area, moment, moment, moment)  # as yielding as a real one on its spoke

    def segment(angle: float) -> int:
        """Which part of a split ring lies at this angle."""
        return int(np.searchsorted(sizes.ring.spoke_angles, angle % TURN)) % len(STATIONS) if sizes.is_ring_split else 0

    def give(section: Section) -> Array:
        beams = Beams(material)
        for at in sizes.ring.posts:
            own = [k for k, angle in enumerate(angles) if segment(angle) == segment(float(np.angle(at)))]
            nearest = own[np.abs(np.exp(1j * angles[own]) - at / abs(at)).argmin()]
            beams.join("mount", (at, 0), nearest, (at, height), post)
        for k, angle in enumerate(angles):
            if segment(angles[k - 1]) == segment(angle):
                start, end = (polar(radius, each) for each in (angles[k - 1], angle))
                beams.join((k - 1) % _RING_PIECES, (start, height), k, (end, height), section)
        pitch, slope = sizes.sole.linkage.crank_offset + timing.gear_radius, np.tan(timing.pair.form.pressure_angle)
        cases = [
            [(k, (pitch * way, height), (slope + 1j * side) * way)]
            for k, way in enumerate(np.exp(1j * angles))
            for side in (1, -1)
        ]
        return np.diag(beams.compliance(cases)).reshape(-1, 2).mean(axis=1)

    own = give(rim) - give(rim._replace(area=_RIGID * rim.area, flat=_RIGID * rim.flat))
    return np.interp(places, angles, own, period=TURN) / timing.gear_radius**2


def shoe_give(sizes: Sizes, stack: Stack, material: Material, loads: Loads, angles: Array) -> Points:
    """How far the ground pushes the sole against the shoe's stem: forward, and as the imaginary part, up.

    `angles` are hub angles over a whole step, in order and a few degrees apart.
    """
    beams, ground, _ = _shoe_beams(sizes, stack, material, angles)
    both = np.diagonal(beams.compliance(ground).reshape(2, len(angles), 2, len(angles)), axis1=1, axis2=3)
    forward, up = np.tensordot([loads.drawbar_pull, loads.ground_reaction], both, 1)
    return (forward + 1j * up) / _SHOE_STIFFNESS


def spoke_thrusts(sizes: Sizes, stack: Stack, material: Material, angles: Array) -> tuple[Array, Array]:
    """Each spoke's free length, and `(2, spokes, angles)` its compression for each N of pull and of ground reaction."""
    beams, ground, bars = _shoe_beams(sizes, stack, material, angles)
    lengths = np.array([abs(end - start) for _, start, end in bars])
    squeezes = [[(k, (end, 0), (start - end) / abs(start - end))] for k, start, end in bars]
    shortened = beams.compliance([*squeezes, *ground])[: len(bars), len(bars) :]
    rates = material.modulus * spoke_width(sizes) * spoke_height(sizes, stack) / lengths
    return lengths, (rates[:, None] * shortened).reshape(len(bars), 2, -1).swapaxes(0, 1)


def _shoe_beams(
    sizes: Sizes, stack: Stack, material: Material, angles: Array
) -> tuple[Beams, list[list[Force]], list[tuple[int, complex, complex]]]:
    """The shoe, whose bodies are its stem and the rim at each angle and at each spoke.

    With it come a newton at each angle, first forward and then upward; and each spoke's body on the rim and its ends.
    """
    beams, bars, asked = Beams(material), [], angles.round(_ANGLE_DIGITS)
    angles = np.union1d(asked, SPOKES.round(_ANGLE_DIGITS))
    rim = sizes.sole.profile(angles, sizes.design.shoe.tread + sizes.shoe.rim / 2)
    rigid = np.zeros(len(angles))  # mm of the rim on each side of a point, where a spoke flares into it
    for root, angle in spokes(sizes):
        k = int(np.abs(angles - angle).argmin())
        rigid[k] = SPOKE_FLARE * spoke_width(sizes) / 2
        start, end = _trimmed(root, rim[k], sizes.leg.stem_half_width, sizes.shoe.rim / 2 + rigid[k])
        beams.join("stem", (start, 0), k, (end, 0), Section.bar(spoke_width(sizes), spoke_height(sizes, stack)))
        bars.append((k, start, end))
    for k in range(1, len(angles)):
        start, end = _trimmed(rim[k - 1], rim[k], rigid[k - 1], rigid[k])
        beams.join(k - 1, (start, 0), k, (end, 0), Section.bar(sizes.shoe.rim, sizes.shoe.width))
    touches = list(zip(np.searchsorted(angles, asked), sizes.sole.profile(asked), np.exp(-1j * asked), strict=True))
    return beams, [[(k, (at, 0), way * forward)] for way in (1, -1j) for k, at, forward in touches], bars
