"""The decisions that were made, and how each has turned out."""

from django.http import HttpRequest, HttpResponseBase
from django.shortcuts import get_object_or_404, render

from optimization.models import Grade
from planning import outcomes
from planning.models import Decision
from planning.programme import in_words
from reliability.indicators import table
from resurs.models import Company
from resurs.pages.paging import page_of
from resurs.result_files import SHARE, YEARLY, Result, all_in, plain, result_file
from resurs.spreadsheets import asked_format

COLUMNS = plain("id", "date", "vehicle_type", "user", "source", "components", "note") | {
    "expected_saving": YEARLY
}
OUTCOME = (
    plain("verdict", "before.date_from", "before.failures", "after.date_to", "after.failures")
    | {"failure_change": SHARE}
    | plain("failure_p_value", "cost_p_value")
    | all_in(YEARLY, "saving_per_year", "saving_low", "saving_high")
)


def listing(request: HttpRequest) -> HttpResponseBase:
    decisions = Decision.objects.select_related("type", "user")
    if asked_format(request):
        return result_file(request, "decisions", Result("decisions", COLUMNS, map(_row, decisions)))
    return render(request, "planning/decisions.html", {"page": page_of(request, decisions)})


def detail(request: HttpRequest, pk: int) -> HttpResponseBase:
    decision = get_object_or_404(Decision.objects.select_related("type", "user"), pk=pk)
    found, currency = outcomes.outcome(decision), Company.current().currency
    if asked_format(request):
        tables = Result("decision", COLUMNS, [_row(decision)]), Result("outcome", OUTCOME, [found])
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
        and list(table.sections(found.after, found.before, currency)),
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
    return vars(decision) | {
        "vehicle_type": decision.type,
        "user": decision.user,
        "components": names,
    }
