"""The stage that makes each part twice: as a mesh in this process, and as a STEP solid in the kernel's."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any

from kshd_cad.checks.envelope import envelope
from kshd_cad.checks.scene import Scene
from kshd_cad.geometry.triangle_mesh import Mesh, to_stl
from kshd_cad.inputs.schema import BaseDesign
from kshd_cad.model.findings import Model
from kshd_cad.model.part import Reading
from kshd_cad.output.manifest import source_date
from kshd_cad.output.step_assembly import assembly_step
from kshd_cad.output.tables import bill_of_materials
from kshd_cad.pipeline.publish import Files
from kshd_cad.solids.kernel import Calls, job, working_on


def make_meshes(model: Model) -> tuple[dict[str, Mesh], Files]:
    """Each part's mesh, as read back from its STL file, and those files.

    The masses are known from here on, so this adds the bill of materials to the model.
    """
    meshes, files = {}, Files()
    for part in model.assembly.parts:
        stl = to_stl(part.shape.manifold)
        meshes[part.name], files[f"stl/{part.name}.stl"] = Mesh.from_stl(stl, part.shape.levels), stl
    model.tables["bill_of_materials"] = bill_of_materials(model.assembly)
    return meshes, files


class KernelWork:
    """The tasks that the kernel's process works through, in order, while this one goes on.

    The parts are a task of their own, so that they can be checked while the envelope is still being made.
    """

    def __init__(self, design: BaseDesign, model: Model, formats: tuple[str, ...], tasks: ExitStack) -> None:
        """Start the parts' STEP files. Closing `tasks` clears up after them."""
        self._model, self._wants_step, self._tasks = model, "step" in formats, tasks
        self._name, epoch = design.name or design.kind, source_date()
        self._parts = self._start(
            {f"the part {part.name}": partial(job, "part_step", part, epoch) for part in model.assembly.parts}
        )
        self._envelope: Callable[[], Files] | None = None

    def _start(self, calls: Calls) -> Callable[[], dict[str, Any]]:
        return self._tasks.enter_context(working_on(calls))

    def add_envelope(self, scene: Scene) -> None:
        """Start `envelope.step`, if the machine walks."""
        if not (self._wants_step and self._model.ground and all(mesh.is_one_body for mesh in scene.meshes.values())):
            return
        if space := envelope(scene):
            self._envelope = self._start({"envelope.step": partial(job, "envelope_step", space.added, source_date())})

    def parts(self) -> tuple[Files, dict[str, Reading | None]]:
        """Wait for the STEP files, and for what is read back from each part's: None if it is not valid."""
        assembly, made = self._model.assembly, self._parts()
        steps, readings, files = {}, {}, Files()
        for part in assembly.parts:
            steps[part.name], readings[part.name] = made[f"the part {part.name}"]
        if self._wants_step:
            files |= {f"step/{name}.step": step for name, step in steps.items()}
            if assembly.members:
                files["assembly.step"] = assembly_step(self._name, assembly.posed(assembly.pose), steps)
        return files, readings

    def envelope_file(self) -> Files:
        """Wait for `envelope.step`, if it was started."""
        return self._envelope() if self._envelope else {}
