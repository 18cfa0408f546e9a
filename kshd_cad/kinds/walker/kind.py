"""The steps of the kind `walker`."""

from kshd_cad.kinds.kind import Kind
from kshd_cad.kinds.walker.analysis import analyze
from kshd_cad.kinds.walker.plan import plan
from kshd_cad.kinds.walker.remedies import REMEDIES

KIND: Kind = Kind(plan, REMEDIES, "shoe", analyze)
