"""The picture of a step that times gears: the finished step from above, with its timing marks in red."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
from PIL import Image

from kshd_cad.geometry.shape import cylinder
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.model.assembly import Instance, placement_matrix
from kshd_cad.model.marks import MarkedStep
from kshd_cad.output.callouts import with_callouts
from kshd_cad.output.render import Item, frame_of, render_solid, view_matrix

_RED = "#e0001b"
_SIZE, _OVERSAMPLE = (560, 560), 1.25
_ELEVATION = 84  # degrees: enough tilt to show depth, and too little for a boss to hide a mark
_MARK_PIXELS = 7


def timing_picture(step: MarkedStep, present: Sequence[Instance], meshes: Mapping[str, Mesh]) -> Image.Image:
    """`present` is all that is on the step's bench when it is done."""
    view = view_matrix(0, _ELEVATION, "z" if step.moves[-1].side > 0 else "-z")
    matrices = {each.name: each.matrix() for each in present}
    items = [Item(meshes[each.part.name].coarse, matrices[each.name], each.part.color) for each in present]
    frame = frame_of(items, view)
    diameter = np.ptp(frame, axis=0).max() * _MARK_PIXELS / _SIZE[0]
    spot = Mesh.of(cylinder(diameter, 0, diameter).manifold)
    numbers: dict[str, list[int]] = {}
    for label, instance, (x, y, z) in step.marks:
        numbers.setdefault(label, []).append(len(items))
        items.append(Item(spot, matrices[instance] @ placement_matrix(complex(x, y), z), _RED))
    picture, seen = render_solid(items, view, _SIZE, frame, _OVERSAMPLE)
    return with_callouts(picture, {label: np.isin(seen, own) for label, own in numbers.items()})
