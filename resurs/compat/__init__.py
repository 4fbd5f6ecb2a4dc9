"""Keeps the import paths and top-level names of earlier releases working.

Every app's package imports this one, which installs an import hook. The hook reads one table,
`moved.MOVED`. An old name gives the same object as its new one.
"""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from types import ModuleType
from typing import Any

from resurs.compat.moved import MOVED

_OLD_MODULES = {old.partition(":")[0] for old in MOVED}
_OLD_PACKAGES = {old.rsplit(".", n)[0] for old in _OLD_MODULES for n in range(1, old.count("."))}


class _Finder(MetaPathFinder):
    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        if name not in _OLD_MODULES and name not in _OLD_PACKAGES:
            return None
        spec = PathFinder.find_spec(name, path)
        if spec and spec.origin:  # a folder that holds only old byte code has none
            spec.loader = _SourceLoader(name, spec.origin)
            return spec
        return ModuleSpec(name, _MovedLoader(), is_package=name not in MOVED)


class _SourceLoader(SourceFileLoader):
    """For a path that still exists, though some of its names have gone elsewhere."""

    def exec_module(self, module: ModuleType) -> None:
        super().exec_module(module)
        _add_old_names(module, module.__name__)


class _MovedLoader(Loader):
    """A module that has moved is the module at its new path. An old package is left empty."""

    def exec_module(self, module: ModuleType) -> None:
        if (old := module.__name__) in MOVED:
            sys.modules[old] = import_module(MOVED[old])
            _add_old_names(sys.modules[old], old)


def _add_old_names(module: ModuleType, old: str) -> None:
    home, own_look_up = MOVED.get(old, module.__name__), vars(module).get("__getattr__")

    def look_up(name: str) -> Any:
        if new := MOVED.get(f"{old}:{name}"):
            path, _, new_name = new.rpartition(":")
            return getattr(import_module(path or home), new_name)
        # A module that has become a package. Python asks for each submodule before it imports it.
        is_split = home != module.__name__ and not name.startswith("__")
        if is_split and not PathFinder.find_spec(f"{old}.{name}", module.__path__):
            return getattr(import_module(home), name)
        if own_look_up:
            return own_look_up(name)
        raise AttributeError(f"module {old!r} has no attribute {name!r}")

    vars(module)["__getattr__"] = look_up


sys.meta_path.insert(0, _Finder())
