"""Holds the kerb that the analysis promises against the simulation, on seeded random vehicles.

    python scripts/kerb_promises.py [--seed 1] [--count 10] [--variants 1] [--starts 16] [--search]

Each vehicle is driven at the highest kerb that passes its checks. Half of the starts have the sides about half a step
out of phase, which is the hardest. `--search` also finds the highest kerb that the simulation climbs from those starts
with no part overloaded. The exit status is 1 if a promise was broken.
"""

import argparse
import sys
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from kshd_cad import DesignError, kinds
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.vehicle.analysis import statics_of
from kshd_cad.kinds.vehicle.climb import Climb
from kshd_cad.kinds.vehicle.simulation import courses, trials
from kshd_cad.kinds.vehicle.simulation.bodies import vehicle_of
from kshd_cad.kinds.vehicle.simulation.driver import drive
from kshd_cad.kinds.vehicle.statics import Statics

_RISE = 1.2  # from one kerb of the search to the next


class Trial(NamedTuple):
    """What the simulation made of one kerb."""

    kerb: float
    climbed: int
    starts: int
    safety_factor: float

    @property
    def is_sound(self) -> bool:
        return self.climbed == self.starts and self.safety_factor >= 1


def random_vehicle(seed: int, number: int) -> dict:
    """A design of another walker, chassis, tail, battery, payload and ground. It leaves the kerb open."""
    random = np.random.default_rng([seed, number])

    def between(low: float, high: float) -> float:
        return round(float(random.uniform(low, high)), 2)

    def some(**keys: object) -> dict:
        return {key: value for key, value in keys.items() if random.random() < 0.4}

    offset = round(between(30, 48))
    crank, leg = round(offset * between(0.34, 0.52), 1), round(offset * between(2.1, 3.0))
    height = offset - crank + leg
    walker = {
        "linkage": {"crank_offset": offset, "crank_length": crank, "leg_length": leg},
        "shoe": some(width=between(6, 14), rim=round(height * between(0.04, 0.06), 1))
        | ({"profile": "round"} if random.random() < 0.2 else {})
        | ({"tread": 2} if random.random() < 0.1 else {}),
        "drive": {"center_distance": round(offset * between(1.3, 1.45)), "pinion_teeth": int(random.integers(12, 16))}
        | ({"method": "circular"} if random.random() < 0.2 else {}),
        "sizes": some(closed_hub=True),
    }
    return {
        "format": 1,
        "kind": "vehicle",
        "walker": walker,
        "chassis": some(width=round(between(230, 380)), deck_length=round(between(60, 140))),
        "tail": some(length=round(height * between(3.2, 5.5)), wheel_diameter=round(between(36, 70))),
        "battery": some(voltage=between(7, 12.6), mass=between(0.1, 0.5)),
        "controller": {"current_limit": between(0.5, 1.2)} if random.random() < 0.2 else {},
        "loads": {"payload": between(0, 1.2) * (random.random() < 0.7), "friction": between(0.25, 1.2)},
        "print": {"material": str(random.choice(["PETG", "PETG", "PETG", "PLA", "nylon"]))},
    }


def promising(seed: int, number: int, variants: int = 1) -> Iterator[Statics]:
    """Those vehicles on one random walker that are promised a kerb, each at its default one.

    The variants have the chassis, tails, current limits and loads of other random vehicles, which leave the plan alone.
    """
    own = random_vehicle(seed, number)
    try:
        side = kinds.plan(read_design(own, {}, kinds.SCHEMAS)).plan
    except DesignError:
        return
    for variant in range(variants):
        other = random_vehicle(seed, number + 1000 * variant)
        design = own | {table: other[table] for table in ("chassis", "tail", "controller", "loads")}
        try:
            statics = statics_of(read_design(design, {}, kinds.SCHEMAS), side)
        except DesignError:
            continue
        if statics.kerb and Climb(statics).is_sound:
            yield statics


def rising_trials(statics: Statics, starts: int, seed: int) -> Iterator[Trial]:
    """The trial at the design's kerb, and then at ever higher ones until one fails. Those end at their first fault."""
    vehicle, random = vehicle_of(statics), np.random.default_rng(seed)
    kerb = statics.kerb
    places = (np.arange(starts) + random.random(starts)) / starts
    phases = np.where(np.arange(starts) % 2, random.uniform(0, 2, starts), random.uniform(0.4, 0.6, starts))
    while True:
        runs = []
        for place, phase in zip(places, phases, strict=True):
            runs.append(drive(vehicle, courses.kerb(vehicle, kerb / 1000, place, phase)))
            if kerb > statics.kerb and not runs[-1].finished:
                break
        trial = Trial(kerb, sum(run.finished for run in runs), starts, trials.weakest(statics, runs)[0])
        yield trial
        if not trial.is_sound:
            return
        kerb = max(_RISE * kerb, kerb + 0.05 * statics.side.height)


def main(seed: int, count: int, variants: int, starts: int, search: bool) -> bool:
    """Print a line for each vehicle that is promised a kerb, and the totals. Returns whether every promise was kept."""
    promises, shares = [], []
    for number, statics in ((k, each) for k in range(count) for each in promising(seed, k, variants)):
        rising = rising_trials(statics, starts, number)
        promises.append(trial := next(rising))
        line = f"{number}: hub {statics.side.height:.0f} mm, {trial}"
        if search and trial.is_sound:
            highest = max((each.kerb for each in rising if each.is_sound), default=trial.kerb)
            shares.append(trial.kerb / highest)
            line += f"; the simulation's highest is {highest:.0f} mm"
        print(line, flush=True)
    kept, factors = sum(each.is_sound for each in promises), [each.safety_factor for each in promises]
    print(
        f"{len(promises)} of {count * variants} vehicles were promised a kerb, and {kept} kept the promise. "
        f"The least safety factor was {min(factors):.2f}, and the median {np.median(factors):.2f}."
    )
    if shares:
        least, median, most = np.quantile(shares, [0, 0.5, 1])
        print(f"The promise is {least:.0%} to {most:.0%} of the simulation's highest kerb; the median is {median:.0%}.")
    return kept == len(promises)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--count", type=int, default=10, help="of walkers")
    parser.add_argument("--variants", type=int, default=1, help="vehicles on each walker")
    parser.add_argument("--starts", type=int, default=16)
    parser.add_argument("--search", action="store_true")
    sys.exit(not main(**vars(parser.parse_args())))
