"""Steps an exported MJCF model in MuJoCo."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import mujoco
import numpy as np

from kshd_cad._errors import KshdError
from kshd_cad.geometry.plane import Array
from kshd_cad.kinds.walker.simulation.drive import Drive, Tangents
from kshd_cad.simulation.mjcf import TICKS_PER_STEP, Kerb, Rig
from kshd_cad.simulation.robot import HUB, PINION, mesh_path

SAMPLES_PER_STEP = 120


class Sample(NamedTuple):
    """The state at the end of a short interval."""

    time: float
    hub_angle: float
    travel: float
    height: float
    lowest: float  # height at any time step of the interval: a round sole's low point is a cusp
    highest: float
    speed: float  # the mean over the interval
    torque: float  # on the pinion's shaft; the mean over the interval
    sliding: float  # the speed of the contact points along the ground, weighted by their loads; the mean


def columns(samples: Iterable[Sample]) -> dict[str, Array]:
    return dict(zip(Sample._fields, np.array(list(samples)).T, strict=True))


class Engine:
    def __init__(self, mjcf: str, meshes: Mapping[str, bytes], rig: Rig) -> None:
        spec = mujoco.MjSpec.from_string(mjcf, assets={mesh_path(name): data for name, data in meshes.items()})
        spec.compiler.discardvisual = True
        self.rig, self._model = rig, spec.compile()
        self._data = mujoco.MjData(self._model)
        self._tangents = Tangents(Drive(*(self._model.numeric(name).data for name in Drive._fields)))

    def run(self, steps: float, kerb: Kerb | None = None, *, with_sliding: bool = False) -> Iterator[Sample]:
        """Walk from rest, for the time of so many `steps`. Sliding is slow to read, so it is 0 unless asked for."""
        model, data, rig = self._model, self._data, self.rig
        mujoco.mj_resetDataKeyframe(model, data, model.key("walk").id)
        data.mocap_pos[0] = rig.kerb_center(kerb)
        travel, lift, pinion, hub = (model.joint(name).id for name in ("travel", "lift", PINION, HUB))
        coupling, places, forces = model.eq_data[model.equality("drive").id], data.qpos, data.qfrc_constraint
        ticks = TICKS_PER_STEP // SAMPLES_PER_STEP
        self._take_up_play()
        for _ in range(round(steps * SAMPLES_PER_STEP)):
            before, torque, sliding, lifts = places[travel], 0.0, 0.0, []
            for _ in range(ticks):
                coupling[0], coupling[1] = self._tangents.at(places.item(pinion))
                mujoco.mj_step(model, data)
                torque -= forces.item(pinion)
                lifts.append(places.item(lift))
                if with_sliding:
                    sliding += self._sliding()
            if data.warning.number.any():
                raise KshdError("the simulation became unstable; try less friction, or a lower kerb")
            speed = (places[travel] - before) / (ticks * model.opt.timestep)
            height, lowest, highest = (rig.height + value for value in (lifts[-1], min(lifts), max(lifts)))
            yield Sample(
                data.time, places[hub], places[travel], height, lowest, highest, speed, torque / ticks, sliding / ticks
            )

    def _take_up_play(self) -> None:
        """Turns the pinion until its teeth touch, so that the run does not start with a blow."""
        intercept, slope = self._tangents.at(0)
        self._data.joint(PINION).qpos = -intercept / slope

    def _sliding(self) -> float:
        data = self._data
        rows = data.contact.efc_address
        rows = rows[rows >= 0]  # each contact has three: its normal, then two tangents
        loads = data.efc_force[rows]
        speeds = np.hypot(data.efc_vel[rows + 1], data.efc_vel[rows + 2])
        return float(loads @ speeds / loads.sum()) if loads.any() else 0.0
