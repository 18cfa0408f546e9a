"""What MJCF and URDF share as XML."""

from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np


def add(parent: Element, tag: str, /, **attributes: Any) -> Element:
    """Add an element. An attribute that is a keyword of Python is given with an underscore after it."""
    return ElementTree.SubElement(parent, tag, {key.rstrip("_"): text(value) for key, value in attributes.items()})


def text(value: Any) -> str:
    if isinstance(value, str):
        return value
    return " ".join(f"{round(float(number), 15) + 0:.10g}" for number in np.ravel(value))


def document(tag: str, key: str, name: str, comment: str) -> Element:
    """The root element, with its name under `key` and with a comment."""
    root = Element(tag, {key: "".join(letter for letter in name if letter.isprintable()) or "machine"})
    comment = "\nWritten by kshd simulate, in SI units.\n" + comment
    root.append(ElementTree.Comment(comment.replace("\n", "\n    ").rstrip() + "\n  "))
    return root


def serialized(root: Element) -> str:
    ElementTree.indent(root)
    return ElementTree.tostring(root, "unicode") + "\n"


def rgba(color: str) -> list[float]:
    return [round(channel / 255, 3) for channel in bytes.fromhex(color[1:] + "ff")]
