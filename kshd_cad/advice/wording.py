"""How the adviser puts a remedy, what it gives up, and a check that still fails."""

from __future__ import annotations

from collections.abc import Mapping
from math import isclose
from typing import TYPE_CHECKING

from kshd_cad._errors import Remedy
from kshd_cad.inputs.design import as_toml

if TYPE_CHECKING:
    from kshd_cad.mechanics.limits import Check

WOULD_WORK = " would work"
_SAME_FIGURE = 1e-4  # relative: a smaller change is not worth a mention


def in_words(remedy: Remedy) -> str:
    """The remedy with its values as a design file has them."""
    settings = [f"{key} = {as_toml(value)}" for key, value in remedy.items() if value is not None]
    dropped = " and ".join(key for key, value in remedy.items() if value is None)
    if not settings:
        return f"leaving out {dropped}"
    return " with ".join(settings) + (f" in place of {dropped}" if dropped else "")


def changes_in_words(asked: Mapping[str, float], made: Mapping[str, float]) -> str:
    """The figures that differ, each in its clause, with as many digits as it takes to tell them apart."""
    clauses = []
    for clause, old in asked.items():
        new = made.get(clause, old)
        if not isclose(new, old, rel_tol=_SAME_FIGURE):
            digits = 4 if f"{new:.4g}" != f"{old:.4g}" else 6
            clauses.append(f"{clause.format(f'{new:.{digits}g}')}, not {old:.{digits}g}")
    return ", and ".join(filter(None, [", ".join(clauses[:-1]), *clauses[-1:]]))


def failure_in_words(check: Check) -> str:
    """A clause on a check that fails once the refusal is mended."""
    found = f"{check.value:.3g} {check.unit}".strip()
    detail = f" ({check.detail.partition('. ')[0]})" if check.detail else ""  # its advice is for another design
    return f"the check {check.name} then fails, with {found} against a limit of {check.limit:.3g}{detail}"
