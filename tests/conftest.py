import hashlib
import os
import sys

import pytest
from hypothesis import HealthCheck, settings

import kshd_cad
from kshd_cad.solids.worker import ONE_THREAD

# As in a build: idle threads of NumPy's libraries would spin.
os.environ.update(ONE_THREAD)

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


class MissingMujoco:
    """The last place that an import looks. MuJoCo has no wheel for Intel Macs, so a test that needs it is skipped."""

    @staticmethod
    def find_spec(name, *_):
        if name == "mujoco":
            pytest.skip("needs MuJoCo", allow_module_level=True)


sys.meta_path.append(MissingMujoco)


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """`built(design, overrides, formats)` builds once for the whole run. Leave its files as they are."""
    root = tmp_path_factory.getbasetemp()
    if "PYTEST_XDIST_WORKER" in os.environ:
        root = root.parent

    def build(design, overrides=None, formats=None):
        folder = root / hashlib.sha1(repr((design, overrides, formats)).encode()).hexdigest()[:12]
        folder.mkdir(exist_ok=True)  # so that a second worker waits for the first, then reuses its files
        return kshd_cad.build(design, folder, overrides=overrides, formats=formats)

    return build
