"""What a walker adds to the robot that follows from its mechanism: the shapes that collide, and its teeth's motion."""

from collections.abc import Iterator

import numpy as np
from manifold3d import Manifold

from kshd_cad.gears.pair import GearPair
from kshd_cad.geometry.plane import TURN, Array
from kshd_cad.kinds.walker.kinematics.drive_law import STEPS_PER_TURN
from kshd_cad.kinds.walker.kinematics.mechanism import HUB, LEGS
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.simulation.bodies import METRE, Body, Placed, Solid
from kshd_cad.simulation.couplings import Tabulated

_SOLES = ("shoe", "tread")
_OUTLINE_TOLERANCE = 0.2  # mm: for hulls that only ever bump into a kerb
_STEM_END = 0.08  # of a shoe's length: takes in the rounded end of its stem, and none of its spokes


def colliders(body: Body) -> Iterator[Placed]:
    """The soles, and one hull round the other printed parts of the frame, of the hub and of each leg."""
    points = []
    for placed in body.visuals:
        if placed.solid.name in _SOLES:
            yield from (Placed(piece, placed.matrix) for piece in _convex_pieces(placed.solid))
        elif placed.solid.part and placed.solid.part.is_made:
            points.append(METRE * placed.vertices)
    if body.link in (FRAME, HUB, *LEGS):
        hull = Manifold.hull_points(np.vstack(points)).simplify(_OUTLINE_TOLERANCE)
        yield Placed(Solid.of(f"{body.link}_hull", hull), np.eye(4))


def _convex_pieces(sole: Solid) -> list[Solid]:
    """MuJoCo collides hulls. One hull round a shoe would fill the hollow beside its stem, where a kerb's edge goes."""
    mesh = sole.mesh
    if sole.name == "tread":
        return [Solid.of("tread_hull", mesh.manifold.hull())]
    across, along = np.abs(mesh.vertices[:, 0]), mesh.vertices[:, 1]
    stem_half_width = across[along < along.min() + _STEM_END * np.ptp(along)].max()
    is_wide = across > stem_half_width + _OUTLINE_TOLERANCE
    fork = along[mesh.faces[is_wide[mesh.faces].any(axis=1)]].min()  # where the first face leaves the stem's width
    pieces = zip(("sole", "stem"), mesh.manifold.split_by_plane((0, 1, 0), fork), strict=True)
    return [Solid.of(f"shoe_{name}_hull", piece.hull()) for name, piece in pieces if piece.volume() > 0]


def measured_drive(pair: GearPair, side: str) -> Tabulated:
    """The hub angle that the finished teeth give over one turn of the pinion, walking forward.

    The wheel lags until its teeth touch the pinion's. A left walker runs the same pair backward.
    """
    rolled, law = pair.rolled, pair.curves.law
    pinion, wheel = rolled.driver_angles, pair.poses.driven_angle
    if side == "right":
        hub = -(wheel + rolled.free_turn[:, 1])
    else:
        pinion, hub = -pinion[::-1], (wheel - rolled.free_turn[:, 0])[::-1]
    lobes = law.period * np.arange(law.driver_lobes)[:, None]  # round gears are rolled through one tooth only
    return Tabulated(
        np.append(pinion + lobes, pinion[0] + TURN),
        np.append(hub + lobes / STEPS_PER_TURN, hub[0] + TURN / STEPS_PER_TURN),
    )


def drive_columns(drive: Tabulated, prefix: str = "") -> dict[str, Array]:
    """For a table, without the row that only closes the turn."""
    angles = {"pinion": drive.leader, "hub": drive.follower}
    return {f"{prefix}{joint}_angle_deg": np.degrees(each[:-1]) for joint, each in angles.items()}
