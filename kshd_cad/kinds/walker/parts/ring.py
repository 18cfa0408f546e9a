"""The fixed ring gear, whole or in four segments."""

import numpy as np

from kshd_cad.geometry.outlines import bar, circle
from kshd_cad.geometry.plane import TURN, Outline, arc, closed
from kshd_cad.geometry.shape import Feature, Prism, cylinder
from kshd_cad.kinds.walker.kinematics.mechanism import STATIONS
from kshd_cad.kinds.walker.parts.sizes import LARGEST_DOT, Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.making.kit import MATE, Kit
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.part import Part

# Counter-clockwise from the first spoke, as seen from the legs with the pinion at the top.
_SEGMENTS = {"ring_gear_top": "top", "ring_gear_left": "left", "ring_gear": "bottom", "ring_gear_right": "right"}


def ring_parts(kit: Kit, sizes: Sizes, stack: Stack) -> list[Part]:
    """The ring or its segments. Each has the hub's axis at its origin."""
    timing, width, chamfer = sizes.timing, stack.gears.height, sizes.process.chamfer(stack.gears.height)
    dot = max(min(timing.module, LARGEST_DOT), 1.1 * kit.process.wall)

    def part(name: str, description: str, body: Prism, start: float, turn: float) -> Part:
        posts = [at for at in sizes.ring.posts if _past(at, start) <= turn]
        dots = [sizes.ring.dot_circle * way for way in STATIONS if _past(way, start) <= turn]
        raised, sunk = kit.process.timing_dots(dots, width, dot)
        added = [body, *(_lug(sizes, at, width) for at in posts), *raised]
        removed = [*(sizes.peg.socket(width, at) for at in posts), *sunk]
        held = sizes.peg.socket_fits(posts)
        return kit.part(name, description, MATE, added, removed, module=timing.module, fits=held)

    if not sizes.is_ring_split:
        body = Prism(timing.pair.driven, 0, width, chamfer=chamfer, rim=circle(2 * sizes.ring.outer_radius))
        return [part("ring_gear", "Fixed ring that times the cranks", body, 0, TURN)]
    parts, starts = [], sizes.ring.spoke_angles
    for (name, place), start, end in zip(_SEGMENTS.items(), starts, [*starts[1:], starts[0] + TURN], strict=True):
        body = Prism(_segment(sizes, start, end - start), 0, width, chamfer=chamfer)
        parts.append(part(name, f"The {place} segment of the ring that times the cranks", body, start, end - start))
    return parts


def fit_ring(kit: Kit, sizes: Sizes, stack: Stack, holder: Part) -> list[str]:
    """Put the ring gear on the posts of the `holder`. Returns the names of its parts."""
    text = "Press the ring on the four pegs, dots outward, and clamp it with studding through each post."
    if sizes.is_ring_split:
        text = (
            "Press each segment on two pegs, dots outward: the longest on the pinion's side, and the two shortest "
            "with their dots next to it. Clamp them with studding through each post."
        )
    kit.step("walker", "Fit the ring gear", text)
    parts = ring_parts(kit, sizes, stack)
    for part in parts:
        kit.place(part, FRAME, 0, stack.gears.bottom, 1)
        kit.presses(part, holder)
    for at in sizes.ring.posts:
        kit.fasten(stack.ring_stud, FRAME, at, stack.gears.top, 1)
    return [part.name for part in parts]


def _past(point: complex, start: float) -> float:
    """The angle counter-clockwise from `start` to the point."""
    return float((np.angle(point) - start) % TURN)


def _lug(sizes: Sizes, at: complex, width: float) -> Feature:
    nearest = sizes.timing.ring_root_radius + sizes.process.wall + sizes.ring.post_radius
    if sizes.ring.post_circle > nearest + 0.01:  # a large carrier wheel has pushed the posts out
        return Prism(bar(at * nearest / abs(at), at, 2 * sizes.ring.post_radius), 0, width)
    return cylinder(2 * sizes.ring.post_radius, 0, width, at)


def _segment(sizes: Sizes, start: float, turn: float) -> Outline:
    """The ring between the middles of two tooth spaces. It ends where the flanks do, so every flank is whole."""
    edges = sorted(sizes.timing.pair.driven.edges, key=lambda edge: _past(edge.start + edge.end, start))
    flanks = [k for k, edge in enumerate(edges) if edge.role == "flank" and _past(edge.start, start) < turn]
    teeth = edges[flanks[0] : flanks[-1] + 1]
    first, last = _past(teeth[0].start, start), _past(teeth[-1].end, start)
    outside = arc(0, sizes.ring.outer_radius, start + first, last - first)
    return closed([outside, *(edge.reversed() for edge in teeth[::-1])])
