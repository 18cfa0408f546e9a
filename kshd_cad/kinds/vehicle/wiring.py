"""The last step: wiring an off-the-shelf radio controller, and setting the limit that protects the gears."""

from dataclasses import replace

from kshd_cad.kinds.vehicle.power import Power
from kshd_cad.kinds.vehicle.statics import Statics
from kshd_cad.model.assembly import Assembly
from kshd_cad.model.diagram import Box, Diagram, Wire
from kshd_cad.model.instance import Step
from kshd_cad.model.part import Supply
from kshd_cad.model.wording import number

_PLUS, _MINUS, _SIGNAL = "#c62828", "#20242b", "#d9741a"
_DIODE_CURRENT = 3  # A: Basicmicro's "Motor Controller Hardware Precautions" advises 1 to 3


def wired(statics: Statics) -> Assembly:
    """The vehicle's assembly with the wiring step, and with what there is to buy for it."""
    assembly, power = statics.unladen.assembly, statics.power
    pull = power.torque_limit / (statics.torque(0, 1) - statics.torque(0, 0))
    stall, breaking = (number(torque, "estimated") for torque in (power.stall_torque, statics.breaking_torque))
    text = (
        "Wire it as shown, with the fuse next to the battery. The diode bridges fuse and switch, with its band (the "
        "cathode) toward the battery. It returns the current of coasting motors when either is open; the other way "
        "round it would bypass both. The left motor's leads are crossed, as it runs backward; "
        "if a side walks the wrong way, exchange its two leads. Before the motors are connected, set the controller to "
        "radio input with mixing, to the battery's cut-off voltage, and to a current limit of "
        f"{power.current_limit:g} A for each motor. Only that limit protects the gears: without it a jammed motor "
        f"gives {stall} N·m, and they bear {breaking} N·m. Controllers measure small currents coarsely, so try the "
        "limit. Lift the vehicle, hold the middle of the lowest sole back with a spring scale, and open the throttle "
        f"slowly: the walker must stall before the scale shows {number(pull, 'estimated')} N. Take obstacles at a "
        "third of full throttle, and reverse gently, or the tail lifts. Keep out of stones: no limit softens a "
        "sudden jam."
    )
    supplies = (
        Supply("radio", "Radio transmitter and receiver with two servo channels, and two servo leads", "various"),
        Supply("fuse", f"Blade fuse, {power.fuse:g} A, in an in-line holder", "various"),
        Supply("diode", f"Rectifier diode for {_DIODE_CURRENT} A, such as a 1N5401", "various"),
        Supply("switch", f"Switch for at least {power.fuse:g} A DC", "various"),
        Supply(
            "wire", "Stranded wire, 0.5 mm² or more, 1 m each of red and black, and a plug for the battery", "copper"
        ),
    )
    step = Step("Wire it", text, assembly.steps[-1].bench, (), _diagram(power))
    return replace(assembly, steps=(*assembly.steps, step), own_supplies=assembly.own_supplies + supplies)


def _diagram(power: Power) -> Diagram:
    limit = f"current limit {power.current_limit:g} A", "for each motor"
    boxes = (
        Box((10, 30), (120, 150), ("Battery", f"{power.voltage:g} V")),
        Box((160, 30), (70, 50), ("Fuse", f"{power.fuse:g} A")),
        Box((260, 30), (70, 50), ("Switch",)),
        Box((165, 92), (160, 44), ("Diode",)),
        Box((130, 220), (150, 150), ("Radio", "receiver")),
        Box((370, 30), (250, 340), ("Two-motor", "controller", "", "radio input, mixing", *limit)),
        Box((700, 30), (130, 130), ("Right", "motor")),
        Box((700, 240), (130, 130), ("Left", "motor")),
    )
    wires = (
        Wire(((130, 55), (160, 55)), _PLUS, ("+", "")),
        Wire(((230, 55), (260, 55)), _PLUS),
        Wire(((330, 55), (370, 55)), _PLUS, ("", "B+")),
        Wire(((145, 55), (145, 114), (165, 114)), _PLUS, ("", "band")),
        Wire(((325, 114), (350, 114), (350, 55)), _PLUS),
        Wire(((130, 160), (370, 160)), _MINUS, ("−", "B−")),
        Wire(((280, 240), (320, 240), (320, 275), (370, 275)), _SIGNAL, ("throttle", "S1")),
        Wire(((280, 262), (305, 262), (305, 300), (370, 300)), _SIGNAL, ("steering", "S2")),
        Wire(((280, 325), (370, 325)), _PLUS, ("+", "5 V")),
        Wire(((280, 350), (370, 350)), _MINUS, ("−", "GND")),
        Wire(((620, 55), (700, 55)), _PLUS, ("M1A", "+")),
        Wire(((620, 125), (700, 125)), _MINUS, ("M1B", "−")),
        Wire(((620, 275), (640, 275), (680, 345), (700, 345)), _PLUS, ("M2A", "−")),
        Wire(((620, 345), (640, 345), (680, 275), (700, 275)), _MINUS, ("M2B", "+")),
    )
    return Diagram("wiring", (840, 390), boxes, wires)
