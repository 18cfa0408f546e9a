"""Records where a machine's parts go, in the order in which a person puts them together."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager
from dataclasses import replace
from typing import Any

import numpy as np

from kshd_cad.model.instance import Instance, Mark, Move, Step
from kshd_cad.model.part import Part, register


class Steps:
    """Call `step`, then place what that step adds. `side` is where a part comes from: +1 or -1 along Z."""

    def __init__(self) -> None:
        self._parts: dict[str, Part] = {}
        self._instances: list[Instance] = []
        self._counts: Counter[str] = Counter()
        self._steps: list[Step] = []
        self._benches: dict[str, list[str]] = defaultdict(list)

    def step(self, bench: str, title: str, text: str) -> None:
        self._steps.append(Step(title, text, bench, ()))

    def place(
        self, part: Part, link: str, position: complex, z: float, side: int, angle: float = 0.0, flipped: bool = False
    ) -> str:
        """`z` is where the part's own z = 0 goes: its upper face in the machine if `flipped`."""
        part = register(self._parts, part)
        self._counts[part.name] += 1
        name = f"{part.name}_{self._counts[part.name]}"
        self._instances.append(Instance(name, part, link, complex(position), z, angle, flipped))
        self._move([name], side)
        return name

    def bring(self, bench: str, side: int) -> None:
        """Slide the whole of another bench's sub-assembly into place."""
        self._move(self._benches.pop(bench), side)

    def join(self, child: str, side: int) -> None:
        """Slide a nested assembly into place."""
        self._move([child], side)

    def together(self) -> None:
        """The last two parts go in as one, as gears must whose teeth cannot slide past each other."""
        *earlier, first, second = self._steps[-1].moves
        joined = replace(first, instances=first.instances + second.instances)
        self._steps[-1] = replace(self._steps[-1], moves=(*earlier, joined))

    def _move(self, names: list[str], side: int) -> None:
        assert self._steps, "call `step` before placing a part, or use `loose` for parts that nothing holds"
        step = self._steps[-1]
        self._steps[-1] = replace(step, moves=(*step.moves, Move(tuple(names), side)))
        self._benches[step.bench] += names

    def turned_to(self, input_angle: float) -> AbstractContextManager[None]:
        """Whatever is placed inside this block, within one step, goes in with the machine turned to this angle."""
        return self.moving(input_angle=input_angle)

    @contextmanager
    def moving(self, **way: Any) -> Iterator[None]:
        """Whatever is placed inside this block, within one step, has these fields in its `Move`."""
        before = len(self._steps[-1].moves)
        yield
        moves = self._steps[-1].moves
        added = tuple(replace(move, **way) for move in moves[before:])
        self._steps[-1] = replace(self._steps[-1], moves=moves[:before] + added)

    def mark(self, label: str, points: Iterable[complex], height: float) -> None:
        """Has this step's picture point at these places of the machine, such as timing dots."""
        step = self._steps[-1]
        anchor = next(each for each in self._instances if each.name in step.moves[-1].instances)
        inverse = np.linalg.inv(anchor.matrix())[:3]
        marks = (Mark(label, anchor.name, tuple(inverse @ [at.real, at.imag, height, 1])) for at in points)
        self._steps[-1] = replace(step, marks=(*step.marks, *marks))

    def _amend_move(self, **changes: Any) -> None:
        *earlier, last = self._steps[-1].moves
        self._steps[-1] = replace(self._steps[-1], moves=(*earlier, replace(last, **changes)))
