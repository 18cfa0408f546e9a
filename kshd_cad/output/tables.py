"""Tables as CSV, and the bill of materials."""

import csv
import io
from typing import Any, NamedTuple

from kshd_cad.model.assembly import Assembly
from kshd_cad.model.findings import Columns
from kshd_cad.model.part import Part

_FORMULA_STARTS = ("=", "+", "-", "@")


def table_csv(table: Columns) -> str:
    rows = [list(table), *zip(*table.values(), strict=True)]
    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows([_cell(value) for value in row] for row in rows)
    return stream.getvalue()


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        # The apostrophe makes a spreadsheet show the text instead of running it.
        return "'" + value if value.lstrip().startswith(_FORMULA_STARTS) or value.startswith(("\t", "\r")) else value
    return "" if value is None else f"{round(float(value), 9) + 0:.10g}"


class _Row(NamedTuple):
    part: str
    quantity: int
    source: str
    material: str
    mass_each_g: float
    mass_total_g: float
    description: str  # of a bought item, what to type into a shop's search
    note: str = ""


def bill_of_materials(assembly: Assembly) -> Columns:
    """Masses are of solid parts, and 0 for what is not drawn. A quantity counts the pieces in the machine."""
    quantities, rows = assembly.quantities, list[_Row]()
    for part in assembly.parts:
        count, source = quantities[part.name], part.source
        masses = round(part.mass, 2), round(part.mass * count, 2)
        rows.append(_Row(part.name, count, source, part.material.name, *masses, part.description, _note(part, count)))
    for supply, count in assembly.supplies.items():
        rows.append(_Row(supply.name, count, "bought", supply.material, 0.0, 0.0, supply.description))
    rows = [row._replace(description=row.description.replace("×", "x")) for row in rows]
    first = {part.name for part in assembly.parts if part.is_fit_test}
    rows.sort(key=lambda row: (row.part not in first, not row.quantity, row.source == "bought"))
    return {column: [getattr(row, column) for row in rows] for column in _Row._fields}


def _note(part: Part, count: int) -> str:
    notes = ["print solid, with 100 % infill"] if part.solid and part.is_printed else []
    if part.is_fit_test:
        notes.insert(0, "print one first, to try the fits")
    elif not count:
        notes.insert(0, "optional")
    return "; ".join(notes)
