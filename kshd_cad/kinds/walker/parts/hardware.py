"""Chooses the sturdiest standard hardware that a walker has room for."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from kshd_cad._errors import DesignError, Refusal
from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.linkage import Sole, step_angles
from kshd_cad.kinds.walker.parts.journals import Journal, journals, thickest_screw
from kshd_cad.kinds.walker.parts.pinion_joints import pinion_joint
from kshd_cad.kinds.walker.parts.sizes import Sizes, pinion_root_radius
from kshd_cad.making.joints import LEAD_IN, Fits
from kshd_cad.making.standards import BEARINGS, THREADS, Bearing, Thread

ROLES = ("pin", "crank", "axle", "pinion")  # the journals among a `Sizes`' fields
_HARDWARE_KEYS = (*(f"sizes.{role}_bearing" for role in ROLES), "sizes.screw")
_LEAST_JOURNAL = 2.4  # screw diameters
# Diameters, in crank offsets, beyond which they look out of scale.
_THICKEST_SCREW, _THICKEST_CRANK, _THICKEST_AXLE, _THICKEST_PINION = 0.095, 0.35, 0.5, 0.27
AXLE_STEP = 2  # mm by which the axle is at least thicker than its tip
_ROUNDING = 1e-5  # mm by which a manifest's size may differ from the one that it records
_CHOICES = 4  # of each journal: when so many thinner ones have no room, a thinner screw is tried


def pinion_journals(fits: Fits, thread: Thread | None = None) -> list[Journal]:
    """The journals that can end in a hexagon with a wall round its screw, largest first."""
    return list(filter(_has_hex, journals(fits, thread)))


def _has_hex(journal: Journal) -> bool:
    return journal.hex - journal.hole >= 2 * journal.fits.settings.min_wall + 0.03


def fits_of(design: Design) -> Fits:
    return Fits(design.print, design.is_machined)


def choose_sizes(design: Design, sole: Sole, curves: PitchCurves) -> Sizes:
    """The sturdiest hardware that suits the linkage's scale and has room."""
    found = DesignError("print.min_wall", "no standard shaft has room for this wall and these gaps")
    for sizes in _candidates(design, sole, curves):
        if (error := misfit(sizes)) is None:
            return sizes
        found = error
    # Hardware that the design asks for is the first suspect.
    if keys := [key for key in _HARDWARE_KEYS if design.is_given(key)]:
        reason = found.reason if found.key in keys else f"with the hardware that is given, {found.reason}"
        proposals = [*({key: None} for key in keys), dict.fromkeys(keys)]
        raise Refusal(found.key if found.key in keys else keys[0], reason, proposals=proposals)
    raise found


def misfit(sizes: Sizes) -> DesignError | None:
    """The first lack of room, if there is one."""
    return next((DesignError(key, reason) for room, key, reason in _rooms(sizes) if room < 0), None)


def lighter_sizes(sizes: Sizes) -> Sizes | None:
    """The sturdiest hardware with a thinner screw and the same pinion shaft, if any has room."""
    for each in _candidates(sizes.design, sizes.sole, sizes.curves):
        is_lighter = each.thread.diameter < sizes.thread.diameter and each.pinion.bearing == sizes.pinion.bearing
        if is_lighter and not misfit(each):
            return each
    return None


def screws(design: Design) -> list[Thread]:
    """The threads that the design allows, thickest first."""
    if design.sizes.screw:
        return [THREADS[design.sizes.screw]]
    return list(dict.fromkeys(each.thread for each in journals(fits_of(design))))


def every_journal(design: Design, role: str, thread: Thread, root_radius: float) -> list[Journal]:
    """The journals that the design allows for one of `ROLES`, from any series of bearings, smallest first."""
    if given := _given(design, role, thread, root_radius):
        return given
    bearings = sorted(BEARINGS.values(), key=lambda each: (each.outside, each.width, each.bore))
    found = [each for each in (_journal(design, role, one, thread, root_radius) for one in bearings) if each]
    if role == "pinion":
        return [each for each in found if design.drive.pinion_bore in (None, each.bearing.bore)]
    return [each for each in found if each.bearing.bore >= _LEAST_JOURNAL * thread.diameter]


def _journal(design: Design, role: str, bearing: Bearing, thread: Thread, root_radius: float) -> Journal | None:
    """The journal in this bearing, if it is sound. Only the pinion's may take a thinner screw than `thread`."""
    fits = fits_of(design)
    if role != "pinion":
        journal = Journal(bearing, thread, fits)
        return journal if journal.is_sound else None
    most = min(thread.diameter, thickest_screw(bearing).diameter, pinion_joint(fits).thickest_screw(root_radius))
    journal = Journal(bearing, THREADS[max((size for size in THREADS if size <= most), default=min(THREADS))], fits)
    return journal if journal.is_sound and _has_hex(journal) else None


def _given(design: Design, role: str, thread: Thread, root_radius: float) -> list[Journal]:
    """The journal in the bearing that the design gives for this role. There is none if it gives none."""
    key = f"sizes.{role}_bearing"
    if (number := design.value(key)) is None:
        return []
    if str(number) not in BEARINGS:
        raise DesignError(key, f"{number} is not a bearing of the table; use one of {', '.join(sorted(BEARINGS))}")
    bearing = BEARINGS[str(number)]
    if role == "pinion" and design.drive.pinion_bore not in (None, bearing.bore):
        reason = f"has a bore of {bearing.bore:g} mm, which is not drive.pinion_bore"
        raise Refusal(key, reason, proposals=[{key: None}, {"drive.pinion_bore": None}])
    # One that is not sound is kept, as a thinner screw may suit it. It has no room.
    return [_journal(design, role, bearing, thread, root_radius) or Journal(bearing, thread, fits_of(design))]


def _candidates(design: Design, sole: Sole, curves: PitchCurves) -> Iterator[Sizes]:
    fits, a = fits_of(design), sole.linkage.crank_offset
    root = pinion_root_radius(curves)
    threads = screws(design)
    threads = [each for each in threads if each.diameter <= _THICKEST_SCREW * a] or threads[-1:]
    for thread in threads:
        own = [each for each in journals(fits, thread) if each.thread == thread]
        pins = [each for each in own[::-1] if each.bearing.bore >= _LEAST_JOURNAL * thread.diameter]
        pins = _given(design, "pin", thread, root) or pins
        if not pins:
            continue
        pin = pins[0]
        cranks = [each for each in own if each.bearing.bore >= pin.bearing.bore]
        axles = [each for each in own if each.bearing.bore >= pin.bearing.bore + AXLE_STEP]
        cranks, axles = _given(design, "crank", thread, root) or cranks, _given(design, "axle", thread, root) or axles
        (pinion,) = _given(design, "pinion", thread, root) or [_pinion(design, thread, root)]
        for crank in _in_scale(cranks, _THICKEST_CRANK * a):
            for axle in _in_scale(axles, _THICKEST_AXLE * a):
                yield (sizes := Sizes(design, sole, curves, pin, crank, axle, pinion))
        if thread == threads[-1] and cranks and axles:
            tight = replace(sizes, is_tight=True)
            yield from (tight, *(replace(each, leg_shortening=each.leg.most_shortening) for each in (sizes, tight)))


def _in_scale(choices: list[Journal], thickest: float) -> list[Journal]:
    return [each for each in choices if each.bearing.bore <= thickest][:_CHOICES] or choices[-1:]


def _pinion(design: Design, thread: Thread, root_radius: float) -> Journal:
    """The journal that was asked for, or the largest in scale that the pinion's root has room for."""
    asked, choices = design.drive.pinion_bore, pinion_journals(fits_of(design), thread)
    choices = [_journal(design, "pinion", each.bearing, thread, root_radius) or each for each in choices]
    if not asked:
        thickest, core = _THICKEST_PINION * design.linkage.crank_offset, pinion_joint(fits_of(design)).core_radius
        fitting = [each for each in choices if each.bearing.bore <= thickest and core(each) <= root_radius]
        return (fitting or choices[-1:])[0]
    for each in choices:
        if each.bearing.bore == asked:
            return each
    is_wide = asked >= 2 * root_radius
    fault = f"is wider than the pinion's root, {2 * root_radius:.1f} mm" if is_wide else "is not a standard shaft"
    raise DesignError("drive.pinion_bore", f"{asked:g} mm {fault}")


def _rooms(sizes: Sizes) -> list[tuple[float, str, str]]:
    """Each room that must not be negative, with the key to blame and the reason."""
    linkage, fits, timing, gap, pad = sizes.sole.linkage, sizes.fits, sizes.timing, sizes.gap, sizes.peg.pad_radius
    a, b, d = linkage.crank_offset, linkage.crank_length, sizes.thread.diameter
    angles, tread = step_angles(91), sizes.design.shoe.tread
    shoe = sizes.shoe.rim + tread + (2 * sizes.shoe.lug_radius if tread else 0)
    given_rim, least_rim = sizes.design.shoe.rim, max(d, 2 * fits.wall)
    leg_end = sizes.leg.lap_bolts[1] + sizes.leg.stem_half_width
    stem_room = (sizes.sole.support(angles)[0] - leg_end * np.cos(angles)).min() - shoe - sizes.leg.stem_half_width
    lowest_hub = sizes.sole.hub_height(angles).min()
    socket = sizes.thread.nut_of().socket / 2 + 0.1
    beside_washer = max(
        sizes.crank.shoulder / 2 + sizes.hub.crank_fillet, sizes.pin.shoulder / 2 + min(sizes.hub.crank_fillet, 0.3)
    )
    # A column's washer bears beside the wheel's bearing, and its nut is tightened between the bosses of the hub.
    least_circle = max(
        sizes.axle.seat_radius + LEAD_IN / 2 + max(sizes.washer_radius, sizes.pin.hole / 2 + fits.wall),
        sizes.boss_radius(sizes.pin) + socket,
        np.sqrt(2) * (sizes.wall + socket),
    )
    small = "linkage.crank_offset", "the hub is too small for its timing gears, bearings and screws"
    hit = "linkage.crank_length", "the cranks would hit the other leg or its cranks"
    short = "linkage.leg_length", "the leg is too short to carry a shoe clear of the cranks"
    close = "drive.center_distance"
    bore = f"a bore of {sizes.pinion.bearing.bore:g} mm leaves no wall inside the pinion's root"
    wheel_is_limit = sizes.drive.wheel_root_radius - pad < a / 2
    no_columns = (close, "the carrier wheel is too small for its bearing and bolts") if wheel_is_limit else small
    thin = f"its shaft is too thin for an {sizes.thread.name} screw, or its rings too close for a spacer"
    is_sound = {role: getattr(sizes, role).is_sound for role in ROLES}
    is_sound["pinion"] &= _has_hex(sizes.pinion)
    return [
        *((-1, f"sizes.{role}_bearing", thin) for role in ROLES if not is_sound[role]),
        (
            sizes.axle.bearing.bore - sizes.pin.bearing.bore - AXLE_STEP,
            "sizes.axle_bearing",
            "the axle must be thicker than its tip, which runs in a bearing of the legs' size",
        ),
        (a - sizes.crank.seat_radius - sizes.pin.seat_radius - sizes.wall, *small),
        (a - timing.gear_tip_radius - gap - sizes.axle.diameter / 2, *small),
        (timing.gear_root_radius - sizes.crank.shoulder / 2 - fits.wall, *small),
        (sizes.leg.waist_half_width - 0.8 * d, *hit),
        (np.sqrt(2) * a - b - sizes.boss_radius(sizes.pin) - sizes.crank.shoulder / 2 - gap, *hit),
        (
            b - sizes.washer_radius - beside_washer,
            "linkage.crank_length",
            "the crank is too short to hold its pin beside its shaft",
        ),
        ((given_rim or least_rim) - least_rim, "shoe.rim", "the rim is too thin for the walker's screws and walls"),
        (sizes.shoe.rim - least_rim, "linkage.crank_length", "the sole bends too tightly for a rim"),
        (sizes.shoe.rim - (given_rim or 0) + _ROUNDING, "shoe.rim", "the sole bends too tightly for so thick a rim"),
        (stem_room, *short),
        (np.abs(sizes.sole.profile(angles, shoe)).min() - b - sizes.hub.arm_radii[0] - gap, *short),
        (
            sizes.drive.pinion_root_radius - pinion_joint(fits).core_radius(sizes.pinion),
            "drive.pinion_bore" if sizes.design.drive.pinion_bore else close,
            bore,
        ),
        (sizes.hub.column_circle - least_circle, *no_columns),
        (
            sizes.hub.column_circle - sizes.hub.column_radius - sizes.axle.bearing.outer_ring / 2,
            "sizes.column_diameter",
            "the columns would stand over the bore of the carrier wheel",
        ),
        (abs(sizes.hub.columns[0] + 1j * a) - sizes.hub.crank_boss_radius - socket, *small),
        (lowest_hub - sizes.drive.wheel_tip_radius - gap, close, "the carrier wheel would touch the ground"),
        (lowest_hub - sizes.ring.outer_radius - gap, "linkage.leg_length", "the ring gear would touch the ground"),
        (
            lowest_hub + sizes.ring.posts[-1].imag - 1.5 * sizes.ring.post_radius - gap,
            close,
            "the mount, which reaches round the carrier wheel, would touch the ground",
        ),
        (sizes.shoe.width - max(d, 2 * fits.wall), "shoe.width", "the shoe is too narrow to print"),
        (tread - fits.wall if tread else 0, "shoe.tread", "the tread is thinner than print.min_wall"),
    ]
