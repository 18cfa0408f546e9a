"""The vehicle, and a twin on plain wheels, on a set of courses in MuJoCo."""

from collections.abc import Callable

from kshd_cad.kinds.vehicle.analysis import VehicleResults
from kshd_cad.simulation.request import Request, Simulated


def simulate(results: VehicleResults, request: Request) -> Callable[[], Simulated]:
    """The request's kerb and friction are in the design by now, so there is nothing left to refuse."""
    from kshd_cad.kinds.vehicle.simulation.replay import replay  # these load MuJoCo
    from kshd_cad.kinds.vehicle.simulation.report import exported_files, report_trials
    from kshd_cad.kinds.vehicle.simulation.trials import run_trials

    def run() -> Simulated:
        trials = run_trials(results.statics, request.tell)
        page, picture = replay(trials)
        findings = report_trials(trials, checks_kerb=bool(request.kerb))
        return Simulated(findings, exported_files(trials) | {"kerb.png": picture}, replay=page)

    return run
