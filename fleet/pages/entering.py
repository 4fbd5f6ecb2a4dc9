"""What the event form and the odometer grid share: a doubted value, and sending twice."""

import json
import uuid
from typing import Any

from django import forms
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from fleet.models import Kind
from fleet.neighbours import Doubt, Readings
from fleet.pages.forms import RecordForm
from fleet.pages.numbers import plain


def filling_field() -> forms.CharField:
    """Tells one filling of a form from the next."""
    return forms.CharField(widget=forms.HiddenInput, required=False, initial=uuid.uuid4)


def submission_of(filling: str, *content: object) -> uuid.UUID | None:
    """The same for a retry. With the Back button, one filling can go on to log something else."""
    if not filling:
        return None
    return uuid.uuid5(uuid.NAMESPACE_OID, json.dumps([filling, *content], default=str))


def saved(request: HttpRequest, address: str) -> HttpResponse:
    """The page's script must tell success from a redirect to the log-in, to drop its draft."""
    if request.headers.get("Accept") == "application/json":
        return JsonResponse({"saved": address})
    return redirect(address)


class OdometerForm(RecordForm):
    """An event's form that asks about an odometer value which does not fit its neighbours."""

    odometer_confirmed = forms.BooleanField(
        label=_("I have checked: the odometer is right"), required=False
    )
    # The value that the question was about. A tick does not carry over to another one.
    doubted = forms.CharField(widget=forms.HiddenInput, required=False)

    readings: Readings | None = None  # of the vehicle, without this event
    doubt: Doubt | None = None
    is_asking = False

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._stored_value = self.doubted_value

    @property
    def doubted_value(self) -> str:
        event = self.instance
        value = "" if event.odometer is None else plain(event.odometer)
        return f"{event.vehicle_id}:{event.date}:{value}:{event.kind == Kind.METER_CHANGE:d}"

    def is_valid(self) -> bool:
        return super().is_valid() and not self.is_asking

    def is_repeat(self) -> bool:
        """It is saved already, so there is nothing to ask."""
        return False

    def full_clean(self) -> None:
        super().full_clean()
        if not self.is_bound or {"vehicle", "date", "odometer"} & self.errors.keys():
            return
        if self.is_repeat() or (self.instance.pk and self.doubted_value == self._stored_value):
            return
        self.doubt = self.readings.doubt_about(self.instance) if self.readings else None
        was_asked = bool(self.doubt) and self.cleaned_data.get("doubted") == self.doubted_value
        ticked = was_asked and self.cleaned_data["odometer_confirmed"]
        self.instance.odometer_confirmed = ticked
        # With no tick, only a value that a planner will get to see may pass.
        if self.doubt:
            self.is_asking = not (ticked or (was_asked and self.doubt.is_reviewed))
