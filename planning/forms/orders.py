"""The forms for scheduling and for cancelling a work order."""

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.models.events import NOT_A_BOOK
from resurs.forms.rendering import DateInput


class PlanForm(forms.Form):
    seen = forms.CharField(widget=forms.HiddenInput, required=False)
    scheduled_for = forms.DateField(label=_("Day"), required=False, widget=DateInput())
    notes = forms.CharField(
        label=_("Notes for the workshop"),
        required=False,
        validators=[NOT_A_BOOK],
        widget=forms.Textarea({"rows": 2}),
    )


class CancelForm(forms.Form):
    reason = forms.CharField(label=_("Reason"), max_length=200, help_text=_("Its parts stay due."))
