"""Each what-if page's answer, followed by the figures that it was worked out from."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from optimization.exports.advice import POLICIES
from optimization.exports.ranking import cycle_tables, strategy_tables
from optimization.models import Scenario
from optimization.what_if import STUDIES
from optimization.what_if.inputs import Sheet
from optimization.what_if.study import StudyForm
from optimization.what_if.workload import PARTS
from reliability.numerics.fleet_chain import RESERVES
from resurs.result_files import (
    HOURS,
    PART_RATE,
    PER_HOUR,
    SHARE,
    USE,
    YEARLY,
    Result,
    Row,
    all_in,
    plain,
)


def scenarios_table(scenarios: Iterable[Scenario]) -> Result:
    rows = [
        {"name": each.name, "study": each.study, "saved_at": each.saved_at}
        | {"title": getattr(STUDIES.get(each.study), "title", None)}
        for each in scenarios
    ]
    return Result("scenarios", plain("name", "study", "title", "saved_at"), rows)


def study_tables(sheet: Sheet, answer: Row, opening_note: str) -> list[Result]:
    notes = [gettext("This is a what-if. It takes its figures on trust, and has no grade.")]
    if opening_note:
        notes.append(gettext("Before any changes to them: %s") % opening_note)
    columns = plain("rows", "row", "field", "label", "value")
    return [
        *ANSWERS[sheet.study.slug](answer),
        Result("inputs", columns, _inputs(sheet)),
        Result("notes", plain("message"), [{"message": note} for note in notes]),
    ]


def _inputs(sheet: Sheet) -> Iterator[Row]:
    yield from _typed(sheet.form, None, None)
    for name, row_set in sheet.row_sets.items():
        for at, form in enumerate(row_set.forms, 1):
            yield from _typed(form, name, at)


def _typed(form: StudyForm, rows: str | None, at: int | None) -> Iterator[Row]:
    for each in form:
        value = each.field.to_python(each.data)
        if value not in (None, "") and (value or each.name not in form.seldom):
            yield {"rows": rows, "row": at, "field": each.name, "label": each.label, "value": value}


def _replacement(answer: Row) -> list[Result]:
    plans = answer["verdict"] in ("replace", "limited")  # as on the page, a tiny gain is no plan
    row = answer["advice"] | {
        "verdict": answer["verdict"].value,
        "interval": answer["best"].interval if plans else None,
        "rounded_interval": answer["interval"] if plans else None,
        "saving_share": answer["saving"] if plans else None,
        "limit_share": answer["limit_share"] if answer["advice"]["limit"] else None,
    }
    columns = {
        "verdict": "",
        **all_in(USE, "interval", "rounded_interval", "current_interval", "limit"),
        "current_cost_rate": PART_RATE,
        **all_in(SHARE, "saving_share", "limit_share"),
    }
    policies = [its | {"policy": name} for name, its in answer["policies"].items()]
    common = {"unit": answer["unit"]}
    return [
        Result("answer", columns, [row], common),
        Result("policies", POLICIES, policies, common),
    ]


def _strategies(answer: Row) -> list[Result]:
    return strategy_tables(answer["comparison"], answer["setting"], {"unit": answer["unit"]})


def _cycle(answer: Row) -> list[Result]:
    return cycle_tables(answer["cycle"], answer["setting"], {"unit": answer["unit"]})


def _inspection(answer: Row) -> list[Result]:
    rows = [
        answer["model"].at(best.interval) | {"aim": aim, "interval": best.interval}
        for aim, best in answer["optima"].items()
    ]
    columns = {
        "aim": "",
        "interval": HOURS,
        **all_in(SHARE, "availability", "mission_availability"),
        "profit": "{currency}/h",
        "cost": _("{currency} for each working hour"),
    }
    return [Result("optima", columns, rows)]


def _workload(answer: Row) -> list[Result]:
    rows = [asdict(answer[when]) | {"intervals": when} for when in ("now", "recommended")]
    columns = plain("intervals") | all_in(HOURS, *PARTS, "total") | plain("failures")
    return [Result("labour", columns, rows)]


def _fleet(answer: Row) -> list[Result]:
    unpriced = {} if answer["priced"] else {"saving": None, "pays": None}
    spare = asdict(answer["spare"]) | unpriced
    row = {"availability": answer["fleet"].availability, "next_spare": spare}
    columns = {
        **all_in(SHARE, "availability", "next_spare.availability"),
        "next_spare.hours_saved": _("h a year"),
        "next_spare.saving": YEARLY,
        "next_spare.pays": "",
    }
    sizes = [
        {"vehicles": size, "spares": answer["spares_shown"]}
        | {"by_reserve": dict(zip(RESERVES, shares, strict=True))}
        for size, shares in answer["sizes"]
    ]
    by_reserve = all_in(SHARE, *(f"by_reserve.{kind}" for kind in RESERVES))
    options = plain("spares", "crews") | {"availability": SHARE}
    return [
        Result("answer", columns, [row]),
        Result("options", options, answer["options"] or []),
        Result("by_size", plain("vehicles", "spares") | by_reserve, sizes),
    ]


def _budget(answer: Row) -> list[Result]:
    def levels(pair: Any) -> Row:
        return dict(zip(("first", "second"), pair, strict=True))

    rows = [
        row
        | {"chosen": row["budget"] == answer["chosen"]["budget"]}
        | {"rates": levels(row["rates"]), "intervals": levels(row["intervals"])}
        for row in answer["table"]
    ]
    columns = {
        **plain("budget", "chosen"),
        **all_in(SHARE, "share", "availability"),
        **all_in(PER_HOUR, "rates.first", "rates.second"),
        **all_in(HOURS, "intervals.first", "intervals.second"),
        "hours_down": _("h a year"),
    }
    return [Result("splits", columns, rows)]


def _structure(answer: Row) -> list[Result]:
    kinds = {"system": [answer["system"]], "group": answer["groups"], "element": answer["elements"]}
    rows = [asdict(each) | {"kind": kind} for kind, found in kinds.items() for each in found]
    for row in rows:
        row["note"] = "" if row["mean_life"] else gettext("None failed, which may be chance.")
    columns = {
        **plain("kind", "name"),
        **{"reliability": SHARE, "failure_rate": PER_HOUR, "mean_life": HOURS},
        **{"availability": SHARE, "note": ""},
    }
    return [Result("structure", columns, rows)]


ANSWERS: dict[str, Callable[[Row], list[Result]]] = {
    "replacement": _replacement,
    "strategies": _strategies,
    "cycle": _cycle,
    "inspection": _inspection,
    "workload": _workload,
    "fleet-availability": _fleet,
    "inspection-budget": _budget,
    "structure": _structure,
}
