"""The administrator's forms for the company and for an account."""

import zoneinfo
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from resurs.forms.editing import EditForm
from resurs.models import Company, User


class CompanyForm(EditForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"),
        help_text=_("Decides which day is today."),
        choices=lambda: [(zone, zone) for zone in sorted(zoneinfo.available_timezones())],
    )

    class Meta:
        model = Company
        fields = ["name", "currency", "time_zone", "year_starts"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["year_starts"].required = False

    def clean_year_starts(self) -> int:
        return int(self.cleaned_data["year_starts"] or self.instance.year_starts)


class UserForm(EditForm):
    new_password = forms.BooleanField(label=_("Give this account a new password"), required=False)
    lift_lockout = forms.BooleanField(
        label=_("Lift its lock-out"),
        help_text=_("It was given too many wrong passwords. A new password lifts it too."),
        required=False,
    )

    class Meta:
        model = User
        fields = ["username", "role", "is_active"]
