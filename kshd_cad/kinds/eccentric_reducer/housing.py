"""The parts that stand still: housing, cover, and the flange that joins them to the driven machine."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from kshd_cad.geometry.outlines import belt, circle
from kshd_cad.geometry.plane import Outline, arc, closed
from kshd_cad.geometry.shape import Feature, Prism, Turned, cylinder, turned
from kshd_cad.kinds.eccentric_reducer import flange
from kshd_cad.kinds.eccentric_reducer.sizes import Sizes
from kshd_cad.kinds.eccentric_reducer.stack import FLOOR, Stack
from kshd_cad.making import bought
from kshd_cad.making.joints import CONE, END_PLAY, OVERCUT
from kshd_cad.making.kit import BODY, STRUCTURE, Kit
from kshd_cad.making.standards import NEMA_17
from kshd_cad.model.assembly import Part

_WINDOW = 7.0  # mm: passes a grease nozzle, but not a finger or a screw's head


@dataclass(frozen=True, eq=False)
class Housing:
    kit: Kit
    sizes: Sizes
    stack: Stack

    def body(self) -> Part:
        sizes, stack, fits = self.sizes, self.stack, self.kit.fits
        floor, recess = max(FLOOR, sizes.wall), fits.snug(2 * sizes.cover_radius) / 2
        section = [(0.0, 0.0), (sizes.housing_radius, 0), (sizes.housing_radius, stack.cover_top)]
        section += [(recess, stack.cover_top), (recess, stack.cover), (sizes.cavity_radius, stack.cover)]
        section += [(sizes.cavity_radius, floor), (sizes.motor_boss_radius, floor)]
        section += [(sizes.motor_boss_radius, stack.boss_top), (0, stack.boss_top)]
        added: list[Feature] = [Turned(tuple(section)), *(self._pillar(floor, at) for at in sizes.guides)]
        removed = [self._input_seat()]
        if sizes.is_compact:
            added += [cylinder(2 * sizes.lug_radius, floor, stack.cover, at) for at in sizes.lugs]
            removed += [
                cylinder(fits.sliding(sizes.thread.diameter), -OVERCUT, stack.cover + OVERCUT, at) for at in sizes.lugs
            ]
        else:
            bolt = fits.screw_hole(sizes.thread, sizes.lugs[0])
            added += [Prism(self._lug().moved(side), 0, stack.cover_top, (bolt.moved(side),)) for side in (1, -1)]
        removed += [fits.counterbore(stack.motor_bolt, stack.boss_top, at) for at in NEMA_17.screws]
        pin = fits.pressed(sizes.thread.diameter)
        steps, top = [(pin, stack.pin), (pin, stack.pin_seat)], stack.pillar_top + OVERCUT
        steps += [(sizes.neck_bore, stack.pin_seat), (sizes.neck_bore, top)] if sizes.has_rollers else [(pin, top)]
        removed += [turned(*steps, center=at) for at in sizes.guides]
        description = f"Takes a NEMA 17 motor; two {sizes.thread.name} bolts, {2 * sizes.lugs[0].real:.4g} mm apart"
        return self.kit.part("housing", description, STRUCTURE, added, removed)

    def _pillar(self, floor: float, center: complex) -> Turned:
        """What holds a guide's pin. Under a roller it narrows, to enter the satellite's hole."""
        sizes, stack, wide = self.sizes, self.stack, 2 * self.sizes.pillar_radius
        if not sizes.has_rollers:
            return cylinder(wide, floor, stack.pillar_top, center)
        narrow, neck = sizes.roller_shoulder, stack.pin_seat
        return turned((wide, floor), (wide, neck), (narrow, neck), (narrow, stack.pillar_top), center=center)

    def _lug(self) -> Outline:
        """Rooted in the wall, short of the cover's recess."""
        radius, root = self.sizes.lug_radius, self.sizes.housing_radius - 0.75 * self.sizes.wall
        end = arc(self.sizes.lugs[0], radius, -np.pi / 2, np.pi)
        return closed([complex(root, -radius), end, complex(root, radius)])

    def _input_seat(self) -> Turned:
        """The motor's pilot from below, and the input's bearing from above."""
        fits, bearing, floor = self.kit.fits, self.sizes.shafts.input.bearing, self.stack.input_bearing - END_PLAY
        pilot, depth, seat = fits.snug(NEMA_17.pilot), NEMA_17.pilot_height + 0.5, fits.pressed(bearing.outside)
        steps = [(pilot, -OVERCUT), (pilot, depth), (bearing.outer_ring, depth + CONE * (pilot - bearing.outer_ring))]
        return turned(*steps, (bearing.outer_ring, floor), (seat, floor), *fits.mouth(seat, self.stack.boss_top, 1))

    def cover(self) -> Part:
        sizes, stack, fits, bearing = self.sizes, self.stack, self.kit.fits, self.sizes.shafts.output.bearing
        face, lip, top = (z - stack.cover for z in (stack.cover_top, stack.output_lip, stack.output_top))
        # Windows show the mesh, where they weaken neither the boss nor a guide.
        radius = sizes.teeth.wheel_tip
        room = min(radius - sizes.shafts.boss / 2, sizes.guide_radius - sizes.pillar_radius - radius)
        holes = [circle(_WINDOW, radius * 1j ** (k + 0.5)) for k in range(4) if room > _WINDOW / 2 + 1]
        if sizes.is_compact:
            holes += [fits.screw_hole(sizes.thread, at) for at in sizes.lugs]
        added = [Prism(circle(2 * sizes.cover_radius), 0, face, tuple(holes)), cylinder(sizes.shafts.boss, face, top)]
        seat, opening = fits.pressed(bearing.outside), bearing.outer_ring
        removed: list[Feature] = [
            turned(
                *fits.mouth(seat, 0, -1),
                (seat, lip),
                (opening, lip + CONE * (seat - opening)),
                (opening, top + OVERCUT),
            )
        ]
        removed += [self._pin_hole(at) for at in sizes.guides]
        floor = stack.head_pockets - stack.cover
        removed += [cylinder(sizes.shafts.head_pocket, floor, face + OVERCUT, at) for at in flange.HOLES]
        return self.kit.part(
            "cover", "Holds the output's bearings and the guides' far ends", BODY, added, removed, is_cover=True
        )

    def pin(self) -> Part:
        """The axle of a roller, or the shaft of an extra eccentric."""
        return bought.rod(self.sizes.thread.diameter, self.stack.pin_length)

    def _pin_hole(self, center: complex) -> Turned:
        """It narrows in a cone just over the pin's end, and goes on as a hole to push the pin out by."""
        fits, stack, pin = self.kit.fits, self.stack, self.sizes.thread.diameter
        hole = fits.snug(pin)
        cone = stack.pin_top - stack.cover + END_PLAY - CONE * (hole - pin)
        narrow = (pin / 2, cone + CONE * (hole - pin / 2)), (pin / 2, stack.cover_top - stack.cover + OVERCUT)
        return turned(*fits.mouth(hole, 0, -1), (hole, cone), *narrow, center=center)

    def bracket(self) -> Part:
        sizes, stack, fits = self.sizes, self.stack, self.kit.fits
        radius = sizes.bracket_end_radius
        face, top = stack.bracket_top - stack.cover_top, stack.mount - stack.cover_top
        pillar = sizes.shafts.bracket_pillar
        middle = (0j, max(sizes.shafts.boss / 2 + 2 * sizes.wall, radius + 1))
        outline = belt([(sizes.lugs[0], radius), middle, (sizes.lugs[1], radius), middle])
        holes = (circle(fits.snug(sizes.shafts.boss)), *(fits.screw_hole(sizes.thread, at) for at in sizes.lugs))
        added = [Prism(outline, 0, face, holes), *(cylinder(pillar, face, top, at) for at in flange.HOLES)]
        removed = [fits.counterbore(stack.mount_bolt, top, at) for at in flange.HOLES]
        description = (
            f"Clamps the cover; mounts by two {flange.THREAD.name} screws, {2 * abs(flange.HOLES[0]):g} mm apart"
        )
        return self.kit.part("flange", description, STRUCTURE, added, removed, is_cover=True)
