"""The errors that reach users as a message instead of a traceback."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, Self

Remedy = dict[str, Any]
"""Dotted keys, and the values that they take together. None stands for leaving a key out."""


def rounded(value: float, digits: int = 3) -> float:
    """The value with as few significant digits as a person would type."""
    return float(f"{value:.{digits}g}")


class KshdError(Exception):
    """Base of every refusal. The command line prints it and exits with status 2."""


class DesignError(KshdError):
    """The design cannot be built.

    `key` is the dotted key, or the file, at fault, and `reason` says what is wrong with it. `remedy` maps dotted
    keys to values that were tried and work, ready to be added to the overrides. It is empty if none are known.
    """

    def __init__(self, key: str, reason: str, remedy: Mapping[str, Any] | None = None) -> None:
        super().__init__(key, reason)
        self.key = key
        self.reason = reason
        self.remedy: Remedy = dict(remedy or {})

    def __str__(self) -> str:
        return f"{self.key}: {self.reason}"


class Refusal(DesignError):
    """A `DesignError` on its way to the adviser, with the data that helps it to find a remedy. Private.

    `cause` picks the trials from the kind's table, and is the key unless given. `proposals` are remedies that
    only the place of the refusal can work out. They are not yet proved.
    """

    def __init__(self, key: str, reason: str, *, cause: str = "", proposals: Iterable[Remedy] = ()) -> None:
        super().__init__(key, reason)
        self.cause = cause or key
        self.proposals = list(proposals)

    @classmethod
    def proposing(cls, key: str, reason: str, value: Any) -> Self:
        """A refusal that proposes one other value for its own key."""
        return cls(key, reason, proposals=[{key: value}])


class FitError(ValueError):
    """No smooth spline follows a curve, because the curve jumps, is rough, or is not a number somewhere. Private."""


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Turn a `FitError`, which knows no key, into a `DesignError` that names this one."""
    try:
        yield
    except FitError as error:
        raise DesignError(key, f"gives a rough curve: {error}") from None


class OutputError(KshdError):
    """A file could not be written."""


class KernelError(KshdError):
    """The CAD kernel failed on the part that the message names."""
