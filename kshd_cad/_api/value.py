"""What the public objects share: they never change, and they compare by what they were made from."""

from collections.abc import Hashable
from dataclasses import asdict
from functools import cached_property
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from kshd_cad._errors import DesignError
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds import Analysis
from kshd_cad.model.findings import Model
from kshd_cad.pipeline.cutting import cut


class Value:
    """An object whose public attributes cannot be changed."""

    def _identity(self) -> Hashable:
        """What two objects have in common if they are equal."""
        raise NotImplementedError

    def __eq__(self, other: object) -> bool:
        return self._identity() == other._identity() if type(other) is type(self) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._identity())

    def __setattr__(self, name: str, value: object) -> None:
        if not name.startswith("_"):
            self._refuse_change()
        super().__setattr__(name, value)

    def __delattr__(self, name: str) -> None:
        self._refuse_change()

    def _refuse_change(self) -> NoReturn:
        raise AttributeError(f"a {type(self).__name__} cannot be changed; make a new one")


class Designed(Value):
    """An object that is made from a valid design. Only that is pickled, and it is solved again when it is loaded."""

    @classmethod
    def _of(cls, design: Any, call: str) -> Self:
        made = object.__new__(cls)
        made._set_up(design, call)
        return made

    def _set_up(self, design: Any, call: str) -> None:
        """`call` is the text of the call that asked for the object."""
        self._design, self._call = design, call
        self._solve(design)

    def _solve(self, design: Any) -> None:
        """Work out the object's geometry, or raise the design's error."""

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._design, self._call)

    def _identity(self) -> Hashable:
        return tuple(tuple(value) if isinstance(value, list) else value for value in self._design.leaves())

    def __repr__(self) -> str:
        return self._call


class Reported:
    """What an object says of the analysis of its design."""

    _design: Any
    _analysis: Analysis

    @property
    def _model(self) -> Model:
        return self._analysis.model

    @property
    def figures(self) -> dict[str, float]:
        """Numbers by name, with the unit in the name."""
        return dict(self._model.figures)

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
        """Sentences that give engineering verdicts, such as that a gear mesh may bind."""
        return self._model.warnings + (self._cutting.warnings if self._design.print.kerf else [])

    @cached_property
    def _cutting(self) -> Model:
        """The findings of the cutting files, which take too long to be made unasked."""
        return Model().add(cut(self._model.assembly.parts, self._design.print.kerf).findings)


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
