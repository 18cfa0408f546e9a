"""Finds a way to join the rows' shared links round one axis without a crossing.

One link is the central shaft, which reaches every sun that belongs to it. Any other joint is
between neighbouring rows: straight across between like members, or else through a web, a disc of
its own. A link that is driven, held or coupled must also come out to a drum. A web at an end of
the stack can join the shaft to a ring or a carrier there, so that the crank turns an input.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise, permutations
from typing import Literal, NamedTuple

from kshd_cad.gears.planetary import Row, links_of

SUN, CARRIER, RING = range(3)  # from the axis outward
Piece = Literal["floor", "ring", "cover"]  # the carrier's two plates, and the ring between them
PIECES: tuple[Piece, ...] = ("floor", "ring", "cover")
_CLUTCH_ROOM = 2  # plates beyond each drum of a clutch, whose height its screw and its nut need


class LayoutError(ValueError):
    """The message says which link has no way."""


class Joint(NamedTuple):
    """A link's way through the gap between two rows, from a member below to a member above."""

    link: str
    below: int | None
    above: int | None
    drum: bool = False

    @property
    def is_web(self) -> bool:
        return self.drum or self.below != self.above

    def covers(self, member: int | None) -> bool:
        """Whether a web that spans this joint would reach the radius of that member."""
        ends = [end for end in (self.below, self.above, RING if self.drum else None) if end is not None]
        return member is not None and min(ends) <= member <= max(ends)


_Ends = tuple[tuple[Joint, ...], tuple[Joint, ...]]  # the joints under the lowest row and over the highest


class Duty(NamedTuple):
    """Which joints a row must have room for."""

    sun_on: Literal["shaft", "tube", "sleeve"]
    is_carrier_pegged: bool


class Clutch(NamedTuple):
    """Two drums of one row that lie face to face, so that a bolt can join them."""

    row: str
    lower: Piece
    upper: Piece
    lift: int  # plates' heights by which what lies over the row is raised, to leave room for the nut


@dataclass(frozen=True)
class Layout:
    order: tuple[str, ...]  # the rows from the base up
    shaft: str
    gaps: list[tuple[Joint, ...]]  # below each row and above the last; webs from the lowest up
    drums: dict[str, tuple[str, Piece]]  # links whose drum is the rim of a row's own piece

    def duty(self, name: str, row: Row) -> Duty:
        """Which joints the row of this name has."""
        index = self.order.index(name)
        joined = {joint.above for joint in self.gaps[index]} | {joint.below for joint in self.gaps[index + 1]}
        if row.sun == self.shaft:
            return Duty("shaft", CARRIER in joined)
        return Duty("sleeve" if SUN in joined else "tube", CARRIER in joined)

    def web_name(self, gap: int, joint: Joint) -> str:
        """A web is numbered by its gap, but one from the shaft to the lowest row by that row."""
        return f"web_{1 if gap == 0 and joint.below == SUN else gap}_{joint.link}"

    @property
    def web_names(self) -> list[str]:
        return [self.web_name(gap, each) for gap, joints in enumerate(self.gaps) for each in joints if each.is_web]

    @property
    def drum_links(self) -> list[str]:
        """The links that have a drum, in no particular order."""
        return [*self.drums, *(joint.link for joints in self.gaps for joint in joints if joint.drum)]

    @property
    def sleeve_count(self) -> int:
        """Each sun that is joined to a web has a sleeve, and two suns that are joined directly share one."""
        joints = [joint for gap in self.gaps for joint in gap if joint.link != self.shaft]
        suns = [(joint.below, joint.above).count(SUN) for joint in joints]
        return sum(count if joint.is_web else min(count, 1) for joint, count in zip(joints, suns, strict=True))

    def clutch(self, links: Sequence[str]) -> Clutch | None:
        """Where a bolt can join these two links, if their drums lie face to face and no other is in its way."""
        sites = [self.drums[link] for link in links if link in self.drums]
        if len(sites) < 2 or sites[0][0] != sites[1][0]:
            return None
        (row, lower), (_, upper) = sorted(sites, key=lambda site: PIECES.index(site[1]))
        are_drums, first = [], 0
        for gap, joints in enumerate(self.gaps):
            are_drums += [joint.drum for joint in joints if joint.is_web]
            for site in ((name, piece) for name in self.order[gap : gap + 1] for piece in PIECES):
                if site == (row, lower):
                    first = len(are_drums)
                are_drums.append(site in self.drums.values())
        above = are_drums[first + 2 : first + 2 + _CLUTCH_ROOM]
        if any(are_drums[max(first - _CLUTCH_ROOM, 0) : first]) or (any(above) and upper != "cover"):
            return None
        return Clutch(row, lower, upper, _CLUTCH_ROOM - above.index(True) if any(above) else 0)


def lay_out(
    rows: Mapping[str, Row],
    inputs: Sequence[str],
    exposed: Collection[str],
    held: Collection[str],
    clutches: Sequence[Sequence[str]],
) -> Layout:
    """`exposed` links must be in reach; the shaft is so at its end, but needs a drum to be `held`.

    The plainest layout has the link with the most suns as its shaft. If that is none of the `inputs`, one of them
    takes its place, provided that every web, sleeve and clutch of the plain kit is in the other too.
    """
    faults = []

    def layouts(shafts: Sequence[str], with_end_webs: bool) -> Iterator[Layout]:
        for order in permutations(rows):
            members = [(rows[name].sun, rows[name].carrier, rows[name].ring) for name in order]
            for shaft in shafts:
                reached = [link for link in links_of(rows.values()) if link in (held if link == shaft else exposed)]
                for ends in _end_webs(members, shaft) if with_end_webs else [((), ())]:
                    try:
                        layout = Layout(order, shaft, [ends[0], *_joints(members, shaft, ends), ends[1]], {})
                        for link in reached:
                            _add_drum(layout, members, link, reached, clutches)
                    except LayoutError as error:
                        faults.append(str(error))
                    else:
                        yield layout

    suns = [row.sun for row in rows.values()]
    plain = next(layouts(sorted(dict.fromkeys(suns), key=suns.count, reverse=True), with_end_webs=False), None)
    if plain is None:
        raise LayoutError(faults[0])
    if plain.shaft in inputs:
        return plain
    others = (layout for link in inputs for layout in layouts([link], with_end_webs=True))
    return next((layout for layout in others if _keeps_parts(layout, plain, clutches)), plain)


def _keeps_parts(layout: Layout, plain: Layout, clutches: Sequence[Sequence[str]]) -> bool:
    """Other layouts would put the crank on an input more often, but most of them bear much less load."""
    webs = layout.web_names
    return (
        len(set(webs)) == len(webs)
        and set(webs) >= set(plain.web_names)
        and layout.sleeve_count >= plain.sleeve_count
        and all(layout.clutch(links) for links in clutches if plain.clutch(links))
    )


def _end_webs(members: Sequence[Sequence[str]], shaft: str) -> Iterator[_Ends]:
    """The ways to end the stack: with no web on the shaft, with one under it, or with one over it."""
    if any(row[SUN] == shaft for row in members):
        yield (), ()
    if shaft in members[0][CARRIER:]:
        yield (Joint(shaft, SUN, members[0].index(shaft)),), ()
    if shaft in members[-1][CARRIER:]:
        yield (), (Joint(shaft, members[-1].index(shaft), SUN),)


def _joints(members: Sequence[Sequence[str]], shaft: str, ends: _Ends) -> list[tuple[Joint, ...]]:
    """The joints in each gap between two rows."""
    for link in dict.fromkeys(link for row in members for link in row):
        roles = [row.index(link) if link in row else None for row in members]
        if link == shaft:  # an end web reaches the shaft as a sun does
            roles = [SUN if ends[0] else None, *roles, SUN if ends[1] else None]
        runs = [list(run) for absent, run in groupby(roles, lambda role: role is None) if not absent]
        on_shaft = link == shaft and all(SUN in run for run in runs)
        if len(runs) > 1 and not on_shaft:
            raise LayoutError(f"link {link} would have to pass a row that it has no part in")
    gaps = []
    for lower, upper in pairwise(members):
        joints = [Joint(link, lower.index(link), upper.index(link)) for link in lower if link in upper]
        stacked = _stacked([joint for joint in joints if joint != Joint(shaft, SUN, SUN)])
        if stacked is None:
            raise LayoutError(f"links {' and '.join(joint.link for joint in joints)} would cross")
        gaps.append(stacked)
    return gaps


def _stacked(joints: Sequence[Joint]) -> tuple[Joint, ...] | None:
    """An order in which no joint has to pass through another's web."""
    for order in permutations(joints):
        if not any(
            web.covers(other.below if level > height else other.above)
            for height, web in enumerate(order)
            for level, other in enumerate(order)
            if web.is_web and level != height
        ):
            return order
    return None


def _add_drum(
    layout: Layout, members: Sequence[Sequence[str]], link: str, wanted: list[str], clutches: Sequence[Sequence[str]]
) -> None:
    def merit(site: tuple[int, Piece]) -> tuple[bool, bool]:
        # A clutch needs its drums face to face; a pawl is better off with no drum beside its own.
        beside = members[site[0]][CARRIER if site[1] == "ring" else RING]
        return any({link, beside} == set(pair) for pair in clutches), beside not in wanted

    if sites := list(_rims(layout, members, link)):
        index, piece = max(sites, key=merit)
        layout.drums[link] = layout.order[index], piece
        return
    if link == layout.shaft:
        layout.gaps[-1] += (Joint(link, None, None, True),)  # over any sleeve's end, where the shaft is bare
        return
    for index in (index for index, row in enumerate(members) if row[SUN] == link):
        for gap, stub in ((index, Joint(link, None, SUN)), (index + 1, Joint(link, SUN, None))):
            others = [joint for joint in layout.gaps[gap] if joint.link != link]
            own = next((joint for joint in layout.gaps[gap] if joint.link == link), stub)
            if stacked := _stacked([own._replace(drum=True), *others]):
                layout.gaps[gap] = stacked
                return
    raise LayoutError(f"link {link} would be shut in, with no way out to a drum")


def _rims(layout: Layout, members: Sequence[Sequence[str]], link: str) -> Iterator[tuple[int, Piece]]:
    """A ring is always in the open; a carrier only on a side where its ring is joined to nothing."""
    for index, row in enumerate(members):
        if row[RING] == link:
            yield index, "ring"
        if row[CARRIER] == link and all(joint.above != RING for joint in layout.gaps[index]):
            yield index, "floor"
        if row[CARRIER] == link and all(joint.below != RING for joint in layout.gaps[index + 1]):
            yield index, "cover"
