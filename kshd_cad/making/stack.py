"""Layers that lie on each other along an axis. Heights are millimetres."""

from __future__ import annotations

from typing import NamedTuple


class Span(NamedTuple):
    """The stretch of an axis that something takes."""

    bottom: float
    top: float

    @classmethod
    def above(cls, bottom: float, height: float) -> Span:
        return cls(bottom, bottom + height)

    @classmethod
    def below(cls, top: float, height: float) -> Span:
        return cls(top - height, top)

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def middle(self) -> float:
        return (self.bottom + self.top) / 2

    def holds(self, height: float) -> bool:
        return self.bottom < height < self.top

    def overlaps(self, other: Span) -> bool:
        return self.bottom < other.top and other.bottom < self.top


class AxialStack:
    """A pile that grows upward from `top`."""

    def __init__(self, top: float = 0.0) -> None:
        self.top = top

    def add(self, height: float, gap: float = 0.0) -> Span:
        """Lays a layer on the pile, over a `gap`, and returns its place."""
        layer = Span.above(self.top + gap, height)
        self.top = layer.top
        return layer
