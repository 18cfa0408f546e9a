"""The cam on a stand, under a slider that carries the roller."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from kshd_cad.cams.curvature import ANGLES, PolarCurve
from kshd_cad.cams.mechanism import mechanism_of
from kshd_cad.geometry.outlines import bar, belt
from kshd_cad.geometry.plane import Outline
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.kinds.cam.design import Curve
from kshd_cad.making import bought
from kshd_cad.making.allowances import OVERCUT
from kshd_cad.making.bores import Bore
from kshd_cad.making.kit import GEAR, MATE, MOVER, Kit
from kshd_cad.making.process import Process
from kshd_cad.making.stand import AIR, Axle, Stand
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.part import Part

_SLOT_OVERRUN = 0.5  # mm by which the slider could run on past each end of its stroke
_PIN_MARGIN = 0.05  # mm between the pin and the end of a slot, so that they do not meet in a line
_HOOK = 5.0  # mm across the peg that the rubber band pulls on
_HOOK_LIP, _LIP_SLOPE = 1.5, 0.6  # mm over which that peg widens at its end, and by how much in radius for each
_BAND_SIZES = 5.0  # mm between the flat lengths that are sold
_LEAST_STRETCH, _MORE_STRETCH = 1.2, 2.0  # of the band's length: where it is slackest, and the most that the lift adds


class Tread(NamedTuple):
    """The sizes in mm of what runs on the cam."""

    relief: float  # by which its ends are turned down, in radius, to clear the axle's journals
    pin: float  # the diameter of the follower's pin
    has_roller: bool  # if there is no room for one, the pin itself runs on the cam


class Parts(NamedTuple):
    """The stand as it is sized, and the follower's parts."""

    stand: Stand
    slider: Part
    roller: Part | None
    thickness: float  # of the slider's plate, in mm
    band: float  # the rubber band's flat length in mm

    @property
    def moving_mass(self) -> float:
        """In kilograms."""
        return (self.slider.mass + (self.roller.mass if self.roller else 0)) / 1000


def radius_for_stand(process: Process, bore: Bore) -> float:
    """The least radius in mm of a cam with this bore whose plain roller clears the axle's journals."""
    return process.sliding(2 * (bore.push_fit(process).radii()[1] + process.wall)) / 2


def tread_of(process: Process, curve: Curve, path: PolarCurve, bore: Bore) -> Tread | None:
    """The tread of a follower that clears the axle in this bore, if one can."""
    roller = curve.roller_radius
    overlap = radius_for_stand(process, bore) - (path.state(ANGLES)[0].min() - roller)
    relief = overlap + _PIN_MARGIN if overlap > 0 else 0.0
    if 2 * relief >= min(curve.width, roller):
        return None
    pin = min(roller, 2 * (roller - relief - process.wall) - process.sliding(0))
    return Tread(relief, pin, True) if pin >= 2 * process.wall else Tread(relief, 2 * (roller - relief), False)


def cam_part(kit: Kit, outline: Outline, width: float, bore: Bore | None) -> Part:
    body = kit.teeth(outline, width, *([bore.outline] if bore else []))
    return kit.part("cam", "Cam; t = 0 lies on +X", GEAR, [body], profile=body.boundaries)


def make_parts(kit: Kit, curve: Curve, path: PolarCurve, axle: Axle, tread: Tread) -> Parts:
    """Size the stand round the cam on this axle, and give the kit the slider and the roller."""
    process, width, (relief, pin, has_roller) = kit.process, curve.width, tread
    radii, play = path.state(ANGLES)[0], process.thrust_play
    lowest, highest = radii.min(), radii.max()
    thickness = max(3 * process.wall, 0.4 * width)
    headroom = width + 2 * play + thickness - AIR
    # The pillars' size follows from the stand's span, which the slider widens. So try the narrowest stand first.
    stand = Stand(kit, [axle], -highest, highest + curve.roller_radius + 1, headroom=headroom)
    for _ in range(2):
        slots = process.sliding(axle.journal(process)), process.sliding(stand.pillar)
        slider_width = max(slots) + 4 * process.wall
        stand = replace(stand, left=min(-highest, lowest - highest - _SLOT_OVERRUN - slider_width / 2))
    pillar = stand.pillars[1].real

    # The slider's origin is the roller's axis, and its slots ride on the axle's sleeve and on a pillar.
    # It goes in flipped, so its X runs the other way.
    overrun = np.clip(lowest - (pin + slots[0]) / 2 - _PIN_MARGIN, 0, _SLOT_OVERRUN)  # but not under the pin
    guides = [
        bar(lowest - overrun - at, highest + _SLOT_OVERRUN - at, slot)
        for at, slot in zip((0, pillar), slots, strict=True)
    ]
    # The band runs from that pillar to a hook beyond it. There it has the cam's whole width, and touches no mover.
    hook = max(_HOOK, 2 * process.wall)
    past_slot = overrun + (slots[1] + hook) / 2 + _HOOK_LIP + process.wall
    band, span = _band(stand.pillar + hook, max(past_slot, slider_width / 2), highest - lowest)
    tail, ends = lowest - pillar - span, (lowest - pillar, highest + _SLOT_OVERRUN)
    near, far = ((at, slider_width / 2) for at in ends)
    plate = Prism(belt([(tail, hook / 2 + process.wall), near, far, near]), 0, thickness, tuple(guides))
    lip, end = min(_HOOK_LIP, width / 3), thickness + width
    post = turned((hook, thickness), (hook, end - lip), (hook + 2 * _LIP_SLOPE * lip, end), center=tail)
    below = AIR - play  # so far the roller reaches under the cam, where the base holds it up
    reach = thickness + width + (below if has_roller else AIR)  # a pin without one reaches as far
    peg = cylinder(pin, thickness, reach) if has_roller else _round(curve, relief, thickness, thickness + play, reach)
    slider = kit.part("follower", "Slider with the roller's pin and the band's hook", MOVER, [plate, peg, post])
    if not has_roller:
        return Parts(stand, slider, None, thickness, band)
    description = "Roller; its bore is a plain bush" + (", and its longer narrow end goes down" if relief else "")
    bush = cylinder(process.sliding(pin), -OVERCUT, below + width + OVERCUT)
    roller = kit.part("roller", description, MATE, [_round(curve, relief, 0, below, below + width)], [bush])
    return Parts(stand, slider, roller, thickness, band)


def assemble(curve: Curve, path: PolarCurve, parts: Parts) -> Assembly:
    """Put the parts together, step by step."""
    stand, kit, (axle,) = parts.stand, parts.stand.kit, parts.stand.axles
    start, play = float(path.state(np.zeros(1))[0][0]), kit.process.thrust_play
    begun = stand.begin()
    text = "Lower the cam to the axle's shoulder, and slide the sleeve down on it."
    if axle.bore.shape == "round":
        text += " A round bore needs a drop of glue."
    kit.step("stand", "Fit the cam", text)
    kit.place(axle.part, "cam", 0, 0, 1)
    stand.add_sleeves()

    text = (
        "Drop the rubber band over the pillar that the picture shows under the follower. Lower the follower, pin down, "
        "with its slots over the sleeve and that pillar, and stretch the band over the hook at the follower's end."
    )
    if parts.roller:
        text = "Grease the follower's pin and put the roller on it. " + text
    kit.step("stand", "Fit the follower", text)
    kit.place(parts.slider, "slider", start, curve.width + play + parts.thickness, 1, flipped=True)
    if parts.roller:
        kit.place(parts.roller, "roller", start, play - AIR, 1)
        kit.together()
    kit.supply(bought.rubber_band(parts.band))
    stand.close(begun)
    return kit.assembly(mechanism_of(path, curve.roller_radius if parts.roller else None))


def _band(diameters: float, least_span: float, lift: float) -> tuple[float, float]:
    """The rubber band's flat length, and the span between the axes of its pillar and its hook where it is slackest.

    `diameters` is the sum of theirs. All are in mm.
    """
    wrapped = np.pi / 4 * diameters
    length = _BAND_SIZES * np.ceil(max((least_span + wrapped) / _LEAST_STRETCH, lift / _MORE_STRETCH) / _BAND_SIZES)
    return length, _LEAST_STRETCH * length - wrapped


def _round(curve: Curve, relief: float, bottom: float, face: float, top: float) -> Feature:
    """The round that runs on the cam, between two heights. The cam's width begins at the height `face`.

    Past both faces of the cam its radius is less by `relief`. All are in mm.
    """
    diameter, back = 2 * curve.roller_radius, face + curve.width
    if not relief:
        return cylinder(diameter, bottom, top)
    end = diameter - 2 * relief
    steps = [(end, bottom), (end, face), (diameter, face + relief), (diameter, back - relief), (end, back)]
    if top > back:
        steps.append((end, top))
    return turned(*steps)
