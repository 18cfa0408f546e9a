"""Chooses the size and lean of the teeth, which tooth counts and eccentricity leave open.

A *land* is the flat of a tip or a root, and the *throw* is the eccentricity.
"""

from dataclasses import replace

import numpy as np

from kshd_cad.gears.eccentric.flanks import Flank, Gearing, RoundFlank, StraightFlank
from kshd_cad.geometry.plane import TURN, Array, Points, cross

# All in modules.
_TIP_GAP = 0.04  # between tips as they leave the mesh, with the flanks loaded
_TIP_LAND, _ROOT_LAND = 0.35, 0.1  # the narrowest of each
_SHARPEST = 0.1  # the least radius of the wheel's flank

# The pitch radius over that of the lobes' centres. Near 0.7 sliding and undercut are both mild.
_SHORTENINGS = (0.7, 0.75, 0.65, 0.8, 0.6, 0.85, 0.55, 0.9, 0.5, 0.95, 0.45)
_LOBE_SHARES = (0.25, 0.2)  # a lobe's radius over the pitch
_LOBE_PHASES = 1001  # at which a lobe is tried, crowded toward its crown

_LEAST_CONTACT_RATIO = 1.1  # leaves a tenth of a pitch for one pair to take over from another
_GOOD_CONTACT_RATIO = 1.4  # lobes that reach it are preferred

# The grid of straight flanks: their distance from the axis in pitch radii, and the phase of their last contact.
_DISTANCES = np.geomspace(0.3, 5, 120)
_LAST_PHASES = np.radians(np.arange(30, 88, 0.5))
_LEAST_FIRST_PHASE = np.radians(15)  # an earlier contact has next to no leverage


def cycloidal_flanks(gearing: Gearing) -> list[Flank]:
    """Every sound choice of round lobes, the best first."""
    flanks = (_lobe(gearing, shortening, share) for share in _LOBE_SHARES for shortening in _SHORTENINGS)
    sound = [flank for flank in flanks if flank and flank.contact_ratio > _LEAST_CONTACT_RATIO]
    return sorted(sound, key=lambda flank: flank.contact_ratio < _GOOD_CONTACT_RATIO)


def _lobe(gearing: Gearing, shortening: float, share: float) -> Flank | None:
    """The lobe of these proportions, over the phases in which it works, if there are any.

    Cutting off its crown gives the clearance, and drops the contacts that have little leverage.
    """
    center, module = gearing.satellite_radius / shortening, gearing.module
    whole = RoundFlank(gearing, 0, np.pi, center, share * TURN * center / gearing.satellite_teeth)
    phases = np.pi * np.linspace(0, 1, _LOBE_PHASES) ** 2
    above_crown = np.abs(whole.contact(phases)[0]) > center - whole.radius + gearing.clearance
    points = whole.envelope(phases)[0]
    land = 2 * np.abs(points) * (np.pi / gearing.wheel_teeth - np.angle(points))
    advance, turn = whole.envelope_rates(phases)
    sound = np.logical_and.accumulate((land > _TIP_LAND * module) & (advance > _SHARPEST * module * turn.clip(0)))
    working = phases[above_crown & sound]
    return replace(whole, first=working[0], last=working[-1]) if len(working) > 1 else None


def straight_flanks(gearing: Gearing) -> list[Flank]:
    """Every sound choice of straight flanks on a grid, those that slide least first.

    Phases are counted from the flank's normal until its direction is known. Sound flanks lean more as
    the tooth counts come closer, or else the tips would collide on their way out of the mesh.
    """
    shares, lasts = (each.ravel() for each in np.meshgrid(_DISTANCES, _LAST_PHASES))
    distances = shares * gearing.satellite_radius
    firsts = lasts - _LEAST_CONTACT_RATIO * TURN / gearing.satellite_teeth
    with np.errstate(invalid="ignore"):  # a choice with no root or no crossing gives NaN, and is not sound
        is_sound, directions = _try_straight(gearing, distances, firsts, lasts)
    firsts, lasts, distances, directions = (each[is_sound] for each in (firsts, lasts, distances, directions))
    middles = (firsts + lasts) / 2
    # Sliding speed over leverage, and load over leverage: the first costs power, the second bearing life.
    costs = (np.abs(distances / gearing.satellite_radius - np.cos(middles)) + 1) / np.sin(middles)
    return [
        StraightFlank(gearing, firsts[k] + directions[k], lasts[k] + directions[k], distances[k], directions[k])
        for k in np.argsort(costs, kind="stable")
    ]


def _try_straight(gearing: Gearing, distances: Array, firsts: Array, lasts: Array) -> tuple[Array, Array]:
    """Whether each straight flank is sound, and the direction for its normal. All arrays are `(choices,)`."""
    module, throw = gearing.module, gearing.eccentricity

    def contact(phases: Array) -> Points:
        return distances + 1j * gearing.satellite_radius * np.sin(phases)

    def half_angle(land: float, corners: Points) -> Array:
        return land * module / (2 * np.abs(corners))

    # The corners of the tips and the roots, on the satellite and on the wheel.
    tip, wheel_tip = contact(firsts), gearing.on_wheel(contact(lasts), lasts)
    root = distances + 1j * np.sqrt((np.abs(wheel_tip) + throw + gearing.clearance) ** 2 - distances**2)
    deepest = straight_phase_at(gearing, distances, np.abs(tip) - throw - gearing.clearance)
    wheel_root = gearing.on_wheel(contact(deepest), deepest)

    # Turning the flank trades the lands of one gear against the other's, so all four bound its direction.
    half_pitch, speed = np.pi / gearing.wheel_teeth, 1 + gearing.lag
    least = np.maximum(
        half_angle(_TIP_LAND, tip) - np.angle(tip),
        (half_angle(_ROOT_LAND, wheel_root) - np.angle(wheel_root) - gearing.thinning) / speed,
    )
    most = np.minimum(
        np.pi / gearing.satellite_teeth - half_angle(_ROOT_LAND, root) - np.angle(root),
        (half_pitch - half_angle(_TIP_LAND, wheel_tip) - np.angle(wheel_tip) - gearing.thinning) / speed,
    )
    is_sound = (
        (firsts > _LEAST_FIRST_PHASE)
        & (least < most)
        & (np.abs(tip) + throw - np.abs(wheel_tip) > gearing.clearance)
        & (_tip_gap(gearing, tip, wheel_tip) > _TIP_GAP * module)
    )
    return is_sound, (least + most) / 2


def straight_phase_at(gearing: Gearing, distance: Array | float, radius: Array | float) -> Array:
    """The phase, from the flank's normal, at which a straight flank touches the wheel at `radius`."""
    throw, square = gearing.eccentricity, gearing.wheel_radius**2
    discriminant = (distance * throw) ** 2 + (square - throw**2) * (distance**2 + square - radius**2)
    return np.arccos((np.sqrt(discriminant) - distance * throw) / (square - throw**2))


def _tip_gap(gearing: Gearing, tip: Points, wheel_tip: Points) -> Array:
    """By how much the path of the wheel's tip corner misses the satellite's, where the tip circles cross."""
    throw, reach = gearing.eccentricity, np.abs(wheel_tip)
    ahead = np.arccos((np.abs(tip) ** 2 - reach**2 - throw**2) / (2 * throw * reach))
    phase = (ahead + np.angle(wheel_tip)) / (1 + gearing.lag)
    corner = wheel_tip * np.exp(-1j * gearing.lag * phase) + throw * np.exp(1j * phase)
    normal = corner - gearing.satellite_radius * np.exp(1j * phase)
    return np.angle(corner / tip) * np.abs(cross(corner, normal / np.abs(normal)))
