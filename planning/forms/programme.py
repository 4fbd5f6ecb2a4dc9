"""The form for typing a component's intervals into the programme."""

from django import forms
from django.utils.translation import gettext_lazy

from fleet.forms.base import RecordForm
from planning.models import Decision, Task
from planning.services import decisions
from resurs.models import User

Source = Decision.Source
TYPED = ["every_use", "every_days", "strategy", "legal", "labour_hours"]


class TaskForm(RecordForm):
    note = forms.CharField(label=gettext_lazy("Why"), max_length=500, required=False)

    class Meta(RecordForm.Meta):
        model = Task
        fields = TYPED

    def write(self, user: User) -> None:
        part, given = self.instance.component, self.cleaned_data
        terms = {part.pk: {name: given[name] for name in TYPED}}
        decisions.adopt(part.type, terms, Source.TYPED, user, given["note"])
