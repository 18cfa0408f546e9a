"""Rates every press fit of a machine over the tolerance: how many rattle, how many split, and the tightest stress."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.press_fit import PressFit
from kshd_cad.model.findings import (
    Caution,
    Columns,
    Note,
    Report,
    Table,
    estimated,
)
from kshd_cad.model.wording import number

_MOST_FAULTY = 5.0  # per cent of a machine's fits
_STEPS = 40  # at which each diameter's error is tried, across the tolerance
_ROUNDING = 1e-9  # mm


def _errors(fit: PressFit) -> Array:
    """Equally likely errors of the fit, on each side. Each printed diameter has its own."""
    one = ((np.arange(_STEPS) + 0.5) / _STEPS - 0.5) * fit.tolerance
    return np.add.outer(one, one).ravel() if fit.printed > 1 else one


def _loose_percent(fit: PressFit) -> float:
    return 100 * float(np.mean(fit.slack > _errors(fit)))


def glued_if_crushed(fit: PressFit) -> PressFit:
    """The fit, glued if its load would often crush its ribs until it rattles."""
    is_crushed = _loose_percent(fit) > _loose_percent(replace(fit, load=0)) + _MOST_FAULTY
    return replace(fit, is_glued=is_crushed)


def _cure(fit: PressFit) -> str:
    if fit.most_error > fit.gap + _ROUNDING:
        return (
            "Its walls themselves meet. Make print.press_gap as large as the tolerance, or calibrate the printer until "
            f"it holds print.tolerance = {2 * fit.gap / fit.printed:g}."
        )
    return "Its wall is too thin for ribs that span print.tolerance. A more exact printer needs lower ones."


def press_fit_places(press_fits: Iterable[PressFit]) -> list[Place]:
    """The wall of each fit that the machine has, where the fit is tightest."""
    return [
        Place(
            f"the press fit of {fit.name}, at the tight end of the tolerance",
            fit.tight_stress,
            fit.wall.material.strength,
            advice=_cure(fit),
        )
        for fit in press_fits
        if fit.quantity
    ]


def report_press_fits(press_fits: Iterable[PressFit]) -> Report:
    """The figures and the table of the press fits, and a warning if many would be faulty."""
    fits = [fit for fit in press_fits if fit.quantity]
    if not fits:
        return
    loose = np.array([_loose_percent(fit) for fit in fits])
    split = np.array([100 * np.mean(fit.stress(_errors(fit)) > fit.wall.material.strength) for fit in fits])
    quantities, stresses = [fit.quantity for fit in fits], [fit.tight_stress for fit in fits]
    columns: Columns = {
        "place": [fit.name for fit in fits],
        "quantity": quantities,
        "ribs": [fit.rows * fit.count for fit in fits],
        "crest_length_mm": [fit.length for fit in fits],
        "hoop_stress_mpa": stresses,
        "press_force_n": [fit.press_force for fit in fits],
        "load_n": [fit.load for fit in fits],
        "capacity_n": [float(fit.capacity(max(fit.bite - fit.most_error, 0))) for fit in fits],
        "glued": [fit.is_glued for fit in fits],
        "loose_percent": loose,
        "split_percent": split,
    }
    yield Table("press_fits", columns)
    yield estimated({"press_fit_stress_mpa": max(stresses)})
    for name, shares, fault in (("loose", loose, "rattle"), ("split", split, "split")):
        share, worst = float(np.average(shares, weights=quantities)), fits[int(np.argmax(shares * quantities))]
        yield estimated({f"built_{name}_fits_percent": share}, resolution=0.1)
        if share > _MOST_FAULTY:
            yield Caution(
                f"With errors of ±{worst.tolerance:g} mm, {number(share, 'estimated')} % of the press fits would "
                f"{fault}, most often that of {worst.name}. {_cure(worst)}"
            )
    if glued := [fit.name for fit in fits if fit.is_glued]:
        yield Note(f"The load would crush the ribs of {len(glued)} kinds of press fit, so the steps glue them.")
