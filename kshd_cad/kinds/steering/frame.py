"""What stands still, and the steel shaft in it: base, lid, pillars, and a pawl and a tag for each brake."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from kshd_cad.geometry.outlines import bar, belt, d_section
from kshd_cad.geometry.plane import polar
from kshd_cad.geometry.shape import Feature, Prism, Shape, Turned, cylinder
from kshd_cad.kinds.steering.rows import body
from kshd_cad.kinds.steering.sizes import PAWL_ELBOW
from kshd_cad.kinds.steering.stack import PILLARS, Stack
from kshd_cad.making.crank import HOW_TO_FIT, fit_crank
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.joints import OVERCUT
from kshd_cad.making.kit import GEAR, SMALL, STRUCTURE, Kit
from kshd_cad.making.labels import DEPTH, engraved, label_size
from kshd_cad.making.standards import Bearing, Thread
from kshd_cad.mechanics.materials import STEEL
from kshd_cad.model.assembly import FRAME, Part

_PAWL_LIFT = 7.0  # mm by which a released pawl's nose is swung out
_SHAFT_START = 1.0  # mm above the base's underside
_TAG = 2.0  # mm thick
_TAG_LETTERS = 4  # of a link's name
_UNDER_CRANK = 2.0  # mm between the pillars' ends and the crank


@dataclass(frozen=True, eq=False)
class Frame:
    kit: Kit
    stack: Stack

    @property
    def _bearing(self) -> Bearing:
        return self.stack.sizes.hardware.bearing

    @property
    def _thread(self) -> Thread:
        return self.stack.sizes.hardware.frame_thread

    @property
    def _pillars(self) -> list[complex]:
        return [polar(self.stack.pillar_radius, self.stack.pillar_angle(index)) for index in range(PILLARS)]

    @property
    def _top(self) -> float:
        """The height of the lid's upper face."""
        return self.stack.lid + self.stack.end_plate

    @property
    def _tag_height(self) -> float:
        return max(_TAG, round(self.kit.fits.wall + DEPTH + 0.05, 1))

    @property
    def _fastening(self) -> Fastening:
        """From a foot up through a pillar, the lid and a tag."""
        return Fastening.through(self._thread, self.kit.fits.foot_floor + self._top + self._tag_height)

    @property
    def _shaft_length(self) -> float:
        crank = self._top + self._tag_height + self._fastening.tail_room + _UNDER_CRANK
        return float(5 * np.ceil((crank + self.stack.sizes.crank - _SHAFT_START) / 5))

    def _end_plate(self, name: str, description: str) -> Part:
        """A cross with a bearing's seat, open on the inner side."""
        fits, top, pillars = self.kit.fits, self.stack.end_plate, self._pillars
        width = fits.sliding(self._thread.washer().outside) + 2 * fits.wall + 2
        added: list[Feature] = [cylinder(self._bearing.outside + 2 * fits.wall + 2 * self._thread.diameter, 0, top)]
        for at in pillars[: PILLARS // 2]:
            holes = fits.screw_hole(self._thread, at), fits.screw_hole(self._thread, -at)
            added.append(Prism(bar(-at, at, width), 0, top, holes))
        return self.kit.part(
            name, description, STRUCTURE, added, [fits.seat(self._bearing, top - self._bearing.width, top)]
        )

    def _tag(self, index: int, links: list[str]) -> Part:
        """It lies under a pillar's nut, and names the links whose pawls are on that pillar, the lowest first."""
        fits, washer, height = self.kit.fits, self._thread.washer().outside, self._tag_height
        if not links:
            return self.kit.ring(fits.sliding(self._thread.diameter), washer + 2 * fits.wall, height)
        text = " ".join(link[:_TAG_LETTERS].replace("_", "-") for link in links)
        size, start = label_size(text, fits), washer / 2 + 2 * fits.wall
        width = max(washer, size.imag) + 2 * fits.wall
        plate = Prism(bar(0, start + size.real, width), 0, height, (fits.screw_hole(self._thread),))
        letters = engraved(text, fits, start + size.real / 2, height)
        return self.kit.part(
            f"tag_{index + 1}", f"Names the pawl of link {' and '.join(links)}", SMALL, [plate], letters
        )

    def _pawl(self) -> Part:
        """Its pivot is at the origin, as if its pillar stood on +X."""
        stack, fits = self.stack, self.kit.fits
        elbow, nose = (
            polar(radius, stack.pawl_lead) - stack.pillar_radius for radius in (stack.pillar_radius, stack.nose_radius)
        )
        added = [
            Prism(belt([(0, stack.sizes.tube / 2), (elbow, PAWL_ELBOW)]), 0, self.stack.sizes.pawl),
            Prism(bar(elbow, nose, stack.sizes.peg), 0, self.stack.sizes.pawl),
        ]
        pivot = cylinder(fits.sliding(self._thread.diameter), -OVERCUT, added[0].top + OVERCUT)
        return self.kit.part("pawl", "Brake: its nose holds a drum by a notch", GEAR, added, [pivot])

    def _collar(self, z: float, shaft: str) -> None:
        bore, outside, width = self.stack.sizes.hardware.collar
        section = ((bore / 2, 0), (outside / 2, 0), (outside / 2, width), (bore / 2, width))
        description = f"{bore:g} mm shaft collar with set screw, DIN 705 A, {bore:g} × {outside:g} × {width:g}"
        collar = Part(f"collar_{bore:g}", Shape((Turned(section),)), description, STEEL, "#7d838c", "bought")
        self.kit.thread(self.kit.place(collar, body(self.stack.layout.shaft), 0, z, 1), shaft)

    def begin(self) -> list[str]:
        """The base with its bolts and the shaft standing in it, on the bench "train". Returns those, the shaft last."""
        kit, stack, fastening, link = self.kit, self.stack, self._fastening, body(self.stack.layout.shaft)
        text = (
            f"Press a bearing into the base. Push {fastening.words} up through each foot and the base. Tighten a "
            f"collar {stack.end_plate - _SHAFT_START:g} mm from the shaft's end, and stand that end in the bearing."
        )
        if stack.thrust_washer:
            text += " Drop a large washer on the collar."
        kit.step("train", "Stand the shaft in the base", text)
        base, foot = self._end_plate("base", "Holds the lower bearing and the pillars"), kit.foot("foot", fastening)
        kit.place(base, FRAME, 0, 0, 1)
        kit.bearing(self._bearing, link, FRAME, 0, stack.end_plate - self._bearing.width, 1, base)
        placed = []
        for at in self._pillars:
            kit.place(foot, FRAME, at, 0, -1, flipped=True)
            placed.append(kit.insert(fastening, FRAME, at, -kit.fits.foot_floor, -1))
        length, diameter, flat = self._shaft_length, stack.sizes.shaft, stack.sizes.hardware.flat
        description = (
            f"{diameter:g} mm steel D-shaft, {diameter - flat:g} mm across its full-length flat, cut to {length:g} mm"
        )
        rod = Shape((Prism(d_section(diameter - 0.02, flat), 0, length),))
        part = Part(f"shaft_{diameter:g}x{length:g}", rod, description, STEEL, "#9aa0a8", "bought")
        shaft = kit.place(part, link, 0, _SHAFT_START, 1)
        self._collar(stack.end_plate, shaft)
        if washer := stack.thrust_washer:
            kit.steel_washer(washer, link, 0, stack.lower_collar.top - washer.thickness, 1)
        return [*placed, shaft]

    def finish(self, begun: list[str], braked: list[str], held: Collection[str], how_to_run: str) -> None:
        """A pawl for each `braked` link, engaged if it is `held`; the lid; and the crank. `begun` is from `begin`."""
        kit, stack, (*bolts, shaft), link = self.kit, self.stack, begun, body(self.stack.layout.shaft)
        braked = sorted(braked, key=stack.drum_span)
        text = "Stack on the four bolts, going round counter-clockwise, from the bottom:"
        for index in range(PILLARS):
            links = braked[index::PILLARS]
            *lower, last = (f"the {height:g} mm spacer" for height in self._tubes(links))
            pawls = "".join(f"{tube}, a pawl for link {link}, " for tube, link in zip(lower, links, strict=True))
            text += f" ({index + 1}) {pawls}{last}."
        kit.step("train", "Raise the pillars", text)
        for index in range(PILLARS):
            self._pillar(index, braked[index::PILLARS], held)

        collar = "a large washer and the second collar" if stack.thrust_washer else "the second collar"
        text = (
            f"Drop {collar} on the shaft. Press a bearing into the lid and fit it. Give each pillar the tag "
            "that names its pawl, or else a spacer, then a washer and a nut. Lift the collar against the bearing and "
            "tighten it, which leaves the rows their end play."
        )
        kit.step("train", "Close the frame", text)
        if stack.thrust_washer:
            kit.steel_washer(stack.thrust_washer, link, 0, stack.upper_collar.bottom, 1)
        self._collar(stack.lid - stack.sizes.hardware.collar.width, shaft)
        lid = self._end_plate("lid", "Holds the upper bearing")
        kit.bearing(self._bearing, link, FRAME, 0, stack.lid, 1, lid)
        kit.place(lid, FRAME, 0, self._top, 1, flipped=True)
        for index, (at, bolt) in enumerate(zip(self._pillars, bolts, strict=True)):
            tag = self._tag(index, braked[index::PILLARS])
            kit.place(tag, FRAME, at, self._top, 1, stack.pillar_angle(index) + np.pi / 2)
            kit.tighten(self._fastening, bolt, FRAME, at, -kit.fits.foot_floor, -1)

        text = (
            f"{HOW_TO_FIT} To set a brake, slacken its pillar's nut, swing the pawl into a notch or well clear, "
            f"and tighten again. {how_to_run}"
        )
        kit.step("train", "Fit the crank and choose a mode", text)
        bore = d_section(kit.fits.snug(stack.sizes.shaft), stack.sizes.hardware.flat)
        fit_crank(kit, bore, link, 0, _SHAFT_START + self._shaft_length, shaft, stack.sizes.crank)

    def _tubes(self, links: list[str]) -> list[float]:
        """The heights of a pillar's tubes, which put a pawl level with each link's drum."""
        pawls = [round((sum(self.stack.drum_span(link)) - self.stack.sizes.pawl) / 2, 2) for link in links]
        faces = [self.stack.end_plate, *(face for z in pawls for face in (z, z + self.stack.sizes.pawl))]
        return [round(height, 2) for height in np.diff([*faces, self.stack.lid])[::2].tolist()]

    def _pillar(self, index: int, links: list[str], held: Collection[str]) -> None:
        kit, stack, at = self.kit, self.stack, self._pillars[index]
        bore, z = kit.fits.sliding(self._thread.diameter), stack.end_plate
        release = _PAWL_LIFT / (stack.pillar_radius * np.sin(stack.pawl_lead))
        for height, link in zip(self._tubes(links), [*links, None], strict=True):
            kit.place(kit.ring(bore, stack.sizes.tube, height), FRAME, at, z, 1)
            if link is not None:
                angle = stack.pillar_angle(index) - (0 if link in held else release)
                kit.place(self._pawl(), FRAME, at, z + height, 1, angle)
            z += height + self.stack.sizes.pawl
