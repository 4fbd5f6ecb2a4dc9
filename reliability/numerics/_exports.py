"""Import a package's public names when they are first used.

Importing them all at once would add most of a second, for SciPy, to the import of any submodule.
"""

import ast
import inspect
import sys
from collections.abc import Callable
from importlib import import_module


def export_lazily(package: str) -> tuple[Callable[[str], object], Callable[[], list[str]]]:
    """Return the package's `__getattr__` and `__dir__`.

    Each name in `__all__` comes from where the package imports it under `if TYPE_CHECKING`.
    """
    namespace = vars(sys.modules[package])

    def look_up(name: str) -> object:
        if name in namespace["__all__"]:
            for node in ast.walk(ast.parse(inspect.getsource(sys.modules[package]))):
                if isinstance(node, ast.ImportFrom) and name in (e.name for e in node.names):
                    return namespace.setdefault(name, vars(import_module(str(node.module)))[name])
        raise AttributeError(f"module {package!r} has no attribute {name!r}")

    return look_up, lambda: sorted({*namespace, *namespace["__all__"]})
