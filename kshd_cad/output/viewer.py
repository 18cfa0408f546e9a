"""The animated 3D view, as a page of its own that needs no network.

The page is viser's client, playing a recording of messages. viser's usual way to write them is through
a server, which needs a socket. So the messages are written here, and pyproject.toml holds viser to
the version whose messages these are.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from viser import _messages as messages
from viser.infra import Message, WebsockMessageHandler

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.output.animation import FRAME_RATE, Animation
from kshd_cad.output.pictures import usual_view

_SCENE_SIZE = 2.0  # the diagonal of the scene in the viewer's units, to which its lights and limits are suited
_FIELD_OF_VIEW = float(np.radians(30))
_HALF_VIEW = 0.85  # half the height that the camera takes in at first, in the viewer's units
_OPAQUE = 255
# The turn of the whole scene that stands this axis upright, as a quaternion with its real part first.
_UPRIGHT = {"y": (0.0, 0.0, 1.0, 0.0), "z": (0.5, -0.5, 0.5, 0.5)}


class _Recorder(WebsockMessageHandler):
    """A connection that leads nowhere: its messages reach only the recordings that were started on it."""

    def get_message_buffer(self) -> Any:
        return self

    def push(self, message: Message) -> None:
        """Drop a message that a server would now send."""


def viewer_page(animation: Animation) -> str:
    """A whole HTML document that plays the machine's cycle in a loop."""
    scale = float(_SCENE_SIZE / np.linalg.norm(animation.bounds[1] - animation.bounds[0]))
    bodies = animation.bodies()
    nodes = {link: f"/link_{number}" for number, link in enumerate(bodies)}
    recorder = _Recorder()
    recording = recorder.get_message_serializer(lambda message: True)
    for message in _stage(animation, scale):
        recorder.queue_message(message)
    for link, colors in bodies.items():
        for message in _body(nodes[link], colors, scale):
            recorder.queue_message(message)

    angles = animation.input_angles()[:-1]  # the last pose is the first again
    keyframes = animation.keyframes(angles)
    for frame in range(len(angles)):
        for link, (positions, turns) in keyframes.items():
            if frame == 0 or (positions[frame] != positions[frame - 1]).any():
                x, y, z = (positions[frame] * scale).tolist()
                recorder.queue_message(messages.SetPositionMessage(nodes[link], (x, y, z)))
            if frame == 0 or (turns[frame] != turns[frame - 1]).any():
                x, y, z, w = turns[frame].tolist()
                recorder.queue_message(messages.SetOrientationMessage(nodes[link], (w, x, y, z)))
        recording.insert_sleep(1 / FRAME_RATE)
    return recording.as_html()


def _stage(animation: Animation, scale: float) -> Iterator[Message]:
    """Set the upward direction, the lights, the controls and the camera."""
    yield messages.SetOrientationMessage("", _UPRIGHT[animation.up])
    yield messages.SetSceneNodeVisibilityMessage("/WorldAxes", visible=False)
    yield messages.EnableLightsMessage(enabled=True, cast_shadow=False)
    yield messages.ThemeConfigurationMessage(
        titlebar_content=None,
        control_layout="floating",
        control_width="medium",
        show_logo=False,
        show_share_button=False,
        dark_mode=False,
        colors=None,
    )
    center = animation.bounds.mean(axis=0)
    if animation.model.ground:
        center[1] -= animation.bounds[0, 1]  # a walker is lifted until it stands on y = 0
    eye = center * scale + usual_view(animation)[2] * _HALF_VIEW / np.tan(_FIELD_OF_VIEW / 2)
    yield messages.SetCameraLookAtMessage(_triple(center * scale), initial=True)
    yield messages.SetCameraPositionMessage(_triple(eye), initial=True)
    yield messages.SetCameraFovMessage(_FIELD_OF_VIEW, initial=True)


def _body(node: str, colors: dict[str, Mesh], scale: float) -> Iterator[Message]:
    """Add an unseen frame that carries one mesh for each colour, given as #rrggbbaa."""
    unseen = messages.FrameProps(
        show_axes=False, axes_length=0.0, axes_radius=0.0, origin_radius=0.0, origin_color=(0, 0, 0), scale=1.0
    )
    yield messages.FrameMessage(node, unseen)
    yield messages.SetSceneNodeVisibilityMessage(node, visible=True)
    for color, mesh in colors.items():
        red, green, blue, alpha = bytes.fromhex(color.removeprefix("#"))
        surface = messages.MeshProps(
            vertices=(mesh.vertices * scale).astype(np.float32),
            faces=mesh.faces.astype(np.uint32),
            color=(red, green, blue),
            wireframe=False,
            opacity=alpha / _OPAQUE if alpha < _OPAQUE else None,
            flat_shading=True,
            side="front",
            material="standard",
            scale=1.0,
            cast_shadow=True,
            receive_shadow=True,
        )
        name = f"{node}/{color.removeprefix('#')}"
        yield messages.MeshMessage(name, surface)
        yield messages.SetSceneNodeVisibilityMessage(name, visible=True)


def _triple(vector: Array) -> tuple[float, float, float]:
    x, y, z = vector.tolist()
    return x, y, z
