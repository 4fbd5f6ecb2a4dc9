"""Each depot's capacity for planned work."""

import re
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.dates import WEEKDAYS
from django.utils.translation import gettext_lazy as _

from fleet.forms.base import RecordForm
from fleet.models import Depot
from planning.models import Workshop
from resurs.models import Role
from resurs.views.permissions import role_required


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


@role_required(Role.PLANNER)
def edit_workshop(request: HttpRequest, pk: int) -> HttpResponse:
    """0 stands for the vehicles that have no depot."""
    workshop = Workshop.of(get_object_or_404(Depot, pk=pk) if pk else None)
    form = WorkshopForm(request.POST if request.method == "POST" else None, instance=workshop)
    if form.saved_by(request):
        messages.success(request, _("Saved."))
        return redirect("schedule")
    context = {"form": form, "title": _("Capacity of %s") % workshop, "back": reverse("schedule")}
    return render(request, "form_page.html", context)
