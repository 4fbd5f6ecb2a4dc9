"""The form for the settings with which the schedule is solved."""

from django import forms

from planning.models import Schedule


class SolveForm(forms.ModelForm[Schedule]):
    class Meta:
        model = Schedule
        fields = ["weeks", "seconds"]
