"""Why a motion law or a pair of gears is refused.

Each error carries its cause as data, so that a caller can choose a remedy without reading the message.
"""

from collections.abc import Sequence
from enum import StrEnum, auto


class LawFault(StrEnum):
    """The ways in which a motion law can be one that no gears follow."""

    ANGLE_JUMPS = auto()
    """The driven angle has a step in it."""
    RUNS_BACKWARD = auto()
    """The driven gear stops or turns back somewhere."""
    RATIO_JUMPS = auto()
    """The speed ratio has a step in it, within a turn or from one turn to the next."""
    DOES_NOT_CLOSE = auto()
    """A turn of the driver does not turn the driven gear as far as the tooth counts need."""
    DOES_NOT_REPEAT = auto()
    """The law does not repeat as often as the tooth counts need."""
    RING_TOO_FAST = auto()
    """A ring gear would turn about as fast as its pinion somewhere, or faster."""
    RING_TOO_FEW_TEETH = auto()
    """A ring gear has no more teeth than its pinion."""
    SECTOR_TOO_LONG = auto()
    """A sector gear turns so far that its two ends would meet."""
    RADIUS_NOT_POSITIVE = auto()
    """The driver's pitch radius reaches zero somewhere."""


class MeshFault(StrEnum):
    """The ways in which teeth can fail: first while they are cut, and then when they are rolled.

    The value of each fault from `OVERLAP` on is the name of the check that finds it.
    """

    SHIFTS_TOO_CLOSE = auto()
    """The profile shifts bring the axes so close that no working pressure angle is left."""
    POINTED_TEETH = auto()
    """A tooth's flanks cross too far below its tip for shortening to mend it."""
    LOST_IN_BEND = auto()
    """A tooth's flank ends just above the pitch curve, because that curve bends so sharply."""
    UNDERCUT_AWAY = auto()
    """The mate's tip cuts through a whole flank."""
    OUTLINE_CROSSES = auto()
    """The finished outline crosses itself."""
    TIP_FILLET_TOO_LARGE = auto()
    """The two fillets of a tip do not fit on the tooth."""
    HELIX_CHANGES_FORM = auto()
    """The sections of a helical gear do not have the same edges, so they cannot be joined."""
    ROUGH_FLANK = auto()
    """A flank or fillet has a kink that no smooth spline follows."""
    NO_CONTACT = auto()
    """The teeth slip past each other, so there is nothing to measure."""
    JAMS = auto()
    """Friction would lock teeth that are otherwise sound. Only a fitted pitch curve is changed for that."""
    OVERLAP = auto()
    """The outlines cut into each other."""
    TRANSMISSION_ERROR = auto()
    """The driven gear strays from the law, or nothing drives it."""
    PLAY_ERROR = auto()
    """The play differs from the backlash that was asked for."""
    CONTACT_RATIO = auto()
    """One pair of teeth lets go before the next takes over."""
    THINNEST_TIP = auto()
    """A tip is too thin."""
    TIP_CLEARANCE = auto()
    """A tip comes too near to the bottom of a gap."""


class LawError(ValueError):
    """No gears can follow this law. The message says where, and by how much."""

    def __init__(self, cause: LawFault, message: str) -> None:
        super().__init__(cause, message)  # with both among its arguments, the error survives pickling
        self.cause, self.message = cause, message

    def __str__(self) -> str:
        return self.message


class MeshError(ValueError):
    """No working teeth exist for these values. The message says what fails, and where.

    `driver_angles` are the poses, in radians, at which they fail, if those are known.
    """

    def __init__(self, cause: MeshFault, message: str, driver_angles: Sequence[float] = ()) -> None:
        super().__init__(cause, message, driver_angles)  # with all among its arguments, the error survives pickling
        self.cause, self.message, self.driver_angles = cause, message, driver_angles

    def __str__(self) -> str:
        return self.message


SLOW_FAULTS = frozenset(MeshFault) - {MeshFault.POINTED_TEETH}
"""Those that show only once most of the work of cutting and rolling is done."""
