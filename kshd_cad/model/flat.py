"""A nested assembly as one flat one, in which the joints between its assemblies can be seen."""

from dataclasses import replace

import numpy as np

from kshd_cad.mechanics.mechanism import FRAME
from kshd_cad.model.assembly import Assembly, Child
from kshd_cad.model.instance import Instance

_UPRIGHT = 1 - 1e-9  # the least cosine between two axes that count as parallel


def flattened(assembly: Assembly) -> Assembly:
    """The assembly with its children's instances as its own, named by their paths. The children stand at rest.

    The steps stay the assembly's own. A child that is tilted has no place in the plane, and is left out.
    """
    if not assembly.children:
        return assembly
    instances, threads, interferences = list(assembly.instances), list(assembly.threads), dict(assembly.interferences)
    contents: dict[str, list[str]] = {child.name: [] for child in assembly.children}
    for child in assembly.children:
        if abs(child.matrix[2, 2]) < _UPRIGHT:
            continue
        inner = flattened(child.assembly)
        placed = [_in_parent(each, child) for each in inner.instances]
        instances += placed
        contents[child.name] = [each.name for each in placed]
        threads += [(f"{child.name}/{screw}", f"{child.name}/{nut}") for screw, nut in inner.threads]
        interferences |= inner.interferences

    def expanded(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(each for name in names for each in contents.get(name, [name]))

    steps = tuple(
        replace(step, moves=tuple(replace(move, instances=expanded(move.instances)) for move in step.moves))
        for step in assembly.steps
    )
    return replace(
        assembly,
        own_parts=assembly.parts,
        instances=tuple(instances),
        steps=steps,
        threads=tuple(threads),
        interferences=interferences,
        children=(),
    )


def owner(name: str) -> str:
    """The child to which an instance or a link of a flattened assembly belongs, or "" for the assembly's own."""
    return name.partition("/")[0] if "/" in name else ""


def _in_parent(instance: Instance, child: Child) -> Instance:
    def link(name: str) -> str:
        return child.link if name == FRAME else f"{child.name}/{name}"

    matrix = child.matrix @ instance.matrix()
    way = np.sign(matrix[2, 2])
    return Instance(
        f"{child.name}/{instance.name}",
        instance.part,
        link(instance.link),
        complex(matrix[0, 3], matrix[1, 3]),
        float(matrix[2, 3]),
        float(np.arctan2(way * matrix[1, 0], way * matrix[0, 0])),
        bool(way < 0),
        link(instance.inner_link),
    )
