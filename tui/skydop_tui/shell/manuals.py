"""Skipping the modules in which libraries build their own help, which skydop never shows.

numpy's takes a twelfth of `skydop sky`. plotext's takes three quarters of its import, and 3 MB.
Both are private, so any version that has not been tried is imported whole.
"""

import sys
from importlib.machinery import ModuleSpec
from types import ModuleType

_TRIED = {"numpy._core._add_newdocs": ("2.4.", "2.5."), "plotext._doc.doc": ("6.1.",)}


class EmptyManuals:
    """A finder and loader for `sys.meta_path`."""

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if name not in _TRIED:
            return None
        version = getattr(sys.modules[name.partition(".")[0]], "__version__", "")
        # importlib.abc, which has the type of a loader, is slow to import.
        return ModuleSpec(name, self) if version.startswith(_TRIED[name]) else None  # type: ignore[arg-type]

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["docs"] = None  # The one name that plotext takes from it.
