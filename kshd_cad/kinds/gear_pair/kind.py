"""The steps of the kind `gear-pair`."""

from kshd_cad.kinds.gear_pair.plan import plan
from kshd_cad.kinds.gear_pair.remedies import REMEDIES
from kshd_cad.kinds.gear_pair.report import report
from kshd_cad.kinds.gear_pair.results import calculate
from kshd_cad.kinds.kind import Kind

KIND = Kind(plan, REMEDIES, "law", calculate, report)
