"""The forms for entering one day's odometer readings of many vehicles."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.forms.odometer_checks import OdometerForm, filling_field
from fleet.models import Event, Kind
from fleet.models.record import NOT_ANCIENT
from fleet.odometer.validation import Readings
from resurs.forms.rendering import DateInput


class DayForm(forms.Form):
    date = forms.DateField(label=_("Read on"), widget=DateInput(), validators=[NOT_ANCIENT])
    filling = filling_field()


class ReadingForm(OdometerForm):
    readings: Readings

    class Meta(OdometerForm.Meta):
        model = Event
        fields = ["odometer"]

    def __init__(self, data: Any, readings: Readings, **values: Any) -> None:
        """A row is judged only if it is filled in, and there is a day to judge it by."""
        vehicle = readings.vehicle
        typed = data and data.get(f"{vehicle.pk}-odometer", "").strip()
        event = Event(vehicle=vehicle, **values)
        data = data if typed and event.date else None
        super().__init__(data, instance=event, prefix=str(vehicle.pk), initial={"odometer": typed})
        self.readings = readings
        self.fields["odometer"].widget.attrs["enterkeyhint"] = "next"

    def add_error(self, field: str | None, error: Any) -> None:
        """A row has one box, so what is wrong with its date is said there too."""
        if hasattr(error, "error_dict"):
            field, error = "odometer", [] if "odometer" in self.errors else error.messages
        if error:
            super().add_error(field, error)

    def is_repeat(self) -> bool:
        event = self.instance
        same = event.date, Kind.READING, float(event.odometer or 0)
        return any((e.date, e.kind, e.odometer) == same for e in self.readings.entries)

    def has_question(self) -> bool:
        return self.is_bound and not self.is_valid()
