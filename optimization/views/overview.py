"""The overview page: the intervals that are worth changing, and what any log can tell."""

from collections import Counter
from typing import Any

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import render

from fleet.models import Component, Event, Vehicle, VehicleType
from fleet.services.changes import freshness, stale_types
from optimization.advice import changes as advice_changes
from optimization.charts import savings_chart
from optimization.exports.advice import advice_table
from optimization.models import Advice, Grade, StrategyRanking, Verdict, all_advice
from optimization.text import advice as advice_text
from optimization.text.missing import NextFact, components_first, next_fact
from optimization.text.strategies import words_for
from reliability.charts.trend import trend_chart
from reliability.indicators.packed_logs import NotPackedYet
from reliability.indicators.summary import Summary, summary
from reliability.models import Finding
from reliability.text import summary as summary_text
from resurs.exports.results import result_file
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company

DOUBTFUL = (Grade.WEAK, Grade.ASSUMED)


def overview(request: HttpRequest) -> HttpResponseBase:
    if asked_format(request):
        stale = stale_types()  # asked first, so that an old result is never called fresh
        return result_file(request, "advice", advice_table(sorted(all_advice(), key=rank), stale))
    fresh = freshness()
    ranked = sorted(all_advice(), key=rank)
    changes = [advice for advice in ranked if advice_changes.calls_for_change(advice)]
    priced = [advice for advice in changes if (advice.saving_per_year or 0) > 0]
    settled = [advice for advice in ranked if advice_changes.is_settled(advice)]
    waiting = [advice for advice in ranked if cannot_tell(advice)]
    done = {
        "types": VehicleType.objects.exists(),
        "vehicles": Vehicle.objects.exists(),
        "components": Component.objects.exists(),
        "events": Event.objects.exists(),
    }
    to_review = Finding.objects.values("event").distinct().count()
    try:
        found, is_unread = summary(), False
    except NotPackedYet:
        found, is_unread = None, True
    advice_leads = bool(changes) or len(settled) > len(waiting) or not found
    context = {
        "freshness": fresh,
        "done": done,
        "is_new": not (all(done.values()) or found or is_unread or to_review),
        "is_unread": is_unread,
        "advice_leads": advice_leads,
        "changes": [advice_row(advice) for advice in changes],
        "settled": [advice_row(advice) for advice in settled],
        "is_unanalysed": is_unanalysed(ranked),
        "weakly_settled": any(advice.grade in DOUBTFUL for advice in settled),
        "waiting": [advice_row(advice) for advice in waiting],
        **totals(changes),
        "next_fact": None if changes else _next_fact(waiting, found),
        "has_unnamed": bool(found and any(not e.name and e.failures for e in found.components)),
        "rankings": [_ranking(each) for each in StrategyRanking.objects.select_related("type")],
        "to_review": to_review,
        "chart": savings_chart(priced, Company.current().currency) if len(priced) > 1 else None,
    }
    if found:
        context |= {"summary": found, "findings": summary_text.findings(found)}
    if found and not advice_leads:
        context |= {
            "headline": summary_text.headline(found),
            "notes": list(summary_text.comparison_notes(found.rankings)),
            "trend_chart": trend_chart(found.trend),
        }
    return render(request, "optimization/overview.html", context)


def is_unanalysed(advice: list[Advice]) -> bool:
    return bool(advice) and all(e.verdict in (Verdict.PENDING, Verdict.FAILED) for e in advice)


def cannot_tell(advice: Advice) -> bool:
    return not (advice_changes.calls_for_change(advice) or advice_changes.is_settled(advice))


def _next_fact(waiting: list[Advice], found: Summary | None) -> NextFact | None:
    """Of the facts that are missing, choose the one that holds up the most failures."""
    facts = [(next_fact(advice), advice.analysis.logged_failures) for advice in waiting]
    if found:
        facts += [(components_first(), each.failures) for each in found.components if not each.name]
    held: Counter[str] = Counter()
    for fact, failures in facts:
        held.update({fact.sentence: failures} if fact else {})
    weighed = [((held[fact.sentence], failures), fact) for fact, failures in facts if fact]
    return max(weighed, key=lambda each: each[0])[1] if weighed else None


def totals(changes: list[Advice]) -> dict[str, Any]:
    """What the changes save in a year, and how much of that is in doubt."""
    savings = [(each.saving_per_year or 0, each.grade) for each in changes]
    return {
        "saving": sum(saving for saving, _grade in savings),
        "doubtful": sum(saving for saving, grade in savings if saving > 0 and grade in DOUBTFUL),
    }


def rank(advice: Advice) -> tuple[float, float, int]:
    return -(advice.saving_per_year or 0), -(advice.saving_share or 0), -advice.analysis.failures


def advice_row(advice: Advice) -> dict[str, Any]:
    return {
        "advice": advice,
        "component": advice.analysis.component,
        "brief": advice_text.brief(advice),
        "changes": advice_changes.calls_for_change(advice),
        "unit": advice_text.unit_of(advice),
        "cautions": len(advice_text.cautions(advice)),
    }


def _ranking(ranking: StrategyRanking) -> dict[str, Any]:
    name = words_for(ranking.best["id"])[0] if ranking.comparison else ""
    return {"type": ranking.type, "strategy": name}
