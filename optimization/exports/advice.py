"""Export advice as rows, each with its grade, its cautions and whether it is out of date."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from optimization.advice import changes
from optimization.api.calculators import FittedSerializer
from optimization.api.results import PastResultSerializer, ResultSerializer
from optimization.models import Advice, PastResult, Verdict
from optimization.text import advice as advice_text
from reliability.exports.checks import check_tables
from reliability.exports.shared import DISTRIBUTION, POWER_LAW, knowing
from reliability.models import Analysis
from reliability.selectors.scope import in_words
from reliability.text.cautions import wording
from reliability.text.failures import reasons_unused
from reliability.text.findings import effect_in_words
from resurs.exports.results import (
    MONEY,
    PART_RATE,
    SHARE,
    USE,
    YEARLY,
    ResultTable,
    Row,
    columns_in,
    range_columns,
    unitless_columns,
)

OWN_RATE = _("{currency}/{unit}, for one part, or for a set that is overhauled as one")
RECOMMENDATION = {
    **unitless_columns("status", "verdict", "recommendation.policy", "recommendation.strategy"),
    "recommendation.interval": USE,
    **unitless_columns("recommendation.step"),
    **range_columns("certainty.interval", USE),
    "current_interval": USE,
    "saving_share": SHARE,
    **range_columns("certainty.saving_share", SHARE),
    "certainty.regret": SHARE,
    **columns_in(MONEY, "cost_failure", "cost_planned"),
    **unitless_columns("failures", "censored"),
}
FOR_THE_FLEET = {"saving_per_year": YEARLY, **range_columns("certainty.saving_per_year", YEARLY)}
ANSWER = {
    **unitless_columns("summary", "grade", "cautions", "sureness"),
    "rounded_interval": USE,
    **RECOMMENDATION,
    **range_columns("near_best", USE),
    **columns_in(PART_RATE, "cost_rate", "current_cost_rate"),
}
ADVICE = {
    **unitless_columns("vehicle_type", "component", "stale", "calls_for_change"),
    **ANSWER,
    **columns_in(OWN_RATE, "cost_rate", "current_cost_rate"),
    **unitless_columns("logged_failures", "unused_failures", "missing_fact"),
    **{"repaired_share": SHARE, "cost_repair": MONEY},
    **FOR_THE_FLEET,
    "yearly_use": _("{unit} a year"),
    **{"limit": USE, "limit_price.share": SHARE, "limit_price.per_year": YEARLY},
    **unitless_columns("cost_failure_source", "cost_planned_source", "left_out", "scope"),
    **unitless_columns("effects", "distribution_supplied"),
    **DISTRIBUTION,
    **POWER_LAW,
    **columns_in(USE, "mean_life", "b10", "mean_life_lower_bound"),
    **unitless_columns("observed_until", "computed_at", "error", "component_id"),
}
POLICIES = {"policy": "", "interval": USE, "cost_rate": PART_RATE}
EARLIER = {
    **unitless_columns("computed_at", "grade", "cautions"),
    **RECOMMENDATION,
    **unitless_columns("logged_failures"),
    **FOR_THE_FLEET,
    **DISTRIBUTION,
    **unitless_columns(
        "scope", "basis.events", "basis.vehicles", "observed_until", "keeps_practice"
    ),
    "basis.longest_interval": USE,
    "basis.least_reliability": SHARE,
}
UNCOUNTED = (Verdict.PENDING, Verdict.FAILED)


def advice_table(advice: Iterable[Advice], stale: set[int]) -> ResultTable:
    return ResultTable("advice", ADVICE, [advice_row(each, stale) for each in advice])


def advice_row(advice: Advice, stale: set[int]) -> dict[str, Any]:
    analysis = advice.analysis
    row = _worded(advice, ResultSerializer(advice, context=knowing(stale)).data) | {
        "calls_for_change": changes.calls_for_change(advice),
        "left_out": sum(analysis.left_out.values()),
        "unused_failures": " ".join(words for _reason, words in reasons_unused(analysis)),
        "scope": _scope(analysis.basis),
        "effects": " ".join(map(effect_in_words, analysis.effects)),
    }
    if advice.verdict in UNCOUNTED:
        row |= dict.fromkeys(
            ["logged_failures", "failures", "censored", "left_out", "calls_for_change"]
        )
    # A fit to two failures, or to the gaps between repairs, would look as sure as any other here.
    if not analysis.has_telling_fit or analysis.may_be_repairs:
        row |= dict.fromkeys(["distribution", "power_law", "mean_life", "b10"])
    return row


def policies_table(advice: Advice, common: Row) -> ResultTable:
    if advice.strategy:
        note = gettext("This treats the part alone. The advice follows the vehicle's strategy.")
    else:
        note = advice_text.policies_note(advice)
    rows = [its | {"policy": name, "note": note} for name, its in (advice.policies or {}).items()]
    return ResultTable("policies", POLICIES | unitless_columns("note"), rows, common)


def earlier_table(results: Iterable[PastResult], latest: Analysis, common: Row) -> ResultTable:
    """Tabulate earlier results, newest first. Only the newest can still be current."""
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
    return ResultTable("earlier_results", EARLIER, rows, common)


def pasted_tables(advice: Advice) -> list[ResultTable]:
    """Pasted lives and costs are in whichever units their owner has in mind."""
    common = {"unit": "", "currency": ""}
    row = _worded(advice, FittedSerializer(advice).data)
    return [
        ResultTable("advice", ANSWER, [row], common),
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
