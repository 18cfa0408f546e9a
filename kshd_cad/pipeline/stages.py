"""The order of the stages after a design's analysis. The findings of each are added to the model here."""

from collections.abc import Collection

from kshd_cad.checks.geometric import check_meshes
from kshd_cad.checks.scene import Scene
from kshd_cad.checks.solids import step_checks
from kshd_cad.inputs.schema import BaseDesign
from kshd_cad.model.findings import Model, Table
from kshd_cad.output.drawings import drawing_files
from kshd_cad.output.manifest import describe
from kshd_cad.output.report import report_html
from kshd_cad.output.tables import bill_of_materials
from kshd_cad.pipeline import solids
from kshd_cad.pipeline.cutting import cut
from kshd_cad.pipeline.exports import from_meshes
from kshd_cad.pipeline.publish import Files, Progress, record_files
from kshd_cad.solids.kernel import Kernel


def built_files(design: BaseDesign, model: Model, formats: Collection[str], kernel: Kernel, tell: Progress) -> Files:
    """Make and check the solids, and return all files of a build but its manifest."""
    assembly, wants_step = model.assembly, "step" in formats
    tell("Making solids")
    wait_for_step = solids.start_step_files(kernel, design.name or design.kind, assembly, wants_step)
    meshes, stl_files = solids.make_meshes(assembly)
    model.add([Table("bill_of_materials", bill_of_materials(assembly))])
    scene = Scene(assembly, meshes)
    wait_for_envelope = solids.start_envelope(kernel, scene) if wants_step and model.ground else None

    tell("Checking the assembly")
    model.add(check_meshes(design, model, scene))

    tell("Writing the files")
    files, media = from_meshes(design, model, meshes, formats)
    cutting = cut(assembly.parts, design.print.kerf, formats)
    files |= cutting.files | drawing_files(model.outlines, formats)
    if "stl" in formats:
        files |= stl_files

    # What needs the kernel comes last, so that both processes work until then.
    step_files, readings = wait_for_step()
    model.add(step_checks(readings, meshes)).add(cutting.findings)
    if wants_step:
        files |= step_files
    if wait_for_envelope:
        files |= wait_for_envelope()
    files |= record_files(design, model)
    if media:
        files["report.html"] = report_html(describe(design, model), model, media, files)
    return files
