"""The moving machine as binary glTF: in metres, with Y up.

It is written here because trimesh, which can write the meshes, writes no animation.
"""

import json
import struct
from collections import defaultdict
from typing import Any

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.output.animation import Animation
from kshd_cad.output.render import SHEER, Item

_METRES = 1e-3
_COMPONENT_CODES = {"float32": 5126, "uint32": 5125}
_VERTICES, _INDICES, _TRIANGLES = 34962, 34963, 4  # glTF's codes for two uses of a buffer, and for a mesh's mode
_GAMMA = 2.2  # glTF's colours are linear
_ROUGHNESS = 0.6
_UPRIGHT = {"y": [0, 0, 0, 1], "z": [-(0.5**0.5), 0, 0, 0.5**0.5]}  # the quaternion that turns this axis to Y


class _Document:
    """A glTF file's lists of things, such as its nodes, and the binary data that they refer to."""

    def __init__(self) -> None:
        self._lists: dict[str, list[dict[str, Any]]] = defaultdict(list)
        self._data = bytearray()
        self._stored: dict[tuple[bytes, int], int] = {}  # like parts share their indices, and links their tracks

    def add(self, kind: str, **thing: Any) -> int:
        """Append a thing to the list called `kind`, and return its index."""
        self._lists[kind].append(thing)
        return len(self._lists[kind]) - 1

    def store(self, values: Array, target: int = 0) -> int:
        """Store `(n, size)` floats or indices, and return the index of their accessor. A mesh's have a `target`."""
        values = values.astype("<f4" if values.dtype.kind == "f" else "<u4")
        count, size = values.shape
        if (key := (values.tobytes(), size)) in self._stored:
            return self._stored[key]
        use = {"target": target} if target else {}
        view = self.add("bufferViews", buffer=0, byteOffset=len(self._data), byteLength=values.nbytes, **use)
        self._data += values.tobytes()
        self._stored[key] = self.add(
            "accessors",
            bufferView=view,
            componentType=_COMPONENT_CODES[values.dtype.name],
            count=count,
            type="SCALAR" if size == 1 else f"VEC{size}",
            min=values.min(axis=0).tolist(),
            max=values.max(axis=0).tolist(),
        )
        return self._stored[key]

    def to_bytes(self) -> bytes:
        """The whole file: a header, a chunk of JSON and a chunk of data."""
        head = {"asset": {"version": "2.0", "generator": "kshd-cad"}, "scene": 0}
        tree = head | self._lists | {"buffers": [{"byteLength": len(self._data)}]}
        text = json.dumps(tree, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", len(self._data), b"BIN\0")
        header = struct.Struct("<4sII")
        return header.pack(b"glTF", 2, header.size + len(chunks) + len(self._data)) + chunks + self._data


def to_glb(animation: Animation) -> bytes:
    """A node for each link, with a keyframe track for its position and one for its turn."""
    document, scene = _Document(), animation.scene(walking=True).merged()
    times = document.store(np.arange(scene.frames)[:, None] / scene.frame_rate)
    links, channels = [], []
    samplers: list[dict[str, Any]] = []
    for body in scene.bodies:
        positions, turns = body.keyframes()
        tracks = {"translation": positions * _METRES, "rotation": turns}
        items = [_add_item(document, f"{body.name} {item.color}", item) for item in body.items]
        at_first = {path: values[0].tolist() for path, values in tracks.items()}
        links.append(document.add("nodes", name=body.name, children=items, **at_first))
        for path, values in tracks.items():
            channels.append({"sampler": len(samplers), "target": {"node": links[-1], "path": path}})
            samplers.append({"input": times, "output": document.store(values), "interpolation": "LINEAR"})
    document.add("animations", name="cycle", samplers=samplers, channels=channels)
    machine = document.add("nodes", name="machine", children=links, rotation=_UPRIGHT[scene.view.up])
    document.add("scenes", nodes=[document.add("nodes", name="scene", children=[machine])])
    return document.to_bytes()


def _add_item(document: _Document, name: str, item: Item) -> int:
    """Add an item that lies in its body's frame, and return the index of its node."""
    linear = [(byte / 255) ** _GAMMA for byte in bytes.fromhex(item.color.removeprefix("#"))]
    opacity, alpha_mode = (SHEER, "BLEND") if item.is_sheer else (1.0, "OPAQUE")
    surface = {"baseColorFactor": [*linear, opacity], "metallicFactor": 0.0, "roughnessFactor": _ROUGHNESS}
    primitive = {
        "attributes": {"POSITION": document.store(item.mesh.vertices * _METRES, target=_VERTICES)},
        "indices": document.store(item.mesh.faces.reshape(-1, 1), target=_INDICES),
        "mode": _TRIANGLES,
        "material": document.add("materials", pbrMetallicRoughness=surface, alphaMode=alpha_mode),
    }
    return document.add("nodes", name=name, mesh=document.add("meshes", name=name, primitives=[primitive]))
