"""Crush ribs, measured on the exported parts, and what a machine says of its press fits."""

import numpy as np
import pytest
import shapely

from kshd_cad import kinds
from kshd_cad.checks.paring import without_ribs
from kshd_cad.checks.press_fits import press_check
from kshd_cad.checks.printing import print_checks
from kshd_cad.checks.scene import Scene
from kshd_cad.checks.sweep import sweep_checks
from kshd_cad.geometry.outlines import circle, d_section
from kshd_cad.geometry.region import Region
from kshd_cad.geometry.shape import Prism, cylinder
from kshd_cad.inputs.design import read_design
from kshd_cad.inputs.schema import Print
from kshd_cad.making import bought
from kshd_cad.making.kit import SMALL, Kit
from kshd_cad.making.printed import Printed
from kshd_cad.making.standards import BEARINGS, NEMA_17
from kshd_cad.mechanics.materials import MATERIALS
from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.findings import Model
from kshd_cad.output.workshop import preparation
from kshd_cad.reporting.safety import report_safety
from tests.support import exported, model_of, part_named, scene_of, section

BEARING = BEARINGS["608"]  # 8 × 22 × 7


def shaft_in_boss(wall=2.5, shaft_material="PLA", seat=None, **settings):
    """A shaft in a bearing in a boss. The bearing lies from z = 2 to 9."""
    kit = Kit(process := Printed(Print(**settings)))
    hole = process.bearing_seat(BEARING).pocket(2, 9) if seat is None else cylinder(seat, 1, 10)
    boss = kit.part("boss", "", SMALL, [cylinder(process.pressed(22) + 2 * wall, 0, 9)], [hole])
    shaft = kit.part(
        "shaft", "", SMALL, [cylinder(8 - 2 * process.press_gap, 0, 12)], material=MATERIALS[shaft_material]
    )
    kit.step("", "", "")
    kit.place(boss, FRAME, 0, 0, 1)
    kit.bearing(BEARING, FRAME, FRAME, 0, 2, 1, boss, shaft)
    kit.place(shaft, FRAME, 0, 2, 1)
    model = Model(kit.assembly())
    model.add(report_safety((), model.assembly.press_fits, None))
    return model


def radii(ring):
    return np.hypot(*shapely.get_coordinates(ring.segmentize(0.05)).T)


def test_in_step_the_walls_are_clear_and_the_ribs_bite_at_both_ends_of_the_tolerance(tmp_path):
    model = shaft_in_boss()
    hole = radii(section(exported(part_named(model, "boss"), tmp_path), 5.2).interiors[0])
    shaft = radii(section(exported(part_named(model, "shaft"), tmp_path), 3.5).exterior)
    assert (hole.min() + 0.1, hole.max() - 0.1) == pytest.approx((11 - 0.05, 11), abs=0.01)
    assert (shaft.max() - 0.1, shaft.min() + 0.1) == pytest.approx((4 + 0.05, 4), abs=0.01)
    assert model.figures["built_loose_fits_percent"] == model.figures["built_split_fits_percent"] == 0
    assert model.figures["safety_factor"] >= 1.5


@pytest.mark.parametrize("settings", [{}, {"tolerance": 0}, {"press_gap": 0.4}, {"hole_compensation": 0.5}])
def test_ribs_print_and_meet_their_mates_and_nothing_else_overlaps(settings):
    assembly, printer = shaft_in_boss(**settings).assembly, Print(**settings)
    scene = scene_of(assembly)
    checks = [*print_checks(assembly.parts, scene.meshes, Printed(printer)), *sweep_checks(scene, 0.2)]
    checks.append(press_check(scene, printer.hole_compensation / 2))
    assert [check.name for check in checks if not check.passed] == []
    assert not press_check(Scene(assembly, without_ribs(assembly.parts, scene.meshes)), 0).passed


def test_ribs_excuse_no_overlap_of_the_walls():
    scene = scene_of(shaft_in_boss(seat=21.9).assembly)
    assert "parts_overlap" in [check.name for check in sweep_checks(scene, 0.2) if not check.passed]


def test_a_printer_rougher_than_the_fits_allow_splits_the_counted_share_and_the_advice_cures_it():
    """Errors are even over ±0.5 on each side. The ribs bite by 0.175, and the walls meet at 0.125."""
    rough = shaft_in_boss(tolerance=1)
    assert rough.figures["built_loose_fits_percent"] == pytest.approx(100 * (0.5 - 0.175), abs=2.5)
    assert 25 < rough.figures["built_split_fits_percent"] < 100 * (0.5 - 0.125)
    assert not rough.checks[0].passed
    assert all("print.tolerance = 0.25" in each for each in (*rough.warnings, rough.checks[0].detail))
    cured = shaft_in_boss(tolerance=0.25)
    assert cured.checks[0].passed
    assert not cured.warnings


def test_a_metal_shaft_among_plastic_parts_has_its_bearing_s_size_and_no_ribs():
    shaft = part_named(shaft_in_boss(shaft_material="steel"), "shaft")
    assert not shaft.shape.ribs
    assert radii(Region.of(shaft.shape.manifold.slice(3)).islands[0].exterior) == pytest.approx(4, abs=0.01)


@pytest.mark.parametrize("design", ["mini", "eccentric-reducer", "steering", "elliptical"])
def test_no_built_in_fit_rattles_or_splits(design):
    model = model_of(design)
    assert model.figures["built_loose_fits_percent"] == model.figures["built_split_fits_percent"] == 0
    assert any("press fit" in place for place in model.tables["safety_factors"]["place"])


def test_every_bearing_of_a_walker_has_ribs_on_both_rings_and_the_coupon_has_them_too():
    model = model_of("mini")
    fits, quantities = model.assembly.press_fits, model.assembly.quantities
    for bearing in (part.name for part in model.assembly.parts if part.rings):
        for side in (0, 1):
            assert sum(fit.quantity for fit in fits if fit.parts[side] == bearing and fit.count) == quantities[bearing]
    assert all(fit.load for fit in fits if fit.quantity and "hand_crank" not in fit.parts)
    assert all(part_named(model, name).shape.ribs for name in ("fit_coupon", "fit_peg", "motor_hex", "motor_coupling"))


def test_a_gear_s_bore_stays_plain_for_the_user_s_own_shaft():
    model = model_of("elliptical")
    assert not part_named(model, "driver").shape.ribs
    assert part_named(model, "driver_axle").shape.ribs


def test_the_ribs_on_a_thin_axle_are_no_wall():
    assembly = model_of("elliptical", {"driver.bore": 3}).assembly
    assert all(check.passed for check in print_checks(assembly.parts, scene_of(assembly).meshes, Printed(Print())))


def test_the_fits_that_a_heavy_load_would_loosen_are_glued():
    design, model = kinds.analyze(read_design("desktop", {"loads.payload": 4}, kinds.SCHEMAS))
    fits = [fit for fit in model.assembly.press_fits if fit.quantity]
    glued = [fit for fit in fits if fit.is_glued]
    assert glued and all(fit.load > fit.capacity(fit.bite - fit.most_error) for fit in glued)
    assert model.figures["built_loose_fits_percent"] <= 5
    (line,) = (each for each in preparation(design, model)["Glue and grease"] if "epoxy" in each)
    assert all(f"`{fit.parts[1]}` in `{fit.parts[0]}`" in line for fit in glued)
    assert not any(fit.is_glued for fit in model_of("desktop").assembly.press_fits)


def test_a_released_interference_gives_the_same_sound_parts_and_a_note():
    old, usual = model_of("mini", {"print.press_gap": -0.04}), model_of("mini", {"print.press_gap": 0.1})
    assert all(
        one.shape.is_same(other.shape) for one, other in zip(old.assembly.parts, usual.assembly.parts, strict=True)
    )
    assert any("press_gap = -0.04 is unused" in note for note in old.notes)


@pytest.mark.parametrize("design", ["elliptical", "cam", "eccentric-reducer"])
def test_a_machined_design_has_no_ribs_and_a_note_on_the_printer_s_keys(design):
    model = model_of(design, {"print.material": "steel", "print.hole_compensation": 0.1, "process": "printed"})
    assert not any(part.shape.ribs for part in model.assembly.parts)
    (note,) = (note for note in model.notes if "machined, so these are unused" in note)
    assert "print.hole_compensation" in note
    assert 'process = "printed"' in note


def test_metal_shoes_get_ribs_at_both_ends_of_the_leg():
    ribs = part_named(model_of("mini", {"materials.shoe": "aluminium"}), "leg").shape.ribs
    ends = [np.sign(rib.root.imag) for rib in ribs if abs(rib.root) > 40]
    assert ends.count(1) == ends.count(-1) > 0


def test_a_metal_part_on_a_motor_s_flat_has_the_shaft_s_size():
    kit = Kit(Printed(Print()))
    body = Prism(circle(12), 0, 8, (d_section(kit.process.pressed(5), NEMA_17.flat_depth),))
    hub = kit.part("hub", "", SMALL, [body], material=MATERIALS["aluminium"])
    kit.would_press(hub, bought.motor_shaft(), z=-10)
    bore = Region.of(kit.assembly().parts[0].shape.manifold.slice(1)).islands[0].interiors[0]
    assert radii(bore).max() == pytest.approx(2.5, abs=0.02)
