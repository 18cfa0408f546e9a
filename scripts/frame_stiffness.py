"""Holds the beam estimates of a walker's hub and shoe against finite elements of the real parts.

python scripts/frame_stiffness.py desktop

Each cube is as stiff as the share of it that walls, skins and infill take up. Bearings are bonded discs.
"""

import sys
from collections.abc import Sequence
from itertools import product

import numpy as np
import shapely
from manifold3d import Manifold
from mount_stiffness import CORNERS, cube_stiffness
from scipy.sparse import coo_array, eye_array
from scipy.sparse.linalg import splu

from kshd_cad import kinds
from kshd_cad.geometry.region import Region
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.walker.kinematics.linkage import step_angles
from kshd_cad.kinds.walker.parts.hub import Hub
from kshd_cad.kinds.walker.parts.shoe import shoe
from kshd_cad.kinds.walker.parts.sizes import Sizes
from kshd_cad.kinds.walker.parts.stack import Span, Stack
from kshd_cad.kinds.walker.plan import plan
from kshd_cad.kinds.walker.structure.frame_compliance import SKIN, WALL, hub_give, shoe_give
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.making.kit import Kit
from kshd_cad.mechanics.materials import MATERIALS, Material

INFILL, BEARING = 0.1, 5  # times the solid plastic's stiffness
SAMPLES = (np.arange(3) + 0.5) / 3  # along each edge of a cube
SOFT = 1e-6  # N/mm at every node, which holds a body whose loads balance
HUB_LAYERS, SHOE_LAYERS = 25, 4
Bearing = tuple[complex, float, Span]  # its centre, its radius and its heights


class Cubes:
    """A printed body."""

    def __init__(self, body: Manifold, layers: int, material: Material, bearings: Sequence[Bearing] = ()) -> None:
        low, high = np.reshape(body.bounding_box(), (2, 3))
        size = (high[2] - low[2]) / layers
        reach = int(np.abs([low[:2], high[:2]]).max() / size) + 2
        grid = np.mgrid[-reach:reach, -reach:reach].reshape(2, -1).T
        points, centers = (size * (grid[:, None] + list(product(SAMPLES, repeat=2)))).T, size * (grid + 0.5) @ [1, 1j]

        def stiffness_at(height: float) -> np.ndarray:
            below, at, above = (Region.of(body.slice(height + step)).geometry for step in (-SKIN, 0, SKIN))
            core = at.buffer(-WALL) & below & above
            return (shapely.contains_xy(at, *points) - (1 - INFILL) * shapely.contains_xy(core, *points)).mean(axis=0)

        cells, shares = [], []
        for layer in range(layers):
            share = np.mean([stiffness_at(low[2] + (layer + each) * size) for each in SAMPLES], axis=0)
            for center, radius, span in bearings:
                if span.bottom < low[2] + (layer + 0.5) * size < span.top:
                    share[abs(centers - center) < radius - size / 3] = BEARING
            filled = share > INFILL / 2
            cells.append(np.column_stack([grid[filled], np.full(filled.sum(), layer)]))
            shares.append(share[filled])
        nodes, numbers = np.unique((np.vstack(cells)[:, None] + CORNERS).reshape(-1, 3), axis=0, return_inverse=True)
        self.nodes = size * nodes + [0, 0, low[2]]
        self.places, self.heights = self.nodes @ [1, 1j, 0], self.nodes[:, 2]
        freedoms = (3 * numbers.reshape(-1, 8, 1) + np.arange(3)).reshape(-1, 24)
        values = np.outer(np.concatenate(shares), cube_stiffness(size, material.modulus, material.poisson))
        matrix = coo_array((values.ravel(), (freedoms.repeat(24), np.tile(freedoms, 24).ravel())))
        matrix = (matrix + SOFT * eye_array(self.nodes.size)).tocsc()
        self.solve = splu(matrix, "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True}).solve

    def load(self, chosen: np.ndarray, at: complex, height: float, force: complex) -> np.ndarray:
        """A force in the plane at this point, which the chosen nodes share."""
        middle, vector = self.nodes[chosen].mean(axis=0), np.array([force.real, force.imag, 0])
        arms, moment = self.nodes[chosen] - middle, np.cross([at.real, at.imag, height] - middle, vector)
        turn, forces = np.linalg.solve((arms**2).sum() * np.eye(3) - arms.T @ arms, moment), np.zeros_like(self.nodes)
        forces[chosen] = vector / chosen.sum() + np.cross(turn, arms)
        return forces.ravel()


def compare_shoe(kit: Kit, sizes: Sizes, stack: Stack, material: Material) -> None:
    cubes, angles = Cubes(shoe(kit, sizes, stack).shape.manifold, SHOE_LAYERS, material), step_angles(31)
    stem = np.abs(cubes.places[:, None] - 1j * np.array(sizes.leg.lap_bolts)).min(axis=1) < sizes.peg.pad_radius
    estimates = shoe_give(sizes, stack, material, Loads(1, 0.4, 0, 0, 0, 0), angles).imag
    for angle, at, estimate in list(zip(angles, sizes.sole.profile(angles), estimates, strict=True))[::5]:
        sole, middle = abs(cubes.places - at) < sizes.shoe.rim / 2, stack.shoe_web / 2
        up, ground = (
            cubes.load(sole, at, middle, force) - cubes.load(stem, at, middle, force)
            for force in np.array([-1j, 0.4 - 1j]) * np.exp(-1j * angle)
        )
        print(
            f"shoe at {np.degrees(angle):3.0f}°, mm/N: elements {up @ cubes.solve(ground):.4f}, estimate {estimate:.4f}"
        )


def compare_hub(hub: Hub, sizes: Sizes, stack: Stack, material: Material) -> None:
    body = hub.body.shape.manifold.translate((0, 0, stack.hub.bottom))
    body += hub.wheel.shape.manifold.translate((0, 0, stack.wheel.bottom))
    cranks = [
        [(at, sizes.crank.seat_radius, span) for span in stack.crank_bearings[station % 2]]
        for station, at in enumerate(hub.axes)
    ]
    axle = [
        (0j, each.seat_radius, span) for each, span in zip((sizes.axle, sizes.pin), stack.axle_bearings, strict=True)
    ]
    cubes = Cubes(body, HUB_LAYERS, material, [bearing for pair in (*cranks, axle) for bearing in pair])
    teeth = (cubes.heights < stack.wheel.top) & (abs(cubes.places) > sizes.drive.wheel_root_radius)

    def on_bearings(pair: list[Bearing], height: float, force: complex) -> np.ndarray:
        first, second = (span.middle for *_, span in pair)
        far, total = (height - first) / (second - first), 0
        for (at, radius, span), share in zip(pair, (1 - far, far), strict=True):
            chosen = (abs(cubes.places - at) < radius - 1) & (abs(cubes.heights - span.middle) < span.height / 2)
            total += cubes.load(chosen, at, span.middle, share * force)
        return total

    def on_pin(station: int, height: float, force: complex) -> np.ndarray:
        """With the axle's answer to the force, and the teeth's to its torque."""
        torque = sum(cubes.load(teeth, at, 0, way * force) for at, way in ((hub.axes[station], 1), (0j, -1)))
        return on_bearings(cranks[station], height, force) - on_bearings(axle, height, force) - torque

    for number, give in enumerate(hub_give(sizes, stack, material)):
        name, leg = ("inner", "outer")[number], stack.legs[number]
        couple, *both = (
            on_pin(number, leg.middle, lower * 1j**number) + on_pin(number + 2, leg.middle, upper * 1j**number)
            for lower, upper in ((1 + 0j, -1 + 0j), (0.5 + 0j, 0.5 + 0j), (0.5j, 0.5j))
        )
        pin, together = couple @ cubes.solve(couple) / 2, max(each @ cubes.solve(each) for each in both)
        print(f"hub, {name} leg, one pin against the other, mm/N: elements {pin:.4f}, estimate {give.pin:.4f}")
        print(f"hub, {name} leg, both pins, mm/N: elements {together:.4f}, estimate {give.pin / 2 + give.axis:.4f}")


def main(name: str) -> None:
    design = read_design(name, {}, kinds.SCHEMAS)
    (_, sizes, pair, _), material = plan(design), MATERIALS[design.print.material]
    stack, kit = Stack(sizes), Kit(sizes.fits)
    compare_shoe(kit, sizes, stack, material)
    compare_hub(Hub(kit, sizes, stack, pair), sizes, stack, material)


if __name__ == "__main__":
    main(sys.argv[1])
