"""What the public objects share: they never change, and they compare and pickle by what they were made from."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import asdict
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from kshd_cad._errors import DesignError
from kshd_cad.geometry.plane import Array
from kshd_cad.inputs.schema import BaseDesign
from kshd_cad.model.findings import Model
from kshd_cad.pipeline.cutting import cut


class Value:
    """An immutable object. Only its inputs are pickled, and all else is worked out from them again."""

    _inputs: tuple[Any, ...]

    def _set_up(self, *inputs: Any, **named: Any) -> None:
        """Work out the object's private attributes from its inputs."""
        raise NotImplementedError

    def _identity(self) -> Hashable:
        """What two objects have in common if they are equal."""
        raise NotImplementedError

    @classmethod
    def _of(cls, *inputs: Any) -> Self:
        made = object.__new__(cls)
        made.__setstate__(inputs)
        return made

    def __getstate__(self) -> tuple[Any, ...]:
        return self._inputs

    def __setstate__(self, inputs: tuple[Any, ...]) -> None:
        self._inputs = inputs
        self._set_up(*inputs)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Value) or type(other) is not type(self):
            return NotImplemented
        return self._identity() == other._identity()

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            raise AttributeError(f"a {type(self).__name__} cannot be changed; make a new one")
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; make a new one")


class Designed(Value):
    """An object whose inputs are a valid design and the text of the call that asked for it."""

    def _set_up(self, design: Any, call: str) -> None:
        self._design, self._call = design, call
        self._solve(design)

    def _solve(self, design: Any) -> None:
        """Work out the object's geometry, or raise the design's error."""

    @property
    def _whole_design(self) -> BaseDesign | None:
        """What `build` makes of the object. Those that hold a walker's design are only pieces of one."""
        return None if self._design.kind == "walker" else self._design

    def _identity(self) -> Hashable:
        design: BaseDesign = self._design
        return tuple(tuple(value) if isinstance(value, list) else value for value in design.leaves())

    def __repr__(self) -> str:
        return self._call


class Analysed(Designed):
    """An object that reports what the analysis of its design found."""

    _model: Model

    @property
    def figures(self) -> dict[str, float]:
        """Numbers by name, with the unit in the name."""
        return {name: float(value) for name, value in self._model.figures.items()}

    @property
    def checks(self) -> list[dict[str, Any]]:
        """The checks of the plane outlines, each with its `name`, `value`, `limit`, `unit`, `passed` and `detail`."""
        return [asdict(check) for check in self._model.checks]

    @property
    def notes(self) -> list[str]:
        """Sentences that say what was chosen or changed to make the design work."""
        return list(self._model.notes)

    @property
    def warnings(self) -> list[str]:
        """Sentences that give engineering verdicts, such as that a mesh may bind."""
        kerf = self._design.print.kerf
        return self._model.warnings + (cut(self._model.assembly.parts, kerf).warnings if kerf else [])


def finite_angles(name: str, angles: ArrayLike) -> Array:
    """The argument called `name` as an array of any shape."""
    try:
        values = np.asarray(angles, float)
    except (TypeError, ValueError):
        raise DesignError(name, f"must be a number or an array of numbers, not {angles!r}") from None
    if not np.isfinite(values).all():
        raise DesignError(name, "must be finite")
    return values


def one_angle(name: str, degrees: float) -> float:
    """The argument called `name`, which is one angle in degrees, in radians."""
    angle = finite_angles(name, degrees)
    if angle.ndim:
        raise DesignError(name, "must be one number")
    return float(np.radians(angle))
