"""Draws the picture of teeth.md from a pair that the engine cuts.

python docs/teeth_picture.py
"""

from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from kshd_cad.gears.form import ToothForm
from kshd_cad.gears.pair import GearPair, round_pair

MODULE, RADIUS, ANGLE = 2, 12, np.radians(25)  # both gears have 12 teeth, on pitch circles of this radius
BLUE, GREY, RED = "#cfe0f3", "#e4e4e4", "#c0392b"


def draw(axes: Axes, points: ArrayLike, **style: Any) -> None:
    """Draws with the driver below and the driven gear above, and the pitch point at the origin."""
    upright = 1j * (np.asarray(points) - RADIUS)
    if "facecolor" in style:
        axes.fill(upright.real, upright.imag, edgecolor="0.25", linewidth=0.8, **style)
    else:
        axes.plot(upright.real, upright.imag, **{"color": RED, "linewidth": 1.4} | style)


def label(axes: Axes, text: str, point: complex, place: tuple[float, float]) -> None:
    """Writes `text` at `place` in the picture, with a line to a `point` of the gears."""
    upright = 1j * (point - RADIUS)
    line = {"arrowstyle": "-", "linewidth": 0.6, "shrinkB": 0}
    axes.annotate(text, (upright.real, upright.imag), place, ha="center", arrowprops=line, fontsize=9)


def draw_cutting(axes: Axes, pair: GearPair) -> None:
    """The driver, turned on from the moment at which a flank crossed the pitch point."""
    rise = 2.3
    turn = (rise - np.pi * MODULE / 4) / RADIUS
    draw(axes, pair.driver.polyline(0.002) * np.exp(1j * turn), facecolor=BLUE)
    draw(axes, RADIUS * np.exp(1j * np.linspace(-0.7, 0.7, 50)), color="0.3", linewidth=0.7, linestyle="-.")
    station = RADIUS * np.exp(1j * rise / RADIUS)
    normal = 1j * np.exp(-1j * ANGLE)
    contact = RADIUS + rise * np.cos(ANGLE) * normal
    draw(axes, RADIUS * np.exp(1j * np.linspace(0, rise / RADIUS, 20)), linewidth=2.5)
    draw(axes, [RADIUS, contact], color="k", linewidth=0.9)
    draw(axes, contact + 1j * normal * np.array([-2.4, 2.2]), color="k", linewidth=0.9, linestyle="--")
    draw(axes, [RADIUS, station, contact], color="k", linestyle="", marker="o", markersize=4)
    label(axes, "pitch point", RADIUS, (2.6, 3.2))
    label(axes, "station", station, (-4.6, -3.9))
    label(axes, "rise", RADIUS * np.exp(0.5j * rise / RADIUS), (-0.8, -2.2))
    label(axes, "contact", contact, (-4.4, 2.2))
    label(axes, "rack flank", contact - 2.2j * normal, (-3.6, 3.8))
    label(axes, "pitch curve", RADIUS * np.exp(-0.3j), (4.4, 1.6))
    axes.set_title("Cutting a flank", fontsize=11)


def draw_rolling(axes: Axes, pair: GearPair) -> None:
    """Both gears with much play, and the arc through which the driven one can turn."""
    driver = pair.driver.sample(0.01)
    draw(axes, driver, facecolor=BLUE)
    draw(axes, pair.driven.polyline(0.002) + 2 * RADIUS, facecolor=GREY)
    tooth = driver[(driver.real > RADIUS - 1) & (driver.imag > 0) & (driver.imag < 2)]
    probe = tooth[np.abs(np.abs(tooth - 2 * RADIUS) - RADIUS - 0.4).argmin()] - 2 * RADIUS
    draw(axes, 2 * RADIUS + probe * np.exp(1j * np.linspace(-0.5, 0.7, 50)), color="0.3", linewidth=0.7, linestyle=":")
    gap = 2 * RADIUS + probe * np.exp(-1j * np.linspace(0, pair.rolled.free_turn[0, 0], 9))
    draw(axes, gap, linewidth=2.5)
    draw(axes, gap[:1], color="k", marker="o", markersize=4)
    label(axes, "probe", gap[0], (0.1, -2.6))
    label(axes, "free turn", gap[5], (-4.2, -3.9))
    label(axes, "wall", gap[-1] + 0.9 - 0.42j, (-3.4, 3.4))
    label(axes, "circle about\nthe driven axis", 2 * RADIUS + probe * np.exp(0.25j), (2.4, 3.2))
    axes.set_title("Rolling", fontsize=11)


if __name__ == "__main__":
    figure = Figure(figsize=(8, 3.5), layout="constrained")
    panels = figure.subplots(1, 2)
    draw_cutting(panels[0], round_pair(12, 12, MODULE, ToothForm(ANGLE), 0))
    draw_rolling(panels[1], round_pair(12, 12, MODULE, ToothForm(ANGLE, addendum=(0.8, 0.8)), 1.1))
    for axes in panels:
        axes.set(xlim=(-6, 6), ylim=(-4.8, 4.6), aspect="equal", xticks=[], yticks=[])
    figure.savefig(Path(__file__).parent / "images/teeth.png", dpi=100)
