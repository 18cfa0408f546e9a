"""Steps an MJCF model in MuJoCo, with each varying law followed."""

from collections.abc import Mapping

import mujoco

from kshd_cad._errors import KshdError
from kshd_cad.simulation.couplings import Tabulated
from kshd_cad.simulation.mjcf import Mjcf


class Engine:
    def __init__(self, mjcf: Mjcf) -> None:
        self.robot = mjcf.robot
        self.model = mujoco.MjModel.from_xml_string(str(mjcf), mjcf.robot.meshes)
        self.data = mujoco.MjData(self.model)
        self._laws = [
            (law.tangent, self.data.joint(leader).qpos, self.model.equality(name).data)
            for name, _, leader, law in self.robot.couplings
            if isinstance(law, Tabulated)
        ]

    def reset(self, key: str) -> None:
        """Start again from this keyframe."""
        mujoco.mj_resetDataKeyframe(self.model, self.data, self.model.key(key).id)

    def turn(self, angles: Mapping[str, float]) -> None:
        """Put these inputs at these angles, and every coupled joint where it then belongs."""
        for joint, angle in angles.items():
            self.data.joint(joint).qpos = angle
        for coupling in self.robot.couplings:
            self.data.joint(coupling.follower).qpos = coupling.at(self.data.joint(coupling.leader).qpos.item())

    def step(self) -> None:
        """A coupling in MuJoCo is a polynomial and cannot be periodic, so each is first set to its law's tangent."""
        for tangent, leader, polynomial in self._laws:
            polynomial[0], polynomial[1] = tangent(leader.item())
        mujoco.mj_step(self.model, self.data)

    def require_stable(self) -> None:
        if self.data.warning.number.any():
            raise KshdError("the simulation became unstable; try less friction, or a lower kerb")
