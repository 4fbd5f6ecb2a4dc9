"""Edit forms that carry the record's version, so that nobody overwrites another's change unseen."""

import hashlib
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _


def version_of(values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


def check_version(seen: str, now: str) -> None:
    if seen not in ("", now):
        raise ValidationError(
            _(
                "Someone else changed this after you opened it, so nothing was saved. "
                "Open it again to see their change, or save once more to replace it."
            )
        )


def _versions_of(values: Iterable[object]) -> list[str]:
    """One for each field, and the same for a value as it is stored and as a browser returns it."""

    def plain(value: object) -> object:
        if isinstance(value, str):
            return value.strip().splitlines()
        return value.normalize() if isinstance(value, Decimal) else value

    return [version_of(plain(value)) for value in values]


class EditForm(forms.ModelForm[Any]):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._opened = self._held()
        self.fields["seen"].initial = ".".join(self._opened)

    def saved_with(self, write: Callable[[], object]) -> bool:
        """Call `write` if the form is valid. Otherwise the form holds the reasons."""
        if not self.is_valid():
            return False
        try:
            with transaction.atomic():
                self.refuse_if_changed()
                write()
        except ValidationError as error:
            self.add_error(None, error.messages)
            return False
        return True

    def shown_fields(self) -> list[str]:
        return list(self._meta.fields or ())

    def refuse_if_changed(self) -> None:
        """Call this on a valid form, in the transaction that saves it."""
        stored, typed = self._stored() or self._opened, self._held()
        seen, now = self.cleaned_data["seen"], ".".join(stored)
        if seen in ("", now) or stored == typed:  # a form that is sent twice overwrites nothing
            return
        data: Any = self.data
        self.data = data = data.copy()
        data[self.add_prefix("seen")] = now
        if not self._take_theirs(seen.split("."), typed, stored):
            check_version(seen, now)
        raise ValidationError(
            _(
                "Someone else changed this after you opened it, so nothing was saved. "
                "Their entries are now filled in beside yours. Check them, and save once more."
            )
        )

    def _take_theirs(self, seen: list[str], typed: list[str], stored: list[str]) -> bool:
        """Fill in the fields that only others have changed. Says whether those were all."""
        if len(seen) != len(stored):
            return False
        data: Any = self.data
        is_all = True
        for name, old, own, theirs in zip(self.shown_fields(), seen, typed, stored, strict=True):
            if theirs in (old, own):
                continue
            if own != old or name not in self.fields:
                is_all = False
            elif isinstance(value := self[name].initial, list):
                data.setlist(self.add_prefix(name), value)
            else:
                data[self.add_prefix(name)] = value
        return is_all

    def _held(self) -> list[str]:
        """The versions of the fields, as the instance has them."""
        return _versions_of(map(self.instance.serializable_value, self.shown_fields()))

    def _stored(self) -> list[str]:
        """The same in the database. A record that is not saved yet has none."""
        if not self.instance.pk:
            return []
        rows = type(self.instance)._base_manager.filter(pk=self.instance.pk).order_by()
        # The full lock would block an event that names the record, and deadlock with it.
        rows = rows.select_for_update(no_key=True)
        return _versions_of(rows.values_list(*self.shown_fields()).first() or ())
