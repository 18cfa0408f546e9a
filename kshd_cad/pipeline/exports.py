"""The stage that makes plates, sheets, pictures and what the report shows, all from the parts' triangle meshes."""

from collections.abc import Collection, Mapping
from dataclasses import asdict

from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.inputs.schema import BaseDesign
from kshd_cad.model.findings import Model
from kshd_cad.model.wording import failure_text
from kshd_cad.output import pictures
from kshd_cad.output.animation import Animation
from kshd_cad.output.glb import to_glb
from kshd_cad.output.plates import make_plates
from kshd_cad.output.plots import plot_svgs
from kshd_cad.output.report import Media
from kshd_cad.output.viewer import viewer_html
from kshd_cad.output.workshop import preparation
from kshd_cad.pipeline.publish import Files
from kshd_cad.pipeline.sheets import sheet_files

_OF_MOTION = {
    "png": ("preview.png", pictures.preview),
    "gif": ("preview.gif", pictures.gif),
    "glb": ("assembly.glb", to_glb),
}


def from_meshes(
    design: BaseDesign, model: Model, meshes: Mapping[str, Mesh], formats: Collection[str]
) -> tuple[Files, Media | None]:
    """The files, and the report's media if there is to be a report. Meshes that are not solid give neither."""
    files = Files()
    if not all(mesh.is_one_body for mesh in meshes.values()):
        return files, None
    if "3mf" in formats:
        files |= {f"3mf/{name}": data for name, data in make_plates(model.assembly, meshes, design.print).items()}
    if "pdf" in formats:
        files |= sheet_files(design, model, meshes)
    pages = list(pictures.pages(model.assembly, meshes)) if "png" in formats or "html" in formats else []
    prepared = preparation(design, model)
    if "png" in formats:
        files |= {pictures.picture_path(number, page.step): page.picture for number, page in enumerate(pages, 1)}
        failures = [failure_text(asdict(check)) for check in model.checks if not check.passed]
        files["assembly.md"] = pictures.instructions(prepared, pages, failures)
    animation = Animation(model, meshes) if model.assembly.members else None
    if animation:
        files |= {name: make(animation) for suffix, (name, make) in _OF_MOTION.items() if suffix in formats}
    if "html" not in formats:
        return files, None
    viewer = viewer_html([animation.scene()]) if animation else ""
    return files, Media(viewer, pages, plot_svgs(model.plots), preparation=prepared)
