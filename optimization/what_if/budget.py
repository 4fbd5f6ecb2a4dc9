"""How should a budget be split between two levels of inspection?"""

from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from optimization.numerics.inspection_budget import FULL_BUDGET, Split, TwoLevels
from optimization.numerics.reserve import HOURS_IN_YEAR
from optimization.what_if import sources
from optimization.what_if.study import Inputs, Source, Study, StudyForm, number
from reliability.models import Availability
from reliability.numerics.distributions import Floats
from resurs import charts
from resurs.charts import Chart

HOURS: dict[str, Any] = {"min_value": 0.001, "max_value": 1e15}
POINTS = 41


class BudgetForm(StudyForm):
    hours_between_failures = number(_("Hours between failures"), **HOURS)
    repair_hours = number(_("Hours per repair"), **HOURS)
    first_hours = number(_("Hours that a first-level inspection takes"), **HOURS)
    second_hours = number(_("Hours that a second-level inspection takes"), **HOURS)
    budget = number(_("Budget, from 0 to 2"), _("2 pays for both levels at their best rates."))


class BudgetStudy(Study):
    slug, form = "inspection-budget", BudgetForm
    title = _("Two inspection levels on a budget")
    purpose = _("Split an inspection budget between a short and a long inspection.")
    example = {
        "hours_between_failures": 83_143.1,
        "repair_hours": 15,
        "first_hours": 2,
        "second_hours": 6,
        "budget": 1,
    }

    def sources(self) -> list[Source]:
        return sources.fleets()

    def from_fleet(self, pk: int) -> tuple[Inputs, str]:
        found = Availability.objects.select_related("type").get(pk=pk)
        own = {name: getattr(found, name) for name in ("hours_between_failures", "repair_hours")}
        return self.example | own, sources.note(
            found.type, _("the inspections' hours, and the budget")
        )

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        levels = given["first_hours"], given["second_hours"]
        model = TwoLevels(1 / given["hours_between_failures"], given["repair_hours"], levels)
        chosen = model.best_split(given["budget"])
        return {
            "chosen": _row(given["budget"], chosen),
            "table": [
                _row(each, model.best_split(each))
                for each in sorted({0, 0.5, 1, 1.5, 2, given["budget"]})
            ],
            "charts": [_rates_chart(model, chosen), _budget_chart(model, given["budget"], chosen)],
        }


def _row(budget: float, split: Split) -> dict[str, Any]:
    return vars(split) | {
        "budget": budget,
        "intervals": [1 / rate if rate else None for rate in split.rates],
        "hours_down": HOURS_IN_YEAR * (1 - split.availability),
    }


def _contours(titles: tuple[Any, Any], x: Floats, y: Floats, availability: Floats) -> Any:
    """Drawn as hours down in a year, since availabilities differ only in the fifth place."""
    figure, hours = charts.figure(*titles), HOURS_IN_YEAR * (1 - availability)
    low, high = float(hours.min()), float(np.quantile(hours, 0.85))
    figure.add_contour(
        x=x.tolist(),
        y=y.tolist(),
        z=hours.tolist(),
        customdata=availability.tolist(),
        colorscale=[[0, "#ffffff"], [1, "#8db8e3"]],
        contours={
            "start": low + (high - low) / 40,
            "end": high,
            "size": (high - low) / 8,
            "showlabels": True,
            "labelformat": ".3~r",
        },
        line={"color": charts.INK},
        showscale=False,
        hovertemplate="%{z:.4~r} h, %{customdata:.6%}<extra></extra>",
    )
    return figure.update_layout(hovermode="closest")


def _rates_chart(model: TwoLevels, chosen: Split) -> Chart:
    first, second = (np.linspace(0, 2.2 * rate, POINTS) for rate in model.optimal_rates)
    titles = _("First-level inspections a year"), _("Second-level inspections a year")
    surface = model.availability(first[None, :], second[:, None])
    figure = _contours(titles, HOURS_IN_YEAR * first, HOURS_IN_YEAR * second, surface)
    for rates, name, colour, symbol in (
        (model.optimal_rates, _("Best of all"), charts.GREEN, "circle"),
        (chosen.rates, _("On this budget"), charts.INK, "diamond"),
    ):
        charts.add_point(
            figure, HOURS_IN_YEAR * rates[0], HOURS_IN_YEAR * rates[1], name, colour, symbol
        )
    reading = _("Lines join equal hours out of service in a year. Paler is more available.")
    return Chart("rates", _("Availability by how often you inspect"), reading, figure)


def _budget_chart(model: TwoLevels, budget: float, chosen: Split) -> Chart:
    shares, budgets = np.linspace(0, 1, POINTS), np.linspace(0, FULL_BUDGET, POINTS)
    surface = model.availability(*model.rates(budgets[:, None], shares[None, :]))
    figure = _contours((_("Share for the first level"), _("Budget")), shares, budgets, surface)
    best = [model.best_split(each).share for each in budgets[1:].tolist()]
    charts.add_line(figure, best, budgets[1:], _("Best share"), charts.ORANGE)
    if chosen.share is not None:
        charts.add_point(figure, chosen.share, budget, _("This budget"), charts.INK, "diamond")
    figure.update_xaxes(tickformat=".0%")
    reading = _("The same hours. A small budget is best spent on the quicker inspection alone.")
    return Chart("budget", _("Availability by budget and split"), reading, figure)
