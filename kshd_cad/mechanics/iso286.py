"""The limits of size of ISO 286 tolerance classes, such as H7 and k6. `data/iso_286.csv` has the figures."""

import csv
import re
from functools import cache
from pathlib import Path

_CLASS = re.compile(r"(js|JS|j(?=[56])|[defghkmnpDEFGH]|[KMNP](?!5))([5-9]|1[01])")
_MICROMETRES = 1e3  # in a millimetre
_FIRST_RANGE = 3  # mm: up to this size, a hole's deviation is always the shaft's with the other sign


@cache
def _table() -> list[dict[str, float]]:
    lines = (Path(__file__).parent / "data" / "iso_286.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{column: float(value) for column, value in row.items()} for row in rows]


def limits(size: float, tolerance_class: str) -> tuple[float, float] | None:
    """The least and the greatest size in mm, or None if the table does not cover this size or class."""
    match = _CLASS.fullmatch(tolerance_class)
    row = next((row for row in _table() if size <= row["up_to_mm"]), None)
    if not match or not row:
        return None
    lower = _lower_deviation(row, match[1], int(match[2]))
    return size + lower / _MICROMETRES, size + (lower + row[f"IT{match[2]}"]) / _MICROMETRES


def _lower_deviation(row: dict[str, float], letter: str, grade: int) -> float:
    """In micrometres. A hole's follows from the shaft's of the same letter, by the rules of ISO 286-1."""
    width, shaft = row[f"IT{grade}"], row.get(letter.lower(), 0.0)
    if letter.lower() == "js":
        return -width / 2
    if letter in "defgh":
        return shaft - width
    if letter in "DEFGH":
        return -shaft
    if letter in "jkmnp":
        return 0 if letter == "k" and grade > 7 else shaft
    if row["up_to_mm"] == _FIRST_RANGE:
        return -shaft - width
    if grade <= (7 if letter == "P" else 8):  # a fine hole gives the same fit with a shaft one grade finer
        if (letter, grade, row["up_to_mm"]) == ("M", 6, 315):
            return -9 - width  # the standard's one exception
        return -shaft - row[f"IT{grade - 1}"]
    return -width if letter in "KN" else -shaft - width
