"""Form fields for a lifetime distribution, in whichever family's own parameters."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from fleet.forms.fields import TypedFloat
from fleet.models import Family
from reliability.numerics.distributions import FAMILIES, from_dict, parameter_names, usable_life
from reliability.numerics.errors import InvalidInput
from reliability.text.errors import error_message

PARAMETERS: dict[str, tuple[Any, Any]] = {
    "shape": (_("Shape"), _("Above 1, the part wears out. At 1, it fails at random.")),
    "scale": (_("Scale"), _("For Weibull and exponential: the age by which 63% have failed.")),
    "mu": (_("Log of the median life"), _("The natural logarithm.")),
    "sigma": (_("Spread of the log life"), _("Its standard deviation.")),
    "mean": (_("Mean life"), ""),
    "sd": (_("Standard deviation"), ""),
}


def distribution_fields(optional: bool = False) -> dict[str, forms.Field]:
    choices = [("", _("None"))] * optional + list(Family.choices)
    fields: dict[str, forms.Field] = {
        "family": forms.ChoiceField(
            label=_("Lifetime model"), choices=choices, required=not optional
        )
    }
    for name, (label, hint) in PARAMETERS.items():
        families = [family for family in FAMILIES if name in parameter_names(family)]
        widget = forms.TextInput({"inputmode": "decimal", "data-families": " ".join(families)})
        small = name in ("shape", "mu", "sigma")
        fields[name] = TypedFloat(
            label=label, help_text=hint, required=False, widget=widget, small=small
        )
    return fields


def read_distribution(form: forms.BaseForm) -> dict[str, Any] | None:
    """Call this from `clean`. What is wrong is left on the form, and the answer is then None."""
    given = form.cleaned_data
    if not (family := given.get("family")):
        return None
    values = {name: given.get(name) for name in parameter_names(family)}
    for name, value in values.items():
        if value is None and name not in form.errors:
            form.add_error(name, _("This model needs a value here."))
    if None in values.values():
        return None
    description = {"family": family, **values}
    try:
        usable_life(from_dict(description))
    except InvalidInput as error:
        form.add_error(str(error.values.get("name", "family")), error_message(error))
        return None
    return description
