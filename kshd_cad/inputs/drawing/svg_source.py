"""Prepares an SVG file for the library: within the limits, and with no link that leads out of it."""

import re
from collections import defaultdict
from functools import cache
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, TreeBuilder, tostring
from xml.parsers import expat

from kshd_cad.inputs.drawing.file import MOST_BYTES
from kshd_cad.inputs.drawing.sheet import MOST_POINTS, POINTS_IN_ARC, DrawingError, require_few_points, require_shallow
from kshd_cad.inputs.text import decode

_LEFT_OUT = {"text": "text", "flowRoot": "text", "image": "pictures", "filter": "filters", "marker": "markers"}
_FEWEST_POINTS = {"circle": POINTS_IN_ARC, "ellipse": POINTS_IN_ARC, "rect": 2, "line": 2}
_POINTS_IN_ELEMENT = 0.5  # some programs put each shape in a group of its own
_LONGEST_STYLE = 200_000  # characters in all style sheets
_NUMBER, _COMMAND = re.compile(r"\d+\.?\d*|\.\d+"), re.compile("[A-DF-Za-df-z]")
_LINK = re.compile(r"""url\(\s*["']?#([^"')\s]+)""")
_PAGE_UNITS = ("mm", "cm", "in", "pt", "pc")  # a pixel has no true size
_HAIRLINE = "stroke-width:0.001!important"
_OWN_STYLE = (
    f'*{{filter:none!important;paint-order:normal!important}} [vector-effect="non-scaling-stroke"]{{{_HAIRLINE}}}'
)
_UNREAD_STYLE = re.compile(
    r"transform-box|var\(|calc\(|@media|:(not|nth|last)\b|clip-path\s*:\s*(circle|ellipse|inset|polygon|path)"
    r"|(?<![\w.#-])(c[xy]|r[xy]?|d)\s*:"
)
_WIDE_GAMUT = re.compile(r"color\(\s*(?:display-p3|srgb)((?:\s+\d*\.?\d+){3})\s*(/[^)]*)?\)")
_SPACED_COLOR = re.compile(r"(rgba?|hsla?)\(([^(),]*)\)")
_UNREAD_COLOR = re.compile(r"(?<![\w-])(color|(ok)?l(ab|ch)|hwb|color-mix)\(")
_AFTER_FALLBACK = re.compile(rf"((fill|stroke)\s*:[^;{{}}]*);\s*\2\s*:\s*{_UNREAD_COLOR.pattern}[^;}}]*")


class Source(NamedTuple):
    """An SVG file that is safe to convert."""

    text: str
    has_page: bool  # it states a size or a view box
    has_unit: bool
    left_out: list[str]

    def with_hairlines(self) -> str:
        """The text with every stroke made a hairline."""
        return self.text.replace(_OWN_STYLE, f"{_OWN_STYLE} *{{{_HAIRLINE}}}")


def prepared(data: bytes) -> Source:
    """The file without its text, pictures and effects. Only those could make the library open anything."""
    root = _parse(data)
    if root.tag != "svg":
        raise DrawingError(f"is not an SVG file: it starts with <{root.tag[:40]}>")
    left_out = {_LEFT_OUT[each.tag] for each in root.iter() if each.tag in _LEFT_OUT}
    for element in root.iter():
        element[:] = [child for child in element if child.tag not in _LEFT_OUT and ":" not in child.tag]
    for sheet in root.iter("style"):
        sheet.text = re.sub(r"@font-face\s*\{[^}]*\}?", "", sheet.text or "")
    if sum(len(each.text or "") for each in root.iter("style")) > _LONGEST_STYLE:
        raise DrawingError(f"has more than {_LONGEST_STYLE} characters of style sheets, which is the limit")
    by_id = {element.get("id"): element for element in reversed(list(root.iter()))}
    _require_limits(root, by_id)
    for element in list(root.iter()):
        if element.tag == "use" and element.get("href", "")[1:] not in by_id:
            left_out.add("links to shapes that are not in the file")
        if element.tag == "style":
            element.text = _plain_style(element.text or "", left_out)
        if "style" in element.attrib:
            element.set("style", _plain_style(element.attrib["style"], left_out))
        for paint in element.attrib.keys() & {"fill", "stroke", "stop-color", "color"}:
            element.set(paint, _plain_colors(element.attrib[paint]))
        if element.tag == "symbol":  # the library takes percentages of an inner page's view box, but not of a symbol's
            page = Element("svg", element.attrib)
            page.extend(element)
            element.tag, element.attrib, element[:] = "defs", {}, [page]
        if element.tag == "clipPath" and len(element) > 1:
            # Without a second rule the library joins the shapes into one path, in which overlaps may cancel.
            SubElement(element, "path", {"d": "M0 0H0.001", "clip-rule": "evenodd"})
    SubElement(root, "style").text = _OWN_STYLE
    root.set("xmlns", "http://www.w3.org/2000/svg")
    root.attrib.setdefault("font-size", "16")  # pixels in an em, as browsers have it
    _complete_size(root)
    width = root.get("width", "%").strip()
    has_page = "viewBox" in root.attrib or not width.endswith("%")
    has_unit = width.endswith(_PAGE_UNITS) or root.get("height", "").strip().endswith(_PAGE_UNITS)
    return Source(tostring(root, "unicode"), has_page, has_unit, sorted(left_out))


def _plain_style(style: str, left_out: set[str]) -> str:
    """The CSS in the forms that the library reads: transforms without units, and hairlines by their width."""
    if unread := _UNREAD_STYLE.search(style):
        left_out.add(f"styles with {unread[0].strip('(: ')}")
    style = re.sub(r"transform\s*:[^;}]*", lambda found: re.sub(r"(?<=\d)(deg|px)", "", found[0]), style)
    return _plain_colors(re.sub(r"vector-effect\s*:\s*non-scaling-stroke", _HAIRLINE, style))


def _plain_colors(style: str) -> str:
    """The CSS with the colours of its newer levels in older forms, as the library would paint them black."""
    style = _WIDE_GAMUT.sub(
        lambda found: "rgb(" + " ".join(f"{float(each):%}" for each in found[1].split()) + (found[2] or "") + ")", style
    )
    style = re.sub(r"/\s*(\d*\.?\d+)%\s*\)", lambda found: f"/ {float(found[1]) / 100})", style)  # an opacity
    style = _SPACED_COLOR.sub(lambda found: f"{found[1]}({','.join(found[2].replace('/', ' ').split())})", style)
    style = _AFTER_FALLBACK.sub(r"\1", style)
    if unread := _UNREAD_COLOR.search(style):
        raise DrawingError(f"has a colour given by {unread[0]}), which is not read; save it with sRGB colours")
    return style


def _complete_size(root: Element) -> None:
    """A page that states only its width, or only its height, has the proportions of its view box."""
    box = [float(each) for each in re.findall(r"[\d.]*\d(?:e[+-]?\d+)?", root.get("viewBox", ""))[2:]]
    for side, other, power in (("height", "width", 1), ("width", "height", -1)):
        given = re.fullmatch(r"(\d*\.?\d+)([a-z]*)", root.get(other, "").strip())
        if given and len(box) == 2 and all(box) and root.get(side, "auto") in ("auto", "100%"):
            root.set(side, f"{float(given[1]) * (box[1] / box[0]) ** power}{given[2]}")


def _require_limits(root: Element, by_id: dict[str | None, Element]) -> None:
    """A clone, a clip path, a mask or a pattern counts as often as it is used."""
    styled: dict[str, set[str]] = defaultdict(set)  # the links of style rules, by the last name in their selector
    for rule in "".join(each.text or "" for each in root.iter("style")).split("}"):
        selectors, _, declarations = rule.rpartition("{")
        for selector in selectors.split(","):
            name = re.split(r"[\s>+~.#{]", selector.strip())[-1]
            styled[name if re.fullmatch(r"[\w-]+", name) else "*"].update(_LINK.findall(declarations))

    @cache
    def own(element: Element) -> tuple[float, list[Element]]:
        path = element.get("d") or element.get("points") or ""
        numbers, commands = (pattern.subn("", path, 2 * MOST_POINTS + 1)[1] for pattern in (_NUMBER, _COMMAND))
        text = " ".join(element.attrib.values())
        points = max(numbers / 2, commands, _FEWEST_POINTS.get(element.tag, _POINTS_IN_ELEMENT))
        names = ("*", element.tag, element.get("id", ""), *element.get("class", "").split())
        links = [element.get("href", "")[1:], *_LINK.findall(text), *(each for name in names for each in styled[name])]
        used = [by_id[link] for link in links if link and link in by_id and "Gradient" not in by_id[link].tag]
        return max(points, len(text) * MOST_POINTS / MOST_BYTES), used

    @cache
    def drawn(element: Element, depth: int) -> float:
        require_shallow(depth)
        points, used = own(element)
        for each in (*used, *(child for child in element if child.tag not in ("defs", "symbol"))):
            points += drawn(each, depth + 1)
            require_few_points(points)
        return points

    drawn(root, 0)


def _parse(data: bytes) -> Element:
    """The file's elements, with no links but those to its own. Expat itself never opens a file that one names."""
    text = decode(data) or ""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    depth = count = 0
    references = text.count("&")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth, count
        depth, count = depth + 1, count + 1
        require_shallow(depth - 1)
        require_few_points(count * _POINTS_IN_ELEMENT)
        kept = {name: value for name, value in attributes.items() if ":" not in name and name not in ("xmlns", "href")}
        for name, value in attributes.items():
            if name.rpartition(":")[2] == "href" and value.startswith("#"):
                kept["href"] = value
        builder.start(tag.removeprefix("svg:"), kept)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.removeprefix("svg:"))

    def declare(name: str, _is_parameter: bool, value: str | None, *_: object) -> None:
        """Illustrator abbreviates its namespaces and styles by entities, so short and plain ones are let through."""
        if value is None:
            raise DrawingError(f"has the entity {name[:40]}, which names another file; a drawing must stand alone")
        if "&" in value or len(value) * references > MOST_BYTES:
            raise DrawingError(f"has the entity {name[:40]}, which is nested or would expand past the size limit")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, declare
    parser.buffer_text = True
    try:
        parser.Parse(text.lstrip("\ufeff \t\r\n"), True)
    except expat.ExpatError as error:
        raise DrawingError(f"is not valid SVG: {error}") from None
    return builder.close()
