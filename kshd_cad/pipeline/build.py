"""The two runs of one design: `analyze` stops at the plane outlines, and `build` goes on to the solids.

The stages are imported late. A run that finds nothing changed then waits for none of them, and in a
build the CAD kernel loads in its own process meanwhile.
"""

from __future__ import annotations

import gc
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from kshd_cad import kinds
from kshd_cad.inputs.schema import BaseDesign
from kshd_cad.output.folder import output_folder
from kshd_cad.output.manifest import describe, fingerprint
from kshd_cad.pipeline.publish import Files, Manifest, Progress, check_files, publish, record_files, table_files

if TYPE_CHECKING:
    from kshd_cad.model.findings import Model

FORMATS = ("step", "stl", "3mf", "dxf", "svg", "png", "html", "glb", "gif", "pdf")
_FLAT_FORMATS = ("dxf", "svg")


def usual_formats(design: BaseDesign) -> tuple[str, ...]:
    """The formats of a build that asks for none: all, but drawings only for a design that is machined."""
    if design.is_machined:
        return FORMATS
    return tuple(name for name in FORMATS if name != "pdf")


def analyze(design: BaseDesign, out: Path, tell: Progress) -> Manifest:
    """Publish a design's figures, tables and plane outlines."""
    stamp = fingerprint(design, "analyze")
    if earlier := _unchanged(design, out, stamp, tell):
        return earlier
    from kshd_cad.output.drawings import drawing_files
    from kshd_cad.pipeline.cutting import cut

    tell("Analysing")
    design, model = kinds.analyze(design)
    files = cut(model.assembly.parts, design.print.kerf, _FLAT_FORMATS).added_to(model)
    files |= record_files(design, model) | drawing_files(model.outlines, _FLAT_FORMATS)
    with output_folder(out) as folder:
        return publish(folder, files, describe(design, model) | {"fingerprint": stamp}, tell)


def build(design: BaseDesign, out: Path, formats: tuple[str, ...], tell: Progress) -> Manifest:
    """Make and check a design's solids, and publish them in the given formats."""
    stamp = fingerprint(design, "build", formats)
    if earlier := _unchanged(design, out, stamp, tell):
        return earlier
    from kshd_cad.solids import kernel

    with kernel.running(), _collecting_seldom():
        tell("Analysing")
        design, model = kinds.analyze(design)
        # The folder is opened first, so that one that cannot be written is refused before the long work.
        with output_folder(out) as folder:
            files, manifest = _built(design, model, formats, tell)
            return publish(folder, files, manifest | {"fingerprint": stamp}, tell)


def _built(design: BaseDesign, model: Model, formats: tuple[str, ...], tell: Progress) -> tuple[Files, Manifest]:
    """The stages from the solids on. They add their checks to the model."""
    from kshd_cad.pipeline import solids

    tell("Making solids")
    with ExitStack() as tasks:
        kernel_work = solids.KernelWork(design, model, formats, tasks)
        # The kernel has its parts now, and need not wait for these imports.
        from kshd_cad.checks.scene import Scene
        from kshd_cad.checks.solids import step_checks
        from kshd_cad.output.drawings import drawing_files
        from kshd_cad.output.plots import plot_svgs
        from kshd_cad.pipeline import checking, exports
        from kshd_cad.pipeline.cutting import cut

        meshes, stl_files = solids.make_meshes(model)
        scene = Scene(model.assembly, meshes)
        kernel_work.add_envelope(scene)
        tell("Checking the assembly")
        model.checks += checking.check_meshes(design, model, scene)
        tell("Writing the files")
        mesh_files, media = exports.from_meshes(design, model, meshes, formats)
        plots = plot_svgs(model.plots if media else [])
        tables, drawings = table_files(model), drawing_files(model.outlines, formats)
        cutting = cut(model.assembly.parts, design.print.kerf, formats)
        # Only what needs the kernel's results is left, as this process may now have to wait for them.
        step_files, readings = kernel_work.parts()
        model.checks += step_checks(readings, meshes)
        envelope_file = kernel_work.envelope_file()
    files = cutting.added_to(model)
    files |= tables | check_files(design, model) | drawings | envelope_file | step_files | mesh_files
    if "stl" in formats:
        files |= stl_files
    manifest = describe(design, model)
    if media:
        files |= exports.report(manifest, model, media._replace(plots=plots), files)
    return files, manifest


@contextmanager
def _collecting_seldom() -> Iterator[None]:
    """Spend less time on garbage collection, and then leave the caller's setting as it was."""
    from kshd_cad.solids.worker import SELDOM

    before = gc.get_threshold()
    gc.set_threshold(SELDOM)
    try:
        yield
    finally:
        gc.set_threshold(*before)


def _unchanged(design: BaseDesign, out: Path, stamp: str, tell: Progress) -> Manifest | None:
    """The manifest in `out`, if the same run wrote it and its files are untouched."""
    if not out.is_dir() or not design.is_plain_data:
        return None
    with output_folder(out) as folder:
        earlier = folder.earlier()
        if earlier.get("fingerprint") != stamp or not folder.is_intact(earlier):
            return None
    tell("Nothing has changed")
    return earlier
