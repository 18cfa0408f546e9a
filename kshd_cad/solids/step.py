"""Parts and assemblies as STEP files."""

import io
from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory

import cadquery as cq
from OCP.gp import gp_Trsf
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.STEPCAFControl import STEPCAFControl_Writer
from OCP.TCollection import TCollection_ExtendedString
from OCP.TDataStd import TDataStd_Name
from OCP.TDocStd import TDocStd_Document
from OCP.XCAFDoc import XCAFDoc_ColorSurf, XCAFDoc_DocumentTool

from kshd_cad.geometry.plane import Array
from kshd_cad.model.assembly import Assembly
from kshd_cad.solids.repeatable import repeatable

for _printer in Message.DefaultMessenger_s().Printers():
    _printer.SetTraceLevel(Message_Gravity.Message_Fail)  # its statistics would spoil --json


def assembled(name: str, assembly: Assembly, solids: Mapping[str, cq.Solid]) -> cq.Assembly:
    """The assembly as it stands at rest: named, coloured and nested. `solids` are by the parts' names."""
    node = cq.Assembly(name=name)
    for each in assembly.instances:
        part, place = each.part, _location(each.matrix())
        node.add(solids[part.name], name=each.name, loc=place, color=cq.Color(part.color), metadata={"part": part.name})
    for child in assembly.children:
        node.add(assembled(child.name, child.assembly, solids), loc=_location(child.matrix))
    return node


def _location(matrix: Array) -> cq.Location:
    transform = gp_Trsf()
    transform.SetValues(*matrix[:3].ravel())
    return cq.Location(transform)


def to_step(shape: cq.Shape, name: str, color: str, epoch: int = 0) -> bytes:
    """The shape as one product with its name and colour. CadQuery would write a colour only within an assembly."""
    document = TDocStd_Document(TCollection_ExtendedString("BinXCAF"))
    label = XCAFDoc_DocumentTool.ShapeTool_s(document.Main()).AddShape(shape.wrapped, makeAssembly=False)
    TDataStd_Name.Set_s(label, _Name(name))
    XCAFDoc_DocumentTool.ColorTool_s(document.Main()).SetColor(label, cq.Color(color).wrapped, XCAFDoc_ColorSurf)
    writer, stream = STEPCAFControl_Writer(), io.BytesIO()
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)  # no pcurves: they double the file, and readers find them
    writer.Transfer(document)
    writer.WriteStream(stream)
    return repeatable(stream.getvalue(), epoch)


def assembly_step(name: str, assembly: Assembly, solids: Mapping[str, cq.Solid], epoch: int = 0) -> bytes:
    """What `assembled` gives, with each part stored once under its own name."""
    whole = assembled(name, assembly, solids)
    for _, node in list(whole.traverse()):
        # CAD systems tell products apart by name, so an assembly does not share that of a part.
        product = node.metadata.get("part") or (f"{node.name}_assembly" if node.name in solids else node.name)
        node.name = _Name(product, node.name)
    with TemporaryDirectory() as folder:
        path = Path(folder, "assembly.step")
        whole.export(str(path), write_pcurves=False)
        return repeatable(path.read_bytes(), epoch)


class _Name(TCollection_ExtendedString):
    """A product's name in the kernel's own Unicode, which is formatted as the name of one of its instances.

    Given a `str`, CadQuery garbles all letters but ASCII, and names a part after its first instance.
    """

    def __init__(self, product: str, instance: str = "") -> None:
        super().__init__("".join(filter(str.isprintable, product)), True)
        self._instance = instance

    def __format__(self, _: str) -> str:
        return self._instance
