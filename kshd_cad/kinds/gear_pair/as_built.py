"""A gear pair as it is made and mounted: its transmission error and its play over an ensemble of errors."""

from __future__ import annotations

from kshd_cad.gears.as_built import MESH_CAUSES, BuiltMesh, MeshErrors
from kshd_cad.kinds.gear_pair.teeth import Teeth
from kshd_cad.mechanics.monte_carlo import Ensemble
from kshd_cad.model.findings import Model
from kshd_cad.reporting.as_built import percentile, report_causes, report_faults


def describe_as_built(model: Model, teeth: Teeth, tolerance: float) -> None:
    """Add the figures, the table and the warnings of the pair with errors of up to `tolerance` mm."""
    pair, ensemble = teeth.pair, Ensemble(tolerance, MESH_CAUSES)
    mesh = BuiltMesh.over_cycle(pair, MeshErrors.drawn(ensemble))
    error, play = 1e3 * mesh.transmission_error, mesh.least_play
    model.figures.add(
        "estimated",
        {
            "built_transmission_error_um": percentile(error, 50),
            "built_transmission_error_p95_um": percentile(error, 95),
            "built_least_play_mm": percentile(play, 50),
            "built_least_play_p5_mm": percentile(play, 5),
        },
    )
    model.headline.insert(model.headline.index("transmission_error_um") + 1, "built_transmission_error_um")
    freeing = "larger teeth and more gears.backlash"
    if teeth.freeing_backlash:
        freeing = f"gears.backlash = {teeth.freeing_backlash:g}"
    model.add(report_faults(*mesh.faults(), tolerance, freeing))
    stray = abs(play - pair.rolled.play.min())
    model.add(report_causes(ensemble, {"play_error_mm": stray, "transmission_error_um": error}))
