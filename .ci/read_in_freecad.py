"""Reads built assemblies in FreeCAD, and finds every solid valid and where the model has it.

Run it with the project's Python, and give it the output folders of built-in designs. It works out where the
members belong from each design, without any STEP file. It then runs this same file in `freecadcmd`, which
reads each `assembly.step` and says what it found. Last, it spoils the smallest file in three ways, and fails
unless FreeCAD's reading shows each fault.
"""

import json
import os
import re
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

REQUEST = "KSHD_FREECAD_REQUEST"  # names the file that lists the STEP files, and is set only for FreeCAD
PATIENCE = 900  # seconds, after which FreeCAD counts as hung
PLACE = 1e-6  # by which an entry of a placement's matrix may be off
GAP = 1e-3  # mm: FreeCAD mends a wider gap between faces by raising their tolerance, and then calls the solid valid
BOX = 0.03  # mm by which a solid's corners may lie outside its mesh's box: three times what a mesh may stray
VOLUME = 0.01  # of a solid's, by which its mesh's may differ


def read_in_freecad(request: Path) -> None:
    """Replace the list of STEP files in `request` by the solids of each. This runs in FreeCAD's own Python."""
    import FreeCAD
    import Part

    readings = []
    for path in json.loads(request.read_text()):
        # Import.insert is no choice: without a window, FreeCAD 0.20 crashes in it even on an assembly of its own.
        whole, solids = Part.read(path), []
        closed = [shell for solid in whole.Solids for shell in solid.Shells]
        unclosed = [shell for shell in whole.Shells if not any(map(shell.isSame, closed))]
        for number, shape in enumerate(whole.Solids + unclosed, 1):
            matrix = shape.Placement.toMatrix().A
            shape.Placement = FreeCAD.Placement()
            twin = next((found for other, found in solids if other.isPartner(shape)), None)
            found = twin or {
                "valid": shape.ShapeType == "Solid" and shape.isValid() and shape.getTolerance(1) < GAP,
                "volume": shape.Volume,
                "corners": [tuple(vertex.Point) for vertex in shape.Vertexes],
            }
            solids.append((shape, found | {"label": f"solid {number}", "matrix": matrix}))
        readings.append([found for _, found in solids])
    request.with_suffix(".read").write_text(json.dumps(readings))


def read(paths: list[Path], scratch: Path) -> list[list[dict]]:
    """What FreeCAD finds in each of these files."""
    request = scratch / "request.json"
    request.write_text(json.dumps([str(path.resolve()) for path in paths]))
    # FreeCAD needs the system's Python, and none of the user's settings.
    environment = {"PATH": os.defpath, "HOME": str(scratch), "LANG": "C.UTF-8", REQUEST: str(request)}
    run = subprocess.run(
        ["freecadcmd", __file__], env=environment, timeout=PATIENCE, stdin=subprocess.DEVNULL, capture_output=True
    )
    if not request.with_suffix(".read").exists():  # its exit status is 0 even after an error
        sys.exit(f"FreeCAD failed:\n{(run.stdout + run.stderr).decode(errors='replace')[-2000:]}")
    return json.loads(request.with_suffix(".read").read_text())


def members_of(folder: Path) -> tuple:
    """The members of the built-in design that a folder's manifest names, posed as its assembly is."""
    from kshd_cad import kinds
    from kshd_cad.inputs.design import read_design

    name = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))["name"]
    assembly = kinds.analyze(read_design(name, {}, kinds.SCHEMAS))[1].assembly
    return assembly.posed(assembly.pose).members


def faults(solids: list[dict], members: tuple) -> list[str]:
    """A sentence for each solid that is not valid or belongs nowhere, and for each member that has no solid."""
    import numpy as np

    def is_at(solid: dict, member: object) -> bool:
        if np.abs(np.reshape(solid["matrix"], (4, 4)) - member.matrix).max() > PLACE:
            return False
        body = member.part.shape.manifold
        low, high = np.reshape(body.bounding_box(), (2, 3))
        is_inside = np.all((low - BOX < solid["corners"]) & (solid["corners"] < high + BOX))
        return bool(is_inside) and abs(solid["volume"] / body.volume() - 1) < VOLUME

    found, spare = [f"{solid['label']} is not valid" for solid in solids if not solid["valid"]], list(solids)
    for member in members:
        if solid := next((solid for solid in spare if is_at(solid, member)), None):
            spare.remove(solid)
        else:
            found.append(f"{member.name} is not in its place")
    return found + [f"{solid['label']} belongs nowhere" for solid in spare]


def spoiled(step: str) -> dict[str, str]:
    """Copies of an assembly with one fault each, by the words that must report it."""
    *_, place = re.finditer(r"\n#(\d+) = ITEM_DEFINED_TRANSFORMATION\('','',#\d+,#(\d+)\)", step)
    point = re.search(rf"\n#{place[2]} = AXIS2_PLACEMENT_3D\('',#(\d+)", step)[1]
    moved = re.sub(rf"(\n#{point} = CARTESIAN_POINT\('',\()([^,]+)", lambda x: f"{x[1]}{float(x[2]) + 0.01:f}", step)
    return {
        "is not in its place": moved,
        "is not valid": re.sub(r"(CLOSED_SHELL\('',\(\s*)#\d+,", r"\1", step, count=1),  # a face is missing
        "belongs nowhere": step.replace("SI_UNIT(.MILLI.,.METRE.)", "SI_UNIT(.CENTI.,.METRE.)"),
    }


def main(folders: list[Path]) -> int:
    members = {folder / "assembly.step": members_of(folder) for folder in folders}
    smallest = min(members, key=lambda path: path.stat().st_size)
    with TemporaryDirectory() as name:
        copies = {}
        for number, (words, text) in enumerate(spoiled(smallest.read_text()).items()):
            copies[words] = Path(name, f"spoiled_{number}.step")
            copies[words].write_text(text)
        paths = [*members, *copies.values()]
        readings = dict(zip(paths, read(paths, Path(name)), strict=True))
    failures = 0
    for path, own in members.items():
        found = faults(readings[path], own)
        print(f"{path}: {len(readings[path])} solids,", "; ".join(found) or "all valid and in their places")
        failures += bool(found)
    for words, path in copies.items():
        is_seen = any(words in fault for fault in faults(readings[path], members[smallest]))
        print(f"A copy in which a solid {words}:", "found out" if is_seen else "NOT FOUND OUT")
        failures += not is_seen
    return 1 if failures else 0


if REQUEST in os.environ:
    read_in_freecad(Path(os.environ[REQUEST]))
elif __name__ == "__main__":
    if len(sys.argv) == 1:
        sys.exit("Give the output folders of one or more builds.")
    sys.exit(main([Path(name) for name in sys.argv[1:]]))
