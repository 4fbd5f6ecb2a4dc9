"""The form for adding or changing a vehicle, component, vehicle type, depot or code."""

from functools import cached_property

from django import forms
from django.utils.translation import gettext as _

from fleet.forms.base import RecordForm
from fleet.models.units import relabelled

FOR_RETIREMENT = (
    *("price", "depreciation_percent", "resale_value", "discount_rate_percent"),
    *("downtime_cost", "inflation_percent"),
)


class RegisterForm(RecordForm):
    template_name = "fleet/record_form.html"

    @cached_property
    def folded(self) -> list[forms.BoundField]:
        """The fields that stay out of the way of a company that does not use them."""
        return [self[name] for name in FOR_RETIREMENT if name in self.fields]

    @property
    def is_unfolded(self) -> bool:
        return any(field.value() for field in self.folded)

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
