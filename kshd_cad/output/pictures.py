"""The preview, and the assembly steps with their exploded pictures."""

from __future__ import annotations

import io
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageColor

from kshd_cad.geometry.plane import Array
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.flat import flattened, owner
from kshd_cad.model.instance import SIDEWAYS, Instance, Move, Step
from kshd_cad.model.marks import MarkedStep
from kshd_cad.output.animation import Animation
from kshd_cad.output.callouts import with_callouts
from kshd_cad.output.diagram import draw_diagram
from kshd_cad.output.render import Item, frame_of, render, render_solid, view_matrix
from kshd_cad.output.timing_picture import timing_picture
from kshd_cad.output.workshop import Preparation

_STEP_SIZE, _STEP_OVERSAMPLE = (560, 560), 1.25  # without the callouts' margins
_VEHICLE_STEP_TURN = -50  # degrees from the side, toward the tail
_PREVIEW_SIZE = (720, 540)
_GIF_SIZE, _GIF_FRAMES, _GIF_TIME = (360, 320), 24, 2880  # milliseconds


class Page(NamedTuple):
    step: Step
    parts: dict[str, int]  # what the step takes from the box
    picture: bytes


def png(image: Image.Image) -> bytes:
    stream = io.BytesIO()
    image.quantize(128, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE).save(stream, "PNG")
    return stream.getvalue()


def usual_view(animation: Animation) -> Array:
    """A walker shows its mount and drive, unless it is turned the other way. A vehicle shows its deck and tail."""
    if animation.up == "z":
        return view_matrix(20, 42, "z")
    if animation.model.assembly.children:
        return view_matrix(-38, 22)
    return view_matrix(148 if animation.bounds[:, 2].sum() > 0 else 32, 14)


def preview(animation: Animation) -> bytes:
    (items,) = animation.stills(np.array([animation.model.assembly.pose]))
    return png(render(items, usual_view(animation), _PREVIEW_SIZE, oversample=2))


def gif(
    animation: Animation, size: tuple[int, int] = _GIF_SIZE, frames: int = _GIF_FRAMES, oversample: float = 1
) -> bytes:
    """One loop. A walker looks the same after half a turn."""
    loop = animation.input_angles()
    shares = np.arange(frames) / frames / (2 if animation.model.ground else 1)
    stills, view = animation.stills(np.interp(shares, np.linspace(0, 1, len(loop)), loop)), usual_view(animation)
    frame = frame_of([item for items in stills[:: max(frames // 6, 1)] for item in items], view)
    first, *rest = (render(items, view, size, frame, oversample) for items in stills)
    palette = first.quantize(96, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    stream, later = io.BytesIO(), [image.quantize(palette=palette, dither=Image.Dither.NONE) for image in rest]
    palette.save(stream, "GIF", save_all=True, append_images=later, duration=_GIF_TIME // frames, loop=0)
    return stream.getvalue()


def pages(assembly: Assembly, meshes: Mapping[str, Mesh]) -> Iterator[Page]:
    """Each step with its new parts drawn out along the way that they come in and named, and the rest faded.

    Nested assemblies come first. One that is used several times is shown once.
    """
    for each, prefixes in assembly.family().items():
        for page in _own_pages(flattened(each), meshes):
            if len(prefixes) > 1:
                names = " and ".join(prefix.rstrip("/") for prefix in prefixes)
                page = page._replace(step=replace(page.step, title=f"{page.step.title} (once each for {names})"))
            yield page


def _own_pages(assembly: Assembly, meshes: Mapping[str, Mesh]) -> Iterator[Page]:
    by_name = {instance.name: instance for instance in assembly.instances}
    benches: dict[str, list[Instance]] = defaultdict(list)
    used = {name for name in by_name if owner(name)}
    for step in assembly.steps:
        if step.diagram:
            yield Page(step, {}, png(draw_diagram(step.diagram)))
            continue
        present = benches[step.bench]
        items = [Item(meshes[each.part.name].coarse, each.matrix(), _faded(each.part.color)) for each in present]
        drawn = [(each, 0.0) for each in present]
        sides: Counter[int] = Counter()
        for move in step.moves:
            movers = [by_name[name] for name in move.instances]
            lift = _lift(movers, move, drawn, meshes)
            sides[move.side] += bool(lift)
            for each in movers:
                matrix = each.matrix()
                matrix[2, 3] += lift
                items.append(Item(meshes[each.part.name].coarse, matrix, each.part.color))
                drawn.append((each, lift))
            present += movers
        fresh = [name for move in step.moves for name in move.instances if name not in used]
        used.update(fresh)
        view = view_matrix(25, 24, "z" if sides[1] >= sides[-1] else "-z")
        if any(map(owner, by_name)):  # a vehicle is shown standing, since its long parts lie along Z
            view = view_matrix(_VEHICLE_STEP_TURN, 28)
        parts = Counter(by_name[name].part.name for name in fresh)
        if isinstance(step, MarkedStep):
            yield Page(step, parts, png(timing_picture(step, present, meshes)))
            continue
        picture, seen = render_solid(items, view, _STEP_SIZE, frame_of(items, view), _STEP_OVERSAMPLE)
        callouts = {}
        for part, count in parts.items():
            numbers = [k for k, (each, _) in enumerate(drawn) if each.name in fresh and each.part.name == part]
            callouts[f"{count} × {part}"] = np.isin(seen, numbers)
        yield Page(step, parts, png(with_callouts(picture, callouts)))


def _lift(movers: list[Instance], move: Move, drawn: list[tuple[Instance, float]], meshes: Mapping[str, Mesh]) -> float:
    """How far along Z the movers must go to stand clear of all that is drawn in their way."""
    side = move.side
    if side == SIDEWAYS:
        return 0.0
    if move.reach < np.inf:
        return side * move.reach

    def radius(instance: Instance) -> float:
        return meshes[instance.part.name].radius

    own = min(side * z for each in movers for z in each.z_range)
    reached = [
        side * (z + lift) + 4 + 0.25 * min(radius(other), max(map(radius, movers)))
        for other, lift in drawn
        if any(abs(other.position - each.position) < max(radius(other), radius(each)) for each in movers)
        for z in other.z_range
    ]
    return side * max(max(reached, default=own) - own, 0)


def _faded(color: str) -> str:
    return "#" + bytes((channel + 3 * 235) // 4 for channel in ImageColor.getrgb(color)).hex()


def picture_path(number: int, step: Step) -> str:
    return f"pictures/{step.diagram.name}.png" if step.diagram else f"pictures/step_{number:02}.png"


def instructions(preparation: Preparation, steps: list[Page], failures: list[str]) -> str:
    """The job as Markdown: any failed checks, what to prepare, and the steps."""
    text = "# Assembly\n"
    if failures:
        text += "\n**Do not build this design as it is.**\n\n" + "".join(f"- {each}\n" for each in failures)
    for heading, lines in preparation.items():
        text += f"\n## {heading}\n\n" + "".join(f"- {line}\n" for line in lines)
    if steps:
        text += "\n## The steps\n\nParts in colour are new in a step, and slide straight along their axes.\n"
    for number, (step, parts, _) in enumerate(steps, 1):
        takes = "".join(f"- {count} × `{name}`\n" for name, count in parts.items())
        text += (
            f"\n## {number}. {step.title}\n\n{step.text}\n\n{takes}\n![{step.title}]({picture_path(number, step)})\n"
        )
    return text
