"""The cam on a stand, under a slider that carries the roller. The cam turns clockwise."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.integrate import cumulative_trapezoid

from kshd_cad.cams.curvature import PolarCurve
from kshd_cad.geometry.outlines import bar, belt
from kshd_cad.geometry.plane import TURN, Array, Outline
from kshd_cad.geometry.shape import Feature, Prism, cylinder, turned
from kshd_cad.kinds.cam.design import Curve
from kshd_cad.kinds.cam.path import ANGLES
from kshd_cad.making import bought
from kshd_cad.making.bores import Bore
from kshd_cad.making.joints import OVERCUT, Fits
from kshd_cad.making.kit import GEAR, MATE, MOVER, Kit
from kshd_cad.making.stand import AIR, Axle, Stand, end_play
from kshd_cad.mechanics.mechanism import FRAME, Contact, Mechanism, Pin, Slider
from kshd_cad.model.assembly import Assembly

_SLOT_OVERRUN = 0.5  # mm by which the slider could run on past each end of its stroke
_PIN_MARGIN = 0.05  # mm between the pin and the end of a slot, so that they do not meet in a line
_HOOK = 5.0  # mm across the peg that the rubber band pulls on
_HOOK_LIP, _LIP_SLOPE = 1.5, 0.6  # mm over which that peg widens at its end, and by how much in radius for each
_BAND_SIZES = 5.0  # mm between the flat lengths that are sold
_LEAST_STRETCH, _MORE_STRETCH = 1.2, 2.0  # of the band's length: where it is slackest, and the most that the lift adds
_CAM_ALONE = Mechanism((Pin(FRAME, "cam"),), input="cam", drive=-1.0)


def _mechanism(path: PolarCurve, roller: float | None) -> Mechanism:
    """The cam lifts the slider, and turns its roller if it has one. `roller` is that one's radius."""
    radii, pressure_angles = path.state(ANGLES)
    start, parts = complex(radii[0]), ("cam", "roller" if roller else "follower")
    joints = [*_CAM_ALONE.joints, Slider(FRAME, "slider", start)]
    contacts = [Contact("cam", "slider", lambda turns: path.state(-turns % TURN)[0] - radii[0], parts=parts)]
    if roller:
        # The roller turns by the cam's surface that passes it, less the cam's own turn under it.
        passed = cumulative_trapezoid(radii / np.cos(pressure_angles), ANGLES, initial=0) / roller - ANGLES

        def spin(turns: Array) -> Array:
            whole, within = np.divmod(-turns, TURN)
            return np.interp(within, ANGLES, passed) + whole * passed[-1]

        joints.append(Pin("slider", "roller", start))
        contacts.append(Contact("cam", "roller", spin))
    return replace(_CAM_ALONE, joints=tuple(joints), contacts=tuple(contacts))


def radius_for_stand(fits: Fits, bore: Bore) -> float:
    """The least radius in mm of a cam with this bore whose plain roller clears the axle's journals."""
    return fits.sliding(2 * (bore.push_fit(fits).radii()[1] + fits.wall)) / 2


def _relief(fits: Fits, curve: Curve, bore: Bore, lowest: float) -> float:
    """How far the roller's ends are turned down to clear the journals, if its centre comes as near as `lowest`."""
    overlap = radius_for_stand(fits, bore) - (lowest - curve.roller_radius)
    return overlap + _PIN_MARGIN if overlap > 0 else 0.0


def _bushed_pin(fits: Fits, roller: float, relief: float) -> float:
    """The diameter of a pin inside the roller, or 0 if there is no room for one."""
    pin = min(roller, 2 * (roller - relief - fits.wall) - fits.sliding(0))
    return pin if pin >= 2 * fits.wall else 0.0


def pin_diameter(fits: Fits, curve: Curve, bore: Bore, lowest: float) -> float:
    """That of the follower's pin. If there is no room for a roller, the pin itself runs on the cam."""
    relief = _relief(fits, curve, bore, lowest)
    return _bushed_pin(fits, curve.roller_radius, relief) or 2 * (curve.roller_radius - relief)


def assemble(
    kit: Kit, curve: Curve, path: PolarCurve, outline: Outline, bore: Bore | None, has_stand: bool
) -> Assembly:
    """Only the cam, if it is to have no stand or its follower cannot clear the stand's axle."""
    fits, width, roller = kit.fits, curve.width, curve.roller_radius
    body = kit.teeth(outline, width, *([bore.outline] if bore else []))
    cam = kit.part("cam", "Cam; t = 0 lies on +X", GEAR, [body], profile=body.boundaries)
    radii = path.state(ANGLES)[0]
    start, lowest, highest = radii[0], radii.min(), radii.max()
    if not bore or not has_stand:
        return kit.loose({cam: 0}, _CAM_ALONE)
    relief = _relief(fits, curve, bore, lowest)
    if 2 * relief >= min(width, roller):
        return kit.loose({cam: 0}, _CAM_ALONE)
    pin, has_roller = pin_diameter(fits, curve, bore, lowest), bool(_bushed_pin(fits, roller, relief))
    axle, play = Axle(cam, bore, 0j), end_play(fits)
    thickness = max(3 * fits.wall, 0.4 * width)
    headroom = width + 2 * play + thickness - AIR
    # The pillars' size follows from the stand's span, which the slider widens. So try the narrowest stand first.
    stand = Stand(kit, [axle], -highest, highest + roller + 1, headroom=headroom)
    for _ in range(2):
        slots = fits.sliding(axle.journal(fits)), fits.sliding(stand.pillar)
        slider_width = max(slots) + 4 * fits.wall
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
    hook = max(_HOOK, 2 * fits.wall)
    past_slot = overrun + (slots[1] + hook) / 2 + _HOOK_LIP + fits.wall
    band, span = _band(stand.pillar + hook, max(past_slot, slider_width / 2), highest - lowest)
    tail, ends = lowest - pillar - span, (lowest - pillar, highest + _SLOT_OVERRUN)
    near, far = ((at, slider_width / 2) for at in ends)
    plate = Prism(belt([(tail, hook / 2 + fits.wall), near, far, near]), 0, thickness, tuple(guides))
    lip, end = min(_HOOK_LIP, width / 3), thickness + width
    post = turned((hook, thickness), (hook, end - lip), (hook + 2 * _LIP_SLOPE * lip, end), center=tail)
    below = AIR - play  # so far the roller reaches under the cam, where the base holds it up
    reach = thickness + width + (below if has_roller else AIR)  # a pin without one reaches as far
    peg = cylinder(pin, thickness, reach) if has_roller else _tread(curve, relief, thickness, thickness + play, reach)
    slider = kit.part("follower", "Slider with the roller's pin and the band's hook", MOVER, [plate, peg, post])

    begun = stand.begin()
    text = "Lower the cam to the axle's shoulder, and slide the sleeve down on it."
    if bore.shape == "round":
        text += " A round bore needs a drop of glue."
    kit.step("stand", "Fit the cam", text)
    kit.place(cam, "cam", 0, 0, 1)
    stand.add_sleeves()

    text = (
        "Drop the rubber band over the pillar that the picture shows under the follower. Lower the follower, pin down, "
        "with its slots over the sleeve and that pillar, and stretch the band over the hook at the follower's end."
    )
    if has_roller:
        text = "Grease the follower's pin and put the roller on it. " + text
    kit.step("stand", "Fit the follower", text)
    kit.place(slider, "slider", start, width + play + thickness, 1, flipped=True)
    if has_roller:
        description = "Roller; its bore is a plain bush"
        if relief:
            description += ", and its longer narrow end goes down"
        bush = cylinder(fits.sliding(pin), -OVERCUT, below + width + OVERCUT)
        wheel = kit.part("roller", description, MATE, [_tread(curve, relief, 0, below, below + width)], [bush])
        kit.place(wheel, "roller", start, play - AIR, 1)
        kit.together()
    kit.supply(bought.rubber_band(band))
    stand.close(begun)
    return kit.assembly(_mechanism(path, roller if has_roller else None))


def _band(diameters: float, least_span: float, lift: float) -> tuple[float, float]:
    """The rubber band's flat length, and the span between the axes of its pillar and its hook where it is slackest.

    `diameters` is the sum of theirs. All are in mm.
    """
    wrapped = np.pi / 4 * diameters
    length = _BAND_SIZES * np.ceil(max((least_span + wrapped) / _LEAST_STRETCH, lift / _MORE_STRETCH) / _BAND_SIZES)
    return length, _LEAST_STRETCH * length - wrapped


def _tread(curve: Curve, relief: float, bottom: float, face: float, top: float) -> Feature:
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
