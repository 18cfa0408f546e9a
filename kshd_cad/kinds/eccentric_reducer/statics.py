"""The reducer under its output torque: the forces, the input's torque and the contact stresses."""

from __future__ import annotations

import numpy as np

from kshd_cad._errors import DesignError
from kshd_cad.gears.eccentric.forces import Guides, Statics, balance
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.eccentric_reducer.design import Loads
from kshd_cad.kinds.eccentric_reducer.sizes import Sizes
from kshd_cad.mechanics.hertz import line_contact_stress
from kshd_cad.mechanics.materials import STEEL, Material

CRANKS = np.radians(np.arange(0, 360, 0.25))
_CRANKS_PER_PITCH = 128  # in one pitch, since the even steps leave many teeth only a few each
_QUICK_STRIDE = 47  # a prime, so that the few angles fall at different places in a pitch
_INSTANT = 1e-9  # rad: just before or after a contact begins or ends
_BEARING_FRICTION = 0.0015  # of a ball bearing, at its bore
_IDLE_DRAG = 160e-7 * 2  # N·mm per mm³ of mean diameter: Palmgren's torque at low speed, with f0 = 2 assumed


def guides_of(sizes: Sizes, load: Loads) -> Guides:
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


def _idle_drag(sizes: Sizes) -> float:
    """The N·mm that the bearings of the extra eccentrics take without load. Rollers spin too slowly to count."""
    if sizes.has_rollers:
        return 0.0
    return sizes.guide_count * _IDLE_DRAG * ((sizes.guide_bearing.bore + sizes.guide_bearing.outside) / 2) ** 3


def statics_of(sizes: Sizes, load: Loads) -> Statics:
    """The forces at each of `CRANKS`, followed by those at the angles between where a force may peak."""
    return _statics(sizes, load, np.concatenate([CRANKS, _critical_cranks(sizes)]))


def quick_statics(sizes: Sizes, load: Loads) -> Statics:
    """The forces at a few crank angles, which is enough to rule out most sizes that are too weak."""
    return _statics(sizes, load, CRANKS[::_QUICK_STRIDE])


def _statics(sizes: Sizes, load: Loads, cranks: Array) -> Statics:
    statics = balance(sizes.teeth.flank, guides_of(sizes, load), 1000 * load.output_torque, load.tooth_friction, cranks)
    if statics.tooth_forces.min() < 0:
        raise DesignError("loads.tooth_friction", "with this much friction the teeth wedge")
    return statics


def _critical_cranks(sizes: Sizes) -> Array:
    """The crank angles on both sides of every jump or kink in the forces, and one pitch in fine steps.

    The forces jump as a tooth enters or leaves contact, and have a kink as a guide does. In between they are smooth.
    """
    flank = sizes.teeth.flank
    pitch = 2 * np.pi / flank.gearing.satellite_teeth
    each_tooth = pitch * np.arange(flank.gearing.satellite_teeth)
    ends = np.pi - np.array([flank.first, flank.last])
    jumps = (each_tooth[:, None, None] + ends[:, None] + [-_INSTANT, _INSTANT]).ravel()
    kinks = sizes.guide_phase + np.pi * np.arange(2 * sizes.guide_count) / sizes.guide_count
    return np.concatenate([jumps, kinks, np.linspace(0, pitch, _CRANKS_PER_PITCH, endpoint=False)])


def contact_stresses(sizes: Sizes, statics: Statics, material: Material) -> dict[str, float]:
    """The peak pressure in MPa on a "tooth" and in a "guide" hole or bush, if the gears are of this material."""
    teeth = line_contact_stress(
        statics.tooth_forces / sizes.bearing_width, statics.tooth_curvatures, material, material
    )
    if sizes.has_rollers:
        curvature, width = 2 / sizes.guide_bearing.outside - 2 / sizes.guide_hole, sizes.guide_bearing.width
    else:
        curvature, width = 2 / sizes.thread.diameter - 2 / sizes.bush, sizes.face_width
    guides = line_contact_stress(statics.guide_forces.max() / width, curvature, STEEL, material)
    return {"tooth": float(teeth.max()), "guide": float(guides)}


def input_torques(sizes: Sizes, statics: Statics) -> Array:
    """In N·m. The eccentric's load passes through its own bearing, and then through the input shaft's."""
    bores = sizes.eccentric.bearing.bore + sizes.shafts.input.bearing.bore
    return (statics.input_torque + _idle_drag(sizes) + _BEARING_FRICTION * statics.crank_force * bores / 2) / 1000
