"""Add planning to the simulated demo: decisions, a trial, targets, work orders and a schedule."""

from datetime import date, timedelta
from decimal import Decimal

from django.db import transaction

from fleet.demo import truth
from fleet.models import Component, Depot, Event, Kind, VehicleType
from fleet.selectors.observation import read_type
from fleet.services.changes import ANALYSIS
from fleet.services.records import save_record
from optimization.pipeline import analyse
from planning.due.selectors import all_items
from planning.models import Decision, Target, Workshop
from planning.services import decisions, orders
from planning.trials.services import start_trial
from resurs import jobs

Source = Decision.Source
TARGETS = [
    (Target.Figure.USE_BETWEEN_FAILURES, "km", "22000"),
    (Target.Figure.AVAILABILITY, "", "0.99"),
    (Target.Figure.COST_PER_USE, "km", "0.2"),
    (Target.Figure.REPEATS, "", "0.1"),
    (Target.Figure.ON_TIME, "", "0.9"),
]


@transaction.atomic
def decide_in_the_past(last_day: date) -> None:
    """Where the simulation changes an interval, with the evidence that the log held by then."""
    day = last_day - timedelta(truth.DAYS - truth.CHANGE_DAY)
    for series in truth.FLEET:
        for part in (each for each in series.parts if each.later_interval):
            component = Component.objects.get(type__name=series.name, name=part.name)
            kind, note = component.type, "A round figure near the advice."
            results = analyse(read_type(kind, until=day), list(kind.components.all()))
            advice = {each.analysis.component.pk: each for each in results.advice}
            terms = {component.pk: {"every_use": Decimal(part.later_interval or 0)}}
            decisions.adopt(kind, terms, Source.TYPED, None, note, day, advice)


def start_trials(last_day: date) -> None:
    """Where the simulation has kept parts for longer on some vehicles."""
    day = last_day - timedelta(truth.DAYS - truth.TRIAL_DAY)
    for series in truth.FLEET:
        numbers = [str(series.first_number + index) for index in truth.ON_TRIAL]
        for part in (each for each in series.parts if each.trial_interval):
            component = Component.objects.get(type__name=series.name, name=part.name)
            vehicles = list(component.type.vehicles.filter(number__in=numbers))
            start_trial(component, Decimal(part.trial_interval or 0), vehicles, None, day)


def plan_ahead(today: date) -> None:
    jobs.finish_all(ANALYSIS)
    with transaction.atomic():
        for figure, unit, value in TARGETS:
            save_record(Target(figure=figure, unit=unit, value=Decimal(value)), None)
        for depot in Depot.objects.all():
            save_record(Workshop(depot=depot, bays=2, labour_hours=Decimal(32)), None)
        tram, _bus, shunter = (VehicleType.objects.get(name=series.name) for series in truth.FLEET)
        terms = decisions.terms_from(shunter, Source.STRATEGY)
        decisions.adopt(shunter, terms, Source.STRATEGY, None)
        soon = all_items().filter(type=tram, due_date__gt=today + timedelta(2))[:2]
        for item in soon:
            order = orders.for_due(item.vehicle, [(item.component_id, item.position)], None)
        monday = today + timedelta(7 - today.weekday())
        orders.schedule(order, monday, None)
        if failure := Event.objects.in_full().filter(code__kind=Kind.FAILURE).first():
            orders.for_failure(failure, None)
