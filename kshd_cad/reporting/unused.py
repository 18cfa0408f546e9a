"""Tells a user of the keys that a design gives in vain."""

from collections.abc import Mapping

from kshd_cad.inputs.schema import BaseDesign
from kshd_cad.model.findings import Note, Report


def report_unused(design: BaseDesign, reasons: Mapping[str, str]) -> Report:
    """A note on each of these dotted keys that the design gives. Its reason is a clause on why it has no effect."""
    for key, reason in reasons.items():
        if design.is_given(key):
            yield Note(f"{key} is unused, as {reason}.")
