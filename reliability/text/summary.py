"""The sentences that say what the log shows: its trend, its worst vehicles and its repeats."""

from collections.abc import Iterator, Sequence

from django.utils.text import get_text_list
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from reliability.indicators.ranking import Ranking, Standing, dearest_first, worst_first
from reliability.indicators.repeats import Repeats
from reliability.indicators.summary import MOST_SHOWN, NOTABLY, Summary, dearest_of, worst_of
from reliability.indicators.trend import YEAR, Change
from resurs import formats

SAME_FLEET = 0.03  # a smaller change in the vehicles' days in the log goes unmentioned


def headline(summary: Summary) -> str:
    vehicles = len(summary.standings)
    text = ngettext(
        "%(failures)s failure is logged, in a fleet of %(vehicles)s.",
        "%(failures)s failures are logged, in a fleet of %(vehicles)s.",
        summary.failures,
    )
    return text % {
        "failures": formats.number(summary.failures),
        "vehicles": ngettext("%s vehicle", "%s vehicles", vehicles) % formats.number(vehicles),
    }


def left_out_sentences(count: int) -> Iterator[str]:
    if count:
        yield ngettext(
            "These findings leave out %s failure with a doubtful vehicle number or date.",
            "These findings leave out %s failures with a doubtful vehicle number or date.",
            count,
        ) % formats.number(count)


def findings(summary: Summary) -> dict[str, list[str]]:
    return {
        "trend": list(trend_sentences(summary.trend.change)),
        "worst": list(worst_sentences(summary.rankings)),
        "dearest": list(dearest_sentences(summary.rankings)),
        "repeats": list(repeats_sentences(summary.telling_repeats)),
        "left_out": list(left_out_sentences(summary.left_out)),
    }


def trend_sentences(change: Change | None) -> Iterator[str]:
    if not change:
        yield _("The log is too short, or has too few recent failures, to show a trend.")
        return
    text = ngettext(
        "The fleet had %(now)s failure in the log's last %(days)s days, "
        "and %(before)s in the %(days)s days before.",
        "The fleet had %(now)s failures in the log's last %(days)s days, "
        "and %(before)s in the %(days)s days before.",
        change.failures,
    )
    now, before = formats.number(change.failures), formats.number(change.before)
    yield text % {"days": change.period.days, "now": now, "before": before}
    if abs(change.fleet_ratio - 1) >= SAME_FLEET:
        less = _("The log covers about %s less of the vehicles' time in the later period.")
        more = _("The log covers about %s more of the vehicles' time in the later period.")
        yield (more if change.fleet_ratio > 1 else less) % _change(change.fleet_ratio)
    if not change.exceeds_chance:
        yield _("For each vehicle in service, any change is within chance.")
        return
    if change.ratio is None:
        yield _("That is a rise, by more than chance.")
    elif change.ratio > 1:
        yield _("For each vehicle in service, failures are up %s.") % _change(change.ratio)
    else:
        yield _("For each vehicle in service, failures are down %s.") % _change(change.ratio)
    if not change.exceeds_swings:
        yield _("But failures swing so much from time to time that this may be no trend.")
    elif change.period.days < YEAR:
        yield _("With under two years of log, that may be the season.")


def worst_sentences(rankings: Sequence[Ranking]) -> Iterator[str]:
    standings = sorted((e for each in rankings for e in each.standings), key=worst_first)
    named = [each for each in standings if each.fails_more]
    if not any(each.expected is not None for each in standings):
        yield _("No vehicle has another of its type to be compared with.")
    elif present := [each for each in named if each.in_fleet]:
        yield ngettext(
            "Vehicle %s fails more than chance explains.",
            "Vehicles %s fail more than chance explains.",
            len(present),
        ) % _numbers(present)
    elif worst := worst_of(rankings):
        yield _("Some vehicles fail more than others, by more than chance.")
        text = _("The worst in service seems to be %(name)s, at %(ratio)s times the others' rate.")
        yield text % {"name": worst[0].vehicle, "ratio": formats.number(worst[0].ratio, 2)}
    else:
        yield _("No vehicle in the fleet is shown to fail more than chance explains.")
    if gone := [each for each in named if not each.in_fleet]:
        yield ngettext(
            "Vehicle %s stood out, but seems to have left the fleet.",
            "Vehicles %s stood out, but seem to have left the fleet.",
            len(gone),
        ) % _numbers(gone)


def dearest_sentences(rankings: Sequence[Ranking]) -> Iterator[str]:
    """There are none where no costs can be compared."""
    standings = sorted((e for each in rankings for e in each.standings), key=dearest_first)
    if named := [each for each in standings if each.costs_more and each.in_fleet]:
        yield ngettext(
            "Vehicle %s costs more than chance explains.",
            "Vehicles %s cost more than chance explains.",
            len(named),
        ) % _numbers(named)
    elif dearest := dearest_of(rankings):
        yield _(
            "For its use, %(vehicle)s seems the dearest, at about %(ratio)s times the others' cost."
        ) % {"vehicle": dearest[0].vehicle, "ratio": formats.number(dearest[0].cost_ratio, 2)}
    elif any(each.expected_cost for each in standings):
        yield _("No vehicle in the fleet is shown to cost more than chance explains.")


def comparison_notes(rankings: Sequence[Ranking]) -> Iterator[str]:
    """Say what the comparison allows for, and what may mislead it."""
    compared = [e for e in rankings if any(each.expected for each in e.standings)]
    if not compared:
        return
    if by_time := [each for each in compared if not each.by_odometer]:
        text = _("%s: vehicles are compared by their time in service, so a busier one looks worse.")
        yield text % _types(by_time)
    if ageing := [each for each in compared if each.allows_for_age]:
        yield _("%s: failures change with a vehicle's age, which is allowed for.") % _types(ageing)
    if unlike := [each for each in compared if each.rates_differ]:
        yield _(
            "%s: the vehicles differ widely. If they are of unlike models or do unlike work, "
            "give each kind a type of its own."
        ) % _types(unlike)
    if count := sum(each.silent for each in compared):
        yield ngettext(
            "%s vehicle has long been silent, and is taken to have left the fleet.",
            "%s vehicles have long been silent, and are taken to have left the fleet.",
            count,
        ) % formats.number(count)
    if count := sum(each.seldom_seen for each in compared):
        yield ngettext(
            "%s vehicle fails so seldom that the others are not measured against it.",
            "%s vehicles fail so seldom that the others are not measured against them.",
            count,
        ) % formats.number(count)


def standing_sentences(standing: Standing, ranking: Ranking) -> Iterator[str]:
    if standing.expected is None:
        yield _("There is nothing to compare it with.")
    elif standing.fails_more:
        yield _("It fails more than chance explains.")
    elif ranking.rates_differ and (standing.ratio or 0) >= NOTABLY:
        text = _("It seems to fail about %s times as often as the others, which differ widely too.")
        yield text % formats.number(standing.ratio, 2)
    else:
        yield _("The log does not single it out as failing more than the others.")
    if standing.costs_more:
        yield _("It costs more than chance explains.")


def repeats_sentences(repeats: Repeats) -> Iterator[str]:
    if not repeats.count:
        yield _("No failure came back within %d days.") % repeats.within
        return
    if repeats.unnamed < repeats.count:
        text = ngettext(
            "%(count)s failure came back within %(days)d days.",
            "%(count)s failures came back within %(days)d days.",
            repeats.count,
        )
    else:
        text = ngettext(
            "%(count)s failure followed another on its vehicle within %(days)d days.",
            "%(count)s failures followed another on their vehicle within %(days)d days.",
            repeats.count,
        )
    yield text % {"count": formats.number(repeats.count), "days": repeats.within}
    if repeats.exceeds_chance:
        text = _("That is clearly more than the %s or so that chance alone would give.")
    else:
        text = _("Chance alone would give about %s, so this is no sign of poor repairs.")
    yield text % formats.number(repeats.rounded_chance)
    if 0 < repeats.unnamed < repeats.count:
        yield ngettext(
            "%s of the repeats names no component, and may be another fault.",
            "%s of the repeats name no component, and may be other faults.",
            repeats.unnamed,
        ) % formats.number(repeats.unnamed)


def _change(ratio: float) -> str:
    return formats.percent(abs(ratio - 1))


def _numbers(standings: Sequence[Standing]) -> str:
    numbers = [each.vehicle for each in standings[:MOST_SHOWN]]
    if more := len(standings) - len(numbers):
        numbers.append(_("%s more") % formats.number(more))
    return get_text_list([*numbers], _("and"))


def _types(rankings: Sequence[Ranking]) -> str:
    return ", ".join(each.type.name for each in rankings)
