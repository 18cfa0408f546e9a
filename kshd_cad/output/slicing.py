"""How a part is to be sliced, and the same settings in the words of each family of slicers."""

from __future__ import annotations

import math
from typing import NamedTuple

from kshd_cad.making.printed import Printed
from kshd_cad.mechanics.sections import PRINTED_WALL
from kshd_cad.model.part import Part

INFILL = round(100 * Printed.infill)  # per cent, of a part that need not be solid
SKIN = 1.0  # mm of solid layers at the top and at the bottom
_USUAL_NOZZLE = 0.4  # mm


class Slicing(NamedTuple):
    """The settings for one nozzle. Lengths are millimetres."""

    nozzle: float
    layer: float
    walls: int

    @classmethod
    def of_nozzle(cls, nozzle: float | None) -> Slicing:
        nozzle = nozzle or _USUAL_NOZZLE
        return cls(nozzle, min(nozzle, _USUAL_NOZZLE) / 2, max(math.ceil(round(PRINTED_WALL / nozzle, 6)), 2))

    def for_prusa(self, part: Part) -> dict[str, str]:
        """PrusaSlicer's keys. It refuses a grid at 100 %."""
        skins = dict.fromkeys(("top_solid_min_thickness", "bottom_solid_min_thickness"), f"{SKIN:g}")
        pattern = {"fill_pattern": "rectilinear"} if part.solid else {}
        return {"perimeters": str(self.walls), "fill_density": f"{_infill(part)}%", **skins, **pattern}

    def for_bambu(self, part: Part) -> dict[str, str]:
        """The keys of Bambu Studio and OrcaSlicer, which know the rectilinear pattern as zig-zag."""
        skins = dict.fromkeys(("top_shell_thickness", "bottom_shell_thickness"), f"{SKIN:g}")
        pattern = {"sparse_infill_pattern": "zig-zag"} if part.solid else {}
        return {"wall_loops": str(self.walls), "sparse_infill_density": f"{_infill(part)}%", **skins, **pattern}

    def for_cura(self, part: Part) -> dict[str, str]:
        """Cura's keys."""
        skins = dict.fromkeys(("top_thickness", "bottom_thickness"), f"{SKIN:g}")
        return {"wall_line_count": str(self.walls), "infill_sparse_density": str(_infill(part)), **skins}


def _infill(part: Part) -> int:
    return 100 if part.solid else INFILL
