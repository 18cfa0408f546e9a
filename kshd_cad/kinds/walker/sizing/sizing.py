"""Sizes a walker for its loads and its safety factor, and says what governed each choice."""

from __future__ import annotations

from dataclasses import replace
from decimal import ROUND_FLOOR, Context
from math import floor, inf
from typing import TYPE_CHECKING, NamedTuple

from kshd_cad._errors import Refusal, Remedy, rounded
from kshd_cad.gears.pair import GearPair
from kshd_cad.kinds.walker.parts.assembly import assemble
from kshd_cad.kinds.walker.parts.beds import fitted_to_bed
from kshd_cad.kinds.walker.parts.materials import material_of
from kshd_cad.kinds.walker.parts.room import misfit
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.sizing.choices import COLUMN, FACE, JOURNALS, PINION, PLACES, POST, SCREW, SECTIONS, parts_at
from kshd_cad.kinds.walker.sizing.search import STEP, Safeties, Search, Shortfall
from kshd_cad.kinds.walker.structure.fit_loads import place_of
from kshd_cad.kinds.walker.structure.loads import own_loads
from kshd_cad.kinds.walker.structure.motor import with_motor_for
from kshd_cad.kinds.walker.structure.overload_fuse import overload_fuse
from kshd_cad.kinds.walker.structure.rating import sizable_places
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.kinds.walker.structure.stresses import Stresses
from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.wording import number

if TYPE_CHECKING:
    from kshd_cad.gears.stress.rating import Rating

# Thicker parts weigh more, so sizing is repeated under the new weight. Each round aims higher by this much, so that
# the rounds do not creep toward the answer from below.
_ROUNDS, _ROUND_MARGIN = 8, 0.01
_GEARS = ("drive_pinion", "carrier_wheel", "crank_gear", "ring_gear")
_WITH_INFILL = (  # the places in parts that are stronger if they are printed solid
    *("axle", "axle_tip", "mount_spine", "ring_posts", "wheel_columns"),
    *("hub_ribs", "ring_rim", "leg_joint", "shoe_rim"),
)
_FURTHER = 1.25  # times the centre distance is tried
_FUSE = "hand_crank_fuse"
_SOCKETS, PRESS_FITS, _SOCKET_ROUNDS = {"ring_pegs": POST, "wheel_pegs": COLUMN}, "press_fits", 6
_BORE = "drive.pinion_bore"
_HARDEST = "case-hardened-steel"


class Choice(NamedTuple):
    """One size of a sized walker. The fields are the columns of the table `sizing`."""

    key: str
    value: float  # millimetres, or a bearing's number
    governed_by: str  # a place of the rating, or why no place decides
    safety_factor: float  # the least among the places that this size helps


class Sizing(NamedTuple):
    """A walker as it will be built: fitted to the bed, with its motor, and under its own weight."""

    stresses: Stresses
    assembly: Assembly
    loads: Loads
    rating: Rating | None  # of the drive pair, if the design asks for finite elements
    choices: tuple[Choice, ...] = ()  # none if it was not sized


def sized(usual: Sizes, pair: GearPair) -> tuple[Sizes, Sizing]:
    """The sizes that reach the design's safety factor, before they are fitted to the bed, and their record."""
    found, walker = _grown(usual, _weighed(Stresses(usual, Stack(usual), pair), usual))
    if isinstance(found, Shortfall) and found.place == _FUSE:  # as with a weak motor, the walker itself may be sound
        found, walker = _grown(usual, _weighed(walker.stresses, usual), left_out=_FUSE)
    if not isinstance(found, Shortfall):
        return _with_stout_sockets(found, walker)
    if walker.loads.ground_reaction > (usual.design.loads.ground_reaction or inf):
        return found.sizes, _weighed(walker.stresses, found.sizes)  # its payload overloads it, which fails the check
    raise _refusal(found, walker)


def _with_stout_sockets(sizes: Sizes, walker: Sizing) -> tuple[Sizes, Sizing]:
    """The walker with open posts and columns thickened until the press fits of their pegs have the safety factor."""
    target, original = sizes.design.loads.safety_factor or 1, (sizes, walker)
    for _ in range(_SOCKET_ROUNDS):
        weak = {place_of(sizes, fit) for fit in walker.assembly.press_fits if fit.quantity and not fit.holds(target)}
        keys = {key for place, key in _SOCKETS.items() if place in weak and not sizes.design.is_given(key)}
        if not keys:
            return sizes, walker
        values = _values(sizes)
        sizes = replace(sizes, grown={**sizes.grown, **{key: STEP * (values[key] // STEP + 1) for key in keys}})
        if misfit(sizes):
            break
        choices = tuple(
            each._replace(value=sizes.grown[each.key], governed_by=PRESS_FITS) if each.key in keys else each
            for each in walker.choices
        )
        walker = _weighed(walker.stresses, sizes)._replace(choices=choices)
    return original


def sized_if_weak(usual: Sizes, pair: GearPair) -> tuple[Sizing, str]:
    """The walker of a design that states no safety factor. If no sizes hold, it keeps the usual ones, and says why."""
    walker = _weighed(Stresses(usual, Stack(usual), pair), usual)
    if min(_safeties(walker.stresses, walker.loads).values()) >= 1:
        return walker, ""
    found, stronger = _grown(usual, walker)
    if isinstance(found, Shortfall) and found.place in _WITH_INFILL and not usual.design.has_solid_parts:
        solid = replace(usual, design=usual.design.changed("loads.safety_factor", 1.0))  # which makes all parts solid
        found, stronger = _grown(solid, _weighed(walker.stresses, solid))
    if isinstance(found, Shortfall):
        return walker, _shortfall_words(found, stronger)
    return stronger, ""


def _safeties(stresses: Stresses, loads: Loads, left_out: str = "") -> Safeties:
    places = sizable_places(stresses, loads, MATERIALS[stresses.sizes.design.print.material])
    return {name: place.safety_factor for name, place in places.items() if name != left_out}


def _grown(usual: Sizes, walker: Sizing, left_out: str = "") -> tuple[Sizes | Shortfall, Sizing]:
    """The sizes that hold, or the nearest miss; and the last walker that was weighed, starting with the usual one."""
    target = usual.design.loads.safety_factor or 1

    def rate(sizes: Sizes) -> Safeties:
        return _safeties(walker.stresses.resized(_in_forms_of(sizes, walker.stresses.sizes)), walker.loads, left_out)

    for count in range(_ROUNDS):
        search = Search(usual, rate, target * (1 + count * _ROUND_MARGIN))
        found = search.run()
        if isinstance(found, Shortfall):
            return found, walker
        reasons = _reasons(search, found)
        if found is not usual:
            walker = _weighed(walker.stresses, found)
        safeties = _safeties(walker.stresses, walker.loads, left_out)
        if min(safeties.values()) >= target:
            built = _values(walker.stresses.sizes)  # the bed's forms may have lengthened the pinion's boss
            choices = (Choice(key, built[key], reason, _least_helped(safeties, key)) for key, reason in reasons.items())
            return found, walker._replace(choices=tuple(choices))
    place = min(safeties, key=safeties.__getitem__)
    return Shortfall(safeties[place], place, walker.stresses.sizes), walker


def _weighed(known: Stresses, sizes: Sizes) -> Sizing:
    """The walker of these sizes, with its teeth rated as it asks."""
    stresses = known.resized(fitted_to_bed(sizes))
    assembly = assemble(stresses.sizes, stresses.stack, stresses.drive, overload_fuse(stresses.mount).width)
    loads = own_loads(sizes.design, assembly)
    if (driven := with_motor_for(sizes.design, stresses.peak_torque(loads))) is not sizes.design:
        return _weighed(known, replace(sizes, design=driven))  # another motor has another weight
    return Sizing(stresses, assembly, loads, stresses.rate_teeth(assembly, loads))


def _in_forms_of(sizes: Sizes, fitted: Sizes) -> Sizes:
    """The sizes with the smaller forms that the bed asked of the `fitted` ones, as those bear differently."""
    shortening = min(fitted.leg_shortening, sizes.leg.most_shortening)
    return replace(
        sizes, leg_shortening=shortening, has_ring_arms=fitted.has_ring_arms, is_ring_split=fitted.is_ring_split
    )


def _values(sizes: Sizes) -> dict[str, float]:
    """Each size by its key."""
    stack = Stack(sizes)
    sections = {key: round(float(read(stack)), 6) for key, read in SECTIONS.items()}
    bearings = {key: int(getattr(sizes, role).bearing.name) for key, role in JOURNALS.items()}
    return sections | bearings | {SCREW: int(sizes.thread.diameter)}


def _least_helped(safeties: Safeties, key: str) -> float:
    return min(safety for place, safety in safeties.items() if key in PLACES[place].keys)


def _reasons(search: Search, sizes: Sizes) -> dict[str, str]:
    """What governed each size, by its key."""
    usual, reasons = _values(search.usual), {}
    for key, value in _values(sizes).items():
        if sizes.design.is_given(key):
            reason = "given"
        elif key == SCREW and value != usual[key]:
            reason = "the joints" if value > usual[key] else "room for the bearings"
        elif key != SCREW and (place := search.governing(sizes, key)):
            reason = place
        else:
            reason = "usual size" if value == usual[key] else "least for the hardware"
        reasons[key] = reason
    return reasons


def _at_fault(shortfall: Shortfall) -> tuple[list[str], list[str]]:
    """The parts of the place that falls short, and the keys that limit it."""
    design, place = shortfall.sizes.design, PLACES[shortfall.place]
    parts = parts_at(design, shortfall.place)
    return parts, [*place.keys, _BORE] if PINION in place.keys and design.is_given(_BORE) else list(place.keys)


def _shortfall_words(shortfall: Shortfall, walker: Sizing) -> str:
    """Names the part and what holds it back."""
    design, (parts, keys) = shortfall.sizes.design, _at_fault(shortfall)
    values = _values(shortfall.sizes) | {_BORE: design.value(_BORE)}
    what = " and ".join(f"the {part} in {material_of(design, part).name}" for part in parts)
    limits = ", ".join(
        f"{key} = {values[key]:g} {'is given' if design.is_given(key) else 'can grow no further'}" for key in keys
    )
    what = what or f"the {shortfall.place.replace('_', ' ')}"
    return (
        f"{what} cannot be made strong enough: {shortfall.place} reaches a safety factor "
        f"of {_rounded_down(shortfall.safety)}, not {design.loads.safety_factor or 1:g}, under a ground reaction of "
        f"{number(walker.loads.ground_reaction, 'measured')} N; {limits}"
    )


def _refusal(shortfall: Shortfall, walker: Sizing) -> Refusal:
    """What it proposes, the adviser tries before it says so."""
    parts, keys = _at_fault(shortfall)
    given = [key for key in keys if shortfall.sizes.design.is_given(key)]
    proposals = [dict.fromkeys(given)] if given else []
    return Refusal(
        given[0] if given else "loads.safety_factor",
        _shortfall_words(shortfall, walker),
        proposals=[*proposals, *_other_designs(shortfall, parts, walker)],
    )


def _rounded_down(safety: float) -> str:
    """Three digits at most, so that a near miss never reads as the safety factor that was asked for."""
    return f"{Context(prec=3, rounding=ROUND_FLOOR).create_decimal_from_float(safety).normalize():f}"


def _other_designs(shortfall: Shortfall, parts: list[str], walker: Sizing) -> list[Remedy]:
    """The changes that may let the place hold, likeliest first, as the adviser has time for only one or two."""
    design, keys = shortfall.sizes.design, PLACES[shortfall.place].keys
    small = _stronger(shortfall, parts, walker)
    if shortfall.safety >= 1:
        small.append({"loads.safety_factor": floor(10 * shortfall.safety) / 10})
    if PINION in keys or FACE in keys:  # a larger pinion has less force on it, and more room
        small.append({"drive.center_distance": rounded(_FURTHER * shortfall.sizes.curves.center_distance)})
    in_steel = {"process": "machined", "print.material": "steel"} | {f"materials.{gear}": _HARDEST for gear in _GEARS}
    if shortfall.safety < 1 and not design.is_machined:
        return [in_steel, *small]
    return [*small, in_steel]


def _stronger(shortfall: Shortfall, parts: list[str], walker: Sizing) -> list[Remedy]:
    """The first material in which the place would hold: a plastic for the whole walker, or a metal for its parts."""
    design = shortfall.sizes.design
    is_metal = MATERIALS[design.print.material].is_metal
    for name, material in MATERIALS.items():
        if is_metal and not material.is_metal:  # a plastic may seem stronger, but only as its fatigue is not rated
            continue
        remedy = {f"materials.{part}": name for part in parts} if material.is_metal else {"print.material": name}
        changed = design.revised(remedy)
        trial = walker.stresses.resized(replace(shortfall.sizes, design=changed))
        safety = _safeties(trial, walker.loads)[shortfall.place]
        if safety >= (design.loads.safety_factor or 1):
            return [remedy]
    return []
