"""The form in which an operator logs or corrects an event."""

from typing import Any

from django import forms
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from fleet.mileage import odometers_of, place_if_saved
from fleet.models import Component, Event, EventCode, Vehicle
from fleet.odometer import Status
from fleet.pages.forms import RecordForm
from resurs import formats

DETAILS = ("cause", "effect", "downtime_hours", "labour_hours", "cost", "notes")


class TellingSelect(forms.Select):
    """Each option carries what the page's script needs to hide the fields that do not apply."""

    def create_option(self, name: str, value: Any, *args: Any, **options: Any) -> dict[str, Any]:
        option = super().create_option(name, value, *args, **options)
        record = getattr(value, "instance", None)
        if isinstance(record, Component):
            option["attrs"]["data-count"] = str(record.count)
        elif isinstance(record, EventCode):
            option["attrs"]["data-kind"] = record.kind
        return option


class EventForm(RecordForm):
    # The value that the warning was about. A tick does not carry over to another one.
    doubted = forms.CharField(widget=forms.HiddenInput, required=False)

    class Meta(RecordForm.Meta):
        model = Event
        fields = [
            *("vehicle", "code", "component", "position", "date"),
            *("odometer", "odometer_confirmed", "new_odometer", "description", *DETAILS),
        ]
        widgets = {"code": TellingSelect, "component": TellingSelect}
        labels = {
            "code": _("What happened"),
            "odometer_confirmed": _("I have checked: the odometer is right"),
        }
        help_texts = {
            "position": _("Leave it empty for a planned renewal of all of them."),
            "cost": _("Parts and labour, without the cost of withdrawing the vehicle."),
        }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        fields: dict[str, Any] = self.fields
        self.stored_odometer = self.instance.odometer, self.instance.vehicle_id
        self.was_confirmed = self.instance.odometer_confirmed
        self.doubt = ""
        self.vehicle = self._chosen_vehicle()

        for name in ("code", "cause", "effect"):
            kept = Q(pk=getattr(self.instance, f"{name}_id"))
            fields[name].queryset = fields[name].queryset.filter(Q(active=True) | kept)
            fields[name].label_from_instance = lambda code: code.label
        fields["code"].empty_label = _("None of these: I will describe it")
        fields["vehicle"].queryset = Vehicle.objects.select_related("type").order_by(
            "type__key", "key"
        )
        fields["vehicle"].empty_label = _("Choose a vehicle")
        fields["vehicle"].label_from_instance = lambda each: f"{each} · {each.type}"
        fields["vehicle"].widget.attrs |= {
            "hx-get": reverse("event-fields"),
            "hx-include": "#id_component",
            "hx-target": "#component-field",
            "hx-sync": "this:replace",
        }
        fields["component"].queryset = Component.objects.filter(
            type=self.vehicle.type_id if self.vehicle else None
        )
        fields["component"].empty_label = (
            _("None, or not known") if self.vehicle else _("Choose the vehicle first")
        )
        fields["odometer"].help_text = self._last_reading()

    @property
    def details(self) -> list[forms.BoundField]:
        return [self[name] for name in DETAILS]

    @property
    def has_details(self) -> bool:
        return any(field.errors or field.value() not in (None, "") for field in self.details)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        vehicle = given.get("vehicle")
        self.same_odometer = (given.get("odometer"), vehicle and vehicle.pk) == self.stored_odometer
        self.was_warned = given.get("doubted") == self._doubted_value()
        ticked = self.was_warned and given.get("odometer_confirmed", False)
        given["odometer_confirmed"] = ticked or (self.was_confirmed and self.same_odometer)
        return given

    def is_valid(self) -> bool:
        """An odometer that looks mistyped is sent back once, and then saved for review."""
        if not super().is_valid():
            return False
        place = place_if_saved(self.instance)
        if self.was_warned or not place or place.status != Status.UNCONFIRMED:
            return True
        day, value = place.last_accepted or (None, None)
        self.doubt = _(
            "This looks mistyped: on %(day)s the odometer showed %(value)s. Correct it, or tick "
            "the box. If you save it as it is, it waits for a planner's review."
        ) % {"day": day, "value": formats.number(value)}
        return False

    @property
    def doubted_value(self) -> str:
        """For the page to send back, once it has warned about the value."""
        return self._doubted_value() if self.doubt or getattr(self, "was_warned", False) else ""

    def _doubted_value(self) -> str:
        return f"{self.data.get('vehicle')}:{self.data.get('odometer')}"

    def _chosen_vehicle(self) -> Vehicle | None:
        chosen = str(self["vehicle"].value() or "")
        if not (chosen.isascii() and chosen.isdigit() and len(chosen) < 19):
            return None
        return Vehicle.objects.select_related("type").filter(pk=chosen).first()

    def _last_reading(self) -> Any:
        if not self.vehicle:
            return ""
        odometer = odometers_of([self.vehicle]).get(self.vehicle.pk)
        if not odometer:
            return _("Not needed: this vehicle's age is counted in days.")
        if odometer.current is None:
            return _("In %s. Nothing is logged yet.") % self.vehicle.type.get_unit_display()
        value = formats.with_unit(
            formats.number(odometer.current), self.vehicle.type.get_unit_display()
        )
        return _("Last known: %(value)s on %(day)s.") % {"value": value, "day": odometer.last_read}
