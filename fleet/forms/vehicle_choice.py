"""The form that reads from the query string which vehicles a page is about."""

from typing import Any

from django import forms
from django.db.models import Q, QuerySet
from django.db.models.functions import Length
from django.utils.translation import gettext_lazy as _

from fleet.models import Depot, Vehicle, VehicleType
from resurs.models import Company


class VehicleChoice(forms.Form):
    depot = forms.ModelChoiceField(
        Depot.objects.all(), label=_("Depot"), required=False, empty_label=_("All")
    )
    type = forms.ModelChoiceField(
        VehicleType.objects.all(), label=_("Vehicle type"), required=False, empty_label=_("All")
    )
    vehicle = forms.ModelChoiceField(
        Vehicle.objects.all(), required=False, widget=forms.HiddenInput
    )

    def chosen(self, name: str) -> Any:
        self.is_valid()
        return self.cleaned_data.get(name)

    def vehicles(self) -> QuerySet[Vehicle]:
        """With 99 before 100. A choice that names nothing on record has none."""
        found = Vehicle.objects.select_related("type", "depot").order_by(Length("key"), "key")
        if not self.is_valid():
            return found.none()
        if vehicle := self.chosen("vehicle"):
            return found.filter(pk=vehicle.pk)
        return found.filter(**{n: self.chosen(n) for n in ("depot", "type") if self.chosen(n)})

    def in_service(self) -> QuerySet[Vehicle]:
        return self.vehicles().filter(Q(retired=None) | Q(retired__gte=Company.current().today()))
