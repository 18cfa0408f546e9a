"""The choices that can refuse a reducer: its teeth, its hardware, and whether it turns under load."""

from __future__ import annotations

from kshd_cad._errors import DesignError
from kshd_cad.kinds.eccentric_reducer.design import Design
from kshd_cad.kinds.eccentric_reducer.fitting import Plan, fit_within
from kshd_cad.kinds.eccentric_reducer.sizes import Shafts, Sizes
from kshd_cad.kinds.eccentric_reducer.statics import statics_of
from kshd_cad.kinds.eccentric_reducer.teeth import cut_teeth, gearing_of
from kshd_cad.making.joints import Fits

FEWEST_GUIDES, USUAL_GUIDES = 4, 6


def plan(design: Design) -> Plan:
    """The reducer's sizes, its rolled teeth and its forces. What is cheapest to refuse comes first."""
    reducer = design.reducer
    count = USUAL_GUIDES if reducer.guide_count is None else reducer.guide_count
    if count < FEWEST_GUIDES:
        raise DesignError(
            "reducer.guide_count",
            f"{count} is too few: a guide's force grows without bound near its dead point unless "
            "others take over, and the paper's study of that load finds that at least four are needed",
        )
    gearing, shafts = gearing_of(reducer, design.print.tolerance), Shafts.choose(Fits(design.print, design.is_machined))
    if reducer.outside_diameter:
        counts = (count,) if reducer.guide_count else (USUAL_GUIDES, FEWEST_GUIDES)
        return fit_within(reducer.outside_diameter, design, shafts, counts)
    teeth, orbit = cut_teeth(gearing, reducer.tooth_form, shafts.least_wheel_root, shafts.fits.wall)
    sizes = Sizes(shafts, teeth, count, reducer.face_width, reducer.guides)
    sizes.refuse_misfits()
    return sizes, orbit, statics_of(sizes, design.loads)
