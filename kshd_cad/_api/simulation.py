"""`simulate`: from a walker's or a vehicle's design to a published physics run."""

from __future__ import annotations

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
from kshd_cad.kinds.vehicle.design import Design as Vehicle
from kshd_cad.kinds.walker.design import Design
from kshd_cad.pipeline.publish import Progress, silent

_FRICTIONS = (0.001, 2)
_KERBS = (0, 100_000)  # mm


class _Default(float):
    """A number that can be told from the same one given by a caller."""


_USUAL_FRICTION = _Default(0.8)


def simulate(
    design: Buildable = DEFAULT_DESIGN,
    out: str | os.PathLike[str] | None = None,
    *,
    overrides: Mapping[str, Any] | None = None,
    kerb: float | None = None,
    friction: float = _USUAL_FRICTION,
    progress: Progress | None = None,
) -> Result:
    """Export a walker or a vehicle as MJCF and URDF, and walk it in MuJoCo. Needs the extra `simulate`.

    The figures give bounce, speed ripple, slip and drive torque on flat ground, and the highest kerb that
    it and a plain wheel climb. `kerb` is a height in millimetres, and adds the check that it climbs that.
    `friction` is the coefficient on ground and kerb. `out` is `exports/<name>-simulation` by default.
    A vehicle and a twin on wheels run a set of courses, to be watched in `report.html`. For a vehicle,
    `kerb` and `friction` take the place of its `loads.kerb` and `loads.friction`. The other arguments are those of
    `analyze`.
    """
    kerb = None if kerb is None else _within("kerb", kerb, *_KERBS)
    coefficient = _within("friction", friction, *_FRICTIONS)
    valid = read_design(source_of(design), overrides or {}, kinds.SCHEMAS)
    if not isinstance(valid, Design | Vehicle):
        reason = f"only a walker or a vehicle walks, so {valid.kind!r} cannot be simulated; use kshd analyze"
        raise DesignError("kind", reason)
    if isinstance(valid, Design) and valid.drive.method == "published":
        reason = 'the published method gives blanks with no teeth to drive the hub; use "exact" or "circular"'
        raise DesignError("drive.method", reason)
    require("mujoco", "simulate", "The physics run")
    from kshd_cad.pipeline import physics

    folder, tell = Path(out) if out else default_folder(valid, "-simulation"), progress or silent
    if isinstance(valid, Design):
        return Result(folder, physics.simulate(valid, folder, kerb, coefficient, tell))
    if kerb is not None:
        valid = valid.changed("loads.kerb", kerb)
    if friction is not _USUAL_FRICTION:
        valid = valid.changed("loads.friction", coefficient)
    return Result(folder, physics.simulate_courses(valid, folder, bool(kerb), tell))


def _within(key: str, value: Any, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high:
        raise DesignError(key, f"should be a number from {low:g} to {high:g}, not {value!r}")
    return float(value)
