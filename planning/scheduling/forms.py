"""The forms for what a schedule rests on: each depot's capacity, and the solver's settings."""

import re
from typing import Any

from django import forms
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _

from fleet.forms.base import RecordForm
from planning.models import Schedule, Workshop


class WorkshopForm(RecordForm):
    working_days = forms.TypedMultipleChoiceField(
        label=_("Working days"),
        choices=[(number + 1, name) for number, name in WEEKDAYS.items()],
        coerce=int,
        widget=forms.CheckboxSelectMultiple,
    )
    closed_on = forms.CharField(
        label=_("Closed on"),
        required=False,
        help_text=_("Holidays, written as 2024-12-25, one after the other."),
        widget=forms.Textarea({"rows": 2}),
    )

    class Meta(RecordForm.Meta):
        model = Workshop
        fields = ["bays", "labour_hours", "hours_per_vehicle", "working_days", "closed_on"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.initial["closed_on"] = " ".join(self.instance.closed_on)

    def clean_closed_on(self) -> list[str]:
        return sorted(set(re.findall(r"[^\s,;]+", self.cleaned_data["closed_on"])))


class SolveForm(forms.ModelForm[Schedule]):
    class Meta:
        model = Schedule
        fields = ["weeks", "seconds"]
