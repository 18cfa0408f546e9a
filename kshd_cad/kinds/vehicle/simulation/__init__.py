"""The vehicle, and a twin on plain wheels, on a set of courses in MuJoCo."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from kshd_cad.kinds.vehicle.analysis import VehicleResults
from kshd_cad.simulation.request import Request, Simulated


def simulate(results: VehicleResults, request: Request) -> Callable[[], Simulated]:
    """The request's kerb and friction are in the design by now, so there is nothing left to refuse."""
    return partial(_run, results, request)


def _run(results: VehicleResults, request: Request) -> Simulated:
    # These load MuJoCo.
    from kshd_cad.kinds.vehicle.simulation.replay import replay
    from kshd_cad.kinds.vehicle.simulation.report import exported_files, report_trials
    from kshd_cad.kinds.vehicle.simulation.trials import run_trials

    trials = run_trials(results.statics, request.tell)
    page, picture = replay(trials)
    files = exported_files(trials) | {"kerb.png": picture}
    return Simulated(report_trials(trials, checks_kerb=bool(request.kerb)), files, replay=page)
