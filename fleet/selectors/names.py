"""Find records by the names and codes that people know."""

import difflib
from typing import Any, TypeVar

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from fleet.models import NamedRecord, key_of

N = TypeVar("N", bound=NamedRecord)


def get_by_name(records: QuerySet[N], name: str) -> N:
    """The record of that name, or a ValidationError that suggests the nearest."""
    key = key_of(name)
    if found := records.filter(key=key).first():
        return found
    options: Any = records.model._meta
    message = _("There is no %(kind)s “%(name)s”.") % {"kind": options.verbose_name, "name": name}
    known = dict(records.values_list("key", records.model.name_field))
    # Vehicle numbers all resemble each other, so a suggestion would only mislead.
    if not key.isdigit() and (close := difflib.get_close_matches(key, known, 1, 0.75)):
        message += " " + _("Did you mean “%s”?") % known[close[0]]
    raise ValidationError(message)
