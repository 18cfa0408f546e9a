"""A sweep's table, plot and checks."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.mechanics.limits import at_most
from kshd_cad.model.findings import Columns, Model, Plot, Series
from kshd_cad.output.manifest import versions
from kshd_cad.pipeline.sweep.variants import Outcome, Status, Variant

Outcomes = Mapping[Variant, Outcome]
_MOST_LINES = 8  # as many as a plot has colours
_DECIMALS = 5  # figures that agree this far are equal


def summarize(outcomes: Outcomes, figure: str | None, build: bool) -> tuple[Model, list[dict[str, Any]]]:
    """The sweep's model, with one check for each variant; and the variants as the manifest lists them."""
    entries = [_entry(variant, outcome, build) for variant, outcome in outcomes.items()]
    counts = Counter(outcome.status for outcome in outcomes.values())
    model = Model()
    model.figures.add("nominal", {"variants": len(outcomes)})
    model.figures.add("measured", {status: counts[status] for status in get_args(Status)})
    model.headline += model.figures
    for variant, outcome in outcomes.items():
        fault = outcome.status != "passed"
        detail = f"{outcome.status}: {outcome.detail}" if fault else ""
        model.checks.append(at_most(_printable(variant.label), fault, 0, "fault", _printable(detail)))
        model.warnings += [_printable(f"{variant.label}: {warning}") for warning in outcome.warnings]
    names = _figure_names(outcomes)
    model.tables["sweep"] = _table(entries, names)
    if names:
        if figure and figure not in names:
            reason = f"{figure!r} is not a figure; the variants are kept, so run again with one of {', '.join(names)}"
            raise DesignError("plot", reason)
        model.plots.append(_plot(outcomes, figure or _most_telling(outcomes, names), model.notes))
    else:
        model.notes.append("No variant has figures, so there is no plot.")
    own = versions()
    others = {pair for each in outcomes.values() for pair in each.versions.items() if pair[1] != own.get(pair[0])}
    if others:
        model.notes.append(f"Some workers ran other versions: {', '.join(map(' '.join, sorted(others)))}.")
    return model, entries


def _entry(variant: Variant, outcome: Outcome, build: bool) -> dict[str, Any]:
    entry: dict[str, Any] = {
        "values": variant.values,
        "status": outcome.status,
        "detail": outcome.detail,
        "figures": outcome.figures,
        "figure_basis": outcome.figure_basis,
        "warnings": outcome.warnings,
    }
    if build:
        entry["folder"] = variant.folder if outcome.figures else None
    return entry


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)


def _figure_names(outcomes: Outcomes) -> list[str]:
    """Headline figures first."""
    headlines = [name for outcome in outcomes.values() for name in outcome.headline]
    return list(dict.fromkeys(headlines + [name for outcome in outcomes.values() for name in outcome.figures]))


def _table(entries: list[dict[str, Any]], names: list[str]) -> Columns:
    def cell(value: Any) -> Any:
        return str(value) if isinstance(value, list | dict) or len(str(value)) > 100 else value

    table = {key: [cell(entry["values"][key]) for entry in entries] for key in entries[0]["values"]}
    table["status"] = [entry["status"] for entry in entries]
    table |= {name: [entry["figures"].get(name) for entry in entries] for name in names}
    table |= {key: [entry[key] for entry in entries] for key in ("folder", "detail") if key in entries[0]}
    return table | {"warnings": [" ".join(entry["warnings"]) for entry in entries]}


def _most_telling(outcomes: Outcomes, names: list[str]) -> str:
    """The first of the figures that take the most different values."""

    def count(name: str) -> int:
        return len({round(each.figures[name], _DECIMALS) for each in outcomes.values() if name in each.figures})

    return max(names, key=count)


def _plot(outcomes: Outcomes, figure: str, notes: list[str]) -> Plot:
    """Against the first key that is a number, with a line for each combination of the others."""
    rows = [(each.values, outcome.figures[figure]) for each, outcome in outcomes.items() if figure in outcome.figures]
    keys = list(rows[0][0])
    numeric = [key for key in keys if all(type(values[key]) in (int, float) for values, _ in rows)]
    across = next((key for key in numeric if len({values[key] for values, _ in rows}) > 1), keys[0])
    lines = defaultdict(list)
    for values, value in rows:
        label = ", ".join(f"{key.rpartition('.')[2]}={each}" for key, each in values.items() if key != across)
        lines[label].append((values[across] if across in numeric else str(values[across]), value))
    if len(lines) > _MOST_LINES:
        notes.append(f"The plot shows the first {_MOST_LINES} of {len(lines)} lines; the table has them all.")
    series = tuple(
        Series(label, *map(np.array, zip(*(sorted(points) if across in numeric else points), strict=True)))
        for label, points in list(lines.items())[:_MOST_LINES]
    )
    return Plot(figure, across, figure, series)
