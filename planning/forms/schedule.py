"""The forms of `planning.views.schedule`."""

from django import forms

from planning.models import Schedule


class SolveForm(forms.ModelForm[Schedule]):
    class Meta:
        model = Schedule
        fields = ["weeks", "seconds"]
