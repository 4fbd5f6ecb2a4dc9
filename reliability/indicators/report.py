"""Everything that the dashboard and REST show, from the question that both of them take."""

from dataclasses import dataclass
from datetime import date, timedelta
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.utils.translation import gettext_lazy as _

from fleet.models import Component, Depot, Vehicle, VehicleType
from fleet.models.record import NOT_ANCIENT
from fleet.names import named
from fleet.pages.numbers import TypedFloat
from reliability.indicators import culprits, flow
from reliability.indicators.measures import Indicators, measure
from reliability.indicators.subjects import Period, broken_down, of_component, read_subjects
from resurs.models import Company
from resurs.pages.forms import DateInput

BREAKDOWNS = {
    "type": _("Vehicle type"),
    "depot": _("Depot"),
    "component": _("Component"),
    "vehicle": _("Vehicle"),
}
NAMES: dict[str, Any] = {
    "vehicle_type": VehicleType,
    "depot": Depot,
    "vehicle": Vehicle,
    "component": Component,
}
DEFAULT_DAYS = 365

_day = partial(
    forms.DateField,
    required=False,
    widget=DateInput(),
    validators=[NOT_ANCIENT, MaxValueValidator(date(2200, 1, 1))],
)


@dataclass(frozen=True)
class Group:
    name: str
    current: Indicators
    previous: Indicators


@dataclass(frozen=True)
class Report:
    current: Indicators
    previous: Indicators
    by: str
    groups: list[Group]
    flow_by_date: list[flow.DateBand]
    flow_by_age: list[flow.AgeBand]
    components: list[culprits.Share]
    causes: list[culprits.Share]
    outliers: list[culprits.Outlier]


class Question(forms.Form):
    date_from = _day(label=_("From"))
    date_to = _day(label=_("To"))
    vehicle_type = forms.CharField(label=_("Vehicle type"), required=False)
    depot = forms.CharField(label=_("Depot"), required=False)
    vehicle = forms.CharField(label=_("Vehicle"), required=False)
    component = forms.CharField(label=_("Component"), required=False)
    duty = TypedFloat(label=_("Length of a duty"), required=False, min_value=0.001)
    by = forms.ChoiceField(label=_("Break down by"), choices=BREAKDOWNS, required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        for field, model in NAMES.items():
            try:
                given[field] = (
                    named(model.objects.all(), given[field]) if given.get(field) else None
                )
            except ValidationError as error:
                self.add_error(field, error)
        return given

    def answer(self) -> Report | None:
        """None where the question is wrong, and the form then holds the reasons."""
        if not self.is_valid():
            return None
        given = self.cleaned_data
        whole = read_subjects(given["vehicle_type"], given["depot"], given["vehicle"])
        subjects = of_component(whole, given["component"].name) if given["component"] else whole
        log_ends = max((each.observation.last_day for each in whole), default=date.min)
        last = given["date_to"] or (log_ends if log_ends > date.min else Company.current().today())
        period = Period(given["date_from"] or last - timedelta(DEFAULT_DAYS - 1), last)
        if not period.days:
            self.add_error("date_from", _("This is after the period's end, %s.") % last)
        if given["duty"] and len({each.vehicle.unit for each in subjects}) > 1:
            self.add_error("duty", _("These vehicles count in different units. Choose one type."))
        if self.errors:
            return None

        totals = {p: sum(len(e.failures(p)) for e in whole) for p in (period, period.before())}

        def both(some: Any) -> list[Indicators]:
            return [measure(some, when, total, given["duty"]) for when, total in totals.items()]

        by, (current, previous) = given["by"] or "type", both(subjects)
        groups = [Group(name, *both(some)) for name, some in broken_down(subjects, by).items()]
        return Report(
            current=current,
            previous=previous,
            by=by,
            groups=[each for each in groups if each.current.vehicles or each.previous.vehicles],
            flow_by_date=flow.by_date(subjects, period),
            flow_by_age=flow.by_age(subjects, period),
            components=culprits.by_component(subjects, period),
            causes=culprits.by_cause(subjects, period),
            outliers=culprits.outliers(subjects, period),
        )
