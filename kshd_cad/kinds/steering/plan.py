"""The choices that can refuse a planetary train: its scheme, its hardware and its rows' teeth."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from kshd_cad.gears.planetary import Mode, Row
from kshd_cad.kinds.steering.counts import settle_counts
from kshd_cad.kinds.steering.design import Design
from kshd_cad.kinds.steering.gears import RowGears, cut_row, with_backlash
from kshd_cad.kinds.steering.layout import Duty, Layout, LayoutError, lay_out
from kshd_cad.kinds.steering.scheme import modes_of, rows_of
from kshd_cad.kinds.steering.sizes import Sizes


class Plan(NamedTuple):
    sizes: Sizes
    gears: dict[str, RowGears]  # by the row's name
    layout: Layout | None
    fault: str  # why there is no layout


def plan(design: Design) -> Plan:
    """The layout comes first, as it says which joints each row must have room for."""
    design, rows = with_backlash(design), rows_of(design)
    try:
        layout, fault = _layout(design, rows, modes_of(design, rows)), ""
    except LayoutError as error:
        layout, fault = None, f"no order of the rows can be built round one shaft; in the file's order {error}"
    duties = {name: layout.duty(name, row) if layout else Duty("tube", False) for name, row in rows.items()}
    sizes, teeth = settle_counts(design, rows, duties)
    return Plan(sizes, {name: cut_row(each, design.gears) for name, each in teeth.items()}, layout, fault)


def _layout(design: Design, rows: Mapping[str, Row], modes: Mapping[str, Mode]) -> Layout:
    clutches, inputs = list(design.clutches.values()), list(dict.fromkeys(mode.input for mode in modes.values()))
    held = {*design.brakes.values(), *(link for pair in clutches for link in pair)}
    return lay_out(rows, inputs, {*held, *design.train.outputs, *inputs}, held, clutches)
