"""The form for adding or changing a vehicle, component, vehicle type, depot or code."""

from django import forms
from django.utils.translation import gettext as _

from fleet.forms.base import RecordForm
from fleet.models.units import relabelled


class RegisterForm(RecordForm):
    def full_clean(self) -> None:
        """Whether figures may be relabelled is asked only of a change that would do so."""
        self.instance.relabel = "relabel" in self.data
        super().full_clean()
        if self.is_bound and hasattr(self.instance, "in_unit") and relabelled(self.instance):
            label = _("The figures were in %s all along: keep the numbers as they are")
            tick = forms.BooleanField(label=label % self.instance.unit, required=False)
            names = list(self.fields)
            self.fields["relabel"] = tick
            cause = names.index("unit" if "unit" in names else "type")
            self.order_fields([*names[: cause + 1], "relabel"])
