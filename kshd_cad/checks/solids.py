"""Whether each part's STEP and STL are sound, and the same shape. They are made by separate routes."""

from collections.abc import Mapping

import numpy as np

from kshd_cad.checks.boxes import Boxes
from kshd_cad.checks.depth import nearest_faces
from kshd_cad.geometry.triangle_mesh import MESH_TOLERANCE, Mesh
from kshd_cad.mechanics.limits import Check, at_most, none_of
from kshd_cad.model.part import Reading

VOLUME_ERROR = 0.3  # per cent: a mesh's chords may cut off up to 0.2
_RAY = 0.5  # mm on each side of a probe
_NEAR = 0.05  # mm within which a probe counts as lying on a facet; `stl_deviation` judges how near it is
_CREASE = np.cos(np.radians(40))  # facets of one curved face meet at less than this angle
_SMALLEST_PATCH = 0.5  # mm²: about the floor and sides of the smallest timing dot
_MOST_DOUBTS = 50  # probes that get a second look, after their rays have missed


def watertight_check(meshes: Mapping[str, Mesh]) -> Check:
    broken = [name for name, mesh in meshes.items() if not mesh.is_one_body]
    return none_of("stl_not_one_watertight_body", broken, "parts")


def step_checks(readings: Mapping[str, Reading | None], meshes: Mapping[str, Mesh]) -> list[Check]:
    """Holds each STEP file, as it was read back, against its mesh. A reading is None if it held no valid solid."""
    errors, deviations, unmatched = [(0.0, "")], [(0.0, "")], []
    for name, reading in readings.items():
        if reading is None or not meshes[name].is_one_body:
            continue
        mesh = meshes[name]
        errors.append((100 * abs(reading.volume / mesh.manifold.volume() - 1), name))
        deviations.append((_deviation(reading, mesh), name))
        if _has_unprobed_patch(reading, mesh):
            unmatched.append(name)
    (error, heavy), (deviation, stray) = max(errors), max(deviations)
    return [
        none_of("step_invalid", [name for name, reading in readings.items() if reading is None], "parts"),
        at_most("step_volume_error", error, VOLUME_ERROR, "%", heavy),
        at_most("stl_deviation", deviation, MESH_TOLERANCE, "mm", stray),
        none_of("stl_faces_not_in_step", unmatched, "parts"),
    ]


def _deviation(reading: Reading, mesh: Mesh) -> float:
    """The furthest that the mesh lies from a probe on the solid, along the normal there."""
    points, normals = reading.probes[:, 0], reading.probes[:, 1]
    rays = zip((points + _RAY * normals).tolist(), (points - _RAY * normals).tolist(), strict=True)
    shares = [min((abs(2 * hit.distance - 1) for hit in mesh.manifold.ray_cast(*ray)), default=1) for ray in rays]
    misses = _RAY * np.array(shares)
    # A ray beside a convex edge can pass the mesh by; then the nearest point counts.
    if len(doubtful := np.flatnonzero(misses > MESH_TOLERANCE)[:_MOST_DOUBTS]):
        misses[doubtful] = nearest_faces(points[doubtful], mesh.triangles)[0]
    return float(misses.max())


def _has_unprobed_patch(reading: Reading, mesh: Mesh) -> bool:
    """Every face of the solid has a probe. So a smooth patch of the mesh without one is missing from the solid."""
    probes, faces = Boxes(mesh.triangles).near(reading.probes[:, :1], _NEAR)
    heights = np.einsum("ij,ij->i", reading.probes[probes, 0] - mesh.triangles[faces, 0], mesh.normals[faces])
    is_along = np.einsum("ij,ij->i", reading.probes[probes, 1], mesh.normals[faces]) > _CREASE
    probed = faces[(np.abs(heights) < _NEAR) & is_along]
    first, second = (mesh.twins // 3).T
    is_smooth = np.einsum("ij,ij->i", mesh.normals[first], mesh.normals[second]) > _CREASE
    patches = mesh.patches(is_smooth | ~mesh.has_normal[first] | ~mesh.has_normal[second])
    areas = np.bincount(patches, np.linalg.norm(mesh.area_vectors, axis=1))
    areas[patches[probed]] = 0
    return bool(areas.max() > _SMALLEST_PATCH)
