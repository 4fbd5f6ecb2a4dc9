"""The form for pasting a part's lives, with its costs and current interval."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import TypedFloat
from fleet.models import Family
from optimization.advice.from_lives import Terms
from reliability.forms.pasted_lives import read_lives
from reliability.numerics.errors import InvalidInput
from reliability.text.errors import error_message

MOST_CHARACTERS = 500_000
PLACEHOLDER = "age\tfailed\n41000\tyes\n52500\tyes\n60000\tno"


class LivesForm(forms.Form):
    lives = forms.CharField(
        label=_("Lives, one on each line"),
        help_text=_(
            "First the age, then whether the part failed (1, yes) or is still running (0, no). "
            "Ages alone are all failures. Further columns are count, entry and last_good."
        ),
        max_length=MOST_CHARACTERS,
        strip=False,
        widget=forms.Textarea({"rows": 9, "placeholder": PLACEHOLDER, "spellcheck": "false"}),
    )
    decimal = forms.ChoiceField(
        label=_("Decimal mark"),
        choices=[("", _("Detect")), ("point", _("Point: 1,234.5")), ("comma", _("Comma: 1.234,5"))],
        required=False,
    )
    family = forms.ChoiceField(
        label=_("Lifetime model"),
        choices=[("", _("Let Resurs choose")), *Family.choices],
        required=False,
    )
    cost_failure = TypedFloat(label=_("Cost of a failure"), required=False)
    cost_planned = TypedFloat(label=_("Cost of a planned replacement"), required=False)
    current_interval = TypedFloat(label=_("Current interval, if any"), required=False)

    def clean(self) -> dict[str, Any]:
        given = self.cleaned_data
        if not self.errors:
            try:
                given["sample"] = read_lives(given["lives"], given["decimal"] or None)
                costs = given["cost_failure"], given["cost_planned"]
                given["terms"] = Terms(*costs, given["current_interval"])
            except ValidationError as error:
                self.add_error("lives", error)
            except InvalidInput as error:
                self.add_error(error.field, error_message(error))
        return given
