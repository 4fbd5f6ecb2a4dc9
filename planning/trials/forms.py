"""The form that starts a trial: its vehicles, and the interval to try."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import TypedDecimal
from fleet.models import Component, Vehicle
from planning.trials import services


class TrialForm(forms.Form):
    interval = TypedDecimal(max_digits=14, decimal_places=2, min_value=0)
    vehicles = forms.ModelMultipleChoiceField(
        Vehicle.objects.none(),
        label=_("Vehicles that try it"),
        help_text=_("Choose ordinary ones, whose use is like that of the rest."),
        widget=forms.CheckboxSelectMultiple,
    )

    def __init__(self, *args: Any, component: Component, **options: Any) -> None:
        super().__init__(*args, **options)
        fields: dict[str, Any] = self.fields
        fields["interval"].label = _("Interval to try (%s)") % component.type.get_unit_display()
        fields["vehicles"].queryset = services.vehicles_for(component)
