"""The base class of the forms that edit a record. The models hold the validation rules."""

from decimal import Decimal
from typing import Any

from django import forms
from django.db import models
from django.http import HttpRequest
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet.forms.fields import (
    RESERVE_CHOICES,
    TypedDecimal,
    TypedInteger,
    TypedOdometer,
    format_decimal,
)
from fleet.models import Family, NamedRecord, key_of
from fleet.services.records import save_record
from resurs.forms.editing import EditForm
from resurs.forms.rendering import DateInput
from resurs.models import User
from resurs.views.permissions import user_of


def form_field(field: "models.Field[Any, Any]", **options: Any) -> forms.Field | None:
    if isinstance(field, models.DateField):
        options["widget"] = DateInput()
    elif isinstance(field, models.TextField):
        options["widget"] = forms.Textarea({"rows": 2})
    elif isinstance(field, models.DecimalField):
        options["form_class"] = TypedOdometer if field.name.endswith("odometer") else TypedDecimal
    elif isinstance(field, models.IntegerField):
        options["form_class"] = TypedInteger
    elif field.name == "family":
        options["choices"] = [("", gettext_lazy("Let Resurs choose")), *Family.choices]
    elif field.name == "reserve":
        options |= {
            "label": gettext_lazy("How spare vehicles are used"),
            "choices": RESERVE_CHOICES,
        }
    return field.formfield(**options)


class RecordForm(EditForm):
    class Meta:
        formfield_callback = form_field

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        for name, value in self.initial.items():
            if isinstance(value, Decimal):
                self.initial[name] = format_decimal(value)

    def saved_by(self, request: HttpRequest) -> bool:
        return self.saved_with(lambda: self.write(user_of(request)))

    def write(self, user: User) -> None:
        save_record(self.instance, user)


def offer_names(form: forms.Form, lists: dict[str, type[NamedRecord]]) -> None:
    """REST takes any name in these fields, but a page can list those that exist."""
    for name, model in lists.items():
        known = dict(model._base_manager.order_by("key").values_list("key", model.name_field))
        if asked := form.data.get(name):
            known[key_of(asked)] = asked
        choices = [("", _("Any")), *((each, each) for each in known.values())]
        form.fields[name].widget = forms.Select(choices=choices)
