"""Moving plane drawings for the page: SVG paths in millimetres with Y up, and their poses over one loop."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.plane import Array, Outline
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.kinematics.linkage import HAND_OVER, Sole
from kshd_cad.model.findings import Model
from kshd_cad.model.instance import Instance

Drawing = dict[str, Any]

_SHARES = np.linspace(0, 1, 721)  # of a loop; the page goes straight from each pose to the next
_BOX_STRIDE = 11  # poses from one to the next that a drawing's box is taken over
_BOX_POINTS = 400  # of a body, at most; the page leaves a margin round the box
_SAG = 0.005  # mm by which a chord may miss its curve
_BLUE, _ORANGE, _GREEN, _RED, _INK = "#4f86c6", "#e8973a", "#55a86b", "#d1495b", "#39424e"


class _Body(NamedTuple):
    chains: list[Array]  # of complex points, about the body's own origin
    style: str  # a class of the page's style sheet: part (closed and filled), link, curve or guide
    color: str
    origins: Array | complex = 0j  # at each pose
    angles: Array | float = 0.0


def drawings_of_plan(plan: Any) -> list[Drawing]:
    """The teeth and the sole, if the plan holds them. They are known long before the parts are."""
    if walker := getattr(plan, "planned", None):  # a vehicle holds the plan of its walker
        plan = walker.plan
    if not (pair := getattr(plan, "pair", None)):
        return []
    drawings = [_drawing("Teeth", _gears(pair))]
    if sole := getattr(plan, "sole", None):
        drawings.append(_drawing("Linkage and soles", _legs(sole)))
    return drawings


def drawings_of_model(model: Model) -> list[Drawing]:
    """The working parts in each plane where they mesh; or, if there is none, each outline on its own."""
    assembly = model.assembly
    origins, angles = assembly.poses(_loop(assembly.cycle))
    working = {name for names in assembly.mechanism.touching for name in names}
    levels = _levels([each.z_range for each in assembly.instances if each.part.name in working and each.part.profile])
    drawings = []
    for number, level in enumerate(levels, 1):
        bodies = [
            _Body(_silhouette(instance), "part", instance.part.color, origin, angle)
            for instance, origin, angle in zip(assembly.instances, origins, angles, strict=True)
            if instance.part.name in working and instance.z_range[0] < level < instance.z_range[1]
        ]
        drawings.append(_drawing("Profiles" if len(levels) == 1 else f"Plane {number} from the base", bodies))
    if drawings:
        return drawings
    outlines = model.drawings or model.outlines
    return [_drawing(name.replace("_", " "), [_Body(_chains(each), "part", _BLUE)]) for name, each in outlines.items()]


def _levels(ranges: list[tuple[float, float]]) -> list[float]:
    """The fewest heights of which each range holds one, from the lowest up."""
    levels: list[float] = []
    for bottom, top in sorted(ranges, key=lambda each: each[1]):
        if not levels or levels[-1] <= bottom:
            levels.append(top - _SAG)
    return levels


def _silhouette(instance: Instance) -> list[Array]:
    """The part as seen along Z. One that is not cut flat, such as a roller, has no profile, and is projected."""
    part = instance.part
    chains = _chains(part.profile) or [polygon @ [1, 1j] for polygon in part.shape.manifold.project().to_polygons()]
    return [instance.mirror(chain) for chain in chains]


def _loop(cycle: float) -> Array:
    """Input angles. As in the 3D view, a machine that does not turn right round goes there and back."""
    if cycle > 2 * np.pi - 1e-6:
        return cycle * _SHARES
    return cycle * np.sin(np.pi * _SHARES) ** 2


def _chains(outlines: Iterable[Outline]) -> list[Array]:
    return [outline.polyline(_SAG) for outline in outlines]


def _gears(pair: GearPair) -> list[_Body]:
    law, distance = pair.curves.law, pair.curves.center_distance
    driver_angles = _loop(law.sweep or 2 * np.pi * max(np.ceil(law.driven_lobes / law.driver_lobes), 1))
    driven_angles = law.sense * law.driven_angle(driver_angles)
    ratios = law.speed_ratio(driver_angles)
    pitch_points = distance * ratios / (ratios - law.sense)  # where both gears move alike
    driver, driven = _chains([pair.driver, pair.driven])
    circle, module = np.exp(2j * np.pi * _SHARES[::8]), pair.curves.module
    axis_mark = module / 2 * circle  # the bores and a ring's rim are not chosen yet
    driver_chains, driven_chains = [driver, axis_mark], [driven, axis_mark]
    if law.internal:
        driven_chains = [driven, (np.abs(driven).max() + 2 * module) * circle]
    first_turn = driver_angles <= 2 * np.pi
    return [
        _Body(driven_chains, "part", _ORANGE, distance, driven_angles),
        _Body(driver_chains, "part", _BLUE, 0j, driver_angles),
        _Body([(pitch_points - distance) * np.exp(-1j * driven_angles)], "guide", _INK, distance, driven_angles),
        _Body([(pitch_points * np.exp(-1j * driver_angles))[first_turn]], "guide", _INK, 0j, driver_angles),
    ]


def _legs(sole: Sole) -> list[_Body]:
    """The hub, the cranks and the two legs over the ground. Each body is drawn as it lies at mid-step."""
    linkage, hub_angles = sole.linkage, 2 * np.pi * _SHARES
    hub = 1j * sole.hub_height(hub_angles)
    axis, foot = -1j * linkage.crank_offset, -1j * (linkage.crank_offset + linkage.leg_length)
    shoe = axis - sole.profile(np.linspace(-HAND_OVER, HAND_OVER, 61))
    bodies = [_Body([np.array([-1.0, 1.0]) * abs(foot)], "guide", _INK)]
    for leg in range(STEPS_PER_TURN // 2):
        angles = hub_angles + 2 * np.pi * leg / STEPS_PER_TURN
        crank = linkage.leg_center(angles)
        for end in (axis, -axis):
            arm = np.array([0, linkage.crank_length + 0j])
            bodies.append(_Body([arm], "link", _GREEN, hub + end * np.exp(-1j * angles), np.unwrap(np.angle(crank))))
        bodies += [
            _Body([np.array([axis, -axis])], "link", _BLUE, hub, -angles),
            _Body([np.array([foot, -foot])], "curve", _RED, hub + crank, -angles),
            _Body([shoe, -shoe], "link", _INK, hub + crank, -angles),
        ]
    return bodies


def _path(chain: Array, is_closed: bool) -> str:
    path = "M" + " ".join(f"{point.real:.3f},{point.imag:.3f}" for point in chain.tolist())
    return f"{path}Z" if is_closed else path


def _drawing(title: str, bodies: list[_Body]) -> Drawing:
    """The bodies, with the box that they stay in as left, bottom, right and top."""
    described, visited = [], []
    for body in bodies:
        origins, angles, _ = np.broadcast_arrays(np.asarray(body.origins, complex), body.angles, _SHARES)
        poses = np.column_stack([origins.real, origins.imag, np.degrees(angles)])
        path = "".join(_path(chain, is_closed=body.style == "part") for chain in body.chains)
        described.append({"path": path, "style": body.style, "color": body.color, "poses": poses.round(3).tolist()})
        some, outline = np.s_[::_BOX_STRIDE, None], np.concatenate(body.chains)
        outline = outline[:: len(outline) // _BOX_POINTS + 1]
        visited.append((origins[some] + np.exp(1j * angles[some]) * outline).ravel())
    points = np.concatenate(visited)
    box = [points.real.min(), points.imag.min(), points.real.max(), points.imag.max()]
    return {"title": title, "bodies": described, "box": box}
