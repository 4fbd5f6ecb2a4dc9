"""What if one part had another life, other costs or a limit?"""

from dataclasses import asdict
from typing import Any

import numpy as np
from django.utils.translation import gettext_lazy as _

from optimization.advice import is_known_to_wear, verdict_on
from optimization.charts import cost_chart
from optimization.models import Verdict, all_advice
from optimization.numerics.decisions import Replacement
from optimization.numerics.parts import Part
from optimization.numerics.replacement import best_age, compare_policies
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
from reliability.numerics.reach import is_past
from resurs import charts, formats
from resurs.charts import Chart
from resurs.models import Company


class PartForm(StudyForm, LimitFields):
    life_after = 0
    field_order = ["cost_failure", "cost_planned"]

    cost_failure = number(_("Cost of a failure"), _("With the withdrawal of the vehicle."))
    cost_planned = number(_("Cost of a planned replacement"))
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
        inputs["least_reliability_percent"] = component.least_reliability_percent
        note = sources.note(f"{component.type}, {component}")
        if not (advice.analysis.is_averaged or is_known_to_wear(advice.analysis)):
            note += f" {_('Its wear is not established, so an interval here is not advice.')}"
        return inputs | {"unit": component.type.unit}, note

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        unit = given.pop("unit")
        part = Part(name="", **given)
        law, costs = part.life, (part.cost_failure, part.cost_planned)
        policies, decision = (
            compare_policies(law, *costs, part.longest),
            Replacement(*costs, part.longest),
        )
        best, free = policies.age, best_age(law, *costs)
        verdict = verdict_on(decision, law)
        if verdict == Verdict.LIMITED and best.interval != part.limit:
            verdict = Verdict.REPLACE
        step = is_past(part.longest_seen, best.interval)
        claimed = decision.rate(law, part.longest_seen) if step else best.cost_rate
        today = decision.today(law, part.current_interval)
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
            "saving": 1 - claimed / today if today else 0.0,
            "interval": best.interval and decision.rounded(law, best.interval),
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
