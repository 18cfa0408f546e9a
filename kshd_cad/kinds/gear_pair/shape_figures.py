"""What is said of a pair whose pitch curve was fitted to a shape: how like it is, and where it leaves it."""

from __future__ import annotations

import numpy as np
import shapely

from kshd_cad.gears.pair import GearPair
from kshd_cad.gears.silhouette.likeness import largest_departure, likeness
from kshd_cad.geometry.plane import Points
from kshd_cad.kinds.gear_pair.design import Design
from kshd_cad.kinds.gear_pair.shapes import Shape, drawn_axis
from kshd_cad.model.findings import Model, Plot, Series

_POOR_LIKENESS = 0.7  # a plain circle does as well on most silhouettes
_CHORD_TOLERANCE = 1e-3  # modules, of the polygons that are compared and drawn


def describe_shape(model: Model, design: Design, pair: GearPair, shape: Shape) -> None:
    """Add the likeness, the largest departure, the notes, and the plot of the shape over the driver."""
    curves, tolerance = pair.curves, _CHORD_TOLERANCE * pair.curves.module
    ratio = curves.law.speed_ratio(np.zeros(1))[0]
    first_radius = curves.center_distance * ratio / (1 - curves.law.sense * ratio)
    rim = shape.rim * (shape.unit or 1) * first_radius / shape.mesh_radius(np.zeros(1))[0]
    pitch_curve = curves.driver.outline().polyline(tolerance)
    alike, (departure, place) = likeness(pitch_curve, rim), largest_departure(pitch_curve, rim)
    model.figures.add("measured", {"outline_likeness": alike, "outline_departure_mm": departure})
    model.headline.append("outline_likeness")
    change = f"by up to {departure:.2f} mm, at a polar angle of {round(np.degrees(np.angle(place))) % 360}°"
    if shape.drawing:
        model.notes.append(f"The pitch curve leaves the drawing {change}. Their likeness is {alike:.3f}.")
        _describe_axis(model, design, shape)
        model.notes += _drawing_notes(design, shape)
    else:
        what = f"the {design.law.preset}" if design.law.preset else "the pitch radius"
        model.notes.append(
            f"The corners of {what} are too sharp for teeth, so they are rounded {change}. "
            f"The likeness is {alike:.3f}, and more teeth would raise it."
        )
    if alike < _POOR_LIKENESS:
        model.warnings.append(
            f"The driver is little like its outline: the likeness is only {alike:.2f}. A pitch curve cannot follow "
            "thin limbs or deep hollows, so draw a plumper shape, or give it more gears.driver_teeth."
        )
    series = (
        _closed_series("driver", pair.driver.polyline(tolerance)),
        _closed_series("pitch curve", pitch_curve),
        _closed_series("outline", rim),
        Series("axis", np.zeros(1), np.zeros(1)),
    )
    model.plots.insert(0, Plot("The outline over the gear", "x, mm", "y, mm", series, to_scale=True))


def _describe_axis(model: Model, design: Design, shape: Shape) -> None:
    assert shape.drawing
    drawing, hole = shape.drawing, drawn_axis(design)
    place = drawing.place(shape.axis)
    if hole == shape.axis:
        what = "the drawn hole" if len(drawing.holes) == 1 else "the bore that the drawn holes mark"
        model.notes.append(f"The axis is at {what}, {place}; law.axis moves it, and driver.bore sets the bore's size.")
    elif hole is not None:
        model.warnings.append(
            f"No gear like the drawing can turn about its hole at {drawing.place(hole)} with these teeth, so the axis "
            f"was put at {place}. Set law.axis = {place} to keep that, or draw the hole nearer to it."
        )
    elif not design.law.axis:
        why = ", as none of its holes stands out as the bore" if drawing.holes else ""
        model.notes.append(f"The axis was put at {place} in the drawing{why}; law.axis moves it.")


def _drawing_notes(design: Design, shape: Shape) -> list[str]:
    assert shape.drawing
    drawing, notes = shape.drawing, []
    is_sized = design.gears.module or design.gears.center_distance
    if is_sized and drawing.unit:
        notes.append("The drawing gives only the shape, scaled to the module or centre distance asked for.")
    elif not is_sized and not drawing.unit:
        notes.append("The drawing states no unit of length, so it is scaled to the default module.")
    is_bore = len(drawing.holes) == 1 and drawing.holes[0].contains(shapely.Point(shape.axis.real, shape.axis.imag))
    if left_out := drawing.left_out + (["holes"] if drawing.holes and not is_bore else []):
        notes.append(f"Left out of the drawing: {', '.join(left_out)}.")
    return notes


def _closed_series(label: str, polygon: Points) -> Series:
    points = np.append(polygon, polygon[0])
    return Series(label, points.real, points.imag)
