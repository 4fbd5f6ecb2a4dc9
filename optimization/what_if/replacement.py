"""What if one part had another life, other costs or a limit?"""

import math
from dataclasses import asdict
from typing import Any

import numpy as np
from django import forms
from django.utils.translation import gettext_lazy as _

from optimization.advice.component import may_plan, verdict_on
from optimization.advice.steps import rounded_step, vouched_rate
from optimization.charts import cost_chart
from optimization.models import Advice, Verdict, all_advice
from optimization.numerics.decisions import Replacement
from optimization.numerics.parts import Part, limit_of
from optimization.numerics.replacement import best_age, compare_policies
from optimization.numerics.search import Policy
from optimization.text.strategies import name_with_number
from optimization.what_if import sources
from optimization.what_if.study import (
    STEP_FIELDS,
    Inputs,
    LimitFields,
    Source,
    Study,
    StudyForm,
    number,
    unit_field,
)
from reliability.numerics.age_exploration import is_past
from reliability.numerics.distributions import Distribution
from resurs import charts, formats
from resurs.charts import Chart
from resurs.models import Company


class PartForm(StudyForm, LimitFields):
    life_after = 0
    seldom = "programme_percent", "no_wear", "in_doubt"
    field_order = ["cost_failure", "cost_planned"]

    cost_failure = number(
        _("Cost of a failure"), _("Including the cost of taking the vehicle out of service.")
    )
    cost_planned = number(_("Cost of a planned replacement"))
    programme_percent = number(
        _("Cost of the adopted programme (%)"),
        _("Against renewing each part by its own age, at the current interval."),
        required=False,
        min_value=0,
    )
    no_wear = forms.BooleanField(
        label=_("Its wear is not established, so plan nothing but what a limit demands"),
        required=False,
    )
    in_doubt = forms.BooleanField(
        label=_("The log is too doubtful to promise a saving"), required=False
    )
    unit = unit_field()


class ReplacementStudy(Study):
    slug, form = "replacement", PartForm
    title = _("Replacement interval")
    purpose = _("See how a part's life, its costs and its limits move its best interval.")
    example = {
        "family": "weibull",
        "shape": 2.5,
        "scale": 100_000,
        "cost_failure": 5000,
        "cost_planned": 1000,
    }

    def sources(self) -> list[Source]:
        return sources.components(priced=True)

    def from_fleet(self, pk: int) -> tuple[Inputs, str]:
        advice = all_advice().get(pk=pk)
        component = advice.analysis.component
        copied = "cost_failure", "cost_planned", "current_interval", *STEP_FIELDS
        inputs = sources.life_of(advice) | {name: getattr(advice, name) for name in copied}
        inputs["longest_interval"] = component.longest_interval
        if (law := advice.analysis.law) and advice.limit != limit_of(law, **component.limits):
            inputs["longest_interval"] = advice.limit  # the programme's own, which is stricter
        inputs["least_reliability_percent"] = component.least_reliability_percent
        notes = [sources.note(f"{component.type}, {component}"), *sources.warnings([advice])]
        if advice.strategy:
            text = _("This treats each part alone. Its advice follows the vehicle's plan: %s.")
            notes.append(text % name_with_number(advice.strategy))
        return inputs | _reservations(advice) | {"unit": component.type.unit}, " ".join(notes)

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        unit, percent = given.pop("unit"), given.pop("programme_percent", None)
        no_wear, in_doubt = given.pop("no_wear", False), given.pop("in_doubt", False)
        part = Part(name="", **given)
        law, costs = part.life, (part.cost_failure, part.cost_planned)
        decision = Replacement(*costs, part.longest)
        policies, free = compare_policies(law, *costs, part.longest), best_age(law, *costs)
        verdict, best = verdict_on(decision, law), policies.age
        if no_wear or verdict == Verdict.GAINS_LITTLE:
            best = Policy(part.longest, decision.rate(law, part.longest))
        if no_wear:
            verdict = Verdict.LIMITED if part.longest else Verdict.NO_WEAR
        if verdict == Verdict.LIMITED and best.interval != part.limit:
            verdict = Verdict.REPLACE
        step = is_past(part.longest_seen, best.interval)
        today = decision.today(law, part.current_interval) * (100 if percent is None else percent)
        today /= 100
        claimed = vouched_rate(law, decision, best.interval, part.longest_seen) or best.cost_rate
        currency = Company.current().currency
        return {
            "unit": unit,
            "policies": asdict(policies),
            "verdict": verdict,
            "step": step,
            "advice": {
                "current_interval": part.current_interval,
                "current_cost_rate": today,
                "limit": part.limit,
            },
            "saving": None if in_doubt else 1 - claimed / today if today else 0.0,
            "adopted": percent is not None,
            "best": best,
            "interval": best.interval and _rounded(law, decision, best.interval, part),
            "unlimited": free,
            "limit_share": best.cost_rate / free.cost_rate - 1 if free.cost_rate else None,
            "charts": [
                cost_chart(
                    law,
                    Replacement(*costs, part.limit),
                    best.interval,
                    part.current_interval,
                    unit,
                    currency,
                    seen=part.longest_seen,
                ),
                _ratio_chart(part, best.interval, unit),
            ],
        }


def _reservations(advice: Advice) -> Inputs:
    """What the advice allows for beside the life, the costs and the limits."""
    decision, law, share = advice.decision, advice.analysis.law, 1.0
    if decision and law and advice.current_cost_rate:
        share = advice.current_cost_rate / decision.today(law, advice.current_interval)
    return {
        "programme_percent": None if math.isclose(share, 1) else 100 * share,
        "no_wear": None if may_plan(advice.analysis) else "on",
        "in_doubt": "on" if advice.saving_share is None else None,
    }


def _rounded(law: Distribution, decision: Replacement, interval: float, part: Part) -> float:
    if interval != part.longest_step:
        return decision.rounded(law, interval)
    is_step = is_past(part.longest_seen, interval)
    return rounded_step(interval) if is_step else part.current_interval or interval


def _ratio_chart(part: Part, best: float | None, unit: str) -> Chart:
    ratio = part.cost_failure / part.cost_planned
    ratios = np.geomspace(1.2, min(max(20.0, 3 * ratio), 1e9), 50)
    reach = 2.5 * (best or part.life.mean_life)
    intervals = [
        best_age(part.life, each, 1.0, part.longest).interval or np.nan for each in ratios.tolist()
    ]
    figure = charts.figure(
        _("Cost of a failure ÷ cost of a planned replacement"),
        _("Best interval (%s)") % unit if unit else _("Best interval"),
    )
    charts.add_line(figure, ratios, intervals, _("Best interval"), charts.BLUE)
    if best and ratio > 1:
        charts.add_point(figure, ratio, best, _("These costs"), charts.INK)
    figure.update_xaxes(
        type="log",
        minorloglabels="complete",
        rangemode="normal",
        range=np.log10([1, ratios[-1]]).tolist(),
    )
    figure.update_yaxes(range=[0, reach])
    dearer = best_age(part.life, min(2 * ratio, 1e9), 1.0, part.longest).interval
    reading: Any = _("Even if a failure cost twice as much, no interval would pay.")
    if dearer:
        reading = _("If a failure cost twice as much, the best interval would be %s.")
        reading %= formats.with_unit(formats.number(dearer, 2), unit)
    return Chart("ratio", _("How the interval moves with the costs"), reading, figure)
