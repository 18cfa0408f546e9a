"""Drawings as their programs write them. Most show one flag, which is unlike its own mirror image."""

import io
import json
import sys

import ezdxf
import numpy as np
import pytest
import shapely
import vl_convert
from PIL import ExifTags, Image, ImageDraw
from shapely import affinity

from kshd_cad import DesignError
from kshd_cad.inputs.design import read_design
from kshd_cad.inputs.drawing.read import read_drawing
from kshd_cad.kinds import SCHEMAS
from tests.support import kshd

# With Y up: 60 wide and 40 high, its top right corner rounded to a radius of 20 and its bottom left one cut off.
ARC = 40 + 20j + 20 * np.exp(1j * np.linspace(0, np.pi / 2, 200))
POINTS = np.array([10, 60, *ARC, 40j, 10j])
FLAG = shapely.Polygon(np.column_stack([POINTS.real, POINTS.imag]))
PATH = "M10 40 H60 V20 A20 20 0 0 0 40 0 H0 V30 Z"
BULGE = np.tan(np.pi / 8)
VERTICES = [(10, 0, 0), (60, 0, 0), (60, 20, BULGE), (40, 40, 0), (0, 40, 0), (0, 10, 0)]
LINE = 'fill="none" stroke="#000"'


def read(tmp_path, name, content):
    path = tmp_path / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    design = read_design({"kind": "gear-pair", "law": {"outline": path}}, {}, SCHEMAS)
    return read_drawing("law.outline", design.law.outline)


def assert_flag(drawing, unit, scale=None, tolerance=0.02, expected=FLAG):
    assert drawing.unit == unit
    rim = drawing.rim * (scale or unit or 1)
    shape = shapely.Polygon(np.column_stack([rim.real, rim.imag]))
    assert shape.exterior.is_ccw
    moved = affinity.translate(shape, *np.subtract(expected.centroid.coords[0], shape.centroid.coords[0]))
    assert moved.exterior.hausdorff_distance(expected.exterior) < tolerance


def svg(body, page='width="100mm" height="80mm" viewBox="0 0 100 80"', prolog=""):
    namespaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{prolog}<svg {namespaces} {page}>{body}</svg>'


SVGS = {
    "beside shapes whose paint is wholly transparent": svg(
        '<path d="M10,40h50V20A20 20 0 0 0 40,0H0v30z"/><circle cx="90" cy="70" r="9" opacity="0.0"/>'
        '<circle cx="90" cy="40" r="9" style="fill-opacity:0"/><circle cx="90" cy="10" r="9" fill="transparent"/>'
        '<circle cx="20" cy="70" r="9" style="fill:none;stroke:#000;stroke-opacity:0"/>'
        '<g opacity="0"><g opacity="1"><circle cx="45" cy="70" r="9" opacity="1"/></g></g>'
        '<circle cx="70" cy="60" r="9" fill="rgba(9,9,9,0)"/>'
    ),
    "Inkscape, with a layer, a hidden layer and a marker": svg(
        '<sodipodi:namedview xmlns:sodipodi="x" id="v"/><defs><marker id="m"><path d="M0 0 H90 V70 Z"/></marker></defs>'
        '<g inkscape:groupmode="layer" xmlns:inkscape="y" transform="translate(-5,7)"><g transform="scale(2)">'
        '<path style="fill:#f00;stroke:none" d="m 10,20 h 25 v -10 a 10,10 0 0 0 -10,-10 h -20 v 15 z"/></g></g>'
        '<g style="display:none"><circle cx="90" cy="70" r="9"/></g><text x="1" y="70">a flag</text>'
    ),
    "FreeCAD, which turns Y over by a transform": svg(
        '<g transform="translate(5,45) scale(1,-1)"><path stroke="#000" style="fill:none" '
        "d=\"M 10 0 L 60 0 L 60 20 A 20 20 0 0 1 40 40L 0 40 L 0 10 L 10 0 \"/><title>b'Sketch'</title></g>"
    ),
    "loose segments with gaps, in any order and direction": svg(
        f'<g {LINE}><line x1="0" y1="0" x2="39.9" y2="0"/><polyline points="60,20.1 60,40 10.1,40"/>'
        '<path d="M40 0 A20 20 0 0 1 60 20"/><path d="M10 40 L0 30 M0 0.1 V29.9"/><path d="M10 40 L0 30"/></g>'
    ),
    "holes, a background and a frame": svg(
        f'<rect width="100" height="80" fill="#fff"/><rect x="2" y="2" width="96" height="76" {LINE}/>'
        f'<path transform="translate(9 9)" fill-rule="evenodd" d="{PATH} M20 10 h9 v9 h-9 z"/>'
    ),
    "a clone of a symbol": svg(f'<symbol id="s"><path d="{PATH}"/></symbol><use xlink:href="#s" x="9" y="5"/>'),
    "an arc under an uneven scale": svg(
        '<path transform="scale(2 1)" d="M5 40 H30 V20 A10 20 0 0 0 20 0 H0 V30 Z"/>'
        '<rect x="70" width="9" height="9" fill="none"/>'
    ),
    "overlapping shapes": svg('<circle cx="40" cy="20" r="20"/><polygon points="0,0 40,0 60,20 60,40 10,40 0,30"/>'),
    "a width but no height": svg(f'<path d="{PATH}"/>', 'width="10cm" viewBox="0 0 100 80"'),
    "inches": svg(f'<path d="{PATH}"/>', 'width="5in" height="2.5in" viewBox="0 0 127 63.5"'),
}


@pytest.mark.parametrize("name", SVGS)
def test_svg(tmp_path, name):
    assert_flag(read(tmp_path, "a.svg", SVGS[name]), 1, tolerance=0.1 if "gaps" in name else 0.02)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_svg_from_illustrator_has_entities_classes_and_no_size(tmp_path, encoding):
    prolog = '<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY ns_ai "illustrator">]>'
    body = (
        '<style type="text/css">.st0{fill:none;stroke:#000;}.st1{display:none;}</style><switch><foreignObject/>'
        '<g i:extraneous="self"><path class="st0" d="M10,40h50V20C60,8.954,51.046,0,40,0H0v30L10,40z"/>'
        '<circle class="st1" cx="90" cy="70" r="9"/></g></switch>'
    )
    text = svg(body, 'xmlns:i="&ns_ai;" x="0px" y="0px" viewBox="0 0 100 80" xml:space="preserve"', prolog)
    assert_flag(read(tmp_path, "a.SVG", text.encode(encoding)), None)


def test_a_square_with_a_bore_is_no_frame_but_one_round_a_dark_disc_is(tmp_path):
    square = f'<rect x="9" y="9" width="60" height="60" {LINE}/>'
    plate = read(tmp_path, "a.svg", svg(f'{square}<circle cx="39" cy="39" r="5" {LINE}/>'))
    assert (len(plate.rim), len(plate.holes), plate.left_out) == (4, 1, [])
    disc = read(tmp_path, "a.svg", svg(f'{square}<circle cx="39" cy="39" r="5"/>'))
    assert (np.ptp(disc.rim.real), disc.left_out) == (pytest.approx(10, abs=0.01), ["a frame"])


def dxf(draw, units=4, version="R2010", form="asc"):
    document = ezdxf.new(version, units=units)
    draw(document.modelspace(), document)
    stream = io.BytesIO() if form == "bin" else io.StringIO()
    document.write(stream, form)
    return stream.getvalue()


def polyline(space, _=None):
    space.add_lwpolyline(VERTICES, "xyb", close=True)


def loose(space, document):
    for start, end in [((0, 40), (39.95, 40)), ((60, 20), (60, 0.05)), ((0, 10), (10, 0)), ((60, 0), (10, 0))]:
        space.add_line(start, end)
    space.add_arc((40, 20), 20, 0, 90)
    space.add_line((0, 10.05), (0, 40))
    space.add_circle((30, 20), 4)
    space.add_line((-5, 20), (65, 20))  # a centre line
    space.add_text("flag")
    document.layers.add("notes").off()
    space.add_circle((200, 0), 30, {"layer": "notes"})


def in_blocks(space, document):
    polyline(document.blocks.new("flag"))
    document.blocks.new("turned").add_blockref("flag", (7, 7), {"rotation": 90, "xscale": -2, "yscale": 2})
    space.add_blockref("turned", (50, 0), {"rotation": 90, "xscale": -0.5, "yscale": 0.5})


def from_below(space, _):
    mirrored = [(-x, y, -bulge) for x, y, bulge in VERTICES]
    space.add_lwpolyline(mirrored, "xyb", close=True, dxfattribs={"extrusion": (0, 0, -1)})


def with_spline(space, _):
    space.add_rational_spline([(60, 20), (60, 40), (40, 40)], [1, 0.5**0.5, 1], degree=2)
    space.add_lwpolyline([(40, 40), (0, 40), (0, 10), (10, 0), (60, 0), (60, 20)])


def on_a_sheet(space, _):
    polyline(space)
    space.add_lwpolyline([(-50, -80), (247, -80), (247, 130), (-50, 130)], close=True)
    space.add_lwpolyline([(150, -80), (150, -40), (247, -40)])  # the title block


def hatched(space, _):
    space.add_hatch().paths.add_polyline_path(VERTICES)


def straight_spline(space, _):
    space.add_open_spline([(each.real, each.imag) for each in (*POINTS, POINTS[0])], degree=1)


def smoothed(space, _):
    line = space.add_polyline2d([], close=True, dxfattribs={"flags": 4})
    line.append_vertices([(-20, -20), (90, 0), (0, 70)], {"flags": 16})  # the frame, which is not shown
    line.append_vertices([(each.real, each.imag) for each in POINTS], {"flags": 8})


def with_construction_lines(space, document):
    polyline(space)
    document.linetypes.add("Strich", [3, 2, -1])
    document.linetypes.add("CENTER", [0])
    document.layers.add("pitch", linetype="Strich")
    document.layers.add("unprinted", plot=False)
    layers = ["pitch", "unprinted", "Defpoints", "Construction", "Center lines", "Осевые"]
    for style in [{"linetype": "Strich"}, {"linetype": "CENTER"}, *({"layer": name} for name in layers)]:
        space.add_circle((30, 20), 45, style)
    document.blocks.new("mark").add_circle((30, 20), 50, {"linetype": "BYBLOCK"})
    space.add_blockref("mark", (0, 0), {"linetype": "Strich"})


def all_dashed(space, document):
    document.layers.get("0").dxf.linetype = document.linetypes.add("DASHED", [3, 2, -1]).dxf.name
    polyline(space)


def with_layer_0_off(space, document):
    polyline(document.blocks.new("flag"))
    document.blocks.new("disc").add_circle((0, 0), 99)
    document.layers.get("0").off()
    space.add_blockref("flag", (0, 0), {"layer": "part"})
    space.add_blockref("disc", (0, 0))


@pytest.mark.parametrize("draw", [with_construction_lines, all_dashed, with_layer_0_off])
def test_dxf_layers_and_line_types(tmp_path, draw):
    assert_flag(read(tmp_path, "a.dxf", dxf(draw)), 1)


@pytest.mark.parametrize(("version", "encoding"), [("R12", "cp1251"), ("R2000", "cp932"), ("R2010", "utf-8")])
def test_dxf_layer_names_in_other_scripts(tmp_path, version, encoding):
    def draw(space, document):
        document.encoding = encoding
        document.layers.add("Рамка").off()
        space.add_circle((0, 0), 99, {"layer": "Рамка"})
        space.add_polyline2d(VERTICES, "xyb", close=True, dxfattribs={"layer": "Контур"})

    assert_flag(read(tmp_path, "a.dxf", dxf(draw, 0, version).encode(encoding)), None)


def test_a_bore_is_found_under_its_centre_lines(tmp_path):
    [hole] = read(tmp_path, "a.dxf", dxf(loose)).holes
    assert hole.bounds == pytest.approx((26, 16, 34, 24), abs=0.01)


@pytest.mark.parametrize(
    "draw", [polyline, loose, in_blocks, from_below, with_spline, on_a_sheet, hatched, straight_spline, smoothed]
)
def test_dxf(tmp_path, draw):
    assert_flag(read(tmp_path, "a.dxf", dxf(draw)), 1, tolerance=0.05)


@pytest.mark.parametrize("form", ["periodic", "LibreCAD", "wrapped under open knots", "fit points"])
def test_a_closed_spline(tmp_path, form):
    controls = np.array([(0, 0), (40, -5), (60, 20), (30, 25), (20, 50), (-10, 30)], float)
    loop = controls
    for _ in range(7):  # subdivision converges to the even cubic spline round these controls
        before, after = np.roll(loop, 1, axis=0), np.roll(loop, -1, axis=0)
        loop = np.stack([(before + 6 * loop + after) / 8, (loop + after) / 2], axis=1).reshape(-1, 2)
    wrapped = np.vstack([controls, controls[:3]])

    def draw(space, document):
        block = document.blocks.new("loop")
        if form == "fit points":
            block.add_spline(loop[::16]).closed = True
        else:
            knots = range(len(wrapped) + 4) if form == "periodic" else None
            block.add_open_spline(controls if form == "LibreCAD" else wrapped, 3, knots).dxf.flags = 11
        space.add_blockref("loop", (9, 9), {"rotation": 90})

    assert_flag(read(tmp_path, "a.dxf", dxf(draw)), 1, expected=affinity.rotate(shapely.Polygon(loop), 90))


def test_dxf_units_and_forms(tmp_path):
    assert_flag(read(tmp_path, "a.dxf", dxf(polyline, units=1)), 25.4, scale=1)
    assert_flag(read(tmp_path, "a.dxf", dxf(polyline, units=0, form="bin")), None)
    assert_flag(read(tmp_path, "a.dxf", dxf(polyline).replace("\n", " \r\n").encode("utf-16")), 1)
    vertices = "".join(f"0\nVERTEX\n8\n0\n10\n{x}\n20\n{y}\n42\n{bulge}\n" for x, y, bulge in VERTICES)
    bare = f"0\nSECTION\n2\nENTITIES\n0\nPOLYLINE\n8\n0\n66\n1\n70\n1\n{vertices}0\nSEQEND\n0\nENDSEC\n0\nEOF\n"
    assert_flag(read(tmp_path, "a.dxf", bare), None)


def saved(picture, form="PNG", **options):
    picture.save(stream := io.BytesIO(), form, **options)
    return stream.getvalue()


def png(mode="L", paper=255, ink=0, frame=None, filled=True):
    picture = Image.new(mode, (400, 300), paper)
    pen, corners = ImageDraw.Draw(picture), [(50 + 5 * each.real, 250 - 5 * each.imag) for each in POINTS]
    pen.polygon(corners, ink if filled else None, ink)
    pen.ellipse((180, 130, 220, 170), paper)
    pen.rectangle((20, 20, 21, 21), ink)
    if frame is not None:
        pen.rectangle((frame, frame, 399 - frame, 299 - frame), None, ink, 3)
    return saved(picture)


PNGS = {
    "black on white": {},
    "one bit": {"mode": "1", "paper": 1},
    "sixteen bits": {"mode": "I;16", "paper": 60000, "ink": 9000},
    "white on black": {"paper": 0, "ink": 255},
    "yellow on grey": {"mode": "RGB", "paper": (230, 230, 230), "ink": (250, 220, 0)},
    "black on nothing": {"mode": "RGBA", "paper": (0, 0, 0, 0), "ink": (0, 0, 0, 255)},
    "white on nothing": {"mode": "RGBA", "paper": (0, 0, 0, 0), "ink": (255, 255, 255, 255)},
    "framed": {"frame": 9},
    "framed at the edge": {"frame": 0},
    "black on yellow": {"mode": "RGB", "paper": (255, 220, 0), "ink": (0, 0, 0)},
    "a thin line": {"filled": False},
}


@pytest.mark.parametrize("name", PNGS)
def test_png(tmp_path, name):
    assert_flag(read(tmp_path, "a.png", png(**PNGS[name])), None, scale=0.2, tolerance=0.5)


@pytest.mark.parametrize(
    "form", ["two tones", "two tones on nothing", "grey sheet", "chequers", "palette", "sixteen bits", "turned by Exif"]
)
def test_png_of_several_tones_or_with_marked_transparency(tmp_path, form):
    is_paper = np.asarray(Image.open(io.BytesIO(png()))) > 0
    rows, columns = np.indices(is_paper.shape)
    pixels, options = np.where(is_paper, 255, np.where(columns < 150, 170, 0)).astype(np.uint8), {}
    if form == "two tones on nothing":
        pixels = np.dstack([np.where(columns < 150, 255, 0), 255 * ~is_paper]).astype(np.uint8)
    elif form == "grey sheet":
        pixels = np.pad(np.uint8(170) * is_paper, 20, constant_values=255)
    elif form == "chequers":
        pixels = (is_paper * (255 - 51 * ((rows // 12 + columns // 12) % 2))).astype(np.uint8)
    elif form == "palette":
        options = {"transparency": 255}
    elif form == "sixteen bits":
        pixels, options = np.where(is_paper, 900, 800).astype(np.uint16), {"transparency": 900}
    elif form == "turned by Exif":
        pixels, options = pixels[:, ::-1], {"exif": Image.Exif()}
        options["exif"][ExifTags.Base.Orientation] = 2  # mirrored
    picture = Image.fromarray(pixels)
    if form == "palette":
        picture.putpalette([0, 0, 90] * 256)
    picture.save(stream := io.BytesIO(), "PNG", **options)
    assert_flag(read(tmp_path, "a.png", stream.getvalue()), None, scale=0.2, tolerance=0.5)


def assert_pictured_flag(drawing, scale=0.2):
    assert_flag(drawing, None, scale, tolerance=0.5)
    assert [2 * np.sqrt(hole.area / np.pi) * scale for hole in drawing.holes] == pytest.approx([8.2], abs=0.3)


@pytest.mark.parametrize("orientation", [1, 6])
@pytest.mark.parametrize("form", ["PNG", "JPEG"])
def test_pixels_that_are_not_square_in_a_picture_that_may_lie_on_its_side(tmp_path, form, orientation):
    picture, exif, dpi = Image.open(io.BytesIO(png())).resize((400, 600)), Image.Exif(), (100, 200)
    exif[ExifTags.Base.Orientation] = orientation
    if orientation == 6:  # a viewer turns it clockwise
        picture, dpi = picture.transpose(Image.Transpose.ROTATE_90), dpi[::-1]
    assert_pictured_flag(read(tmp_path, f"a.{form}", saved(picture, form, dpi=dpi, exif=exif)))


@pytest.mark.parametrize("light", ["from one side", "in the middle", "with a soft shadow"])
@pytest.mark.parametrize("ink", [0.1, 0.45])
def test_a_photograph_in_uneven_light(tmp_path, light, ink):
    is_paper = np.asarray(Image.open(io.BytesIO(png()))) > 0
    y, x = np.indices(is_paper.shape) / 400
    lights = {
        "from one side": 1 - 0.7 * x,
        "in the middle": 1 - 1.6 * ((x - 0.5) ** 2 + (y - 0.4) ** 2),
        "with a soft shadow": 0.7 + 0.25 * np.tanh(6 * (x + y - 0.9)),
    }
    pixels = (np.where(is_paper, 1, ink) * lights[light])[..., None] * [240, 225, 190]
    pixels += np.random.default_rng(0).normal(0, 3, pixels.shape)
    assert_pictured_flag(read(tmp_path, "a.jpg", saved(Image.fromarray(pixels.clip(0, 255).astype(np.uint8)), "JPEG")))


@pytest.mark.parametrize(
    ("around", "tile"),
    [((0, 0, 0, 0), "white"), ((0, 0, 0, 0), "#cde"), ("white", "#fd8"), ("white", "#bbb"), ("#321", "white")],
)
def test_a_dark_shape_on_a_pale_disc(tmp_path, around, tile):
    picture = Image.new("RGBA", (600, 600), around)
    ImageDraw.Draw(picture).ellipse((30, 30, 570, 570), tile)
    picture.paste("black", (100, 150), Image.open(io.BytesIO(png(paper=0, ink=255))))
    assert_pictured_flag(read(tmp_path, "a.png", saved(picture)))


@pytest.mark.parametrize(
    ("header", "row", "unit"),
    [
        ("x,y\n", "{x:.4f},{y:.4f}", None),
        ("", "{x:.4f} {y:.4f} 0", None),
        ("Flag in CAD\nX [mm];Y [mm]\n", "{x:.4f};{y:.4f}", 1),
        ("No.,x (mils),y (mils)\n", "{n},{x:.4f},{y:.4f}", 0.0254),
        (",0,1\n", "{n},{x:.4f},{y:.4f}", None),
        ("", "{n}\t{x:.4f}\t{y:.4f}\t0", None),
        ("Point;X;Y\n;cm;cm\n", "P{n};{x:.4f};{y:.4f}", 10),
        ("x,y,row\n", "{x:.4f},{y:.4f},{n}", None),
        ("y_in,x_in\n", "{y:.4f},{x:.4f}", 25.4),
    ],
)
def test_tables(tmp_path, header, row, unit):
    rows = "\n".join(row.format(n=n, x=each.real, y=each.imag) for n, each in enumerate(POINTS[::-1]))
    assert_flag(read(tmp_path, "a.csv", header + (rows.replace(".", ",") if ";" in row else rows)), unit, scale=1)


def clones(levels, each):
    groups = "".join(f'<g id="g{n + 1}">' + f'<use href="#g{n}"/>' * each + "</g>" for n in range(levels))
    return svg(f'<defs><path id="g0" d="{PATH}"/>{groups}</defs><use href="#g{levels}"/>')


def masks(link):
    rules = "".join(f".c{n} {{mask: url(#m{n})}}" for n in range(9))
    shapes = [f'<rect width="9" height="9" {link.format(n)}/>' for n in range(9)]
    nested = "".join(f'<mask id="m{n + 1}">{shapes[n] * 9}</mask>' for n in range(8))
    return svg(f"<style>{rules}</style><defs>{nested}</defs>{shapes[8]}")


def nested_blocks(levels, each):
    def draw(space, document):
        polyline(document.blocks.new("b0"))
        for level in range(levels):
            block = document.blocks.new(f"b{level + 1}")
            for _ in range(each):
                block.add_blockref(f"b{level}", (0, 0))
        space.add_blockref(f"b{levels}", (0, 0))

    return dxf(draw)


def noise():
    Image.fromarray(np.random.default_rng(0).random((900, 900)) > 0.5).save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()


HALF_CIRCLE = "".join(f"{np.cos(each):.4f},{np.sin(each):.4f}\n" for each in np.linspace(0, np.pi, 30))
SCRIBBLE = "".join(f"{x:.4f},{y:.4f}\n" for x, y in np.random.default_rng(0).random((5000, 2)))
OPEN = f'<path {LINE} d="{PATH[:-2]}"/>'
REFUSED = {
    "open.svg": (lambda: svg(OPEN), r"open path, with ends at .*\[10, 40\]"),
    "open round a bore.svg": (lambda: svg(f'{OPEN}<circle cx="30" cy="20" r="4"/>'), "open path"),
    "open in a frame.svg": (lambda: svg(f'{OPEN}<rect x="-9" y="-9" width="99" height="79" {LINE}/>'), "open path"),
    "open.dxf": (lambda: dxf(lambda space, _: space.add_lwpolyline(VERTICES, "xyb")), "open path"),
    "tilted.dxf": (lambda: dxf(lambda space, _: space.add_circle((0, 0), 9, {"extrusion": (0, 1, 1)})), "tilted"),
    "paper.dxf": (lambda: dxf(lambda _, document: polyline(document.layout("Layout1"))), "paper space"),
    "no knots.dxf": (
        lambda: dxf(lambda space, _: space.add_spline().control_points.extend([(0, 0, 0)] * 5)),
        "damaged",
    ),
    "open.csv": (lambda: HALF_CIRCLE, "open path"),
    "two.svg": (lambda: svg(f'<path d="{PATH}"/><circle cx="85" cy="60" r="9"/>'), r"2 separate shapes.*\[85, 60\]"),
    "nothing.svg": (lambda: b"", "is empty"),
    "blank.svg": (lambda: svg(""), "is empty"),
    "blank.dxf": (lambda: dxf(lambda *_: None), "is empty"),
    "blank.png": (lambda: png(ink=255), "is empty"),
    "text.svg": (lambda: svg("<text>A</text>"), "only text"),
    "cut short.svg": (lambda: SVGS["inches"][:-9], "not valid SVG"),
    "bad path.svg": (lambda: svg('<path d="M0 0 L9 C"/>'), "shows no shape"),
    "no size.svg": (lambda: svg("", 'width="0" height="0"'), "not valid SVG: .*invalid size$"),
    "page.svg": (lambda: "<html/>", "not an SVG file"),
    "words.dxf": (lambda: "a letter\nto a friend\n", "not a valid DXF"),
    "cut short.dxf": (lambda: dxf(polyline)[:5000], "cut short"),
    "cut short.png": (lambda: png()[:200], "damaged picture"),
    "renamed.png": (lambda: b"GIF89a" * 9, "not a PNG"),
    "photo.heic": (lambda: b"", "save the drawing as SVG, DXF, PNG or JPEG"),
    "bad first row.csv": (lambda: "x,y\nn/a,0\n9,0\n9,9\n0,9\n", "line 2: 'n/a' is not a number"),
    "half a first row.csv": (lambda: "x,y\n,0\n9,0\n9,9\n0,9\n", "line 2 has only one column"),
    "furlongs.csv": (lambda: "x (furlong),y (furlong)\n0,0\n9,0\n9,9\n", "no unit that is known"),
    "three columns.csv": (lambda: "0,0,1\n9,0,2\n9,9,1\n0,9,5\n", "3 columns"),
    "total.csv": (lambda: "n,x,y\n1,0,0\n2,9,0\n3,9,9\nTotal,18,9\n", "'Total' for its number"),
    "no y.csv": (lambda: "n,x\n1,0\n2,9\n3,9\n4,0\n", "needs x and y"),
    "empty cell.csv": (lambda: "n,x,y\n1,0,0\n2,,0\n3,9,9\n4,0,9\n", "line 3 has only one column"),
    "failed formula.csv": (lambda: "x,y\n0,0\n9,0\n#DIV/0!,9\n0,9\n", "line 4: '#DIV/0!' is not a number"),
    "two rows.csv": (lambda: "0,0\n1,1\n", "at least 3"),
    "many.svg": (lambda: svg(f'<path d="M0 0{" l1 1" * 50_001}"/>'), "more than 50000 points"),
    "many.dxf": (lambda: "0\nSECTION\n2\nENTITIES\n" + "0\nPOINT\n10\n1\n20\n1\n" * 50_001, "more than 50000 points"),
    "many.csv": (lambda: "1,2\n" * 50_002, "more than 50000 points"),
    "clones.svg": (lambda: clones(9, 9), "more than 50000 points"),
    "masks.svg": (lambda: masks('mask="url(#m{})"'), "more than 50000 points"),
    "styled masks.svg": (lambda: masks('class="c{}"'), "more than 50000 points"),
    "circles.dxf": (lambda: "0\nSECTION\n2\nENTITIES\n" + "0\nCIRCLE\n40\n1\n" * 5000, "more than 50000 points"),
    "blocks.dxf": (lambda: nested_blocks(9, 9), "more than 50000 points"),
    "deep.svg": (lambda: svg("<g>" * 51 + "</g>" * 51), "more than 50 deep"),
    "deep.dxf": (lambda: nested_blocks(51, 1), "more than 50 deep"),
    "own clone.svg": (lambda: svg('<g id="a"><use href="#a"/></g>'), "copy of itself"),
    "entities.svg": (lambda: svg("&b;", prolog='<!DOCTYPE svg [<!ENTITY a "x"><!ENTITY b "&a;&a;">]>'), "nested"),
    "vast.png": (lambda: saved(Image.new("1", (6000, 5000))), "6000 × 5000 pixels"),
    "noise.png": (noise, "more than 50000 points"),
    "scribble.csv": (lambda: SCRIBBLE, "tangle"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(tmp_path, name):
    content, reason = REFUSED[name]
    with pytest.raises(DesignError, match=f"law.outline.*{reason}"):
        read(tmp_path, name, content())


@pytest.mark.parametrize(
    ("name", "slow_work"),
    [
        *((f"{name}.dxf", "ezdxf.recover.read") for name in ("many", "circles")),
        *((f"{name}.dxf", "ezdxf.entities.Insert.matrix44") for name in ("blocks", "deep")),
        *((f"{name}.svg", "vl_convert.svg_to_pdf") for name in ("many", "clones", "masks", "styled masks", "deep")),
    ],
)
def test_a_drawing_past_a_limit_is_refused_before_the_slow_work(tmp_path, monkeypatch, name, slow_work):
    monkeypatch.delattr(slow_work)
    test_refusals(tmp_path, name)


def test_a_drawing_opens_no_other_file(tmp_path, monkeypatch):
    convert, converted = vl_convert.svg_to_pdf, []  # what a compiled library opens, no audit hook sees
    monkeypatch.setattr(vl_convert, "svg_to_pdf", lambda text: converted.append(text) or convert(text))
    other, other_dxf, other_png, dtd = (tmp_path / f"other.{suffix}" for suffix in ("svg", "dxf", "png", "dtd"))
    other.write_text(svg('<circle id="c" cx="300" r="99"/>'))
    other_dxf.write_text(dxf(lambda space, _: space.add_circle((300, 0), 99)))
    other_png.write_bytes(png())
    dtd.write_text('<!ENTITY far "x">')

    def with_references(space, document):
        polyline(space)
        document.add_xref_def(str(other_dxf), "other")
        space.add_blockref("other", (0, 0))
        space.add_image(document.add_image_def(str(other_png), (400, 300)), (0, 0), (4, 3))

    links = (
        f'<style>@import url("{other.as_uri()}");</style><use href="{other}#c"/><use xlink:href="other.svg#c"/>'
        f'<image href="{other_png}" width="9" height="9"/><image xlink:href="{other}" width="99" height="99"/>'
        f'<xi:include xmlns:xi="x" href="{other}"/>'
    )
    linked = svg(f'{links}<path d="{PATH}"/>', prolog=f'<!DOCTYPE svg SYSTEM "{dtd.as_uri()}">')
    entity = svg("&e;", prolog=f'<!DOCTYPE svg [<!ENTITY e SYSTEM "{other.as_uri()}">]>')
    files = {"a.svg": linked, "a.dxf": dxf(with_references)}
    events = []
    listening = [True]  # an audit hook cannot be taken out again
    sys.addaudithook(lambda event, details: listening and event == "open" and events.append(str(details[0])))
    try:
        drawings = [read(tmp_path, name, content) for name, content in files.items()]
        with pytest.raises(DesignError, match="names another file"):
            read(tmp_path, "b.svg", entity)
    finally:
        listening.clear()
    assert any(name.endswith("a.dxf") for name in events)
    assert [name for name in events if "other." in name] == []
    assert len(converted) == 1 and "href" not in converted[0] and "<image" not in converted[0]
    for drawing in drawings:
        assert_flag(drawing, 1)
        assert sorted(drawing.left_out) == ["links to shapes that are not in the file", "pictures"]


def test_a_drawing_enters_the_fingerprint(tmp_path):
    def identity(text):
        (tmp_path / "a.svg").write_text(text)
        return read_design({"kind": "gear-pair", "law": {"outline": tmp_path / "a.svg"}}, {}, SCHEMAS).identity()

    first = identity(SVGS["inches"])
    assert json.dumps(first) == json.dumps(identity(SVGS["inches"]))
    assert first != identity(SVGS["inches"].replace("H60", "H61"))


def test_the_built_in_design_finds_its_drawing_when_it_is_written_out(tmp_path):
    assert kshd("init", "heart", cwd=tmp_path).returncode == 0
    assert read_design(tmp_path / "heart.toml", {}, SCHEMAS).law.outline.data.startswith(b"<svg")
