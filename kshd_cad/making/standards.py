"""Dimensions of standard hardware, in millimetres. `data/` has a table for each standard, which names its source."""

import cmath
import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, NamedTuple

ScrewKind = Literal["cap", "set"]
WasherKind = Literal["plain", "large"]

ROD_DIAMETERS = (3, 4, 5, 6, 8, 10, 12)  # of ground steel rod, as sold for linear guides
_THREAD_RUN_OUT = 5  # pitches between a screw's full thread and its full plain shank
NUT_FACTOR = 0.2  # a dry nut's torque over its force and its thread's diameter
PRELOAD = 450.0  # MPa to which a screw of class 8.8 is tightened: 70 % of its yield strength
_THREAD_DEPTH = 0.9382  # pitches that a thread takes off the diameter of its stress area
_UNDER_HEAD = 3  # pitches under the head that even a short screw leaves without a full thread


def _table(name: str) -> list[dict[str, Any]]:
    """The rows of a file in `data/`. Lines that start with # are remarks."""
    lines = (Path(__file__).parent / "data" / f"{name}.csv").read_text(encoding="utf-8").splitlines()
    rows = csv.DictReader(line for line in lines if not line.startswith("#"))
    return [{column: _value(column, cell) for column, cell in row.items()} for row in rows]


def _value(column: str, cell: str) -> str | float | tuple[float, ...]:
    if column in ("name", "designation"):
        return cell
    if column == "lengths":
        return tuple(map(float, cell.split()))
    return float(cell)


_PITCHES = {row["diameter"]: row["pitch"] for row in _table("iso_261_threads")}


@dataclass(frozen=True)
class Screws:
    """The screws of one kind and diameter. Places along a shank are measured as a screw's length is, toward its tip."""

    kind: ScrewKind
    diameter: float
    head: float  # its diameter
    head_height: float
    key: float  # the hex key, across flats
    thread_length: float
    lengths: tuple[float, ...]  # all that the standard lists

    @property
    def pitch(self) -> float:
        return _PITCHES[self.diameter]

    def thread_start(self, length: float) -> float:
        """Where the full thread is sure to have begun, so that a nut can run there."""
        return max(length - self.thread_length, _UNDER_HEAD * self.pitch)

    def plain_end(self, length: float) -> float:
        """How far the shank is sure to be plain and of full diameter, so that a bearing can sit there."""
        return max(length - self.thread_length - _THREAD_RUN_OUT * self.pitch, 0.0)


@dataclass(frozen=True)
class Nut:
    """A lock nut with a nylon insert."""

    diameter: float
    across_flats: float
    height: float

    @property
    def radius(self) -> float:
        """The distance from its axis to its corners."""
        return self.across_flats / 3**0.5

    @property
    def socket(self) -> float:
        """The outside diameter of a socket wrench for it."""
        return 1.35 * self.across_flats + 1.5


@dataclass(frozen=True)
class Washer:
    kind: WasherKind
    diameter: float  # of its screw
    bore: float
    outside: float
    thickness: float


def _by_size(make: Callable[..., Any], **files: str) -> dict[tuple[str, float], Any]:
    """The rows of one table for each kind, by kind and diameter."""
    return {(kind, row["diameter"]): make(kind, **row) for kind, name in files.items() for row in _table(name)}


SCREWS: dict[tuple[str, float], Screws] = _by_size(Screws, cap="iso_4762_cap_screws", set="iso_4026_set_screws")
_NUTS = {row["diameter"]: Nut(**row) for row in _table("din_985_nuts")}
_WASHERS: dict[tuple[str, float], Washer] = _by_size(Washer, plain="iso_7089_washers", large="iso_7093_large_washers")


@dataclass(frozen=True)
class Thread:
    """A metric size, with the screws, nuts and washers that are made in it."""

    diameter: float
    pitch: float

    @property
    def name(self) -> str:
        return f"M{self.diameter:g}"

    @property
    def stress_area(self) -> float:
        """The area in mm² on which a screw's force acts."""
        return math.pi / 4 * (self.diameter - _THREAD_DEPTH * self.pitch) ** 2

    def screws(self, kind: ScrewKind = "cap") -> Screws:
        return SCREWS[kind, self.diameter]

    def nut_of(self) -> Nut:
        return _NUTS[self.diameter]

    def washer(self, kind: WasherKind = "plain") -> Washer:
        """The plain washer stands in where no large one is made."""
        return _WASHERS.get((kind, self.diameter), _WASHERS["plain", self.diameter])


THREADS = {diameter: Thread(diameter, pitch) for diameter, pitch in _PITCHES.items()}


@dataclass(frozen=True)
class Bearing:
    """A deep-groove ball bearing. Its rings are estimated, as catalogues differ."""

    name: str
    designation: str  # what to ask a shop for
    bore: float
    outside: float
    width: float
    dynamic_rating: float  # N under which nine in ten last a million turns
    static_rating: float  # N under which the balls begin to dent their tracks

    @property
    def inner_ring(self) -> float:
        """The inner ring's outside diameter."""
        return self.bore + 0.3 * (self.outside - self.bore)

    @property
    def outer_ring(self) -> float:
        """The outer ring's inside diameter."""
        return self.outside - 0.3 * (self.outside - self.bore)

    @property
    def clearance(self) -> float:
        """How far one ring moves across the other from side to side, in the middle of the normal class."""
        least, most = next(span for thickest, span in _CLEARANCES.items() if self.bore <= thickest)
        return (least + most) / 2000


# For bores up to each size, the least and the most radial clearance in µm: class CN, from makers' tables.
_CLEARANCES = {10: (2, 13), 18: (3, 18), 30: (5, 20), 40: (6, 20), 50: (6, 23), 65: (8, 28)}
BEARINGS = {row["name"]: Bearing(**row) for row in _table("ball_bearings")}


def pin_bearing(thread: Thread) -> Bearing:
    """The sturdiest bearing that runs directly on a pin of this size."""
    return max((each for each in BEARINGS.values() if each.bore == thread.diameter), key=lambda each: each.outside)


class Key(NamedTuple):
    """A parallel key, for shafts up to `thickest_shaft`."""

    thickest_shaft: float
    width: float
    height: float
    shaft_depth: float
    hub_depth: float


KEYS = [Key(**row) for row in _table("din_6885_keys")]


class Collar(NamedTuple):
    bore: float
    outside: float
    width: float


COLLARS = {row["bore"]: Collar(**row) for row in _table("din_705_collars")}


class Motor(NamedTuple):
    """A motor with screws in its face, a round pilot, and a shaft with one flat. `data/motors.csv` gives the units.

    The shaft is at the origin. Heights and the shaft's length are measured from the face.
    """

    name: str
    designation: str  # what to ask a shop for
    side: float  # of a square body
    diameter: float  # of a round body
    length: float
    offset: float  # of the body's axis from the shaft's, toward −Y
    screw_circle: float
    screw_count: float
    first_screw: float  # degrees from +X
    screw_diameter: float
    thread_depth: float
    pilot: float
    pilot_height: float
    shaft: float
    shaft_length: float
    flat_depth: float
    flat_length: float
    mass: float
    working_torque: float
    stall_torque: float
    free_speed: float  # 0 for a stepper, whose driver sets it
    # The rest are 0 for a stepper too.
    voltage: float
    free_current: float
    stall_current: float
    rotor_inertia: float

    @property
    def screw(self) -> Thread:
        return THREADS[self.screw_diameter]

    @property
    def center(self) -> complex:
        """Where the body's axis is."""
        return -1j * self.offset

    @property
    def screws(self) -> tuple[complex, ...]:
        """Where the threaded holes are."""
        angles = (math.radians(self.first_screw + 360 * k / self.screw_count) for k in range(int(self.screw_count)))
        return tuple(self.center + cmath.rect(self.screw_circle / 2, angle) for angle in angles)

    def speed_at(self, torque: float) -> float:
        """The rpm of a DC motor under `torque` in N·m, on the straight line from its free speed to its stall."""
        return self.free_speed * max(1 - torque / self.stall_torque, 0)


MOTORS = {row["name"]: Motor(**row) for row in _table("motors")}
NEMA_17 = MOTORS["nema17"]
