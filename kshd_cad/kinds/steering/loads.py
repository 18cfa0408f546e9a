"""Settles a train's loads: sizes that bear those that are stated, and defaults that those sizes bear."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial

from kshd_cad._errors import Remedy
from kshd_cad.advice.uprating import Uprated, borne_share, rounded_down, stronger_materials, uprate
from kshd_cad.kinds.steering.assembly import stack_up
from kshd_cad.kinds.steering.design import USUAL_LOAD, Design
from kshd_cad.kinds.steering.modes import Solved, solve_modes
from kshd_cad.kinds.steering.plan import Plan, plan
from kshd_cad.kinds.steering.rating import Rating
from kshd_cad.kinds.steering.scheme import modes_of, rows_of
from kshd_cad.mechanics.limits import Place
from kshd_cad.model.findings import Model

_MODULES = (1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0)  # mm
_WIDTHS = (10.0, 12.0, 16.0, 20.0, 25.0, 32.0, 40.0, 50.0)  # mm
_WIDEST = 14  # modules: a wider face bears on one edge
_MOST_GAIN = 20  # times the load: no size of those does better


def rated(design: Design, choices: Plan) -> tuple[Rating, dict[str, Solved]]:
    """The train's rating, and each of its modes in balance."""
    rows, (sizes, gears, layout, _) = rows_of(design), choices
    solved = solve_modes(design, rows, {name: each.teeth for name, each in gears.items()}, modes_of(design, rows))
    stack = stack_up(design, sizes, layout, rows, gears) if layout else None
    return Rating(design, rows, gears, stack), solved


def _shares(rating: Rating, solved: Mapping[str, Solved]) -> dict[str, float]:
    """The multiple of each mode's loads that the train bears."""
    wanted = rating.design.wanted_safety_factor
    return {name: borne_share(partial(rating.places, each), wanted) for name, each in solved.items()}


def _stated_share(rating: Rating, solved: Mapping[str, Solved]) -> float:
    stated = {name: each for name, each in solved.items() if rating.design.modes[name].loads}
    return min(_shares(rating, stated).values(), default=1)


def _larger_gears(design: Design) -> Iterator[Remedy]:
    """The least volume first. Every mode keeps its ratio."""
    gears = design.gears
    modules = [gears.module, *(each for each in _MODULES if each > gears.module)]
    widths = [gears.face_width, *(each for each in _WIDTHS if each > gears.face_width)]
    for module, width in sorted(((m, w) for m in modules for w in widths), key=lambda each: each[0] ** 2 * each[1]):
        if width <= max(_WIDEST * module, gears.face_width):
            yield {"gears.module": module, "gears.face_width": width}


def _sound_plan(design: Design) -> Plan | None:
    """The plan, if it bears the stated loads and its largest parts fit the bed."""
    choices = plan(design)
    rating, solved = rated(design, choices)
    stack, bed = rating.stack, None if design.is_machined else design.print.bed
    if stack and bed and (2 * stack.pillar_radius > min(bed[:2]) or stack.lid > bed[2]):
        return None
    runs = all(each.state == "runs" for each in solved.values())
    return choices if runs and _stated_share(rating, solved) >= 1 else None


def settle_loads(design: Design, choices: Plan) -> Uprated:
    """The design with every mode's loads, and with larger gears if stated loads need them and it leaves them open."""
    rating, solved = rated(design, choices)
    settled = Uprated(design, choices, [])
    if (share := _stated_share(rating, solved)) < 1:
        larger = _larger_gears(design) if share * _MOST_GAIN > 1 else ()
        settled = uprate(design, choices, [*larger, *stronger_materials(design)], _sound_plan)
        rating, solved = rated(settled.design, settled.plan)
    modes, notes = dict(design.modes), settled.notes
    for name, share in _shares(rating, {name: solved[name] for name in modes if not modes[name].loads}).items():
        load = USUAL_LOAD if share >= 1 else rounded_down(share * USUAL_LOAD, 1)
        modes[name] = modes[name].changed("loads", [load] * len(design.train.outputs))
        if share < 1:
            notes.append(f"Mode {name} states no loads, so {load:g} N·m on each output was taken, which it bears.")
    return settled._replace(design=settled.design.changed("modes", modes))


def describe_loads(model: Model, rating: Rating, solved: Mapping[str, Solved], cure: str) -> None:
    """Add each place under the mode that loads it most, and the largest loads that each mode could have."""
    lighter, worst = [], dict[str, Place]()
    for name, share in _shares(rating, solved).items():
        loads = list(solved[name].loads.values())
        if places := [place for place in rating.places(solved[name]) if place.load > 0]:
            model.figures.add("estimated", {f"{name}_largest_load_nm": share * max(map(abs, loads))})
        for place in places:
            if place.name not in worst or place.load > worst[place.name].load:
                worst[place.name] = place._replace(name=f"{place.name}, in mode {name}")
        if share < 1:
            typed = ", ".join(f"{rounded_down(share) * load:.6g}" for load in loads)
            lighter.append(f"modes.{name}.loads = [{typed}]")
    advice = f"{cure} As it is, it bears {' with '.join(lighter)}.".strip() if lighter else ""
    model.places += [place._replace(advice=advice) for place in worst.values()]
