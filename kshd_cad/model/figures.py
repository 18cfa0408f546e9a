"""A run's figures, each of which says how it is known."""

from collections.abc import Iterator, Mapping
from typing import Literal

Basis = Literal["nominal", "measured", "estimated"]

MEANINGS: dict[Basis, str] = {
    "nominal": "from the ideal law, for perfect parts with no play",
    "measured": "on the finished geometry, not on a real part",
    "estimated": "from a model of loads, materials or motion",
}


class Figures(Mapping[str, float]):
    """Numbers by name, with the unit in the name. The only way to add one is to say how it is known."""

    def __init__(self) -> None:
        self._values: dict[str, float] = {}
        self.bases: dict[str, Basis] = {}
        self.resolutions: dict[str, float] = {}

    def add(self, basis: Basis, values: Mapping[str, float], resolution: float = 0.0) -> None:
        """Add figures. `resolution` is the least that their method can tell from zero, in their own unit."""
        if basis not in MEANINGS:
            raise ValueError(f"a figure is {' or '.join(MEANINGS)}, not {basis!r}")
        for name, value in values.items():
            self._values[name] = float(value)
            self.bases[name] = basis
            if resolution:
                self.resolutions[name] = float(resolution)

    def __getitem__(self, name: str) -> float:
        return self._values[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)
