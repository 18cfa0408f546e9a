"""Solves every mode, and reports its speeds, ratios, torques and turning radius."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kshd_cad.gears.planetary import (
    Mode,
    Row,
    Speeds,
    Torques,
    links_of,
    nominal_planet_speed,
    solve_speeds,
    solve_torques,
    turning_radius,
)
from kshd_cad.gears.planetary_teeth import RowTeeth
from kshd_cad.kinds.steering.design import USUAL_LOAD, Design
from kshd_cad.mechanics.limits import at_most, none_of
from kshd_cad.model.findings import Columns, Model

Record = dict[str, Any]


@dataclass(frozen=True)
class Solved:
    mode: Mode
    nominal: Speeds  # with each k as asked
    built: Speeds  # with each k as the tooth counts give it
    torques: Torques | None  # of the built train
    loads: dict[str, float]  # N·m against each output

    @property
    def state(self) -> str:
        """The word "runs", or else what keeps the mode from running."""
        for speeds, when in ((self.nominal, ""), (self.built, " with these tooth counts")):
            if speeds.locked:
                return f"locked solid{when}"
            if speeds.free:
                noun = "links" if len(speeds.free) > 1 else "link"
                return f"free {noun} {' '.join(speeds.free)}{when}"
        return "runs" if self.torques else "jammed by friction"


def solve_modes(
    design: Design, rows: Mapping[str, Row], teeth: Mapping[str, RowTeeth], modes: Mapping[str, Mode]
) -> dict[str, Solved]:
    built_rows, outputs = [row._replace(k=teeth[name].k) for name, row in rows.items()], design.train.outputs
    solved = {}
    for name, mode in modes.items():
        built = solve_speeds(built_rows, mode)
        loads = dict(zip(outputs, design.modes[name].loads or [USUAL_LOAD] * len(outputs), strict=True))
        torques = solve_torques(built_rows, mode, built, loads) if built.runs else None
        solved[name] = Solved(mode, solve_speeds(list(rows.values()), mode), built, torques, loads)
    return solved


def table(records: list[Record]) -> Columns:
    """Records as columns, with None where a record lacks a key."""
    return {key: [record.get(key) for record in records] for key in {key: 0 for each in records for key in each}}


def describe_modes(
    model: Model, design: Design, rows: Mapping[str, Row], teeth: Mapping[str, RowTeeth], solved: Mapping[str, Solved]
) -> None:
    links = links_of(list(rows.values()))
    summaries, speeds, planets, torques = (list[Record]() for _ in range(4))
    for name, each in solved.items():
        motion, power = _motion_figures(design, each), _power_figures(each)
        # A "built" ratio is nominal too: it follows from the tooth counts, and not from the teeth.
        model.figures.add("nominal", {f"{name}_{key}": value for key, value in motion.items()})
        model.figures.add("estimated", {f"{name}_{key}": value for key, value in power.items()})
        figures = motion | power
        if each.state == "runs" and not any(each.built.of[link] for link in design.train.outputs):
            model.warnings.append(f"In mode {name} the input turns, but no output does.")
        engaged = " ".join(design.modes[name].engage)
        summaries.append({"mode": name, "state": each.state, "input": each.mode.input, "engaged": engaged} | figures)
        speeds += [
            {"mode": name, "link": link, "speed": each.nominal.of.get(link), "built_speed": each.built.of.get(link)}
            for link in links
        ]
        planets += [{"mode": name, "row": row} | _planet(design, rows[row], teeth[row], each) for row in rows]
        torques += [{"mode": name, "element": key, "torque_nm": value} for key, value in _torques(design, name, each)]
    model.tables |= {"modes": table(summaries), "link_speeds": table(speeds), "planet_speeds": table(planets)}
    if torques:
        model.tables["torques"] = table(torques)
    faults = [f"{name}: {each.state}" for name, each in solved.items() if each.state != "runs"]
    model.checks.append(none_of("modes_that_do_not_run", faults, "modes"))
    if known := [record for record in planets if "built_speed_rpm" in record]:
        worst = max(known, key=lambda record: abs(record["built_speed_rpm"]))
        fastest, where = abs(worst["built_speed_rpm"]), f"row {worst['row']} in mode {worst['mode']}"
        model.figures.add("nominal", {"fastest_planet_rpm": fastest})
        model.checks.append(at_most("planet_speed", fastest, design.train.planet_speed_limit, "rpm", where))


def _motion_figures(design: Design, solved: Solved) -> dict[str, float]:
    """Whatever the mode determines. An output that stands still has no ratio, and straight running no radius."""
    figures, outputs, width = {}, design.train.outputs, design.train.track_width
    for link in outputs:
        if nominal := solved.nominal.of.get(link):
            figures[f"ratio_{link}"] = 1 / nominal
            if built := solved.built.of.get(link):
                figures[f"built_ratio_{link}"] = 1 / built
                figures[f"ratio_error_{link}_percent"] = round(100 * (nominal / built - 1), 9) + 0
    for prefix, speeds in (("", solved.nominal.of), ("built_", solved.built.of)):
        sides = [speeds[link] for link in outputs if link in speeds]
        if len(sides) == 2 and (radius := turning_radius(*sides)) is not None:
            figures[f"{prefix}turning_radius_tracks"] = radius
            if width:
                figures[f"{prefix}turning_radius_mm"] = radius * width
    return figures


def _power_figures(solved: Solved) -> dict[str, float]:
    """The input's torque and the efficiency, if the mode passes any power."""
    if not solved.torques or not solved.torques.power_in:
        return {}
    return {"input_torque_nm": solved.torques.input, "efficiency": solved.torques.efficiency}


def _planet(design: Design, row: Row, teeth: RowTeeth, solved: Solved) -> Record:
    """The planets' speed against their carrier. Double planets are equal, so both of a pair turn as fast."""
    nominal, built, record = solved.nominal.of, solved.built.of, {}
    if row.sun in nominal and row.carrier in nominal:
        record["speed"] = nominal_planet_speed(row, nominal)
    if row.sun in built and row.carrier in built:
        record["built_speed"] = teeth.planets()[0].spin * (built[row.sun] - built[row.carrier])
        record["built_speed_rpm"] = record["built_speed"] * design.train.input_speed
    return record


def _torques(design: Design, name: str, solved: Solved) -> list[tuple[str, float]]:
    if not (torques := solved.torques):
        return []
    engaged = design.modes[name].engage
    controls = [each for kind in (design.brakes, design.clutches) for each in engaged if each in kind]
    members = [
        (f"row {row} {member}", torque)
        for row, three in zip(design.rows, torques.rows, strict=True)
        for member, torque in zip(("sun", "ring", "carrier"), three, strict=True)
    ]
    return [("input", torques.input), *zip(controls, torques.brakes + torques.clutches, strict=True), *members]
