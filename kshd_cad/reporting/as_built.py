"""What every prediction as built reports: its spread, its faulty builds and the dimensions that matter most."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from kshd_cad.gears.as_built import MESH_CAUSES, BuiltMesh, MeshErrors
from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.monte_carlo import BUILDS, Ensemble
from kshd_cad.model.findings import (
    Caution,
    Report,
    Table,
    estimated,
)
from kshd_cad.model.wording import number

_MOST_FAULTY = 5.0  # per cent of builds. With more, the figures at the 95th percentile would be of faulty builds.
_CURED = 97.5  # per cent of builds that a backlash which is advised frees: a margin, as the teeth change with it
_JUST_OVER = 0.05  # of a step, which is less than the ensemble's own scatter
_BACKLASH_STEP, _FINE_STEP = 0.05, 0.01  # mm, for a printed and for a machined pair


def percentile(values: Array, share: float) -> float:
    """The value that `share` per cent of the builds stay under. `values` has one entry for each row of an ensemble."""
    return float(np.percentile(values[:BUILDS], share))


def _share(is_faulty: Array) -> float:
    """The per cent of the builds that have a fault."""
    return 100 * float(is_faulty[:BUILDS].mean())


def _errors(tolerance: float) -> MeshErrors:
    return MeshErrors.drawn(Ensemble(tolerance, MESH_CAUSES, with_trials=False))


def _stepped(backlash: float) -> float:
    """Rounded up to a value that a person would type, unless it is only just over one."""
    step = _BACKLASH_STEP if backlash > 2 * _BACKLASH_STEP else _FINE_STEP
    return round(float(np.ceil(backlash / step - _JUST_OVER)) * step, 2)


def round_backlash(pressure_angle: float, tolerance: float, freed: float = _CURED) -> float:
    """The backlash in mm that frees so many per cent of any round pair's builds. The pressure angle is in radians."""
    errors = _errors(tolerance)
    closer = np.abs(errors.driver_runout) + np.abs(errors.driven_runout) - errors.distance
    return _stepped(percentile(errors.thickness + 2 * np.tan(pressure_angle) * closer, freed))


def binds_often(pair: GearPair, tolerance: float) -> bool:
    return _share(BuiltMesh.over_cycle(pair, _errors(tolerance)).faults()[0]) > _MOST_FAULTY


def is_often_faulty(pair: GearPair, tolerance: float) -> bool:
    """Whether so many builds bind or lose contact that the pair would get a warning."""
    return max(map(_share, BuiltMesh.over_cycle(pair, _errors(tolerance)).faults())) > _MOST_FAULTY


def needed_backlash(pair: GearPair, tolerance: float) -> float | None:
    """The backlash in mm to cut this pair with, if too many of its builds bind at the `tolerance`.

    It is None if few bind as it is, or if what binds them is tips that strike roots, which no backlash cures.
    """
    mesh = BuiltMesh.over_cycle(pair, _errors(tolerance))
    lack = percentile(-mesh.least_play, _CURED)
    return _stepped(pair.backlash + lack) if lack > 0 and _share(mesh.faults()[0]) > _MOST_FAULTY else None


def report_faults(binds: Array, loses_contact: Array, tolerance: float, freeing: str) -> Report:
    """Add the shares of builds with a faulty mesh, and a warning for each that is high.

    `freeing` is what cures the binding, such as "more drive.backlash".
    """
    for name, is_faulty, fault, remedy in (
        ("binding", binds, "binds", freeing),
        ("lost_contact", loses_contact, "loses contact between teeth", "more or larger teeth"),
    ):
        share = _share(is_faulty)
        yield estimated({f"built_{name}_percent": share}, resolution=100 / BUILDS)
        if share > _MOST_FAULTY:
            yield Caution(
                f"With errors of ±{tolerance:g} mm in the parts, a mesh {fault} in {number(share, 'estimated')} % of "
                f"builds. Give it {remedy}, or lower print.tolerance if your parts are more exact."
            )


def report_causes(ensemble: Ensemble, results: Mapping[str, Array]) -> Report:
    """Add the table of how much each result, by column name, falls without each cause. The first sets the order."""
    gains = {name: ensemble.gains(values) for name, values in results.items()}
    order = np.argsort(-next(iter(gains.values())), kind="stable")
    columns = {name: values[order].astype(float).round(4) + 0.0 for name, values in gains.items()}
    yield Table("dimensions_that_matter", {"dimension": [ensemble.causes[index] for index in order], **columns})
