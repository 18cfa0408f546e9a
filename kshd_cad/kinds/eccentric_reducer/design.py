"""The eccentric reducer's design file."""

from typing import Annotated, Literal

from pydantic import Field

from kshd_cad.inputs.schema import BaseDesign, Gap, Length, Section

MOST_WHEEL_TEETH = 200

GuideKind = Literal["rollers", "eccentrics"]
Friction = Annotated[float, Field(ge=0, le=0.5)]


class Reducer(Section):
    ratio: Annotated[float, Field(ge=-200, le=200)] | None = Field(default=None, examples=[9])
    """The input's turns for one of the output, from which the tooth counts follow. The output turns backward,
    whichever sign is written. Give this or wheel_teeth."""
    outside_diameter: Length | None = Field(default=None, examples=[90])
    """The circle that the whole reducer must fit in, bolts and all. The throw, the guides and the bearings are then
    chosen to suit, and the bolts run inside the housing instead of through lugs."""
    wheel_teeth: Annotated[int, Field(ge=4, le=MOST_WHEEL_TEETH)] | None = Field(default=None, examples=[15])
    """The number of teeth on the output wheel. The ratio is −wheel_teeth / (satellite_teeth − wheel_teeth)."""
    satellite_teeth: Annotated[int, Field(ge=5, le=250)] | None = Field(default=None, examples=[16])
    """The number of teeth on the satellite, the ring that orbits round the wheel. By default one more than the wheel
    has."""
    eccentricity: Annotated[float, Field(ge=0.1, le=100)] | None = Field(default=None, examples=[1.5])
    """How far the input shaft throws the satellite off the axis, which sets the size of both gears. By default it
    makes the wheel about 65 mm across, or is the largest that suits outside_diameter."""
    tooth_form: Literal["cycloidal", "straight"] = "cycloidal"
    """Whether the satellite's flanks are round or straight. The wheel's flanks are their envelope."""
    guides: GuideKind = "rollers"
    """What keeps the satellite from turning: ball bearings that roll in oversize holes, or extra eccentrics that turn
    on fixed shafts with the input's throw."""
    guide_count: Annotated[int, Field(le=48)] | None = Field(default=None, examples=[6])
    """The number of guides. At least four are needed. By default 6, or 4 if only those fit outside_diameter."""
    backlash: Gap | None = Field(default=None, examples=[0.8])
    """The teeth's total play, as an arc at the wheel's pitch radius. By default it is what keeps them from binding at
    `print.tolerance`, or less on tiny teeth."""
    face_width: Length = 10.0
    """The width of both gears along the axis. If it is left out, it grows where the load needs that."""


class Loads(Section):
    output_torque: Annotated[float, Field(ge=1e-3, le=1e5)] = 1.0
    """The torque on the output in N·m, for which every part is rated. By default 1, or less if the reducer bears or its
    motor turns less."""
    safety_factor: Annotated[float, Field(ge=1, le=20)] | None = Field(default=None, examples=[1.5])
    """The least safety factor that every part must have under the output torque. By default 1."""
    tooth_friction: Friction = 0.1
    """The coefficient of friction between the flanks, which the paper calls f_B. The default assumes grease."""
    guide_friction: Friction = 0.01
    """A guide roller's drag over its load, which the paper calls f_C. The default assumes ball bearings."""
    bush_friction: Friction = 0.1
    """The coefficient of friction between an extra eccentric and its steel shaft. The default assumes grease."""


class Pose(Section):
    crank_angle: Annotated[float, Field(ge=-1e6, le=1e6)] = 0.0
    """The angle to which the input is turned in the exported assembly. At 0 the satellite is toward +X."""


class Design(BaseDesign):
    ALTERNATIVES = (
        (("reducer.ratio",), ("reducer.wheel_teeth", "reducer.satellite_teeth")),
        # A new diameter frees the throw. A new throw must still fit the diameter, so no key picks the second side.
        (("reducer.outside_diameter",), ("", "reducer.eccentricity")),
    )
    kind: Literal["eccentric-reducer"]
    """A coaxial reducer between a NEMA 17 motor and a hex socket."""
    reducer: Reducer
    loads: Loads = Loads()
    pose: Pose = Pose()
