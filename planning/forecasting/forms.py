"""Forms for the options of a forecast, of the stock of parts, and of a backtest."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from planning.forecasting.backtesting import problems_with
from planning.forecasting.periods import FEWEST_MONTHS, MOST_MONTHS, WEEKS
from planning.models import Backtest
from resurs.forms.rendering import DateInput

LEAD_WEEKS, SERVICE_PERCENT = 8, 95
# Beyond the highest, too few of the simulated futures are left to tell.
LOWEST_PERCENT, HIGHEST_PERCENT = 50, 99


class Horizon(forms.Form):
    months = forms.IntegerField(min_value=FEWEST_MONTHS, max_value=MOST_MONTHS, required=False)


class StockForm(forms.Form):
    lead_weeks = forms.IntegerField(
        label=_("Weeks until an order arrives"), min_value=1, max_value=WEEKS
    )
    service_percent = forms.FloatField(
        label=_("Chance of not running out (%)"),
        min_value=LOWEST_PERCENT,
        max_value=HIGHEST_PERCENT,
    )


class BacktestForm(forms.ModelForm[Backtest]):
    class Meta:
        model = Backtest
        fields = ["type", "fitted_until", "compared_until"]
        widgets = {"fitted_until": DateInput(), "compared_until": DateInput()}

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if not self.errors:
            for field, text in problems_with(*(values[name] for name in self.Meta.fields)):
                self.add_error(field, text)
        return values
