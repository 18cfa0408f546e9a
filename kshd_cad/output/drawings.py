"""Outlines as DXF and SVG in true millimetres, with splines as splines."""

import io
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from kshd_cad.geometry.plane import Edge, Outline, Points, xy

_MARGIN = 2.0  # mm round an SVG
_BOUNDS_TOLERANCE = 0.01  # mm to which an SVG's extent is found
_DXF_DIGITS = 9  # decimals: beyond them lies only rounding noise, which would differ between machines


def drawing_files(drawings: Mapping[str, Sequence[Outline]], formats: Collection[str]) -> dict[str, str]:
    """The text of each file, by its name in the output folder."""
    writers = {suffix: write for suffix, write in (("dxf", _dxf), ("svg", _svg)) if suffix in formats}
    return {
        f"{suffix}/{name}.{suffix}": write(outlines)
        for suffix, write in writers.items()
        for name, outlines in drawings.items()
    }


def dxf_text(draw: Callable[[Any], None]) -> str:
    """A DXF file in millimetres, of what `draw` adds to ezdxf's model space. Its bytes are the same in every run."""
    import ezdxf  # slow to import, and not every run writes DXF

    # The option is global to ezdxf. It fixes the dates and identifiers that would differ between runs.
    before, ezdxf.options.write_fixed_meta_data_for_testing = (ezdxf.options.write_fixed_meta_data_for_testing, True)
    try:
        document = ezdxf.new("R2000", units=ezdxf.units.MM)
        draw(document.modelspace())
        document.classes.add_required_classes(document.dxfversion)
        document.classes.classes = dict(sorted(document.classes.classes.items()))  # they come from a set
        document.write(stream := io.StringIO())
        return stream.getvalue()
    finally:
        ezdxf.options.write_fixed_meta_data_for_testing = before


def svg_text(paths: Iterable[str], points: Points) -> str:
    """An SVG file in true millimetres of these paths' commands, on a page that holds the `points`."""
    left, top = points.real.min() - _MARGIN, -points.imag.max() - _MARGIN
    width, height = np.ptp(points.real) + 2 * _MARGIN, np.ptp(points.imag) + 2 * _MARGIN
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.3f}mm" height="{height:.3f}mm" '
        f'viewBox="{left:.3f} {top:.3f} {width:.3f} {height:.3f}">\n'
        + "".join(f'<path fill="none" stroke="#000" stroke-width="0.1" d="{path}"/>\n' for path in paths)
        + "</svg>\n"
    )


def _dxf(outlines: Sequence[Outline]) -> str:
    def draw(space: Any) -> None:
        for edge in (edge for outline in outlines for edge in outline.edges):
            if edge.shape == "line":
                space.add_line(*xy(edge.points).round(_DXF_DIGITS).tolist())
            elif edge.shape == "arc":
                center, radius = edge.circle
                at = (round(center.real, _DXF_DIGITS), round(center.imag, _DXF_DIGITS))
                if edge.is_circle:
                    space.add_circle(at, radius)
                else:
                    first, last = np.degrees(np.angle(edge.points[[0, -1]] - center))
                    space.add_arc(at, radius, first, last, is_counter_clockwise=edge.turn > 0)
            else:
                poles, knots = edge.bspline()
                space.add_open_spline(xy(poles).round(_DXF_DIGITS).tolist(), 3, knots.round(_DXF_DIGITS).tolist())

    return dxf_text(draw)


def _svg(outlines: Sequence[Outline]) -> str:
    loops = (f"M{_point(outline.edges[0].start)} {' '.join(map(_segment, outline.edges))} Z" for outline in outlines)
    return svg_text(loops, np.concatenate([outline.polyline(_BOUNDS_TOLERANCE) for outline in outlines]))


def _point(point: complex) -> str:
    """The point as SVG writes it, with Y down."""
    return f"{point.real:z.4f},{-point.imag:z.4f}"


def _segment(edge: Edge) -> str:
    """The path commands that draw the edge from its start."""
    if edge.shape == "line":
        return f"L{_point(edge.end)}"
    if edge.shape == "arc":
        radius = edge.circle[1]
        # In two halves: one command cannot draw a full circle.
        return " ".join(
            f"A{radius:.4f},{radius:.4f} 0 0 {int(edge.turn < 0)} {_point(end)}" for end in (edge.middle, edge.end)
        )
    return "C" + " ".join(map(_point, edge.beziers[1:].T.ravel().tolist()))
