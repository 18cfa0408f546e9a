"""The stage that makes each part twice: as a triangle mesh in this process, and as a STEP solid in the kernel's."""

from kshd_cad.checks.envelope import envelope
from kshd_cad.checks.scene import Scene
from kshd_cad.geometry.triangle_mesh import Mesh, to_stl
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.part import Reading
from kshd_cad.output.manifest import source_date
from kshd_cad.pipeline.publish import Files
from kshd_cad.solids.kernel import Kernel, Wait


def make_meshes(assembly: Assembly) -> tuple[dict[str, Mesh], Files]:
    """Each part's triangle mesh, as read back from its STL file, and those files."""
    meshes, files = {}, Files()
    for part in assembly.parts:
        files[f"stl/{part.name}.stl"] = stl = to_stl(part.shape.manifold)
        meshes[part.name] = Mesh.from_stl(stl, part.shape.levels)
    return meshes, files


def start_step_files(
    kernel: Kernel, name: str, assembly: Assembly, with_assembly: bool
) -> Wait[tuple[Files, dict[str, Reading | None]]]:
    """Start the STEP files, and the reading back of each part's."""
    posed = assembly.posed(assembly.pose) if with_assembly and assembly.members else None
    return kernel.start("step_files", name, assembly.parts, posed, source_date())


def start_envelope(kernel: Kernel, scene: Scene) -> Wait[Files] | None:
    """Start `envelope.step`, if the triangle meshes are solid and any of them moves."""
    space = all(mesh.is_one_body for mesh in scene.meshes.values()) and envelope(scene)
    return kernel.start("envelope_file", space.added, source_date()) if space else None
