"""A vehicle has few trials of its own: its walker is advised as a walker, and its layout proposes its own values."""

from kshd_cad.advice.adviser import Remedies

# Left open, the kerb and the current limit take values that pass.
_OPEN = {"loads.kerb": None}, {"controller.current_limit": None}

REMEDIES = Remedies(trials={}, yielding=(), requirements=("walker.linkage.*",), cures=lambda _design, _check: _OPEN)
