"""The steps of the kind `steering`."""

from kshd_cad.kinds.kind import Kind
from kshd_cad.kinds.steering.analysis import calculate
from kshd_cad.kinds.steering.plan import plan
from kshd_cad.kinds.steering.remedies import REMEDIES
from kshd_cad.kinds.steering.report import report_train

KIND = Kind(plan, REMEDIES, calculate, report_train, "gears")
