"""Importing this loads all that a preview needs, once, in the process from which the jobs are forked."""

import pkgutil
import signal
from importlib import import_module

signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the server, which then ends this process

for _package in ("kshd_cad.kinds", "kshd_cad.gears", "kshd_cad.reporting", "kshd_cad.inputs"):
    for _module in pkgutil.walk_packages(import_module(_package).__path__, f"{_package}."):
        if "simulation" not in _module.name.split("."):  # a preview runs none, and MuJoCo may not be installed
            import_module(_module.name)
for _name in (
    "kshd_cad.cli",
    "kshd_cad.designer.stages",
    "scipy.optimize",
    "scipy.spatial.transform",
    "matplotlib.figure",
):
    import_module(_name)
