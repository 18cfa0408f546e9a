"""The reducer under its output torque: the forces, and the rating of every part that they pass through.

docs/reducer-models.md gives the method.
"""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.gears.eccentric.forces import Guides, balance
from kshd_cad.gears.stress_estimate import NOTCH_FACTOR
from kshd_cad.geometry.plane import TURN, Array
from kshd_cad.kinds.eccentric_reducer.counterweight import stack_up
from kshd_cad.kinds.eccentric_reducer.design import Loads
from kshd_cad.kinds.eccentric_reducer.sizes import FLANGE_HOLES, HEX, KEY, KEY_LENGTH, Sizes
from kshd_cad.kinds.eccentric_reducer.stack import FLOOR, THINNEST_WEIGHT, Stack
from kshd_cad.making.standards import NEMA_17
from kshd_cad.mechanics.hertz import line_contact_stress
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.materials import GENERIC_MATERIALS, STEEL, YIELD_PRESSURE, Material
from kshd_cad.mechanics.sections import Section, hexagon_pressure

CRANKS = np.radians(np.arange(0, 360, 0.25))
_CRANKS_PER_PITCH = 128  # in one pitch, since the even steps leave many teeth only a few each
_QUICK_STRIDE = 47  # a prime, so that the few angles fall at different places in a pitch
_INSTANT = 1e-9  # rad: just before or after a contact begins or ends
_BEARING_FRICTION = 0.0015  # of a ball bearing, at its bore
_IDLE_DRAG = 160e-7 * 2  # N·mm per mm³ of mean diameter: Palmgren's torque at low speed, with f0 = 2 assumed


def _guides_of(sizes: Sizes, load: Loads) -> Guides:
    """An extra eccentric is a link whose force leans by the friction circles of its bush and its bearing.

    Where those and the bush's play are as large as the throw, no force on the journal turns it.
    """
    count, radius, phase = sizes.guide_count, sizes.guide_radius, sizes.guide_phase
    if sizes.has_rollers:
        return Guides(count, radius, sizes.guide_hole / 2, load.guide_friction, phase=phase)
    circles = (load.bush_friction * sizes.bush + _BEARING_FRICTION * sizes.guide_bearing.bore) / 2
    if sizes.throw <= (least := circles + sizes.guide_slack / 2):
        reason = (
            f"extra eccentrics with a throw of {sizes.throw:g} mm would lock on their pins: with loads.bush_friction "
            f"and the play of their bushes they need more than {least:.2f} mm"
        )
        raise DesignError("reducer.guides", reason)
    return Guides(count, radius, 0.0, circles / np.sqrt(sizes.throw**2 - circles**2), pulls=True, phase=phase)


def _critical_cranks(sizes: Sizes) -> Array:
    """The crank angles on both sides of every jump or kink in the forces, and one pitch in fine steps.

    The forces jump as a tooth enters or leaves contact, and have a kink as a guide does. In between they are smooth.
    """
    flank, count = sizes.teeth.flank, sizes.teeth.gearing.satellite_teeth
    ends = np.pi - np.array([flank.first, flank.last])
    jumps = (TURN / count * np.arange(count)[:, None, None] + ends[:, None] + [-_INSTANT, _INSTANT]).ravel()
    kinks = sizes.guide_phase + np.pi * np.arange(2 * sizes.guide_count) / sizes.guide_count
    return np.concatenate([jumps, kinks, np.linspace(0, TURN / count, _CRANKS_PER_PITCH, endpoint=False)])


class Rating:
    """A flank that yields passes its load on, so contacts share it. What would break is rated as if it bore it all.

    The forces are those at each of `CRANKS`, followed by those at the angles between where a force may peak. One that
    `is_quick` has only a few angles and the thinnest counterweight. It flatters, but rules out most sizes that are too
    weak. Raises `DesignError` if friction locks the reducer.
    """

    def __init__(self, sizes: Sizes, load: Loads, is_quick: bool = False) -> None:
        self.sizes, self.load, self.is_quick = sizes, load, is_quick
        self.material = sizes.process.material
        self.upright_strength = sizes.process.upright_strength(self.material)  # of a shaft or a pillar
        self.generic = GENERIC_MATERIALS[sizes.process.settings.material]  # which allows nothing for printing
        self.guides = _guides_of(sizes, load)
        cranks = CRANKS[::_QUICK_STRIDE] if is_quick else np.concatenate([CRANKS, _critical_cranks(sizes)])
        self.statics = balance(sizes.teeth.flank, self.guides, 1000 * load.output_torque, load.tooth_friction, cranks)
        if self.statics.tooth_forces.min() < 0:
            raise DesignError("loads.tooth_friction", "with this much friction the teeth wedge")

    @cached_property
    def stack(self) -> Stack:
        return Stack(self.sizes, THINNEST_WEIGHT) if self.is_quick else stack_up(self.sizes)[0]

    @property
    def input_torques(self) -> Array:
        """In N·m. The eccentric's load passes through its own bearing, and then through the input shaft's."""
        sizes, guide = self.sizes, self.sizes.guide_bearing
        bores = sizes.eccentric.bearing.bore + sizes.shafts.input.bearing.bore
        drag = _BEARING_FRICTION * self.statics.crank_force * bores / 2
        if not sizes.has_rollers:  # which spin too slowly to count
            drag += sizes.guide_count * _IDLE_DRAG * ((guide.bore + guide.outside) / 2) ** 3
        return (self.statics.input_torque + drag) / 1000

    def contact_stresses(self, material: Material) -> dict[str, float]:
        """The peak pressure in MPa on a "tooth" and in a "guide" hole or bush, if the gears are of this material."""
        sizes, statics = self.sizes, self.statics
        line_loads = statics.tooth_forces / sizes.contact_width
        teeth = line_contact_stress(line_loads, statics.tooth_curvatures, material, material)
        if sizes.has_rollers:
            curvature, width = 2 / sizes.guide_bearing.outside - 2 / sizes.guide_hole, sizes.guide_bearing.width
        else:
            curvature, width = 2 / sizes.pin - 2 / sizes.bush, sizes.face_width
        guides = line_contact_stress(statics.guide_forces.max() / width, curvature, STEEL, material)
        return {"tooth": float(teeth.max()), "guide": float(guides)}

    def yield_torque(self, stress: float) -> float:
        """The output torque in N·m at which a contact with this Hertz stress in the generic material yields."""
        return self.load.output_torque * (YIELD_PRESSURE * self.generic.strength / stress) ** 2

    def places(self, share: float = 1.0) -> list[Place]:
        """The places under `share` times the output torque."""
        contacts, limit = self.contact_stresses(self.material), self.material.flank_limit
        linear = (*self._roots(), *self._guides(), *self._input(), *self._output())
        return [
            Place("the teeth's flanks", math.sqrt(share) * contacts["tooth"], limit),
            Place("the guides' contacts", math.sqrt(share) * contacts["guide"], limit),
            *(place._replace(load=share * float(place.load)) for place in linear),
        ]

    def is_sound(self) -> bool:
        """Whether every place has the wanted safety factor."""
        return all(place.safety_factor >= (self.load.safety_factor or 1) for place in self.places())

    def has_sound_contacts(self) -> bool:
        """Whether the generic material's contacts hold. Such a reducer is still made, and fails its safety factor."""
        return max(self.contact_stresses(self.generic).values()) <= YIELD_PRESSURE * self.generic.strength

    @property
    def socket(self) -> Place:
        pressure = hexagon_pressure(1000 * self.load.output_torque, HEX.across_flats, HEX.length)
        return Place("the output's socket", pressure, self.material.strength)

    def _roots(self) -> Iterator[Place]:
        """One tooth bears the whole torque on its tip."""
        teeth = self.sizes.teeth
        force = 1000 * self.load.output_torque / teeth.wheel_root / self.sizes.contact_width
        for gear, bending in zip(("wheel", "satellite"), teeth.bending, strict=True):
            yield Place(f"the {gear}'s tooth roots", NOTCH_FACTOR * force * bending, self.material.root_limit())

    def _guides(self) -> Iterator[Place]:
        """A pin stands in its pillar and is propped by the cover, once it has crossed the gap in the cover's hole."""
        sizes, stack, pin = self.sizes, self.stack, self.sizes.pin
        force = max(self.statics.guide_forces.max(), self.statics.satellite_torque.max() / sizes.guide_radius)
        yield Place("the guides' bearings", force, sizes.guide_bearing.static_rating, "N")
        bending = force * (stack.pin.top - stack.pin_seat) / 4
        yield Place("the guides' pins", Section.tube(pin).stress(bending=bending, shear=force), STEEL.strength)
        yield Place("the pins' holes", force / (pin * (stack.pin.top - stack.cover.bottom)), self.material.strength)
        length, over = stack.cover.bottom - FLOOR, stack.cover.bottom - stack.guide_bearing.middle
        propped = (length - over) * over * (length + over) / (2 * length**2)  # the moment at the foot, over the force
        pillar = sizes.process.post_section(2 * sizes.pillar_radius)
        stress, free = (pillar.stress(bending=force * lever, shear=force) for lever in (propped, length - over))
        # A cantilever that is deflected by the gap has this stress, which uses up some of its limit.
        taken = 3 * self.material.modulus * (sizes.process.snug(pin) - pin) / 2 * sizes.pillar_radius / length**2
        limit = max(self.upright_strength - taken, self.upright_strength * stress / free)
        yield Place("the guides' pillars", stress, limit)

    def _input(self) -> Iterator[Place]:
        """The input shaft lies in two bearings, and is rated without the motor's shaft inside it."""
        sizes, stack, shaft, force = self.sizes, self.stack, self.sizes.shafts.input, self.statics.crank_force.max()
        yield Place("the eccentric's bearing", force, sizes.eccentric.bearing.static_rating, "N")
        yield Place("the input shaft's bearings", force, shaft.bearing.static_rating, "N")
        below, above = stack.eccentric.middle - stack.input_bearing.top, stack.gears.bottom - stack.eccentric.middle
        bending = force * below * above / (below + above)
        stress = Section.d(shaft.diameter, shaft.flat_depth, shaft.thread.diameter).stress(bending=bending)
        yield Place("the input shaft", stress, self.upright_strength)
        # The edge of the motor's flat pushes the key outward, off its middle. Only the strip of the key's back that is
        # centred on that push is counted, over the length that lies on the flat. The keyway's sides would add to it.
        lever = math.sqrt(NEMA_17.flat_depth * (NEMA_17.shaft - NEMA_17.flat_depth))
        area = (KEY - 2 * lever) * min(NEMA_17.shaft_length - stack.counterweight.bottom, KEY_LENGTH)
        limit = self.material.strength * area * lever / 1000
        yield Place("the eccentric's keyway", self.input_torques.max(), limit, "N·m")

    def _output(self) -> Iterator[Place]:
        """The wheel overhangs its bearings. The corners of the socket bound the tube of its shaft."""
        sizes, stack, shaft = self.sizes, self.stack, self.sizes.shafts.output
        torque = 1000 * self.load.output_torque
        force = self.statics.tooth_forces.sum(axis=1).max()
        lower, upper = stack.output_bearings
        reaction = force * (upper.middle - stack.gears.middle) / (upper.middle - lower.middle)
        yield Place("the output's bearings", reaction, shaft.bearing.static_rating, "N")
        bending = force * (lower.bottom - stack.gears.middle)
        corners = sizes.process.snug(HEX.across_flats) * 2 / math.sqrt(3)
        stress = Section.tube(shaft.diameter, corners).stress(bending=bending, torque=torque)
        yield Place("the output shaft", stress, self.upright_strength)
        yield self.socket
        # A screw clamps each pillar at both ends, and holds its layers together.
        force, lever = torque / abs(FLANGE_HOLES[0] - FLANGE_HOLES[1]), (stack.mount - stack.flange.top) / 2
        stress = sizes.process.post_section(sizes.shafts.flange_pillar).stress(bending=force * lever, shear=force)
        yield Place("the flange's pillars", stress, self.material.strength)
