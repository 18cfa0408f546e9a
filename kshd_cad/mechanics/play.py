"""What a prediction needs to know of a kit's joints. Lengths are in mm, angles in radians and forces in newtons.

Every cause has a name in the trade's words, under which it is listed among the dimensions that matter
most. Causes that share a name are listed as one.
"""

from typing import NamedTuple


class Gap(NamedTuple):
    """A fit. The joint moves freely by `size` times `lever` each way from its middle, if the size is positive."""

    name: str
    size: float  # on each side, as drawn; negative while ribs interfere
    lever: float = 1.0  # the joint's motion for each mm of the gap
    printed: int = 1  # how many of the fit's two surfaces are printed, and so have an error of diameter


class Spring(NamedTuple):
    """An elastic part."""

    name: str
    compliance: float  # the joint's motion for each N of force, or each N·mm of moment


class Offset(NamedTuple):
    """A printed face whose error of position shifts the joint for good, such as that of a key."""

    name: str
    lever: float  # the joint's motion for each mm of the error


StackUp = tuple[Gap | Spring | Offset, ...]
"""A joint's causes of motion in series, which add up. An empty one is perfect."""
