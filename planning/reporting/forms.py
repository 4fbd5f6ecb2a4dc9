"""The forms that choose a monthly report, and that set its targets."""

from datetime import date
from decimal import Decimal
from typing import Any

from django import forms
from django.core.validators import MaxValueValidator
from django.db import transaction
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import TypedFloat, format_decimal
from fleet.models import Depot, Unit, VehicleType
from fleet.models.record import NOT_ANCIENT
from fleet.services.records import remove_record, save_record
from planning.models import Target
from planning.reporting import text
from planning.reporting.figures import LOWER_IS_BETTER
from planning.reporting.report import Scope
from reliability.indicators.report import find_named_records
from resurs.models import Company, User

NAMES: dict[str, Any] = {"vehicle_type": VehicleType, "depot": Depot}


class ReportForm(forms.Form):
    month = forms.DateField(
        label=_("Month"),
        required=False,
        input_formats=["%Y-%m"],
        widget=forms.DateInput({"type": "month", "placeholder": "2024-03"}, format="%Y-%m"),
        validators=[NOT_ANCIENT, MaxValueValidator(date(2200, 1, 1))],
        error_messages={"invalid": _("Give a year and a month, such as 2024-03.")},
    )
    vehicle_type = forms.CharField(label=_("Vehicle type"), required=False)
    depot = forms.CharField(label=_("Depot"), required=False)

    def clean(self) -> None:
        find_named_records(self)

    @property
    def scope(self) -> Scope:
        return Scope(self.cleaned_data["vehicle_type"], self.cleaned_data["depot"])


class TargetsForm(forms.Form):
    """One field for each figure that the scope can have. Shares are typed as percentages."""

    def __init__(self, scope: Scope, data: Any = None) -> None:
        super().__init__(data)
        own = Target.objects.filter(type=scope.type, depot=scope.depot)
        stored = {(each.figure, each.unit): each for each in own}
        units = {each.unit for each in ([scope.type] if scope.type else VehicleType.objects.all())}
        units |= {unit for _figure, unit in stored if unit}
        self.targets: dict[str, Target] = {}
        for figure in Target.Figure.values:
            for unit in sorted(units) if figure in Target.PER_UNIT else [""]:
                new = Target(type=scope.type, depot=scope.depot, figure=figure, unit=unit)
                self._add(stored.get((figure, unit), new))

    def _add(self, target: Target) -> None:
        name, measure = f"{target.figure} {target.unit}".strip().replace(" ", "_"), "%"
        if target.unit:
            is_cost = target.figure == Target.Figure.COST_PER_USE
            measure = Company.current().currency if is_cost else str(Unit(target.unit).label)
        bound = _("At most") if target.figure in LOWER_IS_BETTER else _("At least")
        self.targets[name] = target
        self.fields[name] = TypedFloat(
            label=text.label(target.figure, target.unit),
            help_text=f"{bound} ({measure})" if measure else bound,
            required=False,
            min_value=0,
            max_value=10**9 if target.unit else 100,
            small=target.figure != Target.Figure.USE_BETWEEN_FAILURES,
            initial=format_decimal(target.value * _scale(target)) if target.pk else None,
            # Only what this planner has changed is saved, so nobody else's change is undone.
            show_hidden_initial=True,
        )

    @transaction.atomic
    def save(self, user: User) -> None:
        for name in self.changed_data:
            target, value = self.targets[name], self.cleaned_data[name]
            if value is not None:
                target.value = round(Decimal(str(value)) / _scale(target), 6)
                save_record(target, user)
            elif target.pk:
                remove_record(target, user)


def _scale(target: Target) -> Decimal:
    return Decimal(1 if target.unit else 100)
