"""Start a trial, and end it. Pages and REST both call these."""

import math
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from fleet.health.selectors import counted_vehicles
from fleet.models import Component, Vehicle, VehicleType
from fleet.services.changes import mark_changed
from optimization.models import Advice
from planning.models import Decision, Task, Trial
from planning.services import decisions
from planning.trials.text import shared_visits
from reliability.numerics.age_exploration import ENOUGH_LIVES, is_past
from resurs import formats
from resurs.models import Company, User

USUAL_SHARE, LARGEST_SHARE = 0.25, 0.5  # of the fleet


def vehicles_for(component: Component) -> QuerySet[Vehicle]:
    in_fleet = Q(retired=None) | Q(retired__gt=Company.current().today())
    return counted_vehicles(component.type_id).filter(in_fleet)


def suggest_vehicles(component: Component) -> list[Vehicle]:
    """Choose vehicles from across the fleet, enough for one round of renewals to judge a trial."""
    fleet = list(vehicles_for(component))
    wanted = max(USUAL_SHARE * len(fleet), ENOUGH_LIVES / component.count)
    count = math.ceil(min(wanted, LARGEST_SHARE * len(fleet)))
    return [fleet[int((at + 0.5) * len(fleet) / count)] for at in range(count)]


def suggest_interval(advice: Advice) -> Decimal | None:
    """Return the interval to try, or None unless the advice is a step to a longer one."""
    step = advice.step and advice.rounded_interval
    return Decimal(f"{step:.2f}".removesuffix(".00")) if step else None


@transaction.atomic
def start_trial(
    component: Component,
    interval: Decimal,
    vehicles: Sequence[Vehicle],
    user: User | None,
    day: date | None = None,
) -> Trial:
    mark_changed([component.type_id])  # first, since it makes a second planner wait
    component = Component.objects.select_related("type", "task").get(pk=component.pk)
    task, advice = Task.of(component), Advice.objects.get(pk=component.pk)
    usual = advice.current_interval if task.every_days else float(task.every_use or 0)
    if component.trials.filter(ended=None).exists():
        raise ValidationError(_("This part has a trial running already. End that one first."))
    if not usual:
        raise ValidationError(_("Enter today's interval first, so that there is one to lengthen."))
    if task.legal:
        raise ValidationError(_("Its interval is a limit that must never be passed."))
    if not is_past(usual, float(interval)):
        text = _("A trial is of a longer interval than today's %s.") % formats.number(usual, 6)
        raise ValidationError({"interval": text})
    _check_limits(component, advice, float(interval))
    ids = sorted({each.pk for each in vehicles})
    if not ids or vehicles_for(component).filter(pk__in=ids).count() < len(ids):
        text = _("Choose one or more vehicles of the type %s that are not retired.")
        raise ValidationError({"vehicles": text % component.type})
    return Trial.objects.create(
        component=component,
        interval=interval,
        usual_interval=usual,
        vehicle_ids=ids,
        started=day or Company.current().today(),
        user=user,
    )


def _check_limits(component: Component, advice: Advice, interval: float) -> None:
    limit = min(map(float, filter(None, (component.longest_interval, advice.limit))), default=None)
    if limit and interval > limit:
        text = _("The longest interval allowed is %s.") % formats.number(limit, 6)
        raise ValidationError({"interval": text})


def end_stale_trials(vehicle_type: VehicleType) -> None:
    """End the trials whose part has been given another interval, or whose vehicles are gone."""
    running = Trial.objects.filter(component__type=vehicle_type, ended=None)
    today = Company.current().today()
    for trial in running.select_related("component__task"):
        if not Task.of(trial.component).is_tried_by(trial):
            Trial.end_running(Trial.Ending.REPLACED, today, pk=trial.pk)
        elif not vehicles_for(trial.component).filter(pk__in=trial.vehicle_ids).exists():
            Trial.end_running(Trial.Ending.LAPSED, today, pk=trial.pk)


@transaction.atomic
def end_trial(trial: Trial, ending: str, user: User | None) -> Trial:
    """Returns the trial of the further step if there is one, or else this one."""
    component = trial.component
    mark_changed([component.type_id])
    if not Trial.end_running(ending, Company.current().today(), pk=trial.pk):
        raise ValidationError(_("This trial has ended already."))
    trial.refresh_from_db()
    if ending == Trial.Ending.GO_BACK:
        return trial
    component = Component.objects.get(pk=component.pk)
    task, advice = Task.of(component), Advice.objects.get(pk=component.pk)
    if not task.is_tried_by(trial):
        raise ValidationError(_("The part's interval has been changed since the trial began."))
    if task.shares_vehicle:
        raise ValidationError(shared_visits())
    _check_limits(component, advice, trial.extend_to)
    terms = task.lengthened(trial.extend_to / trial.usual_interval)
    note = _("After the trial that began on %s.") % trial.started
    decisions.adopt(component.type, {component.pk: terms}, Decision.Source.TYPED, user, note)
    if ending == Trial.Ending.EXTEND:
        return trial
    further = suggest_interval(advice)
    if not (further and is_past(float(trial.interval), float(further))):
        raise ValidationError(_("The log does not call for a further step yet."))
    vehicles = list(vehicles_for(component).filter(pk__in=trial.vehicle_ids))
    return start_trial(component, further, vehicles or suggest_vehicles(component), user)
