"""The unit that a table's heading or cell names, and its size in millimetres or degrees."""

import math
import re
import unicodedata
from collections.abc import Mapping

from kshd_cad._errors import DesignError

Units = Mapping[str, float]
"""Patterns for the spellings of each unit in lower case, and its size."""

LENGTHS: Units = {
    r"mm|мм|millimet(?:er|re)s?|миллиметр\w*": 1.0,
    r"cm|см|[cz]entimet(?:er|re)s?|сантиметр\w*": 10.0,
    r"dm|дм": 100.0,
    r"m|м|met(?:er|re)s?|метр\w*": 1000.0,
    r"[μµu]m|мкм|(?<=[(\[])(?:[μµu]|мк)|microns?|mi[ck]romet(?:er|re)s?|микрон\w*|микрометр\w*": 0.001,
    r"mils?|thous?|thousandths(?:\sof\san\sinch)?": 0.0254,
    r"in|inch|inches|zoll|pouces?|pulgadas?|дюйм\w*|[\"”“]|''|′′": 25.4,
    r"ft|feet": 304.8,
}
ANGLES: Units = {
    r"[°º](?:ca|kw|nw|пкв)?|deg|degs|degrees?|grad|град|градус\w*": 1.0,
    r"%|percent": 3.6,  # of a turn
    r"rad|rads|radians?|рад|радиан\w*": math.degrees(1),
    r"gon": 0.9,
    r"revs?|revolutions?|turns?": 360.0,
}
ANY_LENGTH, ANY_ANGLE = "|".join(LENGTHS), "|".join(ANGLES)
_BRACKETED = re.compile(r"[(\[{]([^)\]}]*)")
# What people put in brackets that is not meant as a unit.
_REMARK = re.compile(
    r"(intake|inlet|exhaust|valve|cam|follower|tappet|roller|lobe|measured|actual|nominal|design|theoretical|computed|"
    r"calculated|raw|smoothed|mean|average|pitch|driver|driven|input|output|lift|radius|angle|value|впуск|выпуск|"
    r"new|old|hot|cold|gross|net|stock|lash|removed|corrected|without|with|side|cylinder|cyl|"
    r"crank|cad?|[ab][tb]dc|толкател\w*|клапан\w*|кулачк\w*|"
    r"run|rev|test|phi|theta|\b[^\W\d]\b|[\d\s#№.,:-])*"
)
_MULTIPLE = re.compile(r"\d[.,/]\d|10|\de-?\d|tenths|hundredths")  # as in "0.01 mm", "1/1000 in" and "10^-3 m"
_BARE_MULTIPLE = re.compile(rf"(0[.,]0*1|\b(1/)?10+)\s*({ANY_LENGTH})\W*$|({ANY_LENGTH})\s*/\s*10+")
# A title gives a unit only in so many words, as in "Lift in inches". "A 2 inch cam" gives none.
_TITLE_UNIT = re.compile(
    rf"(?:\b(?:in|в)\s|\bunits?\W+(?:(?:{ANY_ANGLE})\W+)?|[(\[=])\s*({ANY_LENGTH})\s*(?:[)\].,;]|$|\s(?:vs|against|over)\b)",
    re.MULTILINE,
)


def plain(heading: str) -> str:
    """In lower case, with the words of a name such as `liftMm` apart."""
    heading = unicodedata.normalize("NFKC", heading.replace("º", "°"))
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", heading).lower().strip(" *`").removeprefix("'")


def sizes_in(text: str, units: Units) -> set[float]:
    """The sizes of all the units that the text names."""
    # "in" and "m" are also a word and a symbol, so they are units only at the end of a name or of a bracket.
    text = re.sub(r"(?<![^\W\d_])(in|m|м)(?=[\s_]*[(\[]|\W*\w)(?![^\W\d_]|[)\]]|\^?[-−]1)", "", plain(text))
    text = re.sub(r"(?<=thousandths) of an inch", "", text)
    bounded = r"(?:(?<![^\W\d_])|(?=\W))(?:{})(?![^\W\d_])"
    return {size for names, size in units.items() if re.search(bounded.format(names), text)}


def size_of(key: str, heading: str, units: Units) -> float | None:
    """The size of the unit that a heading names, or None if it names none. An unknown or a second unit is refused."""
    sizes, brackets = sizes_in(heading, units), _BRACKETED.findall(plain(heading))
    usual = "mm" if units is LENGTHS else "deg"
    if len(sizes) > 1:
        raise DesignError(key, f"{heading[:60]!r} names more than one unit; a column must have just one")
    if units is LENGTHS and (multiple := _BARE_MULTIPLE.search(_BRACKETED.sub("", plain(heading)))):
        reason = f"its header {heading[:60]!r} counts in {multiple[0]!r}"
        raise DesignError(key, f"{reason}; convert the column, and head it with (mm)")
    for inside in brackets:
        is_multiple = _MULTIPLE.search(inside) and (not sizes or sizes_in(inside, units))
        if is_multiple or not (sizes or _REMARK.fullmatch(inside)):
            reason = f"its header {heading[:60]!r} has {inside[:40]!r} in brackets, which is no unit that is known here"
            raise DesignError(key, f"{reason}; convert the column if need be, and head it with ({usual})")
    return sizes.pop() if sizes else None


def title_unit(title: str) -> str:
    """The unit of length that the lines above a table state for it, or nothing."""
    return ", ".join(_TITLE_UNIT.findall(title.lower().replace('"\n', "\n").removesuffix('"')))
