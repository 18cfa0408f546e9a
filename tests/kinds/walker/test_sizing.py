"""Sizing for a load. The strengths are worked again by hand, from the placed parts and the paper's statics."""

import numpy as np
import pytest

from kshd_cad import DesignError, kinds
from kshd_cad.geometry.shape import Turned, cylinder
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.walker import plan
from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.output.manifest import describe
from tests.support import REFERENCE, in_place, model_of, part_named, read_columns

SMALL = {
    "kind": "walker",
    "linkage": {"crank_offset": 50, "crank_length": 25, "leg_length": 161},
    "loads": {"payload": 1, "safety_factor": 2},
}


def read(source, **overrides):
    return read_design(source, {key.replace("__", "."): value for key, value in overrides.items()}, kinds.SCHEMAS)


def rows(model, table):
    columns = model.tables[table]
    return {row[0]: dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)}


def heights(model, link, role="outer"):
    """The middles of the bearings whose outer or inner ring moves with this link, from the mount outward."""
    bearings = [each for each in model.assembly.instances if each.part.rings]
    chosen = [each for each in bearings if (each.link if role == "outer" else each.inner_link) == link]
    return sorted({middle(each) for each in chosen})


def middle(instance):
    box = in_place(instance).bounding_box()
    return round((box[2] + box[5]) / 2, 6)


def placed(model, name):
    return next(each for each in model.assembly.instances if each.part.name == name)


@pytest.fixture(scope="module")
def prototype():
    return kinds.analyze(read("prototype"))


@pytest.fixture(scope="module")
def small():
    return kinds.analyze(read(SMALL))


def test_the_prototype_is_the_paper_s_walker_in_metal_and_holds(prototype):
    (design, model), paper = prototype, read("paper")
    assert design.linkage == paper.linkage
    assert design.drive.center_distance == paper.drive.center_distance
    assert design.loads.changed("safety_factor", 1.25).model_dump() == paper.loads.model_dump()
    assert model.figures["safety_factor"] >= 1.5
    assert not model.warnings
    assert all(check.passed for check in model.checks)
    made = [part for part in model.assembly.parts if part.is_made]
    assert all(
        part.source == "machined" and part.material.is_metal and model.assembly.quantities[part.name] for part in made
    )
    assert {part.material.name for part in made} == {"steel", "aluminium", "case-hardened-steel"}
    words = " ".join([*model.notes, *(step.text for step in model.assembly.steps), *(p.description for p in made)])
    assert not any(word in words for word in ("print", "coupon", "infill"))


def test_the_prototype_s_teeth_hold_by_finite_elements_and_are_no_wider_than_they_need_be(prototype):
    design, model = prototype
    width, pressure = design.drive.face_width, model.figures["contact_stress_mpa"]
    assert model.figures["drive_teeth_contact_stress_mpa"] == pytest.approx(pressure)
    assert pressure <= 1500 / 1.5 < pressure * np.sqrt(width / (width - 0.5))
    assert max(model.figures["driver_root_stress_mpa"], model.figures["driven_root_stress_mpa"]) <= 860 / 1.5
    assert model.figures["drive_pinion_body_stress_mpa"] == pytest.approx(model.figures["driver_body_stress_mpa"])
    assert rows(model, "sizing")["drive.face_width"]["governed_by"] == "drive_teeth_contact"


def test_a_tight_nut_does_not_punch_through_the_roof_of_a_socket_in_the_hub(prototype):
    hub = part_named(prototype[1], "hub_outer")
    socket = next(fit for fit in hub.fits if "peg" in fit.purpose)
    probe = cylinder(0.2, -1, 100, socket.center + 0.4 * socket.size)
    *_, bottom, _, _, top = (hub.shape.manifold ^ probe.manifold).bounding_box()
    preload = 450 * 20.1  # N in an M6 screw
    assert np.pi * socket.size * (top - bottom) * hub.material.strength / np.sqrt(3) > 1.5 * preload


def test_the_pinion_s_bearings_and_neck_by_the_lever_rule(prototype):
    design, model = prototype
    curve, torques = model.tables["pitch_curves"], model.tables["torques"]
    radius = np.interp(torques["hub_angle_deg"], curve["wheel_angle_deg"], curve["pinion_radius_mm"])
    turn = np.radians(np.interp(torques["hub_angle_deg"], curve["wheel_angle_deg"], curve["pinion_angle_deg"]))
    # The line of action leans by the pressure angle from the pitch curve, which itself leans from the circle.
    lean = np.radians(25) - np.arctan(np.gradient(radius, turn) / radius)
    forces = 1000 * np.asarray(torques["pinion_nm"]) / radius / np.cos(lean)
    rear, front = heights(model, "pinion", "inner")
    teeth = placed(model, "drive_pinion").z + design.drive.face_width / 2
    bearing = rows(model, "bearings")["pinion_bearings"]
    assert bearing["peak_force_n"] == pytest.approx(forces.max() * (teeth - rear) / (front - rear), rel=0.05)
    assert bearing["static_rating_n"] >= 1.5 * bearing["peak_force_n"]
    neck = part_named(model, "drive_pinion").shape.manifold.slice(-1)
    outside = neck.bounds()[2] * 2
    inside = np.sqrt(outside**2 - 4 * neck.area() / np.pi)
    moments = np.hypot(forces * (design.drive.face_width / 2 + 2.7), np.sqrt(0.75) * 1000 * torques["pinion_nm"])
    stress = moments.max() * 32 * outside / (np.pi * (outside**4 - inside**4))
    assert model.figures["pinion_neck_stress_mpa"] == pytest.approx(stress, rel=0.05)


def test_the_cranks_and_the_axle_under_the_paper_s_forces(prototype):
    design, model = prototype
    published = read_columns(REFERENCE / "crank_moments_level.csv")
    torque = 1000 * np.nanmax(np.abs(published["stance_lower_nm"]))
    least_pin_force = torque / 50  # it has the whole crank as its lever at best
    least = 0
    for crank, link in (("crank_0", "leg_inner"), ("crank_1", "leg_outer")):
        (inner, outer), leg = heights(model, crank, "inner")[:2], np.mean(heights(model, link))
        least = max(least, least_pin_force * (leg - inner) / (outer - inner))
    assert least < rows(model, "bearings")["crank_bearings"]["peak_force_n"] < 1.6 * least
    # The axle is a cantilever under the ground, the drive and the ring. The ground alone gives about half its stress.
    root = 2 * part_named(model, "mount").shape.added[1].profile[3][0]
    by_ground = np.hypot(750, 300) * leg / (np.pi * root**3 / 32)
    assert 1.3 * by_ground < model.figures["axle_stress_mpa"] < 2.6 * by_ground
    assert model.figures["axle_stress_mpa"] * 1.5 <= MATERIALS["steel"].fatigue / 2.5
    assert design.sizes.axle_bearing == 6907


def test_the_columns_bear_the_ground_s_overhang_as_well_as_the_torque(prototype):
    design, model = prototype
    wheel = part_named(model, "carrier_wheel").shape.manifold
    columns = wheel.slice(design.drive.face_width + 1).decompose()
    left, bottom, right, top = columns[0].bounds()
    circle, outside = np.hypot(left + right, bottom + top) / 2, design.sizes.column_diameter
    (near, far), leg = heights(model, "frame", "inner"), heights(model, "leg_outer")
    by_torque = 1000 * model.figures["peak_hub_torque_nm"] / circle
    by_ground = np.hypot(750, 300) * (np.mean(leg) - far) / (far - near)
    length = placed(model, "hub_outer").z - placed(model, "carrier_wheel").z - 9  # above the web
    least = (by_torque + by_ground) / 4 * length * 32 * outside / (np.pi * (outside**4 - 6.6**4))
    assert least < model.figures["wheel_columns_stress_mpa"] < 1.2 * least


def test_a_bearing_s_life_lies_between_those_under_its_peak_and_under_a_third_of_it(prototype):
    bearing = rows(prototype[1], "bearings")["wheel_bearing"]
    under_peak = (10_800 / bearing["peak_force_n"]) ** 3 * 1e6 * 2937.3 / 1e6  # a 6907's, in km
    assert under_peak < bearing["life_km"] < 27 * under_peak


def test_every_fit_is_a_cylinder_of_its_part_at_the_nominal_size_and_every_bearing_has_two(prototype):
    model, purposes = prototype[1], set()
    for part in model.assembly.parts:
        for fit in part.fits:
            features = [each for each in (*part.shape.added, *part.shape.removed) if isinstance(each, Turned)]
            radii = [radius for each in features if abs(each.center - fit.center) < 1e-6 for radius, _ in each.profile]
            assert np.isclose(radii, fit.size / 2, atol=1e-6).sum() >= 2, (part.name, fit)
            purposes.add(fit.purpose)
    for part in model.assembly.parts:
        if part.rings:
            name = part.description.split()[0]
            assert {f"seat for {name}", f"journal for {name}"} <= purposes


def test_a_printed_walker_is_sized_under_its_own_new_weight_and_its_manifest_builds_it_again(small):
    design, model = small
    assert 2 <= model.figures["safety_factor"] < 2.1
    assert model.figures["ground_reaction_n"] == pytest.approx(9.81 * (model.figures["mass_kg"] + 1), rel=1e-4)
    assert design.drive.face_width > 12
    assert all(part.solid for part in model.assembly.parts if part.is_made)
    assert any(f"drive.face_width = {design.drive.face_width:g} for the" in note for note in model.notes)
    again = model_of(describe(design, model)["design"])
    assert again.figures["safety_factor"] == pytest.approx(model.figures["safety_factor"])
    assert again.figures["mass_kg"] == pytest.approx(model.figures["mass_kg"])
    assert set(again.tables["sizing"]["governed_by"]) == {"given"}


def test_a_value_that_is_given_is_never_changed(small):
    narrower = small[0].drive.face_width - 1
    with pytest.raises(
        DesignError, match=f"drive_pinion in PLA .* drive.face_width = {narrower:g} is given"
    ) as refusal:
        plan.plan(read(SMALL, drive__face_width=narrower, loads__ground_reaction=small[0].loads.ground_reaction))
    assert refusal.value.key == "drive.face_width"
    assert refusal.value.proposals[0] == {"drive.face_width": None}


def test_a_part_that_cannot_be_made_strong_enough_is_named():
    with pytest.raises(DesignError, match="drive_pinion in steel and the carrier_wheel in steel cannot be made strong"):
        plan.plan(read("paper", materials={}, loads__safety_factor=1.5))


def test_a_refusal_blames_a_bore_that_is_given():
    with pytest.raises(DesignError, match=r"safety factor of 0\.\d+, not 1\.5.* drive.pinion_bore = 8 is given"):
        plan.plan(read(SMALL, drive__pinion_bore=8, loads__ground_reaction=20, loads__safety_factor=1.5))


@pytest.mark.parametrize(
    ("overrides", "key", "words"),
    [
        ({"sizes.crank_bearing": 6299}, "sizes.crank_bearing", "not a bearing"),
        ({"sizes.crank_bearing": 6212}, "sizes.crank_bearing", "the hardware that is given"),
        ({"sizes.pinion_bearing": 6800, "drive.pinion_bore": 12}, "sizes.pinion_bearing", "bore of 10 mm"),
        ({"sizes.hub_height": 5}, "sizes.hub_height", "must be at least"),
    ],
)
def test_hardware_that_cannot_be_used_is_refused_by_its_key(overrides, key, words):
    with pytest.raises(DesignError, match=words) as refusal:
        plan.plan(read_design("desktop", overrides, kinds.SCHEMAS))
    assert refusal.value.key == key


def test_a_part_s_own_material_and_size_change_only_what_they_should(desktop_model):
    model = model_of("desktop", {"materials.crank_pin": "steel", "sizes.ring_rim": 8, "loads.ground_reaction": 10})
    pin, plastic = part_named(model, "crank_pin"), part_named(desktop_model, "crank_pin")
    assert pin.source == "machined"
    assert pin.mass == pytest.approx(plastic.mass * 7.8 / 1.24, rel=0.05)  # a printed shaft is a little thinner
    assert [part.name for part in model.assembly.parts if part.source == "machined"] == ["crank_pin"]
    stress = rows(model, "stresses")["crank_pin"]
    assert stress["safety_pla"] == pytest.approx(290 / 2.5 / stress["stress_mpa"])  # in fatigue
    rims = [part_named(each, "ring_gear").shape.added[0].rim.area for each in (model, desktop_model)]
    assert np.subtract(*np.sqrt(np.divide(rims, np.pi))) == pytest.approx(8 - 5.5, abs=1e-3)
    assert "sizing" not in model.tables
