"""Bounds the search for a remedy by counting its work, so that the answer never depends on the clock.

Each costly step states what it is about to cost. The unit is roughly a second of processor time on a slow
core, but the amounts are formulas in tooth counts and the like, and so the same everywhere.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from math import inf


class OutOfEffortError(Exception):
    """The next step would cost more than is left."""


@dataclass
class Meter:
    """The effort spent so far, and the total at which work stops."""

    spent: float = 0.0
    limit: float = inf


_meter: ContextVar[Meter | None] = ContextVar("meter", default=None)


@contextmanager
def counted(limit: float = inf) -> Iterator[Meter]:
    """Count the effort spent inside this block. It counts toward no outer block."""
    meter = Meter(limit=limit)
    token = _meter.set(meter)
    try:
        yield meter
    finally:
        _meter.reset(token)


def spend(cost: float) -> None:
    """Count a step before it is taken. Raises `OutOfEffortError` if it would pass the limit."""
    if meter := _meter.get():
        if meter.spent + cost > meter.limit:
            raise OutOfEffortError
        meter.spent += cost


def count(cost: float) -> None:
    """Count a step that is taken even past the limit, as it ends the search if it succeeds."""
    if meter := _meter.get():
        meter.spent += cost


def is_limited() -> bool:
    """Whether the work in hand is a trial of a remedy, which may give up sooner than the design's own attempt."""
    meter = _meter.get()
    return meter is not None and meter.limit < inf
