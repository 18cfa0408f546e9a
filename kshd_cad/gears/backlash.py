"""How much backlash a pair needs so that errors in its parts seldom make it bind, by Monte Carlo."""

import numpy as np

from kshd_cad._errors import rounded
from kshd_cad.gears.as_built import MESH_CAUSES, BuiltMesh, MeshErrors
from kshd_cad.gears.pair import GearPair
from kshd_cad.mechanics.monte_carlo import MonteCarlo

MOST_FAULTY = 5.0  # per cent of builds. With more, the figures at the 95th percentile would be of faulty builds.
_CURED = 97.5  # per cent of builds that a backlash which is advised frees: a margin, as the teeth change with it
_PRINTED_BACKLASH = 0.2  # mm; and tiny teeth can spare no more than this many modules
_JUST_OVER = 0.05  # of a step, which is less than the study's own scatter
_BACKLASH_STEP, _FINE_STEP = 0.05, 0.01  # mm, for a printed and for a machined pair


def usual_backlash(module: float) -> float:
    """The default backlash in mm, which suits a printer."""
    return round(_PRINTED_BACKLASH * min(module, 1), 3)


def smaller_backlashes(given: float | None, module: float) -> list[float]:
    """The backlashes to try in place of the `given` one, or of the default, largest first."""
    usual = usual_backlash(module)
    return [rounded(usual * share, 2) for share in (1, 0.5, 0.25) if given is None or usual * share < given]


def round_backlash(pressure_angle: float, tolerance: float, freed: float = _CURED) -> float:
    """The backlash in mm that frees so many per cent of any round pair's builds. The pressure angle is in radians."""
    errors = _errors(tolerance)
    closer = np.abs(errors.driver_runout) + np.abs(errors.driven_runout) - errors.distance
    return _stepped(float(np.percentile(errors.thickness + 2 * np.tan(pressure_angle) * closer, freed)))


def faulty_percents(pair: GearPair, tolerance: float) -> tuple[float, float]:
    """The per cent of the pair's builds that bind, and of those that lose contact."""
    binds, loses_contact = BuiltMesh.over_cycle(pair, _errors(tolerance)).faults()
    return 100 * binds.mean(), 100 * loses_contact.mean()


def needed_backlash(pair: GearPair, tolerance: float) -> float | None:
    """The backlash in mm to cut this pair with, if too many of its builds bind at the `tolerance`.

    It is None if few bind as it is, or if what binds them is tips that strike roots, which no backlash cures.
    """
    mesh = BuiltMesh.over_cycle(pair, _errors(tolerance))
    lack = float(np.percentile(-mesh.least_play, _CURED))
    return _stepped(pair.backlash + lack) if lack > 0 and 100 * mesh.faults()[0].mean() > MOST_FAULTY else None


def _errors(tolerance: float) -> MeshErrors:
    return MeshErrors.drawn(MonteCarlo(tolerance, MESH_CAUSES, with_trials=False))


def _stepped(backlash: float) -> float:
    """Rounded up to a value that a person would type, unless it is only just over one."""
    step = _BACKLASH_STEP if backlash > 2 * _BACKLASH_STEP else _FINE_STEP
    return round(float(np.ceil(backlash / step - _JUST_OVER)) * step, 2)
