"""A page carries the version of what it showed, so that nobody overwrites a change unseen."""

import hashlib
from collections.abc import Callable
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _


def version_of(values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:16]


def refuse_unseen(seen: str, now: str) -> None:
    if seen not in ("", now):
        raise ValidationError(
            _(
                "Someone else changed this after you opened it, so nothing was saved. "
                "Open it again to see their change, or save once more to replace it."
            )
        )


class EditForm(forms.ModelForm[Any]):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["seen"].initial = version_of(self._stored(lock=False))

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
        stored = self._stored(lock=True)
        if stored == [tuple(map(self.instance.serializable_value, self.shown_fields()))]:
            return  # a form that is sent twice overwrites nothing
        data: Any = self.data
        self.data = data = data.copy()
        data[self.add_prefix("seen")] = now = version_of(stored)
        refuse_unseen(self.cleaned_data["seen"], now)

    def _stored(self, lock: bool) -> list[tuple[Any, ...]]:
        if not self.instance.pk:
            return []
        rows = type(self.instance)._base_manager.filter(pk=self.instance.pk).order_by()
        # The full lock would block an event that names the record, and deadlock with it.
        rows = rows.select_for_update(no_key=True) if lock else rows
        return list(rows.values_list(*self.shown_fields()))
