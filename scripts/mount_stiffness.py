"""Holds the beam estimate of a walker's mount against finite elements of the real part.

python scripts/mount_stiffness.py desktop

The part is made of cubes with the modulus of a print with infill. The chassis and the washers only push.
"""

import sys
from itertools import product

import numpy as np
import shapely
from scipy.sparse import coo_array, diags_array
from scipy.sparse.linalg import splu

from kshd_cad import kinds
from kshd_cad.geometry.region import Region
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.walker.parts.mount import Mount
from kshd_cad.kinds.walker.parts.stack import Stack
from kshd_cad.kinds.walker.plan import plan
from kshd_cad.kinds.walker.structure.mount_compliance import WITH_INFILL, post_compliance, tilt_compliance
from kshd_cad.making.kit import Kit
from kshd_cad.mechanics.materials import MATERIALS

LAYERS = 4  # of cubes in the plate's thickness
CORNERS = np.array(list(product((0, 1), repeat=3)))
HARD, CONTACT_ROUNDS = 1e7, 8  # N/mm of a node that is held; the most passes that find which nodes touch


def cube_stiffness(size: float, modulus: float, poisson: float) -> np.ndarray:
    """`(24, 24)`, of a cube with eight nodes."""
    shear = modulus / (2 * (1 + poisson))
    lame, signs, total = 2 * shear * poisson / (1 - 2 * poisson), 2 * CORNERS - 1, np.zeros((8, 3, 8, 3))
    for point in signs / np.sqrt(3):
        factors = 1 + signs * point
        slopes = signs * factors.prod(axis=1, keepdims=True) / factors / (4 * size)
        pairs = np.einsum("ai,bj->aibj", slopes, slopes)
        total += lame * pairs + shear * (pairs.swapaxes(1, 3) + np.einsum("akbk,ij->aibj", pairs, np.eye(3)))
    return total.reshape(24, 24) * size**3 / 8


def cubes(mount: Mount, size: float) -> tuple[np.ndarray, np.ndarray]:
    """The `(nodes, 3)` places, and each cube's `(cubes, 8)` nodes, up to the height of the ring's teeth."""
    body, reach = (
        mount.plate.shape.manifold,
        int(1.3 * max(mount.sizes.ring.post_circle, mount.pinion_axis.imag) / size),
    )
    grid, cells = np.mgrid[-reach:reach, -reach:reach].reshape(2, -1).T, []
    for layer in range(int((mount.stack.gears.bottom + mount.stack.mount.height) / size)):
        inside = shapely.contains_xy(Region.of(body.slice((layer + 0.5) * size)).geometry, *(size * (grid + 0.5)).T)
        cells.append(np.column_stack([grid[inside], np.full(inside.sum(), layer)]))
    nodes, numbers = np.unique((np.vstack(cells)[:, None] + CORNERS).reshape(-1, 3), axis=0, return_inverse=True)
    return size * nodes, numbers.reshape(-1, 8)


def main(name: str) -> None:
    design = read_design(name, {}, kinds.SCHEMAS)
    sizes, material = plan(design).sizes, MATERIALS[design.print.material]
    stack = Stack(sizes)
    mount, face = Mount(sizes, stack, Kit(sizes.fits)), stack.mount.height
    nodes, numbers = cubes(mount, face / LAYERS)
    freedoms = (3 * numbers[..., None] + np.arange(3)).reshape(-1, 24)
    values = np.tile(cube_stiffness(face / LAYERS, WITH_INFILL * material.modulus, material.poisson), (len(numbers), 1))
    stiffness = coo_array((values.ravel(), (freedoms.repeat(24), np.tile(freedoms, 24).ravel()))).tocsc()
    places, heights = nodes[:, 0] + 1j * nodes[:, 1], nodes[:, 2]
    is_washer = np.isclose(heights, face) & (abs(places[:, None] - mount.chassis_holes).min(1) < sizes.washer_radius)
    pushes = 1.0 * ((heights == 0) & (nodes[:, 1] < mount.core_radius + 1)) - is_washer  # the way along Z

    def work(forces: np.ndarray) -> float:
        """How far a unit load of `(nodes, 3)` forces moves along itself."""
        touches = pushes != 0
        for _ in range(CONTACT_ROUNDS):
            held = diags_array(HARD * np.column_stack([is_washer, is_washer, touches]).ravel())
            solver = splu((stiffness + held).tocsc(), "MMD_AT_PLUS_A", 0, options={"SymmetricMode": True})
            moved = solver.solve(forces.ravel()).reshape(-1, 3)
            before, touches = touches, pushes * moved[:, 2] < 0
            if (before == touches).all():
                break
        return float((moved * forces).sum())

    def load(chosen: np.ndarray, way: complex, lever: float) -> np.ndarray:
        """A newton this `way` in the plane, `lever` mm above the chosen nodes."""
        along = ((places - places[chosen].mean()) * np.conj(way)).real * chosen
        share = chosen / chosen.sum()
        return np.column_stack([share * way.real, share * way.imag, -lever * along / (along**2).sum()])

    root = np.isclose(heights, face) & (abs(places) < mount.core_radius)
    lever = stack.legs[1].middle
    tilt = tilt_compliance(mount, material) * (lever + face / 2) ** 2
    print(f"outer leg, mm/N: elements {work(load(root, 1j, lever)):.5f}, estimate {tilt:.5f}")
    post, top = sizes.ring.posts[-1], heights.max()
    end = (heights == top) & (abs(places - post) < 2 * sizes.ring.post_radius)
    found = work(load(end, 1j * post / abs(post), stack.gears.middle + face - top))
    print(f"ring's post, mm/N: elements {found:.5f}, estimate {post_compliance(mount, material):.5f}")


if __name__ == "__main__":
    main(sys.argv[1])
