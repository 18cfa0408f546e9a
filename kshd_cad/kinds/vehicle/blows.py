"""What a vehicle's parts feel of a blow. Each side is a damped mass on a spring, in SI units."""

import numpy as np

CRAWL = 1 / 3  # of full throttle, at which obstacles are taken
DAMPING = 0.3  # of the critical, assumed for bolted plastic parts: a blow rebounds with 0.4 of its speed
_DECAY = DAMPING / np.sqrt(1 - DAMPING**2)  # for each radian of the vibration
OVERSHOOT = float(1 + np.exp(-_DECAY * np.pi))  # the peak under a load that comes suddenly, over that load


def impact(speed: float, mass: float, stiffness: float) -> float:
    """The peak force of a spring that stops a mass. With an inertia and an angular speed it is a torque."""
    return float(np.exp(-_DECAY * np.arccos(DAMPING)) * speed * np.sqrt(stiffness * mass))
