"""What a walker weighs when its parts are printed with infill, as the estimates of their stiffness take them to be."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.structure.loads import own_loads
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.making.processes import process_of
from kshd_cad.mechanics.materials import GRAVITY
from kshd_cad.model.assembly import Assembly, Part

WALL, SKIN = 1.7, 1.0  # mm of four lines and of five layers


def printed_grams(part: Part, infill: float) -> float:
    """A part's mass with walls, skins and this share of infill. It is exact for a prism with no thin places."""
    if part.solid or part.machined or not part.printed or part.material.is_metal:
        return part.mass
    volume, areas = part.shape.manifold.volume(), Mesh.of(part.shape.manifold).area_vectors
    walls, skins = WALL * np.hypot(areas[:, 0], areas[:, 1]).sum(), SKIN * np.abs(areas[:, 2]).sum()
    core = max(1 - walls / volume, 0) * max(1 - skins / volume, 0)
    return float(part.mass * (1 - (1 - infill) * core))


def printed_loads(design: Design, assembly: Assembly) -> Loads:
    """The design's loads, less the weight that infill saves if the ground reaction is the walker's own weight."""
    loads = own_loads(design, assembly)
    if design.has_solid_parts:  # its parts are rated as solid
        return loads
    unloaded = design.changed("loads.ground_reaction", None).changed("loads.drawbar_pull", None)
    own = own_loads(unloaded, assembly)
    # A manifest's design states the default loads as numbers, so it is their values that tell.
    if loads.ground_reaction != own.ground_reaction:
        return loads
    counts, infill = Counter(instance.part for instance in assembly.instances), process_of(design).infill
    saved = GRAVITY * sum(count * (part.mass - printed_grams(part, infill)) for part, count in counts.items()) / 1000
    share = 1 - saved / own.ground_reaction
    pull = share * own.drawbar_pull if loads.drawbar_pull == own.drawbar_pull else loads.drawbar_pull
    return replace(loads, ground_reaction=share * own.ground_reaction, drawbar_pull=pull)
