"""Short names engraved in a part's top face, in a few straight strokes. Every ridge between them is a full wall."""

from collections.abc import Sequence

import numpy as np
import shapely

from kshd_cad.geometry.plane import Outline, closed, xy
from kshd_cad.geometry.shape import Feature, Prism, Turned, turned
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.process import Process

DEPTH = 0.4  # mm: two layers
_STROKE = 0.8  # mm: two widths of a common nozzle, so that the groove does not close up
_SAG = 0.05  # mm to which a plate's edges are followed
_TRIED_ANGLES, _TRIED_STEP = 24, 0.5  # the places that `marked` tries: round the axis, and mm apart toward it
_TALL = 1.4  # a letter's height over its width
# Each stroke joins points that are numbered as on a keypad: 1 is at the bottom left, and 9 at the top right.
_LETTERS = {
    "A": "1793 46", "B": "1785 1364", "C": "9713", "D": "178621", "E": "9713 45", "F": "971 45", "G": "971365",
    "H": "71 93 46", "I": "79 13 82", "J": "9314", "K": "71 459 53", "L": "713", "M": "1793 85", "N": "1739",
    "O": "17931", "P": "17964", "Q": "39746", "R": "17964 53", "S": "974631", "T": "79 82", "U": "7139",
    "V": "74269", "W": "7139 25", "X": "73 19", "Y": "7469 52", "Z": "7913",
    "0": "17931", "1": "782 13", "2": "796413", "3": "7931 56", "4": "746 93", "5": "974631", "6": "971364",
    "7": "793", "8": "17931 46", "9": "647931", "-": "46", "+": "46 28", " ": "",
}  # fmt: skip


def label_size(text: str, process: Process) -> complex:
    """The width and height in millimetres that `engraved` takes. Leave a wall all round it."""
    pitch = _STROKE + process.wall
    return complex(3 * pitch * len(text) - process.wall, 2 * _TALL * pitch + _STROKE)


def engraved(text: str, process: Process, center: complex, face: float, angle: float = 0.0) -> list[Prism]:
    """What to remove from a top `face` to write capitals and digits on it, reading along `angle`."""
    pitch, grooves = _STROKE + process.wall, []
    for index, letter in enumerate(text.upper()):
        middle = 3 * pitch * (index - (len(text) - 1) / 2)
        strokes = [xy(np.array([_point(int(key)) for key in stroke])) for stroke in _LETTERS[letter].split()]
        if not strokes:
            continue
        lines = shapely.MultiLineString([each * pitch for each in strokes])
        half = pitch * np.array([1, _TALL]) + _STROKE / 2
        shape = lines.buffer(_STROKE / 2, cap_style="square", join_style="mitre") & shapely.box(*-half, *half)
        outside, *islands = (_outline(ring, middle, angle, center) for ring in shapely.get_rings(shape.simplify(0.01)))
        grooves.append(Prism(outside, face - DEPTH, face + OVERCUT, tuple(islands)))
    return grooves


def marked(text: str, process: Process, plate: Prism, avoid: Sequence[Feature] = ()) -> list[Prism]:
    """`engraved` on the top of a plate, reading round its Z axis, as far out as there is room; or nothing.

    The letters keep a wall away from the plate's edges and holes, and from the features to `avoid`.
    """
    if plate.top - plate.bottom < process.wall + DEPTH:
        return []
    outside, *holes = (xy(each.polyline(_SAG)) for each in plate.boundaries)
    holes += [ring for each in avoid for ring in each.manifold.project().to_polygons()]
    free = shapely.Polygon(outside) - shapely.union_all([shapely.Polygon(each) for each in holes])
    shapely.prepare(free)
    half = label_size(text, process) / 2 + (1 + 1j) * (process.wall + _SAG)
    corners = np.array([half, -half.conjugate(), -half, half.conjugate()])
    turns = np.exp(2j * np.pi * np.arange(_TRIED_ANGLES) / _TRIED_ANGLES)
    for radius in np.arange(plate.boundaries[0].radii()[1] - half.imag, 0, -_TRIED_STEP):
        fitting = shapely.contains(free, shapely.polygons(xy(np.outer(turns, corners - 1j * radius))))
        if fitting.any():
            turn = turns[fitting.argmax()]
            return engraved(text, process, -1j * radius * turn, plate.top, float(np.angle(turn)))
    return []


def dot_mark(center: complex, face: float, diameter: float) -> Turned:
    """A timing mark: a punched dot in the top `face`."""
    return turned((0.25 * diameter, face - 0.375 * diameter), (1.5 * diameter, face + 0.25 * diameter), center=center)


def _point(key: int) -> complex:
    row, column = divmod(key - 1, 3)
    return complex(column - 1, _TALL * (row - 1))


def _outline(ring: shapely.LinearRing, middle: float, angle: float, center: complex) -> Outline:
    corners = shapely.get_coordinates(ring if ring.is_ccw else ring.reverse())[:-1] @ [1, 1j]
    return closed(center + (corners + middle) * np.exp(1j * angle))
