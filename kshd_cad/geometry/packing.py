"""Fits parts on a print bed. Sizes and corners are complex: width + i·depth."""

from collections.abc import Sequence

import numpy as np

from kshd_cad.geometry.plane import Array

MARGIN = 3.0  # mm kept free round the bed's edge
SPACING = 4.0  # mm between parts


def extent(points: Array) -> Array:
    return np.ptp(points.real, axis=-1) + 1j * np.ptp(points.imag, axis=-1)


def best_fit(hull: Array, bed: complex) -> tuple[float, float]:
    """An angle that fits the hull on the bed in the smallest box, and the largest scale that fits at any."""
    angles = np.radians(np.arange(180))
    sizes = extent(np.outer(np.exp(1j * angles), hull))
    scales = np.minimum((bed.real - 2 * MARGIN) / sizes.real, (bed.imag - 2 * MARGIN) / sizes.imag)
    fitting = scales >= min(scales.max(), 1)
    areas = np.where(fitting, sizes.real * sizes.imag, np.inf)
    return float(angles[np.argmax(areas <= 1.01 * areas.min())]), float(scales.max())


def pack(sizes: Sequence[complex], bed: complex) -> list[tuple[int, complex]]:
    """For each box, its plate and its lower left corner. A box too large gets a plate of its own."""
    plates: list[list[tuple[complex, complex]]] = []  # free rectangles, as corner and size
    places = [(0, 0j)] * len(sizes)
    for index in sorted(range(len(sizes)), key=lambda each: -sizes[each].real * sizes[each].imag):
        size = sizes[index] + SPACING * (1 + 1j)
        fits = [
            (number, room.real * room.imag, slot)
            for number, free in enumerate(plates)
            for slot, (_, room) in enumerate(free)
            if room.real >= size.real and room.imag >= size.imag
        ]
        if not fits:
            plates.append([(MARGIN * (1 + 1j), bed + (SPACING - 2 * MARGIN) * (1 + 1j))])
        number, _, slot = min(fits) if fits else (len(plates) - 1, 0, 0)
        corner, room = plates[number].pop(slot)
        places[index] = number, corner
        left = room - size
        # The rest is cut in two, so that the larger leftover stays whole.
        wide = left.real * room.imag > left.imag * room.real
        plates[number] += [
            (corner + size.real, complex(left.real, room.imag if wide else size.imag)),
            (corner + 1j * size.imag, complex(size.real if wide else room.real, left.imag)),
        ]
    return places
