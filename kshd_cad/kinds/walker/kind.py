"""The steps of the kind `walker`."""

from kshd_cad.kinds.kind import Kind
from kshd_cad.kinds.walker.analysis import calculate
from kshd_cad.kinds.walker.design import Design
from kshd_cad.kinds.walker.plan import Plan, plan
from kshd_cad.kinds.walker.preview import preview
from kshd_cad.kinds.walker.remedies import REMEDIES
from kshd_cad.kinds.walker.report.walker import report
from kshd_cad.kinds.walker.results import WalkerResults
from kshd_cad.kinds.walker.simulation import simulate

KIND: Kind[Design, Plan, WalkerResults] = Kind(plan, REMEDIES, calculate, report, "shoe", preview, simulate)
