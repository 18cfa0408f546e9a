"""What may be tried when a walker is refused."""

from math import ceil

from kshd_cad._errors import Remedy
from kshd_cad.advice.adviser import USUAL_FITS, Remedies, Trial, rescaled, values
from kshd_cad.gears.backlash import smaller_backlashes, usual_backlash
from kshd_cad.gears.errors import SLOW_FAULTS, MeshFault
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.gears import center_distance, pitch_curves
from kshd_cad.kinds.walker.kinematics.sole import default_radius, level_curvature, linkage_of, sole_of
from kshd_cad.kinds.walker.parts.hardware import usual_shafts
from kshd_cad.mechanics.limits import Check

_DESKTOP = {"linkage.crank_offset": 50, "linkage.crank_length": 25, "linkage.leg_length": 161}
_USUAL_TEETH, _USUAL_PRESSURE_ANGLE = 15, 25
_LEGS = (1.5, 2, 2.5, 3.2, 4)  # crank offsets
_FAR = 1.5  # times too large or too small
_SMALL_CHANGES = 6  # of `rescaled`: up to half as much again


def _module(design: Design) -> float:
    return pitch_curves(design, sole_of(design)).module


def _usual_teeth(design: Design) -> list[Remedy]:
    """Values that are far from the usual are the first suspects: one at a time, and then all together."""
    usual: Remedy = {"drive.pressure_angle": _USUAL_PRESSURE_ANGLE, "drive.pinion_teeth": _USUAL_TEETH}
    singly = [{key: value} for key, value in usual.items()]
    module = _module(design)
    if (design.drive.backlash or 0) <= 2 * usual_backlash(module):
        return [*singly, usual]
    with_usual_teeth = usual_backlash(module * design.drive.pinion_teeth / _USUAL_TEETH)
    return [{"drive.backlash": usual_backlash(module)}, *singly, usual, {"drive.backlash": with_usual_teeth} | usual]


def _other_teeth(design: Design) -> list[Remedy]:
    drive = design.drive
    return [
        *({"drive.backlash": backlash} for backlash in smaller_backlashes(drive.backlash, _module(design))),
        *({"drive.pinion_teeth": count} for count in (drive.pinion_teeth + 3, 2 * drive.pinion_teeth)),
        *({"drive.pressure_angle": angle} for angle in (30, 20)),
    ]


def _shorter_cranks(design: Design) -> list[Remedy]:
    shorter = rescaled(design, "linkage.crank_length")[: _SMALL_CHANGES + 2]
    return [remedy for remedy in shorter if remedy["linkage.crank_length"] < design.linkage.crank_length]


def _longer_legs(design: Design) -> list[Remedy]:
    lengths = (ceil(share * design.linkage.crank_offset) for share in _LEGS)
    return [{"linkage.leg_length": length} for length in lengths if length > design.linkage.leg_length]


def _other_distances(design: Design) -> list[Remedy]:
    """The usual distance comes first for one that is far from it."""
    key = "drive.center_distance"
    distance, usual = center_distance(design), center_distance(design.changed(key, None))
    near = rescaled(design.completed({key: distance}), key)
    return near if 1 / _FAR < distance / usual < _FAR else [{key: usual}, *near]


def _standard_bores(design: Design) -> list[Remedy]:
    """The nearest to the bore that was asked for come first."""
    bores = [shaft.bearing.bore for shaft in usual_shafts(design) if shaft.has_hex]
    bores.sort(key=lambda bore: abs(bore - (design.drive.pinion_bore or 0)))
    return [{"drive.pinion_bore": bore} for bore in bores]


def _for_length(key: str) -> list[Trial]:
    """A small change of the length itself is likeliest, and another linkage the last resort."""

    def own(design: Design) -> list[Remedy]:
        return [] if design.value(key) is None else rescaled(design, key)

    return [
        Trial(lambda design: own(design)[:_SMALL_CHANGES]),
        USUAL_FITS,
        Trial(_longer_legs),
        Trial(lambda design: own(design)[_SMALL_CHANGES:]),
        Trial(lambda design: [*rescaled(design, *_DESKTOP), _DESKTOP]),
    ]


def _other_radii(design: Design) -> list[Remedy]:
    """A round sole's default radius decides whether its rim and stem have room."""
    if design.shoe.profile != "round" or design.shoe.radius is not None:
        return []
    key = "shoe.radius"
    return rescaled(design.completed({key: default_radius(linkage_of(design))}), key)[:_SMALL_CHANGES]


def _cures(design: Design, check: Check) -> list[Remedy]:
    """Sizes that are left open have grown already, so only those that are given can still help."""
    if check.name == "safety_factor":
        return [{"drive.face_width": None, "drive.pinion_bore": None, "shoe.width": None}]
    if check.name == "smallest_module":
        share = check.value / check.limit
        return [
            {"drive.center_distance": ceil(center_distance(design) / share)},
            {"drive.pinion_teeth": int(design.drive.pinion_teeth * share)},
        ]
    return []


_FOR_TEETH = (
    Trial(_usual_teeth),
    Trial(_other_teeth),
    Trial(_shorter_cranks, "the cranks are so long that they bend the drive's pitch curves too sharply"),
    Trial(_longer_legs),
)
REMEDIES = Remedies(
    trials={
        **dict.fromkeys(MeshFault, _FOR_TEETH),
        **{
            key: _for_length(key)
            for key in ("linkage.crank_offset", "shoe.radius", "shoe.width", "shoe.rim", "shoe.tread")
        },
        **{key: [*_for_length(key), Trial(_other_radii)] for key in ("linkage.crank_length", "linkage.leg_length")},
        "shoe.curvature": [Trial(lambda design: [{"shoe.curvature": level_curvature(linkage_of(design))}])],
        "drive.pinion_bore": [Trial(_standard_bores), Trial(_other_distances)],
        "drive.center_distance": [Trial(_other_distances), values("drive.pinion_teeth", _USUAL_TEETH, 21, 30)],
        "print.min_wall": [USUAL_FITS],
    },
    adjustable=("drive.backlash", "drive.pressure_angle", "drive.pinion_teeth", "drive.center_distance", "shoe.radius"),
    requirements=("linkage.*", "shoe.profile", "shoe.curvature", "shoe.radius", "drive.method"),
    cures=_cures,
    teeth=lambda design: 3 * design.drive.pinion_teeth,  # the wheel's teeth are rolled too
    slow_causes=SLOW_FAULTS,
)
