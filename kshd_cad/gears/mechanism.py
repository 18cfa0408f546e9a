"""A gear pair as a mechanism."""

import numpy as np

from kshd_cad.gears.pitch import PitchCurves
from kshd_cad.geometry.plane import TURN
from kshd_cad.mechanics.mechanism import FRAME, Contact, Law, Mechanism, Pin


def mechanism_of(curves: PitchCurves) -> Mechanism:
    """Its links and parts are `driver` and `driven`. Its cycle is the sweep, or a whole turn of the slower gear."""
    law, ratio = curves.law, curves.law.driver_lobes / curves.law.driven_lobes
    motion: Law = law.sense * ratio if law.is_round else lambda turns: law.sense * law.driven_angle(turns)
    joints = Pin(FRAME, "driver"), Pin(FRAME, "driven", complex(curves.center_distance))
    mesh = Contact("driver", "driven", motion, parts=("driver", "driven"))
    cycle = law.sweep or TURN * max(np.ceil(law.driven_lobes / law.driver_lobes), 1)
    return Mechanism(joints, (mesh,), "driver", cycle=cycle)
