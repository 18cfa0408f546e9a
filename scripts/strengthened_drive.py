"""Rates the paper's finished drive gears, as cut and as strengthened, and draws the picture of docs/stress.md.

python scripts/strengthened_drive.py
"""

import io
from dataclasses import replace
from pathlib import Path

from PIL import Image

from kshd_cad import kinds
from kshd_cad.gears.choosing import GREASED_FRICTION
from kshd_cad.inputs.design import read_design
from kshd_cad.kinds.walker.structure.drive_rating import rate_drive
from kshd_cad.model.findings import Plot
from kshd_cad.output.plots import plot_png
from kshd_cad.reporting.gear_rating import report_rating

ROOT = Path(__file__).parent.parent

if __name__ == "__main__":
    pictures = []
    for title, strengthen in (("As cut", False), ("Strengthened", True)):
        design = read_design(ROOT / "models/paper.toml", {"drive.strengthen": strengthen}, kinds.SCHEMAS)
        results = kinds.analysis_of(design).results
        parts, pair = {part.name: part for part in results.assembly.parts}, results.pair
        gears = parts["drive_pinion"], parts["carrier_wheel"], results.design.drive.face_width
        for fineness in (2, 1):
            rating = rate_drive(pair, *gears, results.gait.sole, results.loads, fineness)
            roots = f"pinion {rating.driver.root_stress:.1f} MPa, wheel {rating.driven.root_stress:.1f} MPa"
            print(f"{title}, fineness {fineness}: {roots}, flanks {rating.contact_stress:.1f} MPa", flush=True)
        findings = report_rating(pair, rating, ("drive_pinion", "carrier_wheel"), GREASED_FRICTION)
        plot = next(each for each in findings if isinstance(each, Plot) and each.fields)
        if not strengthen:
            limit = rating.root_stress  # both pictures share one scale
        fields = tuple(field._replace(limit=limit) for field in plot.fields)
        left, right, bottom, top = plot.window
        x, y, half = (left + right) / 2, (bottom + top) / 2, (top - bottom) / 4
        window = x - 1.2 * half, x + 1.2 * half, y - half, y + half
        plot = replace(plot, title=f"{title}: {rating.root_stress:.0f} MPa", fields=fields, window=window)
        pictures.append(Image.open(io.BytesIO(plot_png(plot))))
    both = Image.new("RGB", (2 * pictures[0].width, pictures[0].height))
    for index, picture in enumerate(pictures):
        both.paste(picture, (index * picture.width, 0))
    both.quantize(64).save(ROOT / "docs/images/stress.png", optimize=True)
