"""What a prediction needs to know of a kit's joints. Lengths are in mm, angles in radians and forces in newtons.

Every cause has a name in the trade's words, under which it is listed among the dimensions that matter
most. Causes that share a name are listed as one.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple


class Gap(NamedTuple):
    """A fit. The joint moves freely by `size` times `lever` each way from its middle, if the size is positive."""

    name: str
    size: float  # on each side, as drawn; negative while ribs interfere
    lever: float = 1.0  # the joint's motion for each mm of the gap
    printed: int = 1  # how many of the fit's two surfaces are printed, and so have an error of diameter


class Flex(NamedTuple):
    """An elastic part."""

    name: str
    compliance: float  # the joint's motion for each N of force, or each N·mm of moment


class Offset(NamedTuple):
    """A printed face whose error of position shifts the joint for good, such as that of a key."""

    name: str
    lever: float  # the joint's motion for each mm of the error


Joint = tuple[Gap | Flex | Offset, ...]
"""Causes of motion in series, which add up. An empty joint is perfect."""


@dataclass(frozen=True)
class WalkerJoints:
    """All that yields between a walker's frame and its soles, but for the play and the errors of its teeth.

    Where there are two joints, the inner leg's comes first.
    """

    pins: tuple[Joint, Joint] = ((), ())  # a leg's eye moves against the hub, in any direction, in the leg's plane
    axle: tuple[Joint, Joint] = ((), ())  # the hub's axis moves against the frame, as seen in the leg's plane
    shoe: Joint = ()  # the sole moves across its leg, under the ground's force across the leg
    cranks: tuple[Joint, Joint] = ((), ())  # a crank turns while the ring is held
    ring: Joint = ()  # the ring gear turns against the frame
    drive: Joint = ()  # the hub turns while the input is held
    # The ring and a crank's gear each move off their axis in the hub, by the play of these.
    ring_bearing: Joint = ()
    crank_bearing: Joint = ()
