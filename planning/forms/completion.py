"""The form that records what was done on a work order."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import TypedDecimal, TypedOdometer, format_decimal
from fleet.odometer.selectors import readings_of
from fleet.selectors.repairs import tells_repairs_apart, was_repaired
from planning.models import WorkOrder
from planning.selectors.order_checks import failed_part, is_gone, renewed_since
from planning.services.completion import Completion
from resurs import formats
from resurs.forms.rendering import DateInput
from resurs.models import Company

AMOUNT: dict[str, Any] = {"required": False, "min_value": 0, "max_digits": 14, "decimal_places": 2}

# The box that answers each question, by the code of the refusal that asks it.
CONFIRMATIONS = {
    "date_confirmed": "date_confirmed",
    "doubted": "odometer_confirmed",
    "renewals_confirmed": "renewals_confirmed",
}


class CompletionForm(forms.Form):
    date = forms.DateField(label=_("Finished on"), widget=DateInput())
    date_confirmed = forms.BooleanField(
        label=_("I have checked: the date is right"), required=False
    )
    odometer = TypedOdometer(label=_("Odometer"), **AMOUNT)
    odometer_confirmed = forms.BooleanField(
        label=_("I have checked: the odometer is right"), required=False
    )
    downtime_hours = TypedDecimal(label=_("Hours out of service"), **AMOUNT)
    labour_hours = TypedDecimal(label=_("Hours of labour"), **AMOUNT)
    failure_cost = TypedDecimal(label=_("Cost of the repair"), **AMOUNT)
    renewals_confirmed = forms.BooleanField(
        label=_("I have checked: the ticked parts were renewed again"), required=False
    )

    def __init__(self, order: WorkOrder, data: Any = None) -> None:
        super().__init__(data, initial={"date": Company.current().today()})
        self.order, vehicle, failure = order, order.vehicle, order.failure
        self.asked: set[str] = set()
        if failure and failure.component and not failed_part(failure)[1]:
            self.fields["failure_position"] = forms.TypedChoiceField(
                label=_("Which %s failed?") % failure.component,
                choices=[("", "–"), *((at, at) for at in range(1, failure.component.count + 1))],
                coerce=int,
                empty_value=None,
                required=False,
            )
        if failure and failure.component and tells_repairs_apart():
            self.fields["failure_repaired"] = forms.NullBooleanField(
                label=_("The failed part was"),
                initial=was_repaired(failure),
                widget=forms.Select(choices=[(True, _("Repaired")), (False, _("Replaced"))]),
                required=False,
            )
        if not failure:
            del self.fields["failure_cost"]
        else:
            known = {"failure_cost": failure.cost, "downtime_hours": failure.downtime_hours}
            self.initial.update(
                {name: format_decimal(value) for name, value in known.items() if value is not None}
            )
        if not vehicle.type.has_meter or (failure and failure.odometer is not None):
            del self.fields["odometer"]
        elif last := readings_of([vehicle])[vehicle.pk].last:
            value = formats.with_unit(formats.number(last.value), vehicle.type.get_unit_display())
            self.fields["odometer"].help_text = _("Last known: %(value)s on %(day)s.") % {
                "value": value,
                "day": last.day,
            }
        self.lines = list(order.lines.select_related("component"))
        renewed = renewed_since(order) | {line.pk for line in self.lines if is_gone(line)}
        for line in self.lines:
            box = forms.BooleanField(
                label=capfirst(str(line)), required=False, initial=line.pk not in renewed
            )
            self.fields[f"done{line.pk}"] = box
            label = _("Cost of the %s, in all") % line.component
            self.fields[f"cost{line.component_id}"] = TypedDecimal(label=label, **AMOUNT)

    def clean(self) -> None:
        """A tick for a part that has left the order would be lost in silence."""
        if any(name.startswith("done") and name not in self.fields for name in self.data):
            text = _("Some parts have moved to a failure's work order. Check the rest, and resend.")
            raise ValidationError(text)

    @property
    def facts(self) -> list[forms.BoundField]:
        names = ["date", "odometer", "downtime_hours", "labour_hours", "failure_cost"]
        names += "failure_position", "failure_repaired"
        return [self[name] for name in names if name in self.fields]

    @property
    def is_doubted(self) -> bool:
        return "odometer_confirmed" in self.asked

    @property
    def confirmations(self) -> list[forms.BoundField]:
        """A box is shown once its question has been asked, and stays while it is ticked."""
        boxes = [self[name] for name in CONFIRMATIONS.values()]
        return [box for box in boxes if box.name in self.asked or box.value()]

    @property
    def components(self) -> list[tuple[list[forms.BoundField], forms.BoundField]]:
        return [
            ([self[f"done{e.pk}"] for e in self.lines if e.component_id == pk], self[f"cost{pk}"])
            for pk in dict.fromkeys(line.component_id for line in self.lines)
        ]

    def completion(self) -> Completion:
        given = self.cleaned_data
        return Completion(
            **{field.name: given[field.name] for field in self.facts},
            **{name: given[name] for name in CONFIRMATIONS.values()},
            costs={line.component_id: given[f"cost{line.component_id}"] for line in self.lines},
            not_done=[(e.component_id, e.position) for e in self.lines if not given[f"done{e.pk}"]],
        )

    def refuse(self, error: ValidationError) -> None:
        for name, errors in error.update_error_dict({}).items():
            self.asked |= {CONFIRMATIONS[e.code] for e in errors if e.code in CONFIRMATIONS}
            self.add_error(name if name in self.fields else None, errors)
