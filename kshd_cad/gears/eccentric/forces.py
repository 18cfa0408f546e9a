"""Forces in the reducer: the paper's two formulas, and the statics of the teeth and guides as built.

The formulas are those of Gromyko, Makatsaryia and Khatetovsky. Forces are in N, torques in N·mm,
lengths in mm and angles in radians.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kshd_cad.gears.eccentric.flanks import Flank
from kshd_cad.geometry.plane import TURN, Array, cross, dot

_NO_SLIP = 1e-12  # mm: keeps the direction of friction finite for a contact on the pitch point


@dataclass(frozen=True)
class PaperModel:
    """The paper's model, in which one tooth pair and one guide carry everything. The comments give its symbols."""

    torque: float  # M, at the output
    eccentricity: float  # e
    satellite_teeth: int  # z
    contact_radius: float  # r_B, on the satellite
    flank_angle: float  # α, from the radius
    guide_radius: float  # r_C
    tooth_friction: float  # f_B
    guide_friction: float  # f_C

    @classmethod
    def of(cls, flank: Flank, guides: Guides, torque: float, friction: float) -> PaperModel:
        """The model of real teeth, with its one contact in the middle of the flank's working phases."""
        point, normal = flank.contact(np.array((flank.first + flank.last) / 2))
        radius, angle = float(abs(point)), float(np.arcsin(dot(point, normal) / abs(point)))
        throw, teeth = flank.gearing.eccentricity, flank.gearing.satellite_teeth
        return cls(torque, throw, teeth, radius, angle, guides.radius, friction, guides.friction)

    def tooth_force(self, cranks: Array) -> Array:
        """The force N_B on the tooth at these crank angles, by equation (1)."""
        e, r = self.eccentricity, self.contact_radius
        reach = np.sqrt(e**2 + r**2 + 2 * e * r * np.cos(cranks + cranks / self.satellite_teeth))
        lean = self.flank_angle + np.arcsin(e * np.sin(cranks) / r)
        return self.torque / (reach * (self.tooth_friction * np.sin(lean) + np.cos(lean)))

    def guide_force(self, cranks: Array) -> Array:
        """The force N_C on the guide at these crank angles, by equation (2).

        Its last bracket divides here. As printed it multiplies, and the result is no force.
        """
        lever = self.contact_radius * (self.tooth_friction * np.sin(self.flank_angle) + np.cos(self.flank_angle))
        guide_lever = self.guide_radius * (np.sin(cranks) + self.guide_friction * np.cos(cranks))
        return self.tooth_force(cranks) * lever / guide_lever

    @property
    def dead_point(self) -> float:
        """The crank angle at which the single guide has no leverage."""
        return float(np.pi - np.arctan(self.guide_friction))


@dataclass(frozen=True)
class Guides:
    """Evenly spaced guides: fixed rollers in holes of the satellite, or extra eccentrics, which have no hole."""

    count: int
    radius: float  # of the circle that they stand on
    hole_radius: float
    friction: float  # a guide's drag along the satellite's path, over its load
    pulls: bool = False  # a roller only pushes, but an eccentric is a link that also pulls
    phase: float = 0.0  # the angle of the first from +X


@dataclass(frozen=True, eq=False)
class Statics:
    """The forces in balance, with one row for each crank angle, counted the way that the crank turns."""

    tooth_forces: Array  # (angles, teeth), normal to the flank
    tooth_curvatures: Array  # (angles, teeth), relative, in 1/mm; 0 out of contact
    guide_forces: Array  # (angles, guides)
    satellite_torque: Array  # (angles,): what the guides hold
    crank_force: Array  # (angles,): on the eccentric's bearing
    input_torque: Array  # (angles,): without the bearings' friction


def balance(flank: Flank, guides: Guides, torque: float, friction: float, cranks: Array) -> Statics:
    """Shares the output `torque` among the teeth and the guides, at the crank angles `cranks` `(angles,)`.

    Every contact is a spring of one stiffness, so it is loaded in proportion to its lever. Teeth and rollers
    only push. The wheel is driven counter-clockwise here; the other way is the mirror image.
    """
    gearing = flank.gearing
    toward = -np.exp(-1j * cranks)[:, None]  # from the satellite's axis to the wheel's and to the pitch point
    tooth_directions = np.exp(1j * TURN * np.arange(gearing.satellite_teeth) / gearing.satellite_teeth)
    phases = np.angle(toward / tooth_directions)
    touching = (phases >= flank.first) & (phases <= flank.last)
    phases = np.clip(phases, flank.first, flank.last)
    points, normals = (each * tooth_directions for each in flank.contact(phases))
    slip = 1j * (points - gearing.satellite_radius * toward)  # the wheel turns about the pitch point
    pushes = normals + friction * slip / np.maximum(np.abs(slip), _NO_SLIP)  # on the satellite, for a unit load
    arms = points - gearing.eccentricity * toward
    tooth_forces = _shared(torque, touching * cross(normals, arms), cross(pushes, arms))
    satellite_torque = (tooth_forces * cross(pushes, points)).sum(axis=1)

    # A guide pushes from the side of the pitch point, or pulls that way. The satellite moves along i·toward.
    holes = guides.radius * np.exp(1j * (guides.phase + TURN * np.arange(guides.count) / guides.count))
    shares = cross(holes, toward)
    senses = np.where(guides.pulls & (shares < 0), -1, 1)
    guide_push = toward * (senses - 1j * guides.friction)
    levers = cross(holes + guides.hole_radius * toward, guide_push)
    guide_forces = _shared(satellite_torque[:, None], np.maximum(senses * shares, 0), levers)
    total = (tooth_forces * pushes).sum(axis=1) + (guide_forces * guide_push).sum(axis=1)
    return Statics(
        tooth_forces,
        touching * flank.relative_curvature(phases),
        guide_forces,
        satellite_torque,
        np.abs(total),
        gearing.eccentricity * cross(total, toward[:, 0]),
    )


def _shared(torque: Array | float, shares: Array, levers: Array) -> Array:
    """Forces in proportion to `shares` that make `torque` on `levers`. Both are `(angles, contacts)`."""
    return torque * shares / (shares * levers).sum(axis=1, keepdims=True)
