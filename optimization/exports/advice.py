"""Advice as rows. None goes without its grade, its cautions and whether it is stale."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from optimization import sentences
from optimization.api.calculators import FittedSerializer
from optimization.api.results import PastResultSerializer, ResultSerializer
from optimization.models import Advice, PastResult, Verdict
from reliability.cautions import wording
from reliability.exports.checks import check_tables
from reliability.exports.shared import DISTRIBUTION, POWER_LAW, knowing
from reliability.life_words import effect_in_words
from reliability.models import Analysis
from reliability.scope import in_words
from resurs.result_files import (
    MONEY,
    PART_RATE,
    SHARE,
    USE,
    YEARLY,
    Result,
    Row,
    all_in,
    ends,
    plain,
)

OWN_RATE = _("{currency}/{unit}, for one part, or for a set that is overhauled as one")
RECOMMENDATION = {
    **plain("status", "verdict", "recommendation.policy", "recommendation.strategy"),
    "recommendation.interval": USE,
    **plain("recommendation.step"),
    **ends("certainty.interval", USE),
    "current_interval": USE,
    "saving_share": SHARE,
    **ends("certainty.saving_share", SHARE),
    "certainty.regret": SHARE,
    **all_in(MONEY, "cost_failure", "cost_planned"),
    **plain("failures", "censored"),
}
FOR_THE_FLEET = {"saving_per_year": YEARLY, **ends("certainty.saving_per_year", YEARLY)}
ANSWER = {
    **plain("summary", "grade", "cautions", "sureness"),
    "rounded_interval": USE,
    **RECOMMENDATION,
    **ends("near_best", USE),
    **all_in(PART_RATE, "cost_rate", "current_cost_rate"),
}
ADVICE = {
    **plain("vehicle_type", "component", "stale", "calls_for_change"),
    **ANSWER,
    **all_in(OWN_RATE, "cost_rate", "current_cost_rate"),
    **FOR_THE_FLEET,
    "yearly_use": _("{unit} a year"),
    **{"limit": USE, "limit_price.share": SHARE, "limit_price.per_year": YEARLY},
    **plain("cost_failure_source", "cost_planned_source", "left_out", "scope", "effects"),
    **plain("distribution_supplied"),
    **DISTRIBUTION,
    **POWER_LAW,
    **all_in(USE, "mean_life", "b10", "mean_life_lower_bound"),
    **plain("observed_until", "computed_at", "error", "component_id"),
}
POLICIES = {"policy": "", "interval": USE, "cost_rate": PART_RATE}
EARLIER = {
    **plain("computed_at", "grade", "cautions"),
    **RECOMMENDATION,
    **FOR_THE_FLEET,
    **DISTRIBUTION,
    **plain("scope", "basis.events", "basis.vehicles", "observed_until", "keeps_practice"),
    "basis.longest_interval": USE,
    "basis.least_reliability": SHARE,
}
UNCOUNTED = (Verdict.PENDING, Verdict.FAILED)


def advice_table(advice: Iterable[Advice], stale: set[int]) -> Result:
    return Result("advice", ADVICE, [advice_row(each, stale) for each in advice])


def advice_row(advice: Advice, stale: set[int]) -> dict[str, Any]:
    analysis = advice.analysis
    row = _worded(advice, ResultSerializer(advice, context=knowing(stale)).data) | {
        "calls_for_change": sentences.calls_for_change(advice),
        "left_out": sum(analysis.left_out.values()),
        "scope": _scope(analysis.basis),
        "effects": " ".join(map(effect_in_words, analysis.effects)),
    }
    if advice.verdict in UNCOUNTED:
        row |= dict.fromkeys(["failures", "censored", "left_out", "calls_for_change"])
    if not analysis.has_telling_fit:  # a fit to two failures would look as sure as any other here
        row |= dict.fromkeys(["distribution", "power_law", "mean_life", "b10"])
    return row


def policies_table(advice: Advice, common: Row) -> Result:
    note = ""
    if advice.strategy:
        note = gettext("This treats the part alone. The advice follows the vehicle's strategy.")
    else:
        note = sentences.policies_note(advice)
    rows = [its | {"policy": name, "note": note} for name, its in (advice.policies or {}).items()]
    return Result("policies", POLICIES | plain("note"), rows, common)


def earlier_table(results: Iterable[PastResult], latest: Analysis, common: Row) -> Result:
    """`results` run from the newest, which alone may still stand."""
    unit = latest.component.type.get_unit_display()
    rows = [
        dict(PastResultSerializer(each).data)
        | {
            "stale": bool(at or common["stale"] or latest.error),
            "cautions": " ".join(wording(item, unit) for item in each.cautions),
            "scope": _scope(each.basis),
            "observed_until": each.basis.get("observed_until"),
        }
        for at, each in enumerate(results)
    ]
    return Result("earlier_results", EARLIER, rows, common)


def pasted_tables(advice: Advice) -> list[Result]:
    """Pasted lives and costs are in whichever units their owner has in mind."""
    common = {"unit": "", "currency": ""}
    row = _worded(advice, FittedSerializer(advice).data)
    return [
        Result("advice", ANSWER, [row], common),
        policies_table(advice, common),
        *check_tables(advice.analysis, common),
    ]


def _worded(advice: Advice, serialized: Row) -> dict[str, Any]:
    return {
        **serialized,
        "cautions": " ".join(each["message"] for each in serialized["cautions"]),
        "rounded_interval": advice.rounded_interval,
    }


def _scope(basis: Row) -> str:
    return "; ".join(in_words(basis.get("scope", {})))
