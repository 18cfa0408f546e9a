"""Every place of a walker that can break or stall under its loads, and the load at which the first one does."""

from __future__ import annotations

from functools import cache

import numpy as np
from scipy.optimize import brentq

from kshd_cad.kinds.walker.parts.materials import material_of
from kshd_cad.kinds.walker.parts.overload_fuse import neck_of
from kshd_cad.kinds.walker.structure.forces import bearing_loads
from kshd_cad.kinds.walker.structure.loads import under_ground_reaction
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.kinds.walker.structure.stresses import Stresses
from kshd_cad.making.motor import stripping_torque
from kshd_cad.mechanics.limits import Place
from kshd_cad.mechanics.materials import Material

Places = dict[str, Place]
"""By the names that the tables give them."""

_REACTION_RANGE = (1e-3, 1e8)  # N: the limit of any walker lies between
_PRECISION = 1e-4  # the share of itself to which that limit is found


def sizable_places(stresses: Stresses, loads: Loads, material: Material) -> Places:
    """The places that larger sizes can help: the parts, the bearings, and the neck of a hand crank."""
    found = {name: (*rated, "MPa") for name, rated in stresses.stresses(loads, material).items()}
    for name, each in bearing_loads(stresses.sizes, stresses.stack, stresses.forces(loads)).items():
        found[name] = each.forces.max(), each.bearing.static_rating, "N"
    if stresses.sizes.design.drive.input == "hand":
        found["hand_crank_neck"] = stresses.peak_torque(loads), neck_of(stresses.mount, material).torque, "N·m"
    return _named(found)


def motor_places(stresses: Stresses, loads: Loads, material: Material) -> Places:
    """The motor and its coupling, if the walker has them."""
    design, motor, torque = stresses.sizes.design, stresses.mount.motor, stresses.peak_torque(loads)
    if design.drive.input != "motor":
        return {}
    stripping = stripping_torque(motor, material_of(design, "motor_coupling", material))
    return _named({"motor": (torque, motor.working_torque, "N·m"), "motor_coupling": (torque, stripping, "N·m")})


def all_places(stresses: Stresses, loads: Loads, material: Material) -> Places:
    """`material` stands in for `print.material`."""
    return sizable_places(stresses, loads, material) | motor_places(stresses, loads, material)


def _named(found: dict[str, tuple[float, float, str]]) -> Places:
    return {
        name: Place(f"the {name.replace('_', ' ')}", float(load), float(limit), unit)
        for name, (load, limit, unit) in found.items()
    }


def weakest(places: Places) -> tuple[float, str]:
    """The least safety factor, and the name of its place."""
    return min((place.safety_factor, name) for name, place in places.items())


def load_limit(stresses: Stresses, loads: Loads, material: Material) -> tuple[float, str]:
    """The ground reaction in N at which the safety factor falls to 1, and the place that sets it."""

    @cache
    def at(log_ground: float) -> tuple[float, str]:
        scaled = under_ground_reaction(stresses.sizes.design, loads, float(np.exp(log_ground)))
        return weakest(all_places(stresses, scaled, material))

    least, most = np.log(_REACTION_RANGE)
    if at(least)[0] < 1:
        return 0.0, at(least)[1]
    found = brentq(lambda log_ground: np.log(at(log_ground)[0]), least, most, xtol=_PRECISION)
    return float(np.exp(found - _PRECISION)), at(found)[1]
