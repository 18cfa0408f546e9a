"""Whether every screw can be bought, and whether nuts lie on its thread and bearings on its plain shank.

Threads are not drawn. A screw's length is measured on its mesh, and the standard says where its thread then lies.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from kshd_cad.checks.body import Body
from kshd_cad.checks.scene import Scene
from kshd_cad.geometry.layers import INSET
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE
from kshd_cad.making.standards import SCREWS
from kshd_cad.mechanics.limits import Check, none_of
from kshd_cad.model.flat import owner
from kshd_cad.model.instance import Instance
from kshd_cad.model.part import Fastener

_LOOSEST_BUSH = 0.5  # of a shank's diameter, on each side: round a wider gap nothing is guided


@dataclass(frozen=True)
class _Shank:
    """A placed screw or piece of studding. Its spans are heights in the machine, the lower first."""

    instance: Instance
    diameter: float
    is_listed: bool
    for_nuts: Sequence[float]  # the full thread, less one pitch at each free end
    not_plain: Sequence[float]


def screw_checks(scene: Scene, bush_gap: float) -> list[Check]:
    """A part that turns round a screw counts as a bush if nothing lies between them, and the gap is small.

    It is small up to half the screw's diameter on every side, or `bush_gap` millimetres if that is more.
    """
    unlisted, nuts, bushes = [], [], []
    for prefix, nested in scene.family():
        own = nested.flat  # a child's parts count only where they meet those of another assembly
        placed = list(zip(own.instances, own.bodies, strict=True))
        threaded = [(each, body, each.part.fastener) for each, body in placed if each.part.fastener]
        shanks = [_measure(each, body, sold) for each, body, sold in threaded if sold.kind != "nut"]
        for nut, body, sold in threaded:
            is_own_nut = sold.kind == "nut" and not owner(nut.name)
            if is_own_nut and not any(_holds(each, nut, body, sold.diameter) for each in shanks):
                nuts.append(prefix + nut.name)
        for shank in shanks:
            child = owner(shank.instance.name)
            if not (child or shank.is_listed):
                unlisted.append(prefix + shank.instance.name)
            for other, body in placed:
                turns = other.part.rings or other.link != shank.instance.link
                is_new = not child or owner(other.name) != child
                if turns and is_new and _runs_on_thread(shank, body, own.bodies, bush_gap):
                    bushes.append(f"{prefix}{other.name} on {shank.instance.name}")
    return [
        none_of("screws_not_in_the_standard", unlisted, "parts"),
        none_of("nuts_off_the_thread", nuts, "parts"),
        none_of("bearings_on_thread", bushes, "parts"),
    ]


def _measure(instance: Instance, body: Body, sold: Fastener) -> _Shank:
    corners = body.mesh.vertices
    start, tip = body.mesh.z_range
    if sold.kind == "studding":
        pitch = SCREWS["cap", sold.diameter].pitch
        return _Shank(instance, sold.diameter, True, body.heights(start + pitch, tip - pitch), body.heights(start, tip))
    # A screw's length starts under its head.
    start = corners[np.hypot(corners[:, 0], corners[:, 1]) > sold.diameter / 2, 2].max()
    standard, length = SCREWS[sold.kind, sold.diameter], tip - start
    is_listed = any(abs(length - each) < MESH_TOLERANCE for each in standard.lengths)
    for_nuts = body.heights(start + standard.thread_start(length), tip - standard.pitch)
    return _Shank(instance, sold.diameter, is_listed, for_nuts, body.heights(start + standard.plain_end(length), tip))


def _holds(shank: _Shank, nut: Instance, body: Body, diameter: float) -> bool:
    """Whether the whole nut lies on this shank's thread."""
    if diameter != shank.diameter or abs(nut.position - shank.instance.position) > MESH_TOLERANCE:
        return False
    bottom, top = body.box[:, 2]
    return bool(bottom > shank.for_nuts[0] - MESH_TOLERANCE and top < shank.for_nuts[1] + MESH_TOLERANCE)


def _runs_on_thread(shank: _Shank, body: Body, bodies: list[Body], gap: float) -> bool:
    """Whether the body closes round the shank, with none of the others between, where that is not plain."""
    bottom, top = shank.not_plain[0] + MESH_TOLERANCE, shank.not_plain[1] - MESH_TOLERANCE
    axis, reach = shank.instance.position, shank.diameter / 2 + max(gap, _LOOSEST_BUSH * shank.diameter)
    for middle, bore in _bores(body, axis, bottom, top, reach):
        others = (each for each in bodies if each is not body)
        within = (_bores(each, axis, middle - 2 * INSET, middle + 2 * INSET, reach) for each in others)
        if not any(sleeve < bore for found in within for _, sleeve in found):
            return True
    return False


def _bores(body: Body, axis: complex, bottom: float, top: float, reach: float) -> Iterator[tuple[float, float]]:
    """Each stretch between two heights where the body closes round the axis: its middle, and the bore's radius.

    What lies within `reach` of the axis must go more than half way round it, so a slit bore counts too.
    """
    low, high = body.box
    if not (low[0] < axis.real < high[0] and low[1] < axis.imag < high[1] and low[2] < top and bottom < high[2]):
        return
    own = complex(body.plane.inverse.place(axis, 0))
    center = shapely.Point(own.real, own.imag)
    for layer in body.mesh.layers.within(*body.own_heights(bottom, top)):
        outline = layer.shadow.geometry
        radius = outline.distance(center)
        if 0 < radius < reach and outline.intersection(center.buffer(reach)).convex_hull.contains(center):
            start, end = body.heights(layer.bottom, layer.top)
            yield (max(start, bottom) + min(end, top)) / 2, radius
