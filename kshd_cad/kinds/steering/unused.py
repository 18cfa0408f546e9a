"""Notes on the keys that a train's other keys leave with nothing to do."""

from __future__ import annotations

from collections.abc import Iterator

from kshd_cad.kinds.steering.design import Design


def unused_notes(design: Design, has_assembly: bool) -> list[str]:
    """A note for each key that the design gives in vain."""
    return [f"{key} is unused, as {reason}." for key, reason in _idle(design, has_assembly) if design.is_given(key)]


def _idle(design: Design, has_assembly: bool) -> Iterator[tuple[str, str]]:
    modes = design.modes.values()
    if len(design.train.outputs) == 1:
        yield "train.track_width", "a turning radius needs two outputs"
    if all(mode.input not in (None, design.train.input) for mode in modes):
        yield "train.input", "every mode names another input"
    if all(row.k is None for row in design.rows.values()):
        yield "gears.k_tolerance", "every row is given by its tooth counts"
    for name, row in design.rows.items():
        if row.k is not None and row.double_planets != (row.k >= -1):
            yield f"rows.{name}.double_planets", f"k = {row.k:g} needs double planets"
        if row.shift_to_fit and (row.k is not None or row.double_planets):
            yield f"rows.{name}.shift_to_fit", "it applies only to single planets with given tooth counts"
    if all(mode.loads and not any(mode.loads) for mode in modes):
        yield "loads.safety_factor", "no mode has a load"
    if not has_assembly:
        yield from ((f"pose.{key}", "there is no assembly") for key in ("mode", "input_angle"))
