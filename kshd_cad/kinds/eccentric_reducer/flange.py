"""What the output is joined by: two screws through the flange, and a socket for a hexagon.

The sizes are those of the motor's face on the built-in `desktop`, and a test holds them against it.
"""

from __future__ import annotations

from kshd_cad.making.standards import THREADS
from kshd_cad.model.face import HexDrive

HOLES = (28.15 + 0j, -28.15 + 0j)
THREAD = THREADS[4]
GRIP = 7.5  # mm: the thickness of the plate that the flange is bolted to
HEX = HexDrive(across_flats=15.0, start=8.9, length=8.0, tail_diameter=14.7, tail_length=9.34)
