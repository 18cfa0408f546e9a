"""A part as a STEP file."""

from __future__ import annotations

import io
import re
from datetime import UTC, datetime
from typing import Any

import cadquery as cq
from OCP.gp import gp_Trsf
from OCP.IFSelect import IFSelect_ReturnStatus
from OCP.Interface import Interface_Static
from OCP.Message import Message, Message_Gravity
from OCP.StepBasic import StepBasic_Product
from OCP.STEPConstruct import STEPConstruct_Styles
from OCP.STEPControl import STEPControl_AsIs, STEPControl_Writer
from OCP.StepData import StepData_StepModel
from OCP.StepRepr import StepRepr_HArray1OfRepresentationItem
from OCP.StepShape import StepShape_ShapeRepresentation
from OCP.StepVisual import StepVisual_MechanicalDesignGeometricPresentationRepresentation
from OCP.TCollection import TCollection_HAsciiString

from kshd_cad.geometry.plane import Array
from kshd_cad.model.step_text import quoted

for _printer in Message.DefaultMessenger_s().Printers():
    _printer.SetTraceLevel(Message_Gravity.Message_Fail)  # its statistics would spoil --json


def location(matrix: Array) -> cq.Location:
    transform = gp_Trsf()
    transform.SetValues(*matrix[:3].ravel())
    return cq.Location(transform)


def color(code: str) -> cq.Color:
    return cq.Color(*(channel / 255 for channel in bytes.fromhex(code[1:])))


def to_step(shape: cq.Shape, name: str, color_code: str, epoch: int = 0) -> bytes:
    """The shape with its name and colour. The file is dated by the Unix time `epoch`, so that a diff means a change."""
    writer, stream = STEPControl_Writer(), io.BytesIO()
    Interface_Static.SetIVal_s("write.surfacecurve.mode", 0)  # halves the file; readers rebuild them
    Interface_Static.SetIVal_s("write.step.assembly", 0)  # several solids stay one product
    # The writer that knows names and colours would add half as much time, for a graph of records that nothing uses.
    _require_done(writer.Transfer(shape.wrapped, STEPControl_AsIs, compgraph=False))
    _name(writer.Model(), name)
    _paint(writer.Model(), color_code)
    _require_done(writer.WriteStream(stream))
    date = datetime.fromtimestamp(epoch, UTC).strftime("%Y-%m-%dT%H:%M:%S")
    header = f"FILE_NAME({quoted(name)},'{date}',(''),(''),'Open CASCADE','kshd-cad','');".encode()
    return re.sub(rb"FILE_NAME\(.*?\);", lambda _: header, stream.getvalue(), count=1, flags=re.DOTALL)


def _require_done(status: IFSelect_ReturnStatus) -> None:
    if status != IFSelect_ReturnStatus.IFSelect_RetDone:
        raise ValueError("it could not be written as STEP")


def _first(model: StepData_StepModel, kind: type) -> Any:
    """The first record of this kind. Those of the product and of its shape are among the first ten."""
    records = map(model.Value, range(1, model.NbEntities() + 1))
    return next(record for record in records if isinstance(record, kind))


def _name(model: StepData_StepModel, name: str) -> None:
    product, text = _first(model, StepBasic_Product), TCollection_HAsciiString(name)
    product.SetId(text)
    product.SetName(text)


def _paint(model: StepData_StepModel, color_code: str) -> None:
    shape, styles = _first(model, StepShape_ShapeRepresentation), STEPConstruct_Styles()
    _origin, *solids = map(shape.ItemsValue, range(1, shape.NbItems() + 1))
    shade = styles.EncodeColor_s(color(color_code).wrapped.GetRGB())
    painted = StepRepr_HArray1OfRepresentationItem(1, len(solids))
    for number, solid in enumerate(solids, 1):
        painted.SetValue(number, styles.AddStyle(solid, styles.MakeColorPSA(solid, shade, None, None, 0), None))
    looks = StepVisual_MechanicalDesignGeometricPresentationRepresentation()
    looks.Init(TCollection_HAsciiString(""), painted, shape.ContextOfItems())
    model.AddWithRefs(looks)
