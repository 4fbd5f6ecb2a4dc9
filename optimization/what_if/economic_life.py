"""What if a vehicle had another price, other running costs or another resale value?"""

import re
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import TypedFloat
from optimization.models import Retirement
from optimization.numerics.retirement import MOST_YEARS, Ownership, economic_life
from optimization.retirement import text
from optimization.retirement.analysis import FEWEST_YEARS, ownership_of
from optimization.retirement.charts import annual_cost_chart
from optimization.what_if import sources
from optimization.what_if.study import Inputs, Source, Study, StudyForm, number
from reliability.numerics.errors import require_not_negative
from resurs import formats
from resurs.models import Company


class YearlyAmounts(forms.CharField):
    """One amount on each line, as a column of a spreadsheet is pasted. A row of one works too."""

    widget = forms.Textarea({"rows": 6, "spellcheck": "false"})

    def clean(self, value: Any) -> list[float]:
        typed = super().clean(value)
        lines = [each.strip() for each in re.split(r"[\n\t;]", typed)] if typed else []
        if len(lines) > MOST_YEARS:
            raise forms.ValidationError(_("Give no more than %d years.") % MOST_YEARS)
        amounts = []
        for year, line in enumerate(lines, 1):
            try:
                amounts.append(TypedFloat(min_value=0).clean(line))
            except forms.ValidationError as error:
                values = {"year": year, "reason": " ".join(error.messages)}
                raise forms.ValidationError(_("Year %(year)d: %(reason)s") % values) from error
        return amounts


class OwnershipForm(StudyForm):
    price = number(_("Price of a new vehicle"))
    yearly_costs = YearlyAmounts(
        label=_("Running cost in each year"), help_text=_("One on each line, from the first year.")
    )
    depreciation_percent = number(
        _("Value lost each year (%)"),
        _("Empty means that it falls to the least resale value at once."),
        required=False,
        min_value=0,
        max_value=100,
    )
    resale_value = number(_("Least resale value"), required=False)
    resale_values = YearlyAmounts(
        label=_("Or its resale value after each year"),
        help_text=_("One on each line. These take the place of the two figures above."),
        required=False,
    )
    discount_rate_percent = number(
        _("Discount rate (%)"), _("Above inflation."), required=False, min_value=0, max_value=100
    )


class EconomicLifeStudy(Study):
    slug, form = "economic-life", OwnershipForm
    title = _("When to retire a vehicle")
    purpose = _("See how price, running costs and resale value move a vehicle's economic life.")
    example = {
        "price": 300_000,
        "yearly_costs": "\n".join(str(8000 + 3000 * year) for year in range(20)),
        "depreciation_percent": 20,
        "discount_rate_percent": 4,
    }

    def sources(self) -> list[Source]:
        found = Retirement.objects.select_related("type").defer("by_use", "vehicles")
        return [
            Source(each.pk, each.type.name)
            for each in sorted(found, key=lambda each: not each.life)
            if sum(row["known"] for row in each.by_age) >= FEWEST_YEARS
        ]

    def from_fleet(self, pk: int) -> tuple[Inputs, str]:
        result = Retirement.objects.select_related("type").get(pk=pk)
        names = "price", "resale_value", "depreciation_percent", "discount_rate_percent"
        inputs = {name: getattr(result.type, name) for name in names}
        inputs["yearly_costs"] = "\n".join(f"{cost:.2f}" for cost in result.yearly_costs)
        examples: Any = ""
        if not ownership_of(result.type):
            examples = _("the price")
            inputs["price"] = formats.significant(sum(result.yearly_costs), 1) or 1.0
        cautions = (each["message"] for each in text.cautions(result))
        return inputs, " ".join([sources.note(result.type, examples), *cautions])

    def answer(self, given: dict[str, Any]) -> dict[str, Any]:
        price, costs, lost = given["price"], given["yearly_costs"], given["depreciation_percent"]
        require_not_negative(resale_value=given["resale_value"] or 0)
        falling = Ownership(price, given["resale_value"] or 0, 1 if lost is None else lost / 100)
        resale = given["resale_values"] or falling.resale_values(len(costs)).tolist()
        life = economic_life(price, costs, resale, (given["discount_rate_percent"] or 0) / 100)
        columns = "year", "running_cost", "resale_value", "marginal_cost", "annual_cost"
        years = range(1, len(costs) + 1), costs, resale, life.marginal_costs, life.annual_costs
        return {
            "life": life,
            "age": text.years(life.best_age),
            "table": [dict(zip(columns, row, strict=True)) for row in zip(*years, strict=True)],
            "chart": annual_cost_chart(life, Company.current().currency),
        }
