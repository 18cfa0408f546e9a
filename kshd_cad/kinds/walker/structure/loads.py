"""The loads that a design gives or implies, and the moments that follow."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.kinematics.linkage import Sole, step_angles
from kshd_cad.kinds.walker.parts.materials import own_materials
from kshd_cad.kinds.walker.report.gait import Ratio
from kshd_cad.kinds.walker.structure.statics import CRANKS, Loads, balancing_torque, crank_moments, hub_torque
from kshd_cad.mechanics.limits import Check, at_most
from kshd_cad.mechanics.materials import GRAVITY, MATERIALS, Material
from kshd_cad.model.assembly import Assembly, Part
from kshd_cad.model.figures import Basis
from kshd_cad.model.findings import Model, Plot, Series

POWER_BALANCE = 0.01  # per cent of the peak torque
_BALANCE_RESOLUTION = 0.002  # per cent: the error of the differences that give the speeds at the ends of a step
_PULL_SHARE = 0.4  # of the ground reaction, as in the paper
_ROUNDING = 1e-3  # N by which a manifest's ground reaction may differ from the weight that it records
_BALANCE_ANGLES = 4097  # over a step: every node of a sole's splines, between which the loads are smooth


def kilograms(part: Part, design: Design, material: Material) -> float:
    """The solid part's mass, if `material` took the place of the design's own."""
    if part.printed and part.material.name == design.print.material and part.name not in own_materials(design):
        return part.mass / 1000 * material.density / part.material.density
    return part.mass / 1000


def own_loads(design: Design, assembly: Assembly, material: Material | None = None) -> Loads:
    """The design's loads, with those that it leaves out taken from its parts, as they weigh in `material`."""
    given, material = design.loads, material or MATERIALS[design.print.material]
    fitted = {instance.part.name: instance.part for instance in assembly.instances}  # spares need no solid yet
    weights = {name: GRAVITY * kilograms(part, design, material) for name, part in fitted.items()}
    whole = sum(weights[instance.part.name] for instance in assembly.instances)
    leg = sum(weights[instance.part.name] for instance in assembly.instances if instance.link == "leg_inner")
    shoe = [part for part in fitted.values() if part.name in ("shoe", "tread")]
    shoe_weights = [weights[part.name] for part in shoe]
    carried = whole + GRAVITY * given.payload
    ground = given.ground_reaction or carried
    own = {
        "ground_reaction": ground,
        "drawbar_pull": _PULL_SHARE * ground,
        "leg_weight": leg - 2 * sum(shoe_weights),
        "shoe_weight": sum(shoe_weights),
        "shoe_center": np.average([Mesh.of(part.shape.manifold).centroid[1] for part in shoe], weights=shoe_weights),
    }
    loads = Loads(**{name: round(float(value), 4) for name, value in own.items()} | given_loads(design))
    if given.payload and carried > loads.ground_reaction + _ROUNDING:  # the ground bears no less than that
        return under_ground_reaction(design, loads, round(carried, 4))
    return loads


def under_ground_reaction(design: Design, loads: Loads, ground: float) -> Loads:
    """The loads with another ground reaction. The pull keeps its proportion, unless the design gives only the pull."""
    is_fixed = design.loads.drawbar_pull is not None and design.loads.ground_reaction is None
    pull = loads.drawbar_pull * (1 if is_fixed else ground / loads.ground_reaction)
    return replace(loads, ground_reaction=ground, drawbar_pull=pull)


def given_loads(design: Design) -> dict[str, float]:
    """The fields of `Loads` that the design file sets."""
    return design.loads.model_dump(exclude_none=True, exclude={"payload", "safety_factor"})


def power_check(sole: Sole, loads: Loads) -> Check:
    """The hub's torque from the forces on the cranks, against that from the power that walking takes."""
    angles = step_angles(_BALANCE_ANGLES)
    hub = hub_torque(sole, loads, angles)
    errors = np.abs(hub - balancing_torque(sole, loads, angles))
    scale = max(np.abs(hub).max(), np.abs(crank_moments(sole, loads, angles)).max())
    where = f"at hub angle {np.degrees(angles[errors.argmax()]):.1f}°"
    return at_most("power_balance", 100 * errors.max() / scale, POWER_BALANCE, "%", where, _BALANCE_RESOLUTION)


def describe_loads(model: Model, design: Design, sole: Sole, loads: Loads, ratio: Ratio) -> None:
    """Add the cranks' moments and the drive's torques over a step, and check them."""
    angles = step_angles(91)
    degrees, moments = np.degrees(angles), crank_moments(sole, loads, angles) / 1000
    hub, balance = hub_torque(sole, loads, angles) / 1000, balancing_torque(sole, loads, angles) / 1000
    pinion = hub / ratio(angles)
    model.tables["crank_moments"] = {"hub_angle_deg": degrees} | {
        f"{name}_nm": row for name, row in zip(CRANKS, moments, strict=True)
    }
    # At the hand-over the standing leg starts to swing with its ends exchanged, and the swinging one stands.
    before, after = moments[:, -1], moments[[3, 2, 0, 1], 0]
    model.tables["hand_over"] = {"crank": CRANKS, "before_nm": before, "after_nm": after, "jump_nm": after - before}
    model.tables["torques"] = {"hub_angle_deg": degrees, "hub_nm": hub, "pinion_nm": pinion, "hub_by_power_nm": balance}
    basis: Basis = "nominal" if design.loads.ground_reaction == loads.ground_reaction else "estimated"
    model.figures.add(basis, {"ground_reaction_n": loads.ground_reaction})
    model.figures.add(
        "estimated",
        {
            "peak_crank_moment_nm": np.abs(moments).max(),
            "hand_over_moment_jump_nm": np.abs(after - before).max(),
            "peak_hub_torque_nm": np.abs(hub).max(),
            "peak_pinion_torque_nm": np.abs(pinion).max(),
        },
    )
    model.checks.append(power_check(sole, loads))
    cranks = tuple(Series(name.replace("_", ", "), degrees, row) for name, row in zip(CRANKS, moments, strict=True))
    model.plots += [
        Plot("Crank moments", "hub angle, °", "moment, N·m", cranks),
        Plot(
            "Drive torque",
            "hub angle, °",
            "torque, N·m",
            (Series("hub", degrees, hub), Series("pinion", degrees, pinion)),
        ),
    ]
