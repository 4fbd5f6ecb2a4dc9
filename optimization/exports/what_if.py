"""Export a what-if page's answer, followed by the inputs that it was worked out from."""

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
from reliability.numerics.fleet_availability import RESERVES
from resurs.exports.results import (
    HOURS,
    MONEY,
    PART_RATE,
    PER_HOUR,
    SHARE,
    USE,
    YEARLY,
    ResultTable,
    Row,
    columns_in,
    unitless_columns,
)


def scenarios_table(scenarios: Iterable[Scenario]) -> ResultTable:
    rows = [
        {"name": each.name, "study": each.study, "saved_at": each.saved_at}
        | {"title": getattr(STUDIES.get(each.study), "title", None)}
        for each in scenarios
    ]
    return ResultTable("scenarios", unitless_columns("name", "study", "title", "saved_at"), rows)


def study_tables(sheet: Sheet, answer: Row, opening_note: str) -> list[ResultTable]:
    notes = [gettext("This is a what-if. It takes its figures on trust, and has no grade.")]
    if opening_note:
        notes.append(gettext("Before any changes to them: %s") % opening_note)
    columns = unitless_columns("rows", "row", "field", "label", "value")
    return [
        *ANSWERS[sheet.study.slug](answer),
        ResultTable("inputs", columns, _inputs(sheet)),
        ResultTable("notes", unitless_columns("message"), [{"message": note} for note in notes]),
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


def _replacement(answer: Row) -> list[ResultTable]:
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
        **columns_in(USE, "interval", "rounded_interval", "current_interval", "limit"),
        "current_cost_rate": PART_RATE,
        **columns_in(SHARE, "saving_share", "limit_share"),
    }
    policies = [its | {"policy": name} for name, its in answer["policies"].items()]
    common = {"unit": answer["unit"]}
    return [
        ResultTable("answer", columns, [row], common),
        ResultTable("policies", POLICIES, policies, common),
    ]


def _strategies(answer: Row) -> list[ResultTable]:
    return strategy_tables(answer["comparison"], answer["setting"], {"unit": answer["unit"]})


def _cycle(answer: Row) -> list[ResultTable]:
    return cycle_tables(answer["cycle"], answer["setting"], {"unit": answer["unit"]})


def _inspection(answer: Row) -> list[ResultTable]:
    rows = [
        answer["model"].at(best.interval) | {"aim": aim, "interval": best.interval}
        for aim, best in answer["optima"].items()
    ]
    columns = {
        "aim": "",
        "interval": HOURS,
        **columns_in(SHARE, "availability", "mission_availability"),
        "profit": "{currency}/h",
        "cost": _("{currency} for each working hour"),
    }
    return [ResultTable("optima", columns, rows)]


def _workload(answer: Row) -> list[ResultTable]:
    rows = [asdict(answer[when]) | {"intervals": when} for when in ("now", "recommended")]
    columns = {"intervals": "", **columns_in(HOURS, *PARTS, "total"), "failures": ""}
    return [ResultTable("labour", columns, rows)]


def _fleet(answer: Row) -> list[ResultTable]:
    unpriced = {} if answer["priced"] else {"saving": None, "pays": None}
    spare = asdict(answer["spare"]) | unpriced
    row = {"availability": answer["fleet"].availability, "next_spare": spare}
    columns = {
        **columns_in(SHARE, "availability", "next_spare.availability"),
        "next_spare.hours_saved": _("h a year"),
        "next_spare.saving": YEARLY,
        "next_spare.pays": "",
    }
    sizes = [
        {"vehicles": size, "spares": answer["spares_shown"]}
        | {"by_reserve": dict(zip(RESERVES, shares, strict=True))}
        for size, shares in answer["sizes"]
    ]
    by_reserve = columns_in(SHARE, *(f"by_reserve.{kind}" for kind in RESERVES))
    options = unitless_columns("spares", "crews") | {"availability": SHARE}
    return [
        ResultTable("answer", columns, [row]),
        ResultTable("options", options, answer["options"] or []),
        ResultTable("by_size", unitless_columns("vehicles", "spares") | by_reserve, sizes),
    ]


def _budget(answer: Row) -> list[ResultTable]:
    def levels(pair: Any) -> Row:
        return dict(zip(("first", "second"), pair, strict=True))

    rows = [
        row
        | {"chosen": row["budget"] == answer["chosen"]["budget"]}
        | {"rates": levels(row["rates"]), "intervals": levels(row["intervals"])}
        for row in answer["table"]
    ]
    columns = {
        **unitless_columns("budget", "chosen"),
        **columns_in(SHARE, "share", "availability"),
        **columns_in(PER_HOUR, "rates.first", "rates.second"),
        **columns_in(HOURS, "intervals.first", "intervals.second"),
        "hours_down": _("h a year"),
    }
    return [ResultTable("splits", columns, rows)]


def _structure(answer: Row) -> list[ResultTable]:
    kinds = {"system": [answer["system"]], "group": answer["groups"], "element": answer["elements"]}
    rows = [asdict(each) | {"kind": kind} for kind, found in kinds.items() for each in found]
    for row in rows:
        row["note"] = "" if row["mean_life"] else gettext("None failed, which may be chance.")
    columns = {
        **unitless_columns("kind", "name"),
        **{"reliability": SHARE, "failure_rate": PER_HOUR, "mean_life": HOURS},
        **{"availability": SHARE, "note": ""},
    }
    return [ResultTable("structure", columns, rows)]


def _economic_life(answer: Row) -> list[ResultTable]:
    best = {"best_age": _("years"), "reached": "", "annual_cost": YEARLY}
    years = {"year": "", **columns_in(MONEY, "running_cost", "resale_value", "marginal_cost")}
    return [
        ResultTable("answer", best, [answer["life"]]),
        ResultTable("by_year", years | {"annual_cost": YEARLY}, answer["table"]),
    ]


ANSWERS: dict[str, Callable[[Row], list[ResultTable]]] = {
    "replacement": _replacement,
    "strategies": _strategies,
    "cycle": _cycle,
    "inspection": _inspection,
    "workload": _workload,
    "fleet-availability": _fleet,
    "inspection-budget": _budget,
    "structure": _structure,
    "economic-life": _economic_life,
}
