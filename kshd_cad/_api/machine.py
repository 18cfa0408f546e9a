"""A design as CadQuery objects."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from kshd_cad import kinds
from kshd_cad._api.geometry import solid_of
from kshd_cad._api.sources import Buildable, design_of
from kshd_cad._api.value import Reported, one_angle
from kshd_cad._errors import DesignError
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.inputs.catalog import DEFAULT_DESIGN
from kshd_cad.inputs.design import choices
from kshd_cad.model.face import MountingFace
from kshd_cad.output.tables import bill_of_materials
from kshd_cad.solids.kernel import require_cadquery

if TYPE_CHECKING:
    import cadquery as cq

    from kshd_cad.checks.clearance import Surroundings


@dataclass(frozen=True)
class Mounting:
    """A flat face with bolt holes, in the frame of `Machine.assembly()`. Sizes are millimetres."""

    origin: tuple[float, float, float]
    x_direction: tuple[float, float, float]
    normal: tuple[float, float, float]  # out of the machine
    holes: tuple[tuple[float, float], ...]  # in the face's own plane
    bolt_diameter: float

    def workplane(self) -> cq.Workplane:
        """A workplane on the face, in which `holes` are points and a positive extrusion leads away from it."""
        require_cadquery()
        import cadquery as cq

        return cq.Workplane(cq.Plane(self.origin, self.x_direction, self.normal))


class Machine(Reported):
    """A design's parts, figures and checks, made on demand. The arguments are those of `build`.

    The gears have passed the rolling check. The checks of the solids run only in `build`.
    """

    def __init__(self, design: Buildable = DEFAULT_DESIGN, overrides: Mapping[str, Any] | None = None) -> None:
        self._whole_design = design_of(design, overrides)
        self._analysis = kinds.analysis_of(self._whole_design)
        self._design, self._assembly = self._analysis.results.design, self._analysis.results.assembly
        self._parts = {part.name: part for part in self._assembly.parts}
        self._solids: dict[str, cq.Solid] = {}

    def __repr__(self) -> str:
        return f"<Machine {self._design.name!r}: {self._design.kind}, {sum(self.parts.values())} parts>"

    @property
    def checks(self) -> list[dict[str, Any]]:
        """The checks that `analyze` makes, each with its `name`, `value`, `limit`, `unit`, `passed` and `detail`."""
        return [asdict(check) for check in self._model.checks + self._cutting.checks]

    @property
    def tables(self) -> dict[str, dict[str, np.ndarray]]:
        """The tables that a build writes as CSV: for each, its columns by name. An empty cell is NaN, or ""."""
        tables = self._model.tables | {"bill_of_materials": bill_of_materials(self._assembly)}
        return {name: {key: _column(cells) for key, cells in table.items()} for name, table in tables.items()}

    @property
    def mounting_faces(self) -> dict[str, Mounting]:
        """The faces by which the machine is bolted to other things, by name."""
        return {name: _mounting(face) for name, face in self._assembly.faces.items()}

    @property
    def parts(self) -> dict[str, int]:
        """Each part's name, and how many of it the machine needs."""
        return self._assembly.quantities

    def solid(self, part: str) -> cq.Solid:
        """The part as its STEP file holds it."""
        if not isinstance(part, str):
            raise DesignError("part", f"should be the name of one part, not {part!r}")
        if part not in self._parts:
            raise DesignError(part, f"is not a part of this design; {choices(part, self._parts)}")
        if part not in self._solids:
            self._solids[part] = solid_of(self._parts[part])
        return self._solids[part].copy()

    def assembly(self, input_angle: float | None = None) -> cq.Assembly:
        """Named, coloured and instanced. `input_angle` is the hub's, driver's or cam's, in degrees."""
        angle = self._assembly.pose if input_angle is None else one_angle("input_angle", input_angle)
        require_cadquery()
        from kshd_cad.solids.step import assembled

        solids = {name: self.solid(name) for name, count in self.parts.items() if count}
        return assembled(self._design.kind, self._assembly.posed(angle), solids)

    def clearance(self, solid: cq.Shape | cq.Workplane | cq.Assembly) -> float:
        """The millimetres from your own solid to the nearest moving part, over a whole cycle; 0 if it is struck.

        The solid stands still, in the frame of `assembly()`. The distance is good to 0.02 mm, and between curved
        or sloping faces to 1 % if that is more. Parts that stand still themselves do not count, so a bracket may
        touch the mount that it is bolted to.
        """
        require_cadquery()
        from kshd_cad.solids.tessellation import meshes_of

        if not self._assembly.members:
            raise DesignError("solid", "this design has only loose parts, so there is no motion to hold it against")
        return self._surroundings.clearance(partial(meshes_of, solid))

    @cached_property
    def _surroundings(self) -> Surroundings:
        from kshd_cad.checks.clearance import Surroundings
        from kshd_cad.checks.scene import Scene

        meshes = {name: Mesh.of_shape(part.shape) for name, part in self._parts.items()}
        return Surroundings(Scene(self._assembly, meshes))


def _column(cells: Sequence[Any] | np.ndarray) -> np.ndarray:
    if any(isinstance(cell, str) and cell for cell in cells):
        return np.array(["" if cell is None else str(cell) for cell in cells])
    return np.array([np.nan if cell in (None, "") else cell for cell in cells])


def _mounting(face: MountingFace) -> Mounting:
    origin, x_direction, normal = (tuple((face.matrix[:3, column].round(9) + 0).tolist()) for column in (3, 0, 2))
    holes = tuple((float(at.real), float(at.imag)) for at in face.holes)
    return Mounting(origin, x_direction, normal, holes, float(face.thread))
