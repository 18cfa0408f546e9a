"""Little machines in which a fault can be planted."""

from kshd_cad.geometry.outlines import bar, circle
from kshd_cad.geometry.shape import Prism, cylinder
from kshd_cad.inputs.schema import Print
from kshd_cad.making.fastening import Fastening
from kshd_cad.making.kit import Kit
from kshd_cad.making.printed import Printed
from kshd_cad.making.standards import THREADS
from kshd_cad.mechanics.mechanism import FRAME, Mechanism, Pin
from tests.support import scene_of

TURNING = Mechanism((Pin(FRAME, "arm"),), input="arm")


def machine(post=30j, bush=10.4, cap=14, order=("arm", "cap"), stray=False, fence=False):
    """An arm of reach 28 turns on a pin, under a cap, past a post."""
    kit, bolt = Kit(Printed(Print())), Fastening.through(THREADS[3], 13)
    added = [cylinder(80, 0, 4), cylinder(10, 4, 10), cylinder(3, 4, 12, post)]
    base = kit.part("base", "", "#888888", added, [kit.process.counterbore(bolt, 10)])
    arm = kit.part("arm", "", "#888888", [Prism(bar(0, 20, 16), 0, 5.5, (circle(bush),))])
    lid = kit.part(
        "cap",
        "",
        "#888888",
        [cylinder(cap, 0, 3), *[Prism(circle(cap), 3, 9, (circle(7),))] * fence],
        [cylinder(3.4, -1, 4)],
    )
    kit.step("bench", "", "")
    kit.place(base, FRAME, 0, 0, 1)
    for name in order:
        kit.place(*((arm, "arm", 0, 4.25) if name == "arm" else (lid, FRAME, 0, 10)), 1)
    kit.fasten(bolt, FRAME, 0, 0, -1)
    if stray:
        kit.place(lid, FRAME, 20, 30, 1)
    return scene_of(kit.assembly(TURNING))


def new_kit():
    kit = Kit(Printed(Print()))
    kit.step("bench", "", "")
    return kit


def piece(kit, name, *added, removed=(), **details):
    return kit.part(name, "", "#888888", added, removed, **details)


def by_name(checks):
    return {check.name: check for check in checks}


def failing(checks):
    return {check.name for check in checks if not check.passed}
