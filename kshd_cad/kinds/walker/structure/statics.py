"""Static loads on the walker's cranks and hub over one step, after Skoybeda, Komyak and Zhukovets.

Forces are newtons, lengths millimetres and moments N·mm.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.kinematics.gait import HUB_ANGLES, Gait
from kshd_cad.kinds.walker.kinematics.linkage import Sole, step_angles

CRANKS = ("stance_lower", "stance_upper", "swing_first", "swing_second")
_BALANCE_ANGLES = 4097  # over a step: every node of a sole's splines, between which the loads are smooth


@dataclass(frozen=True)
class Loads:
    ground_reaction: float  # G
    drawbar_pull: float  # F
    rolling_resistance: float  # ψ
    leg_weight: float  # G_H, of a leg's middle part
    shoe_weight: float  # G_B
    shoe_center: float  # L_B, from the pin to the shoe's centre of mass

    @property
    def ground_force(self) -> complex:
        """The ground's force on the shoe: forward, and as the imaginary part, up."""
        return complex(self.drawbar_pull, self.ground_reaction)


def shoe_moment(sole: Sole, loads: Loads, angles: Array) -> Array:
    """M_r: the moment of the standing shoe about its pin."""
    height, slope, _ = sole.support(angles)
    ground = loads.ground_reaction * (loads.rolling_resistance * sole.curvature_radius(angles) + slope)
    return ground + loads.shoe_weight * loads.shoe_center * np.sin(angles) + loads.drawbar_pull * height


def pin_forces(sole: Sole, loads: Loads, angles: Array) -> tuple[Array, Array]:
    """`(4, angles)` each, in the order of `CRANKS`: the forces across and along the legs.

    As in the paper, a lower pin carries its own shoe along the leg, and the other pin carries the rest.
    """
    ground, pull, leg, shoe = loads.ground_reaction, loads.drawbar_pull, loads.leg_weight, loads.shoe_weight
    span = 2 * sole.linkage.crank_offset
    sine, cosine = np.sin(angles), np.cos(angles)
    couple = shoe_moment(sole, loads, angles) / span - shoe * loads.shoe_center / span * sine
    half = shoe + leg / 2
    across = [couple + pull * cosine + (half - ground) * sine, half * sine - couple, -half * cosine, -half * cosine]
    along = [(ground - shoe) * cosine + pull * sine, -(leg + shoe) * cosine, -(leg + shoe) * sine, -shoe * sine]
    return np.array(across), np.array(along)


def crank_moments(sole: Sole, loads: Loads, angles: Array) -> Array:
    """`(4, angles)`. The paper's equation (9) ends in a cosine; its own tables need the sine used here."""
    across, along = pin_forces(sole, loads, angles)
    turns = 3 * (angles - np.array([0, 0, np.pi / 2, np.pi / 2])[:, None])
    return sole.linkage.crank_length * (across * np.cos(turns) + along * np.sin(turns))


def hub_torque(sole: Sole, loads: Loads, angles: Array) -> Array:
    """The cranks turn twice as fast as the hub, and their bearings carry the pins' forces round at radius a."""
    across = pin_forces(sole, loads, angles)[0]
    return 2 * crank_moments(sole, loads, angles).sum(axis=0) + sole.linkage.crank_offset * (
        np.array([1, -1, 1, -1]) @ across
    )


def balancing_torque(sole: Sole, loads: Loads, angles: Array) -> Array:
    """The hub's torque from a balance of power: pulling, lifting, and rolling resistance."""
    step = 1e-5
    inside = np.clip(angles, -np.pi / 4 + 2 * step, np.pi / 4 - 2 * step)
    forward, upward = (
        (path(inside + step) - path(inside - step)) / (2 * step) for path in (sole.travel, sole.hub_height)
    )
    rolling = loads.rolling_resistance * sole.curvature_radius(angles)
    return loads.drawbar_pull * forward + loads.ground_reaction * (upward + rolling)


class Torques(NamedTuple):
    """What walking takes, in N·m at the gait's hub angles."""

    cranks: Array  # (4, angles), in the order of `CRANKS`
    hub: Array
    pinion: Array
    hub_by_power: Array
    imbalance: float  # the most by which `hub` and `hub_by_power` differ, as a share of the peak torque
    imbalance_angle: float

    @property
    def at_hand_over(self) -> tuple[Array, Array]:
        """Each crank's moment before and after. The standing leg starts to swing with its ends exchanged."""
        return self.cranks[:, -1], self.cranks[[3, 2, 0, 1], 0]


def torques_of(gait: Gait, loads: Loads) -> Torques:
    sole, fine = gait.sole, step_angles(_BALANCE_ANGLES)
    by_forces = hub_torque(sole, loads, fine)
    peak = max(np.abs(by_forces).max(), np.abs(crank_moments(sole, loads, fine)).max())
    errors = np.abs(by_forces - balancing_torque(sole, loads, fine)) / peak
    cranks, hub, by_power = (of(sole, loads, HUB_ANGLES) / 1000 for of in (crank_moments, hub_torque, balancing_torque))
    return Torques(cranks, hub, hub / gait.ratio(HUB_ANGLES), by_power, errors.max(), fine[errors.argmax()])
