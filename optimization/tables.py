"""Build the tables and charts of strategies and cycles, for a vehicle type or a what-if."""

import math
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from optimization.text.strategies import name_with_number, words_for
from resurs import charts, formats
from resurs.charts import Chart


@dataclass(frozen=True)
class Setting:
    """What turns a cost per unit of use into a planner's terms."""

    names: list[str]
    today: float
    yearly_use: float | None
    unit: str
    currency: str
    hides_older_parts: bool = False  # some part's plan does

    def priced(
        self, cost_rate: float, unlimited: float | None = None, vouched: float | None = None
    ) -> dict[str, Any]:
        """Where there is a `vouched` cost, the option takes a step, and saves only by that."""
        price, claimed = cost_rate - unlimited if unlimited else 0.0, vouched or cost_rate
        claimed = self.today if math.isclose(claimed, self.today) else claimed
        return {
            "cost_rate": cost_rate,
            "step": vouched is not None,
            "saving_share": 1 - claimed / self.today if self.today else 0.0,
            "saving_per_year": self.per_year(self.today - claimed),
            "limit_share": price / unlimited if unlimited and price > 1e-6 * unlimited else None,
            "limit_per_year": self.per_year(price),
        }

    def option(self, stored: Mapping[str, Any]) -> dict[str, Any]:
        """Price a stored strategy or cycle."""
        others = stored.get("cost_rate_without_limits"), stored.get("vouched_cost_rate")
        return self.priced(stored["cost_rate"], *others)

    def unplanned(self, cost_rate: float) -> dict[str, Any]:
        """Running to failure is no saving where it would lead past the ages seen."""
        unseen = self.hides_older_parts and cost_rate < self.today
        return self.priced(cost_rate) | dict.fromkeys(["saving_share", "saving_per_year"] * unseen)

    def per_year(self, rate: float) -> float | None:
        return None if self.yearly_use is None else rate * self.yearly_use

    def use(self, value: float | None, digits: int | None = 3) -> str:
        if value is None:
            return _("at failure")
        return formats.with_unit(formats.number(value, digits), self.unit)


def strategy_table(comparison: dict[str, Any], setting: Setting) -> dict[str, Any]:
    """Build the context of the template optimization/strategies.html."""
    rows: list[dict[str, Any]] = []
    for each in comparison["strategies"]:
        name, meaning = words_for(each["id"])
        labels = setting.names if len(each["intervals"]) == len(setting.names) else [_("all")]
        rows.append(
            setting.option(each)
            | {"vouched_cost_rate": each.get("vouched_cost_rate")}
            | {"id": each["id"], "name": name, "meaning": meaning}
            | {"intervals": list(zip(labels, map(setting.use, each["intervals"]), strict=True))}
        )
    best = next(row for row in rows if row["id"] == comparison["best"])
    unlimited = min(each["cost_rate_without_limits"] for each in comparison["strategies"])
    rows += [
        setting.priced(setting.today)
        | {"name": _("Today's intervals")}
        | {"meaning": _("As adopted, or else each part by its own age.")},
        setting.unplanned(comparison["run_to_failure_cost_rate"])
        | {"name": _("Run to failure"), "meaning": _("Nothing is planned, whatever the limits.")},
    ]
    tied = best["cost_rate"] * (1 - 1e-6)  # the best comes first among those that cost the same
    rows.sort(key=lambda row: (row is not best and row["cost_rate"] >= tied, row["cost_rate"]))
    return {
        "rows": rows,
        "best": best | setting.option(best | {"cost_rate_without_limits": unlimited}),
        "strategy_chart": _cost_chart(rows, best, setting),
    }


def cycle_table(cycle: dict[str, Any], setting: Setting) -> dict[str, Any]:
    """Build the context of the template optimization/cycle.html."""
    rounded, base = cycle["rounded"], cycle["rounded"]["base_interval"]
    found = {
        "exact": cycle | setting.option(cycle),
        "rounded": rounded | setting.option(rounded),
    }
    if base is None:
        return found
    return found | {
        "rounding_share": max(0.0, rounded["cost_rate"] / cycle["cost_rate"] - 1),
        "rounding_per_year": setting.per_year(max(0.0, rounded["cost_rate"] - cycle["cost_rate"])),
        "levels": [
            (
                name,
                level,
                setting.use(level and level * base, None),
                setting.use(own and own * cycle["base_interval"], 4),
            )
            for name, level, own in zip(
                setting.names, rounded["multipliers"], cycle["multipliers"], strict=True
            )
        ],
        "cycle_chart": _timeline(base, rounded["multipliers"], setting),
    }


def _cost_chart(rows: list[dict[str, Any]], best: dict[str, Any], setting: Setting) -> Chart:
    scale = setting.yearly_use or 1.0
    axis = _("Cost per year") if setting.yearly_use else _("Cost per unit of use")
    title = f"{axis} ({setting.currency})" if setting.currency else axis
    figure = charts.ranking(title, [_bar_label(row) for row in rows], 46)
    figure.update_traces(
        x=[scale * row["cost_rate"] for row in rows],
        marker_color=[
            charts.GREEN if row is best else charts.BLUE if "id" in row else charts.GREY
            for row in rows
        ],
        hovertext=[charts.escape_text(row["name"]) for row in rows],
        hovertemplate="%{hovertext}: %{x:,.4~r}<extra></extra>",
    )
    reading = _("A shorter bar is cheaper. The best is: %s.") % name_with_number(best["id"])
    return Chart("strategies", _("What each strategy costs"), reading, figure)


def _bar_label(row: dict[str, Any]) -> str:
    """The row's name and number, in lines that leave room for the bars on a phone."""
    text = f"{row['name']} ({row['id']})" if "id" in row else str(row["name"])
    return " <br>".join(map(charts.escape_text, textwrap.wrap(text, 24)))


def _timeline(base: float, multipliers: list[int | None], setting: Setting) -> Chart:
    levels = sorted(
        (level, name) for name, level in zip(setting.names, multipliers, strict=True) if level
    )
    visits = max(math.lcm(*(level for level, _name in levels)), 2)
    title = _("The vehicle's use (%s)") % setting.unit if setting.unit else _("The vehicle's use")
    figure = charts.ranking(title, [charts.shorten_label(name) for _level, name in levels], 30)
    figure.data = ()
    points = [
        (at * base, row)
        for row, (level, _name) in enumerate(levels)
        for at in range(level, visits + 1, level)
    ]
    marks, rows = zip(*points, strict=True)
    charts.add_dots(figure, marks, rows, _("Replaced"), charts.BLUE, "square")
    figure.update_traces(
        marker_size=14 if visits < 15 else 7, hovertemplate="%{x:,.6~r}<extra></extra>"
    )
    figure.update_xaxes(range=[0, (visits + 0.5) * base], dtick=base * math.ceil(visits / 6))
    figure.update_yaxes(showgrid=True)
    reading = _("Each square is a replacement. The cycle starts again after %s.")
    reading %= setting.use(visits * base, None)
    return Chart("cycle", _("The cycle as a timeline"), reading, figure)
