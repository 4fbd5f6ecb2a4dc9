"""The pages of past decisions, and of how each has turned out."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from optimization.models import Grade
from planning.models import Decision
from planning.selectors import outcomes
from planning.selectors.programme import in_words
from reliability.indicators import tables as indicator_tables
from resurs.exports.results import (
    SHARE,
    YEARLY,
    ResultTable,
    columns_in,
    result_file,
    unitless_columns,
)
from resurs.exports.spreadsheets import asked_format
from resurs.models import Company
from resurs.views.pagination import page_of

COLUMNS = unitless_columns("id", "date", "vehicle_type", "user", "source", "components", "note") | {
    "expected_saving": YEARLY
}
OUTCOME = (
    unitless_columns(
        "verdict", "before.date_from", "before.failures", "after.date_to", "after.failures"
    )
    | {"failure_change": SHARE}
    | unitless_columns("failure_p_value", "cost_p_value")
    | columns_in(YEARLY, "saving_per_year", "saving_low", "saving_high")
)


def decision_list(request: HttpRequest) -> HttpResponseBase:
    decisions = Decision.objects.select_related("type", "user")
    if asked_format(request):
        return result_file(
            request, "decisions", ResultTable("decisions", COLUMNS, map(_row, decisions))
        )
    return render(request, "planning/decisions.html", {"page": page_of(request, decisions)})


def decision_detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    decision = get_object_or_404(Decision.objects.select_related("type", "user"), pk=pk)
    found, currency = outcomes.outcome(decision), Company.current().currency
    if asked_format(request):
        tables = (
            ResultTable("decision", COLUMNS, [_row(decision)]),
            ResultTable("outcome", OUTCOME, [found]),
        )
        return result_file(request, f"decision {pk}", *tables)
    headline, *details = outcomes.in_words(found, currency)
    unit = decision.type.get_unit_display()
    context = {
        "decision": decision,
        "outcome": found,
        "headline": headline,
        "details": details,
        "sections": found.before
        and found.after
        and list(indicator_tables.sections(found.after, found.before, currency)),
        "changes": [
            each
            | {
                when: in_words(each[when], each["component"], each["count"], unit)
                for when in ("before", "after")
            }
            | {"grade": dict(Grade.choices).get((each["evidence"] or {}).get("grade", ""))}
            for each in decision.changes
        ],
    }
    return render(request, "planning/decision.html", context)


def _row(decision: Decision) -> dict[str, object]:
    names = ", ".join(each["component"] for each in decision.changes)
    return dict(vars(decision), vehicle_type=decision.type, user=decision.user, components=names)
