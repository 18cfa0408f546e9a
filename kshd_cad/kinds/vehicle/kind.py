"""The steps of the kind `vehicle`."""

from kshd_cad.advice.adviser import Remedies
from kshd_cad.kinds.kind import Kind
from kshd_cad.kinds.vehicle.analysis import VehicleResults, calculate
from kshd_cad.kinds.vehicle.design import Design
from kshd_cad.kinds.vehicle.plan import plan
from kshd_cad.kinds.vehicle.report import report
from kshd_cad.kinds.vehicle.side import Side
from kshd_cad.kinds.vehicle.simulation import simulate
from kshd_cad.kinds.walker.preview import preview

# Its walker is advised as a walker, and its layout proposes its own values. Left open, these two take values that pass.
_OPEN = {"loads.kerb": None}, {"controller.current_limit": None}
REMEDIES = Remedies(trials={}, adjustable=(), requirements=("walker.linkage.*",), cures=lambda _design, _check: _OPEN)

KIND: Kind[Design, Side, VehicleResults] = Kind(
    plan,
    REMEDIES,
    calculate,
    report,
    "walker.shoe",
    preview=lambda side: preview(side.planned.plan),
    simulate=simulate,
    simulation_keys={"kerb": "loads.kerb", "friction": "loads.friction"},
)
