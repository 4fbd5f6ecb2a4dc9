"""The page for editing a depot's capacity for planned work."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.models import Depot
from planning.forms.workshops import WorkshopForm
from planning.models import Workshop
from resurs.models import Role
from resurs.views.permissions import role_required


@role_required(Role.PLANNER)
def edit_workshop(request: HttpRequest, pk: int) -> HttpResponse:
    """Edit a depot's capacity. The id 0 stands for the vehicles that have no depot."""
    workshop = Workshop.of(get_object_or_404(Depot, pk=pk) if pk else None)
    form = WorkshopForm(request.POST if request.method == "POST" else None, instance=workshop)
    if form.saved_by(request):
        messages.success(request, _("Saved."))
        return redirect("schedule")
    context = {"form": form, "title": _("Capacity of %s") % workshop, "back": reverse("schedule")}
    return render(request, "form_page.html", context)
