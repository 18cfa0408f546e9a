"""The steps of the kind `vehicle`."""

from kshd_cad.kinds.kind import Kind
from kshd_cad.kinds.vehicle.analysis import analyze
from kshd_cad.kinds.vehicle.plan import plan
from kshd_cad.kinds.vehicle.remedies import REMEDIES

KIND: Kind = Kind(plan, REMEDIES, "walker.shoe", analyze)
