"""Rates every part of the reducer that its output torque passes through. docs/reducer-models.md gives the method."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

from kshd_cad.gears.eccentric.forces import Statics
from kshd_cad.gears.stress_estimate import NOTCH_FACTOR
from kshd_cad.kinds.eccentric_reducer import flange
from kshd_cad.kinds.eccentric_reducer.design import Loads
from kshd_cad.kinds.eccentric_reducer.key import key_torque
from kshd_cad.kinds.eccentric_reducer.sizes import Sizes
from kshd_cad.kinds.eccentric_reducer.stack import FLOOR, Stack
from kshd_cad.kinds.eccentric_reducer.statics import contact_stresses, input_torques
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.materials import MATERIALS, STEEL, Material
from kshd_cad.mechanics.sections import post_stress, round_stress


@dataclass(frozen=True, eq=False)
class Rating:
    """A flank that yields passes its load on, so contacts share it. What would break is rated as if it bore it all."""

    sizes: Sizes
    stack: Stack
    load: Loads
    statics: Statics

    @property
    def material(self) -> Material:
        return MATERIALS[self.sizes.fits.settings.material]

    @property
    def _upright(self) -> float:
        """The limit in MPa of a shaft or a pillar, which breaks between its layers if it is printed."""
        return self.material.strength * (1 if self.sizes.fits.is_machined else self.material.across_layers)

    def places(self, share: float = 1.0) -> list[Place]:
        """The places under `share` times the output torque."""
        contacts, limit = contact_stresses(self.sizes, self.statics, self.material), self.material.flank_limit
        linear = (*self._roots(), *self._guides(), *self._input(), *self._output())
        return [
            Place("the teeth's flanks", math.sqrt(share) * contacts["tooth"], limit),
            Place("the guides' contacts", math.sqrt(share) * contacts["guide"], limit),
            *(place._replace(load=share * float(place.load)) for place in linear),
        ]

    @property
    def is_sound(self) -> bool:
        return all(place.safety_factor >= (self.load.safety_factor or 1) for place in self.places())

    @property
    def has_sound_output(self) -> bool:
        """Whether the output's socket bears the torque. The flange fixes its size, so larger gears cannot help."""
        return self._socket().safety_factor >= (self.load.safety_factor or 1)

    def _socket(self) -> Place:
        """Half of each of the six flats bears, and yields all over before it strips."""
        pressure = 4000 * self.load.output_torque / (flange.HEX.across_flats**2 * flange.HEX.length)
        return Place("the output's socket", pressure, self.material.strength)

    def _roots(self) -> Iterator[Place]:
        """One tooth bears the whole torque on its tip."""
        teeth = self.sizes.teeth
        force = 1000 * self.load.output_torque / teeth.wheel_root / self.sizes.bearing_width
        for gear, bending in zip(("wheel", "satellite"), teeth.bending, strict=True):
            yield Place(f"the {gear}'s tooth roots", NOTCH_FACTOR * force * bending, self.material.root_limit())

    def _guides(self) -> Iterator[Place]:
        """A pin stands in its pillar and is propped by the cover, once it has crossed the gap in the cover's hole."""
        sizes, stack, pin = self.sizes, self.stack, self.sizes.thread.diameter
        force = max(self.statics.guide_forces.max(), self.statics.satellite_torque.max() / sizes.guide_radius)
        yield Place("the guides' bearings", force, sizes.guide_bearing.static_rating, "N")
        bending = force * (stack.pin_top - stack.pin_seat) / 4
        yield Place("the guides' pins", round_stress(pin, bending=bending, shear=force), STEEL.strength)
        yield Place("the pins' holes", force / (pin * (stack.pin_top - stack.cover)), self.material.strength)
        length, over = stack.cover - FLOOR, stack.cover - (stack.guide_bearing + stack.guide_bearing_top) / 2
        propped = (length - over) * over * (length + over) / (2 * length**2)  # the moment at the foot, over the force
        stress = post_stress(2 * sizes.pillar_radius, force, propped, not sizes.fits.is_machined)
        # A cantilever that is deflected by the gap has this stress, which uses up some of its limit.
        taken = 3 * self.material.modulus * (sizes.fits.snug(pin) - pin) / 2 * sizes.pillar_radius / length**2
        free = post_stress(2 * sizes.pillar_radius, force, length - over, not sizes.fits.is_machined)
        limit = max(self._upright - taken, self._upright * stress / free)
        yield Place("the guides' pillars", stress, limit)

    def _input(self) -> Iterator[Place]:
        """The input shaft lies in two bearings, and is rated without the motor's shaft inside it."""
        sizes, stack, shaft, force = self.sizes, self.stack, self.sizes.shafts.input, self.statics.crank_force.max()
        yield Place("the eccentric's bearing", force, sizes.eccentric.bearing.static_rating, "N")
        yield Place("the input shaft's bearings", force, shaft.bearing.static_rating, "N")
        middle = (stack.web + stack.eccentric_top) / 2
        below, above = middle - stack.boss_top, stack.gears - middle
        bending = force * below * above / (below + above)
        stress = round_stress(shaft.diameter - shaft.flat_depth, shaft.thread.diameter, bending=bending)
        yield Place("the input shaft", stress, self._upright)
        torque = input_torques(sizes, self.statics).max()
        yield Place("the eccentric's keyway", torque, key_torque(stack.counterweight, self.material), "N·m")

    def _output(self) -> Iterator[Place]:
        """The wheel overhangs its bearings. The corners of the socket bound the tube of its shaft."""
        sizes, stack, shaft = self.sizes, self.stack, self.sizes.shafts.output
        torque = 1000 * self.load.output_torque
        force = self.statics.tooth_forces.sum(axis=1).max()
        (lower, upper), overhang = stack.output_bearings, stack.cover - (stack.gears + stack.gears_top) / 2
        reaction = force * (1 + (overhang + shaft.bearing.width / 2) / (upper - lower))
        yield Place("the output's bearings", reaction, shaft.bearing.static_rating, "N")
        corners = sizes.fits.snug(flange.HEX.across_flats) * 2 / math.sqrt(3)
        stress = round_stress(shaft.diameter, corners, bending=force * overhang, torque=torque)
        yield Place("the output shaft", stress, self._upright)
        yield self._socket()
        # A screw clamps each pillar at both ends, and holds its layers together.
        force, lever = torque / abs(flange.HOLES[0] - flange.HOLES[1]), (stack.mount - stack.bracket_top) / 2
        stress = post_stress(sizes.shafts.bracket_pillar, force, lever, not sizes.fits.is_machined)
        yield Place("the flange's pillars", stress, self.material.strength)
