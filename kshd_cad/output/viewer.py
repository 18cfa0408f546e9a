"""Scenes in the form that `viewer.js` plays, and a page that plays them without a network."""

import base64
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from jinja2 import Template

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.output.render import Item
from kshd_cad.output.scene import Body, Scene

SCRIPT = Path(__file__).with_name("viewer.js")


def viewer_html(scenes: Sequence[Scene], first_title: str = "") -> str:
    """A whole HTML document, which opens on the scenes of this title."""
    template = Template(SCRIPT.with_suffix(".html").read_text(encoding="utf-8"))
    return template.render(script=SCRIPT.read_text(encoding="utf-8"), data=viewer_data(scenes), first_title=first_title)


def viewer_data(scenes: Sequence[Scene]) -> dict[str, Any]:
    """Plain data for JSON, which holds each mesh once. Arrays travel as base64 of little-endian numbers."""
    numbers: dict[Mesh, int] = {}

    def item_data(item: Item) -> dict[str, Any]:
        return {
            "name": item.name,
            "mesh": numbers.setdefault(item.mesh, len(numbers)),
            "matrix": item.matrix.T.round(5).ravel().tolist(),
            "color": item.color,
            "is_sheer": item.is_sheer,
            "is_backdrop": item.is_backdrop,
        }

    def body_data(body: Body) -> dict[str, Any]:
        poses = _packed(np.hstack(body.keyframes()), "<f4")
        return {"items": list(map(item_data, body.items)), "poses": poses, "period": body.period}

    described = [
        {
            **vars(scene),
            "view": scene.view._asdict(),
            "bodies": list(map(body_data, scene.bodies)),
            "focus": _packed(scene.focus, "<f4"),
            "seconds": max(scene.frames - 1, 1) / scene.frame_rate,
        }
        for scene in scenes
    ]
    meshes = [{"vertices": _packed(mesh.vertices, "<f4"), "faces": _packed(mesh.faces, "<u4")} for mesh in numbers]
    return {"scenes": described, "meshes": meshes}


def _packed(values: Array, number_type: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, number_type).tobytes()).decode()
