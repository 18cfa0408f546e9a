"""The runs of a walker and of a vehicle in MuJoCo."""

from __future__ import annotations

from importlib.metadata import version
from pathlib import Path
from typing import cast

from kshd_cad import kinds
from kshd_cad.inputs.schema import BaseDesign
from kshd_cad.kinds.vehicle.analysis import statics_of
from kshd_cad.kinds.vehicle.design import Design as VehicleDesign
from kshd_cad.kinds.vehicle.simulation.courses import KERB
from kshd_cad.kinds.vehicle.simulation.replay import kerb_picture
from kshd_cad.kinds.vehicle.simulation.run import simulate_vehicle
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.simulation.run import simulate_walker
from kshd_cad.model.findings import Model
from kshd_cad.output.folder import output_folder
from kshd_cad.output.manifest import describe
from kshd_cad.output.plots import plot_png, plot_svgs
from kshd_cad.output.report import Media, report_html
from kshd_cad.output.viewer import viewer_html
from kshd_cad.pipeline.publish import Files, Manifest, Progress, publish, record_files

_PLOT_NAMES = ("hub_height", "speed", "drive_torque", "kerb")


def simulate(design: Design, out: Path, kerb: float | None, friction: float, tell: Progress) -> Manifest:
    """Publish the walker as MJCF and URDF, with what it did on flat ground and at a `kerb`, in millimetres."""
    tell("Analysing")
    completed, analysis = kinds.analyze(design)
    model, exported = simulate_walker(cast(Design, completed), analysis, kerb, friction, tell)
    plots = {f"plots/{name}.png": plot_png(plot) for name, plot in zip(_PLOT_NAMES, model.plots, strict=False)}
    manifest = _manifest(completed, model)
    with output_folder(out) as folder:
        return publish(folder, {**exported, **plots, **record_files(design, model)}, manifest, tell)


def simulate_courses(design: VehicleDesign, out: Path, checks_kerb: bool, tell: Progress) -> Manifest:
    """Publish the vehicle as MJCF and URDF, with a report in which it and its twin run the courses side by side."""
    tell("Analysing")
    planned = kinds.plan(design)
    completed, analysis = kinds.analyze(design, planned)
    statics = statics_of(cast(VehicleDesign, completed), planned.plan)
    with output_folder(out) as folder:  # one that cannot be written is refused before the long work
        model, exported, replay = simulate_vehicle(statics, analysis, checks_kerb, tell)
        tell("Writing the files")
        files: Files = {**exported, "kerb.png": kerb_picture(replay), **record_files(design, model)}
        manifest = _manifest(completed, model)
        media = Media(viewer_html(replay, KERB), (), plot_svgs(model.plots), is_replay=True)
        return publish(folder, files | {"report.html": report_html(manifest, model, media, files)}, manifest, tell)


def _manifest(design: BaseDesign, model: Model) -> Manifest:
    manifest = describe(design, model)
    return manifest | {"versions": manifest["versions"] | {"mujoco": version("mujoco")}}
