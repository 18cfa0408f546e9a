"""The stage that makes plates, sheets, pictures and the report. Each format's library loads only if it is needed."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import asdict
from typing import TYPE_CHECKING

from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.inputs.schema import BaseDesign
from kshd_cad.model.findings import Model
from kshd_cad.model.wording import failure_text
from kshd_cad.output import pictures
from kshd_cad.output.animation import Animation
from kshd_cad.output.workshop import preparation
from kshd_cad.pipeline.publish import Files, Manifest

if TYPE_CHECKING:
    from kshd_cad.output.report import Media


def from_meshes(
    design: BaseDesign, model: Model, meshes: Mapping[str, Mesh], formats: tuple[str, ...]
) -> tuple[Files, Media | None]:
    """The files that are made from the meshes, and what the report will show if there is to be one.

    Meshes that are not solid can be neither packed nor drawn, so then there is nothing.
    """
    files = Files()
    if not all(mesh.is_one_body for mesh in meshes.values()):
        return files, None
    if "3mf" in formats:
        from kshd_cad.output.plates import make_plates

        files |= {f"3mf/{name}": data for name, data in make_plates(model.assembly, meshes, design.print).items()}
    if "pdf" in formats:
        from kshd_cad.pipeline.sheets import sheet_files

        files |= sheet_files(design, model, meshes)
    pages = list(pictures.pages(model.assembly, meshes)) if {"png", "html"} & set(formats) else []
    prepared = preparation(design, model)
    if "png" in formats:
        files |= {pictures.picture_path(number, page.step): page.picture for number, page in enumerate(pages, 1)}
        failures = [failure_text(asdict(check)) for check in model.checks if not check.passed]
        files["assembly.md"] = pictures.instructions(prepared, pages, failures)
    animation = Animation(model, meshes) if model.assembly.members else None
    if animation:
        files |= _moving_pictures(animation, formats)
    if "html" not in formats:
        return files, None
    from kshd_cad.output.report import Media
    from kshd_cad.output.viewer import viewer_page

    return files, Media(viewer_page(animation) if animation else "", pages, preparation=prepared)


def _moving_pictures(animation: Animation, formats: tuple[str, ...]) -> Files:
    files = Files()
    if "png" in formats:
        files["preview.png"] = pictures.preview(animation)
    if "gif" in formats:
        files["preview.gif"] = pictures.gif(animation)
    if "glb" in formats:
        from kshd_cad.output.glb import to_glb

        files["assembly.glb"] = to_glb(animation)
    return files


def report(manifest: Manifest, model: Model, media: Media, others: Collection[str]) -> Files:
    """The report, with links to the `others`: the names of the files that are published beside it."""
    from kshd_cad.output.report import report_html

    return {"report.html": report_html(manifest, model, media, others)}
