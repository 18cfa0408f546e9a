"""The parts that turn: each row as a cassette between its carrier's plates, and the webs and sleeves that join them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

from kshd_cad.gears.planetary import Row
from kshd_cad.geometry.outlines import circle, d_section
from kshd_cad.geometry.plane import Outline
from kshd_cad.geometry.shape import Feature, Prism, Turned, cylinder, turned
from kshd_cad.kinds.steering.design import Design
from kshd_cad.kinds.steering.gears import RowGears, planet_name
from kshd_cad.kinds.steering.layout import CARRIER, RING, Clutch, Joint, Layout, Piece
from kshd_cad.kinds.steering.sizes import BOSS, SHOULDER
from kshd_cad.kinds.steering.stack import Sleeve, Span, Stack
from kshd_cad.making import bought
from kshd_cad.making.joints import CONE, OVERCUT
from kshd_cad.making.kit import BODY, GEAR, MATE, MOVER, SMALL, Kit
from kshd_cad.making.labels import marked
from kshd_cad.model.assembly import Part, Supply

_PEG_SHORTFALL = 0.4  # mm: a peg ends inside its hole, so that it never rubs on what lies beyond
_WEB_WINDOWS = 6
_LEAD_IN = 0.4  # mm of taper on a peg's end


def body(link: str) -> str:
    """A link's name in the assembly, where it must not clash with the frame's or a planet's."""
    return f"link {link}"


def planet_body(row: str, index: int) -> str:
    return f"planet {row} {index}"


def row_letter(layout: Layout, name: str) -> str:
    """What is engraved on a row's parts: A for the lowest row, then B, but no letter that names a drum's link."""
    letters = [letter for letter in ascii_uppercase if letter.lower() not in layout.drum_links]
    return letters[layout.order.index(name)]


@dataclass(frozen=True, eq=False)
class Rows:
    kit: Kit
    design: Design
    stack: Stack
    rows: Mapping[str, Row]
    gears: Mapping[str, RowGears]

    def _peg(self, diameter: float, face: float, shoulder: float, center: complex) -> Turned:
        """A pillar from `face` to `shoulder`, whose narrower end goes into the next part."""
        peg = diameter - 2 * SHOULDER
        end = shoulder + min(self.stack.sizes.plate, self.design.gears.face_width) - _PEG_SHORTFALL
        steps = [(diameter, face), (diameter, shoulder), (peg, shoulder), (peg, end - _LEAD_IN)]
        return turned(*steps, (peg - 2 * _LEAD_IN, end), center=center)

    def _pegs(self, gap: int, member: int | None, span: Span, landing: float) -> list[Feature]:
        face, shoulder = span.top - span.bottom, landing - span.bottom
        return [self._peg(self.stack.sizes.pillar, face, shoulder, at) for at in self.stack.pegs(gap, member)]

    def _peg_holes(self, gap: int, member: int | None) -> list[Outline]:
        return [circle(self.kit.fits.pressed(self.stack.sizes.peg, True), at) for at in self.stack.pegs(gap, member)]

    def _pegs_above(self, name: str, member: int, span: Span) -> list[Feature]:
        gap = self.stack.layout.order.index(name) + 1
        joints = [joint for joint in self.stack.layout.gaps[gap] if joint.below == member]
        return [peg for joint in joints for peg in self._pegs(gap, member, span, self.stack.landing(gap, joint))]

    def _holes_below(self, name: str, member: int) -> list[Outline]:
        gap = self.stack.layout.order.index(name)
        return self._peg_holes(gap, member) if any(each.above == member for each in self.stack.layout.gaps[gap]) else []

    def _rim(self, name: str, piece: Piece, radius: float) -> tuple[Outline, str]:
        """The outside of a row's piece, and what that adds to its description."""
        if (name, piece) in self.stack.layout.drums.values():
            has_clutch = any(piece in (each.lower, each.upper) for each in self._clutches(name).values())
            return self.stack.drum(has_clutch), ", with its drum"
        return circle(2 * radius), ""

    def _clutches(self, name: str) -> dict[str, Clutch]:
        return {clutch: site for clutch, site in self.stack.clutches.items() if site.row == name}

    def _letter(self, name: str, plate: Prism, standing: Sequence[Feature] = ()) -> list[Prism]:
        return marked(row_letter(self.stack.layout, name), self.kit.fits, plate, standing)

    def _boss(self, bore: Outline, height: float = BOSS) -> Prism:
        sizes = self.stack.sizes
        return Prism(circle(sizes.boss), sizes.plate, sizes.plate + height, (bore,))

    def _post(self, name: str) -> float:
        return self.stack.sizes.post(self.design.gears.module * self.gears[name].teeth.planet_root)

    def _centers(self, name: str) -> list[complex]:
        return [self.design.gears.module * planet.center for planet in self.gears[name].teeth.planets()]

    def _windows(self, name: str) -> list[Outline]:
        return self.stack.windows(self._centers(name), self.gears[name].teeth.sets, self._post(name))

    def floor(self, name: str) -> Part:
        stack, link, span = self.stack, self.rows[name].carrier, self.stack.pieces[name, "floor"]
        rim, drum = self._rim(name, "floor", stack.plate_radius)
        holes = (stack.bore(link, span), *self._holes_below(name, CARRIER), *self._windows(name))
        plate = Prism(rim, 0, stack.sizes.plate, holes)
        shoulder = stack.pieces[name, "cover"].bottom - span.bottom
        posts = [self._peg(self._post(name), plate.top, shoulder, at) for at in self._centers(name)]
        description = f"Carrier of row {name}, with the planets' posts; link {link}{drum}"
        return self.kit.part(f"carrier_{name}", description, BODY, [plate, *posts], self._letter(name, plate, posts))

    def cover(self, name: str) -> Part:
        stack, link, span = self.stack, self.rows[name].carrier, self.stack.pieces[name, "cover"]
        (rim, drum), bore = self._rim(name, "cover", stack.plate_radius), stack.bore(link, span)
        holes = [circle(self.kit.fits.pressed(self._post(name) - 2 * SHOULDER, True), at) for at in self._centers(name)]
        plate = Prism(rim, 0, stack.sizes.plate, (bore, *holes, *self._windows(name)))
        standing = [self._boss(bore, stack.boss_height(name)), *self._pegs_above(name, CARRIER, span)]
        description = f"Closes the carrier of row {name}; link {link}{drum}"
        return self.kit.part(
            f"cover_{name}", description, BODY, [plate, *standing], self._letter(name, plate, standing)
        )

    def ring(self, name: str) -> Part:
        stack, gears, span = self.stack, self.gears[name], self.stack.pieces[name, "ring"]
        rim, drum = self._rim(name, "ring", stack.ring_radius)
        holes = self._holes_below(name, RING)
        teeth = replace(self.kit.teeth(gears.ring, self.design.gears.face_width, *holes), rim=rim)
        pegs = self._pegs_above(name, RING, span)
        return self.kit.part(
            f"ring_gear_{name}",
            f"Ring of row {name}, {gears.teeth.ring} teeth; link {self.rows[name].ring}{drum}",
            MOVER,
            [teeth, *pegs],
            self._letter(name, teeth, pegs),
            profile=teeth.boundaries,
            module=self.design.gears.module,
            solid=True,
        )

    def sun(self, name: str) -> Part:
        gears, link = self.gears[name], self.rows[name].sun
        teeth = self.kit.teeth(
            gears.sun, self.design.gears.face_width, self.stack.bore(link, self.stack.pieces[name, "ring"])
        )
        description = f"Sun of row {name}, {gears.teeth.sun} teeth; link {link}"
        return self._spur(f"sun_{name}", description, MATE, teeth, self._letter(name, teeth))

    def planet(self, name: str) -> Part:
        gears, fits = self.gears[name], self.kit.fits
        teeth = self.kit.teeth(gears.planet, self.design.gears.face_width, circle(fits.sliding(self._post(name))))
        description = f"Planet; its bore is a plain bush with {fits.settings.sliding_gap:g} mm on each side"
        return self._spur(planet_name(name, self.gears), description, GEAR, teeth, [])

    def _spur(self, name: str, description: str, color: str, teeth: Prism, letter: list[Prism]) -> Part:
        module = self.design.gears.module
        details = {"profile": teeth.boundaries, "module": module, "solid": True}
        return self.kit.part(name, description, color, [teeth], letter, **details)

    def web(self, gap: int, joint: Joint) -> Part:
        stack, span = self.stack, self.stack.webs[gap, joint.link]
        margin = stack.ring_radius - stack.ring_peg_radius
        radius = stack.ring_radius if joint.covers(RING) else stack.sizes.carrier_peg_radius + margin
        rim, bore = stack.drum() if joint.drum else circle(2 * radius), stack.bore(joint.link, span)
        windows = stack.windows([], _WEB_WINDOWS, 0) if joint.covers(RING) else []
        plate = Prism(rim, 0, stack.sizes.plate, (bore, *self._peg_holes(gap, joint.below), *windows))
        added: list[Feature] = [plate, self._boss(bore)]
        if joint.above in (CARRIER, RING):
            added += self._pegs(gap, joint.above, span, stack.landing(gap, joint, from_web=True))
        description = f"{'Drum' if joint.drum else 'Web'} of link {joint.link}"
        return self.kit.part(stack.layout.web_name(gap, joint), description, MOVER, added)

    def sleeve(self, sleeve: Sleeve) -> Part:
        """Its journal grows out of its lower end in a cone, so that it prints."""
        sizes, length = self.stack.sizes, sleeve.top - sleeve.bottom
        start, end = (z - sleeve.bottom for z in sleeve.journal)
        section, core = d_section(sizes.sleeve_end, sizes.sleeve_flat), sizes.sleeve_end - 2 * sizes.sleeve_flat - 0.1
        journal = turned((core, start), (sizes.sleeve, start + CONE * (sizes.sleeve - core)), (sizes.sleeve, end))
        bore = cylinder(self.kit.fits.sliding(sizes.liner), -OVERCUT, length + OVERCUT)
        name = f"sleeve_{self.stack.sleeves.index(sleeve) + 1}"
        description = f"Hollow shaft of link {sleeve.link}; it turns on a brass tube"
        return self.kit.part(name, description, SMALL, [Prism(section, 0, length), journal], [bore], solid=True)

    def fill(self, name: str, engaged: list[str]) -> None:
        """Puts a row together on a bench of its own."""
        kit, row, teeth, pieces = self.kit, self.rows[name], self.gears[name].teeth, self.stack.pieces
        sun, planet, ring, z = self.sun(name), self.planet(name), self.ring(name), pieces[name, "ring"].bottom
        text = (
            f"Take the parts marked {row_letter(self.stack.layout, name)}, with that face up. Grease the posts and "
            f"put the planets of {teeth.planet} teeth on them. Lower the sun between them and the ring round them, "
            "turning the planets until the teeth drop in; no tooth needs timing. Grease the teeth. "
            "Press the cover down to the posts' shoulders, boss up. Everything must turn freely."
        )
        kit.step(f"row {name}", f"Fill row {name}", text)
        kit.place(self.floor(name), body(row.carrier), 0, pieces[name, "floor"].bottom, 1)
        for index, (center, each) in enumerate(zip(self._centers(name), teeth.planets(), strict=True)):
            kit.place(planet, planet_body(name, index), center, z, 1, each.phase)
        kit.place(sun, body(row.sun), 0, z, 1)
        kit.place(ring, body(row.ring), 0, z, 1)
        kit.place(self.cover(name), body(row.carrier), 0, pieces[name, "cover"].bottom, 1)
        self._fit_clutch(name, engaged)

    def _fit_clutch(self, name: str, engaged: list[str]) -> None:
        """A row's pieces give one pair of drums at most, however many clutches name it."""
        kit, row, clutches = self.kit, self.rows[name], self._clutches(name)
        if not clutches:
            return
        site = next(iter(clutches.values()))
        bolt = self.stack.clutch_screw(site)
        if clutch := next((each for each in engaged if each in clutches), None):
            kit.step(f"row {name}", f"Engage the clutch {clutch}", f"To engage it, {self.stack.clutch_words(site)}.")
            kit.fasten(bolt, body(row.ring), self.stack.clutch_bolt, self.stack.clutch_span(site).bottom, -1)
            return
        for part in bought.parts_of(bolt):  # they lie aside in this mode, but another needs them
            kit.supply(Supply(f"clutch_{part.name}", part.description, part.material.name))
