"""Draws a circuit."""

from PIL import Image, ImageDraw

from kshd_cad.model.diagram import Diagram
from kshd_cad.output.callouts import INK, font

_PAPER = "#f1f3f5"
_LINE_HEIGHT, _INSET, _WIRE, _DOT = 19, 8, 3, 4  # pixels


def draw_diagram(diagram: Diagram) -> Image.Image:
    """Boxes with their text in the middle, and wires that leave them to the left or right."""
    image = Image.new("RGB", diagram.size, "white")
    pen = ImageDraw.Draw(image)
    for (left, top), (width, height), lines in diagram.boxes:
        pen.rounded_rectangle([left, top, left + width, top + height], _INSET, _PAPER, INK, 2)
        for number, line in enumerate(lines):
            row = top + height / 2 + _LINE_HEIGHT * (number - (len(lines) - 1) / 2)
            pen.text((left + width / 2, row), line, INK, font(), anchor="mm", stroke_width=0 if number else 0.3)
    for points, color, terminals in diagram.wires:
        pen.line(points, color, _WIRE, "curve")
        for name, (x, y), (toward, _) in zip(terminals, (points[0], points[-1]), (points[1], points[-2]), strict=True):
            pen.ellipse([x - _DOT, y - _DOT, x + _DOT, y + _DOT], color)
            inward, anchor = (-_INSET, "rm") if toward > x else (_INSET, "lm")
            pen.text((x + inward, y), name, INK, font(), anchor=anchor)
    return image
