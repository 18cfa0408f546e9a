"""`sweep`: many variants of a design, into one table and plot."""

import os
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from loky import cpu_count

from kshd_cad._api.extras import require
from kshd_cad._api.result import Result
from kshd_cad._api.runs import default_folder
from kshd_cad._api.sources import Buildable, source_of
from kshd_cad._errors import DesignError
from kshd_cad.inputs.catalog import DEFAULT_DESIGN
from kshd_cad.pipeline.publish import Progress, silent
from kshd_cad.pipeline.sweep import run
from kshd_cad.pipeline.sweep.variants import variants_of
from kshd_cad.pipeline.sweep.workers import run_locally, run_on_dask


def sweep(
    design: Buildable = DEFAULT_DESIGN,
    out: str | os.PathLike[str] | None = None,
    *,
    vary: Mapping[str, Iterable[Any]],
    overrides: Mapping[str, Any] | None = None,
    build: bool = False,
    plot: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Result:
    """Analyse, or `build`, every combination of the values that `vary` gives for dotted keys: at most 10,000.

    A variant that fails, is refused or crashes is a failed check, and stops no other. `manifest["variants"]`
    lists them all. Variants that an earlier sweep into the same folder finished are not run again.
    `plot` names the figure to plot; by default the first that tells most variants apart. `workers` is
    the number of local processes, by default one for each core. `scheduler` is the address of a Dask
    scheduler to use instead, and needs the extra `dask`. `out` is `exports/<name>-sweep` by default.
    The rest is as for `analyze`.
    """
    tell = progress or silent
    if workers is not None and (type(workers) is not int or workers < 1):
        raise DesignError("workers", f"should be a whole number from 1 up, not {workers!r}")
    if scheduler is not None:
        if workers is not None:
            raise DesignError("workers", "counts local processes, and a scheduler has its own; give only one of them")
        if not scheduler.strip():
            raise DesignError("scheduler", "is empty; tcp://127.0.0.1:8786 is an example")
        require("distributed", "dask", "A sweep on a scheduler")
    variants = variants_of(source_of(design), overrides or {}, vary)
    folder = Path(out) if out else default_folder(run.first_design(variants), "-sweep")
    runner: run.Runner
    if scheduler:
        runner = partial(run_on_dask, address=scheduler, tell=tell)
    else:
        runner = partial(run_locally, count=workers or cpu_count())
    return Result(folder, run.sweep(variants, folder, build, plot, runner, tell))
