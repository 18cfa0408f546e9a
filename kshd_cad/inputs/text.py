"""Reads a text file in whichever encoding an editor or a spreadsheet saved it."""

import re
from pathlib import Path

from charset_normalizer import from_bytes

from kshd_cad._errors import DesignError

MOST_BYTES = 5_000_000
# With Windows-1252 on the list, short Russian headings are misread. Its ° and µ are the same bytes as in 1251.
_ENCODINGS = ["utf_8", "utf_16", "utf_16_le", "utf_16_be", "utf_32", "cp1251"]
_ANY_CHAOS = 10.0  # columns of numbers are no prose, so no reading is ruled out for its odd characters
# Word processors and spreadsheets put these in for a space, a minus sign, or nothing.
_LOOKALIKES = str.maketrans({"\u00a0": " ", "\u202f": " ", "\u2212": "-", "\ufeff": None, "\u200b": None, "\x1a": None})
_FENCED = re.compile(r"^ *(```|~~~)[^\n`]*$(.*?)^ *\1", re.MULTILINE | re.DOTALL)


def read_bytes(path: Path, limit: int) -> bytes:
    """The content of a regular file of at most `limit` bytes."""
    try:
        if path.exists() and not path.is_file():
            raise DesignError(str(path), "is not a file")
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except (OSError, ValueError) as error:
        raise DesignError(str(path), f"cannot be read: {getattr(error, 'strerror', error)}") from None
    if len(data) > limit:
        raise DesignError(str(path), f"is larger than the limit of {limit // 1_000_000} MB")
    return data


def read_text(path: Path) -> str:
    """The file's text with plain spaces and line feeds. Of Markdown, it is what the first fence holds."""
    text = decode(read_bytes(path, MOST_BYTES))
    if text is None or "\0" in text:
        raise DesignError(str(path), "is not a text file; save it as UTF-8 text")
    text = text.replace("\r\n", "\n").replace("\r", "\n").translate(_LOOKALIKES)
    if fenced := _FENCED.search(text):
        return "\n" * text.count("\n", 0, fenced.start()) + fenced[2]  # lines keep their numbers, for messages
    return text


def decode(data: bytes) -> str | None:
    """The text of these bytes, or None if they are in none of the usual encodings."""
    readings = from_bytes(data, cp_isolation=_ENCODINGS, threshold=_ANY_CHAOS, preemptive_behaviour=False)
    # A few letters of UTF-8 can pass for better Russian in 1251, but the converse does not happen.
    reading = next((each for each in readings if each.encoding == "utf_8" and 0 not in data), readings.best())
    return None if reading is None else str(reading)
