"""The smallest cam that keeps a design's limits."""

import numpy as np

from kshd_cad._errors import Refusal, rounded
from kshd_cad.cams.curvature import CurveError
from kshd_cad.cams.lift import Lift
from kshd_cad.cams.sizing import Limits, Size, smallest_size
from kshd_cad.kinds.cam.design import USUAL_BORE, Design
from kshd_cad.kinds.cam.mounting import follower_of
from kshd_cad.kinds.cam.stand import radius_for_stand
from kshd_cad.making.bores import Bore
from kshd_cad.making.processes import process_of
from kshd_cad.making.standards import KEYS

_WALL_MARGIN = 1e-3  # mm, since the finished outline is not exactly the surface


def size_for(design: Design, lift: Lift) -> Size:
    """The least start radius for this lift. Refuses the design if none keeps its limits."""
    follower, loads = follower_of(design), design.loads
    limit = min(loads.max_contact_stress or np.inf, follower.yield_pressure / (loads.safety_factor or 1))
    if (flat := float(follower.contact_stresses(np.zeros(1), np.zeros(1))[0])) >= limit:
        key = "loads.max_contact_stress" if loads.max_contact_stress == limit else "loads.follower_force"
        reason = f"no size keeps the contact stress under {limit:.4g} MPa, as this roller causes {flat:.4g} MPa"
        # The stress falls as the square root of the width. Twice the width that a flat needs leaves room for a curve.
        wider = rounded(2 * follower.width * (flat / limit) ** 2, 2)
        raise Refusal(key, f"{reason} on a flat", proposals=[{"curve.width": wider}])
    try:
        return smallest_size(lift, follower, Limits(loads.max_pressure_angle, limit, _hub_radius(design)))
    except CurveError as error:
        raise Refusal("curve.start_radius", str(error)) from None


def _hub_radius(design: Design) -> float:
    """The least radius in mm that holds the bore and a wall round it, and keeps the roller off the stand's axle."""
    hub, process = design.cam, process_of(design)
    size = USUAL_BORE if hub.bore is None else hub.bore
    if hub.bore_shape == "keyed":
        size = min(size, KEYS[-1].thickest_shaft)  # a larger one has no key, and is refused when it is cut
    if size < 1:
        return process.wall
    bore = Bore(hub.bore_shape, size, process.compensation)
    return max(bore.reach + process.wall, radius_for_stand(process, bore)) + _WALL_MARGIN
