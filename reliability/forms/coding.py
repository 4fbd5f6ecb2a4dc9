"""The forms that filter the events under review, and give them a code or a component."""

from typing import Any

from django import forms
from django.db.models import Max, Q, QuerySet
from django.db.models.functions import Coalesce, Trim
from django.utils.translation import gettext_lazy as _

from fleet.filtersets import searched
from fleet.models import Component, Event, EventCode, Kind, VehicleType
from reliability.models import Finding
from resurs.db.casefold import Folded
from resurs.views.pagination import PAGE_SIZE

# Events are alike where all of these agree.
LIKENESS = {
    "like_type": Coalesce("vehicle__type_id", 0),
    "like_code": Coalesce("code_id", 0),
    "like_component": Coalesce("component_id", 0),
    "like_words": Folded(Trim("description")),
}


class Narrowing(forms.Form):
    search = forms.CharField(label=_("Search for"), required=False)
    type = forms.ModelChoiceField(
        VehicleType.objects.all(), label=_("Vehicle type"), required=False, empty_label=_("All")
    )
    like = forms.ModelChoiceField(Event.objects.all(), required=False, widget=forms.HiddenInput)

    def narrow(self, events: QuerySet[Event]) -> QuerySet[Event]:
        if not self.is_valid():
            return events.none()
        given = self.cleaned_data
        events = searched(events, given["search"], ["description", "notes", "vehicle__key"])
        events = events.filter(vehicle__type=given["type"]) if given["type"] else events
        return _like(events, [given["like"].pk]) if given["like"] else events

    @property
    def is_one_group(self) -> bool:
        return self.is_valid() and self.cleaned_data["like"] is not None


class CodingForm(forms.Form):
    code = forms.ModelChoiceField(
        EventCode.objects.filter(active=True).exclude(kind=Kind.METER_CHANGE),
        label=_("Event code"),
        empty_label=_("Choose a code"),
        error_messages={"required": _("Choose an event code.")},
    )
    component = forms.ChoiceField(
        label=_("Component"), error_messages={"required": _("Choose a component.")}
    )
    # The newest event that the page listed. What came later has not been seen by anyone.
    upto = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, data: Any, reason: str, events: QuerySet[Event]) -> None:
        super().__init__(data)
        fields: dict[str, Any] = self.fields
        parts = Component.objects.order_by("key")
        if data is None:
            parts = parts.filter(type__in=events.order_by().values("vehicle__type"))
            self.initial["upto"] = events.aggregate(newest=Max("id"))["newest"]
        names = dict(parts.values_list("key", "name"))
        is_uncoded = reason == Finding.Reason.UNCODED
        none = _("None, or not known") if is_uncoded else _("Choose a component")
        fields["component"].choices = [("", none), *names.items()]
        if is_uncoded:
            fields["code"].label_from_instance = lambda code: code.label
            fields["component"].required = False
        else:
            del fields["code"]


def _like(events: QuerySet[Event], examples: list[int]) -> QuerySet[Event]:
    alike = Q(pk__in=[])
    for likeness in Event.objects.filter(pk__in=examples[:PAGE_SIZE]).values(**LIKENESS):
        alike |= Q(**likeness)
    return events.alias(**LIKENESS).filter(alike)
