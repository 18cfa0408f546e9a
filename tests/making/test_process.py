"""A process that the kinds have never heard of makes their machines."""

from typing import get_args

import pytest

from kshd_cad import kinds
from kshd_cad.checks.geometric import check_meshes
from kshd_cad.inputs import schema
from kshd_cad.inputs.design import read_design
from kshd_cad.making.labels import dot_mark
from kshd_cad.making.pegs import Peg
from kshd_cad.making.pinion_joints import Features, RidgedPinion
from kshd_cad.making.process import Process
from kshd_cad.making.processes import PROCESSES
from kshd_cad.pipeline.build import build
from tests.support import scene_of

NOTE = "The resin needs no nozzle."


class Resin(Process):
    """Solid parts that are as strong in every direction, may overhang, and are too exact to need ribs."""

    source = "cast"
    pinion_joint, cone, infill = RidgedPinion, 0.0, 1.0
    clearance_per_screw, wall_per_screw = 0.3, 0.5

    def press_gap_for(self, made_mate):
        return 0.01

    def snug(self, diameter):
        return diameter + 0.12

    def floating(self, diameter):
        return diameter + 0.3

    def peg(self, thread):
        return Peg(thread, self, Peg.least_diameter(self, thread, self.wall), 2.0, self.wall, self.wall)

    def close_fits(self, placed, offered, plain, safety):
        return {}, []

    def erring_surfaces(self, made_mate):
        return 1 + made_mate

    def planet_share(self, count):
        return 1.5 / count

    def timing_dots(self, centers, face, diameter):
        return Features([], [dot_mark(at, face, diameter) for at in centers])

    def add_fit_tests(self, kit, bearing, thread):
        pass

    def unused_key_notes(self, others):
        return [NOTE]


def test_the_schema_and_the_table_name_the_same_processes():
    assert list(PROCESSES) == list(schema.USUAL_TOLERANCES) == list(get_args(schema.ProcessName))


@pytest.mark.parametrize("name", ["cam", "elliptical", "eccentric-reducer", "steering", "mini"])
def test_a_third_process_makes_a_sound_kit_of_every_kind(name, monkeypatch):
    monkeypatch.setitem(PROCESSES, "resin", Resin)
    monkeypatch.setitem(schema.USUAL_TOLERANCES, "resin", 0.05)
    design, model = kinds.analyze(read_design(name, {}, kinds.SCHEMAS).changed("process", "resin"))
    made = [part for part in model.assembly.parts if part.is_made]
    assert design.print.tolerance == 0.05
    assert NOTE in model.notes
    assert all(part.source == "cast" and not part.shape.ribs and not part.name.startswith("fit_") for part in made)
    checks = check_meshes(design, model, scene_of(model.assembly))
    assert "press_fits_apart" in [check.name for check in checks]
    assert [check for check in checks if not check.passed] == []


def test_its_parts_are_listed_as_its_own_and_go_to_no_printer(monkeypatch, tmp_path):
    monkeypatch.setitem(PROCESSES, "resin", Resin)
    monkeypatch.setitem(schema.USUAL_TOLERANCES, "resin", 0.05)
    design = read_design("cam", {}, kinds.SCHEMAS).changed("process", "resin")
    manifest = build(design, tmp_path / "cam", ("3mf", "html"), lambda _: None)
    report = (tmp_path / "cam/report.html").read_text(encoding="utf-8")
    assert {part["source"] for part in manifest["parts"]} == {"cast", "bought"}
    assert "What to make" in report
    assert "nozzle and" not in report
    assert not list(tmp_path.glob("cam/3mf/*"))
