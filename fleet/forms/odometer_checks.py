"""Shared by the event and reading forms: confirm an odd odometer, and ignore a double submit."""

import json
import uuid
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django import forms
from django.db import transaction
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _

from fleet.forms.base import RecordForm
from fleet.forms.fields import format_decimal
from fleet.models import Event, Kind
from fleet.odometer.validation import OdometerPoint, OdometerWarning, Readings
from fleet.services import records
from resurs.formats import number
from resurs.models import User


def filling_field() -> forms.CharField:
    """A hidden field that tells one filling of a form from the next."""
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
    keeps_both = forms.BooleanField(label=_("No, keep both"), required=False)
    # Likewise, the value and the day's readings that it was offered to replace.
    overruling = forms.CharField(widget=forms.HiddenInput, required=False)

    readings: Readings | None = None  # of the vehicle, without this event
    doubt: OdometerWarning | None = None
    overruled: Sequence[OdometerPoint] = ()  # the day's readings that this one seems to correct
    replaced: Sequence[OdometerPoint] = ()  # the same, unless both are to be kept
    is_asking = False

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self._stored_value = self.doubted_value

    @property
    def doubted_value(self) -> str:
        event = self.instance
        value = "" if event.odometer is None else format_decimal(event.odometer)
        return f"{event.vehicle_id}:{event.date}:{value}:{event.kind == Kind.METER_CHANGE:d}"

    @property
    def overruling_value(self) -> str:
        return ":".join([self.doubted_value, *(str(mark.event) for mark in self.overruled)])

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
        self.overruled = self.readings.overruled_by(self.instance) if self.readings else ()
        was_offered = self.cleaned_data.get("overruling") == self.overruling_value
        self.replaced = () if was_offered and self.cleaned_data["keeps_both"] else self.overruled
        others = self.readings and self.readings.without(self.replaced)
        self.doubt = others.doubt_about(self.instance) if others else None
        if self.doubt and self.replaced:  # a value that nobody vouches for replaces none
            self.doubt = replace(self.doubt, is_reviewed=False)
        was_asked = bool(self.doubt) and self.cleaned_data.get("doubted") == self.doubted_value
        ticked = was_asked and self.cleaned_data["odometer_confirmed"]
        self.instance.odometer_confirmed = ticked
        # With no tick, only a value that a planner will get to see may pass.
        if self.doubt:
            self.is_asking = not (ticked or (was_asked and self.doubt.is_reviewed))
        self.is_asking |= bool(self.overruled) and not was_offered


def log_entered(entered: Sequence[OdometerForm], user: User) -> list[Event]:
    """Log valid forms' new events once, and void the readings that they replace."""
    with transaction.atomic():
        added = records.log_once([form.instance for form in entered], user)
        for form in entered:
            if form.replaced and form.instance in added:
                reason = _("Replaced by a reading of %s.") % number(form.instance.odometer)
                ids = [mark.event for mark in form.replaced if mark.event]
                for old in Event.objects.select_for_update().filter(pk__in=ids, voided=False):
                    records.void_event(old, reason, user)
    return added
