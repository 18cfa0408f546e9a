"""The vehicle's design file."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from kshd_cad.inputs.schema import BaseDesign, Length, Section
from kshd_cad.kinds.walker.design import Design as WalkerDesign

_Mass = Annotated[float, Field(ge=0.001, le=100)]
_Size = Annotated[list[Annotated[float, Field(ge=5, le=200)]], Field(min_length=3, max_length=3)]


class Walker(WalkerDesign):
    format: Literal[1] = 1
    """The version of the file format."""
    kind: Literal["walker"] = "walker"
    """The walking wheel."""


def _table(value: Any) -> Any:
    """A path has been replaced by its file's table by now."""
    if not isinstance(value, dict | Walker):
        raise ValueError(
            'should be a table with a walker\'s keys, or a path or built-in name in quotes, such as "mini"'
        )
    return value


class Chassis(Section):
    width: Length | None = Field(default=None, examples=[240])
    """The distance between the two walkers' mounting faces. By default it is the least that holds the motors, the
    battery and the controller."""
    deck_length: Annotated[float, Field(ge=10, le=200)] | None = Field(default=None, examples=[80])
    """The least length from front to back of the deck for battery, controller and payload. It is an aluminium tube
    of the next common size. By default 0.75 hub heights, or more if battery or controller need it."""


class Tail(Section):
    length: Length | None = Field(default=None, examples=[380])
    """The level distance from the walkers' axle back to the tail wheel's. By default 4 hub heights, or more if the
    vehicle needs the weight to keep its tail down."""
    wheel_diameter: Annotated[float, Field(ge=10, le=110)] | None = Field(default=None, examples=[30])
    """The diameter of the tail wheel, from which the width of the tail's steel bars follows. By default 0.3 hub
    heights, and at most 60."""


class Battery(Section):
    voltage: Annotated[float, Field(ge=6, le=13)] = 11.1
    """The battery's nominal voltage in volts, which sets the motors' top speed and stall torque. They are made for 12
    V, and the default is a lithium pack of three cells."""
    capacity: Annotated[float, Field(ge=0.05, le=1000)] = 2.2
    """The battery's charge in ampere hours, from which the running time follows."""
    mass: _Mass = 0.185
    """The battery's mass in kilograms, which counts toward the vehicle's weight and balance."""
    size: _Size = [106, 34, 24]  # noqa: RUF012 - pydantic copies it
    """The battery's extent in millimetres across the vehicle, along it and upward. The deck is made to hold it."""


class Controller(Section):
    current_limit: Annotated[float, Field(ge=0.25, le=100)] | None = Field(default=None, examples=[0.9])
    """The most current, in amperes, that the controller is set to give each motor. By default it is that at which
    the motor gives 0.8 of the torque that would break a part, or its own rated torque if that is less."""
    mass: _Mass = 0.08
    """The mass in kilograms of the controller with the receiver, the switch and the wires."""
    size: _Size = [64, 52, 24]  # noqa: RUF012 - pydantic copies it
    """The extent in millimetres of controller and receiver across the vehicle, along it and upward. The deck is made to
    hold them."""


class Loads(Section):
    payload: Annotated[float, Field(ge=0, le=1000)] = 0.0
    """The mass in kilograms that is carried on the middle of the deck. It is at least twice `walker.loads.payload`."""
    kerb: Annotated[float, Field(ge=0, le=10_000)] | None = Field(default=None, examples=[40])
    """The height of the kerb that the vehicle must climb, with no stall and no part overloaded. By default it is the
    highest that passes the checks."""
    friction: Annotated[float, Field(ge=0.001, le=2)] = 0.8
    """The coefficient of friction on the ground and on obstacles, which limits the slope and the kerb that can be
    climbed and sets the loads at a kerb."""
    safety_factor: Annotated[float, Field(ge=1, le=20)] | None = Field(default=None, examples=[1.5])
    """The least safety factor that every part must have under the blows at the kerb. By default it is
    `walker.loads.safety_factor`, or else 1."""


class Design(BaseDesign):
    kind: Literal["vehicle"]
    """Two walkers on a chassis with a tail."""
    walker: Annotated[Walker, BeforeValidator(_table, json_schema_input_type=str | Walker)] = Field(examples=["mini"])
    """The walker of both sides: a table with a walker's keys, the path of a walker's design file, or a built-in name.
    The vehicle sets its side, stand, motor and weight, and strengthens the sizes that it leaves open. The vehicle's
    `print` keys take the place of its own, but a material that the walker states is kept. If neither states one, it
    is PETG."""
    chassis: Chassis = Chassis()
    tail: Tail = Tail()
    battery: Battery = Battery()
    controller: Controller = Controller()
    loads: Loads = Loads()

    @property
    def wanted_safety_factor(self) -> float | None:
        return self.loads.safety_factor or self.walker.loads.safety_factor
