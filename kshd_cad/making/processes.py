"""The processes that the design key `process` names."""

from kshd_cad.inputs.schema import BaseDesign
from kshd_cad.making.machined import Machined
from kshd_cad.making.printed import Printed
from kshd_cad.making.process import Process

PROCESSES: dict[str, type[Process]] = {"printed": Printed, "machined": Machined}


def process_of(design: BaseDesign) -> Process:
    return PROCESSES[design.process_name](design.print)


def unused_key_notes(design: BaseDesign) -> list[str]:
    """Notes on the keys that the design's process has no use for, which include `process` if a metal overrules it."""
    is_overruled = design.process not in (None, design.process_name)
    return process_of(design).unused_key_notes([f'process = "{design.process}"'] if is_overruled else [])
