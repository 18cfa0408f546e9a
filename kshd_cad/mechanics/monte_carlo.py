"""A seeded Monte Carlo study of builds, each with its own errors, all of which are worked out at once.

The tolerance bounds every dimension that could be measured on a part: a diameter, a tooth's thickness, the distance
between two holes, or a gear's runout on a dial gauge. A maker states only that bound, so errors are uniform within it.
"""

from collections.abc import Iterable

import numpy as np

from kshd_cad.geometry.plane import TURN, Array, Points
from kshd_cad.mechanics.play import Gap, Offset, Spring, StackUp

BUILDS = 400  # so that twenty of them lie beyond the 95th percentile
_TRIAL_BUILDS = 16  # are worked out again without each cause; their errors stay the same, so few are enough
_SEED = 0


class MonteCarlo:
    """Draws the errors. Every array that it gives has one *row* for each build along its first axis.

    The first `BUILDS` rows are the sample itself. Then, for each of the `causes`, come the first
    few builds once more, with that one cause taken away. These trials serve only `gains`.
    """

    def __init__(self, tolerance: float, causes: Iterable[str], with_trials: bool = True) -> None:
        self.tolerance, self.causes = tolerance, list(dict.fromkeys(causes))
        self._random = np.random.default_rng(_SEED)
        count = len(self.causes) if with_trials else 0
        self._builds = np.concatenate([np.arange(BUILDS), np.tile(np.arange(_TRIAL_BUILDS), count)])
        self._left_out = np.concatenate([np.full(BUILDS, -1), np.repeat(np.arange(count), _TRIAL_BUILDS)])

    def present(self, cause: str, dimensions: int = 0) -> Array:
        """1 in the rows that have the cause and 0 in the others, with so many further axes of length 1."""
        is_present = self._left_out != self.causes.index(cause)
        return is_present.astype(np.float32).reshape(-1, *[1] * dimensions)

    def error(self, cause: str, *shape: int) -> Array:
        """`(rows, *shape)` new errors of a dimension, in mm."""
        shares = self._random.uniform(-1, 1, (BUILDS, *shape))
        return (self.tolerance * shares[self._builds]).astype(np.float32) * self.present(cause, len(shape))

    def position(self, cause: str, *shape: int) -> Points:
        """`(rows, *shape)` new errors of a place in the plane, each of whose coordinates is a dimension."""
        return self.error(cause, *shape) + 1j * self.error(cause, *shape)

    def runout(self, cause: str, *shape: int) -> Points:
        """`(rows, *shape)` new offsets of a gear's teeth from its bore, in any direction. A gauge reads twice that."""
        directions = np.exp(1j * self._random.uniform(0, TURN, (BUILDS, *shape))).astype(np.complex64)
        return self.error(cause, *shape) / 2 * directions[self._builds]

    def joint(self, joint: StackUp, *shape: int) -> tuple[Array, Array, Array]:
        """The play each way, the compliance and the offset of new copies of a joint, each `(rows, *shape)`."""
        play, compliance, offset = np.zeros((3, len(self._builds), *shape), np.float32)
        for cause in joint:
            present = self.present(cause.name, len(shape))
            if isinstance(cause, Gap):
                diameters = sum(self.error(cause.name, *shape) for _ in range(cause.printed))
                play += present * cause.lever * np.maximum(cause.size + diameters / 2, 0)
            elif isinstance(cause, Spring):
                compliance += present * cause.compliance
            elif isinstance(cause, Offset):
                offset += cause.lever * self.error(cause.name, *shape) / 2  # a dimension spans two faces
        return play, compliance, offset

    def gains(self, values: Array) -> Array:
        """`(causes,)`: how much the mean of a result `(rows,)` falls when each cause is taken away."""
        return values[:_TRIAL_BUILDS].mean() - values[BUILDS:].reshape(-1, _TRIAL_BUILDS).mean(axis=1)
