"""`assembly.step`, put together from the parts' own STEP files.

It therefore holds the very records that were read back and checked, and the CAD kernel writes no solid twice.
A STEP file is a list of numbered records (ISO 10303-21). Each part's are copied with new numbers, and
records are added that name the assemblies and place their members.
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from kshd_cad.geometry.plane import Array
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.step_text import quoted

_DATA = b"\nDATA;\n"
_NUMBER = re.compile(rb"#(\d+)")
_SHARED = 2  # every part's file starts with the same two records: the protocol, and its context
_DIGITS = 12  # decimals of a placement, as the kernel writes them


class _Product(NamedTuple):
    """The numbers of the records by which a part or an assembly is placed in another."""

    definition: int
    shape: int
    origin: int  # the frame in its shape that is laid on a place


class _Records:
    """The data section of the file, as it grows."""

    def __init__(self) -> None:
        self.text: list[bytes] = []
        self._last = 0

    def add(self, record: str) -> int:
        """Append one record, and return its number."""
        self._last += 1
        self.text.append(f"#{self._last} = {record};\n".encode())
        return self._last

    def copy(self, step: bytes) -> _Product:
        """Append the records of a part's file."""
        data = step[step.index(_DATA) + len(_DATA) : step.rindex(b"ENDSEC;")]
        if self.text:
            shift = self._last - _SHARED
            pieces = _NUMBER.split(data[data.index(b"#%d =" % (_SHARED + 1)) :])
            pieces[1::2] = [b"#%d" % (old + shift if old > _SHARED else old) for old in map(int, pieces[1::2])]
            data = b"".join(pieces)
        self.text.append(data)
        (self._last,) = _numbers(rb"#(\d+)", data[data.rindex(b"\n#") :])
        (definition,) = _numbers(rb"#(\d+) = PRODUCT_DEFINITION\(", data)
        return _Product(definition, *_numbers(rb"#(\d+) = ADVANCED_BREP_SHAPE_REPRESENTATION\('',\(#(\d+)", data))

    def axes(self, matrix: Array) -> int:
        """Append the frame of a `(4, 4)` placement."""
        columns = matrix[:3].T.round(_DIGITS) + 0  # adding 0 takes the sign off a zero
        x, _, z, origin = (",".join(f"{value:.{_DIGITS}f}" for value in column) for column in columns)
        numbers = self.add(f"CARTESIAN_POINT('',({origin}))"), *(self.add(f"DIRECTION('',({way}))") for way in (z, x))
        return self.add("AXIS2_PLACEMENT_3D('',#{},#{},#{})".format(*numbers))


def _numbers(pattern: bytes, data: bytes) -> list[int]:
    match = re.search(pattern, data)
    assert match, "the kernel writes these records into every part's file"
    return [int(number) for number in match.groups()]


def assembly_step(name: str, assembly: Assembly, part_files: Mapping[str, bytes]) -> bytes:
    """The assembly as it stands at rest, with each part stored once. `part_files` are by the parts' names."""
    # The largest goes first, because the first keeps its numbers.
    used = sorted({member.part.name for member in assembly.members}, key=lambda part: (-len(part_files[part]), part))
    records = _Records()
    parts = {part: records.copy(part_files[part]) for part in used}
    _add_assembly(records, name, assembly, parts)
    first = part_files[used[0]]
    old_name, new_name = (f"FILE_NAME({quoted(each)}".encode() for each in (used[0], name))
    header = first[: first.index(_DATA)].replace(old_name, new_name)
    return b"".join([header, _DATA, *records.text, b"ENDSEC;\nEND-ISO-10303-21;\n"])


def _add_assembly(records: _Records, name: str, assembly: Assembly, parts: Mapping[str, _Product]) -> _Product:
    members = [(each.name, parts[each.part.name], each.matrix()) for each in assembly.instances]
    for child in assembly.children:
        members.append((child.name, _add_assembly(records, child.name, child.assembly, parts), child.matrix))
    origin, places = records.axes(np.eye(4)), [records.axes(matrix) for *_, matrix in members]
    # CAD systems tell products apart by name, so an assembly does not share that of a part.
    whole = _add_product(records, f"{name}_assembly" if name in parts else name, [origin, *places])
    for (label, member, _), place in zip(members, places, strict=True):
        transformation = records.add(f"ITEM_DEFINED_TRANSFORMATION('','',#{member.origin},#{place})")
        relation = records.add(
            f"( REPRESENTATION_RELATIONSHIP('','',#{member.shape},#{whole.shape}) "
            f"REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{transformation}) SHAPE_REPRESENTATION_RELATIONSHIP() )"
        )
        usage = records.add(
            f"NEXT_ASSEMBLY_USAGE_OCCURRENCE('{place}',{quoted(label)},'',#{whole.definition},#{member.definition},$)"
        )
        placement = records.add(f"PRODUCT_DEFINITION_SHAPE('Placement','Placement of an item',#{usage})")
        records.add(f"CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{relation},#{placement})")
    return whole


def _add_product(records: _Records, name: str, frames: list[int]) -> _Product:
    """Append an assembly whose shape consists of these frames: its own, and then those of its members."""
    add = records.add
    context = add(f"PRODUCT_CONTEXT('',#{_SHARED},'mechanical')")
    product = add(f"PRODUCT({quoted(name)},{quoted(name)},'',(#{context}))")
    add(f"PRODUCT_RELATED_PRODUCT_CATEGORY('part',$,(#{product}))")
    version = add(f"PRODUCT_DEFINITION_FORMATION('','',#{product})")
    stage = add(f"PRODUCT_DEFINITION_CONTEXT('part definition',#{_SHARED},'design')")
    definition = add(f"PRODUCT_DEFINITION('design','',#{version},#{stage})")
    items = ",".join(f"#{frame}" for frame in frames)
    shape = add(f"SHAPE_REPRESENTATION('',({items}),#{_add_units(records)})")
    owner = add(f"PRODUCT_DEFINITION_SHAPE('','',#{definition})")
    add(f"SHAPE_DEFINITION_REPRESENTATION(#{owner},#{shape})")
    return _Product(definition, shape, frames[0])


def _add_units(records: _Records) -> int:
    """Append a space in millimetres and radians. Each shape needs one of its own."""
    length = records.add("( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) )")
    angle = records.add("( NAMED_UNIT(*) PLANE_ANGLE_UNIT() SI_UNIT($,.RADIAN.) )")
    solid_angle = records.add("( NAMED_UNIT(*) SI_UNIT($,.STERADIAN.) SOLID_ANGLE_UNIT() )")
    measure = f"LENGTH_MEASURE(1.E-07),#{length},'distance_accuracy_value','confusion accuracy'"
    accuracy = records.add(f"UNCERTAINTY_MEASURE_WITH_UNIT({measure})")
    return records.add(
        f"( GEOMETRIC_REPRESENTATION_CONTEXT(3) GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((#{accuracy})) "
        f"GLOBAL_UNIT_ASSIGNED_CONTEXT((#{length},#{angle},#{solid_angle})) REPRESENTATION_CONTEXT('','3D') )"
    )
