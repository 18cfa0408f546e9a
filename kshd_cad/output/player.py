"""Recorded runs of several vehicles, as a page that plays them side by side and as a still picture.

The page draws with WebGL and needs no network. The 3D view of a build plays one loop, and cannot choose between runs.
"""

from __future__ import annotations

import base64
import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.output.pictures import png
from kshd_cad.output.render import Item, render, view_matrix

_STILL_SIZE, _GROUND_COLOR = (760, 400), "#d8d2c4"


class Piece(NamedTuple):
    mesh: str
    matrix: Array  # (4, 4), on its body
    color: str


class Actor(NamedTuple):
    label: str
    bodies: Mapping[str, list[Piece]]  # the camera follows the first


class Take(NamedTuple):
    """One actor's run."""

    positions: Array  # (frames, bodies, 3)
    turns: Array  # (frames, bodies, 4): quaternions with the real part first
    outcome: str


class Stage(NamedTuple):
    name: str
    ground: Mesh
    slope: float  # radians by which the whole stage rises toward +X
    takes: tuple[Take, ...]  # one for each actor


class Replay(NamedTuple):
    """Lengths are millimetres, and Z is up."""

    meshes: Mapping[str, Mesh]
    actors: tuple[Actor, ...]
    stages: tuple[Stage, ...]
    frame_rate: float
    size: float  # the length of an actor


def player_page(replay: Replay) -> str:
    """A whole HTML document."""
    data = {
        "rate": replay.frame_rate,
        "size": replay.size,
        "meshes": {name: _mesh(mesh) for name, mesh in replay.meshes.items()},
        "actors": [
            {"label": actor.label, "bodies": [[_piece(piece) for piece in pieces] for pieces in actor.bodies.values()]}
            for actor in replay.actors
        ],
        "stages": [
            {
                "name": stage.name,
                "slope": stage.slope,
                "ground": _mesh(stage.ground),
                "takes": list(map(_take, stage.takes)),
            }
            for stage in replay.stages
        ],
    }
    page = Path(__file__).with_name("player.html").read_text(encoding="utf-8")
    return page.replace("REPLAY_DATA", json.dumps(data).replace("<", "\\u003c"))


def _packed(values: Array, kind: str) -> str:
    return base64.b64encode(np.ascontiguousarray(values, kind).tobytes()).decode()


def _mesh(mesh: Mesh) -> dict[str, str]:
    return {"vertices": _packed(mesh.vertices, "<f4"), "faces": _packed(mesh.faces, "<u4")}


def _piece(piece: Piece) -> dict[str, object]:
    return {"mesh": piece.mesh, "matrix": piece.matrix.T.round(5).ravel().tolist(), "color": piece.color}


def _take(take: Take) -> dict[str, str]:
    return {"poses": _packed(np.concatenate([take.positions, take.turns], axis=2), "<f4"), "outcome": take.outcome}


def still(replay: Replay, stage: Stage, frame: int) -> bytes:
    """The actors in lanes beside each other, as a PNG. One whose run has ended stays where it was."""
    items = [Item(stage.ground, np.eye(4), _GROUND_COLOR, is_backdrop=True)]
    for lane, (actor, take) in enumerate(zip(replay.actors, stage.takes, strict=True)):
        shown = min(frame, len(take.positions) - 1)
        for pieces, position, turn in zip(actor.bodies.values(), take.positions[shown], take.turns[shown], strict=True):
            pose = np.eye(4)
            pose[:3, :3] = Rotation.from_quat(turn, scalar_first=True).as_matrix()
            pose[:3, 3] = position + np.array([0, replay.size * (lane - 0.5), 0])
            items += [Item(replay.meshes[piece.mesh], pose @ piece.matrix, piece.color) for piece in pieces]
    return png(render(items, view_matrix(-36, 16, "z"), _STILL_SIZE, oversample=2))
