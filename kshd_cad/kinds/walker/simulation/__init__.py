"""The walker on a rig in MuJoCo: on flat ground, with play in its joints, and at kerbs."""

from collections.abc import Callable
from functools import partial

from kshd_cad._errors import DesignError
from kshd_cad.kinds.walker.results import ToothedResults, WalkerResults
from kshd_cad.simulation.request import Request, Simulated

_TALLEST_KERB = 10  # hub heights


def simulate(walker: WalkerResults, request: Request) -> Callable[[], Simulated]:
    """Refuse what cannot walk, and return the trials."""
    if not isinstance(walker, ToothedResults):
        reason = 'the published method gives blanks with no teeth to drive the hub; use "exact" or "circular"'
        raise DesignError("drive.method", reason)
    tallest = _TALLEST_KERB * walker.gait.sole.linkage.height
    if request.kerb and request.kerb > tallest:
        raise DesignError("kerb", f"should be at most {tallest:g} mm, which is {_TALLEST_KERB} times the hub's height")
    from kshd_cad.kinds.walker.simulation.trials import run_trials  # loads MuJoCo

    return partial(run_trials, walker, request)
