"""The steps of the kind `eccentric-reducer`."""

from kshd_cad.kinds.eccentric_reducer.analysis import calculate
from kshd_cad.kinds.eccentric_reducer.plan import plan
from kshd_cad.kinds.eccentric_reducer.remedies import REMEDIES
from kshd_cad.kinds.eccentric_reducer.report import report_reducer
from kshd_cad.kinds.kind import Kind

KIND = Kind(plan, REMEDIES, calculate, report_reducer, "reducer")
