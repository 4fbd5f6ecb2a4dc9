"""Import a package's public names when they are first used.

Importing them all at once would add most of a second, for SciPy, to the import of any submodule.
"""

import sys
from collections.abc import Callable, Sequence
from importlib import import_module


def export_lazily(
    package: str, submodules: Sequence[str]
) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Return the package's `__getattr__` and `__dir__`, which find `__all__` in `submodules`."""
    namespace = vars(sys.modules[package])

    def look_up(name: str) -> object:
        if name in namespace["__all__"]:
            for submodule in submodules:
                if name in (defined := vars(import_module(f"{package}.{submodule}"))):
                    return namespace.setdefault(name, defined[name])
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return look_up, lambda: sorted({*namespace, *namespace["__all__"]})
