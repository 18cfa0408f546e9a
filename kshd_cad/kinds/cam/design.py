"""The cam's design file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from kshd_cad.inputs.schema import BaseDesign, Formula, Length, Section, TablePath

LAW_KEYS = ("curvature", "table", "lift_table", "segments")
USUAL_BORE = 8.0  # mm
MotionLaw = Literal["harmonic", "cycloidal", "3-4-5", "modified-sine", "modified-trapezoid"]


def _columns(value: Any) -> Any:
    is_pair = isinstance(value, list) and len(value) == 2
    if not is_pair or not all(isinstance(each, str) or (type(each) is int and each > 0) for each in value):
        raise ValueError('should be two headings, or numbers counted from 1, such as ["angle", "lift"] or [1, 3]')
    return value


class Segment(Section):
    motion: Literal["rise", "dwell", "fall"] = Field(examples=["rise"])
    """Whether the follower moves away from the axis, stands still, or moves toward it."""
    angle: Annotated[float, Field(ge=1, le=360)] | None = Field(default=None, examples=[120])
    """The part of the cam's turn that the segment takes. One segment may leave it out, and takes the rest."""
    lift: Annotated[float, Field(ge=0, le=10_000)] | None = Field(default=None, examples=[15])
    """How far the follower rises or falls. By default it goes back to where the first segment began."""
    law: MotionLaw = "cycloidal"
    """How the follower speeds up and slows down in a rise or a fall."""


class Curve(Section):
    curvature: Formula | None = Field(default=None, examples=["1/30"])
    """The curvature of the path of the roller's centre, in 1/mm, as a formula in the polar angle `t`. Give this key,
    `table`, `lift_table` or `segments`."""
    table: TablePath | None = None
    """A CSV file of polar angle in degrees, over a whole turn, and the path's curvature in 1/mm."""
    lift_table: TablePath | None = None
    """A CSV file of the cam's polar angle in degrees, over a whole turn, and the lift of the roller's centre above
    `start_radius`."""
    lift_columns: Annotated[list[str | int], BeforeValidator(_columns)] | None = Field(default=None, examples=[[1, 3]])
    """Which two of the lift table's columns hold the angle and the lift: their headings, or their numbers counted
    from 1. It is needed if there are more than two."""
    segments: Annotated[list[Segment], Field(min_length=1, max_length=100)] | None = Field(
        default=None, examples=[[{"motion": "rise", "angle": 120, "lift": 15}, {"motion": "fall"}]]
    )
    """The follower's rises, dwells and falls over a whole turn, in the order of the cam's polar angle from t = 0."""
    start_radius: Length | None = Field(default=None, examples=[30])
    """The distance from the axis to the roller's centre at t = 0. With a table of lift, it is that distance at a
    lift of 0. A curvature law needs it. For a lift it is by default the smallest that keeps
    `loads.max_pressure_angle` and `loads.max_contact_stress`."""
    start_pressure_angle: Annotated[float, Field(ge=-89, le=89)] = 0.0
    """The angle between the path's normal and its radius at t = 0, positive if the radius grows. A lift sets
    it by itself."""
    close: Literal["never", "start", "law"] = "never"
    """What may be changed, by as little as possible, to close a curvature law that misses its start: nothing, the
    start values, or the law. A lift must close by itself."""
    roller_radius: Length = 6.0
    """The radius of the follower's roller. The cam's surface lies this far inside the path."""
    width: Length = 8.0
    """The cam's thickness along its axis."""


class Hub(Section):
    bore: Annotated[float, Field(ge=0, le=5000)] | None = Field(default=None, examples=[8])
    """The diameter of the hole for the shaft, or for a hex its width across flats; 0 for no hole. By default 8, or
    what suits the cam and carries its torque."""
    bore_shape: Literal["round", "d-flat", "hex", "keyed"] = "d-flat"
    """The section of the bore. A flat takes a tenth of the diameter, and a keyway follows DIN 6885."""


class Loads(Section):
    follower_force: Annotated[float, Field(ge=0, le=1e9)] = 10.0
    """The force in newtons that presses the follower toward the axis, which sets the contact stress. If it is left
    open, it rises to what holds the follower on the cam at `speed`."""
    speed: Annotated[float, Field(gt=0, le=1e6)] = 60.0
    """The cam's speed in turns a minute, which sets the follower's velocity, acceleration and jerk."""
    max_pressure_angle: Annotated[float, Field(ge=1, le=80)] = 30.0
    """The greatest pressure angle that the cam should have. The default is the usual bound for a sliding follower."""
    max_contact_stress: Annotated[float, Field(gt=0, le=1e5)] | None = Field(default=None, examples=[20])
    """The greatest Hertz pressure between roller and cam that `follower_force` should cause, in MPa. By default it
    is the one at which the material first yields."""
    safety_factor: Annotated[float, Field(ge=1, le=20)] | None = Field(default=None, examples=[1.5])
    """The least safety factor that the cam's surface, its shaft and the roller's pin must have; 1 by default. A size
    and a bore that are left open are chosen for it, and a shortfall fails the check `safety_factor`."""


class Design(BaseDesign):
    ALTERNATIVES = (
        (("curve.curvature",), ("curve.table",), ("curve.lift_table", "curve.lift_columns"), ("curve.segments",)),
    )
    kind: Literal["cam"]
    """A disc cam with a sliding roller follower."""
    curve: Curve
    cam: Hub = Hub()
    loads: Loads = Loads()
