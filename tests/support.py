"""Shortcuts into the product, and measurements of its files that share no code with it."""

import csv
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import shapely
from scipy.spatial import cKDTree

from kshd_cad import kinds
from kshd_cad.checks.scene import Scene
from kshd_cad.geometry.triangle_mesh import Mesh
from kshd_cad.inputs.design import read_design

ROOT = Path(__file__).parents[1]
REFERENCE = Path(__file__).parent / "reference"
HALVINGS = 16
LONGEST_SIDE = 0.25  # mm between the corners of a polygon that is rolled
SHALLOW = 0.2  # mm: a corner that goes no further into a tooth cannot have come out on its other side


def hear_ctrl_c():
    """A `preexec_fn`. If the tests run as a shell's background job, the processes that they start ignore Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def in_place(instance):
    """An instance's body, where it lies in its assembly."""
    return instance.part.shape.manifold.transform(np.ascontiguousarray(instance.matrix()[:3]))


def model_of(source, overrides=None):
    return kinds.analyze(read_design(source, overrides or {}, kinds.SCHEMAS))[1]


def failed(result):
    return [check for check in result.checks if not check["passed"]]


def read_columns(path):
    with Path(path).open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream))

    def column(name):
        try:
            return np.array([float(row[name] or "nan") for row in rows])
        except ValueError:
            return [row[name] for row in rows]

    return {name: column(name) for name in rows[0]}


def read_solid(path):
    import cadquery as cq

    (solid,) = cq.importers.importStep(str(path)).solids().vals()
    return solid


def section(solid, height, tolerance=2e-4):
    """The solid's section as a Shapely polygon, cut and sampled by the CAD kernel."""
    from OCP.GCPnts import GCPnts_QuasiUniformDeflection

    pieces = []
    for curve in _section_curves(solid, height):
        sampler = GCPnts_QuasiUniformDeflection(curve, tolerance)
        pieces.append(np.array([sampler.Value(k + 1).Coord()[:2] for k in range(sampler.NbPoints())]))
    ends = np.concatenate([piece[[0, -1]] for piece in pieces])
    ends = ends[[min(near) for near in cKDTree(ends).query_ball_point(ends, 1e-4)]]
    for piece, snapped in zip(pieces, ends.reshape(-1, 2, 2), strict=True):
        piece[[0, -1]] = snapped
    rings = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(pieces)))
    assert all(ring.is_closed for ring in rings)
    outside, *holes = sorted((ring.coords for ring in rings), key=lambda ring: -shapely.Polygon(ring).area)
    return shapely.Polygon(outside, holes)


def _section_curves(solid, height):
    """Whole spline faces give their own level curves: the kernel takes minutes to intersect a gear's."""
    import cadquery as cq
    from OCP.BRepAlgoAPI import BRepAlgoAPI_Section
    from OCP.GeomAdaptor import GeomAdaptor_Curve
    from OCP.gp import gp_Dir, gp_Pln, gp_Pnt

    others = []
    for face in solid.Faces():
        if face.geomType() not in ("EXTRUSION", "BSPLINE") or len(face.Edges()) != 4:
            others.append(face)
            continue
        surface, (first, last, low, high) = face._geomAdaptor(), face.uvBounds()
        bottom, top = (surface.Value(first, v).Z() for v in (low, high))
        if min(bottom, top) < height < max(bottom, top):
            curve = surface.VIso(low + (high - low) * (height - bottom) / (top - bottom))
            assert all(abs(curve.Value(u).Z() - height) < 1e-6 for u in (first, last))
            yield GeomAdaptor_Curve(curve, first, last)
    cut = BRepAlgoAPI_Section(cq.Compound.makeCompound(others).wrapped, gp_Pln(gp_Pnt(0, 0, height), gp_Dir(0, 0, 1)))
    yield from (edge._geomAdaptor() for edge in cq.Shape.cast(cut.Shape()).Edges())


def polygon(outline, tolerance=2e-4):
    points = outline.polyline(tolerance)
    return shapely.Polygon(np.column_stack([points.real, points.imag]))


def free_turns(driver, driven, distance, driver_angles, driven_angles, reach=0.02):
    """`(poses, 2)`: how far the driven polygon turns clockwise and counter-clockwise until it touches.

    Found by bisection, up to `reach` radians, on plain tests of which polygon's corners lie inside the other.
    Only corners that could touch are tried. NaN where the two overlap.
    """
    gears = [driver, driven]
    corners = [shapely.get_coordinates(shapely.segmentize(gear, LONGEST_SIDE)) @ [1, 1j] for gear in gears]
    radius = np.abs(corners[1]).max()
    # A leader stands for the corners that follow it within LONGEST_SIDE along the rim.
    stretches = [np.cumsum(np.abs(np.diff(own, prepend=own[0]))) // LONGEST_SIDE for own in corners]
    firsts, sizes = zip(
        *(np.unique(each, return_index=True, return_counts=True)[1:] for each in stretches), strict=True
    )
    leaders = [own[first] for own, first in zip(corners, firsts, strict=True)]
    halos = [gear.simplify(LONGEST_SIDE / 8).buffer(reach * radius + 2 * LONGEST_SIDE, 4) for gear in gears]
    shapely.prepare(gears + halos)
    found = np.full((len(driver_angles), 2), np.nan)

    def inside(points, driver_angle, driven_angle, shapes):
        """Which of each gear's points lie inside the other's shape."""
        ours, theirs = np.exp(1j * driver_angle), np.exp(1j * driven_angle)
        placed = (points[0] * ours - distance) / theirs, (points[1] * theirs + distance) / ours
        return [shapely.contains_xy(mate, at.real, at.imag) for mate, at in zip(shapes[::-1], placed, strict=True)]

    def intruding(points, *angles):
        return [own[mask] for own, mask in zip(points, inside(points, *angles, gears), strict=True)]

    for pose, (driver_angle, driven_angle) in enumerate(zip(driver_angles, driven_angles, strict=True)):
        are_near = inside(leaders, driver_angle, driven_angle, halos)
        near = [own[np.repeat(mask, size)] for own, mask, size in zip(corners, are_near, sizes, strict=True)]
        if any(map(len, intruding(near, driver_angle, driven_angle))):
            continue
        for side, sign in enumerate((-1, 1)):
            free, stuck, suspects = 0, reach, near
            for _ in range(HALVINGS):
                middle = (free + stuck) / 2
                caught = intruding(suspects, driver_angle, driven_angle + sign * middle)
                if not any(map(len, caught)):
                    free = middle
                    continue
                stuck = middle
                if (stuck - free) * radius < SHALLOW:
                    suspects = caught
            found[pose, side] = free
    return found


def assert_meshes(turns, pitch_radii, backlash, error=0.002):
    """No overlap, transmission error within `error` mm peak to peak each way, and the play asked for."""
    assert not np.isnan(turns).any(), "the gears overlap"
    errors = (turns - np.median(turns, axis=0)) * np.reshape(pitch_radii, (-1, 1))
    assert np.ptp(errors, axis=0).max() <= error
    np.testing.assert_allclose(turns.sum(axis=1) * np.min(pitch_radii), backlash, rtol=0.1)


def scene_of(assembly):
    meshes = {part.name: Mesh.of_shape(part.shape) for part in assembly.parts}
    return Scene(assembly, meshes)


def exported(part, folder):
    """One part written as STEP and read back, without the rest of a build."""
    from kshd_cad.solids.build import make_solid
    from kshd_cad.solids.step import to_step

    path = Path(folder) / f"{part.name}.step"
    path.write_bytes(to_step(make_solid(part), part.name, part.color))
    return read_solid(path)


def part_named(model, name):
    return next(part for part in model.assembly.parts if part.name == name)


def kshd(*arguments, **options):
    """The command, in a process of its own."""
    command = [sys.executable, "-m", "kshd_cad", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def contents(folder):
    return {
        path.relative_to(folder).as_posix(): path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()
    }
