"""The stress throughout a gear at one moment, for a picture."""

import numpy as np

from kshd_cad.gears.stress.influence import patches_for
from kshd_cad.gears.stress.plate import Plate
from kshd_cad.gears.stress.rating import GearRating, Loading
from kshd_cad.geometry.plane import Array, Points

PICTURED_PITCHES = 2.5  # to each side of the contacts
_QUARTERS = np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2], [3, 4, 5]])  # the plain triangles in one of six nodes


def stress_field(gear: GearRating, loading: Loading) -> tuple[Points, Array, Array]:
    """The nodes of a mesh in the gear's own frame, its triangles `(n, 3)`, and the principal stress at each node.

    Of the two principal stresses it is the one of greater size, in MPa, so compression is negative.
    """
    toothing = gear.toothing
    stations = toothing.on_flanks(loading.points)[0]
    reach = int(PICTURED_PITCHES) + 1
    teeth = np.unique((toothing.sides_at(stations)[:, None] // 2 + np.arange(-reach, reach + 1)) % len(toothing.tips))
    plate = Plate(toothing, gear.body, teeth)
    centers, patches, shares = patches_for(toothing, stations, 1)
    forces = np.bincount(patches.ravel(), (shares * loading.forces[:, None]).ravel(), len(centers))
    stresses = plate.principal_stresses(plate.respond(centers).displacements @ forces)
    return plate.points, plate.basis.element_dofs.T[:, _QUARTERS].reshape(-1, 3), stresses
