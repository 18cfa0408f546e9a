"""The steps of the kind `gear-pair`."""

from kshd_cad.kinds.gear_pair.analysis import analyze
from kshd_cad.kinds.gear_pair.plan import plan
from kshd_cad.kinds.gear_pair.remedies import REMEDIES
from kshd_cad.kinds.kind import Kind

KIND: Kind = Kind(plan, REMEDIES, "law", analyze)
