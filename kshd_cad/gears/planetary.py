"""Speeds and torques of any train of planetary rows, from the linear relations of its mechanism."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.linalg import null_space

from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.kinematics import relations
from kshd_cad.mechanics.mechanism import FRAME, Contact, Joint, Lock, Mechanism, Pin

_ZERO = 1e-9  # of the input's speed or the largest load: anything less is rounding


class Row(NamedTuple):
    """Three links with `sun = k * ring + (1 - k) * carrier` in speed."""

    sun: str
    ring: str
    carrier: str
    k: float
    efficiency: float = 1.0  # between sun and ring, with the carrier held

    @property
    def links(self) -> tuple[str, str, str]:
        return self.sun, self.ring, self.carrier


class Mode(NamedTuple):
    input: str
    held: tuple[str, ...] = ()  # by brakes
    joined: tuple[tuple[str, str], ...] = ()  # by clutches


@dataclass(frozen=True)
class Speeds:
    of: dict[str, float]  # over the input's, for each link that the mode determines
    free: tuple[str, ...] = ()  # links that can turn while the input stands
    locked: bool = False  # the input cannot turn

    @property
    def runs(self) -> bool:
        return not (self.locked or self.free)

    def of_planets(self, rows: Mapping[str, Row], spins: Sequence[float]) -> dict[str, float]:
        """Against their carriers, by row. `spins` are the planets' speeds over their suns' with the carriers held."""
        return {
            name: spin * (self.of[row.sun] - self.of[row.carrier])
            for (name, row), spin in zip(rows.items(), spins, strict=True)
            if row.sun in self.of and row.carrier in self.of
        }


@dataclass(frozen=True)
class Torques:
    """All count in the input's direction. Powers are for an input speed of 1."""

    input: float
    rows: list[tuple[float, float, float]]  # on each row's sun, ring and carrier, from its links
    brakes: list[float]  # on the held link
    clutches: list[float]  # on the first of its links
    power_in: float  # through the input, and through any output that its load drives
    power_out: float

    @property
    def efficiency(self) -> float:
        return self.power_out / self.power_in if self.power_in else 1.0


def links_of(rows: Iterable[Row]) -> list[str]:
    return list(dict.fromkeys(link for row in rows for link in row.links))


def body(link: str) -> str:
    """A link's name in a mechanism, where it must not clash with the frame's or a planet's."""
    return f"link {link}"


def train_of(rows: Sequence[Row], mode: Mode) -> Mechanism:
    """The train without its planets. Each row is one contact, between ring and sun on their carrier."""
    joints: list[Joint] = [Pin(FRAME, body(link)) for link in links_of(rows)]
    joints += [Lock(FRAME, body(link)) for link in mode.held]
    joints += [Lock(body(second), body(first)) for first, second in mode.joined]
    contacts = tuple(Contact(body(row.ring), body(row.sun), row.k, body(row.carrier)) for row in rows)
    return Mechanism(tuple(joints), contacts, body(mode.input))


def _equations(rows: Sequence[Row], mode: Mode) -> Array:
    """`(brakes + clutches + rows + 1, links)`, the input last.

    It maps speeds to what each element forbids; its transpose maps the elements' torques to the links.
    """
    train, links = train_of(rows, mode), links_of(rows)
    columns = [train.links.index(body(link)) for link in links]
    return np.vstack([relations(train)[:, columns], -np.eye(len(links))[links.index(mode.input)]])


def solve_speeds(rows: Sequence[Row], mode: Mode) -> Speeds:
    links, matrix = links_of(rows), _equations(rows, mode)
    motions = null_space(matrix[:-1], _ZERO)
    at_input = motions[links.index(mode.input)]
    if np.linalg.norm(at_input) < _ZERO:
        return Speeds({}, locked=True)
    speeds = motions @ at_input / (at_input @ at_input)
    speeds[np.abs(speeds) < _ZERO] = 0
    loose = np.linalg.norm(null_space(matrix, _ZERO), axis=1) > _ZERO
    fixed = {link: float(speed) for link, speed, free in zip(links, speeds, loose, strict=True) if not free}
    return Speeds(fixed, tuple(link for link in links if link not in fixed))


def solve_torques(rows: Sequence[Row], mode: Mode, speeds: Speeds, loads: Mapping[str, float]) -> Torques | None:
    """The balance of a mode that runs, or None if friction jams it. A positive load resists its link's motion.

    A row loses only the power that it passes in its carrier's frame. Which way that flows depends
    on the losses, so directions are tried until they agree with the torques that they give.
    """
    applied = {link: load if speeds.of[link] < 0 else -load for link, load in loads.items()}
    outside = np.array([applied.get(link, 0.0) for link in links_of(rows)])
    noise = _ZERO * np.abs(outside).max()
    slips = np.array([speeds.of[row.sun] - speeds.of[row.carrier] for row in rows])
    controls = len(mode.held) + len(mode.joined)

    def balance(flows: Array) -> tuple[list[Row], Array]:
        """Losses change a row's ratio of torques as if it had another k."""
        lossy = [row._replace(k=row.k * row.efficiency ** float(flow)) for row, flow in zip(rows, flows, strict=True)]
        torques = np.linalg.lstsq(_equations(lossy, mode).T, outside, rcond=_ZERO)[0]
        return lossy, np.where(np.abs(torques) > noise, torques, 0)

    # +1 where the sun drives the ring. The lossless directions come first, and nearly always hold.
    lossless = np.where(balance(np.zeros(len(rows)))[1][controls:-1] * slips < 0, -1, 1) * (np.abs(slips) > _ZERO)
    for flips in sorted(product((1, -1), repeat=len(rows)), key=sum, reverse=True):
        flows = lossless * flips
        lossy, torques = balance(flows)
        brakes, clutches, suns = np.split(torques[:-1], [len(mode.held), controls])
        if (flows * suns * slips >= 0).all():
            powers = np.array([torques[-1], *(torque * speeds.of[link] for link, torque in applied.items())])
            members = [(sun, -row.k * sun, (row.k - 1) * sun) for sun, row in zip(suns.tolist(), lossy, strict=True)]
            entering, leaving = float(powers[powers > 0].sum()), float(-powers[powers < 0].sum())
            return Torques(float(torques[-1]), members, brakes.tolist(), clutches.tolist(), entering, leaving)
    return None


def with_ring(row: Row) -> Row:
    """A symmetric differential (k = -1) as the row with double planets that obeys the same equation.

    No ring can be as small as its sun. But `x + y = 2 c` is also `y = 2 c - x`, which has k = 2.
    """
    return Row(row.ring, row.carrier, row.sun, 2.0, row.efficiency) if row.k == -1 else row


def turning_radius(first: float, second: float) -> float | None:
    """In track widths, to the vehicle's middle, from the speeds of its two sides. None if it goes straight."""
    if abs(first - second) < _ZERO:
        return None
    return round(abs(first + second), 12) / (2 * abs(first - second))
