"""The steps of the kind `cam`."""

from kshd_cad.kinds.cam.analysis import analyze
from kshd_cad.kinds.cam.plan import plan
from kshd_cad.kinds.cam.remedies import REMEDIES
from kshd_cad.kinds.kind import Kind

KIND: Kind = Kind(plan, REMEDIES, "curve", analyze)
