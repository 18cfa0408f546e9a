"""What every prediction as built reports: its spread, its faulty builds and the dimensions that matter most."""

from collections.abc import Mapping

import numpy as np

from kshd_cad.gears.backlash import MOST_FAULTY
from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.monte_carlo import BUILDS, MonteCarlo
from kshd_cad.model.findings import Caution, Report, Table, estimated
from kshd_cad.model.wording import number


def percentile(values: Array, share: float) -> float:
    """The value that `share` per cent of the builds stay under. `values` has one entry for each row of a study."""
    return float(np.percentile(values[:BUILDS], share))


def report_faults(binds: Array, loses_contact: Array, tolerance: float, freeing: str) -> Report:
    """The shares of builds with a faulty mesh, and a warning for each that is high.

    `freeing` is what cures the binding, such as "more drive.backlash".
    """
    for name, is_faulty, fault, remedy in (
        ("binding", binds, "binds", freeing),
        ("lost_contact", loses_contact, "loses contact between teeth", "more or larger teeth"),
    ):
        share = 100 * float(is_faulty[:BUILDS].mean())
        yield estimated({f"built_{name}_percent": share}, resolution=100 / BUILDS)
        if share > MOST_FAULTY:
            yield Caution(
                f"With errors of ±{tolerance:g} mm in the parts, a mesh {fault} in {number(share, 'estimated')} % of "
                f"builds. Give it {remedy}, or lower print.tolerance if your parts are more exact."
            )


def report_causes(study: MonteCarlo, results: Mapping[str, Array]) -> Report:
    """The table of how much each result, by column name, falls without each cause. The first sets the order."""
    gains = {name: study.gains(values) for name, values in results.items()}
    order = np.argsort(-next(iter(gains.values())), kind="stable")
    columns = {name: values[order].astype(float).round(4) + 0.0 for name, values in gains.items()}
    yield Table("dimensions_that_matter", {"dimension": [study.causes[index] for index in order], **columns})
