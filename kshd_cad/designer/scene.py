"""The moving 3D parts for the page. Arrays travel as base64 of little-endian numbers."""

from __future__ import annotations

import base64
from typing import Any

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.output.animation import FRAME_RATE, Animation


def scene(animation: Animation) -> dict[str, Any]:
    """Each link's meshes, and its poses over one loop as x, y and z and a quaternion with its real part last."""
    angles = animation.input_angles()
    keyframes = animation.keyframes(angles)
    links = []
    for link, colors in animation.bodies().items():
        meshes = [
            {"color": color, "vertices": _packed(mesh.vertices, "<f4"), "faces": _packed(mesh.faces, "<u4")}
            for color, mesh in colors.items()
        ]
        links.append({"meshes": meshes, "poses": np.hstack(keyframes[link]).round(5).tolist()})
    low, high = animation.bounds
    center = (low + high) / 2
    if animation.model.ground:
        center[1] -= low[1]  # a walker is lifted until it stands on y = 0
    return {
        "links": links,
        "up": animation.up,
        "center": center.tolist(),
        "size": float(np.linalg.norm(high - low)),
        "seconds": (len(angles) - 1) / FRAME_RATE,
    }


def _packed(values: Array, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, kind).tobytes()).decode()
