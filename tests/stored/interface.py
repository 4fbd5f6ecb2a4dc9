"""What a program may rely on in a release: its Python names, commands, addresses and REST schema.

`python -m tests.stored.make` stores this, and tests/resurs/test_released.py holds every later
release to it.
"""

import ast
import gzip
import inspect
import json
from importlib import import_module
from pathlib import Path

from django.core.management import get_commands, load_command_class
from drf_spectacular.generators import SchemaGenerator

from tests.routes import routes

APPS = "resurs", "fleet", "reliability", "optimization", "planning"
ROOT = Path(import_module("resurs").__file__).parents[1]
PROSE = "description", "summary", "title", "example", "examples", "info", "tags"


def write(path):
    found = {"modules": modules(), "commands": commands(), "routes": addresses(), "rest": schema()}
    path.write_bytes(gzip.compress(json.dumps(found, sort_keys=True).encode(), mtime=0))


def read(path):
    return json.loads(gzip.decompress(path.read_bytes()))


def modules():
    """Each module's public names, each with its signature if it has one."""
    paths = (path for app in APPS for path in sorted((ROOT / app).rglob("*.py")))
    return {
        name: dict(_names(import_module(name), ast.parse(path.read_text()).body))
        for path in paths
        if not {"migrations", "__main__.py"} & set(path.parts)
        if (
            name := ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        )
    }


def _names(owner, statements, prefix=""):
    defined = {name: each for each in statements for name in _bound_by(each)}
    for name in sorted({*defined, *(() if prefix else getattr(owner, "__all__", ()))}):
        if name.startswith("_") or not hasattr(owner, name) or name == "Meta":
            continue
        statement = defined.get(name)
        is_code = isinstance(statement, ast.FunctionDef | ast.ClassDef)
        yield prefix + name, signature(getattr(owner, name)) if is_code else None
        if isinstance(statement, ast.ClassDef):
            yield from _names(getattr(owner, name), statement.body, f"{prefix}{name}.")


def _bound_by(statement):
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    if not isinstance(statement, ast.Assign | ast.AnnAssign):
        return []
    stored = (e for e in ast.walk(statement) if isinstance(getattr(e, "ctx", None), ast.Store))
    return [each.id for each in stored if isinstance(each, ast.Name)]


def signature(value):
    """Such as `sample, family=, *, strict=, **options`. None where it has none."""
    try:
        found = inspect.signature(value)
    except (TypeError, ValueError):
        return None
    parameters = [
        each.replace(annotation=each.empty, default=each.empty if each.default is each.empty else 0)
        for each in found.parameters.values()
    ]
    return str(inspect.Signature(parameters))[1:-1].replace("=0", "=")


def commands():
    """Each command's flags and arguments, with their choices."""
    return {
        name: {
            flag: sorted(map(str, action.choices or ()))
            for action in load_command_class(app, name).create_parser("resurs", name)._actions
            for flag in action.option_strings or [action.dest]
        }
        for name, app in get_commands().items()
        if app in APPS
    }


def addresses():
    return sorted({route for route, _view in routes()})


def schema():
    def without_prose(value, is_named=False):
        if isinstance(value, list | tuple):
            return [without_prose(each) for each in value]
        if not isinstance(value, dict):
            return value
        kept = {key: each for key, each in value.items() if is_named or key not in PROSE}
        return {k: without_prose(v, k == "properties" and not is_named) for k, v in kept.items()}

    found = without_prose(SchemaGenerator().get_schema(public=True))
    return json.loads(json.dumps(found, default=str))
