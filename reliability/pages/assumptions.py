"""The page on which a planner tells the analysis what the log cannot."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from fleet.history import revisions
from fleet.models import Component
from fleet.pages.forms import RecordForm
from reliability.models import FEWEST_FAILURES, Assumptions
from reliability.pages.distribution_form import distribution_fields, read_distribution
from resurs.models import Role
from resurs.pages.access import requires


class AssumptionsForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Assumptions
        fields: list[str] = []

    def __init__(self, *args: Any, instance: Assumptions, **options: Any) -> None:
        super().__init__(*args, instance=instance, initial=instance.distribution, **options)
        self.fields |= distribution_fields(optional=True)
        self.fields["family"].label = _("The maker's lifetime model")
        self.fields["family"].help_text = _(
            "Used until the log has %(count)d failures of its own. Give ages in %(unit)s."
        ) % {"count": FEWEST_FAILURES, "unit": instance.component.type.get_unit_display()}

    def clean(self) -> dict[str, Any]:
        self.instance.distribution = read_distribution(self)
        return self.cleaned_data


@requires(Role.PLANNER)
def assumptions(request: HttpRequest, pk: int) -> HttpResponse:
    component = get_object_or_404(Component.objects.select_related("type"), pk=pk)
    record = Assumptions.of(component)
    form = AssumptionsForm(request.POST if request.method == "POST" else None, instance=record)
    if form.saved_by(request):
        messages.success(request, _("Saved."))
        return redirect(component)
    context = {
        "form": form,
        "title": _("Analysis of %(part)s, %(type)s") % {"part": component, "type": component.type},
        "back": component.get_absolute_url(),
        "revisions": revisions(record) if record.pk else [],
    }
    return render(request, "reliability/assumptions.html", context)
