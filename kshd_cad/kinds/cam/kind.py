"""The steps of the kind `cam`."""

from kshd_cad.kinds.cam.analysis import calculate
from kshd_cad.kinds.cam.plan import plan
from kshd_cad.kinds.cam.remedies import REMEDIES
from kshd_cad.kinds.cam.report import report
from kshd_cad.kinds.kind import Kind

KIND = Kind(plan, REMEDIES, calculate, report, "curve")
