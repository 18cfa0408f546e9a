"""The gear pair's design file."""

from math import cos, radians
from typing import Annotated, Literal, get_args

from pydantic import Field

from kshd_cad.inputs.drawing.file import DrawingPath
from kshd_cad.inputs.schema import (
    Alternatives,
    BaseDesign,
    Formula,
    Gap,
    Length,
    PressureAngle,
    Section,
    TablePath,
    Teeth,
)

LAW_KEYS = ("driven_angle", "speed_ratio", "pitch_radius", "table", "radius_table", "outline", "preset")
POLYGONS = {"triangle": 3, "square": 4, "pentagon": 5, "hexagon": 6, "heptagon": 7, "octagon": 8}
ROUND_PRESSURE_ANGLE, OTHER_PRESSURE_ANGLE = 20.0, 25.0  # degrees: the defaults; a bend undercuts less at 25°
NAMES = ("driver", "driven")  # of the gears' parts, and of their tables in a design
WIDEST_FACE = 16  # modules: a wider face bears unevenly unless it is aligned far better than is usual
Preset = Literal[
    "ellipse", "eccentric-circle", "round", "oval", "nautilus",
    "triangle", "square", "pentagon", "hexagon", "heptagon", "octagon",
]  # fmt: skip
_Shift = Annotated[float, Field(ge=-1, le=1)]


def _only_for(key: str, *presets: str) -> Alternatives:
    """An override that picks any other preset takes this key out of the file."""
    others = "|".join(preset for preset in get_args(Preset) if preset not in presets)
    return (f"law.preset={others}",), ("", key)


class Law(Section):
    driven_angle: Formula | None = None
    """The driven gear's angle in radians, as a formula in the driver's angle `t`. Give one law: this key,
    `speed_ratio`, `pitch_radius`, `table`, `radius_table`, `outline` or `preset`."""
    speed_ratio: Formula | None = None
    """The driven gear's speed over the driver's, as a formula in the driver's angle `t`."""
    pitch_radius: Formula | None = None
    """The driver's pitch radius at the mesh, as a formula in the driver's angle `t`. The centre distance at which
    the pair closes is solved for. Corners that are too sharp for teeth are rounded, with a note."""
    table: TablePath | None = None
    """A CSV file of the driver's angle and the driven gear's angle, both in degrees."""
    radius_table: TablePath | None = None
    """A CSV file of polar angle in degrees and the driver's pitch radius, which draws its pitch curve as seen from
    +Z, counter-clockwise from +X. The centre distance is solved for. A sector is turned so that its last row
    meshes at t = 0."""
    outline: DrawingPath | None = None
    """The driver's shape as seen from +Z: an SVG, DXF, PNG or JPEG file, a CSV file of x and y, a list of `[x, y]` in
    millimetres, or the name of a built-in shape such as `"heart"`. The pitch curve follows it as closely as sound
    teeth allow. A drawing with units keeps its size, unless a module or a centre distance is given."""
    axis: Annotated[list[float], Field(min_length=2, max_length=2)] | None = Field(default=None, examples=[[0, 0]])
    """Where the driver's axis is, as x and y in the outline's own coordinates. In an SVG or a picture they count right
    and down from the page's corner, in millimetres if the page has units and else in pixels. By default it is at the
    drawn hole, and else where the pitch curve can follow the outline best."""
    preset: Preset | None = Field(default=None, examples=["ellipse"])
    """A ready-made shape for the driver's pitch curve: an ellipse about a focus, a circle about a point off its
    centre, an ordinary round gear, the oval of flow meters, the nautilus with its step, or a regular polygon whose
    corners are rounded as little as the teeth need."""
    eccentricity: Annotated[float, Field(ge=0, le=0.95)] | None = Field(default=None, examples=[0.3])
    """How far a preset is from round: the axis's distance from the curve's centre, over its longest half-axis. By
    default 0.3. For the oval it is the difference of the half-axes over their sum, and by default 0.2."""
    order: Annotated[int, Field(ge=1, le=50)] | None = Field(default=None, examples=[1])
    """The number of lobes of the `ellipse` preset. By default 1."""
    radius_ratio: Annotated[float, Field(ge=1.2, le=10)] | None = Field(default=None, examples=[3])
    """The largest pitch radius of the `nautilus` preset over its smallest. The speed ratio falls from this to its
    inverse in each turn. By default 3."""
    sweep: Annotated[float, Field(ge=5, lt=360)] | None = Field(default=None, examples=[180])
    """The angle through which the driver turns, if that is less than a whole turn. It makes both gears open sectors."""

    @property
    def is_fitted(self) -> bool:
        """Whether the law is a shape to which a pitch curve must be fitted."""
        return self.outline is not None or self.preset in POLYGONS

    @property
    def is_closed_radius(self) -> bool:
        """Whether the law is the pitch radius of a whole turn, whose corners may be rounded."""
        return (self.pitch_radius is not None or self.radius_table is not None) and not self.sweep


class Gears(Section):
    driver_teeth: Teeth = 24
    """The number of teeth on the driver. On a sector they run from one end of the sweep to the other."""
    driven_teeth: Teeth | None = Field(default=None, examples=[24])
    """The number of teeth on the driven gear. By default it is what the law needs, and for a pitch radius, an
    outline or a preset as many as the driver has. Each multiple of the teeth in one of the driver's lobes gives the
    driven gear one lobe."""
    module: Annotated[float, Field(ge=0.05, le=100)] | None = Field(default=None, examples=[2])
    """The size of the teeth: their pitch along the pitch curve, over π. Give this or the centre distance. By default
    2, or what a pitch radius or an outline with units gives. The polygons, the oval and the nautilus take up to 5,
    if errors of `print.tolerance` would upset smaller teeth."""
    center_distance: Length | None = Field(default=None, examples=[50])
    """The distance between the two axes. Give this or the module."""
    pressure_angle: PressureAngle | None = Field(default=None, examples=[25])
    """The angle between the force on a flank and the pitch curve's tangent. By default 20 for round gears and 25 for
    others."""
    backlash: Gap | None = Field(default=None, examples=[0.2])
    """The total play, as an arc at the driven gear's smallest pitch radius. By default it is what keeps errors of
    `print.tolerance` from making the teeth bind, and at least 0.2 unless the teeth are tiny."""
    face_width: Length | None = Field(default=None, examples=[10])
    """The width of the teeth along the axis. By default five modules, or as much more as `loads.torque` needs."""
    internal: bool = False
    """Whether the driven gear is a ring round the driver, with its teeth on the inside."""
    teeth: Literal["spur", "helical", "herringbone"] = "spur"
    """How the teeth run across the face: straight, slanted, or in a V."""
    helix_angle: Annotated[float, Field(ge=-35, le=35)] = 20.0
    """The slant of helical and herringbone teeth against the axis, on the reference circle. A positive angle gives
    the driver a right hand."""
    plane: Literal["transverse", "normal"] = "transverse"
    """The plane in which helical teeth have their module, pressure angle, profile shift and heights: square to the
    axis, or square to the teeth as in catalogues."""
    root_fillet: Annotated[float, Field(ge=0.005, le=100)] | None = Field(default=None, examples=[0.5])
    """The radius of the cutter's tip, which rounds the roots. It is reduced where a gap has no room for it. By
    default 0.38 modules."""
    tip_fillet: Gap = 0.0
    """The radius that rounds the corners of the tips; 0 leaves them sharp."""
    strengthen: bool = False
    """Whether to shape each root of spur teeth, and share thickness between the gears, for the least root stress.
    The motion stays the same. It takes some seconds."""
    stand: bool = True
    """Whether to add axles and a frame in which the pair can be turned by hand. If this is left open, there is no
    stand where its axles would not carry `loads.torque` and steel shafts would."""

    @property
    def counts(self) -> dict[str, int]:
        """The tooth counts that are not left to the law, by their dotted keys."""
        counts = {"gears.driver_teeth": self.driver_teeth, "gears.driven_teeth": self.driven_teeth}
        return {key: count for key, count in counts.items() if count}

    @property
    def slant(self) -> float:
        """The helix angle in radians, which is 0 for spur teeth."""
        return 0.0 if self.teeth == "spur" else radians(self.helix_angle)

    @property
    def module_share(self) -> float:
        """The module in the design's plane, over the transverse one."""
        return cos(self.slant) if self.plane == "normal" else 1.0


class Body(Section):
    profile_shift: _Shift = 0.0
    """How far the teeth of a round gear are moved away from its axis, in modules. A positive shift saves a small
    pinion from undercut."""
    bore: Annotated[float, Field(ge=0, le=5000)] | None = Field(default=None, examples=[8])
    """The diameter of the hole for the shaft, or for a hex its width across flats; 0 for no hole. By default 8, or
    what suits the gear and carries `loads.torque`."""
    bore_shape: Literal["round", "d-flat", "hex", "keyed"] = "round"
    """The section of the bore. A flat takes a tenth of the diameter, and a keyway follows DIN 6885. Under
    `loads.torque`, a shape that is left open becomes keyed where a round bore would slip."""
    hub_length: Gap = 0.0
    """The height of a hub on top of the gear; 0 for no hub."""
    hub_diameter: Length | None = Field(default=None, examples=[18])
    """The hub's outside diameter. By default it is what the bore and the set screw need."""
    set_screw: Literal[0, 2, 3, 4, 5, 6, 8] = 0
    """The metric size of a set screw, which gets a tapping hole through the hub; 0 for none."""
    lightening_holes: Annotated[int, Field(ge=0, le=36)] = 0
    """The number of round holes between hub and rim. Each is as large as its place allows."""
    timing_marks: bool = True
    """Whether to put dots on the teeth that meet at t = 0."""


class Loads(Section):
    torque: Formula | None = Field(default=None, examples=[1])
    """The torque in N·m on the driver, counter-clockwise: a number, or a formula in the driver's angle `t` from 0 to
    2π. With it the finished gears are rated by finite elements, in `print.material`."""
    friction: Annotated[float, Field(ge=0, le=1)] = 0.1
    """The coefficient of friction between the flanks, which sets the efficiency. The default assumes grease."""
    safety_factor: Annotated[float, Field(ge=1, le=20)] | None = Field(default=None, examples=[1.5])
    """The least safety factor that the press fits must have, and under a torque the teeth, the shafts and their keys;
    1 by default. A face width and bores that are left open are sized for it, and a shortfall fails the check
    `safety_factor`."""


class Design(BaseDesign):
    ALTERNATIVES = (
        (
            *((f"law.{key}",) for key in LAW_KEYS[:-2]),
            ("law.outline", "law.axis"),
            ("law.preset", "law.eccentricity", "law.order", "law.radius_ratio"),
        ),
        _only_for("law.eccentricity", "ellipse", "eccentric-circle", "oval"),
        _only_for("law.order", "ellipse"),
        _only_for("law.radius_ratio", "nautilus"),
        (("gears.module",), ("gears.center_distance",)),
    )
    kind: Literal["gear-pair"]
    """Two gears that follow a motion law."""
    law: Law = Law()
    gears: Gears = Gears()
    driver: Body = Body()
    driven: Body = Body()
    loads: Loads = Loads()
