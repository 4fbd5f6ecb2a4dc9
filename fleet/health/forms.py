"""The part of an import's page that shows the log's health, and asks what to do about it."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.health.preview import CHOICES
from fleet.health.text import WORDS
from fleet.models import LogDoubt

Adder = Callable[[str, forms.Field], forms.BoundField]


def health_sections(
    report: Mapping[str, Any], chosen: Mapping[str, str], add: Adder
) -> Iterator[dict[str, Any]]:
    """Add a field to the import's form for each kind of doubt. It sets the option `health`."""
    for finding in report.get("health", ()):
        kind = finding["kind"]
        actions = {action: WORDS[kind].actions[action] for action in CHOICES[kind]}
        field = forms.ChoiceField(
            label=_("What to do with all of these"),
            choices={"": _("Decide later, under Review")} | actions,
            initial=chosen.get(kind),
        )
        yield finding | {
            "title": LogDoubt.Kind(kind).label,
            "meaning": WORDS[kind].meaning,
            "more": finding["doubts"] - len(finding["examples"]),
            "field": add(f"health.{kind}", field),
        }
