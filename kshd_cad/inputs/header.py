"""What a table's header says that its columns hold, in English or Russian.

A header that says nothing that is known here, such as "a,b", is no objection.
"""

import re
from enum import StrEnum

from kshd_cad._errors import DesignError, Refusal
from kshd_cad.inputs.units import ANY_ANGLE, ANY_LENGTH, LENGTHS, plain, sizes_in


class Quantity(StrEnum):
    """What a column can hold. Each value is the quantity's name in a message."""

    ANGLE = "an angle"
    DRIVEN_ANGLE = "the driven angle"
    PRESSURE_ANGLE = "the pressure angle"
    RADIUS = "radii"
    BEND_RADIUS = "radii of curvature"
    DIAMETER = "diameters"
    LIFT = "lift"
    LENGTH = "a length"
    CURVATURE = "curvature"
    RATIO = "a speed ratio"
    VELOCITY = "a velocity"
    ACCELERATION = "an acceleration"
    LOAD = "a force, a torque or a stress"
    TIME = "time"
    ERROR = "an error"


def _words(*patterns: str) -> re.Pattern[str]:
    """A pattern for any of these whole words. Digits and underscores end a word, as in `r1_mm`."""
    return re.compile(rf"(?<![^\W\d_])({'|'.join(patterns)})(?![^\W\d_])")


_STEM = r"[^\W\d_]*"  # any ending of a word
# The first match counts, so "radius of curvature" stands before both of its words, and "driven" after all that a
# driven gear can have besides an angle.
_NAMES = {
    Quantity.BEND_RADIUS: _words(r"radi(us|i)[\W_]+of[\W_]+curvature", r"curvature[\W_]+radi(us|i)",
                                 rf"радиус{_STEM}[\W_]+кривизны"),
    Quantity.PRESSURE_ANGLE: _words(r"pressure[\W_]+angle", r"уг(ол|лы)[\W_]+давления"),
    Quantity.ACCELERATION: _words(f"accel{_STEM}", "jerk", f"ускорен{_STEM}"),
    Quantity.RATIO: _words("ratios?", r"d\w+\s*/\s*d(phi|theta|[φϕθt])\w*", f"передаточн{_STEM}", f"отношен{_STEM}"),
    Quantity.VELOCITY: _words("velocity", "speed", "omega", "ω", f"скорост{_STEM}"),
    Quantity.LOAD: _words("force", "torque", "moment", "stress", "сила", "усилие", "момент", f"напряжен{_STEM}"),
    Quantity.ERROR: _words("errors?", "deviation", "backlash", f"погрешност{_STEM}", f"ошибк{_STEM}"),
    Quantity.CURVATURE: _words("curvatures?", "kappa", "κ", f"кривизн{_STEM}"),
    Quantity.DIAMETER: _words("diameters?", f"диаметр{_STEM}"),
    Quantity.RADIUS: _words(f"{_STEM}radius", "radii", f"радиус{_STEM}"),
    Quantity.LIFT: _words("lift", "rise", "displacement", "stroke", "travel", "height", "(ventil|nocken)?hub",
                          f"подъ[её]м{_STEM}", f"перемещен{_STEM}", "ход", "высота"),
    Quantity.TIME: _words("time", "время"),
    Quantity.DRIVEN_ANGLE: _words("driven", "output", f"ведом{_STEM}", f"выход{_STEM}"),
    Quantity.ANGLE: _words("angles?", "driver", "input", "phi", "theta", "[φϕθ]", "уг(ол|лы|ла)", f"ведущ{_STEM}",
                           f"вход{_STEM}", f"{_STEM}winkel"),
}  # fmt: skip
# A symbol counts only as the column's whole name.
_SYMBOLS = {
    "r": Quantity.RADIUS, "rho": Quantity.RADIUS, "ρ": Quantity.RADIUS,
    "s": Quantity.LIFT, "h": Quantity.LIFT, "k": Quantity.CURVATURE,
}  # fmt: skip
_PER = r"(?:/|per[\W_]+)"
_UNITS = {
    Quantity.VELOCITY: re.compile(rf"{_PER}(s|sec|с|сек|deg|rad|град|рад)(?![^\W\d_])|rpm|об/мин"),
    Quantity.CURVATURE: re.compile(rf"((^|[1(\[])\s*/\s*|per[\W_]+)({ANY_LENGTH})|({ANY_LENGTH})\^?[-−]1"),
    Quantity.TIME: _words("sec", "seconds", "ms", "сек", r"(?<=[(\[_])[sс](?=\W*$)"),
    Quantity.ANGLE: _words("deg", "degrees?", "°", "град", f"градус{_STEM}"),
}
_ONLY_UNIT = re.compile(rf"(1/)?({ANY_LENGTH}|{ANY_ANGLE})(/\w+|\^?[-⁻][1¹])?")
# A heading that says which gear's angle it is, where the other's may only say "wheel" or "phi2".
_DRIVER = _words("driver", "driving", "drive", "input", f"ведущ{_STEM}", f"вход{_STEM}", r"(phi|theta|[φϕθ])_?1")
_ANGLES = (Quantity.ANGLE, Quantity.DRIVEN_ANGLE)
# For each quantity that a table can be read as, the less exact descriptions that are true of it.
_AGREES = {
    Quantity.DRIVEN_ANGLE: Quantity.ANGLE,
    Quantity.RADIUS: Quantity.LENGTH,
    Quantity.LIFT: Quantity.LENGTH,
    Quantity.CURVATURE: None,
}


def is_unit(text: str) -> bool:
    """Whether the text is only a unit, such as "(mm)" or "град"."""
    return bool(_ONLY_UNIT.fullmatch(text.lower().strip("()[]., ")))


def quantity_of(heading: str) -> Quantity | None:
    """What a column holds, by its name or else by its unit. None if the heading does not say."""
    text = plain(heading)
    named = next((quantity for quantity, names in _NAMES.items() if names.search(text)), None)
    unit = next((quantity for quantity, units in _UNITS.items() if units.search(text)), None)
    if unit in (None, Quantity.ANGLE) and text != "in" and sizes_in(heading, LENGTHS):  # "in" may stand beside "out"
        unit = Quantity.LENGTH
    if named is None:
        symbol = re.split(r"[\s_,(\[/\d]", text)[0]
        # "k" in millimetres is no curvature, so a symbol yields to a unit that it cannot have.
        named = _SYMBOLS.get(symbol)
        return named if unit is None or (named and unit == _AGREES[named]) else unit
    if named in _ANGLES and unit not in (None, Quantity.ANGLE):
        return unit  # "output_mm" names the side of the machine, and only its unit the quantity
    if named is Quantity.LIFT and unit is Quantity.ANGLE:
        return unit  # an angular displacement
    if named in _AGREES and unit not in (None, named, _AGREES[named]):
        return Quantity.BEND_RADIUS if (named, unit) == (Quantity.CURVATURE, Quantity.LENGTH) else unit
    return named


def angle_column(key: str, headings: tuple[str, str], expected: Quantity) -> int:
    """Which of two columns, 0 or 1, holds the angle. The other must hold what is `expected`.

    A header that names another quantity raises a `Refusal` whose cause is that `Quantity`.
    """
    first, second = map(quantity_of, headings)
    names_driver = [bool(_DRIVER.search(plain(heading))) for heading in headings]
    if expected is Quantity.DRIVEN_ANGLE and names_driver == [False, True] and second is Quantity.ANGLE:
        is_exchanged = True
    elif first is None:
        is_exchanged = second is Quantity.ANGLE and expected is not Quantity.DRIVEN_ANGLE
    elif first is Quantity.DRIVEN_ANGLE:
        is_exchanged = second is Quantity.ANGLE or (second is None and expected is first)
    elif first is Quantity.ANGLE:
        is_exchanged = False
    else:
        is_exchanged = second is Quantity.ANGLE or (second is None and first is expected)
    column = 1 if is_exchanged else 0
    angle, value = headings[column], headings[1 - column]
    if (found := quantity_of(value)) not in (None, expected, _AGREES[expected]):
        reason = f"its header {value[:60]!r} says that the table holds {found}, not {expected}"
        raise Refusal(key, reason, cause=found or "")
    if (found := quantity_of(angle)) not in (None, *_ANGLES):
        raise DesignError(key, f"its header {angle[:60]!r} says that the table runs over {found}, not over an angle")
    return column
