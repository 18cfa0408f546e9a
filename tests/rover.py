"""The built-in rover, planned once for all tests."""

from functools import cache

from kshd_cad import kinds
from kshd_cad.inputs.design import read_design


@cache
def planned_rover():
    return kinds.plan(read_design("rover", {}, kinds.SCHEMAS))
