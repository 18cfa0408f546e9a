"""A disc cam for a roller follower, as an object."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Literal, TypedDict, cast

import numpy as np
from numpy.typing import ArrayLike

from kshd_cad import kinds
from kshd_cad._api.geometry import Curve, solid_of
from kshd_cad._api.keywords import BoreShape, File, Formula, Keywords, PrintKeys, call_text, given
from kshd_cad._api.value import Designed, Reported, finite_angles
from kshd_cad.cams.profile import profile
from kshd_cad.geometry.outlines import circle
from kshd_cad.geometry.plane import Array
from kshd_cad.inputs.schema import ProcessName
from kshd_cad.kinds.cam.analysis import CamResults
from kshd_cad.kinds.cam.design import Design, MotionLaw
from kshd_cad.output.sketch import Stroke, sketch

if TYPE_CHECKING:
    import cadquery as cq

_KEYWORDS = Keywords("cam", "curve", "cam", "loads")


class SegmentKeys(TypedDict, total=False):
    """One of a cam's `segments`."""

    motion: Literal["rise", "dwell", "fall"]
    angle: float
    lift: float
    law: MotionLaw


class Cam(Designed, Reported):
    """A disc cam for a sliding roller follower. Its axis is on Z through the origin, and t = 0 lies on +X."""

    @_KEYWORDS.documented
    def __init__(
        self,
        *,
        curvature: Formula | None = None,
        table: File | None = None,
        lift_table: File | None = None,
        lift_columns: Sequence[str | int] | None = None,
        segments: Sequence[SegmentKeys] | None = None,
        start_radius: float | None = None,
        start_pressure_angle: float | None = None,
        close: Literal["never", "start", "law"] | None = None,
        roller_radius: float | None = None,
        width: float | None = None,
        bore: float | None = None,
        bore_shape: BoreShape | None = None,
        follower_force: float | None = None,
        speed: float | None = None,
        max_pressure_angle: float | None = None,
        max_contact_stress: float | None = None,
        safety_factor: float | None = None,
        process: ProcessName | None = None,
        print: PrintKeys | None = None,
    ) -> None:
        """Solve the roller's path and the surface under it, or raise a `DesignError`. The keywords are design keys."""
        keywords = given(locals())
        self._set_up(_KEYWORDS.design(keywords), call_text("Cam", keywords))

    def _solve(self, design: Design) -> None:
        self._whole_design = design
        self._analysis = kinds.analysis_of(design)
        self._results = cast(CamResults, self._analysis.results)
        self._plan = self._results.plan
        self._part = next(part for part in self._results.assembly.parts if part.name == "cam")

    @cached_property
    def outline(self) -> Curve:
        """The surface on which the roller runs."""
        return Curve(self._plan.outline.edges)

    @cached_property
    def path(self) -> Curve:
        """The path of the roller's centre round the cam."""
        return Curve(profile(self._plan.path, 0).edges)

    def lift(self, t: ArrayLike) -> Array:
        """The follower's height in millimetres above its lowest place, at the polar angles `t` in radians."""
        radii, *_ = self._plan.path.state(finite_angles("t", t) % (2 * np.pi))
        return (radii - self._results.motion.radii.min())[()]

    def solid(self) -> cq.Solid:
        """A new solid with the cam's bore, as a build exports it. This loads CadQuery."""
        return solid_of(self._part)

    def _repr_svg_(self) -> str:
        center = self.path._edges[0].start
        body = Stroke([outline.edges for outline in self._part.profile], "#333", self._part.color)
        roller = Stroke([circle(2 * self._results.design.curve.roller_radius, center).edges], "#333", "#d9dde2")
        return sketch([body, roller, self.path._stroke("#1f4e8c", is_dashed=True)], [center])
