"""What may be given as a design: a file, a built-in name, a mapping of keys, or an object that is a whole machine."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Union

from kshd_cad import kinds
from kshd_cad._errors import DesignError
from kshd_cad.inputs.design import Source, read_design
from kshd_cad.inputs.schema import BaseDesign, Section

if TYPE_CHECKING:
    from kshd_cad import Cam, GearPair, Machine

Buildable = Union[Source, "GearPair", "Cam", "Machine"]


def design_of(design: Buildable, overrides: Mapping[str, Any] | None) -> BaseDesign:
    """The valid design, or a `DesignError`."""
    return read_design(source_of(design), overrides or {}, kinds.SCHEMAS)


def source_of(design: Buildable) -> Source:
    """The design as `read_design` takes it. An object gives the keys that it was made from."""
    if isinstance(design, str | os.PathLike | Mapping):
        return design
    whole = getattr(design, "_whole_design", None)
    if not isinstance(whole, Section):
        raise DesignError(
            "design",
            f"{repr(design)[:100]} is no whole machine. Give a design file, a built-in name, a mapping of keys, a "
            "GearPair, a Cam or a Machine. A Linkage, a Sole and its drive are pieces of a design of the kind walker",
        )
    return _given(whole)


def _given(value: Any) -> Any:
    """Only the keys that were given, since a default may be changed where the same value, stated, may not."""
    if isinstance(value, Section):
        return {name: _given(each) for name, each in value if name in value.model_fields_set}
    if isinstance(value, dict):
        return {name: _given(each) for name, each in value.items()}
    return [_given(each) for each in value] if isinstance(value, list) else value
