"""Writes the gallery of outlines.md, from the built-in shapes and the presets.

python docs/gallery.py
"""

import io
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from kshd_cad import kinds
from kshd_cad.inputs.design import read_design
from kshd_cad.inputs.drawing.file import built_in_shapes

PAIRS = {name: ({"outline": name}, {}) for name in built_in_shapes()} | {
    "triangle": ({"preset": "triangle"}, {}),
    "square, with a mate of three lobes": ({"preset": "square"}, {"driven_teeth": 36}),
    "heart, with a mate of two lobes": ({"outline": "heart"}, {"driven_teeth": 96}),
    "hexagon": ({"preset": "hexagon"}, {}),
    "oval, 30 teeth": ({"preset": "oval"}, {"driver_teeth": 30}),
    "nautilus, 24 teeth": ({"preset": "nautilus"}, {"driver_teeth": 24}),
}

if __name__ == "__main__":
    figure = Figure((12, 9.6), dpi=90, layout="constrained")
    for axes, (title, (law, gears)) in zip(figure.subplots(4, 3).ravel(), PAIRS.items(), strict=True):
        keys = {"kind": "gear-pair", "law": law, "gears": {"driver_teeth": 48, "module": 2} | gears}
        model = kinds.analyze(read_design(keys, {}, kinds.SCHEMAS))[1]
        for name, shift, color in (
            ("driver", 0, "#7fa8d6"),
            ("driven", model.figures["center_distance_mm"], "#ecb47e"),
        ):
            points = model.outlines[name][0].polyline(0.02) + shift
            axes.fill(points.real, points.imag, color=color)
            axes.plot(shift, np.zeros(1), "k+")
        if "outline_likeness" in model.figures:
            drawn = next(series for series in model.plots[0].series if series.label == "outline")
            axes.plot(drawn.x, drawn.y, "k", linewidth=0.9)
            title += f": {model.figures['outline_likeness']:.3f}"
        axes.set(title=title, aspect="equal")
        axes.set_axis_off()
    figure.savefig(stream := io.BytesIO(), format="png")
    Image.open(stream).convert("RGB").quantize(32).save(Path(__file__).parent / "images/gallery.png", optimize=True)
