"""Whether a walking machine's lowest point stays on the ground."""

from collections.abc import Callable

import numpy as np

from kshd_cad.checks.scene import Scene
from kshd_cad.geometry.plane import Array
from kshd_cad.mechanics.limits import Check, at_most
from kshd_cad.mechanics.mechanism import FRAME

GROUND_ERROR = 0.02  # mm


def ground_check(scene: Scene, ground: Callable[[Array], tuple[Array, Array]]) -> Check:
    """`ground` gives the ground's depth below the origin at input angles.

    The poses lie so close that no point can dip by more than a micrometre between two of them.
    A nested machine stands on its innermost assemblies, each of which is upright with its origin on its axle.
    """
    standing = [each for _, each in scene.family() if not each.children]
    return max((_lowest_point_check(each, ground) for each in standing), key=lambda check: check.value)


def _lowest_point_check(scene: Scene, ground: Callable[[Array], tuple[Array, Array]]) -> Check:
    inputs = scene.motions.inputs
    depths = ground(inputs)[0]
    lowest = np.full(len(inputs), np.inf)
    # The parts that reach furthest come first, and most of the others then need no look.
    for body in sorted(scene.bodies, key=lambda each: -each.mesh.radius):
        track = scene.motions.between(FRAME, body.link).after(body.plane)
        poses = np.flatnonzero(track.shifts.imag - body.mesh.radius < lowest)
        lowest[poses] = np.minimum(lowest[poses], track.place(body.mesh.hull, poses[:, None]).imag.min(axis=1))
    errors = np.abs(lowest + depths)
    where = f"at {np.degrees(inputs[errors.argmax()]):.1f}°"
    return at_most("lowest_point_error", errors.max(), GROUND_ERROR, "mm", where)
