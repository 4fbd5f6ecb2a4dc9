"""Judge a decision by comparing its components' indicators over equal periods before and after."""

import math
from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from fleet.odometer.usage import YEAR
from planning.models import Decision
from planning.numerics.comparison import cost_difference, count_p_value
from reliability.indicators.measures import MOST_ESTIMATED, Indicators, Measurer
from reliability.indicators.scope import (
    Period,
    Subjects,
    chosen_vehicles,
    last_observed,
    stamped_types,
    subjects_of,
)
from resurs import formats

LEVEL = 0.05
SHORTEST = 90  # days on each side
FEWEST_VISITS = 10  # on each side, for the range of a cost


@dataclass(frozen=True)
class Outcome:
    # Of failures: too_early, no_earlier_log, too_few_readings, better, worse or within_chance.
    verdict: str
    before: Indicators | None = None
    after: Indicators | None = None
    failure_change: float | None = None  # in failures per unit of use; −0.5 is half as many
    failure_p_value: float | None = None
    saving_per_year: float | None = None  # with withdrawals; below 0 if costs have risen
    saving_low: float | None = None  # its 90% range
    saving_high: float | None = None
    cost_p_value: float | None = None
    standard_costs: int = 0  # events with no cost, for which the component's own stands in
    ended_by: int | None = None  # a later decision on the same components


def outcome(decision: Decision) -> Outcome:
    later = decision.type.decisions.filter(date__gte=decision.date, pk__gt=decision.pk).reverse()
    ending = next((e for e in later if set(e.component_ids) & set(decision.component_ids)), None)
    vehicles = chosen_vehicles(stamped_types(decision.type))
    log_ends = last_observed(vehicles)
    after = Period(decision.date, min(log_ends, ending.date - timedelta(1) if ending else date.max))
    ended_by = ending.pk if ending else None
    if after.days < SHORTEST:
        return Outcome("too_early", ended_by=ended_by)
    # At least a year, so that a short time since is still set against a steady figure.
    before = Period(after.first - timedelta(max(after.days, YEAR.days)), after.first - timedelta(1))
    subjects = subjects_of(vehicles, before, after)[0].only(decision.component_ids)
    before = before.overlap(Period(subjects.log.log_starts or date.max, before.last))
    uses = [float(subjects.exposure(period).use.sum()) for period in (before, after)]
    if before.days < SHORTEST or not all(uses):
        return Outcome("no_earlier_log" if uses[1] else "too_early", ended_by=ended_by)

    old, new = (Measurer(period).whole([subjects]) for period in (before, after))
    if max(each.by_unit[0].estimated_share for each in (old, new)) > MOST_ESTIMATED:
        return Outcome("too_few_readings", ended_by=ended_by)
    counts = old.by_unit[0].failures, new.by_unit[0].failures
    chance = count_p_value(counts[0], uses[0], counts[1], uses[1])
    fell = counts[1] / uses[1] < counts[0] / uses[0]
    found = Outcome(
        verdict="within_chance" if chance >= LEVEL else "better" if fell else "worse",
        before=old,
        after=new,
        failure_change=counts[1] / uses[1] / (counts[0] / uses[0]) - 1 if counts[0] else None,
        failure_p_value=chance,
        standard_costs=old.events_without_cost + new.events_without_cost,
        ended_by=ended_by,
    )
    earlier, since = (_visits(subjects, period) for period in (before, after))
    if earlier is None or since is None or min(len(earlier), len(since)) < FEWEST_VISITS:
        return found
    change, yearly = (
        cost_difference(earlier, uses[0], since, uses[1]),
        uses[1] * YEAR.days / after.days,
    )
    low, high = yearly * change.low, yearly * change.high
    saving = yearly * change.value
    return replace(
        found, saving_per_year=saving, saving_low=low, saving_high=high, cost_p_value=change.p_value
    )


def in_words(found: Outcome, currency: str) -> list[str]:
    """Put a decision's outcome into a headline and the sentences that follow it."""
    if found.verdict == "too_early":
        ended = _("It was replaced too soon to tell.")
        return [
            ended
            if found.ended_by
            else _("It is too early to tell: that takes %d days of log.") % SHORTEST
        ]
    if found.verdict == "no_earlier_log":
        return [_("The log has too little from before this decision to compare with.")]
    if found.verdict == "too_few_readings":
        return [_("Too much of the use is estimated to tell. Enter the vehicles' odometers.")]
    share = formats.percent(abs(found.failure_change or 0))
    lines = [
        {
            "better": _("Failures are down %s, by more than chance.") % share,
            "worse": _("Failures are up %s, by more than chance.") % share
            if found.failure_change
            else _("Failures are up, by more than chance."),
            "within_chance": _("Failures have changed by no more than chance explains."),
        }[found.verdict],
        _costs_in_words(found, currency),
    ]
    if count := found.standard_costs:
        text = ngettext("%s event gives no cost.", "%s events give no cost.", count)
        lines.append(text % formats.number(count))
    return lines


def _costs_in_words(found: Outcome, currency: str) -> str:
    if found.saving_per_year is None or found.cost_p_value is None:
        return _("There are too few events with a cost to compare the money.")
    values = {
        "money": formats.with_unit(formats.number(abs(found.saving_per_year), 2), currency),
        "low": formats.number(found.saving_low, 2),
        "high": formats.number(found.saving_high, 2),
    }
    if found.saving_per_year >= 0:
        text = _(
            "Costs are down by about %(money)s a year (90%% range: %(low)s to %(high)s saved)."
        )
    else:
        text = _("Costs are up by about %(money)s a year (90%% range: %(low)s to %(high)s saved).")
    real = found.cost_p_value < LEVEL
    return f"{text % values} {_('That is more than chance.') if real else _('That may be chance.')}"


def _visits(subjects: Subjects, period: Period) -> list[float] | None:
    """The cost of each day's work on each vehicle, with its withdrawal. None if one is unknown."""
    visits: dict[Any, list[tuple[bool, float]]] = defaultdict(list)
    rows, vehicles, _hours, metered = subjects.events(period)
    wanted = metered & (rows["failure"] | rows["planned"])
    work = rows[["day", "component", "failure", "has_position", "cost", "repaired"]][
        wanted
    ].tolist()
    for vehicle, (day, pk, failed, placed, cost, repaired) in zip(
        vehicles[wanted], work, strict=True
    ):
        if math.isnan(cost):
            part = subjects.components[pk]
            standard = part.cost_failure if failed else part.cost_planned
            # A figure for a replacement does not price a repair, nor the other way round.
            is_as_set = math.isnan(repaired) or repaired == (failed and part.repaired)
            if standard is None or not is_as_set:
                return None
            cost = (1 if failed or placed else part.count) * float(standard)
        visits[vehicle, day].append((failed, cost))
    kind = subjects.log.type
    withdrawal = {True: kind.withdrawal_cost_failure, False: kind.withdrawal_cost_planned}
    return [
        float(withdrawal[any(failed for failed, _cost in work)])
        + sum(cost for _failed, cost in work)
        for work in visits.values()
    ]
