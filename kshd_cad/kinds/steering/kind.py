"""The steps of the kind `steering`."""

from kshd_cad.kinds.kind import Kind
from kshd_cad.kinds.steering.analysis import analyze
from kshd_cad.kinds.steering.plan import plan
from kshd_cad.kinds.steering.remedies import REMEDIES

KIND: Kind = Kind(plan, REMEDIES, "gears", analyze)
