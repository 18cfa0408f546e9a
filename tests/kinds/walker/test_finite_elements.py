"""The beam estimates of a walker's compliances and tooth stresses, against finite elements of its exported parts.

The frames' constants were fitted to `desktop` only. Each bound lies a little outside the range that docs/as-built.md
or docs/loads.md states, and `pytest -s` prints the ratios.
"""

import numpy as np
import pytest
from manifold3d import Manifold

from kshd_cad import kinds
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.walker.kinematics.linkage import step_angles
from kshd_cad.kinds.walker.kinematics.mechanism import cranks
from kshd_cad.kinds.walker.parts.materials import material_of
from kshd_cad.kinds.walker.parts.shoe import spoke_width
from kshd_cad.kinds.walker.structure.drive_rating import rate_drive
from kshd_cad.kinds.walker.structure.frame_compliance import ShoeFrame, hub_compliances
from kshd_cad.kinds.walker.structure.mount_compliance import post_compliance, tilt_compliance
from kshd_cad.kinds.walker.structure.statics import Loads
from kshd_cad.mechanics.materials import MATERIALS
from tests.voxels import Voxels

pytestmark = pytest.mark.slow

LINKAGE = ("linkage.crank_offset", "linkage.crank_length", "linkage.leg_length")
WALKERS = {
    "desktop": ("desktop", {}),
    "mini": ("mini", {}),
    "large": ("desktop", dict(zip(LINKAGE, (70, 31, 240), strict=True)) | {"print.bed": [500, 500, 300]}),
    "solid": ("desktop", dict(zip(LINKAGE, (38, 17, 115), strict=True)) | {"loads.safety_factor": 1.2}),
}
HUB_LAYERS, SPOKE_CUBES, MOUNT_LAYERS = 25, 2, 3  # cubes through hub and wheel, across a spoke, and through the plate
CONTACT_ROUNDS = 8
PULL = 0.4  # N for each newton of ground reaction


class Walker:
    def __init__(self, name):
        results = kinds.analysis_of(read_design(*WALKERS[name], kinds.SCHEMAS)).results
        self.name, self.results, self.mount = name, results, results.sizing.stresses.mount
        self.sizes, self.stack, self.material = results.sizes, self.mount.stack, material_of(results.design, "hub")
        self.parts = {part.name: part for part in results.assembly.parts}

    def body(self, part, bottom=0):
        return self.parts[part].shape.manifold.translate((0, 0, bottom))

    def voxels(self, body, size, bearings=()):
        return Voxels(body, size, self.material, not self.parts["mount"].solid, bearings)

    def holds(self, what, estimates, elements, least, most):
        ratios = np.divide(estimates, elements)
        print(f"\n{self.name}, {what}: estimate over elements {ratios.round(2)}", end="")
        assert least <= ratios.min() <= ratios.max() <= most


@pytest.fixture(scope="module", params=WALKERS)
def walker(request):
    return Walker(request.param)


def test_two_layers_of_cubes_bend_as_a_cantilever_does():
    steel = MATERIALS["steel"]
    cubes = Voxels(Manifold.cube((80, 4, 4)), 2, steel)
    load = cubes.load(cubes.places.real == 80, 80 + 2j, 2, 1j)
    moved = cubes.solver(held=(cubes.places.real == 0)[:, None])(load)
    assert np.vdot(load, moved) == pytest.approx(80**3 / (3 * steel.modulus * 4**4 / 12), rel=0.02)


def test_the_shoe(walker):
    sizes, stack, angles = walker.sizes, walker.stack, step_angles(31)
    cubes = walker.voxels(walker.body("shoe"), spoke_width(sizes) / SPOKE_CUBES)
    stem = np.abs(cubes.places[:, None] - 1j * np.array(sizes.leg.lap_bolts)).min(axis=1) < sizes.peg.pad_radius
    solve, height = cubes.solver(), stack.shoe_web / 2

    def sag(angle, contact):
        sole, up = abs(cubes.places - contact) < sizes.shoe.rim / 2, -1j * np.exp(-1j * angle)
        unit, ground = (
            cubes.load(sole, contact, height, force) - cubes.load(stem, contact, height, force)
            for force in (up, up + PULL * 1j * up)
        )
        return np.vdot(unit, solve(ground))

    elements = np.array(list(map(sag, angles[::5], sizes.sole.profile(angles[::5]))))
    estimates = ShoeFrame(sizes, stack, walker.material, angles).deflection(Loads(1, PULL, 0, 0, 0, 0)).imag[::5]
    walker.holds("shoe", estimates, elements, 0.5, 1.3)


def test_the_hub(walker):
    sizes, stack, all_cranks = walker.sizes, walker.stack, cranks(walker.sizes.sole.linkage)
    bearings = {
        crank: [(crank.axis, sizes.crank.seat.radius, span) for span in stack.crank_bearings[crank.leg]]
        for crank in all_cranks
    }
    axle = [(0j, sizes.axle.seat.radius, stack.axle_bearings[0]), (0j, sizes.pin.seat.radius, stack.axle_bearings[1])]
    body = walker.body("hub_outer", stack.hub.bottom) + walker.body("carrier_wheel", stack.wheel.bottom)
    size = (body.bounding_box()[5] - stack.wheel.bottom) / HUB_LAYERS
    cubes = walker.voxels(body, size, [bearing for pair in (*bearings.values(), axle) for bearing in pair])
    teeth = (cubes.heights < stack.wheel.top) & (abs(cubes.places) > sizes.drive.wheel_root_radius)
    solve = cubes.solver()

    def on_bearings(pair, height, force):
        first, second = (span.middle for *_, span in pair)
        far, total = (height - first) / (second - first), 0
        for (at, radius, span), share in zip(pair, (1 - far, far), strict=True):
            chosen = (abs(cubes.places - at) < radius - 1) & (abs(cubes.heights - span.middle) < span.height / 2)
            total += cubes.load(chosen, at, span.middle, share * force)
        return total

    def on_pin(crank, force):
        """With the axle's reaction to the force, and the teeth's to its torque."""
        height = stack.legs[crank.leg].middle
        torque = cubes.load(teeth, crank.axis, 0, force) - cubes.load(teeth, 0j, 0, force)
        return on_bearings(bearings[crank], height, force) - on_bearings(axle, height, force) - torque

    def compliance(leg, on_lower, on_upper):
        lower, upper = (crank for crank in all_cranks if crank.leg == leg)
        load = on_pin(lower, on_lower * 1j**leg) + on_pin(upper, on_upper * 1j**leg)
        return np.vdot(load, solve(load))

    estimates, elements = [], []
    for leg, hub in enumerate(hub_compliances(sizes, stack, walker.material)):
        estimates += [hub.pin, hub.pin / 2 + hub.axis]
        elements += [compliance(leg, 1, -1) / 2, max(compliance(leg, 0.5, 0.5), compliance(leg, 0.5j, 0.5j))]
    walker.holds("hub", estimates, elements, 0.8, 1.45)


def test_the_mount(walker):
    """It lies on a rigid chassis under its washers, and both only push."""
    sizes, stack, mount, face = walker.sizes, walker.stack, walker.mount, walker.stack.mount.height
    below_teeth = walker.body("mount").trim_by_plane((0, 0, -1), -(face + stack.gears.bottom))
    cubes = walker.voxels(below_teeth, face / MOUNT_LAYERS)
    places, on_face, top = cubes.places, np.isclose(cubes.heights, face), cubes.heights.max()
    washers = on_face & (abs(places[:, None] - mount.chassis_holes).min(axis=1) < sizes.washer_radius)
    chassis = np.isclose(cubes.heights, 0) & (places.imag < mount.core_radius + 1)
    pushes = 1.0 * chassis - washers  # the way along Z

    def compliance(load):
        touches = pushes != 0
        for _ in range(CONTACT_ROUNDS):
            moved = cubes.solver(held=np.column_stack([washers, washers, touches]))(load)
            before, touches = touches, pushes * moved[:, 2] < 0
            if (before == touches).all():
                break
        return np.vdot(load, moved)

    leg, post = stack.legs[1].middle, sizes.ring.posts[-1]
    on_axle = cubes.load(on_face & (abs(places) < mount.core_radius), 0j, face + leg, 1j)
    end = (cubes.heights == top) & (abs(places - post) < 2 * sizes.ring.post_radius)
    on_post = cubes.load(end, post, face + stack.gears.middle, 1j * post / abs(post))
    tilt = tilt_compliance(mount, walker.material) * (leg + face / 2) ** 2
    walker.holds("axle's root", tilt, compliance(on_axle), 0.8, 1.65)
    walker.holds("post", post_compliance(mount, walker.material), compliance(on_post), 0.8, 1.65)


def test_the_drive_s_teeth(walker):
    results, gears = walker.results, (walker.parts["drive_pinion"], walker.parts["carrier_wheel"])
    teeth = results.strength.teeth
    rating = rate_drive(results.pair, *gears, walker.stack.wheel.height, results.gait.sole, results.loads)
    roots = rating.driver.root_stress, rating.driven.root_stress
    walker.holds("tooth roots", [teeth.pinion_root.max(), teeth.wheel_root.max()], roots, 0.8, 1.7)
    walker.holds("flanks", teeth.contact.max(), rating.contact_stress, 0.93, 1.12)
