"""Folder names that every common file system accepts."""

import hashlib
import re

_LONGEST = 255  # bytes of UTF-8 in one name on Linux; Windows and macOS allow at least as much
_HASH_DIGITS = 8
# Windows takes these for devices, in either case and whatever follows a dot.
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|(COM|LPT)[0-9¹²³]) *(\.|$)", re.IGNORECASE)


def folder_name(words: str, suffix: str = "") -> str:
    """Join words that hold no forbidden character to a short ASCII suffix, and change them only if they must.

    A device's name gets a leading underscore. A name that is too long is cut, and ends in a hash of
    the whole, so that two such names still give two folders.
    """
    if _DEVICE.match(words + suffix):
        words = f"_{words}"
    if len((words + suffix).encode()) > _LONGEST:
        suffix = f"-{hashlib.sha256(words.encode()).hexdigest()[:_HASH_DIGITS]}{suffix}"
        words = words.encode()[: _LONGEST - len(suffix)].decode(errors="ignore")
    return words + suffix
