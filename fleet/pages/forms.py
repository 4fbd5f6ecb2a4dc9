"""What every form for a record shares. The rules are the models'."""

import hashlib
from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.db import models, transaction
from django.http import HttpRequest
from django.utils.translation import gettext as _

from fleet.models import NamedRecord, key_of
from fleet.pages.numbers import TypedDecimal, TypedInteger, TypedOdometer, plain
from fleet.recording import save_record
from resurs.models import User
from resurs.pages.access import user_of
from resurs.pages.forms import DateInput


def form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    if isinstance(field, models.DateField):
        options["widget"] = DateInput()
    elif isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 2})
    elif isinstance(field, models.DecimalField):
        options["form_class"] = TypedOdometer if field.name.endswith("odometer") else TypedDecimal
    elif isinstance(field, models.IntegerField):
        options["form_class"] = TypedInteger
    return field.formfield(**options)


class RecordForm(forms.ModelForm[Any]):
    # Of the record as the page showed it, so that nobody overwrites a change that they never saw.
    seen = forms.CharField(widget=forms.HiddenInput, required=False)

    class Meta:
        formfield_callback = form_field

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, value in self.initial.items():
            if isinstance(value, Decimal):
                self.initial[name] = plain(value)
        self.fields["seen"].initial = _version(self._stored(lock=False))

    def saved_by(self, request: HttpRequest) -> bool:
        """Save the record if the form is valid. Otherwise the form holds the reasons."""
        if not self.is_valid():
            return False
        try:
            with transaction.atomic():
                self._refuse_if_changed()
                self.write(user_of(request))
        except ValidationError as error:
            self.add_error(None, error.messages)
            return False
        return True

    def write(self, user: User) -> None:
        save_record(self.instance, user)

    def shown_fields(self) -> list[str]:
        return list(self._meta.fields or ())

    def _stored(self, lock: bool) -> list[tuple[Any, ...]]:
        if not self.instance.pk:
            return []
        rows = type(self.instance)._base_manager.filter(pk=self.instance.pk)
        fields = self.shown_fields()
        return list((rows.select_for_update() if lock else rows).order_by().values_list(*fields))

    def _refuse_if_changed(self) -> None:
        stored = self._stored(lock=True)
        if stored == [tuple(map(self.instance.serializable_value, self.shown_fields()))]:
            return  # a form that is sent twice overwrites nothing
        now = _version(stored)
        if self.cleaned_data["seen"] not in ("", now):
            data: Any = self.data
            self.data = data = data.copy()
            data[self.add_prefix("seen")] = now
            raise ValidationError(
                _(
                    "Someone else changed this after you opened it, so nothing was saved. "
                    "Open it again to see their change, or save once more to replace it."
                )
            )


def _version(stored: list[tuple[Any, ...]]) -> str:
    return hashlib.sha256(repr(stored).encode()).hexdigest()[:16] if stored else ""


def offer_names(form: forms.Form, lists: dict[str, type[NamedRecord]]) -> None:
    """REST takes any name in these fields, but a page can list those that exist."""
    for name, model in lists.items():
        known = dict(model._base_manager.order_by("key").values_list("key", model.name_field))
        if asked := form.data.get(name):
            known[key_of(asked)] = asked
        choices = [("", _("Any")), *((each, each) for each in known.values())]
        form.fields[name].widget = forms.Select(choices=choices)
