"""Templates depend on each other in one direction, as the apps' imports do."""

import re
from pathlib import Path

from django.template.backends.django import get_installed_libraries

TEMPLATES = Path(__file__).parents[2] / "templates"
LAYERS = ["resurs", "fleet", "reliability", "optimization", "planning"]
FOLDERS = {
    "imports": "fleet",
    "what_if": "optimization",
    "forecasting": "planning",
    "reporting": "planning",
    "retirement": "optimization",
}


def layer_of(name):
    """Of a template or a module. What belongs to no app is the foundation's."""
    first = re.split(r"[/.]", name)[0]
    app = FOLDERS.get(first, first)
    return LAYERS.index(app) if app in LAYERS else 0


def test_no_template_loads_includes_or_extends_a_later_apps():
    libraries, checked, wrong = get_installed_libraries(), 0, []
    for path in TEMPLATES.rglob("*.html"):
        name, text = path.relative_to(TEMPLATES).as_posix(), path.read_text()
        used = re.findall(r"""{% *(?:include|extends) +["'](.+?)["']""", text)
        used += [libraries[e] for tag in re.findall(r"{% *load (.+?)%}", text) for e in tag.split()]
        wrong += [f"{name} uses {each}" for each in used if layer_of(each) > layer_of(name)]
        checked += len(used)
    assert checked > 100
    assert wrong == []
