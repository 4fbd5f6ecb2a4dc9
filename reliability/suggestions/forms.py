"""Read what a planner has ticked and chosen. Each function refuses with a ValidationError."""

from datetime import datetime

from django import forms
from django.core.exceptions import ValidationError
from django.http import QueryDict
from django.utils.translation import gettext as _

from fleet.models import Component
from fleet.models.record import tidy

_TEXT = forms.CharField(required=False, max_length=1000)  # it refuses what no database can hold


def accepted_codes(data: QueryDict) -> tuple[list[str], datetime]:
    """The ticked codes, and when the suggestions that the page showed were computed."""
    if not (codes := [_TEXT.clean(code) for code in data.getlist("accept")]):
        raise ValidationError(_("Tick the suggestions that you want to accept."))
    return codes, forms.DateTimeField().clean(data.get("seen_at"))


def answers(data: QueryDict) -> dict[str, str]:
    """The code for each group, by its key. One from the list outranks a ticked suggestion."""
    if not (codes := _prefixed(data, "yes-") | _prefixed(data, "other-")):
        raise ValidationError(_("Tick a suggestion or choose a code for at least one description."))
    return codes


def term_names(data: QueryDict) -> dict[str, str]:
    """The name of the component for each ticked word."""
    given = _prefixed(data, "name-")
    names = {word: tidy(given.get(word, "")) for word in map(_TEXT.clean, data.getlist("word"))}
    if not names:
        raise ValidationError(_("Tick the words that name a component."))
    longest = Component._meta.get_field("name").max_length or 0
    for word, name in names.items():
        if not 0 < len(name) <= longest:
            text = _("The component for “%(word)s” needs a name of at most %(longest)d letters.")
            raise ValidationError(text % {"word": word, "longest": longest})
    return names


def _prefixed(data: QueryDict, prefix: str) -> dict[str, str]:
    return {
        _TEXT.clean(name.removeprefix(prefix)): _TEXT.clean(value)
        for name, value in data.items()
        if name.startswith(prefix) and value
    }
