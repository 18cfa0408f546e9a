"""Makes gear pairs of seeded random silhouettes, times them against ncgears, and rolls each from its STEP files.

    python benchmarks/silhouettes.py [--peers PYTHON] [--count 100] [--no-step]

PYTHON is the interpreter of a virtual environment that has ncgears. It runs once for every 25 silhouettes, so that
both sides meet the same machine. The STEP files are rolled by the tests' own code, which shares none with the product.
"""

import argparse
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from gears import NCGEARS_GENTLE
from random_designs.silhouette import silhouette
from timing import in_process

from kshd_cad import DesignError, GearPair

sys.path.append(str(Path(__file__).parents[1]))
from tests.kinds.gear_pair.rolled import rolled_from_step

TEETH, BACKLASH = 48, 0.2
MOST_ERROR = 0.002  # mm
POSES = 4 * TEETH + 1
PEER_EVERY = 25


def gear_pair(seed: int, number: int) -> GearPair:
    outline = silhouette(np.random.default_rng([seed, number]))
    return GearPair(outline=outline, driver_teeth=TEETH, module=2, backlash=BACKLASH)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--peers", metavar="PYTHON", type=lambda text: str(Path(text).absolute()))
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--no-step", action="store_true")
    given = parser.parse_args()
    GearPair(outline="egg")  # so that imports do not count
    times, peer_times, likenesses, errors, wrong = [], [], [], [], 0
    for number in range(given.count):
        if given.peers and number % PEER_EVERY == 0:
            peer_times.append(in_process(given.peers, f"import ncgears\n{NCGEARS_GENTLE}", NCGEARS_GENTLE))
        start = np.array([time.perf_counter(), time.process_time()])
        try:
            pair = gear_pair(given.seed, number)
        except DesignError as refusal:
            print(f"{number}: {refusal}", flush=True)
            continue
        finally:
            times.append([time.perf_counter(), time.process_time()] - start)
        likenesses.append(pair.figures["outline_likeness"])
        line = f"{number}: likeness {likenesses[-1]:.3f} in {times[-1][1]:.2f} s"
        if not given.no_step:
            with tempfile.TemporaryDirectory() as folder:
                error, play = rolled_from_step(pair, Path(folder), POSES, BACKLASH)
            errors.append(error)
            wrong += not (error < MOST_ERROR and np.abs(play / BACKLASH - 1).max() < 0.1)
            line += f", error {1e3 * error:.2f} µm, play {play.min():.4f} to {play.max():.4f} mm"
        print(line, flush=True)
    print(f"{len(likenesses)} of {given.count} build")
    print(f"Likeness: {min(likenesses):.3f} at least, median {np.median(likenesses):.3f}")
    if errors:
        print(f"{wrong} are wrong; rolled from STEP, the worst transmission error is {1e3 * np.max(errors):.2f} µm")
    wall, processor = np.median(times, axis=0)
    print(f"Median time: {wall:.2f} s wall, {processor:.2f} s processor")
    print(f"Slowest: {np.max(times, axis=0)[1]:.2f} s processor")
    if peer_times:
        peer_wall, peer_processor = np.median(peer_times, axis=0)
        print(f"ncgears: {peer_wall:.2f} s wall, {peer_processor:.2f} s processor")
        print(f"Ratio: 1/{peer_wall / wall:.1f} wall, 1/{peer_processor / processor:.1f} processor")
