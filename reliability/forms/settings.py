"""The forms for a component's analysis settings."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.forms.base import RecordForm
from fleet.models import Component
from reliability.forms.distribution import distribution_fields, read_distribution
from reliability.models import Assumptions


class NatureForm(RecordForm):
    prefix = "part"

    class Meta(RecordForm.Meta):
        model = Component
        fields = ["repaired", "family"]


class AssumptionsForm(RecordForm):
    pooled_types = forms.TypedMultipleChoiceField(
        label=_("Pool with the same component on"),
        help_text=_("Only where it is the same part, worked as hard."),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta(RecordForm.Meta):
        model = Assumptions
        fields = [
            "date_from",
            "date_to",
            "fitted_from",
            "depot",
            "cause",
            "never_wears",
            "always_replaced",
        ]

    def __init__(self, *args: Any, instance: Assumptions, **options: Any) -> None:
        initial = (instance.distribution or {}) | {"pooled_types": instance.pooled_types}
        super().__init__(*args, instance=instance, initial=initial, **options)
        fields: dict[str, Any] = self.fields
        fields["depot"].empty_label = fields["cause"].empty_label = _("All")
        like = [(each.type_id, each.type.name) for each in instance.like_components()]
        fields["pooled_types"].choices = like
        if not like:
            fields["pooled_types"].help_text = _("No other type has this component and this unit.")
        fields |= distribution_fields(optional=True)
        fields["family"].label = _("The maker's lifetime model")
        fields["family"].help_text = _(
            "The advice starts from it, and the log's failures gradually outweigh it. "
            "Give ages in %(unit)s."
        ) % {"unit": instance.component.type.get_unit_display()}

    def shown_fields(self) -> list[str]:
        return [*super().shown_fields(), "distribution", "pooled_types"]

    def clean(self) -> dict[str, Any]:
        self.instance.distribution = read_distribution(self)
        self.instance.pooled_types = sorted(set(self.cleaned_data.get("pooled_types", ())))
        return self.cleaned_data

    def add_error(self, field: str | None, error: Any) -> None:
        """The model's one distribution is several fields here."""
        if "distribution" in getattr(error, "error_dict", ()):
            error.error_dict["family"] = error.error_dict.pop("distribution")
        super().add_error(field, error)
