"""Build the page's table of indicators, with each one beside its value in the period before."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from scipy import special

from fleet.models import Unit
from reliability.indicators.measures import MOST_ESTIMATED, NOTABLY_ESTIMATED, Indicators, Rates
from reliability.indicators.report import Report
from resurs import formats

LEVEL = 0.05


class Row(NamedTuple):
    label: str
    note: str
    now: str
    before: str


Line = tuple[str, str, str, Callable[[Any], str]]  # field, label, note, format


def sections(
    now: Indicators, before: Indicators, currency: str, in_doubt: bool = False
) -> Iterator[tuple[str, list[Row]]]:
    def amount(unit: str) -> Callable[[Any], str]:
        return lambda value: formats.with_unit(formats.number(value, 3), unit)

    def rows(current: Any, previous: Any, lines: list[Line]) -> list[Row]:
        return [
            Row(label, note, shown(getattr(current, field)), shown(getattr(previous, field, None)))
            for field, label, note, shown in lines
        ]

    overall: list[Line] = [
        ("availability", _("Availability"), _("time fit for service"), _fine),
        ("failure_availability", _("Availability, counting only failures"), "", _fine),
        ("failures", _("Failures"), _("all that are logged") if in_doubt else "", formats.number),
        ("relative_failures", _("Share of all these vehicles' failures"), "", formats.percent),
        ("relative_safety_unreliability", _("Safety-related share"), "", formats.percent),
        ("mttr_hours", _("Mean time to repair"), "MTTR", amount(_("h"))),
        ("cost", _("Logged cost"), "", amount(currency)),
    ]
    if now.relative_failures in (1, None):  # it says something only of a component
        overall = [line for line in overall if line[0] != "relative_failures"]
    yield _("All together"), rows(now, before if before.vehicles else None, overall)
    for rates in now.by_unit:
        unit = str(Unit(rates.unit).label)
        per, frequency = _frequency_scale(rates.unit)
        duty = _("chance of finishing a duty of %s") % amount(unit)(rates.duty)
        fit = _("chance of being fit for that duty, and finishing it")
        lines: list[Line] = [
            ("use", _("Use"), "", amount(unit)),
            ("estimated_share", _("Share of that use which is estimated"), "", formats.percent),
            ("use_between_failures", _("Use between failures"), "MDBF, MTBF", amount(unit)),
            ("failure_frequency", _("Failure frequency"), per, frequency),
            ("safety_unreliability", _("Safety-related failures"), per, frequency),
            ("operational_reliability", _("Operational reliability"), duty, _fine),
            ("operational_availability", _("Operational availability"), fit, _fine),
            ("cost_per_use", _("Cost per %s") % formats.one(unit), "", amount(currency)),
        ]
        earlier = _in_unit(before, rates.unit)
        if max(each.estimated_share for each in (rates, earlier) if each) < NOTABLY_ESTIMATED:
            lines = [line for line in lines if line[0] != "estimated_share"]
        yield _("Vehicles counted in %s") % unit, rows(rates, earlier, lines)


def changes(now: Indicators, before: Indicators) -> Iterator[str]:
    """Whether failures came more often than before, by more than chance: a binomial test."""
    for rates in now.by_unit:
        earlier = _in_unit(before, rates.unit)
        if not (earlier and earlier.use and rates.use and earlier.failures + rates.failures):
            continue
        total, share = rates.failures + earlier.failures, rates.use / (rates.use + earlier.use)
        fewer = special.bdtr(rates.failures, total, share)
        more = special.bdtrc(rates.failures - 1, total, share)
        expected = earlier.failures * rates.use / earlier.use
        change = rates.failures / expected - 1 if expected else 0.0
        values = {
            "unit": formats.one(Unit(rates.unit).label),
            "share": formats.percent(abs(change)),
            "count": formats.number(rates.failures),
        }
        if max(rates.estimated_share, earlier.estimated_share) > MOST_ESTIMATED:
            text = _(
                "Failures per %(unit)s are not compared with the period before, "
                "because too much of the use is estimated."
            )
            yield text % values
        elif min(fewer, more) >= LEVEL / 2:
            yield _("Failures per %(unit)s are within chance of the period before.") % values
        elif not expected:
            text = _("Failures per %(unit)s are up by more than chance: from none to %(count)s.")
            yield text % values
        elif change > 0:
            yield _("Failures per %(unit)s are up %(share)s, by more than chance.") % values
        else:
            yield _("Failures per %(unit)s are down %(share)s, by more than chance.") % values


def cautions(report: Report) -> Iterator[str]:
    """What the log does not cover, and then what its events leave out."""
    alike: dict[tuple[Any, ...], list[str]] = {}
    for each in report.shortfalls:
        key = each.period == "current", each.logged_from, each.logged_to
        alike.setdefault(key, []).append(each.vehicle_type)
    for (is_current, first, last), types in alike.items():
        if first and is_current:
            text = _("This period is logged only from %(first)s to %(last)s for %(types)s.")
        elif first:
            text = _("The period before is logged only from %(first)s to %(last)s for %(types)s.")
        elif is_current:
            text = _("Nothing is logged in this period for %(types)s, so it gives no figures.")
        else:
            text = _(
                "Nothing is logged in the period before for %(types)s, so it gives no figures."
            )
        yield text % {"first": first, "last": last, "types": ", ".join(types)}
    if count := report.failures_before_log:
        yield ngettext(
            "%s failure is dated before its vehicle's log starts, and is not counted.",
            "%s failures are dated before their vehicles' logs start, and are not counted.",
            count,
        ) % formats.number(count)
    if count := report.failures_in_doubt:
        yield ngettext(
            "%s of the logged failures has a doubtful vehicle number or date, and is in no rate.",
            "%s of the logged failures have a doubtful vehicle number or date, and are in no rate.",
            count,
        ) % formats.number(count)
    now = report.current
    yield from gaps(replace(now, failures_without_use=now.failures_without_use - count))


def gaps(now: Indicators) -> Iterator[str]:
    """What the log leaves out of the period."""
    if count := now.failures_without_downtime:
        text = ngettext("%s failure gives no downtime.", "%s failures give no downtime.", count)
        known = now.availability is not None
        then = _("Usual repair times stand in.") if known else _("Availability is unknown.")
        yield f"{text % formats.number(count)} {then}"
    if count := now.failures_without_use:
        yield ngettext(
            "%s failure is on a vehicle with no odometer for that time. "
            "It is left out of the figures per unit of use.",
            "%s failures are on vehicles with no odometer for that time. "
            "They are left out of the figures per unit of use.",
            count,
        ) % formats.number(count)
    for rates in now.by_unit:
        if rates.estimated_share >= NOTABLY_ESTIMATED:
            yield _(
                "Of the use in %(unit)s, %(share)s lies beyond the odometer readings, and is "
                "estimated from each vehicle's recent pace. Enter readings to make it exact."
            ) % {"unit": Unit(rates.unit).label, "share": formats.percent(rates.estimated_share)}
    if count := now.vehicles_before_log:
        yield ngettext(
            "%s vehicle counts as faultless for over a year before its type's first event. "
            "If that time was not logged, set the start of its log.",
            "%s vehicles count as faultless for over a year before their type's first event. "
            "If that time was not logged, set the start of their logs.",
            count,
        ) % formats.number(count)
    if count := now.renewals_without_downtime:
        yield ngettext(
            "%s planned renewal gives no downtime, so availability is lower than shown.",
            "%s planned renewals give no downtime, so availability is lower than shown.",
            count,
        ) % formats.number(count)
    if count := now.failures_without_effect:
        yield ngettext(
            "%s failure has no effect code, so it may have been safety-related.",
            "%s failures have no effect code, so any of them may have been safety-related.",
            count,
        ) % formats.number(count)
    if count := now.events_without_cost:
        yield ngettext(
            "%s failure or renewal gives no cost.", "%s failures or renewals give no cost.", count
        ) % formats.number(count)


def _in_unit(indicators: Indicators, unit: str) -> Rates | None:
    return next((each for each in indicators.by_unit if each.unit == unit), None)


def _fine(share: float | None) -> str:
    return formats.percent(share, 2)


def _frequency_scale(unit: str) -> tuple[str, Callable[[Any], str]]:
    """The amount of use that a depot counts failures over: its words, and a rate's format."""
    scales: dict[str, tuple[float, str]] = {
        Unit.DAYS: (365, _("per vehicle and year")),
        Unit.H: (1000, _("per 1,000 operating hours")),
    }
    use, words = scales.get(unit, (1e6, _("per million %s") % Unit(unit).label))
    return words, lambda rate: formats.number(None if rate is None else use * rate, 3)
