"""Finite elements of a real part, as cubes. Each cube is as stiff as the share of it that the material takes up.

A print has four walls, five skins and infill. The cubes have Wilson's incompatible modes, so few are enough in bending.
"""

from itertools import product

import numpy as np
import shapely
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu

from kshd_cad.geometry.region import Region

WALL, SKIN = 1.7, 1.0  # mm
INFILL, BEARING = 0.1, 5  # times the stiffness of the solid material: of 25 % infill, and of a ball bearing
CORNERS = np.array(list(product((0, 1), repeat=3)))
SAMPLES = (np.arange(3) + 0.5) / 3  # along each edge of a cube
SOFT, HARD = 1e-10, 1e4  # times a cube's stiffness: the springs that steady a free body, and those that hold a node


def cube_stiffness(size, material):
    """`(24, 24)`. Three bubble functions join those of the eight corners, and are then condensed out."""
    shear = material.modulus / (2 * (1 + material.poisson))
    lame, signs, total = 2 * shear * material.poisson / (1 - 2 * material.poisson), 2 * CORNERS - 1, 0
    for gauss in signs / np.sqrt(3):
        factors = 1 + signs * gauss
        slopes = np.vstack([signs * factors.prod(axis=1, keepdims=True) / factors / 4, np.diag(gauss)]) / size
        pairs = np.einsum("ai,bj->aibj", slopes, slopes)
        total += lame * pairs + shear * (pairs.swapaxes(1, 3) + np.einsum("akbk,ij->aibj", pairs, np.eye(3)))
    whole = total.reshape(33, 33) * size**3 / 8
    return whole[:24, :24] - whole[:24, 24:] @ np.linalg.solve(whole[24:, 24:], whole[24:, :24])


class Voxels:
    """A manifold in cubes of this `size`. Each of the `bearings`, a centre, a radius and a span, is a bonded disc."""

    def __init__(self, body, size, material, has_infill=False, bearings=()):
        low, high = np.reshape(body.bounding_box(), (2, 3))
        first, last = np.floor(low / size).astype(int), np.ceil(high / size).astype(int)
        grid = np.mgrid[first[0] : last[0], first[1] : last[1]].reshape(2, -1).T
        points, centers = (size * (grid[:, None] + list(product(SAMPLES, repeat=2)))).T, size * (grid + 0.5) @ [1, 1j]

        def filled_at(height):
            below, at, above = (Region.of(body.slice(height + step)).geometry for step in (-SKIN, 0, SKIN))
            core = shapely.contains_xy(at.buffer(-WALL) & below & above, *points) if has_infill else 0
            return (shapely.contains_xy(at, *points) - (1 - INFILL) * core).mean(axis=0)

        cells, shares = [], []
        for layer in range(round((high[2] - low[2]) / size)):
            share = np.mean([filled_at(low[2] + (layer + each) * size) for each in SAMPLES], axis=0)
            for center, radius, span in bearings:
                if span.bottom < low[2] + (layer + 0.5) * size < span.top:
                    share[abs(centers - center) < radius - size / 3] = BEARING
            kept = share > INFILL / 2
            cells.append(np.column_stack([grid[kept], np.full(kept.sum(), layer)]))
            shares.append(share[kept])
        nodes, numbers = np.unique((np.vstack(cells)[:, None] + CORNERS).reshape(-1, 3), axis=0, return_inverse=True)
        self.nodes, self._rate = size * nodes + [0, 0, low[2]], size * material.modulus
        self.places, self.heights = self.nodes @ [1, 1j, 0], self.nodes[:, 2]
        freedoms = (3 * numbers.reshape(-1, 8, 1) + np.arange(3)).reshape(-1, 24)
        values = np.outer(np.concatenate(shares), cube_stiffness(size, material))
        self._stiffness = coo_array((values.ravel(), (freedoms.repeat(24), np.tile(freedoms, 24).ravel()))).tocsc()

    def load(self, chosen, at, height, force):
        """`(nodes, 3)` forces on the chosen nodes, whose resultant is one force in the plane at this point."""
        middle, vector = self.nodes[chosen].mean(axis=0), np.array([force.real, force.imag, 0])
        arms, moment = self.nodes[chosen] - middle, np.cross([at.real, at.imag, height] - middle, vector)
        turn, forces = np.linalg.solve((arms**2).sum() * np.eye(3) - arms.T @ arms, moment), np.zeros_like(self.nodes)
        forces[chosen] = vector / chosen.sum() + np.cross(turn, arms)
        return forces

    def solver(self, held=False):
        """From forces to displacements. `held` is `(nodes, 3)`; with nothing held, the forces must balance."""
        springs = self._rate * np.broadcast_to(np.where(held, HARD, SOFT), self.nodes.shape)
        matrix = (self._stiffness + diags_array(springs.ravel())).tocsc()
        factors = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
        return lambda forces: factors.solve(forces.ravel()).reshape(-1, 3)
