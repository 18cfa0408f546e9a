"""Lets a script that imports this package be rendered again and again in CQ-editor.

After each Render, the editor removes from `sys.modules` whatever the script imported, so that it sees
changes to the user's own modules. The compiled parts of NumPy and SciPy refuse to load a second time,
so the next Render would fail. The editor offers no way to exempt a module. Its debugger is therefore
given a view of `sys` in which only the user's own modules are listed.
"""

import sys
from pathlib import PurePath
from typing import Any

_DEBUGGER = "cq_editor.widgets.debugger"
_LIBRARY_FOLDERS = {"site-packages", "dist-packages"}


def keep_libraries_loaded() -> None:
    """Take effect at once, for the Render that is under way too. Outside CQ-editor, do nothing."""
    if _DEBUGGER in sys.modules:
        vars(sys.modules[_DEBUGGER])["sys"] = _SysView()


def _is_users_own(name: str) -> bool:
    """Whether a loaded module comes from a file that is no part of Python, of a library or of this package."""
    package = name.partition(".")[0]
    spec = getattr(sys.modules.get(package), "__spec__", None)
    if spec is None or package == __package__ or package in sys.stdlib_module_names:
        return False
    places = [spec.origin] if spec.has_location else spec.submodule_search_locations or []
    return any(_LIBRARY_FOLDERS.isdisjoint(PurePath(place).parts) for place in places)


class _UsersModules:
    """As much of `sys.modules` as the editor uses."""

    def keys(self) -> list[str]:
        return [name for name in list(sys.modules) if _is_users_own(name)]

    def __delitem__(self, name: str) -> None:
        del sys.modules[name]


class _SysView:
    """The same as `sys`, but for `modules`."""

    modules = _UsersModules()

    def __getattr__(self, name: str) -> Any:
        return getattr(sys, name)

    def __setattr__(self, name: str, value: Any) -> None:
        setattr(sys, name, value)
