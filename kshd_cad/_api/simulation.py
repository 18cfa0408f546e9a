"""`simulate`: from a design to a published physics run."""

import os
from collections.abc import Mapping
from numbers import Real
from pathlib import Path
from typing import Any

from kshd_cad import kinds
from kshd_cad._api.extras import require
from kshd_cad._api.result import Result
from kshd_cad._api.runs import default_folder
from kshd_cad._api.sources import Buildable, source_of
from kshd_cad._errors import DesignError
from kshd_cad.inputs.catalog import DEFAULT_DESIGN
from kshd_cad.inputs.design import read_design
from kshd_cad.pipeline.publish import Progress, silent
from kshd_cad.simulation.request import Request

_FRICTIONS = (0.001, 2)
_KERBS = (0, 100_000)  # mm


def simulate(
    design: Buildable = DEFAULT_DESIGN,
    out: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    kerb: float | None = None,
    friction: float | None = None,
    progress: Progress | None = None,
) -> Result:
    """Export a machine as MJCF and URDF, and run it in MuJoCo. Needs the extra `simulate`.

    A walker walks on flat ground and at kerbs. A vehicle and a twin on wheels run a set of courses, to be watched in
    `report.html`. Any other machine is turned through a cycle on a bench.

    `kerb` is a height in millimetres, and adds the check that a walker or a vehicle climbs it. `friction` is the
    coefficient on ground and kerb, by default 0.8. For a vehicle they take the place of `loads.kerb` and
    `loads.friction`. `out` is `exports/<name>-simulation` by default. The other arguments are those of `analyze`.
    """
    request = Request(_within("kerb", kerb, *_KERBS), _within("friction", friction, *_FRICTIONS), progress or silent)
    valid = read_design(source_of(design), overrides or {}, kinds.SCHEMAS)
    require("mujoco", "simulate", "The physics run")
    from kshd_cad.pipeline import physics

    folder = Path(out) if out else default_folder(valid, "-simulation")
    return Result(folder, physics.simulate(valid, folder, request))


def _within(key: str, value: Any, low: float, high: float) -> float | None:
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise DesignError(key, f"should be a number from {low:g} to {high:g}, not {value!r}")
    return float(value)
