"""How the reducer moves. Its input angle is the crank angle."""

from kshd_cad.kinds.eccentric_reducer.sizes import Sizes
from kshd_cad.making import bought
from kshd_cad.mechanics.mechanism import FRAME, Contact, Mechanism, Pin


def guide_link(number: int) -> str:
    """The link of an extra eccentric, or of a roller's outer ring."""
    return f"guide {number}"


def mechanism_of(sizes: Sizes) -> Mechanism:
    """The satellite orbits on the input's eccentric, and its guides keep it from turning."""
    throw, motor = complex(sizes.throw), (bought.motor().name, bought.motor_shaft().name)
    guides = {guide_link(number): at for number, at in enumerate(sizes.guides)}
    joints = [Pin(FRAME, "input", parts=motor), Pin("input", "satellite", throw), Pin(FRAME, "output")]
    joints += [Pin(FRAME, link, at) for link, at in guides.items()]
    contacts = [Contact("satellite", "output", 1 + sizes.teeth.gearing.lag, "input", ("satellite", "output_wheel"))]
    if sizes.has_rollers:
        # A roller rolls in its hole like a pinion in a ring, and their line of centres turns with the input.
        ratio, roller = 1 + 2 * sizes.throw / sizes.guide_bearing.outside, bought.bearing(sizes.guide_bearing).name
        contacts += [Contact("satellite", link, ratio, "input", ("satellite", roller)) for link in guides]
        contacts.append(Contact("input", "satellite", 0.0))
    else:
        joints += [Pin(link, "satellite", at + throw) for link, at in guides.items()]
    return Mechanism(tuple(joints), tuple(contacts), "input")
