"""Assembly steps whose pictures point at timing marks."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from kshd_cad.model.instance import Step


class Mark(NamedTuple):
    """A point to look at. It is given in the own frame of an instance, so it moves and turns round with that."""

    label: str
    instance: str
    point: tuple[float, float, float]


@dataclass(frozen=True)
class MarkedStep(Step):
    """It is shown finished, from the side on which its last parts come in, with a line to each kind of mark."""

    marks: tuple[Mark, ...] = ()
