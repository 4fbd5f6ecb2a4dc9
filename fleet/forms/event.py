"""The forms in which an event is logged, corrected or voided."""

from datetime import timedelta
from functools import cached_property
from typing import Any

from django import forms
from django.db.models import Case, F, Q, Value, When
from django.db.models.functions import StrIndex
from django.utils.translation import gettext_lazy as _

from fleet.forms.odometer_checks import OdometerForm, filling_field, log_entered, submission_of
from fleet.models import Component, Event, EventCode, Kind, Vehicle, key_of
from fleet.models.events import COST_PARTS
from fleet.odometer.selectors import readings_of
from fleet.selectors.names import get_by_name
from fleet.selectors.repairs import tells_repairs_apart
from fleet.services import records
from resurs import formats
from resurs.models import Company, User

DETAILS = ("cause", "effect", "downtime_hours", "labour_hours", "cost", "notes")
# Only a correction offers these, so that logging an event stays quick.
EXTRAS = (*COST_PARTS, "delay_minutes", "repaired", "reference")
REPAIRED = [("unknown", _("Not stated")), ("true", _("Repaired")), ("false", _("Replaced"))]
MOST_SUGGESTED, MOST_RECENT, RECENT = 8, 3, timedelta(days=7)


class DataAttributeSelect(forms.Select):
    """Each option carries what the page's script needs to hide the fields that do not apply."""

    def create_option(self, name: str, value: Any, *args: Any, **options: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **options)
        record = getattr(value, "instance", None)
        if isinstance(record, Component):
            option["attrs"]["data-count"] = str(record.count)
        elif isinstance(record, EventCode):
            option["attrs"]["data-kind"] = record.kind
        return option


class VehicleNumber(forms.CharField):
    """A field in which the vehicle's number is typed, since a fleet is too large for a list."""

    widget = forms.TextInput({"autocomplete": "off", "spellcheck": "false", "enterkeyhint": "next"})

    def clean(self, value: Any) -> Vehicle:
        return get_by_name(Vehicle.objects.select_related("type"), super().clean(value))


class EventForm(OdometerForm):
    vehicle = VehicleNumber(label=_("Vehicle number"), max_length=100)
    filling = filling_field()

    is_added = False

    class Meta(OdometerForm.Meta):
        model = Event
        fields = [
            *("vehicle", "code", "component", "position", "date"),
            *("odometer", "new_odometer", "description", *DETAILS, *EXTRAS),
        ]
        widgets = {"code": DataAttributeSelect, "component": DataAttributeSelect}
        labels = {"code": _("What happened"), "repaired": _("The part was")}
        help_texts = {
            "position": _("Leave it empty for a planned renewal of all of them."),
            "cost": _(
                "Parts and labour, without the cost of withdrawing the vehicle. "
                "A credit is negative."
            ),
            "delay_minutes": _("What passengers or the job lost. It is not counted as downtime."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        fields: dict[str, Any] = self.fields
        fields["repaired"].widget.choices = REPAIRED
        self.asks_if_repaired = not self.instance.pk and tells_repairs_apart()
        if self.asks_if_repaired:
            fields["repaired"].widget.attrs["data-for-kind"] = Kind.FAILURE
            fields["repaired"].help_text = _("If you leave this, the code or the component says.")
        for name in () if self.instance.pk else EXTRAS:
            if not (name == "repaired" and self.asks_if_repaired):
                del fields[name]
        if self.instance.pk and "vehicle" not in options.get("initial", {}):
            self.initial["vehicle"] = self.instance.vehicle.number
        self.typed = key_of(str(self["vehicle"].value() or "").replace("\0", ""))
        vehicles = Vehicle.objects.select_related("type", "depot")
        self.chosen = vehicle = vehicles.filter(key=self.typed).first()
        if vehicle:
            self.readings = readings_of([vehicle], without=self.instance.pk).get(vehicle.pk)
        elif not self.is_bound:
            fields["vehicle"].widget.attrs["autofocus"] = True

        for name in ("code", "cause", "effect"):
            kept = Q(pk=getattr(self.instance, f"{name}_id"))
            fields[name].queryset = fields[name].queryset.filter(Q(active=True) | kept)
            fields[name].label_from_instance = lambda code: code.label
            fields[name].empty_label = _("None of these, or not known yet")
        fields["code"].empty_label = _("None of these: I will describe it")
        fields["component"].queryset = (
            vehicle.type.components.all() if vehicle else Component.objects.none()
        )
        fields["component"].empty_label = (
            _("None of these, or not known") if vehicle else _("Give the vehicle first")
        )
        fields["odometer"].help_text = self._last_reading()

    @property
    def details(self) -> list[forms.BoundField]:
        return [self[name] for name in DETAILS]

    @property
    def has_details(self) -> bool:
        return _has_content(self.details)

    @property
    def extras(self) -> list[forms.BoundField]:
        return [self[name] for name in EXTRAS] if self.instance.pk else []

    @property
    def has_extras(self) -> bool:
        return _has_content(self.extras)

    @cached_property
    def suggestions(self) -> list[Vehicle]:
        """For a part of a number: those in service first, then those that start with it."""
        if self.chosen or not self.typed:
            return []
        vehicles = Vehicle.objects.select_related("type")
        found = vehicles.alias(at=StrIndex("key", Value(self.typed))).filter(at__gt=0)
        starts = Case(When(at=1, then=0), default=1)
        order = F("retired").desc(nulls_first=True), starts, "key"
        return list(found.order_by(*order)[:MOST_SUGGESTED])

    @cached_property
    def recent(self) -> list[Event]:
        """What a colleague may have reported already."""
        if not self.chosen or self.instance.pk:
            return []
        since = Company.current().today() - RECENT
        events = Event.objects.in_full().filter(vehicle=self.chosen, voided=False, date__gte=since)
        return list(events.exclude(code__kind=Kind.READING)[:MOST_RECENT])

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.instance.pk:
            content = [given.get(name) for name in self.shown_fields()]
            self.instance.submission = submission_of(given.get("filling", ""), *content)
        if self._missed_the_components():
            self.add_error("component", _("Choose the component, if you know it, and save again."))
        return given if self.errors else self.instance.with_total(given)

    def is_repeat(self) -> bool:
        return not self.instance.pk and records.logged_as(self.instance) is not None

    def write(self, user: User) -> None:
        if self.instance.pk:
            super().write(user)
        else:
            self.is_added = bool(log_entered([self], user))
            self.instance = records.logged_as(self.instance) or self.instance

    def _missed_the_components(self) -> bool:
        """With no script, or no connection, the page could not list them for this vehicle."""
        offered, code = self.data.get("offered"), self.cleaned_data.get("code")
        if offered is None or not self.chosen or offered == str(self.chosen.type_id):
            return False
        ends_a_life = code is not None and code.kind in (Kind.FAILURE, Kind.PLANNED)
        unchosen = not self.data.get("component")
        return ends_a_life and unchosen and self.chosen.type.components.exists()

    def _last_reading(self) -> Any:
        if not self.chosen:
            return ""
        if not self.readings:
            return _("Not needed: this vehicle's age is counted in days.")
        unit = self.chosen.type.get_unit_display()
        if not (last := self.readings.last):
            return _("In %s. Nothing is logged yet.") % unit
        value = formats.with_unit(formats.number(last.value), unit)
        return _("Last known: %(value)s on %(day)s.") % {"value": value, "day": last.day}


class VoidForm(forms.Form):
    reason = forms.CharField(
        label=_("Reason"),
        max_length=200,
        help_text=_("The event leaves every result, but stays on record with this reason."),
    )


def _has_content(fields: list[forms.BoundField]) -> bool:
    return any(field.errors or field.value() not in (None, "") for field in fields)
