"""The one safety factor of a machine, which is that of its weakest place."""

from collections.abc import Iterable, Sequence

from kshd_cad.mechanics.limits import Place, at_least
from kshd_cad.mechanics.press_fit import PressFit
from kshd_cad.model.findings import (
    Columns,
    Headline,
    Report,
    Table,
    estimated,
)
from kshd_cad.model.wording import number, with_unit
from kshd_cad.reporting.press_fits import press_fit_places, report_press_fits


def report_safety(rated: Iterable[Place], press_fits: Sequence[PressFit], wanted: float | None) -> Report:
    """The figure, the check and the table of the rated places and press fits. A machine with no load gets none.

    The check fails below the `wanted` safety factor, or below 1 if the design states none.
    """
    yield from report_press_fits(press_fits)
    loaded = [place for place in (*rated, *press_fit_places(press_fits)) if place.load > 0]
    places = sorted(loaded, key=lambda place: place.safety_factor)
    if not places:
        return
    weakest, least = places[0], wanted or 1.0
    load, limit = (with_unit(number(value, "measured"), weakest.unit) for value in (weakest.load, weakest.limit))
    detail = f"{weakest.name}: {load} against a limit of {limit}"
    if weakest.safety_factor < least and weakest.advice:
        detail += f". {weakest.advice}"
    yield estimated({"safety_factor": weakest.safety_factor})
    yield (at_least("safety_factor", weakest.safety_factor, least, "", detail))
    columns: Columns = {
        "place": [place.name for place in places],
        "load": [place.load for place in places],
        "limit": [place.limit for place in places],
        "unit": [place.unit for place in places],
        "safety_factor": [place.safety_factor for place in places],
    }
    yield Table("safety_factors", columns)
    yield Headline(["safety_factor"])
