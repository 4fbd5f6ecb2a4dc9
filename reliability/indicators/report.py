"""Build the report of indicators that the dashboard and REST show, from their shared filters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from functools import partial
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import TypedFloat
from fleet.health.left_out import NotCounted
from fleet.models import CauseCode, Component, Depot, Vehicle, VehicleType
from fleet.models.record import NOT_ANCIENT
from fleet.selectors.names import get_by_name
from reliability.indicators import coverage, flow, pareto
from reliability.indicators.measures import Indicators, Measurer
from reliability.indicators.scope import (
    Period,
    Subjects,
    chosen_vehicles,
    last_observed,
    of_component,
    spellings,
    stamped_types,
    subjects_of,
)
from resurs.cache import VersionedCache
from resurs.forms.rendering import DateInput
from resurs.memory import seldom_collected
from resurs.models import Company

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
    components: list[pareto.Share]
    causes: list[pareto.Share]
    outliers: list[pareto.Outlier]
    shortfalls: list[coverage.Shortfall] = field(default_factory=list)
    failures_before_log: int = 0  # in the period, but in none of the figures
    failures_in_doubt: int = 0  # among the period's failures, but in no rate
    not_counted: NotCounted = field(default_factory=NotCounted)


_REPORTS = VersionedCache[tuple[object, ...], Report](most=16)


def find_named_records(form: forms.Form) -> None:
    """Replace each of the `NAMES` that the form has by its record, or by None if it is empty."""
    given = form.cleaned_data
    for name in (each for each in NAMES if each in form.fields):
        records = NAMES[name].objects.all()
        try:
            given[name] = get_by_name(records, given[name]) if given.get(name) else None
        except ValidationError as error:
            form.add_error(name, error)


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
        find_named_records(self)
        return self.cleaned_data

    def answer(self) -> Report | None:
        """None where the question is wrong, and the form then holds the reasons."""
        if not self.is_valid():
            return None
        given, today = self.cleaned_data, Company.current().today()
        stamps = stamped_types(given["vehicle_type"], given["vehicle"])
        names = Depot.objects.values_list("pk", "name"), CauseCode.objects.values_list("pk", "code")
        stamp = list(stamps.values()), [list(each) for each in names], today
        asked = (*map(given.get, self.fields), str(given["component"]), get_language())
        try:
            return _REPORTS.one(asked, stamp, lambda: self._report(stamps, today))
        except ValidationError as error:
            self.add_error(None, error)
            return None

    @seldom_collected()
    def _report(self, stamps: Mapping[VehicleType, object], today: date) -> Report:
        given, problems = self.cleaned_data, {}
        vehicles = chosen_vehicles(stamps, given["depot"], given["vehicle"])
        log_ends = last_observed(vehicles)
        last = given["date_to"] or (log_ends if log_ends > date.min else today)
        period = Period(given["date_from"] or last - timedelta(DEFAULT_DAYS - 1), last)
        both = period.before(), period
        whole = coverage.without_unlogged(subjects_of(vehicles, *both), *both)
        subjects = of_component(whole, given["component"].name) if given["component"] else whole
        if not period.days:
            problems["date_from"] = _("This is after the period's end, %s.") % last
        if given["duty"] and len({each.unit for each in subjects}) > 1:
            problems["duty"] = str(_("These vehicles count in different units. Choose one type."))
        if problems:
            raise ValidationError(problems)

        measurers = [
            Measurer(when, sum(len(each.failures(when).rows) for each in whole), given["duty"])
            for when in (period, period.before())
        ]
        by, (current, previous) = given["by"] or "type", (e.whole(subjects) for e in measurers)
        now, before = (_broken_down(each, subjects, by) for each in measurers)
        groups = [Group(name, now[name], before[name]) for name in now]
        return Report(
            current=current,
            previous=previous,
            by=by,
            groups=[each for each in groups if each.current.vehicles or each.previous.vehicles],
            flow_by_date=flow.by_date(subjects, period),
            flow_by_age=flow.by_age(subjects, period),
            components=pareto.by_component(subjects, period),
            causes=pareto.by_cause(subjects, period),
            outliers=pareto.outliers(subjects, period),
            shortfalls=[
                *coverage.shortfalls(subjects, period, "current"),
                *coverage.shortfalls(subjects, period.before(), "previous"),
            ],
            failures_before_log=coverage.unobserved_failures(subjects, period),
            failures_in_doubt=coverage.doubted_failures(subjects, period),
            not_counted=coverage.not_counted(subjects, Period(period.before().first, period.last)),
        )


def _broken_down(
    measurer: Measurer, subjects: Sequence[Subjects], by: str
) -> dict[str, Indicators]:
    """By name of type, depot, vehicle or component."""
    if by == "component":
        names = [name for _key, name in sorted(spellings(subjects).items())]
        return {name: measurer.whole(of_component(subjects, name)) for name in names}
    if by == "type":
        return {each.log.type.name: measurer.whole([each]) for each in subjects}
    if by == "depot":
        depots, none = dict(Depot.objects.values_list("pk", "name")), str(_("No depot"))
        return measurer.groups(subjects, lambda each: depots.get(each.depot_id or 0, none))
    return measurer.groups(subjects, str)
