"""Moving plane drawings for the page: SVG paths in millimetres with Y up, and their poses over one loop."""

from typing import Any

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.kinematics import poses
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.findings import Model
from kshd_cad.model.instance import Instance
from kshd_cad.model.preview import BLUE, INK, SAG, Preview, Trace, loop

_SHARES = np.linspace(0, 1, 721)  # of a loop; the page goes straight from each pose to the next
_BOX_STRIDE = 11  # poses from one to the next that a drawing's box is taken over
_BOX_POINTS = 400  # of a trace, at most; the page leaves a margin round the box


def previews_of_model(model: Model) -> list[Preview]:
    """The working parts in each plane where they mesh; or, if there is none, each outline on its own."""
    mechanism = model.assembly.mechanism
    names = {name for pair in mechanism.touching for name in pair}
    working = [each for each in model.assembly.instances if each.part.name in names]
    levels = _levels([each.z_range for each in working if each.part.profile])
    previews = []
    for number, level in enumerate(levels, 1):
        traces = [_silhouette(each) for each in working if each.z_range[0] < level < each.z_range[1]]
        previews.append(Preview("Profiles" if len(levels) == 1 else f"Plane {number} from the base", traces, mechanism))
    return previews or [
        Preview(name.replace("_", " "), [Trace(FRAME, [each.polyline(SAG) for each in outlines], "part", BLUE)])
        for name, outlines in (model.drawings or model.outlines).items()
    ]


def _levels(ranges: list[tuple[float, float]]) -> list[float]:
    """The fewest heights of which each range holds one, from the lowest up."""
    levels: list[float] = []
    for bottom, top in sorted(ranges, key=lambda each: each[1]):
        if not levels or levels[-1] <= bottom:
            levels.append(top - SAG)
    return levels


def _silhouette(instance: Instance) -> Trace:
    """The part as seen along Z. One that is not cut flat, such as a roller, has no profile, and is projected."""
    part = instance.part
    lines = [outline.polyline(SAG) for outline in part.profile]
    lines = lines or [polygon @ [1, 1j] for polygon in part.shape.manifold.project().to_polygons()]
    placed = [instance.position + np.exp(1j * instance.angle) * instance.mirror(line) for line in lines]
    return Trace(instance.link, placed, "part", part.color)


def drawing(preview: Preview) -> dict[str, Any]:
    """Each trace about its link's origin, with x, y and degrees for each pose; and the box that they stay in."""
    input_angles = loop(preview.mechanism.cycle, _SHARES)
    links = poses(preview.mechanism, input_angles)
    lift = 1j * preview.height(input_angles) if preview.height else 0j
    bodies, visited = [], []
    for trace in preview.traces:
        origins, turns = links.get(trace.link, links[FRAME])
        lines, origins = [line - origins[0] for line in trace.lines], origins + lift
        bodies.append(_body(trace._replace(lines=lines), np.column_stack([origins.real, origins.imag, turns])))
        outline, some = np.concatenate(lines), np.s_[::_BOX_STRIDE, None]
        visited.append((origins[some] + np.exp(1j * turns[some]) * outline[:: len(outline) // _BOX_POINTS + 1]).ravel())
    points = np.concatenate(visited)
    box = [points.real.min(), points.imag.min(), points.real.max(), points.imag.max()]
    if preview.height:
        bodies.insert(0, _body(Trace(FRAME, [np.array(box[::2], complex)], "guide", INK), np.zeros((1, 3))))
    return {"title": preview.title, "bodies": bodies, "box": box}


def _body(trace: Trace, rows: Array) -> dict[str, Any]:
    """`rows` hold x, y and a turn in radians for each pose."""
    end = "Z" if trace.style == "part" else ""
    paths = (" ".join(f"{point.real:.3f},{point.imag:.3f}" for point in line.tolist()) for line in trace.lines)
    return {
        "path": "".join(f"M{path}{end}" for path in paths),
        "style": trace.style,
        "color": trace.color,
        "poses": (rows * [1, 1, np.degrees(1)]).round(3).ravel().tolist(),
    }
