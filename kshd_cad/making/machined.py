"""Parts from a machine shop: solid, and drawn at their nominal sizes with ISO 286 tolerance classes."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace

from kshd_cad.inputs.schema import Print
from kshd_cad.making.kit import Kit
from kshd_cad.making.labels import dot_mark
from kshd_cad.making.pegs import Peg
from kshd_cad.making.pinion_joints import Features, IntegralPinion
from kshd_cad.making.process import Pair, Process
from kshd_cad.making.standards import Bearing, Thread
from kshd_cad.mechanics.materials import Material
from kshd_cad.mechanics.press_fit import PressFit
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.part import Part

_SLIP_FIT = 0.1  # mm on the diameter of a bored hole that slips over its shaft
_PEG_HEIGHT, _LOWEST_PEG = 0.5, 1.5  # screw diameters, and mm
_SOCKET_ROOF = 0.75  # screw diameters, so that a tight nut does not punch through aluminium
# The load on the most loaded of so many planets, over the mean. That for eight is extrapolated.
_MESH_LOAD_FACTORS = {2: 1.1, 3: 1.1, 4: 1.25, 5: 1.35, 6: 1.44, 7: 1.47, 8: 1.52}
_PRINTERS_KEYS = ("bed", "nozzle", "press_gap", "hole_compensation", "chamfer")


class Machined(Process):
    source = "machined"
    pinion_joint = IntegralPinion
    cone = 0.0
    infill = 1.0
    extra_formats = ("pdf",)
    clearance_per_screw = 0.2
    wall_per_screw = 0.4

    def press_gap_for(self, made_mate: bool) -> float:
        return 0.0

    def snug(self, diameter: float) -> float:
        return diameter + _SLIP_FIT

    def floating(self, diameter: float) -> float:
        return self.snug(diameter)

    def peg(self, thread: Thread) -> Peg:
        reamed = float(math.ceil(round(Peg.least_diameter(self, thread, self.wall), 6)))  # a reamer has a whole size
        height, roof = max(_PEG_HEIGHT * thread.diameter, _LOWEST_PEG), max(self.wall, _SOCKET_ROOF * thread.diameter)
        return Peg(thread, self, reamed, height, self.wall, roof)

    def close_fits(
        self, placed: Iterable[Pair], offered: list[Pair], plain: Collection[str], safety: float
    ) -> tuple[dict[str, Part], list[PressFit]]:
        """No part changes, since the tolerance classes make the interference."""
        return {}, []

    def erring_surfaces(self, made_mate: bool) -> int:
        return 1 + made_mate

    def planet_share(self, count: int) -> float:
        return _MESH_LOAD_FACTORS[count] / count

    def suits(self, material: Material) -> bool:
        return material.is_metal

    def timing_dots(self, centers: Iterable[complex], face: float, diameter: float) -> Features:
        """A dot is drilled more easily than it is left standing."""
        return Features([], [dot_mark(at, face, diameter) for at in centers])

    def add_fit_tests(self, kit: Kit, bearing: Bearing, thread: Thread) -> None:
        """There are none, since a shop gauges its fits."""

    def delivered(self, assembly: Assembly) -> Assembly:
        """A shop is sent only what is needed."""
        needed = assembly.quantities
        return replace(assembly, own_parts=tuple(part for part in assembly.parts if needed[part.name]))

    def fitting_words(self, mate: str) -> str:
        return f"; fit its hole to {mate}"

    def unused_key_notes(self, others: list[str]) -> list[str]:
        keys = [f"print.{key}" for key in _PRINTERS_KEYS if self.settings.value(key) != Print().value(key)] + others
        return [f"The parts are machined, so these are unused: {', '.join(keys)}."] if keys else []
